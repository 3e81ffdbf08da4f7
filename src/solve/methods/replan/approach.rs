//! Replanning where balancing does not apply. The usual methods have made a fresh plan, and installed slots are now moved
//! until they give nearly as much.

use super::{is_clearly_better, revert_cells};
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
        tuning::settings,
    },
};

settings! {
    /// Moving installed slots toward a plan that was made afresh.
    APPROACH: ApproachSettings {
        /// Where the limit on changes forbids the whole way, it is halved this many times in search of the most that fits.
        bisections: usize = 5,
        /// The fresh plan itself is the result if the moved slots give less by more than this multiple of the gap.
        most_loss: f64 = 2.5,
    }
}

/// Replaces the incumbent's plan by one near the installed plan that is about as good.
pub fn approach(task: Task, mut layouts: Option<&mut LayoutSearch>, incumbent: &mut Incumbent) -> Result<Stop> {
    let Task { instance, clock, .. } = task;
    let Some(installed) = &instance.scenario.operation.installed else { return Ok(Stop::Done) };
    let (settings, fresh) = (instance.settings, incumbent.outcome.plan.clone());
    let today = held_to_layout(instance, layouts.as_deref_mut(), &Plan::installed(instance.scenario, installed));
    let retuned = layouts.map(|search| held_to_layout(instance, Some(search), &fresh));

    let on_today = Approach { instance: &today, installed, fresh: &fresh, clock };
    let mut chosen = on_today.rerouted();
    let on_retuned = retuned.as_ref().map(|instance| Approach { instance, ..on_today });
    for approach in [Some(on_today), on_retuned].into_iter().flatten() {
        if beats(&fresh, &chosen, settings)
            && let Some(plan) = approach.furthest()?.filter(|plan| beats(plan, &chosen, settings))
        {
            chosen = plan;
        }
    }
    let tolerant = Settings { gap: APPROACH.most_loss * settings.gap, ..settings.clone() };
    if beats(&fresh, &chosen, &tolerant) && installed.allows(&fresh.schedule) {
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
    fn rerouted(&self) -> Plan {
        let at_hand = if self.installed.is_valid {
            Plan::installed(self.instance.scenario, self.installed)
        } else {
            routes::without_lp(&Frame::from_own(self.instance, &self.installed.schedule))
        };
        let routed = self.toward(0.0).ok().flatten();
        routed
            .filter(|plan| !self.installed.is_valid || beats(plan, &at_hand, self.instance.settings))
            .unwrap_or(at_hand)
    }

    /// The best plan within the limit on changes.
    fn furthest(&self) -> Result<Option<Plan>> {
        let fits = |plan: &Option<Plan>| plan.as_ref().is_none_or(|plan| self.installed.allows(&plan.schedule));
        let whole_way = self.toward(1.0)?;
        if fits(&whole_way) {
            return Ok(whole_way);
        }
        let (mut best, mut near, mut too_far) = (None, 0.0, 1.0);
        for _ in 0..APPROACH.bisections {
            let part = f64::midpoint(near, too_far);
            match self.toward(part)? {
                plan if fits(&plan) => (best, near) = (plan.or(best), part),
                _ => too_far = part,
            }
        }
        Ok(best)
    }

    fn toward(&self, part: f64) -> Result<Option<Plan>> {
        let Self { instance, installed, fresh, clock } = *self;
        let plan = Climb { instance, start: &installed.schedule, best: fresh, clock }.toward(part)?;
        Ok(plan.map(|plan| revert_cells(instance, installed, &plan)))
    }
}
