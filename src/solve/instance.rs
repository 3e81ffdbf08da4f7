//! A scenario in the form that the algorithms use: lanes, carriers and side limits.

use std::{collections::HashMap, ops::Range};

use crate::{
    conflict::{ConflictGraph, Spectrum},
    model::{
        ChannelId, Commodity, Costs, Indexed, Link, LinkId, NodeId, Scarce, Scenario, Settings, Tuning, commodities,
        index_type, internet,
    },
};

index_type!(
    /// A place in [`Instance::lanes`].
    LaneId
);
index_type!(
    /// A place in [`Instance::carriers`].
    CarrierId
);

/// An arc of the flow network: a gateway's backhaul, a cable, or those options of a radio link that
/// cost the same. A radio link is one lane unless its costs depend on radios or channels.
pub struct Lane {
    pub ends: [NodeId; 2],
    /// Absent for a backhaul.
    pub link: Option<LinkId>,
    /// Empty unless the lane needs airtime.
    carriers: Range<usize>,
    /// The fastest carrier's Mbit/s; infinite without carriers.
    pub top_rate: f64,
    /// Per Mbit.
    pub price: f64,
    /// What one Mbit/s takes of each side limit, by its place in [`Instance::side_limits`].
    pub charges: Vec<(usize, f64)>,
}

impl Lane {
    pub fn carriers(&self) -> impl ExactSizeIterator<Item = CarrierId> + use<> {
        self.carriers.clone().map(CarrierId::from)
    }

    pub fn needs_airtime(&self) -> bool {
        !self.carriers.is_empty()
    }
}

/// A lane on one channel: all of the paper's options that differ only in interchangeable radios.
pub struct Carrier {
    pub lane: LaneId,
    pub link: LinkId,
    pub ends: [NodeId; 2],
    pub channel: ChannelId,
    /// Mbit/s.
    pub rate: f64,
    /// The radios that can serve it at each end, as bit masks.
    pub radios: [u16; 2],
}

/// One of the paper's options: a carrier with a radio at each end.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Choice {
    pub carrier: CarrierId,
    pub radios: [u8; 2],
}

/// A linear limit on traffic.
pub struct SideLimit {
    pub scarce: Scarce,
    pub amount: f64,
}

pub struct Instance<'a> {
    pub scenario: &'a Scenario,
    pub settings: &'a Settings,
    pub commodities: Vec<Commodity>,
    /// For each commodity, the side limit that is its own budget.
    pub own_budgets: Vec<Option<usize>>,
    pub lanes: Vec<Lane>,
    pub carriers: Vec<Carrier>,
    pub side_limits: Vec<SideLimit>,
    /// For each link, its carriers.
    link_carriers: Vec<Range<usize>>,
    /// For each node and the Internet, the lanes that start or end there.
    pub lanes_at: Vec<Vec<LaneId>>,
    pub conflicts: ConflictGraph,
    pub spectrum: Spectrum,
}

/// The numbers of the radios in a mask, ascending.
pub fn radios_in(mut mask: u16) -> impl Iterator<Item = u8> + Clone {
    std::iter::from_fn(move || {
        let radio = (mask != 0).then(|| mask.trailing_zeros() as u8)?;
        mask &= mask - 1;
        Some(radio)
    })
}

impl<'a> Instance<'a> {
    pub fn new(scenario: &'a Scenario, settings: &'a Settings) -> Self {
        let network = &scenario.network;
        let commodities = commodities(scenario);
        let mut builder = Builder::new(scenario);
        let own_budgets = commodities.iter().map(|commodity| builder.own_budget(commodity)).collect();
        let mut link_carriers = Vec::new();
        for (id, link) in network.links.indexed() {
            let first = builder.carriers.len();
            if commodities.iter().any(|commodity| commodity.orient(scenario, link.ends()).is_some()) {
                builder.add_link(id, link);
            }
            link_carriers.push(first..builder.carriers.len());
        }
        builder.add_backhauls();

        let Builder { lanes, carriers, side_limits, .. } = builder;
        let mut lanes_at = vec![Vec::new(); network.nodes.len() + 1];
        for (id, lane) in lanes.indexed() {
            lane.ends.iter().for_each(|&end| lanes_at[end].push(id));
        }
        let on_air: Vec<bool> = link_carriers.iter().map(|carriers| !carriers.is_empty()).collect();
        let (conflicts, spectrum) = (ConflictGraph::new(network, &on_air), Spectrum::new(&network.channels));
        Self {
            scenario,
            settings,
            commodities,
            own_budgets,
            lanes,
            carriers,
            side_limits,
            link_carriers,
            lanes_at,
            conflicts,
            spectrum,
        }
    }

