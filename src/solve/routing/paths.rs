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

impl Tree {
    /// The lanes from `vertex` to the hub.
    pub fn path(&self, vertex: NodeId) -> impl Iterator<Item = LaneId> {
        std::iter::successors(self.next[vertex], |&(_, vertex)| self.next[vertex]).map(|(lane, _)| lane)
    }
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
            for lane in tree.path(terminal) {
                loads[lane] += instance.scenario.demands[demand].rate;
            }
        }
    }
    loads
}

/// The parts of the side limits that one Mbit/s on a lane takes, together.
pub fn side_cost(instance: &Instance, commodity: usize, lane: LaneId) -> f64 {
    instance.charges(commodity, lane).map(|(limit, charge)| charge / instance.side_limits[limit].amount).sum()
}

/// Every demand in full along the path that takes the least of airtime and side limits together.
pub struct Lean {
    /// By demand: what one Mbit/s takes of them. Infinite if it cannot be served at all.
    pub costs: Vec<f64>,
    /// Summed over all lanes.
    airtime: f64,
    /// The part taken of the busiest lane's time, and of the tightest side limit.
    busiest: f64,
    tightest: f64,
}

impl Lean {
    pub fn new(instance: &Instance) -> Self {
        let demands = &instance.scenario.demands;
        let (mut costs, mut airtimes) = (vec![0.0; demands.len()], vec![0.0; instance.lanes.len()]);
        let mut uses = vec![0.0; instance.side_limits.len()];
        for (index, commodity) in instance.commodities.iter().enumerate() {
            let airtime = |lane: LaneId| instance.lanes[lane].top_rate.recip();
            let tree = cheapest(instance, index, |lane| airtime(lane) + side_cost(instance, index, lane));
            for &(demand, terminal) in &commodity.members {
                costs[demand] = tree.cost[terminal];
                for lane in tree.path(terminal) {
                    airtimes[lane] += demands[demand].rate * airtime(lane);
                    for (limit, charge) in instance.charges(index, lane) {
                        uses[limit] += demands[demand].rate * charge / instance.side_limits[limit].amount;
                    }
                }
            }
        }
        let [busiest, tightest] = [&airtimes, &uses].map(|parts| parts.iter().copied().fold(0.0, f64::max));
        Self { costs, airtime: airtimes.iter().sum(), busiest, tightest }
    }

    /// A fairness that divisible time is certain to reach, one link at a time.
    pub fn certain_fairness(&self) -> f64 {
        self.airtime.max(self.tightest).recip()
    }

    /// The fairness if no links conflicted.
    pub fn rough_fairness(&self) -> f64 {
        self.busiest.max(self.tightest).recip()
    }
}
