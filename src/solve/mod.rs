//! The algorithm: split the network into islands, take them all through one phase after the other, and join them.
//!
//! [`run_phases`] has the order of the steps, and [`strategy::TABLE`] the methods that run in each.
//! docs/methods.md explains the mathematics.

mod appraisal;
mod best;
mod bound;
mod delay;
mod failure;
mod islands;
mod mend;
mod methods;
mod problem;
mod routing;
mod self_routed;
mod sets;
mod slots;
mod strategy;
mod switches;
#[cfg(test)]
pub mod testing;
mod today;
pub mod tuning;

pub use self::{
    appraisal::{Appraisal, appraise},
    best::{Event, Outcome},
    failure::{Failure, is_acceptable},
    islands::split,
    mend::{Mendable, Mender},
    methods::replan::still_possible,
    problem::{Clock, Goal, NEARLY_ALL, Timing, WarmStart, quietly, threads},
    strategy::{beyond_the_sweep, gains_patience},
};
use self::{
    best::Listener,
    failure::Due,
    islands::{Islands, whole_sweep},
    methods::channels::SearchSpace,
    problem::{Instance, Result},
    strategy::{Phase, SWEEP_SHARE},
};
use crate::model::{Ending, Objective, Purpose, RequestedMethod, Scenario, Settings, Stage};

/// Plans `scenario`. The `clock` counts as cut short if more time would have helped.
pub fn solve(
    scenario: &Scenario,
    settings: &Settings,
    warm_start: Option<&WarmStart>,
    clock: &Clock,
    listener: Listener,
) -> Result<Outcome, Failure> {
    let own = clock.attempt();
    let result = search(scenario, settings, warm_start, &own, listener);
    if result.as_ref().map_or_else(Failure::is_for_lack_of_time, |outcome| outcome.ending == Ending::Time) {
        clock.note(Timing::CutShort);
    }
    result.map(|outcome| outcome.timed_by(&own))
}

fn search(
    scenario: &Scenario,
    settings: &Settings,
    warm_start: Option<&WarmStart>,
    clock: &Clock,
    listener: Listener,
) -> Result<Outcome, Failure> {
    // Where a protocol chooses the routes, there is nothing for the LP methods to optimise or to bound.
    if let Some(protocol) = scenario.operation.protocol {
        return self_routed::solve(scenario, (settings, protocol), warm_start, clock, listener);
    }
    let failure = match run_phases(scenario, settings, warm_start, clock, listener) {
        Ok(outcome) => return Ok(outcome),
        Err(failure) => failure,
    };
    // Each objective takes its own way through the search, so the fair ones are asked before a refusal without proof.
    for other in strategy::second_opinions(&failure, scenario, settings) {
        if let Ok(Outcome { plan, .. }) = quietly(|| run_phases(scenario, &other, warm_start, clock, &|_| {}))
            && is_acceptable(&plan, settings)
        {
            let after_model = |event: Event| {
                if !matches!(event, Event::ModelBuilt) {
                    listener(event)
                }
            };
            return run_phases(scenario, settings, Some(&WarmStart { plan, is_valid: true }), clock, &after_model);
        }
    }
    Err(failure)
}

fn run_phases(
    scenario: &Scenario,
    settings: &Settings,
    warm_start: Option<&WarmStart>,
    clock: &Clock,
    listener: Listener,
) -> Result<Outcome, Failure> {
    let building = tracing::info_span!("build_model").entered();
    let parts = split(scenario);
    let instances: Vec<_> = parts.iter().map(|part| Instance::new(&part.scenario, settings)).collect();
    failure::check_hops(&parts, &instances)?;
    let due = failure::due(&parts, &instances, settings)?;
    let spaces: Vec<_> = instances.iter().map(SearchSpace::of).collect();
    let solvers = islands::solvers(scenario, &parts, &instances, &spaces, warm_start, clock)?;
    drop(building);
    listener(Event::ModelBuilt);

    let mut islands = Islands::new(scenario, settings, &parts, solvers, listener);
    islands.run(Phase::Start, clock)?;
    islands.run(Phase::Feasibility, clock)?;
    if let Some((unchanged, settings)) = today::request(scenario, settings) {
        let _span = tracing::info_span!("plan_today").entered();
        islands.start_from_today(quietly(|| {
            run_phases(&unchanged, &settings, None, &clock.part(today::TIME_SHARE), &|_| {})
        }));
    }
    if settings.method == RequestedMethod::Sweep {
        islands.sweep(clock)?;
        islands.run(Phase::Rescue, clock)?;
        // The sweep's slots may fail to serve everyone beside a minimum rate, which is no reason to refuse.
        if scenario.has_min_rates() && !islands.are_feasible(due) {
            islands.maximise(Stage::Fairness, clock)?;
        }
    } else {
        let sweep = || {
            let own = clock.attempt().part(SWEEP_SHARE).with_work(strategy::sweep_work(scenario));
            strategy::adds_the_sweep(scenario, settings).then(|| whole_sweep::apart(scenario, settings, listener, &own))
        };
        let (result, sweep) =
            threads::join(|| optimise(&mut islands, scenario, settings, due, clock), threads::traced(sweep));
        result?;
        // A fairer plan raises the floor of the second stage.
        if let Some(sweep) = sweep
            && islands.compare_with(sweep?, clock)?
            && settings.objective == Objective::FairnessThenThroughput
        {
            islands.maximise(Stage::Throughput, clock)?;
        }
    }

    if settings.purpose == Purpose::Deliver && islands.are_feasible(due) {
        islands.reroute(clock)?;
        islands.run(Phase::Order, clock)?;
        islands.run(Phase::Delays, clock)?;
        islands.run(Phase::Explain, clock)?;
    }
    let blamed = islands.blamed_for_delays();
    let outcome = islands.join()?;
    failure::check_usable(&outcome, settings, due)?;
    let late = outcome.plan.late_demands(scenario);
    if settings.purpose == Purpose::Deliver && !late.is_empty() {
        return Err(match outcome.ending {
            Ending::Time => Failure::OutOfTime,
            _ => Failure::DelaysUnmet(if blamed.is_empty() { late } else { blamed }),
        });
    }
    Ok(outcome)
}

/// Each step has a share of the time. One that was cut short goes on with what the others have left.
fn optimise(islands: &mut Islands, scenario: &Scenario, settings: &Settings, due: Due, clock: &Clock) -> Result<()> {
    loop {
        run_stages(islands, settings, due, &clock.part(strategy::stages_share(scenario, settings)))?;
        islands.run(Phase::Finish, clock)?;
        if islands.ending() != Ending::Time || clock.is_nearly_over() {
            return Ok(());
        }
    }
}

/// Maximises what the objective asks for, one quantity after the other.
fn run_stages(islands: &mut Islands, settings: &Settings, due: Due, clock: &Clock) -> Result<()> {
    if settings.objective.maximises_fairness() {
        // A second stage gets half of the time.
        let share = if settings.objective == Objective::Fairness { 1.0 } else { 0.5 };
        islands.maximise(Stage::Fairness, &clock.part(share))?;
    }
    // The fairness stage is also the surest way to any plan at all, which may take all the time there is.
    if !islands.are_feasible(due) {
        islands.maximise(Stage::Fairness, clock)?;
    }
    if let Some(stage) = settings.objective.second_stage()
        && islands.are_feasible(due)
    {
        islands.maximise(stage, clock)?;
    }
    Ok(())
}
