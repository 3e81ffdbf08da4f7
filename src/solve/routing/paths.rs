//! Cheapest paths to a commodity's hub.

use std::{cmp::Reverse, collections::BinaryHeap};

use crate::{
    model::NodeId,
    solve::problem::{Instance, LaneId},
};

pub struct Tree {
    /// For each vertex, the cost to the hub; infinite without a path.
    pub cost: Vec<f64>,
    /// For each vertex, the first lane of its path and the vertex that it leads to.
    pub next: Vec<Option<(LaneId, NodeId)>>,
}

/// Dijkstra's algorithm; costs must not be negative.
pub fn cheapest(instance: &Instance, commodity: usize, cost_of: impl Fn(LaneId) -> f64) -> Tree {
    let hub = instance.commodities[commodity].hub;
    let mut tree =
        Tree { cost: vec![f64::INFINITY; instance.lanes_at.len()], next: vec![None; instance.lanes_at.len()] };
    tree.cost[hub] = 0.0;
    // Floats that are not negative order like their bits.
    let mut queue = BinaryHeap::from([Reverse((0, hub))]);
    while let Some(Reverse((bits, vertex))) = queue.pop() {
        if f64::from_bits(bits) > tree.cost[vertex] {
            continue;
        }
        for &lane in &instance.lanes_at[vertex] {
            let ends = instance.orient(commodity, lane);
            let Some([from, _]) = ends.filter(|&[_, to]| to == vertex) else { continue };
            let cost = tree.cost[vertex] + cost_of(lane);
            if cost < tree.cost[from] {
                tree.cost[from] = cost;
                tree.next[from] = Some((lane, vertex));
                queue.push(Reverse((cost.to_bits(), from)));
            }
        }
    }
    tree
}

/// The paths that take the least airtime.
pub fn quickest(instance: &Instance, commodity: usize) -> Tree {
    cheapest(instance, commodity, |lane| instance.lanes[lane].top_rate.recip())
}

/// Each lane's Mbit/s if every demand is served in full along its quickest path.
pub fn quickest_loads(instance: &Instance) -> Vec<f64> {
    let mut loads = vec![0.0; instance.lanes.len()];
    for (index, commodity) in instance.commodities.iter().enumerate() {
        let tree = quickest(instance, index);
        for &(demand, terminal) in &commodity.members {
            for (lane, _) in std::iter::successors(tree.next[terminal], |&(_, vertex)| tree.next[vertex]) {
                loads[lane] += instance.scenario.demands[demand].rate;
            }
        }
    }
    loads
}

/// A fairness that divisible time is certain to reach: the quickest paths, one link at a time.
pub fn certain_fairness(instance: &Instance) -> f64 {
    let (loads, mut uses) = (quickest_loads(instance), vec![0.0; instance.side_limits.len()]);
    let mut airtime = 0.0;
    for (lane, load) in instance.lanes.iter().zip(loads) {
        airtime += load / lane.top_rate;
        lane.charges.iter().for_each(|&(limit, charge)| uses[limit] += charge * load);
    }
    let limits = instance.side_limits.iter().zip(uses).filter(|(limit, _)| limit.amount > 0.0);
    limits.map(|(limit, used)| used / limit.amount).fold(airtime, f64::max).recip()
}
