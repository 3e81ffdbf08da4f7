//! Turns the solver's events into those of the API. Every plan and bound in them has passed the verifier.
//!
//! This runs on a thread beside the solver's, so the search never waits for it.

use std::{
    sync::mpsc::{Receiver, RecvTimeoutError},
    time::{Duration, Instant},
};

use super::{observer::Observer, warm_start::or_warm_start};
use crate::{
    api::{
        bounds::{BoundChecker, Bounds},
        check::Checked,
        plan_out, stage,
        v1::{self, solve_response::Event},
    },
    model::{Claim, Difficulty, RequestedMethod, Stage, relative_gap},
    solve::{Event as SolverEvent, Outcome, WarmStart, is_acceptable},
};

/// A plan to fall back on takes long to check. So after each report the reporter rests this many times as long as it
/// took, and reports what has come meanwhile as one.
const REST: u32 = 20;

/// A call that is stopped loses what was found during the rest. So the rest is at most this, plus three times the report.
const LONG_REST: Duration = Duration::from_secs(1);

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

/// What the solver has found since the last report.
struct News {
    outcome: Outcome,
    /// Absent if there is only a better plan to fall back on.
    stage: Option<Stage>,
    new_plan: bool,
}

impl Reporter<'_, '_> {
    /// Passes `events` on until the solver is done.
    pub fn follow(&mut self, events: Receiver<SolverEvent>) {
        let (mut waiting, mut rest_until) = (None::<News>, Instant::now());
        loop {
            let patience =
                waiting.as_ref().map_or(Duration::MAX, |_| rest_until.saturating_duration_since(Instant::now()));
            match events.recv_timeout(patience) {
                Ok(SolverEvent::ModelBuilt) => self.observer.event(Event::ModelBuilt(self.checked.model_built())),
                Ok(SolverEvent::Sweep(iteration)) => {
                    // Where the sweep's best plan is the result, the client must not hear of it before it is safe.
                    if self.checked.settings.method == RequestedMethod::Sweep {
                        self.report(waiting.take());
                    }
                    self.observer.event(Event::SweepIteration(iteration.into()));
                }
                Ok(SolverEvent::Checkpoint(outcome)) => {
                    waiting = self.merged(waiting, News { outcome, stage: None, new_plan: true });
                }
                Ok(SolverEvent::Improved { stage, new_plan, outcome }) => {
                    waiting = self.merged(waiting, News { outcome, stage: Some(stage), new_plan });
                }
                Err(RecvTimeoutError::Timeout) => {
                    let started = Instant::now();
                    self.report(waiting.take());
                    let took = started.elapsed();
                    rest_until = Instant::now() + (REST * took).min(LONG_REST + 3 * took);
                }
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        self.report(waiting);
    }

    /// What is left waiting after `later` has come. The client hears how each stage ended, so news of different stages
    /// are not merged.
    fn merged(&mut self, earlier: Option<News>, later: News) -> Option<News> {
        // A caller in this process needs no plans to fall back on, and hears everything.
        if !self.observer.wants_fallbacks() {
            self.report(Some(later));
            return None;
        }
        Some(match earlier {
            Some(earlier) if earlier.stage.zip(later.stage).is_some_and(|(one, other)| one != other) => {
                self.report(Some(earlier));
                later
            }
            Some(earlier) => {
                News { stage: later.stage.or(earlier.stage), new_plan: later.new_plan || earlier.new_plan, ..later }
            }
            None => later,
        })
    }

    /// The plan to fall back on goes first, so that a call that is stopped returns the plan that its client last heard of,
    /// or a warm start that is preferred to it.
    fn report(&mut self, news: Option<News>) {
        // Delays are seen to last, and a replan may go by way of plans that change too many cells.
        let scenario = &self.checked.scenario;
        let is_allowed = |News { outcome: Outcome { plan, .. }, .. }: &News| {
            scenario.operation.allows_changes(&plan.schedule) && plan.late_demands(scenario).is_empty()
        };
        let Some(News { outcome, stage, new_plan }) = news.filter(is_allowed) else { return };
        if new_plan && self.observer.wants_fallbacks() {
            self.fall_back_on(&outcome);
        }
        let Some(stage) = stage else { return };
        let bounds = self.interim_bounds(&outcome);
        let upper_bound = Claim::of(stage).and_then(|claim| bounds.whole.get(&claim).copied());
        if self.last.replace((stage, upper_bound)) == Some((stage, upper_bound)) && !new_plan {
            return;
        }
        let plan = (self.stream_plans && new_plan).then(|| self.checked_plan(&outcome, &bounds)).flatten();
        let best_value = outcome.plan.value(stage);
        self.observer.event(Event::Improvement(v1::Improvement {
            stage: stage::number(stage),
            best_value,
            upper_bound,
            gap: upper_bound.map(|bound| relative_gap(best_value, bound)),
            plan: plan.map(|plan| v1::Plan { termination: None, ..plan }),
            fairness_floor: if stage == Stage::Fairness { 0.0 } else { outcome.fairness_floor },
        }));
    }

    /// Proofs that take a search to check wait for the final plan, since most are soon replaced.
    fn interim_bounds(&mut self, outcome: &Outcome) -> Bounds {
        self.bounds.bounds(outcome, Difficulty::Direct)
    }

    /// Hands the observer what to return if the call were stopped now.
    fn fall_back_on(&mut self, outcome: &Outcome) {
        let outcome = or_warm_start(outcome, self.warm_start, self.checked);
        let bounds = self.interim_bounds(&outcome);
        if let Some(plan) = self.checked_plan(&outcome, &bounds) {
            let certificate = self.checked.wants_certificate.then(|| self.bounds.certificate());
            self.observer.fallback(v1::Plan { certificate, ..plan });
        }
    }

    /// Nothing if the solve could not end with this plan.
    fn checked_plan(&self, outcome: &Outcome, bounds: &Bounds) -> Option<v1::Plan> {
        let plan = is_acceptable(&outcome.plan, &self.checked.settings)
            .then(|| plan_out::checked_plan(self.checked, outcome, bounds))?;
        plan.inspect_err(|error| tracing::error!(%error, "withholding a plan")).ok()
    }
}
