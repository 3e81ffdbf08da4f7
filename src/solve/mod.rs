//! The planning methods. docs/methods.md explains the mathematics.

mod appraisal;

mod bound;

mod failure;
mod islands;

mod mend;
mod methods;
mod problem;
mod routing;
mod sets;
mod slots;
mod solver;

#[cfg(test)]
mod testing;
mod tuning;

use std::time::Instant;

use tracing::info_span;

pub use self::{
    appraisal::{Appraisal, appraise},
    failure::{Failure, is_acceptable},
    mend::{Mendable, Mender},
    problem::{Event, Goal, WarmStart, portion, quietly, threads::share_out},
};
use self::{
    islands::Islands,
    methods::{channels, sweep},
    problem::{Halt, Incumbent, Instance, Result, fairness_deadline},
    slots::ordering,
    solver::Solver,
    tuning::{MIN_RATES_SHARE, STAGES_SHARE, SWEEP_SHARE},
};
use crate::model::{Ending, Objective, Outcome, Part, Purpose, RequestedMethod, Scenario, Settings, Stage};

/// What in a request the sweep cannot plan, in words.
pub fn beyond_the_sweep(scenario: &Scenario, settings: &Settings) -> Option<&'static str> {
    let reasons = [
        (scenario.operation.has_discrete_choices(), "fixed channels, single paths or CSMA"),
        (matches!(settings.objective, Objective::Leximin | Objective::Proportional), "leximin or proportional shares"),
        (scenario.has_min_rates(), "minimum rates"),
    ];
    reasons.into_iter().find_map(|(applies, what)| applies.then_some(what))
}

/// The islands that have demands.
pub fn split(scenario: &Scenario) -> Vec<Part> {
    scenario.split(islands::find(scenario))
}

/// Plans `scenario` within the settings' time limit, counted from `started`.
pub fn solve(
    scenario: &Scenario,
    settings: &Settings,
    warm_start: Option<&WarmStart>,
    started: Instant,
    listener: &mut dyn FnMut(Event),
) -> Result<Outcome, Failure> {
    let deadline = started + settings.time_limit;
    let building = info_span!("build_model").entered();
    let parts = split(scenario);
    let instances: Vec<_> = parts.iter().map(|part| Instance::new(&part.scenario, settings)).collect();
    let due = failure::due(&instances, settings)?;
    let spaces: Vec<_> = instances
        .iter()
        .map(|it| it.scenario.operation.has_discrete_choices().then(|| channels::SearchSpace::new(it)))
        .collect();
    let deal = |whole: &WarmStart| {
        scenario
            .split_plan(&parts, &whole.plan)
            .into_iter()
            .map(|plan| WarmStart { plan, ..*whole })
            .collect::<Vec<_>>()
    };
    let warm_starts = warm_start.map(deal).unwrap_or_default();
    let mut solvers = connect(scenario, &parts, &instances, &spaces, &warm_starts, deadline)?;
    drop(building);
    listener(Event::ModelBuilt);

    let mut islands = Islands::new(scenario, settings, &parts, listener);
    let ending = match search(scenario, settings, &parts, &mut islands, &mut solvers, deadline) {
        Err(Halt::Time) => Ending::Time,
        result => result?,
    };
    failure::check_min_rates(&parts, &islands.outcomes, &solvers, ending)?;
    info_span!("order_slots").in_scope(|| {
        if settings.purpose == Purpose::Deliver {
            for (instance, it) in instances.iter().zip(&mut islands.outcomes) {
                ordering::reduce_switches(instance, &mut it.plan);
            }
        }
    });
    let mut outcome = Outcome { ending, ..islands.joined() };
    if ending != Ending::Time && outcome.whole_gap(settings.objective).is_some_and(|gap| gap <= settings.gap) {
        outcome.ending = Ending::GapReached;
    }
    failure::check_usable(&outcome, settings, due).map(|()| outcome)
}

