//! The method of Li et al.: for C from C_M down, solve an LP and schedule it greedily, until it fits.

mod lp;
mod order;
mod rows;

use std::collections::BTreeMap;

use tracing::info_span;

use self::lp::SweepLp;
use super::Stop;
use crate::{
    conflict::{Precedence, model_constant},
    model::{Plan, Stage, Step, SweepIteration, SweepResult, holds_floor},
    solve::{
        best::{Event, Incumbent},
        problem::{Clock, Goal, Halt, Instance, LP_NOISE, NEARLY_ALL, Result},
        routing::router::Router,
        slots::{
            frame::Frame,
            greedy::{self, Claim},
        },
    },
};

/// A larger C_M, as from a tiny η, would only repeat one solution in thousands of events.
const LARGEST_FIRST_C: f64 = 5000.0;

/// An LP value that is this fraction below a floor misses it by far more than the LP's precision.
const CLEARLY_BELOW: f64 = 1e-3;

/// About the nanoseconds that it takes to schedule one share of an LP's solution, in all tries at shrinking it.
const WORK_PER_CLAIM: u64 = 30_000;

struct Sweep<'a, 'r, 'l> {
    instance: &'a Instance<'a>,
    precedence: &'a Precedence,
    incumbent: &'r mut Incumbent<'l>,
    /// The sweep's own best plan, so that its events do not depend on what else the solve has found.
    best: Option<Plan>,
    /// The fairness LP's value for each C that the sweep came to.
    lp_fairness: BTreeMap<u32, f64>,
}

/// What one LP solution comes to; several values of C may share it.
struct ScheduledLp {
    lp_value: Option<f64>,
    periods_needed: f64,
    shrunk_value: Option<f64>,
}

impl ScheduledLp {
    const INFEASIBLE: Self = Self { lp_value: None, periods_needed: 0.0, shrunk_value: None };
}

/// Keeps what it has if time or work runs out, or the LP solver gives up.
pub fn run(instance: &Instance, incumbent: &mut Incumbent, clock: &Clock) -> Result<Stop> {
    Stop::or_halt(run_stages(instance, incumbent, clock))
}

fn run_stages(instance: &Instance, incumbent: &mut Incumbent, clock: &Clock) -> Result<Stop> {
    let settings = instance.settings;
    let precedence = &Precedence::new(&instance.scenario.network, &instance.likely_conflicts);
    // Shrinking breaks minimum rates as it does a floor, so the sweep also fills the gaps of a plan that meets them.
    let at_hand = &incumbent.outcome.plan;
    let best = (instance.scenario.has_min_rates() && at_hand.meets_min_rates).then(|| at_hand.clone());
    let mut sweep = Sweep { instance, precedence, incumbent, best, lp_fairness: BTreeMap::new() };
    if Goal::first(settings).stage == Stage::Fairness {
        match sweep.stage(Goal::FAIRNESS, &clock.part(NEARLY_ALL)) {
            Err(Halt::Time) => {}
            result => result?,
        }
    }
    let fairness = sweep.value(Stage::Fairness);
    if let Some(goal) = Goal::second(settings, fairness)
        && holds_floor(fairness, settings.min_fairness)
    {
        // A warm start may be fairer than the sweep's own plan, and then sets the floor of the result.
        let result = Goal::second(settings, fairness.max(sweep.incumbent.value(Stage::Fairness)));
        sweep.incumbent.outcome.fairness_floor = result.unwrap_or(goal).floor;
        sweep.stage(goal, clock)?;
    }
    Ok(if clock.was_cut_short() { Stop::Time } else { Stop::SweepFinished })
}

impl<'a> Sweep<'a, '_, '_> {
    fn value(&self, stage: Stage) -> f64 {
        self.best.as_ref().map_or(0.0, |plan| plan.value(stage))
    }

