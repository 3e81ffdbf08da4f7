//! Maximises one quantity: bound, colour, generate columns, round, until the gap is closed.

use super::{
    master::Master,
    pricing::{Pricer, Verdict},
    rounding::{Aim, Attempts, Rounder},
    settings::COLUMNS,
};
use crate::{
    model::{CLOSED_GAP, Stage, relative_gap},
    solve::{
        best::Incumbent,
        bound::{relaxation::Relaxed, summed},
        methods::{Stop, one_slot_paths},
        problem::{Clock, Goal, Instance, LP_NOISE, Result},
        slots::{colouring, frame::Frame},
    },
};

/// How far to go.
#[derive(Clone, Copy)]
pub struct StopRule {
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

impl StopRule {
    pub fn thorough(gap: f64) -> Self {
        Self { gap, enough: f64::INFINITY, at_least: 0.0, floor_room: 1.0, column_rounds: None }
    }

    pub fn quick(gap: f64) -> Self {
        Self { column_rounds: Some(0), ..Self::thorough(gap) }
    }
}

struct ColumnGeneration<'a, 'r, 'l> {
    rule: StopRule,
    instance: &'a Instance<'a>,
    goal: Goal,
    incumbent: &'r mut Incumbent<'l>,
    clock: Clock,
    rounder: Rounder<'a>,
    /// The radio arcs that the relaxation loads: the measure of the problem's size.
    arcs_in_use: usize,
}

/// `earlier` is a warm start's frame.
pub fn run<'a>(
    instance: &'a Instance<'a>,
    goal: Goal,
    rule: StopRule,
    earlier: Option<&Frame<'a>>,
    incumbent: &mut Incumbent,
    clock: &Clock,
) -> Result<Stop> {
    let mut rounder = Rounder::new(instance, goal, clock)?;
    let at_hand = Frame::from_own(instance, &incumbent.outcome.plan.schedule);
    if goal.stage != Stage::Fairness {
        rounder.route(&at_hand, incumbent)?;
    }
    let relaxed = super::relax(&at_hand, goal, incumbent, &clock.part(COLUMNS.bound_time_share))?;
    // The LP weighs the floors against the goal, and may give up a sliver of them that the plan at hand holds.
    let is_held = incumbent.outcome.plan.meets_min_rates && goal.is_held_by(incumbent.value(Stage::Fairness));
    let fallback = if is_held && relaxed.is_final { incumbent.outcome.bound(goal.stage) } else { None };
    let Some(ceiling) = relaxed.value.or(fallback) else {
        return Ok(if relaxed.is_final { Stop::Precision } else { Stop::Time });
    };
    rounder.allow(&relaxed.loads)?;

    let arcs_in_use = relaxed.arcs_in_use(instance);
    let mut generation =
        ColumnGeneration { rule, instance, goal, incumbent, clock: clock.clone(), rounder, arcs_in_use };
    let stop = generation.close_gap(&relaxed, ceiling, at_hand, earlier)?;
    Ok(if relaxed.is_final { stop } else { Stop::Time })
}

