//! The planning methods. docs/methods.md explains the mathematics.

mod bound;
mod columns;
mod problem;
mod routing;
mod slots;
mod sweep;

use std::time::Instant;

use tracing::info_span;

pub use self::problem::Event;
use self::{
    problem::{Goal, Halt, Instance, Record, Result, cut_short, portion},
    routing::router::Router,
    slots::{frame::Frame, ordering, warm_start},
};
use crate::model::{Ending, Method, Outcome, Plan, Scenario, Schedule, Settings, Stage};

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
        columns::first_plan(instance, record, deadline)?;
    }
    let earlier = warm_start.map(|schedule| warm_start::adopt(instance, schedule, deadline)).transpose()?;
    if let Some(frame) = &earlier {
        offer_frame(frame, record, deadline)?;
    }
    match settings.method {
        Method::Sweep => sweep::run(instance, record, deadline),
        Method::Optimal => columns::run(instance, earlier, record, deadline),
        Method::Auto => {
            let swept = cut_short(sweep::run(instance, record, portion(deadline, 1.0 / 3.0)))?;
            let ending = columns::run(instance, earlier, record, deadline)?;
            // A plan that depends on where the clock stopped the sweep must say so.
            Ok(if swept == Ending::Time { Ending::Time } else { ending })
        }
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
