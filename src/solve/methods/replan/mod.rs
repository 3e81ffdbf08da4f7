//! Plans that change little of the installed one.
//!
//! A replan begins with [`keep_installed`], and ends with [`revert()`]. In between, most go straight for their bound with
//! [`super::balance::adjust`]. The others make a fresh plan, and [`super::approach`] then moves installed slots toward it.

mod revert;

pub use self::revert::{revert, revert_cells, reverted};
use super::{
    Stop, Task,
    channels::{LayoutSearch, held_to_layout},
};
use crate::{
    model::{Installed, Plan, Scenario, Schedule, Settings, Stage, TOLERANCE, Tuning},
    solve::{
        best::Incumbent,
        problem::{Halt, Instance, Result},
        routing::{router::Router, routes},
        slots::{frame::Frame, warm_start::book_where_free},
    },
};

/// The tries at a part of the way, where the limit on changes forbids the whole.
const BISECTIONS: usize = 8;

/// The cells of `schedule` that the scenario still allows on today's channels. Of two that conflict, the first stays.
pub fn still_possible(scenario: &Scenario, settings: &Settings, schedule: &Schedule) -> Schedule {
    let instance = Instance::with_all_links(scenario, settings);
    let today = &scenario.operation.today;
    let mut frame = Frame::new(&instance);
    for transmission in &schedule.transmissions {
        let is_tuned = || {
            scenario
                .network
                .tunings(transmission.link, today)
                .any(|it| it == Tuning { rate: None, ..transmission.tuning })
        };
        if today.is_empty() || is_tuned() {
            book_where_free(&mut frame, transmission, schedule.period);
        }
    }
    frame.schedule(|_| true).0
}

/// Makes the installed schedule the incumbent's, with the best routes over it for the first goal.
pub fn keep_installed(
    task: Task,
    installed: &Installed,
    layouts: Option<&mut LayoutSearch>,
    incumbent: &mut Incumbent,
) -> Result<Stop> {
    let running = Plan::installed(task.instance.scenario, installed);
    let instance = held_to_layout(task.instance, layouts, &running);
    let frame = Frame::from_own(&instance, &installed.schedule);
    incumbent.keep(if installed.is_valid { running.clone() } else { routes::without_lp(&frame) });
    if let Some(plan) = Router::new(frame.instance, task.goal, task.clock)?.plan(&frame)?
        && (!installed.is_valid || is_clearly_better(&plan, &running, task.goal.stage, task.instance.settings))
    {
        incumbent.keep(plan);
    }
    incumbent.announce(task.goal.stage, true);
    Ok(Stop::Done)
}

/// Whether `new` is worth a change: it gains at least the gap, or `old` falls short of what must be had.
pub fn is_clearly_better(new: &Plan, old: &Plan, stage: Stage, settings: &Settings) -> bool {
    let is_usable = |plan: &Plan| plan.holds_floors(settings.min_fairness);
    if is_usable(new) != is_usable(old) {
        return is_usable(new);
    }
    let gain = (1.0 + settings.gap).max(1.0 + 10.0 * TOLERANCE);
    if stage != Stage::Leximin {
        return new.value(stage) > gain * old.value(stage);
    }
    let mut shares = new.shares.iter().zip(&old.shares);
    shares.find(|&(&new, &old)| new > gain * old || old > gain * new).is_some_and(|(new, old)| new > old)
}

/// The plan that goes furthest within the limit on changes. `toward` makes one that goes a given part of the way.
pub fn furthest_allowed(installed: &Installed, toward: impl Fn(f64) -> Result<Option<Plan>>) -> Result<Option<Plan>> {
    let fits = |plan: &Option<Plan>| plan.as_ref().is_none_or(|plan| installed.allows(&plan.schedule));
    let whole_way = toward(1.0)?;
    if fits(&whole_way) {
        return Ok(whole_way);
    }
    let (mut best, mut near, mut too_far) = (None, 0.0, 1.0);
    for _ in 0..BISECTIONS {
        // Until something fits, the steps are long, since a small limit may allow only the very first slots.
        let part = if near == 0.0 { too_far / 4.0 } else { f64::midpoint(near, too_far) };
        match toward(part) {
            Ok(plan) if fits(&plan) => (best, near) = (plan.or(best), part),
            Ok(_) => too_far = part,
            Err(Halt::Time) if best.is_some() => break,
            Err(halt) => return Err(halt),
        }
    }
    Ok(best)
}
