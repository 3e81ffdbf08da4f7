//! The order in which to change routers that are reached through the mesh itself.

use std::collections::{HashSet, VecDeque};

use crate::model::{Assignment, Indexed, Network, NodeId};

pub struct Visit {
    pub node: NodeId,
    /// The neighbour through which it is reached; absent for a gateway, or where no gateway reaches.
    pub through: Option<NodeId>,
    pub is_reached: bool,
}

/// Every node, each before the one through which it is reached from a gateway while the radios are on these
/// channels. Changing a router then cuts off only routers that have been changed already.
pub fn outermost_first(network: &Network, channels: &Assignment) -> Vec<Visit> {
    let working: HashSet<[NodeId; 2]> = network.working_links(channels).map(|(_, link)| link.ends()).collect();
    let mut neighbours = vec![Vec::new(); network.nodes.len()];
    // A login needs both directions.
    for link in
        network.links.iter().filter(|it| working.contains(&it.ends()) && working.contains(&[it.target, it.source]))
    {
        neighbours[link.source].push(link.target);
    }
    let gateways = network.nodes.indexed().filter(|(_, node)| node.is_gateway()).map(|(id, _)| id).collect();
    let others = (0..network.nodes.len()).map(|node| (vec![NodeId::from(node)], false));
    let (mut seen, mut visits) = (vec![false; network.nodes.len()], Vec::new());
    for (starts, is_reached) in [(gateways, true)].into_iter().chain(others) {
        let mut open: VecDeque<_> = starts.into_iter().map(|node: NodeId| (node, None)).collect();
        while let Some((node, through)) = open.pop_front() {
            if !std::mem::replace(&mut seen[node], true) {
                visits.push(Visit { node, through, is_reached });
                let passes_logins = through.is_none() || !network.nodes[node].is_customer();
                open.extend(neighbours[node].iter().filter(|_| passes_logins).map(|&next| (next, Some(node))));
            }
        }
    }
    visits.reverse();
    visits
}