    pub fn link_count(&self) -> usize {
        self.link_carriers.len()
    }

    pub fn carriers_of(&self, link: LinkId) -> impl Iterator<Item = CarrierId> + use<> {
        self.link_carriers[link].clone().map(CarrierId::from)
    }

    /// The carriers that start or end at a node, each with the radios that can serve it there.
    pub fn carriers_at(&self, node: NodeId) -> impl Iterator<Item = (CarrierId, u16)> {
        self.lanes_at[node].iter().flat_map(move |&lane| {
            let end = usize::from(self.lanes[lane].ends[1] == node);
            self.lanes[lane].carriers().map(move |carrier| (carrier, self.carriers[carrier].radios[end]))
        })
    }

    /// What one Mbit/s of a commodity on a lane takes of each side limit.
    pub fn charges(&self, commodity: usize, lane: LaneId) -> impl Iterator<Item = (usize, f64)> {
        let lane = &self.lanes[lane];
        let own = self.own_budgets[commodity].filter(|_| lane.price > 0.0).map(|limit| (limit, lane.price));
        lane.charges.iter().copied().chain(own)
    }

    pub fn tuning(&self, choice: Choice) -> Tuning {
        let [source_radio, target_radio] = choice.radios;
        Tuning { source_radio, target_radio, channel: self.carriers[choice.carrier].channel }
    }

    /// Nothing if the radios cannot do it, or no demand may use the link.
    pub fn choice(&self, link: LinkId, tuning: Tuning) -> Option<Choice> {
        let radios = [tuning.source_radio, tuning.target_radio];
        let serves = |carrier: &Carrier| {
            carrier.channel == tuning.channel
                && (0..2).all(|end| radios_in(carrier.radios[end]).any(|it| it == radios[end]))
        };
        self.carriers_of(link).find(|&id| serves(&self.carriers[id])).map(|carrier| Choice { carrier, radios })
    }

    pub fn share_radio(&self, a: Choice, b: Choice) -> bool {
        let radio = |choice: Choice, end: usize| (self.carriers[choice.carrier].ends[end], choice.radios[end]);
        (0..2).any(|one| (0..2).any(|other| radio(a, one) == radio(b, other)))
    }

    /// Whether two options of links that disturb each other conflict.
    pub fn clash(&self, a: Choice, b: Choice) -> bool {
        self.spectrum.overlap(self.carriers[a.carrier].channel, self.carriers[b.carrier].channel)
            || self.share_radio(a, b)
    }
}

struct Builder<'a> {
    scenario: &'a Scenario,
    radio_masks: Vec<Vec<u16>>,
    /// The budget's prices, then each resource's costs.
    tariffs: Vec<Option<&'a Costs>>,
    budget: Option<usize>,
    supplies: HashMap<(usize, NodeId), usize>,
    lanes: Vec<Lane>,
    carriers: Vec<Carrier>,
    side_limits: Vec<SideLimit>,
}

impl<'a> Builder<'a> {
    fn new(scenario: &'a Scenario) -> Self {
        let constraints = &scenario.constraints;
        let prices = constraints.budget.as_ref().map(|budget| &budget.prices);
        let mut builder = Self {
            scenario,
            radio_masks: scenario.network.radio_masks(),
            tariffs: [prices].into_iter().chain(constraints.resources.iter().map(|it| Some(&it.costs))).collect(),
            budget: None,
            supplies: HashMap::new(),
            lanes: Vec::new(),
            carriers: Vec::new(),
            side_limits: Vec::new(),
        };
        builder.budget =
            constraints.budget.as_ref().and_then(|it| it.limit).map(|it| builder.limit(Scarce::Budget, it));
        for (resource, rules) in constraints.resources.iter().enumerate() {
            for (&node, &amount) in &rules.supplies {
                let limit = builder.limit(Scarce::Supply { resource, node }, amount);
                builder.supplies.insert((resource, node), limit);
            }
        }
        builder
    }

