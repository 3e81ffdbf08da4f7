//! The network with every offer in it, as a graph that each cut puts its prices on.

use std::collections::BTreeMap;

use crate::{
    api::v1,
    model::{DemandId, Indexed, Node, NodeId, Scenario, commodities, internet},
    planning::advice::{
        offers::{Change, OfferId, Site},
        variants::Variants,
    },
};

#[derive(Clone, Copy, PartialEq)]
pub enum ArcKind {
    /// One of today's links.
    Link {
        wired: bool,
    },
    Cable,
    SiteLink {
        wired: bool,
        mbps: f64,
    },
    /// A link that a higher mast makes, or makes faster.
    MastLink {
        mbps: f64,
    },
    /// A backhaul.
    Backhaul {
        node: NodeId,
        mbps: f64,
    },
    /// A link that a new radio may serve on a channel of its own, beside fixed channels.
    Retuned,
}

pub struct GraphArc {
    pub ends: [NodeId; 2],
    pub kind: ArcKind,
    /// It exists only once this is bought.
    pub offer: Option<OfferId>,
}

/// What a demand wants, in Mbit/s.
pub struct DemandRates {
    pub asked: f64,
    pub min_rate: f64,
}

/// The demands that share an end.
pub struct Hub {
    pub hub: NodeId,
    pub outward: bool,
}

/// Its vertices are the nodes, the sites, and the Internet.
pub struct OfferGraph {
    pub arcs: Vec<GraphArc>,
    /// For each vertex, the arcs that enter it and those that leave it.
    pub arcs_at: Vec<[Vec<usize>; 2]>,
    /// By offer.
    pub new_arcs: Vec<Vec<usize>>,
    /// By vertex: whether it passes traffic on over the mesh. Gateways, customers' devices and the Internet do not.
    pub relays: Vec<bool>,
    pub is_gateway: Vec<bool>,
    pub hubs: Vec<Hub>,
    /// By [`Self::place`].
    pub demands: Vec<Vec<DemandRates>>,
    /// The most that a demand can get of what it asks.
    pub most_share: f64,
}

impl OfferGraph {
    /// `today` is the model without upgrades, and `cut_off` are those of its skipped demands that need a path.
    pub fn new(variants: &Variants, mut today: Scenario, cut_off: &[DemandId]) -> Self {
        let (catalogue, nodes) = (variants.catalogue, &today.network.nodes);
        let site_backhaul =
            |site: &Site| site.stated.node.as_ref()?.gateway.map(|it| it.capacity_mbps.unwrap_or(f64::INFINITY));
        let site_relays = |site: &Site| {
            site.stated.node.as_ref().is_some_and(|node| node.gateway.is_none() && node.role() != v1::Role::Cpe)
        };
        let backhauls: Vec<_> =
            nodes.iter().map(|it| it.backhaul).chain(catalogue.sites.iter().map(site_backhaul)).collect();
        let mut graph = Self {
            arcs: Vec::new(),
            arcs_at: vec![Default::default(); backhauls.len() + 1],
            new_arcs: vec![Vec::new(); catalogue.offers.len()],
            relays: nodes
                .iter()
                .map(Node::relays)
                .chain(catalogue.sites.iter().map(site_relays))
                .chain([false])
                .collect(),
            is_gateway: backhauls.iter().map(Option::is_some).chain([false]).collect(),
            hubs: Vec::new(),
            demands: Vec::new(),
            most_share: variants.today.settings.most_share(),
        };
        let to_enter = |node: NodeId| catalogue.site(&today.network, node).map(|site| site.offer);
        for (node, mbps) in backhauls.indexed().filter_map(|(node, mbps)| Some((node, (*mbps)?))) {
            graph.add_backhaul(node, mbps, to_enter(node));
        }
        for link in today.network.links.iter().filter(|link| !link.is_down) {
            graph.add(link.ends(), ArcKind::Link { wired: link.wired }, None);
        }
        graph.add_offers(variants, &today);
        for &id in cut_off {
            today.demands[id].skipped = false;
        }
        graph.add_demands(&today);
        graph
    }

    pub fn internet(&self) -> NodeId {
        (self.arcs_at.len() - 1).into()
    }