/// A solver for each island. Fails if no fixed channels are found that give every demand a path.
fn connect<'a>(
    scenario: &Scenario,
    parts: &[Part],
    instances: &'a [Instance<'a>],
    spaces: &'a [Option<channels::SearchSpace<'a>>],
    warm_starts: &'a [WarmStart],
    deadline: Instant,
) -> Result<Vec<Solver<'a>>, Failure> {
    let (mut solvers, mut demands, mut channels) = (Vec::new(), Vec::new(), scenario.operation.today.clone());
    for (island, (part, space)) in parts.iter().zip(spaces).enumerate() {
        let earlier = warm_starts.get(island).map(|it| &it.plan);
        let search = space.as_ref().map(|space| channels::LayoutSearch::new(space, earlier, deadline));
        let search = search.transpose().map_err(|_| Failure::OutOfTime)?;
        if let Some((left_out, tuned)) = search.as_ref().map(channels::LayoutSearch::connection) {
            demands.extend(left_out.into_iter().map(|id| part.demands[id]));
            channels.extend(part.whole_channels(&tuned));
        }
        solvers.push(Solver::new(&instances[island], warm_starts.get(island), search));
    }
    if demands.is_empty() { Ok(solvers) } else { Err(Failure::Unconnected { demands, channels }) }
}

/// First plans, one stage after the other on every island, and then the sweep.
fn search(
    scenario: &Scenario,
    settings: &Settings,
    parts: &[Part],
    islands: &mut Islands,
    solvers: &mut [Solver],
    deadline: Instant,
) -> Result<Ending> {
    let mut endings = islands.each(solvers, deadline, Solver::begin)?;
    endings.extend(islands.each(solvers, portion(deadline, MIN_RATES_SHARE), Solver::meet_min_rates)?);
    islands.catch_up(None);
    if settings.method == RequestedMethod::Sweep {
        let ending = sweep_alone(scenario, settings, parts, islands, deadline)?;
        let rescues = islands.each(solvers, deadline, Solver::rescue)?.into_iter();
        return Ok(rescues.filter(|&it| it == Ending::Time).fold(ending, Ending::max));
    }
    // Only running out of time is worth remembering here: the plan then depends on the clock.
    endings.retain(|&ending| ending == Ending::Time);

    let has_afterwork = scenario.operation.has_discrete_choices() || settings.objective == Objective::Leximin;
    let stages_deadline = portion(deadline, if has_afterwork { STAGES_SHARE } else { 1.0 });
    endings.push(run_stages(settings, islands, solvers, stages_deadline)?);
    endings.extend(islands.each(solvers, deadline, Solver::finish)?);
    if settings.method == RequestedMethod::Auto && beyond_the_sweep(scenario, settings).is_none() {
        let (fairness, until) = (islands.fairness(), Instant::now() + settings.time_limit.mul_f64(SWEEP_SHARE));
        let ending = sweep_afterwards(scenario, settings, parts, islands, until.min(deadline))?;
        endings.extend(Some(ending).filter(|&it| it == Ending::Time));
        // A fairer plan raises the floor of the second stage.
        if settings.objective == Objective::FairnessThenThroughput
            && !Goal::throughput(islands.fairness()).is_held_by(fairness)
        {
            endings.push(maximise(settings, islands, solvers, Stage::Throughput, deadline)?);
        }
    }
    Ok(endings.into_iter().max().unwrap_or(Ending::GapReached))
}

/// The sweep has one C for the whole network, so it does not go by islands. They take over their parts of its plan.
fn sweep_alone(
    scenario: &Scenario,
    settings: &Settings,
    parts: &[Part],
    islands: &mut Islands,
    deadline: Instant,
) -> Result<Ending> {
    let so_far = Outcome { islands: Vec::new(), ..islands.joined() };
    let mut incumbent = Incumbent::new(so_far, settings, islands.listener);
    let ending = sweep::run(&Instance::new(scenario, settings), &mut incumbent, deadline)?.ending();
    islands.whole = incumbent.outcome;
    for (outcome, plan) in islands.outcomes.iter_mut().zip(scenario.split_plan(parts, &islands.whole.plan)) {
        (outcome.plan, outcome.fairness_floor) = (plan, islands.whole.fairness_floor);
    }
    Ok(ending)
}

