//! The bounds that follow once each demand has a cost, and all traffic together may cost only so much.

use std::sync::Arc;

use crate::model::{Demand, DemandId, Proof, Scenario, geometric_mean, loosened};

/// What a proof has been found to prove.
pub struct Proven {
    pub proof: Arc<Proof>,
    /// Every plan falls under one of these.
    pub(super) leaves: Vec<Leaf>,
}

pub(super) struct Leaf {
    /// No plan's traffic costs more.
    pub worth: f64,
    /// By demand: what one Mbit/s costs at least. Infinite without a route.
    pub costs: Vec<f64>,
}

/// What can be bounded. All but the last are about the plans that meet the minimum rates.
#[derive(Clone, Copy)]
pub enum Quantity<'a> {
    Fairness,
    /// The least share of the other demands, while these keep so many Mbit/s.
    LeastShareBeside(&'a [(DemandId, f64)]),
    Throughput {
        fairness_floor: f64,
    },
    ProportionalMean {
        fairness_floor: f64,
    },
    /// The part of their minimum rates that all demands can get together.
    MinRates,
}

/// A demand with its cost. Rates are in Mbit/s.
struct Buyer {
    asked: f64,
    floor: f64,
    cost: f64,
}

impl Buyer {
    /// Nothing is paid for no traffic, even if there is no route.
    fn pays(&self, mbps: f64) -> f64 {
        if mbps > 0.0 && self.cost > 0.0 { mbps * self.cost } else { 0.0 }
    }
}

impl Proven {
    /// No plan has more of `quantity` if no demand gets more than `most_share` of what it asks. It is 0 if no plan holds
    /// the floors, and infinite if nothing is proven.
    pub fn bound(&self, scenario: &Scenario, quantity: Quantity, most_share: f64) -> f64 {
        let bound = self.leaves.iter().map(|leaf| leaf.bound(scenario, quantity, most_share)).fold(0.0, f64::max);
        // So little comes only from the allowance for underflow in the worth.
        if bound < 1e-200 { 0.0 } else { bound }
    }
}

impl Leaf {
    fn bound(&self, scenario: &Scenario, quantity: Quantity, most_share: f64) -> f64 {
        let buyers = |asked_and_floor: &dyn Fn(DemandId, &Demand) -> (f64, f64)| {
            let buyer = |(id, demand)| {
                let (asked, floor) = asked_and_floor(id, demand);
                Buyer { asked, floor, cost: self.costs[id] }
            };
            Vec::from_iter(scenario.planned_demands().map(buyer))
        };
        let holding = |fairness: f64| buyers(&|_, it| (it.rate, loosened(it.min_rate).max(fairness * it.rate)));
        match quantity {
            Quantity::Fairness => self.least_share(&holding(0.0)).min(most_share),
            Quantity::LeastShareBeside(kept) => {
                let mut settled = vec![None; scenario.demands.len()];
                for &(id, mbps) in kept.iter() {
                    settled[id] = Some((0.0, mbps));
                }
                self.least_share(&buyers(&|id, it| settled[id].unwrap_or((it.rate, loosened(it.min_rate)))))
                    .min(most_share)
            }
            Quantity::Throughput { fairness_floor } => self.throughput(holding(fairness_floor), most_share),
            Quantity::ProportionalMean { fairness_floor } => self.mean(&holding(fairness_floor), most_share),
            Quantity::MinRates => self.least_share(&buyers(&|_, demand| (demand.min_rate, 0.0))),
        }
    }

    /// What a plan can spend that holds all floors, and what those cost. Nothing if no valid plan holds them. One that
    /// uses the tolerance can spend a little more than the worth, and must not be taken for impossible.
    fn budget_and_floors(&self, buyers: &[Buyer]) -> Option<(f64, f64)> {
        let floors: f64 = buyers.iter().map(|it| it.pays(it.floor)).sum();
        (loosened(floors) <= self.worth).then_some((self.worth.max(floors), floors))
    }

    fn least_share(&self, buyers: &[Buyer]) -> f64 {
        let Some((budget, _)) = self.budget_and_floors(buyers) else { return 0.0 };
        let cost_at = |share: f64| buyers.iter().map(|it| it.pays(it.floor.max(share * it.asked))).sum::<f64>();
        least_where(|share| cost_at(share) > budget)
    }

    /// What is left once the floors are paid for buys most from the cheapest demands.
    fn throughput(&self, mut buyers: Vec<Buyer>, most_share: f64) -> f64 {
        let Some((budget, floors)) = self.budget_and_floors(&buyers) else { return 0.0 };
        let (mut served, mut left) = (buyers.iter().map(|it| it.floor).sum::<f64>(), budget - floors);
        buyers.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        for buyer in buyers {
            let room = (most_share * buyer.asked - buyer.floor).max(0.0);
            if buyer.pays(room) > left {
                return served + left / buyer.cost;
            }
            (served, left) = (served + room, left - buyer.pays(room));
        }
        served
    }

    /// The geometric mean is highest where each share is inversely proportional to its cost, within its floor and cap.
    fn mean(&self, buyers: &[Buyer], most_share: f64) -> f64 {
        let Some((budget, _)) = self.budget_and_floors(buyers) else { return 0.0 };
        if buyers.iter().any(|it| it.cost.is_infinite()) {
            return 0.0;
        }
        let share = |it: &Buyer, water_level: f64| (water_level / it.cost).min(most_share).max(it.floor / it.asked);
        let water_level = least_where(|water_level| {
            buyers.iter().map(|it| it.pays(it.asked * share(it, water_level))).sum::<f64>() > budget
        });
        geometric_mean(buyers.iter().map(|it| (share(it, water_level), it.asked)))
    }
}

/// The least positive number from which on `is_too_much` holds, or infinity. Such numbers order like their bits.
fn least_where(is_too_much: impl Fn(f64) -> bool) -> f64 {
    let (mut low, mut high) = (0, f64::INFINITY.to_bits());
    while high - low > 1 {
        let middle = u64::midpoint(low, high);
        if is_too_much(f64::from_bits(middle)) { high = middle } else { low = middle }
    }
    f64::from_bits(high)
}
