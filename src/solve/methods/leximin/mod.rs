//! Leximin: the least share, then the least of those that can still rise, and so on.
//!
//! The levels are found in divisible time, where they are exact, and rounded to slots once: as a fairness problem
//! in which every demand asks for just its level.

mod bounds;
mod fill;
mod rounding;
mod settings;

pub use self::{bounds::prove_levels, rounding::route};
use self::{fill::fill, rounding::Rounding, settings::LEXIMIN};
use crate::{
    model::{Schedule, Stage, holds_floor},
    solve::{
        best::Incumbent,
        bound::relaxation::{RelaxationLp, Relaxed},
        methods::{
            Effort, Stop, Task,
            columns::{
                self, StopRule, Verdict,
                trial::{self, Trial},
            },
        },
        problem::{Clock, Goal, Halt, Instance, Result},
        routing::service::Hold,
        slots::frame::Frame,
    },
};

/// Offers `incumbent` plans for the task's goal, starting from its own, which holds the floor. A thorough search
/// generates columns where the relaxation's levels cannot be scheduled.
pub fn maximise(task: Task, incumbent: &mut Incumbent) -> Result<Stop> {
    let Task { instance, goal, effort, clock } = task;
    if holds_floor(incumbent.value(Stage::Fairness), 1.0) && !instance.settings.allow_oversupply {
        return Ok(Stop::GapReached);
    }
    let at_hand = Frame::from_own(instance, &incumbent.outcome.plan.schedule);
    if let Some(plan) = route(&at_hand, goal, clock)? {
        incumbent.offer(goal.stage, plan);
    }

    let until = &clock.part(0.4);
    let Some((targets, relaxed)) = relaxed_levels(&at_hand, goal, until)? else { return Ok(Stop::Precision) };
    let mut rounding = Rounding::new(task, &relaxed, targets);
    let reached = rounding.round_all(None, incumbent, &clock.part(0.6))?;
    let (mut are_levels_real, arcs) = (1.0 - reached <= instance.settings.gap, relaxed.arcs_in_use(instance));

    // A low level that the relaxation puts a hair too high can put a high one far too low, so where the real levels
    // are quick to find, they are always found.
    let is_exact = instance.link_channels.len() <= LEXIMIN.most_exact_link_channels;
    if effort == Effort::Thorough && (is_exact || !are_levels_real) && arcs <= LEXIMIN.most_master_arcs {
        let (seeds, until) = ([Frame::from_own(instance, &incumbent.outcome.plan.schedule), at_hand], &clock.part(0.6));
        let mut lp = columns::seeded(instance, goal, &relaxed, &seeds, until)?;
        let targets = fill(
            &mut lp,
            Hold::Firmly,
            |(master, _)| &mut master.flow,
            |(master, pricer)| converge(master, pricer, is_exact),
        )?;
        if let Some(targets) = targets {
            let is_close = |(&real, &relaxed): (&f64, &f64)| real <= relaxed * (1.0 + instance.settings.gap);
            let is_rounded = are_levels_real && targets.iter().zip(&rounding.targets).all(is_close);
            (rounding.targets, are_levels_real) = (targets, true);
            if !is_rounded {
                let mix = (!clock.was_cut_short()).then(|| lp.0.frame());
                rounding.round_all(mix.as_ref(), incumbent, clock)?;
            }
        }
    }
    if effort == Effort::Thorough {
        rounding.raise_short(incumbent)?;
    }
    Ok(match (clock.was_cut_short(), are_levels_real) {
        (true, _) => Stop::Time,
        (false, true) => Stop::Slots,
        (false, false) => Stop::Stalled,
    })
}

/// Each demand's Mbit/s under the relaxation's limits, and the relaxation at the last level.
fn relaxed_levels(at_hand: &Frame, goal: Goal, clock: &Clock) -> Result<Option<(Vec<f64>, Relaxed)>> {
    let (mut relaxation, mut last) = (RelaxationLp::new(at_hand, goal, clock)?, None);
    let targets = fill(
        &mut relaxation,
        Hold::Softly,
        |it| &mut it.lp.flow,
        |it| {
            let relaxed = last.insert(it.solve(drop)?);
            if relaxed.is_final { Ok(()) } else { Err(Halt::Time) }
        },
    )?;
    Ok(targets.zip(last))
}

/// The same for an instance on the side, which first has to reach the floor from `earlier`.
pub fn trial(
    instance: &Instance,
    goal: Goal,
    rule: StopRule,
    earlier: Option<&Schedule>,
    clock: &Clock,
) -> Result<Trial> {
    let to_floor = StopRule { enough: goal.floor, at_least: goal.floor, ..StopRule::quick(0.0) };
    let fair = trial::solve(instance, Goal::FAIRNESS, to_floor, earlier, clock)?;
    if fair.stop == Stop::Time || !goal.is_held_by(fair.outcome.plan.fairness) {
        return Ok(fair);
    }
    trial::apart(instance, goal, |incumbent| {
        incumbent.offer_quietly(&fair.outcome.plan);
        let effort = if rule.column_rounds.is_none() { Effort::Thorough } else { Effort::Quick };
        maximise(Task { instance, goal, effort, clock }, incumbent)
    })
}

/// Adds columns until the master's level stops rising.
fn converge(master: &mut columns::Master, pricer: &mut columns::Pricer, is_exact: bool) -> Result<()> {
    let (mut levels, least_gain) = (Vec::<f64>::new(), master.flow.instance.settings.gap / 20.0);
    loop {
        master.solve()?;
        let level = master.flow.value().unwrap_or(0.0);
        let is_stalled =
            levels.iter().nth_back(LEXIMIN.level_patience).is_some_and(|&then| level <= then * (1.0 + least_gain));
        if levels.is_empty() {
            pricer.centre = master.flow.arc_prices();
        }
        levels.push(level);
        if (is_stalled && !is_exact) || levels.len() > LEXIMIN.level_rounds {
            return Ok(());
        }
        let may_prove = is_exact && master.flow.instance.signals.is_none();
        if !pricer.search(master)? && (!may_prove || pricer.search_exactly(master)?.1 == Verdict::Converged) {
            return Ok(());
        }
    }
}