impl<'a> ColumnGeneration<'a, '_, '_> {
    fn close_gap(
        &mut self,
        relaxed: &Relaxed,
        ceiling: f64,
        at_hand: Frame<'a>,
        earlier: Option<&Frame<'a>>,
    ) -> Result<Stop> {
        // Column generation is a better use of the time than persistence, so each first rounding may fail only once.
        let patience = 1;
        let mut seeds = vec![at_hand];
        if let Some(frame) = earlier
            && !self.is_done()
        {
            self.round(frame.clone(), ceiling, patience)?;
            seeds.push(frame.clone());
        }
        if !self.is_done() {
            let coloured = colouring::dearest_first(self.instance, &relaxed.shares, &relaxed.airtime_prices);
            self.round(coloured.clone(), ceiling, patience)?;
            seeds.push(coloured);
        }
        let is_starved = self.incumbent.value(self.goal.stage) == 0.0 && self.bound() > 0.0;
        if !self.is_done() && (is_starved || self.instance.settings.period <= COLUMNS.few_slots) {
            let plan = one_slot_paths::plan(self.instance, &self.clock)?;
            let frame = Frame::from_own(self.instance, &plan.schedule);
            self.incumbent.offer(self.goal.stage, plan);
            self.round(frame, ceiling, COLUMNS.persistent_failures)?;
        }
        // A floor that the colouring cannot be bent to is held by the plan at hand.
        if !self.is_done() && self.goal.has_floors(self.instance.scenario) {
            self.round(self.best_frame(), ceiling, patience)?;
        }
        if self.is_done() {
            Ok(Stop::GapReached)
        } else if self
            .rule
            .column_rounds
            .is_some_and(|rounds| rounds == 0 || self.arcs_in_use > COLUMNS.most_brief_arcs)
        {
            Ok(Stop::Stalled)
        } else if self.arcs_in_use <= COLUMNS.most_master_arcs {
            self.generate_columns(relaxed, &seeds)
        } else {
            while !self.is_done() {
                self.round(self.best_frame(), ceiling, COLUMNS.last_failures)?;
                if self.incumbent.value(self.goal.stage) >= ceiling * (1.0 - 10.0 * LP_NOISE) {
                    return Ok(Stop::Precision);
                }
            }
            Ok(Stop::GapReached)
        }
    }

    fn bound(&self) -> f64 {
        self.incumbent.bound(self.goal.stage)
    }

    /// The value at which the stage may stop.
    fn enough(&self) -> f64 {
        self.incumbent.enough(self.goal.stage, self.rule.gap).min(self.rule.enough)
    }

    fn is_done(&self) -> bool {
        (self.incumbent.value(self.goal.stage) >= self.enough() && self.incumbent.outcome.plan.meets_min_rates)
            || self.bound() < self.rule.at_least
    }

