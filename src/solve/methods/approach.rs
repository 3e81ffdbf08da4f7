//! Replanning where no bound tells what to aim for, or the installed slots miss a floor. The usual methods have made a fresh plan, and installed slots are now moved
//! until they give nearly as much.

use super::replan::{furthest_allowed, is_clearly_better, revert_cells};
use crate::{
    model::{Installed, Plan, Settings},
    solve::{
        best::Incumbent,
        methods::{
            Stop, Task,
            channels::{LayoutSearch, held_to_layout},
            climb::Climb,
        },
        problem::{Clock, Instance, Result},
        routing::routes,
        slots::frame::Frame,
    },
};

/// The fresh plan itself is the result if the moved slots give less by more than this multiple of the gap.
const MOST_LOSS: f64 = 2.5;

/// Replaces the incumbent's plan by one near the installed plan that is about as good.
pub fn approach(
    task: Task,
    installed: &Installed,
    mut layouts: Option<&mut LayoutSearch>,
    incumbent: &mut Incumbent,
) -> Result<Stop> {
    let Task { instance, clock, .. } = task;
    let (settings, fresh) = (instance.settings, incumbent.outcome.plan.clone());
    let today = held_to_layout(instance, layouts.as_deref_mut(), &Plan::installed(instance.scenario, installed));
    let retuned = layouts.map(|search| held_to_layout(instance, Some(search), &fresh));

    let on_today = Approach { instance: &today, installed, fresh: &fresh, clock };
    let tolerant = Settings { gap: MOST_LOSS * settings.gap, ..settings.clone() };
    let is_near = |plan: &Plan| !beats(&fresh, plan, &tolerant);
    let mut chosen = on_today.rerouted()?;
    let on_retuned = retuned.as_ref().map(|instance| Approach { instance, ..on_today });
    for approach in [Some(on_today), on_retuned].into_iter().flatten() {
        if beats(&fresh, &chosen, settings)
            && let Some(plan) = furthest_allowed(installed, |part| approach.toward(part))?
            && (beats(&plan, &chosen, settings) || (is_near(&plan) && !is_near(&chosen)))
        {
            chosen = plan;
        }
    }
    if !is_near(&chosen) && installed.allows(&fresh.schedule) {
        return Ok(Stop::Done);
    }
    incumbent.settle_for(task.goal.stage, chosen);
    Ok(Stop::Restrained)
}

/// Whether `new` is clearly better in the first quantity of the objective in which the two clearly differ.
fn beats(new: &Plan, old: &Plan, settings: &Settings) -> bool {
    let is_better = |one, other, stage| is_clearly_better(one, other, stage, settings);
    let mut stages = settings.objective.stages();
    stages.find(|&it| is_better(new, old, it) || is_better(old, new, it)).is_some_and(|it| is_better(new, old, it))
}

#[derive(Clone, Copy)]
struct Approach<'a> {
    /// The network, held to one layout if it has any.
    instance: &'a Instance<'a>,
    installed: &'a Installed,
    fresh: &'a Plan,
    clock: &'a Clock,
}

impl Approach<'_> {
    /// The best plan with no changes at all.
    fn rerouted(&self) -> Result<Plan> {
        let at_hand = if self.installed.is_valid {
            Plan::installed(self.instance.scenario, self.installed)
        } else {
            routes::without_lp(&Frame::from_own(self.instance, &self.installed.schedule))
        };
        let is_worthwhile = |plan: &Plan| !self.installed.is_valid || beats(plan, &at_hand, self.instance.settings);
        Ok(self.toward(0.0)?.filter(is_worthwhile).unwrap_or(at_hand))
    }

    fn toward(&self, part: f64) -> Result<Option<Plan>> {
        let Self { instance, installed, fresh, clock } = *self;
        let plan = Climb { instance, start: &installed.schedule, best: fresh, clock }.toward(part)?;
        Ok(plan.map(|plan| revert_cells(instance, installed, &plan)))
    }
}
