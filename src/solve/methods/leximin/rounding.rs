//! Rounds the levels of divisible time to whole slots.
//!
//! Plans are judged here by how near they come to those levels. The usual order of leximin would prefer a plan in
//! which rounding happens to give a low demand a little more than its level, however much the higher ones then lose.

use std::collections::BTreeMap;

use super::{fill::fill, settings::LEXIMIN};
use crate::{
    model::{CLOSED_GAP, DemandId, Plan, Schedule},
    solve::{
        best::Incumbent,
        bound::relaxation::Relaxed,
        methods::{
            Effort, Task,
            columns::{StopRule, trial},
        },
        problem::{ArcId, Clock, Goal, LEVEL_TOLERANCE, LinkChannelId, Result},
        routing::{router::FramedLp, routes, service::Hold},
        slots::{colouring, frame::Frame},
    },
};

pub struct Rounding<'a> {
    task: Task<'a, 'a>,
    /// The relaxation at the last level.
    relaxed: &'a Relaxed,
    /// By demand: the Mbit/s of its level.
    pub targets: Vec<f64>,
}

impl<'a> Rounding<'a> {
    pub fn new(task: Task<'a, 'a>, relaxed: &'a Relaxed, targets: Vec<f64>) -> Self {
        Self { task, relaxed, targets }
    }

    /// Rounds all levels at once, starting from `mix` or else from the plan at hand. Returns the part of its level that
    /// every demand is sure to get.
    pub fn round_all(&mut self, mix: Option<&Frame>, incumbent: &mut Incumbent, clock: &Clock) -> Result<f64> {
        let demands = &self.task.instance.scenario.demands;
        let floors: Vec<f64> = demands.iter().map(|demand| demand.floor(self.task.goal.floor)).collect();
        let seed = mix.map_or_else(|| incumbent.outcome.plan.schedule.clone(), |frame| frame.schedule(|_| true).0);
        self.schedule(&self.targets.clone(), &floors, &seed, incumbent, clock)
    }

    /// Where whole slots hold one demand back, rounding all at once holds back the others with it. So the short ones
    /// are raised again while everyone else keeps what they have: first level by level, and then one by one.
    pub fn raise_short(&mut self, incumbent: &mut Incumbent) -> Result<()> {
        let Task { instance, goal, clock, .. } = self.task;
        let (demands, gap) = (&instance.scenario.demands, instance.settings.gap.max(1e-3));
        let level = |id: DemandId| self.targets[id] / demands[id].rate;
        let mut order: Vec<DemandId> = instance.scenario.planned_demands().map(|(id, _)| id).collect();
        order.sort_by(|&a, &b| level(a).total_cmp(&level(b)));
        let levels: Vec<&[DemandId]> = order.chunk_by(|&a, &b| level(b) <= level(a) * (1.0 + gap)).collect();

        let (mut attempts, mut last) = (LEXIMIN.raising_work / self.relaxed.arcs_in_use(instance).max(1), Vec::new());
        for group in levels.into_iter().chain(order.chunks(1)) {
            let Plan { served, schedule, .. } = incumbent.outcome.plan.clone();
            let is_short = |id: &DemandId| served[*id] < self.targets[*id] * (1.0 - LEXIMIN.short_gaps * gap);
            let short: Vec<DemandId> = group.iter().copied().filter(is_short).collect();
            if short.is_empty() || last.contains(&short) || attempts == 0 {
                continue;
            }
            let kept = |id: usize| served[id].min(self.targets[id]).max(demands[id].floor(goal.floor));
            let floors: Vec<f64> = (0..demands.len()).map(kept).collect();
            let mut wanted = floors.clone();
            for &id in &short {
                wanted[id] = self.targets[id];
            }
            self.schedule(&wanted, &floors, &schedule, incumbent, clock)?;
            attempts -= 1;
            last.push(short);
        }
        Ok(())
    }

