//! Which demands have a path at all.

use std::collections::HashMap;

use super::{Assignment, DemandId, Indexed, NodeId, Scenario, commodities, internet};

/// The demands for which no path exists that has only relays in its middle, with these radios held to their channels.
pub fn unreachable_demands(scenario: &Scenario, channels: &Assignment) -> Vec<DemandId> {
    let network = &scenario.network;
    // Along the links, and against them.
    let mut next = [vec![Vec::new(); network.nodes.len()], vec![Vec::new(); network.nodes.len()]];
    for (_, link) in network.working_links(channels) {
        next[0][link.source].push(link.target);
        next[1][link.target].push(link.source);
    }
    let gateways: Vec<NodeId> =
        network.nodes.indexed().filter(|(_, node)| node.is_gateway()).map(|(id, _)| id).collect();
    let flood = |start: Option<NodeId>, backward: bool| {
        let mut open = start.map_or_else(|| gateways.clone(), |node| vec![node]);
        let mut reached = vec![false; network.nodes.len()];
        for &node in &open {
            reached[node] = true;
        }
        while let Some(node) = open.pop() {
            let found = next[usize::from(backward)][node]
                .iter()
                .filter(|&&other| !std::mem::replace(&mut reached[other], true));
            open.extend(found.filter(|&&other| network.nodes[other].relays()));
        }
        reached
    };

    let mut floods = HashMap::new();
    let mut lost = Vec::new();
    for commodity in commodities(scenario) {
        let hub = Some(commodity.hub).filter(|&hub| hub != internet(scenario));
        let reached = floods.entry((hub, commodity.outward)).or_insert_with(|| flood(hub, !commodity.outward));
        lost.extend(commodity.members.iter().filter(|&&(_, terminal)| !reached[terminal]).map(|&(demand, _)| demand));
    }
    lost.sort_unstable();
    lost
}