/// The same beside a result, which each island keeps unless the sweep's is better.
fn sweep_afterwards(
    scenario: &Scenario,
    settings: &Settings,
    parts: &[Part],
    islands: &mut Islands,
    deadline: Instant,
) -> Result<Ending> {
    if Instant::now() >= deadline {
        return Ok(Ending::Time);
    }
    let mut iterations_only = |event: Event| {
        if let Event::Sweep(_) = event {
            (islands.listener)(event);
        }
    };
    let mut incumbent = Incumbent::new(islands.whole.clone(), settings, &mut iterations_only);
    let ending = sweep::run(&Instance::new(scenario, settings), &mut incumbent, deadline)?.ending();
    islands.whole = incumbent.outcome;

    let fairness = islands.fairness().max(islands.whole.plan.fairness);
    let second =
        Goal::second(settings, fairness).filter(|_| Goal::throughput(settings.min_fairness).is_held_by(fairness));
    let is_fairer = !Goal::throughput(fairness).is_held_by(islands.fairness());
    let mut plans = scenario.split_plan(parts, &islands.whole.plan);
    islands.each(&mut plans, deadline, |plan, incumbent, _| {
        let goal =
            second.map(|goal| if is_fairer { goal } else { Goal { floor: incumbent.outcome.fairness_floor, ..goal } });
        if let Some(goal) = goal {
            incumbent.pursue(goal);
        }
        incumbent.offer(goal.map_or(Stage::Fairness, |goal| goal.stage), plan.clone());
        let delivered = incumbent.value(Stage::Fairness);
        if let Some(alone) = &mut incumbent.outcome.fairness_alone {
            *alone = alone.max(delivered);
        }
        Ok(Ending::GapReached)
    })?;
    Ok(ending)
}

/// One stage on every island.
fn maximise(
    settings: &Settings,
    islands: &mut Islands,
    solvers: &mut [Solver],
    stage: Stage,
    deadline: Instant,
) -> Result<Ending> {
    let _span = info_span!("optimise", ?stage).entered();
    // Leximin lets each island keep its own fairness; the other objectives hold the whole network's.
    let whole = Some(islands.fairness()).filter(|_| stage != Stage::Leximin);
    let mut endings = islands.each(solvers, deadline, |solver, incumbent, deadline| {
        let delivered = whole.or(incumbent.outcome.fairness_alone).unwrap_or(0.0);
        let goal = Goal::second(settings, delivered).filter(|goal| goal.stage == stage).unwrap_or(Goal::FAIRNESS);
        solver.maximise(goal, incumbent, deadline)
    })?;
    islands.catch_up(Some(stage));
    // An island that is fairer than the whole network's bound does not hold its gap open.
    let bound = islands.outcomes.iter().filter_map(|it| it.bound(stage)).fold(f64::INFINITY, f64::min);
    if stage == Stage::Fairness {
        for (ending, outcome) in endings.iter_mut().zip(&islands.outcomes) {
            if *ending != Ending::Time && outcome.plan.fairness >= bound * (1.0 - settings.gap) {
                *ending = Ending::GapReached;
            }
        }
    }
    Ok(endings.into_iter().max().unwrap_or(Ending::GapReached))
}

/// Maximises what the objective asks for, one quantity after the other.
fn run_stages(settings: &Settings, islands: &mut Islands, solvers: &mut [Solver], deadline: Instant) -> Result<Ending> {
    let holds_floor = |islands: &Islands| Goal::throughput(settings.min_fairness).is_held_by(islands.fairness());
    let mut ending = Ending::GapReached;
    if settings.objective.maximises_fairness() {
        ending = maximise(settings, islands, solvers, Stage::Fairness, fairness_deadline(settings, deadline))?;
    }
    // Without the floor there is no plan at all, so reaching it may take all the time there is.
    if !holds_floor(islands) && (!settings.objective.maximises_fairness() || ending == Ending::Time) {
        ending = maximise(settings, islands, solvers, Stage::Fairness, deadline)?;
    }
    if let Some(stage) = settings.objective.second_stage().filter(|_| holds_floor(islands)) {
        ending = ending.max(maximise(settings, islands, solvers, stage, deadline)?);
    }
    Ok(ending)
}
