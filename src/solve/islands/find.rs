//! Finds the parts of a network that can be solved apart.

use std::collections::BTreeMap;

use crate::{
    conflict::{ConflictGraph, Contention},
    model::{Assignment, ChannelId, Indexed, LinkId, Network, NodeId, Part, Scenario, Sinr, Unlisted},
};

/// Disjoint sets of nodes, each named by its lowest.
struct Sets(Vec<NodeId>);

impl Sets {
    fn find(&mut self, mut node: NodeId) -> NodeId {
        while self.0[node] != node {
            (self.0[node], node) = (self.0[self.0[node]], self.0[node]);
        }
        node
    }

    fn join(&mut self, a: NodeId, b: NodeId) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
    }
}

/// The islands that have demands. A replan keeps the network whole, since its changes are counted together and idle
/// parts keep their cells.
pub fn split(scenario: &Scenario) -> Vec<Part> {
    if scenario.operation.installed.is_some() {
        return scenario.split(vec![(0..scenario.network.nodes.len()).map(NodeId::from).collect()]);
    }
    scenario.split(islands(scenario))
}

/// The nodes of each island that has a demand, the smallest islands first.
fn islands(scenario: &Scenario) -> Vec<Vec<NodeId>> {
    let network = &scenario.network;
    let all_nodes = || (0..network.nodes.len()).map(NodeId::from);
    let mut sets = Sets(all_nodes().collect());
    // Even a link that works on no channel counts as a hop between its ends.
    for link in &network.links {
        sets.join(link.source, link.target);
    }
    let ends = scenario.planned_demands().filter_map(|(_, demand)| demand.source.or(demand.target));
    let mut busy: Vec<NodeId> = ends.map(|node| sets.find(node)).collect();
    busy.sort_unstable();
    busy.dedup();
    let is_busy: Vec<bool> = all_nodes().map(|node| busy.binary_search(&sets.find(node)).is_ok()).collect();

    let shares_budget = scenario.constraints.budget.as_ref().is_some_and(|budget| budget.limit.is_some());
    if shares_budget || scenario.operation.max_retunes.is_some_and(|most| most > 0) {
        for &node in &busy {
            sets.join(busy[0], node);
        }
    } else if busy.len() > 1 {
        join_conflicting(scenario, &is_busy, &mut sets);
    }
    let mut groups: BTreeMap<NodeId, Vec<NodeId>> = BTreeMap::new();
    for node in all_nodes().filter(|&node| is_busy[node]) {
        groups.entry(sets.find(node)).or_default().push(node);
    }
    let mut groups: Vec<_> = groups.into_values().collect();
    groups.sort_by_key(Vec::len);
    groups
}

fn join_conflicting(scenario: &Scenario, is_busy: &[bool], sets: &mut Sets) {
    let (network, masks) = (&scenario.network, scenario.network.radio_masks());
    let mut kept = vec![false; network.links.len()];
    for (id, link) in network.working_links(&Assignment::new()) {
        kept[id] = is_busy[link.source];
    }
    let channels_of = |link: LinkId| {
        let [senders, receivers] = network.links[link].ends().map(|node| &masks[node]);
        senders
            .indexed::<ChannelId>()
            .filter(move |&(channel, &mask)| mask != 0 && receivers[channel] != 0)
            .map(|it| it.0)
    };
    let graph = ConflictGraph::new(network, &kept);
    for (id, link) in network.radio_links().filter(|&(id, _)| kept[id]) {
        for other in graph.neighbours(id) {
            let (here, there) = (link.source, network.links[other].source);
            let overlap = || channels_of(id).any(|a| channels_of(other).any(|b| network.overlap(a, b)));
            if sets.find(here) != sets.find(there) && overlap() {
                sets.join(here, there);
            }
        }
    }
    if let Some(sinr) = &network.sinr {
        join_hearing(network, sinr, is_busy, sets);
    }
    if scenario.operation.is_csma {
        // Senders wait for each other even where the model sees no conflict.
        let contention = Contention::new(network);
        for (id, link) in network.radio_links().filter(|&(id, _)| kept[id]) {
            let rivals = contention.rivals(network, id).into_keys().filter(|&rival| kept[rival]);
            for rival in rivals {
                sets.join(link.source, network.links[rival].source);
            }
        }
    }
}

/// Under SINR even the faintest signal adds to the interference, so nodes are apart only if they hear nothing of each other.
fn join_hearing(network: &Network, sinr: &Sinr, is_busy: &[bool], sets: &mut Sets) {
    let is_on_air = |node: NodeId| is_busy[node] && !network.nodes[node].radios.is_empty();
    if sinr.unlisted == Unlisted::Level(0.0) {
        for key in sinr.listed().keys().filter(|key| is_on_air(key.source) && is_on_air(key.target)) {
            sets.join(key.source, key.target);
        }
        return;
    }
    // Each channel's first user stands for all of them.
    let mut first_users: BTreeMap<ChannelId, NodeId> = BTreeMap::new();
    for (id, node) in network.nodes.indexed().filter(|&(id, _)| is_on_air(id)) {
        for &channel in node.radios.iter().flat_map(|radio| &radio.channels) {
            sets.join(id, *first_users.entry(channel).or_insert(id));
        }
    }
    for (&one, &user) in &first_users {
        for (_, &other_user) in first_users.iter().filter(|&(&other, _)| network.overlap(one, other)) {
            sets.join(user, other_user);
        }
    }
}
