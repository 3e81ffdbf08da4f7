//! Maximises one quantity: bound, colour, schedule in ever shorter blocks, round.

use std::mem::take;

use tracing::info_span;

use super::{
    multipliers::TightRows,
    progress::Progress,
    relaxation::LagrangianRelaxation,
    scheduler::Scheduler,
    settings::{RELAXATION, RESERVE, ROUNDING, SCHEDULING},
};
use crate::{
    model::{Stage, relative_gap},
    solve::{
        best::{Incumbent, Outcome},
        bound::proof::Prices,
        methods::{Stop, Task},
        problem::{Clock, Goal, Instance, Result},
        routing::{routes, scale::Scale},
        slots::{colouring, frame::Frame, greedy},
    },
};

/// Whether balancing is the better method. It needs numbers of like size.
pub fn suits(instance: &Instance, goal: Goal) -> bool {
    instance.arcs.iter().filter(|arc| arc.needs_airtime()).count() >= SCHEDULING.least_arcs
        && instance.settings.period >= SCHEDULING.least_period
        && instance.side_limits.iter().all(|limit| limit.amount > 0.0)
        && !Scale::new(instance, goal).is_coarse
}

/// What the second stage needs to know of the first.
#[derive(Default)]
pub struct Balancer {
    bottleneck: TightRows,
    /// What divisible time seemed to reach.
    fairness_ceiling: Option<f64>,
    /// The last goal that was scheduled for, and how much of it whole slots are expected to cost.
    rounding_loss: Option<(Goal, f64)>,
}

pub(super) struct Balancing<'a, 'r, 'l> {
    pub instance: &'a Instance<'a>,
    pub goal: Goal,
    pub incumbent: &'r mut Incumbent<'l>,
    pub clock: &'r Clock,
}

