//! Upper bounds by weak duality.
//!
//! Put a price on each lane's capacity and on each side limit. Every Mbit of a demand then costs at
//! least its cheapest path, and all traffic together costs at most what the limits are worth. That
//! holds for any prices, so a bound never rests on the accuracy of the LP that suggested them.

use crate::{
    model::{Bottleneck, Scarce, Stage},
    solve::{
        problem::{Goal, Instance, Record, TOLERANCE},
        routing::paths,
    },
};

/// Covers the rounding errors of the sums below.
const SAFETY: f64 = 1.0 + 1e-10;

/// Prices smaller than this share of the whole come from tie-breaking and explain nothing.
const LEAST_SHARE: f64 = 1e-3;

const MOST_BOTTLENECKS: usize = 50;

/// A limit on airtime with its price per unit.
pub struct PricedAirtime {
    pub scarce: Scarce,
    pub price: f64,
    pub amount: f64,
}

pub struct Prices {
    /// By lane, per Mbit/s.
    pub lanes: Vec<f64>,
    /// By side limit.
    pub sides: Vec<f64>,
    /// Together worth at least the capacity that any one slot can give, at the lanes' prices.
    pub airtime: Vec<PricedAirtime>,
}

impl Prices {
    /// Prices that need no LP: each radio can send all the time, and no more.
    pub fn crude(instance: &Instance) -> Self {
        let radios = instance.scenario.network.nodes.iter().map(|node| node.radios.len()).sum::<usize>() as f64;
        let scarce = Scarce::Neighbourhood { links: Vec::new(), channels: Vec::new() };
        Self {
            lanes: instance.lanes.iter().map(|lane| lane.top_rate.recip()).collect(),
            sides: instance
                .side_limits
                .iter()
                .map(|limit| if limit.amount > 0.0 { limit.amount.recip() } else { 1.0 })
                .collect(),
            airtime: vec![PricedAirtime { scarce, price: 1.0, amount: radios }],
        }
    }

    fn worth(&self, instance: &Instance) -> f64 {
        let sides = self.sides.iter().zip(&instance.side_limits).map(|(price, limit)| price * limit.amount);
        self.airtime.iter().map(|limit| limit.price * limit.amount).chain(sides).sum()
    }

    /// Each demand's rate and the cost of its cheapest path.
    fn demand_costs(&self, instance: &Instance) -> Vec<(f64, f64)> {
        let mut costs = Vec::new();
        for (index, commodity) in instance.commodities.iter().enumerate() {
            let charged =
                |lane| instance.charges(index, lane).map(|(limit, rate)| rate * self.sides[limit]).sum::<f64>();
            let tree = paths::cheapest(instance, index, |lane| self.lanes[lane] + charged(lane));
            costs.extend(
                commodity
                    .members
                    .iter()
                    .map(|&(id, terminal)| (instance.scenario.demands[id].rate, tree.cost[terminal])),
            );
        }
        costs
    }

    /// The bound, and how much it rises per unit of worth.
    pub fn bound(&self, instance: &Instance, goal: Goal) -> (f64, f64) {
        let (worth, costs, capped) =
            (self.worth(instance), self.demand_costs(instance), !instance.settings.allow_oversupply);
        let (bound, slope) = match goal.stage {
            Stage::Fairness => {
                let full_cost: f64 = costs.iter().map(|(rate, cost)| rate * cost).sum();
                if capped && worth * SAFETY >= full_cost {
                    return (1.0, 0.0);
                }
                (if full_cost > 0.0 { worth / full_cost } else { f64::INFINITY }, full_cost.recip())
            }
            Stage::Throughput => throughput_bound(worth, costs, goal.floor * (1.0 - TOLERANCE), capped),
        };
        (bound * SAFETY, slope)
    }

    /// Hands the bound to `record`, and returns whether it is the tightest so far.
    pub fn prove(&self, instance: &Instance, goal: Goal, record: &mut Record) -> bool {
        let (bound, slope) = self.bound(instance, goal);
        let is_tightest = record.tighten(goal.stage, bound);
        if is_tightest {
            record.explain(goal.stage, self.bottlenecks(instance, goal.stage, slope));
        }
        is_tightest
    }

    fn bottlenecks(&self, instance: &Instance, stage: Stage, slope: f64) -> Vec<Bottleneck> {
        let airtime = self.airtime.iter().map(|limit| (&limit.scarce, limit.price, limit.amount));
        let sides =
            instance.side_limits.iter().zip(&self.sides).map(|(limit, &price)| (&limit.scarce, price, limit.amount));
        let worth = self.worth(instance);
        // A limit of 0 has no worth, yet it may be all that matters.
        let share = |price: f64, amount: f64| if worth > 0.0 { price * amount / worth } else { 1.0 };
        let matters =
            |price: f64, amount: f64| price * slope > 0.0 && (amount == 0.0 || share(price, amount) >= LEAST_SHARE);
        let mut ranked: Vec<_> = airtime.chain(sides).filter(|&(_, price, amount)| matters(price, amount)).collect();
        ranked.sort_by(|a, b| (b.1 * b.2).total_cmp(&(a.1 * a.2)));
        let bottleneck = |(scarce, price, amount): (&Scarce, f64, f64)| Bottleneck {
            stage,
            scarce: scarce.clone(),
            share: share(price, amount),
            gain_per_unit: price * slope,
        };
        ranked.into_iter().take(MOST_BOTTLENECKS).map(bottleneck).collect()
    }
}

/// A fractional knapsack: pay for every demand's floor, then spend the rest on the cheapest demands.
fn throughput_bound(worth: f64, mut costs: Vec<(f64, f64)>, floor: f64, capped: bool) -> (f64, f64) {
    // A demand without a path gets nothing.
    costs.retain(|(_, cost)| cost.is_finite());
    costs.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut served: f64 = costs.iter().map(|(rate, _)| floor * rate).sum();
    let mut left = (worth * SAFETY - costs.iter().map(|(rate, cost)| floor * rate * cost).sum::<f64>()).max(0.0);
    for (rate, cost) in costs {
        let room = if capped { (1.0 - floor) * rate } else { f64::INFINITY };
        if cost > 0.0 && room * cost > left {
            return (served + left / cost, cost.recip());
        }
        served += room;
        left -= if cost > 0.0 { room * cost } else { 0.0 };
    }
    (served, 0.0)
}
