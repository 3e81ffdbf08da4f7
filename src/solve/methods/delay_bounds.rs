//! Makes a finished plan keep the demands' bounds on delay: it reserves their slots, and then makes up for what those displace.

use super::{
    Stop, Task,
    channels::{LayoutSearch, held_to_layout},
    climb::Climb,
    replan,
};
use crate::{
    model::{DemandId, Plan},
    solve::{
        best::Incumbent,
        delay::reserve::{Reservation, reserve},
        problem::{Clock, Instance, Result},
        routing::routes,
        slots::{frame::Frame, rebook},
    },
};

/// Leaves the plan as it is, and names the demands that are to blame in `unreserved`, if it finds no way.
pub fn run(
    task: Task,
    layouts: Option<&mut LayoutSearch>,
    unreserved: &mut Vec<DemandId>,
    incumbent: &mut Incumbent,
) -> Result<Stop> {
    let _span = tracing::info_span!("bound_delays").entered();
    let (best, operation) = (incumbent.outcome.plan.clone(), &task.instance.scenario.operation);
    let instance = &*held_to_layout(task.instance, layouts, &best);
    // If that exceeds the limit on changes, a replan tries again from the installed plan, and adds only reserved cells.
    let running = operation.installed.as_ref().map(|installed| Plan::installed(instance.scenario, installed));
    for (start, part) in [(&best, 1.0)].into_iter().chain(running.iter().map(|plan| (plan, 0.0))) {
        let plan = with_reserved_slots(instance, start, (&best, part), unreserved, task.clock)?;
        if let Some(plan) = plan.filter(|plan| operation.allows_changes(&plan.schedule)) {
            incumbent.settle_for(task.goal.stage, plan);
            return Ok(Stop::Reserved);
        }
    }
    if let Some(plan) = running.filter(|_| operation.installed.as_ref().is_some_and(|it| it.is_valid)) {
        incumbent.settle_for(task.goal.stage, plan);
    }
    Ok(Stop::Reserved)
}

/// A plan from `start` that goes this `part` of the way to the `best`.
fn with_reserved_slots(
    instance: &Instance,
    start: &Plan,
    (best, part): (&Plan, f64),
    unreserved: &mut Vec<DemandId>,
    clock: &Clock,
) -> Result<Option<Plan>> {
    let Reservation { frame, layout, unreserved: left_out } =
        reserve(Frame::from_own(instance, &start.schedule), start, clock)?;
    *unreserved = left_out;
    if !unreserved.is_empty() {
        return Ok(None);
    }
    let (instance, start) = (&instance.restricted(layout), &frame.schedule(|_| true).0);
    let climbed = Climb { instance, start, best, clock }.toward(part)?;
    let mut plan = climbed.unwrap_or_else(|| routes::without_lp(&Frame::from_own(instance, start)));
    match &instance.scenario.operation.installed {
        Some(installed) => plan = replan::reverted(instance, installed, &plan, clock)?,
        None => rebook::release_idle(instance, &mut plan),
    }
    let starves = plan.fairness == 0.0 && best.fairness > 0.0 && instance.settings.objective.maximises_fairness();
    Ok((plan.holds_floors(instance.settings.min_fairness) && !starves).then_some(plan))
}
