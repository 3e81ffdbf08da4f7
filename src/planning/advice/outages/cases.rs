//! The failures to look at, what is known of each, and their ranking.

use std::{cmp::Reverse, collections::BTreeMap};

use super::island::{Island, Tally};
use crate::{
    api::v1,
    model::{DemandId, Indexed, Link, NodeId, Scenario, Stage},
    planning::advice::damage::Fault,
};

const MOST_LISTED_NODES: usize = 50;

pub struct Case {
    pub fault: Fault,
    /// Its island, and the same fault in that island's ids. Absent where there are no demands.
    pub home: Option<(usize, Fault)>,
    pub outage: v1::Outage,
}

pub struct Cases<'a> {
    pub islands: &'a [Island<'a>],
    pub stage: Stage,
    pub cases: Vec<Case>,
    /// For each island, all the others together.
    others: Vec<Tally>,
    pub intact: Tally,
}

impl<'a> Cases<'a> {
    /// Those that are idle are complete.
    pub fn new(scenario: &Scenario, islands: &'a [Island<'a>], stage: Stage, includes_links: bool) -> Self {
        let network = &scenario.network;
        let mut places = vec![None; network.nodes.len()];
        for (island, nodes) in islands.iter().map(|it| &it.part.nodes).enumerate() {
            for (own, &node) in nodes.indexed::<NodeId>() {
                places[node] = Some((island, own));
            }
        }
        let nodes = network.nodes.indexed().map(|(node, _)| Fault::Node(node));
        let backhauls =
            network.nodes.indexed().filter(|(_, it)| it.is_gateway()).map(|(node, _)| Fault::Backhaul(node));
        let is_first =
            |link: &&Link| link.source < link.target || network.link_between(link.target, link.source).is_none();
        let failing = if includes_links { &network.links[..] } else { &[] };
        let links = failing.iter().filter(is_first).map(|link| Fault::of_link(network, link));
        let case = |fault: Fault| {
            let own = || fault.renumbered(|node| places[node].map_or(node, |(_, own)| own));
            Case {
                fault,
                home: places[fault.nodes()[0]].map(|(island, _)| (island, own())),
                outage: fault.outage(network),
            }
        };

        let sums = |tallies: &mut dyn Iterator<Item = &Island>| {
            tallies.scan(Tally::EMPTY, |sum, it| Some(std::mem::replace(sum, sum.and(it.tally)))).collect::<Vec<_>>()
        };
        let (before, after) = (sums(&mut islands.iter()), sums(&mut islands.iter().rev()));
        let others = before.into_iter().zip(after.into_iter().rev()).map(|(before, after)| before.and(after)).collect();
        let intact = islands.iter().fold(Tally::EMPTY, |sum, island| sum.and(island.tally));
        let mut cases =
            Self { islands, stage, cases: nodes.chain(backhauls).chain(links).map(case).collect(), others, intact };
        for index in 0..cases.cases.len() {
            let home = cases.cases[index].home;
            if home.is_none_or(|(island, fault)| islands[island].is_idle(fault)) {
                (cases.cases[index].outage.is_idle, cases.cases[index].outage.cut_off_demands) = (true, Some(0));
                cases.set_figures(index, home.map_or(Tally::EMPTY, |(island, _)| islands[island].tally));
            }
        }
        cases
    }

    /// Those that need work, each with its island: first those that cut off most, then those that carry most.
    pub fn open(&self) -> Vec<(usize, &'a Island<'a>, Fault)> {
        let open = self.cases.iter().enumerate().filter(|(_, case)| !case.outage.is_idle);
        let mut open: Vec<_> =
            open.filter_map(|(index, case)| case.home.map(|(it, fault)| (index, &self.islands[it], fault))).collect();
        open.sort_by_key(|&(index, island, fault)| {
            Reverse((self.cases[index].outage.cut_off_demands, island.traffic(fault).to_bits()))
        });
        open
    }

    /// `demands` are those of the case's island.
    pub fn set_cut_off(&mut self, index: usize, island: &Island, demands: &[DemandId]) {
        let (scenario, outage) = (&island.part.scenario, &mut self.cases[index].outage);
        // A node's uplink and downlink have the same clients.
        let mut clients: BTreeMap<NodeId, u32> = BTreeMap::new();
        for demand in demands.iter().map(|&id| &scenario.demands[id]) {
            for node in demand.nodes() {
                let known = clients.entry(node).or_default();
                *known = demand.clients.unwrap_or(0).max(*known);
            }
        }
        outage.cut_off_node_count = clients.len() as u32;
        outage.cut_off_clients = clients.values().fold(0, |sum, &count| sum.saturating_add(count));
        outage.cut_off_demands = Some(demands.len() as u32);
        outage.cut_off_mbps = demands.iter().fold(0.0, |sum, &id| sum + scenario.demands[id].rate);
        outage.cut_off_nodes =
            clients.keys().take(MOST_LISTED_NODES).map(|&node| scenario.network.nodes[node].name.clone()).collect();
    }

    /// `own` is what the failure leaves of its island.
    pub fn set_figures(&mut self, index: usize, own: Tally) {
        let Case { home, outage, .. } = &mut self.cases[index];
        let whole = home.map_or(self.intact, |(island, _)| self.others[island].and(own));
        outage.fairness = Some(whole.value(Stage::Fairness));
        outage.fairness_upper_bound = Some(whole.bound).filter(|bound| bound.is_finite());
        outage.value = Some(whole.value(self.stage));
        outage.island_fairness = home.map(|_| own.value(Stage::Fairness));
        outage.island_fairness_before = home.map(|(island, _)| self.islands[island].tally.fairness);
        outage.misses_floors = whole.misses_floors;
    }

    /// The places of the cases, the worst first. Under leximin, least shares within a `gap` count as equal.
    pub fn ranked(&self, gap: f64) -> Vec<usize> {
        let key = |outage: &v1::Outage| {
            let loss = (self.intact.fairness / outage.fairness()).ln() / gap.max(1e-6);
            let level = if self.stage == Stage::Leximin { loss.max(0.0) as u64 } else { 0 };
            let kept =
                outage.island_fairness.zip(outage.island_fairness_before).map_or(1.0, |(after, before)| after / before);
            let harm =
                (outage.cut_off_clients, outage.cut_off_demands, outage.value.is_some(), outage.misses_floors, level);
            // Floats that are not negative order like their bits.
            (Reverse(harm), outage.value().to_bits(), kept.to_bits())
        };
        let mut places: Vec<usize> = (0..self.cases.len()).collect();
        places.sort_by_cached_key(|&place| key(&self.cases[place].outage));
        places
    }
}
