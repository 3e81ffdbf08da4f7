//! Solves an instance on the side, apart from the solve's own incumbent.

use super::StopRule;
use crate::{
    model::Schedule,
    solve::{
        best::{Incumbent, Outcome},
        methods::{Stop, columns},
        problem::{Clock, Goal, Instance, Result, quietly},
        routing::router::Router,
        slots::warm_start,
    },
};

/// What a solve on the side came to.
pub struct Trial {
    pub outcome: Outcome,
    pub stop: Stop,
}

/// Runs `work` on an empty incumbent for `goal`. If time runs out, or the LP solver gives up, the trial says
/// so and holds what was found until then.
pub fn apart(instance: &Instance, goal: Goal, work: impl FnOnce(&mut Incumbent) -> Result<Stop>) -> Result<Trial> {
    let mut incumbent = Incumbent::new(Outcome::idle(instance), instance.settings, &|_| {});
    incumbent.pursue_only(goal);
    columns::prove_crudely(instance, goal, &mut incumbent);
    let stop = quietly(|| Stop::or_halt(work(&mut incumbent)))?;
    Ok(Trial { outcome: incumbent.outcome, stop })
}

/// The best plan found for `instance`, starting from what it allows of `earlier`. Its bound holds for this
/// instance only.
pub fn solve(
    instance: &Instance,
    goal: Goal,
    rule: StopRule,
    earlier: Option<&Schedule>,
    clock: &Clock,
) -> Result<Trial> {
    apart(instance, goal, |incumbent| {
        if incumbent.bound(goal.stage) < rule.at_least {
            return Ok(Stop::GapReached);
        }
        if rule.column_rounds.is_none()
            && !goal.has_floors(instance.scenario)
            && let Some(plan) = columns::first_plan(instance, goal, clock)?
        {
            incumbent.offer_quietly(&plan);
        }
        let frame = earlier.map(|schedule| warm_start::adopt(instance, schedule, clock)).transpose()?;
        // With a plan at hand that holds the floors, rounding can work its way up from there.
        if let Some(frame) = &frame
            && goal.has_floors(instance.scenario)
            && let Some(plan) = Router::new(instance, goal, clock)?.plan(frame)?
        {
            incumbent.offer_quietly(&plan);
        }
        columns::maximise(instance, goal, rule, frame.as_ref(), incumbent, clock)
    })
}