    /// Where the cost from a vertex to a hub is kept. A vertex that does not relay has a second place for its
    /// `own` traffic.
    pub fn place(&self, hub_index: usize, vertex: NodeId, own: bool) -> usize {
        2 * (hub_index * self.arcs_at.len() + usize::from(vertex)) + usize::from(own)
    }

    /// Whether an offer can be worth more after another than without it.
    pub fn adds_links(&self, offer: OfferId) -> bool {
        self.new_arcs[offer].iter().any(|&arc| !matches!(self.arcs[arc].kind, ArcKind::Backhaul { .. }))
    }

    fn add(&mut self, ends: [NodeId; 2], kind: ArcKind, offer: Option<OfferId>) {
        self.arcs_at[ends[1]][0].push(self.arcs.len());
        self.arcs_at[ends[0]][1].push(self.arcs.len());
        if let Some(offer) = offer {
            self.new_arcs[offer].push(self.arcs.len());
        }
        self.arcs.push(GraphArc { ends, kind, offer });
    }

    fn add_backhaul(&mut self, node: NodeId, mbps: f64, offer: Option<OfferId>) {
        for ends in [[node, self.internet()], [self.internet(), node]] {
            self.add(ends, ArcKind::Backhaul { node, mbps }, offer);
        }
    }

    fn add_offers(&mut self, variants: &Variants, today: &Scenario) {
        let (catalogue, network, damage) = (variants.catalogue, &today.network, variants.damage.as_ref());
        let survives = |ends: [NodeId; 2], wired: bool| damage.is_none_or(|it| !it.fault.breaks(ends, wired));
        for (id, offer) in catalogue.offers.indexed() {
            match offer.change {
                Change::Backhaul { node, mbps } => self.add_backhaul(node, mbps, Some(id)),
                Change::Cable { ends: [a, b], .. } if survives([a, b], true) => {
                    for ends in [[a, b], [b, a]] {
                        self.add(ends, ArcKind::Cable, Some(id));
                    }
                }
                Change::Mast { number, .. } => {
                    let mast = &catalogue.masts[number];
                    for (&ends, link) in
                        mast.ends.iter().zip(&mast.stated.links).filter(|(ends, _)| survives(**ends, false))
                    {
                        self.add(ends, ArcKind::MastLink { mbps: link.capacity_mbps }, Some(id));
                    }
                }
                Change::Radio { node, .. } if damage.is_some_and(|it| !it.channels.is_empty()) => {
                    let links = self.arcs_at[node].iter().flatten().map(|&arc| &self.arcs[arc]);
                    let on_air: Vec<_> =
                        links.filter(|arc| arc.kind == ArcKind::Link { wired: false }).map(|arc| arc.ends).collect();
                    for ends in on_air {
                        self.add(ends, ArcKind::Retuned, Some(id));
                    }
                }
                _ => {}
            }
        }
        // No path passes a site without entering it, so it is enough that the arcs into it need its offer.
        for site_link in catalogue.site_links.iter().filter(|it| survives(it.ends, it.link.wired)) {
            let kind = ArcKind::SiteLink { wired: site_link.link.wired, mbps: site_link.link.capacity_mbps };
            self.add(site_link.ends, kind, catalogue.site(network, site_link.ends[1]).map(|site| site.offer));
        }
    }

    fn add_demands(&mut self, today: &Scenario) {
        let mut members = BTreeMap::<_, Vec<_>>::new();
        for commodity in commodities(today) {
            let hub = if commodity.hub == internet(today) { self.internet() } else { commodity.hub };
            members.entry((hub, commodity.outward)).or_default().extend(commodity.members);
        }
        self.demands.resize_with(self.place(members.len(), 0.into(), false), Vec::new);
        for (hub_index, ((hub, outward), members)) in members.into_iter().enumerate() {
            self.hubs.push(Hub { hub, outward });
            for (id, terminal) in members {
                let (demand, place) = (&today.demands[id], self.place(hub_index, terminal, !self.relays[terminal]));
                self.demands[place].push(DemandRates { asked: demand.rate, min_rate: demand.min_rate });
            }
        }
    }
}