    fn limit(&mut self, scarce: Scarce, amount: f64) -> usize {
        self.side_limits.push(SideLimit { scarce, amount });
        self.side_limits.len() - 1
    }

    fn own_budget(&mut self, commodity: &Commodity) -> Option<usize> {
        let &(demand, _) = commodity.members.first()?;
        self.scenario.demands[demand].budget.map(|amount| self.limit(Scarce::DemandBudget(demand), amount))
    }

    fn costs(&self, link: &Link, tuning: Option<Tuning>) -> Vec<f64> {
        self.tariffs.iter().map(|tariff| tariff.map_or(0.0, |costs| costs.per_mbit(link, tuning))).collect()
    }

    fn add_link(&mut self, id: LinkId, link: &Link) {
        if link.wired {
            let wire = self.limit(Scarce::Wire(id), link.capacity);
            self.add_lane(id, &self.costs(link, None), Vec::new()).charges.push((wire, 1.0));
            return;
        }
        let by_radio = self.tariffs.iter().flatten().any(|costs| costs.names_radios());
        let split = |mask: u16| if by_radio { radios_in(mask).map(|radio| 1 << radio).collect() } else { vec![mask] };
        let mut groups: Vec<(Vec<f64>, Vec<Carrier>)> = Vec::new();
        for channel in (0..self.scenario.network.channels.len()).map(ChannelId::from) {
            let [senders, receivers] = link.ends().map(|node| self.radio_masks[node][channel]);
            let rate = self.scenario.dependable_rate(id, channel);
            if senders == 0 || receivers == 0 || rate <= 0.0 {
                continue;
            }
            for radios in
                split(senders).into_iter().flat_map(|one| split(receivers).into_iter().map(move |other| [one, other]))
            {
                let [source_radio, target_radio] = radios.map(|mask| mask.trailing_zeros() as u8);
                let costs = self.costs(link, Some(Tuning { source_radio, target_radio, channel }));
                let carrier = Carrier { lane: 0.into(), link: id, ends: link.ends(), channel, rate, radios };
                match groups.iter_mut().find(|(known, _)| *known == costs) {
                    Some((_, carriers)) => carriers.push(carrier),
                    None => groups.push((costs, vec![carrier])),
                }
            }
        }
        for (costs, carriers) in groups {
            self.add_lane(id, &costs, carriers);
        }
    }

    fn add_lane(&mut self, link: LinkId, costs: &[f64], carriers: Vec<Carrier>) -> &mut Lane {
        let ends = self.scenario.network.links[link].ends();
        let uses = self.scenario.constraints.resources.iter().enumerate().filter_map(|(index, resource)| {
            Some((*self.supplies.get(&(index, ends[0]))?, resource.lifetime * costs[index + 1]))
        });
        let charges =
            self.budget.map(|limit| (limit, costs[0])).into_iter().chain(uses).filter(|it| it.1 > 0.0).collect();
        let top_rate = carriers.iter().map(|carrier| carrier.rate).reduce(f64::max).unwrap_or(f64::INFINITY);
        let (lane, first) = (LaneId::from(self.lanes.len()), self.carriers.len());
        self.carriers.extend(carriers.into_iter().map(|carrier| Carrier { lane, ..carrier }));
        self.lanes.push(Lane {
            ends,
            link: Some(link),
            carriers: first..self.carriers.len(),
            top_rate,
            price: costs[0],
            charges,
        });
        &mut self.lanes[lane]
    }

    fn add_backhauls(&mut self) {
        let internet = internet(self.scenario);
        for (id, node) in self.scenario.network.nodes.indexed() {
            let Some(backhaul) = node.backhaul else { continue };
            let limit = backhaul.is_finite().then(|| (self.limit(Scarce::Backhaul(id), backhaul), 1.0));
            for ends in [[id, internet], [internet, id]] {
                let charges = limit.into_iter().collect();
                self.lanes.push(Lane {
                    ends,
                    link: None,
                    carriers: 0..0,
                    top_rate: f64::INFINITY,
                    price: 0.0,
                    charges,
                });
            }
        }
    }
}
