//! Rounds the levels of divisible time to whole slots.

use std::time::Instant;

use super::fill::fill;
use crate::solve::{
    best::Incumbent,
    bound::relaxation::Relaxed,
    methods::{
        Stop,
        columns::{
            StopRule,
            trial::{self},
        },
    },
    problem::{ArcId, Goal, Instance, LEVEL_TOLERANCE, LinkChannelId, Result, portion},
    routing::{router::FramedLp, routes},
    slots::{colouring, frame::Frame, greedy},
};

/// The rounds of column generation for rounding the levels.
const ROUNDING_ROUNDS: usize = 60;

pub struct Rounding<'a> {
    pub instance: &'a Instance<'a>,
    pub goal: Goal,
    /// The relaxation at the last level.
    pub relaxed: &'a Relaxed,
    pub is_thorough: bool,
}

impl Rounding<'_> {
    /// Offers a plan that comes close to these Mbit/s. Returns the part of them that all demands are sure to get.
    pub fn run(
        &self,
        targets: &[f64],
        mix: Option<&Frame>,
        incumbent: &mut Incumbent,
        deadline: Instant,
        is_hurried: &mut bool,
    ) -> Result<f64> {
        let Self { instance, goal, .. } = *self;
        let scenario = instance
            .scenario
            .asking(|id, demand| (targets[id].max(demand.floor(goal.floor)), demand.floor(goal.floor)));
        if scenario.planned_demands().next().is_none() {
            return Ok(1.0);
        }
        let rooms = scenario.planned_demands().map(|(_, demand)| demand.rate / demand.min_rate - 1.0);
        let rule = StopRule {
            floor_room: rooms.fold(1.0, f64::min),
            column_rounds: Some(if self.is_thorough { ROUNDING_ROUNDS } else { 0 }),
            enough: 1.0,
            ..StopRule::quick(LEVEL_TOLERANCE * instance.settings.gap)
        };
        let seed = mix.map_or_else(|| incumbent.outcome.plan.schedule.clone(), |frame| frame.schedule(|_| true).0);
        let trial =
            trial::solve(&instance.asking(&scenario), Goal::FAIRNESS, rule, Some(&seed), portion(deadline, 0.9))?;
        *is_hurried |= trial.stop == Stop::Time;
        let mut frame = Frame::from_own(instance, &trial.outcome.plan.schedule);
        self.top_up(&mut frame);
        route(&frame, goal, incumbent, deadline)?;
        Ok(trial.outcome.plan.fairness)
    }

    /// Gives free slots to the arcs that have less than the relaxation's loads, so that a shortfall in one place
    /// does not hold back demands elsewhere.
    fn top_up(&self, frame: &mut Frame) {
        let (instance, period) = (self.instance, frame.period());
        let used = frame.bookings().map(|booking| booking.option.link_channel);
        let by_arc: std::collections::BTreeMap<_, _> =
            used.map(|link_channel| (instance.link_channels[link_channel].arc, link_channel)).collect();
        let lacking = |(arc, link_channel): (ArcId, LinkChannelId)| {
            let wanted = self.relaxed.loads[arc].max(frame.capacity(arc) * (1.0 + instance.settings.gap));
            (link_channel, (wanted - frame.capacity(arc)) / instance.link_channels[link_channel].rate)
        };
        let shares: Vec<_> = by_arc.into_iter().map(lacking).collect();
        greedy::place(frame, &colouring::claims(instance, &shares, |_| 0.0), period, |share| {
            greedy::whole_slots(share, period as f64)
        });
    }
}

/// Offers the leximin routes over `frame`.
pub fn route(frame: &Frame, goal: Goal, incumbent: &mut Incumbent, deadline: Instant) -> Result<()> {
    let mut lp = FramedLp::new(frame.instance, goal, deadline)?;
    if fill(&mut lp, |it| &mut it.flow, |it| it.solve(frame))?.is_some() {
        incumbent.offer(goal.stage, routes::plan(&lp.flow, frame));
    }
    Ok(())
}
