//! Turns the solver's events into those of the API. Every plan and bound in them has passed the verifier.

use super::{observer::Observer, warm_start::or_warm_start};
use crate::{
    api::{
        bounds::{BoundChecker, Bounds},
        check::Checked,
        plan_out, stage,
        v1::{self, solve_response::Event},
    },
    model::{Claim, Difficulty, Stage, relative_gap},
    solve::{Event as SolverEvent, Outcome, WarmStart, is_acceptable},
};

pub type Watcher<'a> = &'a mut dyn Observer<Event, v1::Plan>;

pub struct Reporter<'a, 'c> {
    pub checked: &'a Checked,
    pub bounds: &'a mut BoundChecker<'c>,
    pub observer: Watcher<'a>,
    pub stream_plans: bool,
    pub warm_start: Option<&'a WarmStart>,
    /// The stage and the bound of the last improvement that was sent.
    pub last: Option<(Stage, Option<f64>)>,
}

impl Reporter<'_, '_> {
    pub fn pass_on(&mut self, event: SolverEvent) {
        match event {
            SolverEvent::ModelBuilt => self.observer.event(Event::ModelBuilt(self.checked.model_built())),
            SolverEvent::Sweep(iteration) => self.observer.event(Event::SweepIteration(iteration.into())),
            SolverEvent::Checkpoint(outcome) => self.fall_back_on(outcome),
            SolverEvent::Improved { stage, new_plan, outcome } => self.improved(stage, new_plan, outcome),
        }
    }

    /// Proofs that take a search to check wait for the final plan, since most are soon replaced.
    fn interim_bounds(&mut self, outcome: &Outcome) -> Bounds {
        self.bounds.bounds(outcome, Difficulty::Direct)
    }

    fn improved(&mut self, stage: Stage, new_plan: bool, outcome: &Outcome) {
        let bounds = self.interim_bounds(outcome);
        let upper_bound = Claim::of(stage).and_then(|claim| bounds.whole.get(&claim).copied());
        if self.last.replace((stage, upper_bound)) == Some((stage, upper_bound)) && !new_plan {
            return;
        }
        let plan = (self.stream_plans && new_plan).then(|| self.checked_plan(outcome, &bounds)).flatten();
        let (plan, best_value) = (plan.map(|plan| v1::Plan { termination: None, ..plan }), outcome.plan.value(stage));
        self.fall_back_on(outcome);
        let gap = upper_bound.map(|bound| relative_gap(best_value, bound));
        self.observer.event(Event::Improvement(v1::Improvement {
            stage: stage::number(stage),
            best_value,
            upper_bound,
            gap,
            plan,
            fairness_floor: if stage == Stage::Fairness { 0.0 } else { outcome.fairness_floor },
        }));
    }

    /// Hands the observer what to return if the call were stopped now.
    fn fall_back_on(&mut self, outcome: &Outcome) {
        if self.observer.wants_fallbacks() {
            let outcome = or_warm_start(outcome, self.warm_start, self.checked);
            let bounds = self.interim_bounds(&outcome);
            if let Some(plan) = self.checked_plan(&outcome, &bounds) {
                let certificate = self.checked.wants_certificate.then(|| self.bounds.certificate());
                self.observer.fallback(v1::Plan { certificate, ..plan });
            }
        }
    }

    /// Nothing if the solve could not end with this plan.
    fn checked_plan(&self, outcome: &Outcome, bounds: &Bounds) -> Option<v1::Plan> {
        let plan = is_acceptable(&outcome.plan, &self.checked.settings)
            .then(|| plan_out::checked_plan(self.checked, outcome, bounds))?;
        plan.inspect_err(|error| tracing::error!(%error, "withholding a plan")).ok()
    }
}
