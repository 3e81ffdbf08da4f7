//! Moves the slots of a given schedule until they give nearly as much as a known plan. A replan does that by balancing
//! where it can, and otherwise it is done by the repair that rounding uses.

use super::{
    Effort, Stop, Task, balance,
    columns::{Aim, Attempts, Rounder, trial},
    leximin,
};
use crate::{
    model::{Objective, Plan, Schedule, Stage, TOLERANCE},
    solve::{
        problem::{Clock, Goal, Instance, Result},
        slots::frame::Frame,
    },
};

/// An attempt that fails leaves changes behind, so there are few, and they are short.
const ATTEMPTS: Attempts = Attempts { failures: 6, moves: 400 };

/// How far below the known plan a replan aims, in multiples of the gap: the first stage, and the second.
const SHORTFALLS: [f64; 2] = [1.0, 2.0];

pub struct Climb<'a> {
    pub instance: &'a Instance<'a>,
    pub start: &'a Schedule,
    pub best: &'a Plan,
    pub clock: &'a Clock,
}

impl Climb<'_> {
    /// The plan that goes this `part` of the way from the start to the best plan, in each stage.
    pub fn toward(&self, part: f64) -> Result<Option<Plan>> {
        let (instance, settings) = (self.instance, self.instance.settings);
        if settings.objective == Objective::Leximin {
            return self.toward_levels(part);
        }
        let (mut frame, mut plan) = (Frame::from_own(instance, self.start), None::<Plan>);
        for stage in settings.objective.stages() {
            // The last bit of fairness would cost throughput that takes changes to win back, unless none are to be made.
            let only_routes =
                instance.scenario.operation.installed.as_ref().is_some_and(|it| it.max_changes == Some(0));
            let most = if only_routes { f64::INFINITY } else { self.best.fairness * (1.0 - self.shortfall(0)) };
            let fairness = plan.as_ref().map_or(0.0, |plan| plan.fairness.min(most.max(settings.min_fairness)));
            let goal = Goal::second(settings, fairness).filter(|it| it.stage == stage).unwrap_or(Goal::FAIRNESS);
            if let Some(found) = self.climb(frame.clone(), goal, self.best.value(stage), part)? {
                frame = Frame::from_own(instance, &found.schedule);
                plan = Some(found);
            }
        }
        Ok(plan)
    }

    /// The fraction by which the first or the second stage may stay below the best plan. Outside a replan, moving slots is free.
    fn shortfall(&self, stage: usize) -> f64 {
        self.instance
            .scenario
            .operation
            .installed
            .as_ref()
            .map_or(0.0, |_| SHORTFALLS[stage] * self.instance.settings.gap)
    }

    /// Leximin's levels are approached all at once, as a fairness problem in which each demand asks for its level.
    fn toward_levels(&self, part: f64) -> Result<Option<Plan>> {
        let instance = self.instance;
        let mut scenario =
            instance.scenario.asking(|id, demand| (self.best.served[id].max(demand.min_rate), demand.min_rate));
        // A demand without a level has no share to measure.
        for demand in &mut scenario.demands {
            demand.skipped |= demand.rate == 0.0;
        }
        let asking = instance.asking(&scenario);
        let Some(found) = self.climb(Frame::from_own(&asking, self.start), Goal::FAIRNESS, 1.0, part)? else {
            return Ok(None);
        };
        // Routes that raise the low levels further could cost the high ones far more.
        if found.fairness >= 1.0 - self.shortfall(1).max(instance.settings.gap) && part > 0.0 {
            return Ok(Some(Plan::new(instance.scenario, found.channels, found.schedule, found.routes)));
        }
        let (frame, goal) = (Frame::from_own(instance, &found.schedule), Goal { stage: Stage::Leximin, floor: 0.0 });
        let mut routed = None;
        Stop::or_halt(leximin::route(&frame, goal, self.clock).map(|plan| routed = plan).map(|()| Stop::Done))?;
        Ok(routed)
    }

    /// Nothing if the goal's floors cannot be held.
    fn climb(&self, frame: Frame, goal: Goal, ceiling: f64, part: f64) -> Result<Option<Plan>> {
        let (instance, settings) = (frame.instance, frame.instance.settings);
        let trial = trial::apart(instance, goal, |incumbent| {
            let mut rounder = Rounder::new(instance, goal, self.clock)?;
            let start = rounder.route(&frame, incumbent)?;
            let least = if goal.stage == Stage::Fairness { settings.min_fairness } else { 0.0 };
            // Users read anything short of full service as a shortage.
            let is_full = self.best.fairness >= 1.0 - TOLERANCE && !settings.allow_oversupply;
            let shortfall = if is_full { 0.0 } else { self.shortfall(usize::from(goal.floor > settings.min_fairness)) };
            let (from, near) = (start.unwrap_or(0.0), (ceiling * (1.0 - shortfall)).max(least));
            let installed = instance.scenario.operation.installed.as_ref();
            let gains_little = installed.is_some() && from * (1.0 + settings.gap) >= ceiling;
            if part == 0.0 || (from >= least && (from >= near || gains_little)) {
                return Ok(Stop::Done);
            }
            if let Some(installed) = installed.filter(|_| start.is_some() && balance::can_adjust(instance, goal)) {
                let task = Task { instance, goal, effort: Effort::Thorough, clock: self.clock };
                if let Some(plan) = balance::adjust_to(task, installed, &incumbent.outcome.plan, near, part)? {
                    incumbent.offer_quietly(&plan);
                }
            } else {
                rounder.allow(&vec![1.0; instance.arcs.len()])?;
                rounder.improve(frame, Aim { enough: from + part * (near - from), ceiling }, ATTEMPTS, incumbent)?;
            }
            Ok(Stop::Done)
        })?;
        let plan = trial.outcome.plan;
        Ok((plan.holds_floors(goal.floor) && !plan.routes.is_empty()).then_some(plan))
    }
}
