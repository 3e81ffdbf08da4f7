//! Leximin: the least share, then the least of those that can still rise, and so on.
//!
//! The levels are found in divisible time, where they are exact, and rounded to slots once: as a fairness problem
//! in which every demand asks for just its level.

use std::time::Instant;

use super::{
    Effort, Stop, Task,
    columns::{
        StopRule, Verdict,
        trial::{
            Trial, {self},
        },
        {self},
    },
};
use crate::{
    model::{DemandId, Level, Schedule, Stage, relative_gap},
    solve::{
        best::Incumbent,
        bound::relaxation::{RelaxationLp, Relaxed},
        problem::{ArcId, Goal, Halt, Instance, LEVEL_TOLERANCE, LinkChannelId, Result, portion},
        routing::{flow::FlowLp, router::FramedLp, routes},
        slots::{colouring, frame::Frame, greedy},
    },
};

/// A demand cannot rise if holding the level for it costs this part of what it costs for the dearest. Smaller
/// costs come from tie-breaking.
const BLOCKED_COST: f64 = 0.02;

/// The rounds of column generation for rounding the levels, and for finding one level.
const ROUNDING_ROUNDS: usize = 60;
const LEVEL_ROUNDS: usize = 200;

/// A level is left once this many rounds have raised it by less than a twentieth of the gap.
const LEVEL_PATIENCE: usize = 12;

/// With up to this many loaded arcs, each level is found exactly. With more than the second figure, the master LP
/// is too slow to find levels at all.
const MOST_EXACT_ARCS: usize = 60;
const MOST_MASTER_ARCS: usize = 200;

/// Raises the level of `lp` and settles the demands that cannot rise, until none is left. Returns each demand's
/// Mbit/s, or nothing if the floors cannot be held. If time runs out, the rest stay at the level reached.
fn fill<'a, Lp>(
    lp: &mut Lp,
    flow_of: fn(&mut Lp) -> &mut FlowLp<'a>,
    mut maximise: impl FnMut(&mut Lp) -> Result<()>,
) -> Result<Option<Vec<f64>>> {
    let instance = flow_of(lp).instance;
    let (demands, mut targets) = (&instance.scenario.demands, None);
    loop {
        match maximise(lp) {
            Err(Halt::Time | Halt::Solver(_)) if targets.is_some() => return Ok(targets),
            result => result?,
        }
        let flow = flow_of(lp);
        let Some(level) = flow.value() else { return Ok(targets) };
        let (rising, served) = (flow.service.rising(&flow.lp), flow.served());
        let dearest = rising.iter().map(|&(_, cost)| cost).fold(0.0, f64::max);
        let is_full = level >= 1.0 - 1e-9 && !instance.settings.allow_oversupply;
        let (mut settled, targets) =
            (vec![None; demands.len()], targets.get_or_insert_with(|| vec![0.0; demands.len()]));
        for &(id, cost) in &rising {
            targets[id] = demands[id].floor(level).min(served[id].max(demands[id].min_rate));
            settled[id] = (is_full || cost >= BLOCKED_COST * dearest).then_some(targets[id]);
        }
        if rising.iter().all(|&(id, _)| settled[id].is_some()) {
            return Ok(Some(targets.clone()));
        }
        flow.service.settle(&mut flow.lp, |id| settled[id])?;
    }
}

/// Offers `incumbent` plans for `goal`, starting from its own, which holds the floor. A thorough search generates
/// columns where the relaxation's levels cannot be scheduled.
pub fn maximise(task: Task, incumbent: &mut Incumbent) -> Result<Stop> {
    let Task { instance, goal, effort, deadline } = task;
    let is_thorough = effort == Effort::Thorough;
    if incumbent.value(Stage::Fairness) >= 1.0 - 1e-9 && !instance.settings.allow_oversupply {
        return Ok(Stop::GapReached);
    }
    let at_hand = Frame::from_own(instance, &incumbent.outcome.plan.schedule);
    route(&at_hand, goal, incumbent, deadline)?;

    let share = portion(deadline, 0.4);
    let (mut relaxation, mut last) = (RelaxationLp::new(&at_hand, goal, share)?, None);
    let targets = fill(
        &mut relaxation,
        |it| &mut it.lp.flow,
        |it| {
            let relaxed = last.insert(it.solve(drop)?);
            if relaxed.is_final { Ok(()) } else { Err(Halt::Time) }
        },
    )?;
    let Some((targets, relaxed)) = targets.zip(last) else { return Ok(Stop::Precision) };
    let mut is_hurried = Instant::now() >= share;
    let rounding = Rounding { instance, goal, relaxed: &relaxed, is_thorough };
    let mut reached = rounding.run(&targets, None, incumbent, portion(deadline, 0.6), &mut is_hurried)?;

    let arcs = relaxed.arcs_in_use(instance);
    if is_thorough && 1.0 - reached > instance.settings.gap && arcs <= MOST_MASTER_ARCS {
        let (seeds, share) =
            ([Frame::from_own(instance, &incumbent.outcome.plan.schedule), at_hand], portion(deadline, 0.6));
        let mut lp = columns::seeded(instance, goal, &relaxed, &seeds, share)?;
        let targets = fill(
            &mut lp,
            |(master, _)| &mut master.flow,
            |(master, pricer)| converge(master, pricer, arcs <= MOST_EXACT_ARCS),
        )?;
        is_hurried |= Instant::now() >= share;
        if let Some(targets) = targets {
            let mix = (!is_hurried).then(|| lp.0.frame());
            reached = rounding.run(&targets, mix.as_ref(), incumbent, deadline, &mut is_hurried)?;
        }
    }
    tracing::debug!(reached, "rounded the levels");
    Ok(if is_hurried { Stop::Time } else { Stop::Slots })
}