impl Balancer {
    /// `earlier` is a warm start's frame.
    pub fn maximise<'a>(
        &mut self,
        task: Task<'a, '_>,
        earlier: Option<&Frame<'a>>,
        incumbent: &mut Incumbent,
    ) -> Result<Stop> {
        let Task { instance, goal, clock, .. } = task;
        let mut run = Balancing { instance, goal, incumbent, clock };
        let mut relaxation = LagrangianRelaxation::new(instance, goal);
        run.relax(&mut relaxation, RELAXATION.first_precision);
        if goal.stage != Stage::Fairness && !run.is_done() {
            run.top_up(&relaxation);
        }
        let is_close = relative_gap(run.incumbent.value(goal.stage), run.bound()) < SCHEDULING.close_start;
        self.schedule(run, relaxation, if is_close { earlier } else { None })
    }

    /// Traffic above the floors is shed where a slot lacks, so the last bit of it is hard to place. For fairness it all
    /// has to be placed. So this solves for fairness on the side, and offers the result for the task's goal.
    pub fn serve_in_full(task: Task, incumbent: &mut Incumbent) -> Result<Stop> {
        let mut trial = Incumbent::new(Outcome::idle(task.instance), task.instance.settings, &|_| {});
        trial.pursue_only(Goal::FAIRNESS);
        let stop = Self::default().maximise(Task { goal: Goal::FAIRNESS, ..task }, None, &mut trial)?;
        incumbent.offer(task.goal.stage, trial.outcome.plan);
        Ok(stop)
    }

    /// Starts from the `close` frame, or else from a colouring. The work on the bound goes on beside that on the plan.
    pub(super) fn schedule<'a>(
        &mut self,
        mut run: Balancing<'a, '_, '_>,
        mut relaxation: LagrangianRelaxation<'a>,
        close: Option<&Frame<'a>>,
    ) -> Result<Stop> {
        if run.is_done() {
            return Ok(Stop::GapReached);
        }
        let goal = run.goal;
        let frame = close.cloned().unwrap_or_else(|| run.colour(&relaxation));
        let mut scheduler = Scheduler::new(relaxation.traffic.clone(), frame, &relaxation.airtime_prices, run.clock);
        if goal.stage != Stage::Fairness {
            scheduler.reserve = self.reserve(goal.floor, run.incumbent.bound(Stage::Fairness));
        }
        let (ceiling, ()) =
            run.fork(|run| run.improve_blocks(&mut scheduler), |run| run.relax(&mut relaxation, RELAXATION.precision));
        let ceiling = ceiling?;
        self.rounding_loss = Some((goal, scheduler.rounding_loss()));
        if goal.stage == Stage::Fairness {
            (self.bottleneck, self.fairness_ceiling) =
                (scheduler.multipliers.bottleneck(&scheduler.traffic), Some(ceiling));
        }

        // If even a plan at the ceiling would leave the gap open, cutting planes need not wait for the rounding.
        let cuts_early = run.needs_cutting_planes(ceiling, ceiling);
        let round = |run: &mut Balancing<'a, '_, '_>| {
            if goal.stage == Stage::Fairness {
                run.round_fairness(&mut scheduler, ceiling)
            } else {
                run.round_above_floors(&mut scheduler)
            }
        };
        let (is_covered, cut) =
            run.fork(round, |run| if cuts_early { run.add_cutting_planes(&mut relaxation, ceiling) } else { Ok(()) });
        let is_covered = cut.and(is_covered)?;
        if !cuts_early && is_covered && run.needs_cutting_planes(ceiling, run.incumbent.value(goal.stage)) {
            run.add_cutting_planes(&mut relaxation, ceiling)?;
        }
        Ok(match (run.is_done(), is_covered) {
            (true, _) => Stop::GapReached,
            (false, true) => Stop::Stalled,
            (false, false) => Stop::FloorsUncovered,
        })
    }

    /// Whether whole slots account for so much of the gap that is left that a longer period would clearly narrow it.
    pub fn blames_slots(&self, goal: Goal, incumbent: &Incumbent) -> bool {
        let (value, bound) = (incumbent.value(goal.stage), incumbent.bound(goal.stage));
        let notable = f64::min(ROUNDING.blamed_part_of_gap * (bound - value), ROUNDING.blamed_loss * bound);
        self.rounding_loss.is_some_and(|(last, loss)| last == goal && loss >= notable)
    }

    /// The bottleneck of fairness and the part of it to leave unused, if `floor` is near the highest fairness.
    ///
    /// It is kept from the first epoch on. Paths and blocks that were chosen without it cannot give it up later, and the
    /// bottleneck's prices then rise until they drive traffic out of the whole network.
    fn reserve(&mut self, floor: f64, fairness_bound: f64) -> Option<(TightRows, f64)> {
        let room = relative_gap(floor, fairness_bound.min(self.fairness_ceiling.unwrap_or(f64::INFINITY)));
        let reserve = (RESERVE.first_part * room).clamp(ROUNDING.margin, RESERVE.most_first);
        (room < RESERVE.tight_room).then(|| (take(&mut self.bottleneck), reserve))
    }
}

