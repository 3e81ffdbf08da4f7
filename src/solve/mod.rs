//! The planning methods. docs/methods.md explains the mathematics.

mod bound;
mod channels;
mod columns;
mod problem;
mod routing;
mod slots;
mod sweep;

use std::time::Instant;

use tracing::info_span;

pub use self::problem::Event;
use self::{
    columns::Ambition,
    problem::{Goal, Halt, Instance, Record, Result, cut_short, fairness_deadline, portion},
    routing::router::Router,
    slots::{ordering, warm_start},
};
use crate::model::{
    Assignment, DemandId, Ending, Method, Objective, Outcome, Plan, Scenario, Schedule, Settings, Stage,
};

/// Why a solve has no plan to give.
#[derive(Debug, Clone, PartialEq)]
pub enum Failure {
    /// `proven_bound` is present if it proves that the floor cannot be reached.
    FairnessUnreached {
        reached: f64,
        proven_bound: Option<f64>,
        ending: Ending,
    },
    /// The best channels found leave these demands without a path.
    Unconnected {
        demands: Vec<DemandId>,
        channels: Assignment,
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
    warm_start: Option<&Plan>,
    started: Instant,
    listener: &mut dyn FnMut(Event),
) -> Result<Outcome, Failure> {
    let deadline = started + settings.time_limit;
    let instance = info_span!("build_model").in_scope(|| Instance::new(scenario, settings));
    let ground = scenario.operation.has_discrete_choices().then(|| channels::Ground::new(&instance));
    let choosing = ground.as_ref().map(|ground| channels::Search::new(ground, warm_start, deadline)).transpose()?;
    listener(Event::ModelBuilt);
    let mut record = Record::new(settings, listener);
    record.outcome.plan.channels.clone_from(&scenario.operation.today);

    let result = match choosing {
        Some(search) => choose_channels(search, settings, &mut record, deadline),
        None => schedule(&instance, warm_start.map(|plan| &plan.schedule), &mut record, deadline),
    };
    let ending = match result {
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
    if scenario.operation.today.is_empty() || outcome.plan.schedule.channel_switches(&scenario.network) > 0 {
        info_span!("order_slots").in_scope(|| ordering::reduce_switches(&instance, &mut outcome.plan));
    }
    Ok(outcome)
}

/// Plans for hopping radios and split routes.
fn schedule(
    instance: &Instance,
    warm_start: Option<&Schedule>,
    record: &mut Record,
    deadline: Instant,
) -> Result<Ending> {
    let (settings, first) = (instance.settings, Goal::first(instance.settings));
    if settings.method != Method::Sweep {
        columns::prove_crudely(instance, first, record);
        columns::first_plan(instance, first, deadline)?.inspect(|plan| record.offer_quietly(plan));
    }
    let earlier = warm_start.map(|schedule| warm_start::adopt(instance, schedule, deadline)).transpose()?;
    if let Some(frame) = &earlier {
        Router::new(instance, first, deadline)?.plan(frame)?.inspect(|plan| record.offer_quietly(plan));
    }
    let swept = match settings.method {
        Method::Sweep => return sweep::run(instance, record, deadline),
        Method::Auto => Some(cut_short(sweep::run(instance, record, portion(deadline, 1.0 / 3.0)))?),
        Method::Optimal => None,
    };
    let ending = run_stages(settings, record, deadline, |goal, record, deadline| {
        columns::prove_crudely(instance, goal, record);
        record.announce(goal.stage, true);
        columns::maximise(instance, goal, Ambition::thorough(settings.gap), earlier.as_ref(), record, deadline)
    })?;
    // A plan that depends on where the clock stopped the sweep must say so.
    Ok(swept.filter(|&swept| swept == Ending::Time).unwrap_or(ending))
}

/// Plans for fixed radios or single paths.
fn choose_channels(
    mut search: channels::Search,
    settings: &Settings,
    record: &mut Record,
    deadline: Instant,
) -> Result<Ending> {
    let stages_end = portion(deadline, channels::SEARCH_SHARE);
    let ending =
        run_stages(settings, record, stages_end, |goal, record, deadline| search.maximise(goal, record, deadline))?;
    Ok(ending.max(cut_short(search.finish(record, deadline))?))
}

/// Maximises what the objective asks for, one quantity after the other.
fn run_stages(
    settings: &Settings,
    record: &mut Record,
    deadline: Instant,
    mut method: impl FnMut(Goal, &mut Record, Instant) -> Result<Ending>,
) -> Result<Ending> {
    let mut maximise = |goal: Goal, record: &mut Record, deadline: Instant| {
        let _span = info_span!("optimise", stage = ?goal.stage).entered();
        cut_short(method(goal, record, deadline))
    };
    let mut ending = Ending::GapReached;
    if settings.objective != Objective::Throughput {
        ending = maximise(Goal::FAIRNESS, record, fairness_deadline(settings, deadline))?;
    }
    // Without the floor there is no plan at all, so reaching it may take all the time there is.
    if !record.holds_min_fairness() && (settings.objective == Objective::Throughput || ending == Ending::Time) {
        ending = maximise(Goal::FAIRNESS, record, deadline)?;
    }
    if settings.objective != Objective::Fairness && record.holds_min_fairness() {
        let goal = Goal::second(settings, record.value(Stage::Fairness));
        record.hold(goal.floor);
        ending = ending.max(maximise(goal, record, deadline)?);
    }
    Ok(ending)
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
