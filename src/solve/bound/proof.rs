//! Upper bounds by weak duality.
//!
//! Put a price on each arc's capacity and on each side limit. Every Mbit of a demand then costs at
//! least its cheapest path, and all traffic together costs at most what the limits are worth. That
//! holds for any prices, so a bound never rests on the accuracy of the LP that suggested them.

use std::{ops::RangeInclusive, sync::Arc};

use super::{
    Bound,
    knapsack::{Knapsack, PricedDemand},
};
use crate::{
    model::{AirtimeRule, Bottleneck, DemandId, NodeId, PriceList, Proof, Scarce, Stage, loosened},
    solve::{
        problem::{Goal, Instance, LP_NOISE, SideLimit},
        routing::paths,
    },
};

/// Covers the rounding errors of the sums below.
const SAFETY: f64 = 1.0 + 2e-10;

/// The highest price must lie here, far from where products and sums overflow or vanish.
const USABLE_PRICES: RangeInclusive<f64> = 1e-100..=1e100;

/// Prices smaller than this share of the whole come from tie-breaking and explain nothing.
const LEAST_SHARE: f64 = 1e-3;

const MOST_BOTTLENECKS: usize = 50;

/// A limit on airtime with its price per unit.
pub struct PricedAirtime {
    /// As users are told of it, and as the verifier checks it.
    pub scarce: Scarce,
    pub rule: AirtimeRule,
    pub price: f64,
    pub amount: f64,
}

pub struct Prices {
    /// By arc, per Mbit/s.
    pub arcs: Vec<f64>,
    /// By side limit.
    pub sides: Vec<f64>,
    /// Together worth at least the capacity that any one slot can give, at the arcs' prices.
    pub airtime: Vec<PricedAirtime>,
}

impl Prices {
    /// Prices that need no LP: each radio can send all the time, and no more.
    pub fn crude(instance: &Instance) -> Self {
        let radios = instance.scenario.network.nodes.iter().map(|node| node.radios.len()).sum::<usize>() as f64;
        let rule = AirtimeRule::Senders((0..instance.scenario.network.nodes.len()).map(NodeId::from).collect());
        let scarce = Scarce::Neighbourhood { links: Vec::new(), channels: Vec::new() };
        Self {
            arcs: instance.arcs.iter().map(|arc| arc.top_rate.recip()).collect(),
            sides: instance
                .side_limits
                .iter()
                .map(|limit| if limit.amount > 0.0 { limit.amount.recip() } else { 1.0 })
                .collect(),
            airtime: vec![PricedAirtime { scarce, rule, price: 1.0, amount: radios }],
        }
    }

    /// Whether sums of these prices can be trusted. Those of a method that has diverged could overflow, and a path
    /// that then seems to cost infinitely much would count as no path at all.
    fn are_usable(&self) -> bool {
        let all = || self.arcs.iter().chain(&self.sides).chain(self.airtime.iter().map(|limit| &limit.price));
        let dearest = all().fold(0.0, |most: f64, &price| most.max(price));
        all().all(|&price| price >= 0.0) && (dearest == 0.0 || USABLE_PRICES.contains(&dearest))
    }

    fn worth(&self, instance: &Instance) -> f64 {
        let sides = self.sides.iter().zip(&instance.side_limits).map(|(price, limit)| price * limit.amount);
        self.airtime.iter().map(|limit| limit.price * limit.amount).chain(sides).sum()
    }

    /// The part of the limits' worth that lies in cables, backhauls, budgets and supplies, and not in airtime.
    pub fn side_limits_part(&self, instance: &Instance) -> f64 {
        1.0 - self.airtime.iter().map(|limit| limit.price * limit.amount).sum::<f64>() / self.worth(instance)
    }

    /// Each demand with the cost of its cheapest path. It must get its minimum rate, and the Mbit/s of `floor_of`.
    fn demands(&self, instance: &Instance, floor_of: impl Fn(DemandId) -> f64) -> Vec<PricedDemand> {
        let mut demands = Vec::new();
        for (index, commodity) in instance.commodities.iter().enumerate() {
            let charged = |arc| instance.charges(index, arc).map(|(limit, rate)| rate * self.sides[limit]).sum::<f64>();
            let tree = paths::cheapest(instance, index, |arc| self.arcs[arc] + charged(arc));
            demands.extend(commodity.members.iter().map(|&(demand, terminal)| PricedDemand {
                demand,
                asked: instance.scenario.demands[demand].rate,
                floor: loosened(instance.scenario.demands[demand].min_rate).max(floor_of(demand) * (1.0 - LP_NOISE)),
                cost: tree.cost[terminal],
            }));
        }
        demands
    }

    fn knapsack(&self, instance: &Instance) -> Knapsack {
        Knapsack { worth: self.worth(instance) * SAFETY, most_share: instance.settings.most_share() }
    }

