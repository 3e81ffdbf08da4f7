//! Maximises one quantity: bound, colour, generate columns, round, until the gap is closed.

use std::time::Instant;

use super::{
    master::Master,
    pricing::{Pricer, Verdict},
};
use crate::{
    model::{CLOSED_GAP, Ending, Stage, relative_gap},
    solve::{
        bound::relaxation::{self, Relaxed},
        problem::{Goal, Instance, Record, Result, TOLERANCE, portion},
        slots::{
            colouring,
            frame::Frame,
            greedy,
            rounding::{Aim, Effort, Rounder},
            skeleton,
        },
    },
};

/// With more lanes in use, one solve of the master LP takes longer than moving slots does to converge.
const MOST_MASTER_LANES: usize = 2000;

/// With more lanes in use, a few rounds of column generation gain nothing.
const MOST_BRIEF_LANES: usize = 300;

/// The failed attempts that rounding may spend on a mix that should suffice, and on the last one.
const PERSISTENT: usize = 4;
const LAST_RESORT: usize = 30;

/// How far above the floor the master aims, in turn, as shares of the room up to the fairness bound.
const MARGINS: [f64; 3] = [0.35, 0.65, 0.9];

/// That room counts up to this many slots of the period; rounding does not lose more.
const MOST_MARGIN_SLOTS: f64 = 30.0;

const STALL_ROUNDS: usize = 25;

/// In so short a period, paths of few hops may beat quick ones.
const FEW_SLOTS: u32 = 16;

/// How far to go.
#[derive(Clone, Copy)]
pub struct Ambition {
    pub gap: f64,
    /// Stop once the plan reaches this, whatever the gap.
    pub enough: f64,
    /// Give up once the bound shows that this cannot be reached.
    pub at_least: f64,
    /// The floors are known not to be able to rise by more than this fraction.
    pub floor_room: f64,
    /// A limit on the rounds of column generation. With one, the whole stage takes a bounded number of steps.
    pub column_rounds: Option<usize>,
}

impl Ambition {
    pub fn thorough(gap: f64) -> Self {
        Self { gap, enough: f64::INFINITY, at_least: 0.0, floor_room: 1.0, column_rounds: None }
    }

    pub fn quick(gap: f64) -> Self {
        Self { column_rounds: Some(0), ..Self::thorough(gap) }
    }
}

struct Search<'a, 'r, 'l> {
    ambition: Ambition,
    instance: &'a Instance<'a>,
    goal: Goal,
    record: &'r mut Record<'l>,
    deadline: Instant,
    rounder: Rounder<'a>,
    /// The radio lanes that the relaxation loads: the measure of the problem's size.
    lanes_in_use: usize,
}

/// `earlier` is a warm start's frame.
pub fn run<'a>(
    instance: &'a Instance<'a>,
    goal: Goal,
    ambition: Ambition,
    earlier: Option<&Frame<'a>>,
    record: &mut Record,
    deadline: Instant,
) -> Result<Ending> {
    let mut rounder = Rounder::new(instance, goal, deadline)?;
    let at_hand = Frame::from_own(instance, &record.outcome.plan.schedule);
    if goal.stage != Stage::Fairness {
        rounder.route(&at_hand, record)?;
    }
    let relaxed = relaxation::solve(&at_hand, goal, record, portion(deadline, 0.6))?;
    // The LP weighs the floors against the goal, and may give up a sliver of them that the plan at hand holds.
    let is_held = record.outcome.plan.meets_min_rates && goal.is_held_by(record.value(Stage::Fairness));
    let Some(ceiling) = relaxed.value.or(record.outcome.bound(goal.stage).filter(|_| is_held && relaxed.is_final))
    else {
        return Ok(if relaxed.is_final { Ending::Precision } else { Ending::Time });
    };
    rounder.allow(&relaxed.loads)?;

    let lanes_in_use = relaxed.lanes_in_use(instance);
    let mut search = Search { ambition, instance, goal, record, deadline, rounder, lanes_in_use };
    let ending = search.close_gap(&relaxed, ceiling, at_hand, earlier)?;
    Ok(if relaxed.is_final { ending } else { Ending::Time })
}

