//! Cheapest paths to a commodity's hub.

use super::dijkstra::Dijkstra;
use crate::{
    model::NodeId,
    solve::problem::{ArcId, Instance},
};

pub struct PathTree {
    /// For each vertex, the cost to the hub; infinite without a path.
    pub cost: Vec<f64>,
    /// For each vertex, the first arc of its path and the vertex that it leads to.
    pub next: Vec<Option<(ArcId, NodeId)>>,
}

impl PathTree {
    /// The arcs from `vertex` to the hub.
    pub fn path(&self, vertex: NodeId) -> impl Iterator<Item = ArcId> {
        std::iter::successors(self.next[vertex], |&(_, vertex)| self.next[vertex]).map(|(arc, _)| arc)
    }
}

/// Costs must not be negative.
pub fn cheapest(instance: &Instance, commodity: usize, cost_of: impl Fn(ArcId) -> f64) -> PathTree {
    let mut search = Dijkstra::new(instance.arcs_at.len(), [instance.commodities[commodity].hub.into()]);
    while let Some((vertex, cost)) = search.settle() {
        for &arc in &instance.arcs_at[vertex] {
            if let Some([from, to]) = instance.orient(commodity, arc).filter(|ends| ends[1] == vertex.into()) {
                search.offer(from.into(), cost + cost_of(arc), (arc, to));
            }
        }
    }
    PathTree { cost: search.costs, next: search.steps }
}

/// The paths that take the least airtime.
pub fn quickest(instance: &Instance, commodity: usize) -> PathTree {
    cheapest(instance, commodity, |arc| instance.arcs[arc].top_rate.recip())
}

/// Each arc's Mbit/s if every demand is served in full along its quickest path.
pub fn quickest_loads(instance: &Instance) -> Vec<f64> {
    let mut loads = vec![0.0; instance.arcs.len()];
    for (index, commodity) in instance.commodities.iter().enumerate() {
        let tree = quickest(instance, index);
        for &(demand, terminal) in &commodity.members {
            for arc in tree.path(terminal) {
                loads[arc] += instance.scenario.demands[demand].rate;
            }
        }
    }
    loads
}

/// The parts of the side limits that one Mbit/s on an arc takes, together.
pub fn side_cost(instance: &Instance, commodity: usize, arc: ArcId) -> f64 {
    instance.charges(commodity, arc).map(|(limit, charge)| charge / instance.side_limits[limit].amount).sum()
}

/// Every demand in full along the path that takes the least of airtime and side limits together.
pub struct CheapestRouting {
    /// By demand: what one Mbit/s takes of them. Infinite if it cannot be served at all.
    pub costs: Vec<f64>,
    /// Summed over all arcs.
    airtime: f64,
    /// The part taken of the busiest arc's time, and of the tightest side limit.
    busiest: f64,
    tightest: f64,
}

impl CheapestRouting {
    pub fn new(instance: &Instance) -> Self {
        let demands = &instance.scenario.demands;
        let (mut costs, mut airtimes) = (vec![0.0; demands.len()], vec![0.0; instance.arcs.len()]);
        let mut uses = vec![0.0; instance.side_limits.len()];
        for (index, commodity) in instance.commodities.iter().enumerate() {
            let airtime = |arc: ArcId| instance.arcs[arc].top_rate.recip();
            let tree = cheapest(instance, index, |arc| airtime(arc) + side_cost(instance, index, arc));
            for &(demand, terminal) in &commodity.members {
                costs[demand] = tree.cost[terminal];
                for arc in tree.path(terminal) {
                    airtimes[arc] += demands[demand].rate * airtime(arc);
                    for (limit, charge) in instance.charges(index, arc) {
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
