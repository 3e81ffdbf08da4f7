//! The paths that nodes have today, and must keep.

use std::collections::HashSet;

use super::Destination;
use crate::model::{Assignment, Indexed, NodeId, Scenario, internet};

/// The nodes that have a path to one hub today, or from it.
pub struct KeptPaths {
    /// The Internet or, in a part of the network without a gateway, that part's first node.
    pub destination: Destination,
    pub nodes: Vec<NodeId>,
}

/// For each vertex, the vertices that its working links come from, and those that they lead to.
struct Neighbours<'a> {
    scenario: &'a Scenario,
    by_direction: [Vec<Vec<NodeId>>; 2],
}

impl<'a> Neighbours<'a> {
    fn under(scenario: &'a Scenario, channels: &Assignment) -> Self {
        let network = &scenario.network;
        let mut by_direction = [(); 2].map(|()| vec![Vec::new(); network.nodes.len() + 1]);
        for (_, link) in network.working_links(channels) {
            by_direction[0][link.target].push(link.source);
            by_direction[1][link.source].push(link.target);
        }
        for (gateway, _) in network.nodes.indexed().filter(|(_, node)| node.is_gateway()) {
            for next in &mut by_direction {
                next[internet(scenario)].push(gateway);
            }
        }
        Self { scenario, by_direction }
    }

    /// The vertices joined to `hub` by paths that run in any of the `outward` directions and pass only relays.
    fn flood(&self, hub: NodeId, outward: &[bool]) -> HashSet<NodeId> {
        let (nodes, is_online) = (&self.scenario.network.nodes, |vertex| vertex == internet(self.scenario));
        let (mut reached, mut open) = (HashSet::from([hub]), vec![hub]);
        while let Some(vertex) = open.pop() {
            let next = outward.iter().flat_map(|&outward| &self.by_direction[usize::from(outward)][vertex]);
            let entered = next.copied().filter(|&node| is_online(vertex) || !nodes[node].is_gateway());
            open.extend(entered.filter(|&node| reached.insert(node) && !nodes[node].is_customer()));
        }
        reached
    }
}

pub fn today(scenario: &Scenario) -> Vec<KeptPaths> {
    let (mut kept_paths, mut seen) = (Vec::new(), HashSet::new());
    if scenario.operation.today.is_empty() || scenario.operation.is_unbuilt {
        return kept_paths;
    }
    let neighbours = Neighbours::under(scenario, &scenario.operation.today);
    for hub in [internet(scenario)].into_iter().chain((0..scenario.network.nodes.len()).map(NodeId::from)) {
        if seen.contains(&hub) {
            continue;
        }
        seen.extend(neighbours.flood(hub, &[false, true]));
        for outward in [false, true] {
            let mut nodes: Vec<_> = neighbours.flood(hub, &[outward]).into_iter().filter(|&node| node != hub).collect();
            nodes.sort_unstable();
            if !nodes.is_empty() {
                kept_paths.push(KeptPaths { destination: (hub, outward), nodes });
            }
        }
    }
    kept_paths
}

/// The nodes whose path `channels` cut, each with the place of its group in `kept_paths`. Radios that `channels` leave
/// open count as able to hop.
pub fn cut(scenario: &Scenario, kept_paths: &[KeptPaths], channels: &Assignment) -> Vec<(usize, NodeId)> {
    let (neighbours, mut lost) = (Neighbours::under(scenario, channels), Vec::new());
    for (place, KeptPaths { destination: (hub, outward), nodes }) in kept_paths.iter().enumerate() {
        let reached = neighbours.flood(*hub, &[*outward]);
        lost.extend(nodes.iter().filter(|node| !reached.contains(node)).map(|&node| (place, node)));
    }
    lost
}
