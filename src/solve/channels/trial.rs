//! Finds what one layout is worth, apart from the solve's own record.

use std::time::Instant;

use crate::{
    model::{Ending, Outcome, Schedule, Stage},
    solve::{
        columns::{self, Ambition},
        problem::{Goal, Halt, Instance, Record, Result},
        slots::warm_start,
    },
};

/// Runs `work` on an empty record for `goal`. If time runs out, or the LP solver gives up, the outcome says
/// so and holds what was found until then.
pub fn apart(instance: &Instance, goal: Goal, work: impl FnOnce(&mut Record) -> Result<Ending>) -> Result<Outcome> {
    let mut unheard = |_: crate::solve::Event| {};
    let mut record = Record::new(instance.settings, &mut unheard);
    record.outcome.plan.channels.clone_from(&instance.layout.channels);
    if goal.stage == Stage::Throughput {
        record.hold(goal.floor);
    }
    columns::prove_crudely(instance, goal, &mut record);
    // A span for each of hundreds of layouts would bury the solve's own.
    let ending = match tracing::subscriber::with_default(tracing::subscriber::NoSubscriber::new(), || work(&mut record))
    {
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
        if ambition.column_rounds.is_none() && goal.floor == 0.0 {
            columns::first_plan(instance, goal, deadline)?.inspect(|plan| record.offer_quietly(plan));
        }
        let frame = earlier.map(|schedule| warm_start::adopt(instance, schedule, deadline)).transpose()?;
        columns::maximise(instance, goal, ambition, frame.as_ref(), record, deadline)
    })
}