    fn stage(&mut self, goal: Goal, clock: &Clock) -> Result<()> {
        let _span = info_span!("sweep", stage = ?goal.stage).entered();
        let (scenario, stage) = (self.instance.scenario, goal.stage);
        let constant = model_constant(&scenario.network);
        let mut result = SweepResult {
            stage,
            fairness_floor: goal.floor,
            first_c: constant.filter(|&it| it <= LARGEST_FIRST_C).map_or(0, |it| (it - 1e-9).ceil() as u32),
            model_constant: constant,
            fitted_c: None,
            chosen_c: None,
            value: self.value(stage),
            nominal_guarantee: None,
            last_c: None,
            is_cut_short: true,
        };
        self.record(&result);
        let mut router = Router::new(self.instance, goal, clock)?;
        let fair_frame = self.best.as_ref().map(|plan| Frame::from_own(self.instance, &plan.schedule));
        if let Some(frame) = &fair_frame {
            self.consider(frame, stage, &mut router)?;
            result.value = self.value(stage);
        }

        // Slots are rounded up, so a plan can be a little fairer than the LP ever is.
        let highest = self.lp_fairness.values().copied().fold(0.0, f64::max);
        let lp_goal = Goal { floor: goal.floor.min(highest), ..goal };
        let mut lp = SweepLp::new(self.instance, self.precedence, lp_goal, clock)?;
        if result.first_c == 0 {
            lp.solve(f64::INFINITY)?;
            result.first_c = lp.least_valid_c();
        }

        let mut shared: Option<ScheduledLp> = None;
        for c in (1..=result.first_c).rev() {
            let _span = info_span!("sweep_iteration", c).entered();
            let scheduled = match shared.take() {
                Some(scheduled) if c >= lp.least_valid_c() => {
                    self.incumbent.outcome.history.pop();
                    scheduled
                }
                _ if self.is_out_of_reach(lp_goal.floor, c) => ScheduledLp::INFEASIBLE,
                _ => {
                    lp.solve(c.into())?;
                    self.try_solution(&lp, goal, fair_frame.as_ref(), &mut router, clock)?
                }
            };
            if let (Stage::Fairness, Some(value)) = (stage, scheduled.lp_value) {
                self.lp_fairness.insert(c, value);
            }
            let fitted = scheduled.lp_value.is_some() && scheduled.periods_needed <= 1.0 + 1e-6;
            if self.value(stage) > result.value {
                (result.value, result.chosen_c) = (self.value(stage), Some(c));
            }
            if fitted {
                let uncertainty = scenario.constraints.beta1 * scenario.constraints.beta2;
                result.fitted_c = Some(c);
                result.nominal_guarantee = constant.map(|constant| (f64::from(c) / constant).min(1.0) / uncertainty);
            }
            // An LP that cannot hold the floor cannot at any smaller C either.
            let is_last = fitted || scheduled.lp_value.is_none() || c == 1;
            (result.last_c, result.is_cut_short) = (Some(c), !is_last);
            self.report(&result, c, &scheduled, fitted);
            if is_last {
                break;
            }
            shared = Some(scheduled);
        }
        Ok(())
    }

    /// Whether the fairness stage has shown that the LP cannot hold `floor` at this C. Finding that out anew would be
    /// the longest solve of the second stage.
    fn is_out_of_reach(&self, floor: f64, c: u32) -> bool {
        self.lp_fairness.get(&c).is_some_and(|&most| most < floor * (1.0 - CLEARLY_BELOW))
    }

    fn try_solution(
        &mut self,
        lp: &SweepLp,
        goal: Goal,
        fair_frame: Option<&Frame<'a>>,
        router: &mut Router,
        clock: &Clock,
    ) -> Result<ScheduledLp> {
        let Some(lp_value) = lp.value() else { return Ok(ScheduledLp::INFEASIBLE) };
        let claims: Vec<Claim> = order::scheduling_order(self.instance, self.precedence, lp.shares());
        clock.spend(WORK_PER_CLAIM * claims.len() as u64);
        let periods_needed = greedy::periods_needed(self.instance, &claims);
        let scale = periods_needed.max(1.0).recip();
        let shrunk_value =
            self.consider(&greedy::shrink_to_fit(self.instance, &claims, scale, clock)?, goal.stage, router)?;

        // Shrinking usually breaks the floor. Filling the gaps of the fairest schedule cannot.
        if let Some(mut frame) = fair_frame.cloned() {
            let period = frame.period();
            greedy::place(&mut frame, &claims, period, |share| greedy::whole_slots(share, scale * period as f64));
            self.consider(&frame, goal.stage, router)?;
        }
        Ok(ScheduledLp { lp_value: Some(lp_value), periods_needed, shrunk_value })
    }

    /// Routes over `frame`, keeps the plan if it is the best, and returns its value.
    fn consider(&mut self, frame: &Frame, stage: Stage, router: &mut Router) -> Result<Option<f64>> {
        let Some(plan) = router.plan(frame)? else { return Ok(None) };
        let value = plan.value(stage);
        if value > self.value(stage) * (1.0 + LP_NOISE) {
            self.incumbent.offer_quietly(&plan);
            self.best = Some(plan);
        }
        Ok(Some(value))
    }

    /// Puts `result` into the outcome, where it stays if the sweep is halted.
    fn record(&mut self, result: &SweepResult) {
        let sweeps = &mut self.incumbent.outcome.sweeps;
        sweeps.retain(|earlier| earlier.stage != result.stage);
        sweeps.push(result.clone());
    }

    fn report(&mut self, result: &SweepResult, c: u32, scheduled: &ScheduledLp, fitted: bool) {
        let (&SweepResult { stage, value: best_value, .. }, &ScheduledLp { lp_value, periods_needed, shrunk_value }) =
            (result, scheduled);
        self.record(result);
        self.incumbent.outcome.history.push(Step { stage, c: Some(c), lp_value, best_value, bound: None });
        self.incumbent.emit(Event::Sweep(SweepIteration {
            stage,
            fairness_floor: result.fairness_floor,
            c,
            lp_value,
            periods_needed,
            fitted,
            shrunk_value,
            best_value,
        }));
    }
}