impl<'a> Balancing<'a, '_, '_> {
    /// See [`Incumbent::fork`].
    fn fork<P: Send, B: Send>(
        &mut self,
        plans: impl FnOnce(&mut Balancing<'a, '_, '_>) -> P + Send,
        bounds: impl FnOnce(&mut Balancing<'a, '_, '_>) -> B + Send,
    ) -> (P, B) {
        let Self { instance, goal, clock, .. } = *self;
        self.incumbent.fork(
            goal.stage,
            |incumbent| plans(&mut Balancing { instance, goal, incumbent, clock }),
            |incumbent| bounds(&mut Balancing { instance, goal, incumbent, clock }),
        )
    }

    pub fn gap(&self) -> f64 {
        self.goal.gap(self.instance.settings)
    }

    pub fn bound(&self) -> f64 {
        self.incumbent.bound(self.goal.stage)
    }

    pub fn enough(&self) -> f64 {
        self.incumbent.enough(self.goal.stage, self.gap())
    }

    pub fn is_done(&self) -> bool {
        self.incumbent.value(self.goal.stage) >= self.enough()
    }

    pub fn prove(&mut self, prices: &Prices) {
        if self.incumbent.prove(prices, self.instance, self.goal) {
            self.incumbent.announce_bound(self.goal.stage);
        }
    }

    /// Balances the relaxation until it meets its bound within this part of the gap, proving one in every round.
    pub fn relax(&mut self, relaxation: &mut LagrangianRelaxation, precision: f64) {
        let _span = info_span!("bound").entered();
        let until = self.clock.part(RELAXATION.time_share);
        if !self.is_done() && !until.is_over() {
            relaxation.run_rounds(Progress::new(precision, self.gap()), |prices| {
                self.prove(&prices);
                (!self.is_done() && !until.is_over()).then(|| self.bound())
            });
        }
    }

    /// Offers the plan at hand with as much of the relaxation's traffic as fits into its gaps. It cannot lose a floor.
    fn top_up(&mut self, relaxation: &LagrangianRelaxation) {
        let (instance, at_hand) = (self.instance, &self.incumbent.outcome.plan);
        let (mut frame, mut shares) = (Frame::from_own(instance, &at_hand.schedule), relaxation.shares());
        let period = frame.period();
        for (link_channel, share) in &mut shares {
            *share -= frame.slot_count(*link_channel) as f64 / period as f64;
        }
        shares.retain(|&(_, share)| share > 0.0);
        let claims = colouring::claims(instance, &shares, |_| 0.0);
        greedy::place(&mut frame, &claims, period, |share| (share * period as f64) as u64);
        let plan = routes::topped_up(&frame, at_hand, relaxation.traffic.paths(&relaxation.traffic.rates()));
        self.incumbent.offer(self.goal.stage, plan);
    }

    fn colour(&self, relaxation: &LagrangianRelaxation) -> Frame<'a> {
        let (mut shares, prices) = (relaxation.shares(), &relaxation.airtime_prices);
        // Airtime without a price gets a little more than it needs, which keeps it out of the region.
        let slot = f64::from(self.instance.settings.period).recip();
        for (_, share) in shares.iter_mut().filter(|it| prices[it.0] == 0.0) {
            *share += SCHEDULING.unpriced_surplus * *share + slot / 2.0;
        }
        colouring::dearest_first(self.instance, &shares, prices)
    }

    /// Returns what divisible time seems to reach.
    fn improve_blocks(&mut self, scheduler: &mut Scheduler<'a>) -> Result<f64> {
        let _span = info_span!("schedule").entered();
        let coarse = self.improve_coarse_blocks(scheduler)?;
        let fine = self.halve_blocks(scheduler)?.filter(|_| scheduler.reserve.is_none());
        Ok(fine.unwrap_or(coarse))
    }

    /// Goes on for as long as that pays. Returns what divisible time seems to reach.
    fn improve_coarse_blocks(&mut self, scheduler: &mut Scheduler<'a>) -> Result<f64> {
        let (until, mut values) = (&self.clock.part(SCHEDULING.coarse_time_share), Vec::new());
        loop {
            values.push(scheduler.soft_epoch()?);
            let mean_before =
                |end: usize| values[end - end.div_ceil(4)..end].iter().sum::<f64>() / end.div_ceil(4) as f64;
            let value = mean_before(values.len());
            let left = (self.bound() - value).max(self.gap() * self.bound());
            // Values may also settle from above, as the blocks come to pay for what they lack.
            let is_stalled =
                values.len() >= 4 && (value - mean_before(values.len() / 2)).abs() < SCHEDULING.worthwhile_gain * left;
            let worth: f64 = scheduler.traffic.penalties.active_rows().map(|row| row.multiplier * row.amount).sum();
            let traffic = &scheduler.traffic;
            let loss = traffic.value() - traffic.value_less(SCHEDULING.usual_loss * worth * traffic.penalties.stretch);
            if is_stalled || value - loss >= self.enough() || until.is_over() {
                return Ok(value);
            }
        }
    }

    /// An epoch at each shorter length. Returns what divisible time seems to reach at the last, if there is any.
    fn halve_blocks(&mut self, scheduler: &mut Scheduler<'a>) -> Result<Option<f64>> {
        let (finest, mut value) = (scheduler.frame.period().div_ceil(SCHEDULING.fine_blocks), None);
        let until = &self.clock.part(SCHEDULING.halving_time_share);
        while scheduler.length > finest && !self.clock.was_cut_short() && !until.is_over() {
            scheduler.length = finest.max(scheduler.length / 2);
            value = Some(scheduler.soft_epoch()?);
        }
        scheduler.length = finest;
        Ok(value)
    }
}