    /// The bound, and how much it rises per unit of worth. For leximin it is that of the least share. Nothing unless it
    /// lies below `known`: most prices prove nothing new, and writing their proof takes time.
    pub fn bound_below(&self, known: f64, instance: &Instance, goal: Goal) -> Option<(Bound, f64)> {
        let (value, slope) = self.value(instance, goal);
        (value < known).then(|| (self.bound(value, instance, goal), slope))
    }

    fn bound(&self, value: f64, instance: &Instance, goal: Goal) -> Bound {
        Bound { value, goal, problem: instance.problem.clone(), proofs: vec![self.proof(instance)] }
    }

    /// The bound as a bare number, for steering a search on `instance` itself.
    pub fn value(&self, instance: &Instance, goal: Goal) -> (f64, f64) {
        self.value_by(self.knapsack(instance), instance, goal)
    }

    /// What the bound would be with further limits on airtime that are worth this much.
    pub fn value_with(&self, instance: &Instance, goal: Goal, airtime_worth: f64) -> f64 {
        let own = self.knapsack(instance);
        self.value_by(Knapsack { worth: own.worth + airtime_worth, ..own }, instance, goal).0
    }

    fn value_by(&self, knapsack: Knapsack, instance: &Instance, goal: Goal) -> (f64, f64) {
        if !self.are_usable() {
            return (f64::INFINITY, 0.0);
        }
        let demands = self.demands(instance, |id| goal.floor * instance.scenario.demands[id].rate);
        match goal.stage {
            Stage::Fairness | Stage::Leximin => knapsack.level(&demands, |_| true),
            Stage::Throughput => knapsack.throughput(demands),
            Stage::Proportional => knapsack.proportional_mean(&demands),
        }
    }

    /// The highest share that all demands but the `settled` can get while those keep these Mbit/s, and what
    /// holds it there.
    pub fn level_bound(&self, instance: &Instance, settled: &[Option<f64>]) -> (Bound, Vec<Bottleneck>) {
        let demands = self.demands(instance, |id| settled[id].unwrap_or(0.0));
        let (value, slope) = if self.are_usable() {
            self.knapsack(instance).level(&demands, |id| settled[id].is_none())
        } else {
            (f64::INFINITY, 0.0)
        };
        let bound = self.bound(value, instance, Goal { stage: Stage::Leximin, floor: 0.0 });
        (bound, self.bottlenecks(instance, Stage::Leximin, slope))
    }

    /// The same prices, for the verifier.
    pub fn proof(&self, instance: &Instance) -> Arc<Proof> {
        // A gateway that has lost its backhaul keeps its place among the side limits.
        let is_lost = |limit: &SideLimit| matches!(limit.scarce, Scarce::Backhaul(node) if !instance.scenario.network.nodes[node].is_gateway());
        let sides =
            instance.side_limits.iter().zip(&self.sides).filter(|&(limit, &price)| price > 0.0 && !is_lost(limit));
        Arc::new(Proof::of(PriceList {
            airtime: self.airtime.iter().map(|limit| (limit.rule.clone(), limit.price)).collect(),
            sides: sides.map(|(limit, &price)| (limit.scarce.clone(), price)).collect(),
        }))
    }

    /// The limits that have a price, the dearest first. `slope` is the bound's rise per unit of worth.
    pub fn bottlenecks(&self, instance: &Instance, stage: Stage, slope: f64) -> Vec<Bottleneck> {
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

/// The prices that prove the lowest bound so far.
pub struct Tightest<'a> {
    instance: &'a Instance<'a>,
    goal: Goal,
    pub prices: Prices,
    pub bound: f64,
}

impl<'a> Tightest<'a> {
    pub fn new(instance: &'a Instance<'a>, goal: Goal) -> Self {
        let prices = Prices::crude(instance);
        Self { instance, goal, bound: prices.value(instance, goal).0, prices }
    }

    pub fn offer(&mut self, prices: Prices) {
        let (bound, _) = prices.value(self.instance, self.goal);
        if bound < self.bound {
            (self.prices, self.bound) = (prices, bound);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::testing::network;

    #[test]
    fn prices_that_have_diverged_prove_nothing() {
        let checked = network(1, 20);
        let instance = Instance::new(&checked.scenario, &checked.settings);
        for wild in [f64::NAN, f64::INFINITY, f64::MAX, -1.0] {
            let mut prices = Prices::crude(&instance);
            prices.arcs.fill(wild);
            for stage in Stage::ALL {
                let bound = prices.bound_below(f64::INFINITY, &instance, Goal { stage, floor: 0.0 });
                assert!(bound.is_none(), "{wild}, {stage:?}");
            }
        }
    }
}
