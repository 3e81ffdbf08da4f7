//! The sweep has one C for the whole network, so it does not go by islands. They take over their parts of its plan.

use super::outcomes::Outcomes;
use crate::{
    model::{Ending, Scenario, Settings, Stage, holds_floor},
    solve::{
        best::{Event, Incumbent, Listener, Outcome},
        methods::sweep,
        problem::{Clock, Goal, Instance, Result},
    },
};

/// The sweep's plan becomes the result.
pub fn alone(outcomes: &mut Outcomes, clock: &Clock) -> Result<Ending> {
    let Outcomes { scenario, settings, parts, listener, .. } = *outcomes;
    let mut so_far = outcomes.joined();
    so_far.islands.clear();
    let pass_on = |event: Event<&Outcome>| match event {
        Event::Sweep(iteration) => listener(Event::Sweep(iteration)),
        Event::Checkpoint(outcome) => listener(Event::Checkpoint(outcome.clone())),
        Event::ModelBuilt | Event::Improved { .. } => {}
    };
    let mut incumbent = Incumbent::new(so_far, settings, &pass_on);
    let stop = sweep::run(&Instance::new(scenario, settings), &mut incumbent, &clock.attempt())?;
    outcomes.whole = incumbent.outcome;
    for (outcome, plan) in outcomes.latest.iter_mut().zip(scenario.split_plan(parts, &outcomes.whole.plan)) {
        (outcome.plan, outcome.fairness_floor) = (plan, outcomes.whole.fairness_floor);
    }
    Ok(stop.ending())
}

/// The sweep on its own, for running beside the stages. The client hears only of its iterations.
pub fn apart(scenario: &Scenario, settings: &Settings, listener: Listener, clock: &Clock) -> Result<Outcome> {
    let iterations_only = |event: Event<&Outcome>| {
        if let Event::Sweep(iteration) = event {
            listener(Event::Sweep(iteration));
        }
    };
    let instance = Instance::new(scenario, settings);
    let mut incumbent = Incumbent::new(Outcome::idle(&instance), settings, &iterations_only);
    sweep::run(&instance, &mut incumbent, clock)?;
    Ok(incumbent.outcome)
}

/// Each island keeps its result unless its part of the `swept` plan is better.
pub fn compare(outcomes: &mut Outcomes, swept: Outcome, clock: &Clock) -> Result<()> {
    let Outcomes { scenario, settings, parts, .. } = *outcomes;
    outcomes.whole = swept;
    let fairness = outcomes.fairness().max(outcomes.whole.plan.fairness);
    let second = if holds_floor(fairness, settings.min_fairness) { Goal::second(settings, fairness) } else { None };
    let is_fairer = !holds_floor(outcomes.fairness(), fairness);
    let mut plans = scenario.split_plan(parts, &outcomes.whole.plan);
    outcomes.each(&mut plans, clock, |plan, incumbent, _| {
        if let Some(goal) = second {
            // Only a fairer plan moves the floor, so that a bound for the old one is not lost to rounding.
            let floor = if is_fairer { goal.floor } else { incumbent.outcome.fairness_floor };
            incumbent.pursue(Goal { floor, ..goal });
        }
        incumbent.offer(second.map_or(Stage::Fairness, |goal| goal.stage), plan.clone());
        let delivered = incumbent.value(Stage::Fairness);
        if let Some(alone) = &mut incumbent.outcome.fairness_alone {
            *alone = alone.max(delivered);
        }
        Ok(Ending::GapReached)
    })?;
    Ok(())
}
