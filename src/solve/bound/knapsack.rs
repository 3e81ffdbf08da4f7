//! The most of each objective that a given worth can buy, when every Mbit of a demand has a fixed cost.
//! Each function returns that bound, and how much it rises per unit of worth.

use crate::model::{DemandId, geometric_mean};

/// Rates are in Mbit/s.
pub struct PricedDemand {
    pub demand: DemandId,
    pub asked: f64,
    pub floor: f64,
    /// Per Mbit/s; infinite without a path.
    pub cost: f64,
}

pub struct Knapsack {
    pub worth: f64,
    /// 1, or infinite with oversupply.
    pub most_share: f64,
}

impl PricedDemand {
    fn price(&self, mbps: f64) -> f64 {
        if mbps > 0.0 && self.cost > 0.0 { mbps * self.cost } else { 0.0 }
    }
}

impl Knapsack {
    /// The highest share that all who `rise` can get.
    pub fn level(&self, demands: &[PricedDemand], rises: impl Fn(DemandId) -> bool) -> (f64, f64) {
        let mut rising: Vec<_> = demands.iter().filter(|it| rises(it.demand)).collect();
        if rising.iter().any(|it| it.cost.is_infinite()) {
            return (0.0, 0.0);
        }
        // Demands join the level as it passes their floors.
        rising.sort_by(|a, b| (a.floor / a.asked).total_cmp(&(b.floor / b.asked)));
        let mut left = self.worth - demands.iter().map(|it| it.price(it.floor)).sum::<f64>();
        let (mut full_cost, mut level) = (0.0, f64::INFINITY);
        for demand in rising {
            if level <= demand.floor / demand.asked {
                break;
            }
            left += demand.price(demand.floor);
            full_cost += demand.price(demand.asked);
            level = if full_cost > 0.0 { left.max(0.0) / full_cost } else { f64::INFINITY };
        }
        if level >= self.most_share { (self.most_share, 0.0) } else { (level, full_cost.recip()) }
    }

    /// A fractional knapsack: pay for every floor, then spend the rest on the cheapest demands.
    pub fn throughput(&self, mut demands: Vec<PricedDemand>) -> (f64, f64) {
        demands.retain(|it| it.cost.is_finite());
        demands.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut served: f64 = demands.iter().map(|it| it.floor).sum();
        let mut left = (self.worth - demands.iter().map(|it| it.price(it.floor)).sum::<f64>()).max(0.0);
        for demand in demands {
            let room = self.most_share * demand.asked - demand.floor;
            if demand.price(room) > left {
                return (served + left / demand.cost, demand.cost.recip());
            }
            served += room;
            left -= demand.price(room);
        }
        (served * (1.0 + 1e-10), 0.0)
    }

    /// Water-filling: each share is inversely proportional to its cost, within its floor and the cap.
    pub fn proportional_mean(&self, demands: &[PricedDemand]) -> (f64, f64) {
        if demands.iter().any(|it| it.cost.is_infinite()) {
            return (0.0, 0.0);
        }
        let share = |it: &PricedDemand, height: f64| (height / it.cost).min(self.most_share).max(it.floor / it.asked);
        let spent = |height: f64| demands.iter().map(|it| it.price(it.asked * share(it, height))).sum::<f64>();
        // Positive floats order like their bits. The upper end spends too much, so its mean is a bound.
        let (mut low, mut high) = (1, f64::MAX.to_bits());
        while high - low > 1 {
            let middle = u64::midpoint(low, high);
            if spent(f64::from_bits(middle)) > self.worth { high = middle } else { low = middle }
        }
        let height = f64::from_bits(high);
        let mean = geometric_mean(demands.iter().map(|it| (share(it, height), it.asked)));
        let asked: f64 = demands.iter().map(|it| it.asked).sum();
        ((mean * (1.0 + 1e-10)).min(self.most_share), if height < f64::MAX { mean / (asked * height) } else { 0.0 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Three demands of 10 Mbit/s that cost 1, 2 and 5; the last must get 4.
    fn demands() -> Vec<PricedDemand> {
        let demand = |(demand, (cost, floor)): (usize, (f64, f64))| PricedDemand {
            demand: demand.into(),
            asked: 10.0,
            floor,
            cost,
        };
        [(1.0, 0.0), (2.0, 0.0), (5.0, 4.0)].into_iter().enumerate().map(demand).collect()
    }

    fn knapsack(worth: f64) -> Knapsack {
        Knapsack { worth, most_share: 1.0 }
    }

    #[test]
    fn the_level_passes_floors_and_leaves_the_settled_alone() {
        let level = |worth: f64, settled: usize| knapsack(worth).level(&demands(), |id| id != settled.into()).0;
        assert_eq!([level(26.0, 9), level(40.0, 9), level(41.0, 2), level(99.0, 9)], [0.2, 0.5, 0.7, 1.0]);
    }

    #[test]
    fn throughput_goes_to_the_cheapest() {
        assert_eq!(knapsack(36.0).throughput(demands()), (4.0 + 10.0 + 3.0, 0.5));
    }

    #[test]
    fn the_proportional_mean_spends_equally_within_floors_and_caps() {
        let (mean, _) = knapsack(36.0).proportional_mean(&demands());
        assert!((mean - (0.8 * 0.4 * 0.4_f64).cbrt()).abs() < 1e-9, "{mean}");
    }
}
