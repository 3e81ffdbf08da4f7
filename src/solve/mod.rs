//! The planning methods. docs/methods.md explains the mathematics.

mod airtime;
mod flow;
mod frame;
mod greedy;
mod instance;
mod lp;
mod optimal;
mod ordering;
mod paths;
mod record;
mod router;
mod routes;
mod sweep;
mod timeline;
mod warm_start;

use std::time::Instant;

use tracing::info_span;

use self::{frame::Frame, instance::Instance, record::Record, router::Router};
use crate::model::{Ending, Method, Objective, Outcome, Plan, Scenario, Schedule, Settings, Stage, SweepIteration};

/// Two values that differ by a smaller fraction count as equal.
const TOLERANCE: f64 = 1e-7;

pub enum Event<'a> {
    ModelBuilt,
    Sweep(SweepIteration),
    /// There is a better plan to fall back on, but nothing to tell the client.
    Checkpoint(&'a Outcome),
    Improved {
        stage: Stage,
        new_plan: bool,
        outcome: &'a Outcome,
    },
}

/// Why a solve has no plan to give.
#[derive(Debug, Clone, PartialEq)]
pub enum Failure {
    /// `proven_bound` is present if it proves that the floor cannot be reached.
    FairnessUnreached {
        reached: f64,
        proven_bound: Option<f64>,
        ending: Ending,
    },
    TooFewSlots,
    OutOfTime,
    OutOfMemory,
    Solver(String),
}

/// Why a computation stopped short.
#[derive(Debug)]
enum Halt {
    Time,
    Memory,
    Solver(String),
}

type Result<T, E = Halt> = std::result::Result<T, E>;

fn check_time(deadline: Instant) -> Result<()> {
    if Instant::now() < deadline { Ok(()) } else { Err(Halt::Time) }
}

/// The moment at which `share` of the time left will have passed.
fn portion(deadline: Instant, share: f64) -> Instant {
    let now = Instant::now();
    now + deadline.saturating_duration_since(now).mul_f64(share)
}

/// When the fairness stage must end, so that a throughput stage gets its share of the time.
fn fairness_deadline(settings: &Settings, deadline: Instant) -> Instant {
    portion(deadline, if settings.objective == Objective::Fairness { 1.0 } else { 0.5 })
}

/// What one stage maximises, and the fairness that it must hold meanwhile.
#[derive(Debug, Clone, Copy)]
struct Goal {
    stage: Stage,
    floor: f64,
}

impl Goal {
    const FAIRNESS: Self = Self { stage: Stage::Fairness, floor: 0.0 };

    fn throughput(floor: f64) -> Self {
        Self { stage: Stage::Throughput, floor }
    }

    fn is_held_by(self, fairness: f64) -> bool {
        fairness >= self.floor * (1.0 - TOLERANCE)
    }

    /// Throughput without a floor needs no fairness stage.
    fn first(settings: &Settings) -> Self {
        let unfair = settings.objective == Objective::Throughput && settings.min_fairness == 0.0;
        if unfair { Self::throughput(0.0) } else { Self::FAIRNESS }
    }

    /// The throughput stage, once the fairness stage has `delivered` this much.
    fn second(settings: &Settings, delivered: f64) -> Self {
        Self::throughput(if settings.objective == Objective::Throughput { settings.min_fairness } else { delivered })
    }
}

/// Plans `scenario` within the settings' time limit, counted from `started`.
pub fn solve(
    scenario: &Scenario,
    settings: &Settings,
    warm_start: Option<&Schedule>,
    started: Instant,
    listener: &mut dyn FnMut(Event),
) -> Result<Outcome, Failure> {
    let deadline = started + settings.time_limit;
    let instance = info_span!("build_model").in_scope(|| Instance::new(scenario, settings));
    listener(Event::ModelBuilt);
    let mut record = Record::new(settings, listener);

    let ending = match search(&instance, warm_start, &mut record, deadline) {
        Ok(ending) => ending,
        Err(Halt::Time) => Ending::Time,
        Err(Halt::Memory) => return Err(Failure::OutOfMemory),
        Err(Halt::Solver(cause)) if record.outcome.plan.routes.is_empty() => return Err(Failure::Solver(cause)),
        Err(Halt::Solver(cause)) => {
            tracing::warn!(cause, "the LP solver gave up; returning the best plan so far");
            Ending::Precision
        }
    };
    check_usable(&record, settings, ending)?;
    let mut outcome = Outcome { ending, ..record.outcome };
    info_span!("order_slots").in_scope(|| ordering::reduce_switches(&instance, &mut outcome.plan));
    Ok(outcome)
}

fn search(
    instance: &Instance,
    warm_start: Option<&Schedule>,
    record: &mut Record,
    deadline: Instant,
) -> Result<Ending> {
    let settings = instance.settings;
    if settings.method != Method::Sweep {
        optimal::first_plan(instance, record, deadline)?;
    }
    let earlier = warm_start.map(|schedule| warm_start::adopt(instance, schedule, deadline)).transpose()?;
    if let Some(frame) = &earlier {
        offer_frame(frame, record, deadline)?;
    }
    match settings.method {
        Method::Sweep => sweep::run(instance, record, deadline),
        Method::Optimal => optimal::run(instance, earlier, record, deadline),
        Method::Auto => {
            let swept = cut_short(sweep::run(instance, record, portion(deadline, 1.0 / 3.0)))?;
            let ending = optimal::run(instance, earlier, record, deadline)?;
            // A plan that depends on where the clock stopped the sweep must say so.
            Ok(if swept == Ending::Time { Ending::Time } else { ending })
        }
    }
}

/// Lets the next stage go on after one has used up its share of the time.
fn cut_short(result: Result<Ending>) -> Result<Ending> {
    match result {
        Err(Halt::Time) => Ok(Ending::Time),
        other => other,
    }
}

/// Routes over a frame made outside any stage, for the first goal.
fn offer_frame(frame: &Frame, record: &mut Record, deadline: Instant) -> Result<()> {
    if let Some(plan) = Router::new(frame.instance, Goal::first(frame.instance.settings), deadline)?.plan(frame)? {
        record.offer_quietly(&plan);
    }
    Ok(())
}

/// Whether an interim plan is one that the solve could end with.
pub fn is_acceptable(plan: &Plan, settings: &Settings) -> bool {
    plan.value(Goal::first(settings).stage) > 0.0 && Goal::throughput(settings.min_fairness).is_held_by(plan.fairness)
}

fn check_usable(record: &Record, settings: &Settings, ending: Ending) -> Result<(), Failure> {
    let Outcome { plan, fairness_bound, .. } = &record.outcome;
    let proven_bound = fairness_bound.filter(|&bound| !Goal::throughput(settings.min_fairness).is_held_by(bound));
    let starves = Goal::first(settings).stage == Stage::Fairness && plan.fairness == 0.0;
    if ending == Ending::Time && plan.routes.is_empty() && proven_bound.is_none() {
        Err(Failure::OutOfTime)
    } else if starves && record.all_servable && proven_bound.is_none() {
        Err(Failure::TooFewSlots)
    } else if !record.holds_min_fairness() {
        Err(Failure::FairnessUnreached { reached: plan.fairness, proven_bound, ending })
    } else {
        Ok(())
    }
}
