//! The network with every offer in it, as a graph that each cut puts its prices on.

use std::collections::BTreeMap;

use crate::{
    advice::{
        offers::{Change, OfferId, Site},
        variants::Variants,
    },
    model::{DemandId, Indexed, NodeId, Scenario, commodities, internet},
};

#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    /// One of today's links.
    Link {
        wired: bool,
    },
    Cable,
    SiteLink {
        wired: bool,
        mbps: f64,
    },
    /// A backhaul.
    Exit {
        node: NodeId,
        mbps: f64,
    },
    /// A link that a new radio may serve on a channel of its own, beside fixed channels.
    Retuned,
}

pub struct Arc {
    pub ends: [NodeId; 2],
    pub way: Way,
    /// It exists only once this is bought.
    pub offer: Option<OfferId>,
}

/// What a demand wants, in Mbit/s.
pub struct Claim {
    pub asked: f64,
    pub min_rate: f64,
}

/// The demands that share an end.
pub struct Layer {
    pub hub: NodeId,
    pub outward: bool,
}

/// Its vertices are the nodes, the sites, and the Internet.
pub struct Terrain {
    pub arcs: Vec<Arc>,
    /// For each vertex, the arcs that enter it and those that leave it.
    pub arcs_at: Vec<[Vec<usize>; 2]>,
    /// By offer.
    pub new_arcs: Vec<Vec<usize>>,
    pub is_gateway: Vec<bool>,
    pub layers: Vec<Layer>,
    /// By [`Self::place`].
    pub claims: Vec<Vec<Claim>>,
    /// The most that a demand can get of what it asks.
    pub most_share: f64,
}

impl Terrain {
    /// `today` is the model without upgrades, and `cut_off` are those of its skipped demands that need a path.
    pub fn new(variants: &Variants, mut today: Scenario, cut_off: &[DemandId]) -> Self {
        let (catalogue, nodes) = (variants.catalogue, &today.network.nodes);
        let site_backhaul =
            |site: &Site| site.stated.node.as_ref()?.gateway.map(|it| it.capacity_mbps.unwrap_or(f64::INFINITY));
        let backhauls: Vec<_> =
            nodes.iter().map(|it| it.backhaul).chain(catalogue.sites.iter().map(site_backhaul)).collect();
        let mut terrain = Self {
            arcs: Vec::new(),
            arcs_at: vec![Default::default(); backhauls.len() + 1],
            new_arcs: vec![Vec::new(); catalogue.offers.len()],
            is_gateway: backhauls.iter().map(Option::is_some).chain([false]).collect(),
            layers: Vec::new(),
            claims: Vec::new(),
            most_share: variants.today.settings.most_share(),
        };
        let to_enter = |node: NodeId| catalogue.site(&today.network, node).map(|site| site.offer);
        for (node, mbps) in backhauls.indexed().filter_map(|(node, mbps)| Some((node, (*mbps)?))) {
            terrain.add_exit(node, mbps, to_enter(node));
        }
        for link in today.network.links.iter().filter(|link| !link.is_down) {
            terrain.add(link.ends(), Way::Link { wired: link.wired }, None);
        }
        terrain.add_offers(variants, &today);
        cut_off.iter().for_each(|&id| today.demands[id].skipped = false);
        terrain.add_demands(&today);
        terrain
    }

    pub fn internet(&self) -> NodeId {
        (self.arcs_at.len() - 1).into()
    }

    /// Where the cost from a vertex to a layer's hub is kept. A gateway relays only to the Internet, so it has a
    /// second place for its `own` traffic.
    pub fn place(&self, layer: usize, vertex: NodeId, own: bool) -> usize {
        2 * (layer * self.arcs_at.len() + usize::from(vertex)) + usize::from(own)
    }

    /// Whether an offer can be worth more after another than without it.
    pub fn adds_links(&self, offer: OfferId) -> bool {
        self.new_arcs[offer].iter().any(|&arc| !matches!(self.arcs[arc].way, Way::Exit { .. }))
    }

    fn add(&mut self, ends: [NodeId; 2], way: Way, offer: Option<OfferId>) {
        self.arcs_at[ends[1]][0].push(self.arcs.len());
        self.arcs_at[ends[0]][1].push(self.arcs.len());
        offer.inspect(|&offer| self.new_arcs[offer].push(self.arcs.len()));
        self.arcs.push(Arc { ends, way, offer });
    }

    fn add_exit(&mut self, node: NodeId, mbps: f64, offer: Option<OfferId>) {
        for ends in [[node, self.internet()], [self.internet(), node]] {
            self.add(ends, Way::Exit { node, mbps }, offer);
        }
    }

    fn add_offers(&mut self, variants: &Variants, today: &Scenario) {
        let (catalogue, network, damage) = (variants.catalogue, &today.network, variants.damage.as_ref());
        let survives = |ends: [NodeId; 2], wired: bool| damage.is_none_or(|it| !it.fault.breaks(ends, wired));
        for (id, offer) in catalogue.offers.indexed() {
            match offer.change {
                Change::Backhaul { node, mbps } => self.add_exit(node, mbps, Some(id)),
                Change::Cable { ends: [a, b], .. } if survives([a, b], true) => {
                    [[a, b], [b, a]].into_iter().for_each(|ends| self.add(ends, Way::Cable, Some(id)));
                }
                Change::Radio { node, .. } if damage.is_some_and(|it| !it.channels.is_empty()) => {
                    let links = self.arcs_at[node].iter().flatten().map(|&arc| &self.arcs[arc]);
                    let on_air: Vec<_> =
                        links.filter(|arc| arc.way == Way::Link { wired: false }).map(|arc| arc.ends).collect();
                    on_air.into_iter().for_each(|ends| self.add(ends, Way::Retuned, Some(id)));
                }
                _ => {}
            }
        }
        // No path passes a site without entering it, so it is enough that the arcs into it need its offer.
        for site_link in catalogue.site_links.iter().filter(|it| survives(it.ends, it.link.wired)) {
            let way = Way::SiteLink { wired: site_link.link.wired, mbps: site_link.link.capacity_mbps };
            self.add(site_link.ends, way, catalogue.site(network, site_link.ends[1]).map(|site| site.offer));
        }
    }

    fn add_demands(&mut self, today: &Scenario) {
        let mut members = BTreeMap::<_, Vec<_>>::new();
        for commodity in commodities(today) {
            let hub = if commodity.hub == internet(today) { self.internet() } else { commodity.hub };
            members.entry((hub, commodity.outward)).or_default().extend(commodity.members);
        }
        self.claims.resize_with(self.place(members.len(), 0.into(), false), Vec::new);
        for (layer, ((hub, outward), members)) in members.into_iter().enumerate() {
            self.layers.push(Layer { hub, outward });
            for (id, terminal) in members {
                let (demand, place) = (&today.demands[id], self.place(layer, terminal, self.is_gateway[terminal]));
                self.claims[place].push(Claim { asked: demand.rate, min_rate: demand.min_rate });
            }
        }
    }
}
