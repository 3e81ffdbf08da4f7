//! Solves an instance on the side, apart from the solve's own record.

use std::time::Instant;

use super::Ambition;
use crate::{
    model::{Ending, Outcome, Plan, Schedule},
    solve::{
        methods::columns,
        problem::{Goal, Halt, Instance, Record, Result, quietly},
        routing::router::Router,
        slots::warm_start,
    },
};

/// Runs `work` on an empty record for `goal`. If time runs out, or the LP solver gives up, the outcome says
/// so and holds what was found until then.
pub fn apart(instance: &Instance, goal: Goal, work: impl FnOnce(&mut Record) -> Result<Ending>) -> Result<Outcome> {
    let mut unheard = |_: crate::solve::Event| {};
    let idle = Plan::empty(instance.scenario, instance.settings.period, instance.layout.channels.clone());
    let mut record = Record::new(Outcome::of(idle), instance.settings, &mut unheard);
    record.pursue_only(goal);
    columns::prove_crudely(instance, goal, &mut record);
    let ending = match quietly(|| work(&mut record)) {
        Ok(ending) => ending,
        Err(Halt::Time) => Ending::Time,
        Err(Halt::Solver(_)) => Ending::Precision,
        Err(Halt::Memory) => return Err(Halt::Memory),
    };
    Ok(Outcome { ending, ..record.outcome })
}

/// The best plan found for `instance`, starting from what it allows of `earlier`. Its bound holds for this
/// instance only.
pub fn solve(
    instance: &Instance,
    goal: Goal,
    ambition: Ambition,
    earlier: Option<&Schedule>,
    deadline: Instant,
) -> Result<Outcome> {
    apart(instance, goal, |record| {
        if record.bound(goal.stage) < ambition.at_least {
            return Ok(Ending::GapReached);
        }
        if ambition.column_rounds.is_none() && !goal.has_floors(instance.scenario) {
            columns::first_plan(instance, goal, deadline)?.inspect(|plan| record.offer_quietly(plan));
        }
        let frame = earlier.map(|schedule| warm_start::adopt(instance, schedule, deadline)).transpose()?;
        // With a plan at hand that holds the floors, rounding can work its way up from there.
        if let Some(frame) = frame.as_ref().filter(|_| goal.has_floors(instance.scenario)) {
            Router::new(instance, goal, deadline)?.plan(frame)?.inspect(|plan| record.offer_quietly(plan));
        }
        columns::maximise(instance, goal, ambition, frame.as_ref(), record, deadline)
    })
}
