//! One scenario with any upgrades made, as a model or planned.

use super::{
    damage::Damage,
    offers::{Catalogue, UpgradeSet},
    settings::SEARCH,
};
use crate::{
    api::{
        Error, Refused,
        check::{Checked, check, check_unfinished},
        v1,
    },
    model::{Demand, DemandId, Limits, Network, Purpose, Stage},
    planning::planner,
    solve::{Clock, Failure, Goal},
};

pub struct Variants<'a> {
    pub scenario: &'a v1::Scenario,
    /// Its model, in which demands may lack a path.
    pub today: &'a Checked,
    pub options: v1::SolveOptions,
    pub limits: &'a Limits,
    pub catalogue: &'a Catalogue,
    /// A failure that every variant suffers.
    pub damage: Option<Damage<'a>>,
}

impl Variants<'_> {
    pub fn network(&self) -> &Network {
        &self.today.scenario.network
    }

    /// How many of something a network of this size gets, for an amount of work.
    pub fn patience(&self, work: usize, least: usize) -> usize {
        least.max(work / self.network().links.len().max(1))
    }

    pub fn upgraded(&self, set: &UpgradeSet) -> v1::Scenario {
        self.catalogue.apply(self.scenario, self.network(), set)
    }

    /// The options that maximise only this goal.
    pub fn aiming_for(&self, goal: Goal) -> v1::SolveOptions {
        let objective = match goal.stage {
            Stage::Fairness | Stage::Leximin => v1::Objective::Fairness,
            Stage::Throughput => v1::Objective::Throughput,
            Stage::Proportional => v1::Objective::Proportional,
        };
        v1::SolveOptions {
            objective: objective.into(),
            min_fairness: goal.floor,
            gap: Some(SEARCH.trial_gap * self.today.settings.gap),
            ..self.options
        }
    }

    /// The model without the demands that lack a path, and those of them that must have one.
    pub fn model(&self, set: &UpgradeSet, options: v1::SolveOptions) -> Result<(Checked, Vec<DemandId>), Error> {
        let mut checked = check_unfinished(Some(&self.upgraded(set)), options, self.limits)?;
        let demands = checked.scenario.demands.iter().zip(&self.today.scenario.demands).enumerate();
        let may_stay_so = |today: &Demand| today.skipped && (options.skip_unreachable_demands || today.may_lack_path);
        let lost = demands.filter(|(_, (now, today))| now.skipped && !may_stay_so(today));
        let cut_off = match &self.damage {
            None => lost.map(|(index, _)| index.into()).collect(),
            Some(damage) => damage.inflict(&mut checked.scenario),
        };
        Ok((checked, cut_off))
    }

    pub fn plan(
        &self,
        set: &UpgradeSet,
        options: v1::SolveOptions,
        purpose: Purpose,
        earlier: Option<&v1::Plan>,
        clock: &Clock,
    ) -> Result<v1::Plan, Refused> {
        let mut checked = if self.damage.is_some() {
            let (checked, demands) =
                self.model(set, v1::SolveOptions { skip_unreachable_demands: false, ..options })?;
            if !demands.is_empty() {
                let failure = Failure::Unconnected { demands, channels: Default::default() };
                return Err(Refused::new(failure, &checked.scenario, &checked.settings));
            }
            checked
        } else {
            check(Some(&self.upgraded(set)), Some(&options), self.limits).map_err(Error::from)?
        };
        checked.settings.purpose = purpose;
        // Only a plan that is delivered has its slots arranged for the delays.
        for demand in checked.scenario.demands.iter_mut().filter(|_| purpose != Purpose::Deliver) {
            demand.max_delay = None;
        }
        planner::solve_within(checked, earlier, clock)
    }
}

/// What a plan delivers of a stage's quantity.
pub fn value_of(plan: &v1::Plan, stage: Stage) -> f64 {
    match stage {
        Stage::Fairness | Stage::Leximin => plan.fairness,
        Stage::Throughput => plan.throughput_mbps,
        Stage::Proportional => plan.proportional_mean(),
    }
}