/// The same for an instance on the side, which first has to reach the floor from `earlier`.
pub fn trial(
    instance: &Instance,
    goal: Goal,
    rule: StopRule,
    earlier: Option<&Schedule>,
    deadline: Instant,
) -> Result<Trial> {
    let to_floor = StopRule { enough: goal.floor, at_least: goal.floor, ..StopRule::quick(0.0) };
    let fair = trial::solve(instance, Goal::FAIRNESS, to_floor, earlier, deadline)?;
    if fair.stop == Stop::Time || !goal.is_held_by(fair.outcome.plan.fairness) {
        return Ok(fair);
    }
    trial::apart(instance, goal, |incumbent| {
        incumbent.offer_quietly(&fair.outcome.plan);
        let effort = if rule.column_rounds.is_none() { Effort::Thorough } else { Effort::Quick };
        maximise(Task { instance, goal, effort, deadline }, incumbent)
    })
}

/// Adds columns until the master's level stops rising.
fn converge(master: &mut columns::Master, pricer: &mut columns::Pricer, is_exact: bool) -> Result<()> {
    let (mut levels, least_gain) = (Vec::<f64>::new(), master.flow.instance.settings.gap / 20.0);
    loop {
        master.solve()?;
        let level = master.flow.value().unwrap_or(0.0);
        let is_stalled = levels.iter().nth_back(LEVEL_PATIENCE).is_some_and(|&then| level <= then * (1.0 + least_gain));
        if levels.is_empty() {
            pricer.centre = master.flow.arc_prices();
        }
        levels.push(level);
        if (is_stalled && !is_exact) || levels.len() > LEVEL_ROUNDS {
            return Ok(());
        }
        if !pricer.search(master)? && (!is_exact || pricer.search_exactly(master)?.1 == Verdict::Converged) {
            return Ok(());
        }
    }
}

struct Rounding<'a> {
    instance: &'a Instance<'a>,
    goal: Goal,
    /// The relaxation at the last level.
    relaxed: &'a Relaxed,
    is_thorough: bool,
}

impl Rounding<'_> {
    /// Offers a plan that comes close to these Mbit/s. Returns the part of them that all demands are sure to get.
    fn run(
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
fn route(frame: &Frame, goal: Goal, incumbent: &mut Incumbent, deadline: Instant) -> Result<()> {
    let mut lp = FramedLp::new(frame.instance, goal, deadline)?;
    if fill(&mut lp, |it| &mut it.flow, |it| it.solve(frame))?.is_some() {
        incumbent.offer(goal.stage, routes::plan(&lp.flow, frame));
    }
    Ok(())
}

/// Sorts the demands of the incumbent's plan into levels, and proves a bound for each.
pub fn prove_levels(task: Task, incumbent: &mut Incumbent) -> Result<Stop> {
    let Task { instance, deadline, .. } = task;
    let (settings, outcome) = (instance.settings, &mut incumbent.outcome);
    let share = |id: DemandId| outcome.plan.served[id] / instance.scenario.demands[id].rate;
    let mut demands: Vec<_> = instance.scenario.planned_demands().map(|(id, _)| id).collect();
    demands.sort_by(|&a, &b| share(a).total_cmp(&share(b)));
    let mut levels: Vec<Level> = Vec::new();
    for id in demands {
        match levels.last_mut().filter(|level| relative_gap(level.share, share(id)) <= settings.gap.max(1e-4)) {
            Some(level) => level.demands.push(id),
            None => {
                let bound = if levels.is_empty() {
                    outcome.bound(Stage::Fairness)
                } else {
                    (!settings.allow_oversupply).then_some(1.0)
                };
                levels.push(Level { share: share(id), bound, demands: vec![id], bottlenecks: Vec::new() });
            }
        }
    }
    levels[0].bottlenecks = outcome.bottlenecks.clone();
    outcome.levels = levels;

    let is_open =
        |level: &Level| level.bound.is_none_or(|bound| relative_gap(level.share, bound) > settings.gap / 10.0);
    let Some(last) = outcome.levels.iter().rposition(is_open).filter(|&last| last > 0) else {
        return Ok(Stop::GapReached);
    };
    let goal = Goal { stage: Stage::Leximin, floor: 0.0 };
    let mut relaxation = RelaxationLp::new(&Frame::from_own(instance, &outcome.plan.schedule), goal, deadline)?;
    let (mut settled, problem) = (vec![None; instance.scenario.demands.len()], outcome.problem().clone());
    for place in 1..=last {
        for &id in &outcome.levels[place - 1].demands {
            settled[id] = Some(outcome.plan.served[id]);
        }
        let (flow, level) = (&mut relaxation.lp.flow, &mut outcome.levels[place]);
        flow.service.settle(&mut flow.lp, |id| settled[id])?;
        let relaxed = relaxation.solve(|prices| {
            let (bound, bottlenecks) = prices.level_bound(instance, &settled);
            if let Some(bound) = bound.value_for(&problem, 0.0)
                && bound < level.bound.unwrap_or(f64::INFINITY)
            {
                (level.bound, level.bottlenecks) = (Some(bound), bottlenecks);
            }
        })?;
        if !relaxed.is_final {
            return Ok(Stop::Time);
        }
    }
    Ok(Stop::GapReached)
}
