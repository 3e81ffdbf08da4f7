//! Other ways to run the same network, for comparison: hopping radios, and the routers' own routes.

use tracing::info_span;

use super::{search::LayoutSearch, settings::LAYOUTS};
use crate::{
    model::{Assignment, Stage},
    solve::{
        best::Incumbent,
        methods::{
            Stop, Task,
            columns::{StopRule, trial},
        },
        problem::{Clock, Goal, Halt, Layout, Result},
    },
};

impl LayoutSearch<'_> {
    /// Solves the network for hopping radios, whose bound holds for every layout.
    pub fn compare_with_hopping(&mut self, task: Task, incumbent: &mut Incumbent) -> Result<Stop> {
        let _span = info_span!("bound").entered();
        let Task { instance, goal, clock, .. } = task;
        let rule = StopRule {
            column_rounds: Some(LAYOUTS.hopping_rounds),
            ..StopRule::quick(LAYOUTS.hopping_gap.max(instance.settings.gap))
        };
        let trial = trial::solve(instance, goal, rule, None, clock)?;
        // Hopping radios would be scheduled under the sums, which may allow more than the rule that stands in for them.
        let is_comparable = !instance.scenario.operation.replaces_sinr;
        let reached = is_comparable.then(|| trial.outcome.plan.value(goal.stage));
        match goal.stage {
            Stage::Fairness => incumbent.outcome.comparison.hopping_fairness = reached,
            Stage::Throughput => incumbent.outcome.comparison.hopping_throughput = reached,
            Stage::Leximin | Stage::Proportional => {}
        }
        if let Some(bound) = trial.outcome.proof(goal.stage) {
            incumbent.outcome.tighten(bound.clone());
            if is_comparable && matches!(goal.stage, Stage::Fairness | Stage::Throughput) {
                incumbent.outcome.hopping_bounds.push(bound.clone());
            }
        }
        incumbent.announce_bound(goal.stage);
        Ok(Stop::Done)
    }

    /// Works out the fairness on paths of least airtime, with today's channels and with the planned ones.
    pub fn compare_own_routes(&mut self, task: Task, incumbent: &mut Incumbent) -> Result<Stop> {
        let today = self.least_airtime_fairness(&task.instance.scenario.operation.today, task.clock)?;
        let planned = self.least_airtime_fairness(&incumbent.outcome.plan.channels, task.clock)?;
        incumbent.outcome.comparison.least_airtime = Some((today, planned));
        Ok(Stop::Done)
    }

    fn least_airtime_fairness(&mut self, channels: &Assignment, clock: &Clock) -> Result<f64> {
        let layout = self.annealer.quickest_trees(&Layout::of_channels(channels.clone())).layout();
        let trial = self.trial(layout, Goal::FAIRNESS, StopRule::quick(self.trial_gap()), None, clock)?;
        if trial.stop == Stop::Time { Err(Halt::Time) } else { Ok(trial.outcome.plan.fairness) }
    }
}
