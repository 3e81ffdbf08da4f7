//! The plans and the bound that take no search.

use super::{Stop, Task, channels::LayoutSearch, columns, one_slot_paths};
use crate::solve::{
    best::Incumbent,
    problem::{Halt, Result, WarmStart},
    routing::router::Router,
    slots::{frame::Frame, warm_start},
};

pub fn crude_bound(task: Task, incumbent: &mut Incumbent) -> Result<Stop> {
    columns::prove_crudely(task.instance, task.goal, incumbent);
    Ok(Stop::Done)
}

/// Fixed radios keep the first of the `layouts` that connects everyone.
pub fn quickest_paths(task: Task, layouts: Option<&LayoutSearch>, incumbent: &mut Incumbent) -> Result<Stop> {
    let restricted = layouts.map(LayoutSearch::first_instance);
    match columns::first_plan(restricted.as_ref().unwrap_or(task.instance), task.goal, task.clock) {
        Ok(Some(plan)) => incumbent.offer_quietly(&plan),
        Ok(None) => {}
        // The next method needs no LP, so this is no cause for a warning.
        Err(Halt::Solver(cause)) => tracing::debug!(cause, "the LP solver gave up on the first plan"),
        Err(halt) => return Err(halt),
    }
    Ok(Stop::Done)
}

/// Fixed radios keep the first of the `layouts` that connects everyone.
pub fn one_slot_paths(task: Task, layouts: Option<&LayoutSearch>, incumbent: &mut Incumbent) -> Result<Stop> {
    let restricted = layouts.map(LayoutSearch::first_instance);
    incumbent.offer_quietly(&one_slot_paths::plan(restricted.as_ref().unwrap_or(task.instance), task.clock)?);
    Ok(Stop::Done)
}

/// Leaves in `adopted` what the present network allows of the earlier schedule, for later methods to start from.
pub fn warm_start<'a>(
    task: Task<'a, '_>,
    earlier: Option<&WarmStart>,
    adopted: &mut Option<Frame<'a>>,
    incumbent: &mut Incumbent,
) -> Result<Stop> {
    let Some(earlier) = earlier else { return Ok(Stop::Done) };
    if earlier.is_valid {
        incumbent.offer_quietly(&earlier.plan);
    }
    let frame = adopted.insert(warm_start::adopt(task.instance, &earlier.plan.schedule, task.clock)?);
    if let Some(plan) = Router::new(task.instance, task.goal, task.clock)?.plan(frame)? {
        incumbent.offer_quietly(&plan);
    }
    Ok(Stop::Done)
}
