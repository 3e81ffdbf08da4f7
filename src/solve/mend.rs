//! Plans a network for fairness after one failure or another, going on from the work on the intact network.

use super::{
    bound::proof::Prices,
    methods::{
        Stop,
        balance::{self, Balancer, LagrangianRelaxation},
        columns::trial,
    },
    problem::{Goal, Instance},
};
use crate::{
    model::{Objective, Plan, Scenario, Settings},
    solve::{best::Outcome, methods::balance::settings::RELAXATION, problem::Clock},
};

/// An intact network whose plans can be mended.
pub struct Mendable<'a>(Instance<'a>);

pub struct Mender<'a> {
    relaxation: LagrangianRelaxation<'a>,
    prices: Prices,
}

impl<'a> Mendable<'a> {
    /// Nothing unless balancing suits it.
    pub fn new(scenario: &'a Scenario, settings: &'a Settings) -> Option<Self> {
        let is_plain = !scenario.operation.has_discrete_choices() && !scenario.has_min_rates();
        let instance = (is_plain && settings.objective == Objective::Fairness)
            .then(|| Instance::with_all_links(scenario, settings));
        instance.filter(|instance| balance::suits(instance, Goal::FAIRNESS)).map(Self)
    }

    /// Nothing if time runs out.
    pub fn mender(&'a self, clock: &Clock) -> Option<Mender<'a>> {
        let mut relaxation = LagrangianRelaxation::new(&self.0, Goal::FAIRNESS);
        let prices = relaxation.settle(RELAXATION.precision, 0.0, clock).ok()?;
        Some(Mender { relaxation, prices })
    }
}

impl Mender<'_> {
    /// `damaged` is the same scenario less some links, backhauls and demands, and `earlier` a plan for the intact one.
    /// Nothing if it takes another method.
    pub fn mend(&self, damaged: &Scenario, earlier: &Plan, clock: &Clock) -> Option<Outcome> {
        let instance = &self.relaxation.traffic.instance.damaged(damaged);
        let intact = (self.relaxation.clone(), &self.prices);
        let mut trial = trial::apart(instance, Goal::FAIRNESS, |incumbent| {
            Balancer::default().mend(instance, intact, earlier, incumbent, clock)
        })
        .ok()?;
        let is_of_use = trial.outcome.plan.fairness > 0.0 || trial.stop == Stop::Time;
        trial.outcome.ending = trial.stop.ending();
        is_of_use.then_some(trial.outcome)
    }
}
