//! The stages of a replan: they reroute, bound the goal, and change cells only if the plan is too far below that bound.

use super::{
    changes::{Aims, ChangeSearch},
    relaxation::LagrangianRelaxation,
    settings::{ADJUSTING, RELAXATION, ROUNDING},
    stage::{Balancing, works},
};
use crate::{
    model::{Installed, Plan, Stage, holds_floor},
    solve::{
        best::Incumbent,
        bound::proof::Prices,
        methods::{
            Stop, Task,
            replan::{furthest_allowed, is_clearly_better},
        },
        problem::{Goal, Instance, Result},
        routing::router::Router,
        slots::frame::Frame,
    },
};

/// The incumbent's plan has the installed slots, with the changes of any earlier stage.
pub fn adjust(task: Task, installed: &Installed, incumbent: &mut Incumbent) -> Result<Stop> {
    let Task { instance, goal, clock, .. } = task;
    let mut run = Balancing { instance, goal, incumbent, clock };
    let mut relaxation = LagrangianRelaxation::new(instance, goal);
    let (rerouted, prices) =
        run.fork(|run| run.reroute(installed), |run| run.relax(&mut relaxation, RELAXATION.first_precision));
    rerouted?;

    let may_change = installed.max_changes != Some(0);
    if may_change {
        if let Some(aims) = run.aims(prices.as_ref()) {
            let start = &run.incumbent.outcome.plan;
            let search = ChangeSearch { relaxation: &relaxation, installed, start, clock };
            let plan = furthest_allowed(installed, |part| search.search(aims, part))?;
            if let Some(plan) = plan.filter(|plan| is_clearly_better(plan, start, goal.stage, instance.settings)) {
                run.incumbent.offer(goal.stage, plan);
            }
        }
        run.cap_fairness(installed);
    }
    // The usual methods may still serve everyone and reach the floor.
    let fairness = run.incumbent.value(Stage::Fairness);
    let is_short = fairness == 0.0 || !holds_floor(fairness, instance.settings.min_fairness);
    Ok(if goal.stage == Stage::Fairness && is_short && may_change {
        Stop::FloorsUncovered
    } else if run.is_done() {
        Stop::GapReached
    } else {
        Stop::Restrained
    })
}

/// Whether installed slots can be adjusted by balancing.
pub fn can_adjust(instance: &Instance, goal: Goal) -> bool {
    let has_reserved_slots = !instance.problem.layout().reserved.is_empty();
    instance.settings.period <= ADJUSTING.most_slots && !has_reserved_slots && works(instance, goal)
}

/// Changes cells of `start`, which holds the goal's floors, until it has gone this `part` of the way to about `aim`.
pub fn adjust_to(task: Task, installed: &Installed, start: &Plan, aim: f64, part: f64) -> Result<Option<Plan>> {
    let Task { instance, goal, clock, .. } = task;
    let mut relaxation = LagrangianRelaxation::new(instance, goal);
    relaxation.settle(RELAXATION.first_precision, 0.0, clock)?;
    let aims = Aims { worthwhile: start.value(goal.stage), required: aim, desired: aim };
    ChangeSearch { relaxation: &relaxation, installed, start, clock }.search(aims, part)
}

impl Balancing<'_, '_, '_> {
    /// The first stage's routes have been chosen at the start.
    fn reroute(&mut self, installed: &Installed) -> Result<()> {
        if self.goal == Goal::first(self.instance.settings) {
            return Ok(());
        }
        let at_hand = &self.incumbent.outcome.plan;
        let frame = Frame::from_own(self.instance, &at_hand.schedule);
        if let Some(plan) = Router::new(self.instance, self.goal, self.clock)?.plan(&frame)?
            && (!at_hand.is_installed(installed)
                || is_clearly_better(&plan, at_hand, self.goal.stage, self.instance.settings))
        {
            self.incumbent.offer(self.goal.stage, plan);
        }
        Ok(())
    }

    /// What to change cells for. Nothing if the plan is near enough to its bound, or cannot gain a whole gap.
    fn aims(&self, prices: Option<&Prices>) -> Option<Aims> {
        let (stage, gap, settings) = (self.goal.stage, self.gap(), self.instance.settings);
        let follows_fairness = self.goal.follows_fairness(settings);
        let (shortfalls, discount) = match prices.filter(|_| self.incumbent.full_service(stage).is_none()) {
            Some(prices) if follows_fairness => (ADJUSTING.second, self.cost_of_usual_floor(prices)),
            // Where money or a backhaul is the bottleneck, whole slots cost nothing, and a fresh plan reaches the bound.
            Some(prices) if prices.side_limits_part(self.instance) > 0.5 => ([ADJUSTING.near; 2], 0.0),
            _ => ([ADJUSTING.near, ADJUSTING.far], 0.0),
        };
        let [desired, required] = shortfalls.map(|gaps| self.incumbent.enough(stage, gaps * gap) - discount);
        let value = self.incumbent.value(stage);
        if stage == Stage::Fairness && !holds_floor(value, settings.min_fairness) {
            return Some(Aims { worthwhile: 0.0, required, desired });
        }
        let worthwhile = value * (1.0 + gap) * (1.0 + ROUNDING.margin);
        let tolerance = if follows_fairness { ADJUSTING.second_tolerance } else { ADJUSTING.tolerance };
        let is_short = value * (1.0 + tolerance * gap) < desired && worthwhile < self.bound();
        let required = if value < required { required.max(worthwhile) } else { value };
        is_short.then_some(Aims { worthwhile, required, desired })
    }

    /// A replan is a little less fair than a fresh plan, which raises the bound on its throughput. This is about how much.
    fn cost_of_usual_floor(&self, prices: &Prices) -> f64 {
        let floor = self.incumbent.enough(Stage::Fairness, self.gap()).max(self.goal.floor);
        let [own, usual] = [self.goal, Goal { floor, ..self.goal }].map(|goal| prices.value(self.instance, goal).0);
        (own - usual).max(0.0).min(own)
    }

    /// Routes can squeeze the last bit of fairness out of the installed slots, but only at the cost of much throughput, which
    /// would take changes to win back. So the fairness, which the second stage must hold, is cut back to the first stage's aim.
    fn cap_fairness(&mut self, installed: &Installed) {
        let level = self.incumbent.enough(Stage::Fairness, ADJUSTING.near * self.gap()) * (1.0 + ROUNDING.margin);
        let plan = &self.incumbent.outcome.plan;
        let is_before_throughput = self.has_second_stage() && self.instance.settings.objective.maximises_fairness();
        if is_before_throughput && !plan.is_installed(installed) && plan.fairness > level {
            let lowered = plan.scaled(self.instance.scenario, level / plan.fairness);
            if lowered.meets_min_rates {
                self.incumbent.keep(lowered);
            }
        }
    }
}