    fn best_frame(&self) -> Frame<'a> {
        Frame::from_own(self.instance, &self.incumbent.outcome.plan.schedule)
    }

    /// Returns the best value reached from `frame`.
    fn round(&mut self, frame: Frame<'a>, ceiling: f64, failures: usize) -> Result<f64> {
        let (aim, attempts) = (
            Aim { enough: self.enough(), ceiling },
            Attempts { failures, moves: COLUMNS.least_moves + self.arcs_in_use },
        );
        self.rounder.improve(frame, aim, attempts, self.incumbent)
    }

    fn round_mix(&mut self, master: &Master<'a>, value: f64, failures: usize) -> Result<f64> {
        self.rounder.allow(&master.flow.loads())?;
        self.round(master.frame(), value, failures)
    }

    fn generate_columns(&mut self, relaxed: &Relaxed, seeds: &[Frame<'a>]) -> Result<Stop> {
        let _span = tracing::info_span!("generate_columns").entered();
        let (mut master, mut pricer) = super::seeded(self.instance, self.goal, relaxed, seeds, &self.clock)?;
        if self.rule.column_rounds.is_some() {
            master.aim_floors(1.0 + COLUMNS.margins[0] * self.room_above_floors())?;
            let (value, _) = self.converge(&mut master, &mut pricer, false)?;
            return self.round_mix(&master, value, COLUMNS.persistent_failures).map(|_| Stop::Stalled);
        }
        if self.goal.has_floors(self.instance.scenario) {
            self.generate_with_margin(&mut master, &mut pricer)?;
        }
        if self.is_done() {
            return Ok(Stop::GapReached);
        }
        let (value, is_mix_good_enough) = self.converge_and_prove(&mut master, &mut pricer)?;
        if !self.is_done() {
            self.round_mix(&master, value, COLUMNS.last_failures)?;
        }
        if !self.is_done() {
            self.round(self.best_frame(), value, COLUMNS.last_failures)?;
        }
        Ok(match (self.is_done(), is_mix_good_enough && !master.overlooks_traffic()) {
            (true, _) => Stop::GapReached,
            (false, true) => Stop::Slots,
            (false, false) if self.instance.signals.is_some() => Stop::Stalled,
            (false, false) => Stop::Precision,
        })
    }

    /// Under SINR no search finds the heaviest set over all channels, so the bound has a relaxation of its own.
    fn converge_and_prove(&mut self, master: &mut Master<'a>, pricer: &mut Pricer) -> Result<(f64, bool)> {
        let Self { instance, goal, .. } = *self;
        let (value, is_good_enough) = self.converge(master, pricer, instance.signals.is_none())?;
        if instance.signals.is_none() || is_good_enough || self.is_done() {
            return Ok((value, is_good_enough));
        }
        let prices = [master.flow.arc_prices(), master.flow.side_prices()];
        summed::prove(&master.frame(), (goal, value), prices, &self.clock, |prices| {
            if self.incumbent.offer_prices(&prices, instance, goal) {
                pricer.centre = prices.arcs;
            }
        })?;
        self.converge(master, pricer, false)
    }

    fn room_above_floors(&self) -> f64 {
        let (floor, period) = (self.goal.floor, f64::from(self.instance.settings.period));
        let below_bound = if floor > 0.0 {
            self.incumbent.outcome.bound(Stage::Fairness).unwrap_or(floor) / floor - 1.0
        } else {
            1.0
        };
        below_bound.min(self.rule.floor_room).clamp(0.0, COLUMNS.most_margin_slots / period)
    }

    /// A mix that only just holds the floor loses it in rounding, often for good. One that aims a little
    /// higher keeps it, and seldom gives up much throughput for that.
    fn generate_with_margin(&mut self, master: &mut Master<'a>, pricer: &mut Pricer) -> Result<()> {
        let room = self.room_above_floors();
        for share in COLUMNS.margins {
            master.aim_floors(1.0 + share * room)?;
            let (value, _) = self.converge(master, pricer, false)?;
            if self.is_done() || self.round_mix(master, value, 2 * COLUMNS.persistent_failures)? > 0.0 {
                break;
            }
        }
        master.aim_floors(1.0)
    }

    /// Adds columns, and rounds now and then, until the stage is done or more columns are of no use.
    /// Returns the master's value, and whether the mix is so good that the slots are what is left.
    fn converge(&mut self, master: &mut Master<'a>, pricer: &mut Pricer, may_prove: bool) -> Result<(f64, bool)> {
        // A floor close to the bound asks for more than the requested gap does.
        let gap = self.rule.gap.min(relative_gap(self.enough(), self.bound())).max(CLOSED_GAP);
        // The master's value at the last rounding, and the fraction of it that the best plan lacks.
        let (mut rounded_at, mut loss) = (self.incumbent.value(self.goal.stage), 0.0);
        let (mut values, mut is_exhausted) = (Vec::<f64>::new(), false);
        loop {
            master.solve()?;
            let value = master.flow.value().unwrap_or(0.0);
            tracing::debug!(value, bound = self.bound(), "solved the master LP");
            // Beyond this point more columns cannot win back what whole slots lose.
            let left = relative_gap(value, self.bound());
            let is_good_enough = left <= f64::max(gap, loss / 3.0);
            let is_stalled = !may_prove
                && values
                    .iter()
                    .nth_back(COLUMNS.stall_rounds)
                    .is_some_and(|&then| (value - then).abs() <= value * gap / 5.0);
            is_exhausted |= self.rule.column_rounds == Some(values.len());
            if is_exhausted || is_stalled || left <= gap / 10.0 || (loss > gap && is_good_enough) {
                return Ok((value, is_good_enough));
            }
            values.push(value);

            let progress = (value - rounded_at) / (self.bound() - rounded_at);
            let should_suffice = value * (1.0 - loss / 2.0) >= self.enough();
            if progress > COLUMNS.progress_to_round {
                self.round_mix(master, value, if should_suffice { COLUMNS.persistent_failures } else { 1 })?;
                (rounded_at, loss) = (value, relative_gap(self.incumbent.value(self.goal.stage), value));
                // A floor that was lost says nothing about what rounding costs.
                loss = if may_prove { loss } else { loss.min(gap) };
            }
            if self.is_done() {
                return Ok((value, true));
            }
            is_exhausted =
                !pricer.search(master)? && (!may_prove || pricer.prove(master, self.incumbent)? == Verdict::Converged);
        }
    }
}