impl<'a> Search<'a, '_, '_> {
    fn close_gap(
        &mut self,
        relaxed: &Relaxed,
        ceiling: f64,
        at_hand: Frame<'a>,
        earlier: Option<&Frame<'a>>,
    ) -> Result<Ending> {
        // Small problems are better served by column generation than by persistence.
        let patience = 1 + self.lanes_in_use / 300;
        let mut seeds = vec![at_hand];
        if let Some(frame) = earlier.filter(|_| !self.is_done()) {
            self.round(frame.clone(), ceiling, patience)?;
            seeds.push(frame.clone());
        }
        if !self.is_done() {
            let coloured = self.colour(relaxed);
            self.round(coloured.clone(), ceiling, patience)?;
            seeds.push(coloured);
        }
        let is_starved = self.record.value(self.goal.stage) == 0.0 && self.bound() > 0.0;
        if !self.is_done() && (is_starved || self.instance.settings.period <= FEW_SLOTS) {
            let plan = skeleton::plan(self.instance, self.deadline)?;
            let frame = Frame::from_own(self.instance, &plan.schedule);
            self.record.offer(self.goal.stage, plan);
            self.round(frame, ceiling, PERSISTENT)?;
        }
        // A floor that the colouring cannot be bent to is held by the plan at hand.
        if !self.is_done() && self.goal.has_floors(self.instance.scenario) {
            self.round(self.best_frame(), ceiling, patience)?;
        }
        if self.is_done() {
            Ok(Ending::GapReached)
        } else if self.ambition.column_rounds.is_some_and(|rounds| rounds == 0 || self.lanes_in_use > MOST_BRIEF_LANES)
        {
            Ok(Ending::Stalled)
        } else if self.lanes_in_use <= MOST_MASTER_LANES {
            self.generate_columns(relaxed, &seeds)
        } else {
            while !self.is_done() {
                self.round(self.best_frame(), ceiling, LAST_RESORT)?;
                if self.record.value(self.goal.stage) >= ceiling * (1.0 - 10.0 * TOLERANCE) {
                    return Ok(Ending::Precision);
                }
            }
            Ok(Ending::GapReached)
        }
    }

    fn bound(&self) -> f64 {
        self.record.bound(self.goal.stage)
    }

    /// The value at which the stage may stop.
    fn enough(&self) -> f64 {
        self.record.enough(self.goal.stage, self.ambition.gap).min(self.ambition.enough)
    }

    fn is_done(&self) -> bool {
        (self.record.value(self.goal.stage) >= self.enough() && self.record.outcome.plan.meets_min_rates)
            || self.bound() < self.ambition.at_least
    }