    /// Solves the fairness problem in which each demand asks for the `wanted` Mbit/s and must get its floor, and keeps
    /// the plan if it is nearer to the levels. Returns that problem's fairness.
    fn schedule(
        &mut self,
        wanted: &[f64],
        floors: &[f64],
        seed: &Schedule,
        incumbent: &mut Incumbent,
        clock: &Clock,
    ) -> Result<f64> {
        let Task { instance, goal, effort, .. } = self.task;
        let scenario = instance.scenario.asking(|id, _| (wanted[id].max(floors[id]), floors[id]));
        if scenario.planned_demands().next().is_none() {
            return Ok(1.0);
        }
        let rooms = scenario.planned_demands().map(|(_, demand)| demand.rate / demand.min_rate - 1.0);
        let rule = StopRule {
            floor_room: rooms.fold(1.0, f64::min),
            column_rounds: Some(if effort == Effort::Thorough { LEXIMIN.rounding_rounds } else { 0 }),
            enough: 1.0 - (LEVEL_TOLERANCE * instance.settings.gap).max(CLOSED_GAP),
            ..StopRule::quick(LEVEL_TOLERANCE * instance.settings.gap)
        };
        let trial = trial::solve(&instance.asking(&scenario), Goal::FAIRNESS, rule, Some(seed), &clock.part(0.9))?;

        let mut frame = Frame::from_own(instance, &trial.outcome.plan.schedule);
        self.top_up(&mut frame);
        if trial.outcome.plan.meets_min_rates
            && let Some(plan) = self.route_above(&frame, &trial.outcome.plan.served, clock)?
            && self.is_nearer(&plan, &incumbent.outcome.plan)
        {
            incumbent.replace(goal, plan);
        }
        Ok(trial.outcome.plan.fairness)
    }

    /// The leximin routes over `frame` among those that give each demand the `least` Mbit/s, which the frame carries.
    fn route_above(&self, frame: &Frame, least: &[f64], clock: &Clock) -> Result<Option<Plan>> {
        let Task { instance, goal, .. } = self.task;
        let scenario =
            instance.scenario.asking(|id, demand| (demand.rate, least[id].max(demand.min_rate) * (1.0 - 1e-8)));
        let holding = instance.asking(&scenario);
        let frame = Frame::from_own(&holding, &frame.schedule(|_| true).0);
        let plan = route(&frame, goal, clock)?;
        Ok(plan.map(|plan| Plan::new(instance.scenario, plan.channels, plan.schedule, plan.routes)))
    }

    /// Compares the parts of their levels that the demands get, from the least up. More than a level is no merit.
    fn is_nearer(&self, new: &Plan, old: &Plan) -> bool {
        let parts = |plan: &Plan| {
            let with_level = plan.served.iter().zip(&self.targets).filter(|&(_, &target)| target > 0.0);
            let mut parts: Vec<f64> = with_level.map(|(served, target)| (served / target).min(1.0)).collect();
            parts.sort_by(f64::total_cmp);
            parts
        };
        let clearly = 1.0 + (LEVEL_TOLERANCE * self.task.instance.settings.gap.min(0.1)).max(1e-4);
        for (new, old) in parts(new).into_iter().zip(parts(old)) {
            if new > old * clearly || old > new * clearly {
                return new > old;
            }
        }
        self.task.goal.is_raised(self.task.instance.settings, new, old)
    }

    /// Gives free slots to the arcs that have less than the relaxation's loads, so that a shortfall in one place
    /// does not hold back demands elsewhere.
    fn top_up(&self, frame: &mut Frame) {
        let instance = self.task.instance;
        let used = frame.bookings().map(|booking| booking.option.link_channel);
        let by_arc: BTreeMap<ArcId, LinkChannelId> = used.map(|id| (instance.link_channels[id].arc, id)).collect();
        let mut lacking = Vec::new();
        for (arc, link_channel) in by_arc {
            let wanted = self.relaxed.loads[arc].max(frame.capacity(arc) * (1.0 + instance.settings.gap));
            lacking.push((link_channel, (wanted - frame.capacity(arc)) / instance.link_channels[link_channel].rate));
        }
        colouring::fill(frame, &lacking, |_| 0.0, |slots| (slots - 1e-6).ceil());
    }
}

/// The leximin routes over `frame`; absent if it cannot hold the floors.
pub fn route(frame: &Frame, goal: Goal, clock: &Clock) -> Result<Option<Plan>> {
    let mut lp = FramedLp::new(frame.instance, goal, clock)?;
    let levels = fill(&mut lp, Hold::Softly, |it| &mut it.flow, |it| it.solve(frame))?;
    Ok(levels.map(|_| routes::plan(&lp.flow, frame)))
}
