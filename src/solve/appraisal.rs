//! A bound for a scenario without any plan, and the prices that prove it.

use std::sync::Arc;

use super::{
    Failure,
    bound::{
        proof::{Prices, Tightest},
        relaxation,
    },
    methods::balance,
    problem::{Goal, Instance, Result},
    slots::frame::Frame,
};
use crate::{
    model::{Proof, Scarce, Scenario, Settings},
    solve::problem::Clock,
};

/// An appraisal only ranks a set of upgrades, so its bound need come only within this part of the gap.
const PRECISION: f64 = 0.1;

/// It holds for hopping radios, and so for any others. The prices also bound every network that has the same conflicts.
pub struct Appraisal {
    pub bound: f64,
    /// The bound's rise per unit of worth.
    pub slope: f64,
    /// By link: what one Mbit/s costs in airtime and in the limits that all demands share. Infinite if it is dead.
    pub link_prices: Vec<f64>,
    /// Those limits that have a price, each with that price and its amount.
    pub limits: Vec<(Scarce, f64, f64)>,
    pub proof: Arc<Proof>,
}

/// Stops early once the bound is below `hopeless`.
pub fn appraise(
    scenario: &Scenario,
    settings: &Settings,
    goal: Goal,
    hopeless: f64,
    clock: &Clock,
) -> Result<Appraisal, Failure> {
    let instance = &Instance::with_all_links(scenario, settings);
    // Only the LP copes with minimum rates that do not fit.
    let prices = if balance::suits(instance, goal) && !scenario.has_min_rates() {
        balance::LagrangianRelaxation::new(instance, goal).settle(PRECISION, hopeless, clock)?
    } else {
        let mut tightest = Tightest::new(instance, goal);
        relaxation::RelaxationLp::new(&Frame::new(instance), goal, clock)?.solve(|prices| tightest.offer(prices))?;
        clock.check().map(|()| tightest.prices)?
    };
    Ok(Appraisal::new(instance, prices.value(instance, goal), prices))
}

impl Appraisal {
    fn new(instance: &Instance, (bound, slope): (f64, f64), prices: Prices) -> Self {
        let mut link_prices = vec![f64::INFINITY; instance.link_count()];
        for (arc, price) in instance.arcs.iter().zip(&prices.arcs) {
            let charged: f64 = arc.charges.iter().map(|&(limit, charge)| charge * prices.sides[limit]).sum();
            if let Some(link) = arc.link {
                link_prices[link] = f64::min(link_prices[link], price + charged);
            }
        }
        let proof = prices.proof(instance);
        let airtime = prices.airtime.into_iter().map(|it| (it.scarce, it.price, it.amount));
        let sides =
            instance.side_limits.iter().zip(prices.sides).map(|(it, price)| (it.scarce.clone(), price, it.amount));
        let is_shared =
            |(scarce, price, _): &(Scarce, f64, f64)| *price > 0.0 && !matches!(scarce, Scarce::DemandBudget(_));
        Self { bound, slope, link_prices, limits: airtime.chain(sides).filter(is_shared).collect(), proof }
    }
}
