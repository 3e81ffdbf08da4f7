//! The cheapest routes that the rules allow, by Dijkstra's algorithm.

use std::{cmp::Reverse, collections::BinaryHeap};

use crate::model::{Demand, Indexed, LinkId, NodeId, Scenario, Tuning};

/// Every way to send on a radio link that has a rate, with that rate in Mbit/s.
pub fn options(scenario: &Scenario, link: LinkId) -> Vec<(Tuning, f64)> {
    let [source, target] = scenario.network.links[link].ends().map(|node| &scenario.network.nodes[node]);
    let mut options = Vec::new();
    for (source_radio, sender) in (0..).zip(&source.radios) {
        for (target_radio, receiver) in (0..).zip(&target.radios) {
            for &channel in sender.channels.iter().filter(|channel| receiver.channels.contains(channel)) {
                let tuning = Tuning { source_radio, target_radio, channel };
                options.push((tuning, scenario.dependable_rate(link, tuning)));
            }
        }
    }
    options.retain(|&(_, rate)| rate > 0.0);
    options
}

/// The end of a demand from which the search starts: a node or the Internet, and whether traffic leaves it.
pub type Hub = (Option<NodeId>, bool);

/// The demand's hub, and its other end.
pub fn ends(demand: &Demand) -> Option<(Hub, NodeId)> {
    match demand.source {
        Some(source) => Some(((demand.target, false), source)),
        None => Some(((None, true), demand.target?)),
    }
}

/// By node: the cost of its cheapest route to or from the hub, or infinity. Costs must not be negative.
pub fn from_hub(
    scenario: &Scenario,
    (hub, is_outward): Hub,
    link_costs: &[f64],
    backhaul_cost: impl Fn(NodeId) -> f64,
) -> Vec<f64> {
    let network = &scenario.network;
    let mut onward = vec![Vec::new(); network.nodes.len()];
    for (id, link) in network.links.indexed::<LinkId>() {
        let (near, far) = if is_outward { (link.source, link.target) } else { (link.target, link.source) };
        onward[near].push((far, link_costs[id]));
    }
    let starts: Vec<(NodeId, f64)> = match hub {
        Some(node) => vec![(node, 0.0)],
        None => network.nodes.indexed().filter(|it| it.1.is_gateway()).map(|(id, _)| (id, backhaul_cost(id))).collect(),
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
                // A route may end at a gateway, but not pass through one.
                if !network.nodes[far].is_gateway() {
                    queue.push(Reverse((cost.to_bits(), far)));
                }
            }
        }
    }
    costs
}
