//! The cheapest routes that the rules allow, by Dijkstra's algorithm.

use std::{cmp::Reverse, collections::BinaryHeap};

use crate::model::{Demand, Hub, Indexed, LinkId, NodeId, Scenario, Tuning};

/// Every way to send on a radio link that has a rate, with that rate in Mbit/s.
pub fn options(scenario: &Scenario, link: LinkId) -> Vec<(Tuning, f64)> {
    let [source, target] = scenario.network.links[link].ends().map(|node| &scenario.network.nodes[node]);
    let mut options = Vec::new();
    for (source_radio, sender) in (0..).zip(&source.radios) {
        for (target_radio, receiver) in (0..).zip(&target.radios) {
            for &channel in sender.channels.iter().filter(|channel| receiver.channels.contains(channel)) {
                let tuning = Tuning::new([source_radio, target_radio], channel);
                options.push((tuning, scenario.dependable_rate(link, tuning)));
            }
        }
    }
    options.retain(|&(_, rate)| rate > 0.0);
    options
}

/// The hub from which the search for a demand's routes starts, and the demand's other end. The hub of a demand between
/// two nodes is its target, or its source if `prefers_source`.
pub fn ends(demand: &Demand, prefers_source: bool) -> Option<(Hub, NodeId)> {
    match (demand.source, demand.target) {
        (Some(source), Some(target)) if prefers_source => Some((Hub { node: Some(source), is_source: true }, target)),
        (Some(source), target) => Some((Hub { node: target, is_source: false }, source)),
        (None, target) => Some((Hub { node: None, is_source: true }, target?)),
    }
}

/// By node: the cost of its cheapest route to or from the hub, or infinity. `may_go(node, next)` says whether a route
/// may have `next` after `node` on the way to the hub, where `None` is the Internet. Costs must not be negative.
pub fn from_hub(
    scenario: &Scenario,
    hub: Hub,
    link_costs: &[f64],
    backhaul_cost: impl Fn(NodeId) -> f64,
    may_go: impl Fn(NodeId, Option<NodeId>) -> bool,
) -> Vec<f64> {
    let network = &scenario.network;
    let mut onward = vec![Vec::new(); network.nodes.len()];
    for (id, link) in network.links.indexed::<LinkId>() {
        let (near, far) = if hub.is_source { (link.source, link.target) } else { (link.target, link.source) };
        if may_go(far, Some(near)) {
            onward[near].push((far, link_costs[id]));
        }
    }
    let gateways = network.nodes.indexed().filter(|&(id, node)| node.is_gateway() && may_go(id, None));
    let starts: Vec<(NodeId, f64)> = match hub.node {
        Some(node) => vec![(node, 0.0)],
        None => gateways.map(|(id, _)| (id, backhaul_cost(id))).collect(),
    };
    // Floats that are not negative order like their bits.
    let (mut costs, mut queue) = (vec![f64::INFINITY; network.nodes.len()], BinaryHeap::new());
    for (node, cost) in starts {
        costs[node] = cost;
        queue.push(Reverse((cost.abs().to_bits(), node)));
    }
    while let Some(Reverse((bits, node))) = queue.pop() {
        for &(far, link_cost) in &onward[node] {
            let cost = f64::from_bits(bits) + link_cost;
            if cost < costs[far] {
                costs[far] = cost;
                // A route may end at a gateway or a customer's device, but not pass through one.
                if network.nodes[far].relays() {
                    queue.push(Reverse((cost.to_bits(), far)));
                }
            }
        }
    }
    costs
}