    fn best_frame(&self) -> Frame<'a> {
        Frame::from_own(self.instance, &self.record.outcome.plan.schedule)
    }

    /// The relaxation's airtime, placed greedily as far as it fits, starting where it is dearest.
    fn colour(&self, relaxed: &Relaxed) -> Frame<'a> {
        let dearest = relaxed.airtime_prices.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let claims =
            colouring::claims(self.instance, &relaxed.shares, |carrier| relaxed.airtime_prices[carrier] / dearest);
        let mut frame = Frame::new(self.instance);
        let period = frame.period();
        greedy::place(&mut frame, &claims, period, |share| (share * period as f64).round() as u64);
        frame
    }

    /// Returns the best value reached from `frame`.
    fn round(&mut self, frame: Frame<'a>, ceiling: f64, failures: usize) -> Result<f64> {
        let (aim, effort) =
            (Aim { enough: self.enough(), ceiling }, Effort { failures, moves: 300 + self.lanes_in_use });
        self.rounder.improve(frame, aim, effort, self.record)
    }

    fn round_mix(&mut self, master: &Master<'a>, value: f64, failures: usize) -> Result<f64> {
        self.rounder.allow(&master.flow.loads())?;
        self.round(master.frame(), value, failures)
    }

    fn generate_columns(&mut self, relaxed: &Relaxed, seeds: &[Frame<'a>]) -> Result<Ending> {
        let _span = tracing::info_span!("generate_columns").entered();
        let (mut master, mut pricer) = super::seeded(self.instance, self.goal, relaxed, seeds, self.deadline)?;
        if self.ambition.column_rounds.is_some() {
            master.aim_floors(1.0 + MARGINS[0] * self.room_above_floors())?;
            let (value, _) = self.converge(&mut master, &mut pricer, false)?;
            return self.round_mix(&master, value, PERSISTENT).map(|_| Ending::Stalled);
        }
        if self.goal.has_floors(self.instance.scenario) {
            self.generate_with_margin(&mut master, &mut pricer)?;
        }
        if self.is_done() {
            return Ok(Ending::GapReached);
        }
        let (value, is_mix_good_enough) = self.converge(&mut master, &mut pricer, true)?;
        if !self.is_done() {
            self.round_mix(&master, value, LAST_RESORT)?;
        }
        if !self.is_done() {
            self.round(self.best_frame(), value, LAST_RESORT)?;
        }
        Ok(match (self.is_done(), is_mix_good_enough && !master.overlooks_traffic()) {
            (true, _) => Ending::GapReached,
            (false, true) => Ending::Slots,
            (false, false) => Ending::Precision,
        })
    }

    fn room_above_floors(&self) -> f64 {
        let (floor, period) = (self.goal.floor, f64::from(self.instance.settings.period));
        let below_bound =
            if floor > 0.0 { self.record.outcome.bound(Stage::Fairness).unwrap_or(floor) / floor - 1.0 } else { 1.0 };
        below_bound.min(self.ambition.floor_room).clamp(0.0, MOST_MARGIN_SLOTS / period)
    }

    fn prove(&mut self, master: &mut Master<'a>, pricer: &mut Pricer) -> Result<Verdict> {
        let (proof, verdict) = pricer.search_exactly(master)?;
        if proof.prove(self.instance, self.goal, self.record) {
            self.record.announce_bound(self.goal.stage);
            pricer.centre = proof.lanes;
        }
        Ok(verdict)
    }

    /// A mix that only just holds the floor loses it in rounding, often for good. One that aims a little
    /// higher keeps it, and seldom gives up much throughput for that.
    fn generate_with_margin(&mut self, master: &mut Master<'a>, pricer: &mut Pricer) -> Result<()> {
        let room = self.room_above_floors();
        for share in MARGINS {
            master.aim_floors(1.0 + share * room)?;
            let (value, _) = self.converge(master, pricer, false)?;
            if self.is_done() || self.round_mix(master, value, 2 * PERSISTENT)? > 0.0 {
                break;
            }
        }
        master.aim_floors(1.0)
    }

    /// Adds columns, and rounds now and then, until the stage is done or more columns are of no use.
    /// Returns the master's value, and whether the mix is so good that the slots are what is left.
    fn converge(&mut self, master: &mut Master<'a>, pricer: &mut Pricer, may_prove: bool) -> Result<(f64, bool)> {
        // A floor close to the bound asks for more than the requested gap does.
        let gap = self.ambition.gap.min(relative_gap(self.enough(), self.bound())).max(CLOSED_GAP);
        // The master's value at the last rounding, and the fraction of it that the best plan lacks.
        let (mut rounded_at, mut loss) = (self.record.value(self.goal.stage), 0.0);
        let (mut values, mut is_exhausted) = (Vec::<f64>::new(), false);
        loop {
            master.solve()?;
            let value = master.flow.value().unwrap_or(0.0);
            tracing::debug!(value, bound = self.bound(), "solved the master LP");
            // Beyond this point more columns cannot win back what whole slots lose.
            let left = relative_gap(value, self.bound());
            let is_good_enough = left <= f64::max(gap, loss / 3.0);
            let is_stalled = !may_prove
                && values.iter().nth_back(STALL_ROUNDS).is_some_and(|&then| (value - then).abs() <= value * gap / 5.0);
            is_exhausted |= self.ambition.column_rounds == Some(values.len());
            if is_exhausted || is_stalled || left <= gap / 10.0 || (loss > gap && is_good_enough) {
                return Ok((value, is_good_enough));
            }
            values.push(value);

            let progress = (value - rounded_at) / (self.bound() - rounded_at);
            let should_suffice = value * (1.0 - loss / 2.0) >= self.enough();
            if progress > if should_suffice { 0.1 } else { 0.4 } {
                self.round_mix(master, value, if should_suffice { PERSISTENT } else { 1 })?;
                (rounded_at, loss) = (value, relative_gap(self.record.value(self.goal.stage), value));
                // A floor that was lost says nothing about what rounding costs.
                loss = if may_prove { loss } else { loss.min(gap) };
            }
            if self.is_done() {
                return Ok((value, true));
            }
            is_exhausted = !pricer.search(master)? && (!may_prove || self.prove(master, pricer)? == Verdict::Converged);
        }
    }
}
