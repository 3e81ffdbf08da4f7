//! The network without upgrades, against which every purchase is judged.

use crate::{
    api::{Refused, v1},
    model::{Stage, holds_floor},
    planning::advice::{offers::UpgradeSet, search::PlannedSet},
    solve::{Clock, Goal},
};

pub struct Baseline {
    /// Absent if no plan was found, as when a demand has no path yet.
    pub planned: Option<PlannedSet>,
    /// Otherwise the clock cut its search short, and its value may be far too low.
    pub is_finished: bool,
    goal: Goal,
}

impl Baseline {
    pub fn unknown(goal: Goal) -> Self {
        Self { planned: None, is_finished: false, goal }
    }

    /// Takes the result of a solve that started from the plan at hand.
    pub fn update(&mut self, result: Result<v1::Plan, Refused>, clock: &Clock) {
        self.is_finished = !clock.was_cut_short();
        if let Ok(plan) = result {
            self.planned = Some(PlannedSet::new(UpgradeSet::new(), plan, self.goal));
        }
    }

    pub fn plan(&self) -> Option<&v1::Plan> {
        self.planned.as_ref().map(|planned| &planned.plan)
    }

    pub fn value(&self) -> Option<f64> {
        self.planned.as_ref().map(|planned| planned.value)
    }

    /// Whether it takes a purchase to reach `value`, for all that is known. Of an unfinished search only the bound counts.
    pub fn falls_short_of(&self, value: f64) -> bool {
        let bound = self.plan().and_then(|plan| match self.goal.stage {
            Stage::Fairness | Stage::Leximin => plan.fairness_upper_bound,
            Stage::Throughput => plan.throughput_upper_bound_mbps,
            Stage::Proportional => plan.proportional_mean_upper_bound,
        });
        self.is_finished || bound.is_some_and(|bound| !holds_floor(bound, value))
    }

    /// Fills in the figures of the baseline and of today. They differ only where fixed radios may be retuned.
    pub fn describe(&self, advice: &mut v1::UpgradeAdvice) {
        (advice.baseline_value, advice.baseline_fairness) = (self.value(), self.plan().map(|plan| plan.fairness));
        (advice.today_value, advice.today_fairness) = (advice.baseline_value, advice.baseline_fairness);
        advice.today_unfinished = !self.is_finished;
        if let Some(known) = self.plan().and_then(|plan| plan.comparison)
            && known.retunes > 0
        {
            advice.today_fairness = known.today_fairness;
            advice.today_value = match self.goal.stage {
                Stage::Fairness | Stage::Leximin => known.today_fairness,
                Stage::Throughput => known.today_throughput_mbps,
                Stage::Proportional => known.today_proportional_mean,
            };
            advice.today_unfinished |= known.today_unfinished;
        }
    }
}
