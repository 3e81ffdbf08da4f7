//! Maximises one quantity: bound, colour, schedule in ever shorter blocks, round.

use std::mem::take;

use tracing::info_span;

use super::{
    multipliers::TightRows,
    progress::Progress,
    relaxation::LagrangianRelaxation,
    scheduler::Scheduler,
    settings::{RELAXATION, RESERVE, ROUNDING, SCHEDULING, SUMMED},
};
use crate::{
    model::{Stage, relative_gap},
    solve::{
        best::{Incumbent, Outcome},
        bound::proof::Prices,
        methods::{Stop, Task},
        problem::{Clock, Goal, Instance, Result},
        routing::{routes, scale::Scale},
        slots::{colouring, frame::Frame},
    },
};

/// Whether balancing is the better method.
pub fn suits(instance: &Instance, goal: Goal) -> bool {
    instance.arcs.iter().filter(|arc| arc.needs_airtime()).count() >= SCHEDULING.least_arcs && works(instance, goal)
}

/// Balancing needs slots to balance, and numbers of like size.
pub fn works(instance: &Instance, goal: Goal) -> bool {
    !instance.link_channels.is_empty()
        && instance.settings.period >= SCHEDULING.least_period
        && instance.side_limits.iter().all(|limit| limit.amount > 0.0)
        && !Scale::new(instance, goal).is_coarse
}

/// What the second stage needs to know of the first.
#[derive(Default)]
pub struct Balancer {
    bottleneck: TightRows,
    /// See [`Scheduler::prices`]. All limits together are worth 1 at them.
    fairness_prices: [Vec<f64>; 2],
    /// What divisible time seemed to reach.
    fairness_ceiling: Option<f64>,
    /// The last goal that was scheduled for, and how much of it whole slots are expected to cost.
    rounding_loss: Option<(Goal, f64)>,
}

/// The slots that scheduling starts from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Start {
    Colouring,
    Incumbent,
}

pub(super) struct Balancing<'a, 'r, 'l> {
    pub instance: &'a Instance<'a>,
    pub goal: Goal,
    pub incumbent: &'r mut Incumbent<'l>,
    pub clock: &'r Clock,
}

impl Balancer {
    pub fn maximise(&mut self, task: Task, incumbent: &mut Incumbent) -> Result<Stop> {
        let Task { instance, goal, clock, .. } = task;
        let mut run = Balancing { instance, goal, incumbent, clock };
        let mut relaxation = LagrangianRelaxation::new(instance, goal);
        run.relax(&mut relaxation, RELAXATION.first_precision);
        if goal.stage != Stage::Fairness && !run.is_done() {
            run.top_up(&relaxation);
        }
        let is_close = relative_gap(run.incumbent.value(goal.stage), run.bound()) < SCHEDULING.close_start;
        // Near the highest fairness, the slots that the first stage found for the bottleneck are hard to find again.
        let goes_on = is_close || self.is_tight(goal.floor, run.incumbent);
        self.schedule(run, relaxation, if goes_on { Start::Incumbent } else { Start::Colouring })
    }

    /// Traffic above the floors is shed where a slot lacks, so the last bit of it is hard to place. For fairness it all
    /// has to be placed. So this solves for fairness on the side, and offers the result for the task's goal.
    pub fn serve_in_full(task: Task, incumbent: &mut Incumbent) -> Result<Stop> {
        let mut trial = Incumbent::new(Outcome::idle(task.instance), task.instance.settings, &|_| {});
        trial.pursue_only(Goal::FAIRNESS);
        let stop = Self::default().maximise(Task { goal: Goal::FAIRNESS, ..task }, &mut trial)?;
        incumbent.offer(task.goal.stage, trial.outcome.plan);
        Ok(stop)
    }

    /// The work on the bound goes on beside that on the plan.
    pub(super) fn schedule<'a>(
        &mut self,
        mut run: Balancing<'a, '_, '_>,
        mut relaxation: LagrangianRelaxation<'a>,
        start: Start,
    ) -> Result<Stop> {
        if run.is_done() {
            return Ok(Stop::GapReached);
        }
        let goal = run.goal;
        let mut scheduler = self.scheduler(&run, &relaxation, start);
        if self.is_tight(goal.floor, run.incumbent) {
            // The reserve is kept from the first epoch on. Paths and blocks that were chosen without it cannot give it up
            // later, and the bottleneck's prices then rise until they drive traffic out of the whole network.
            let reserve = RESERVE.first_part * self.room_above(goal.floor, run.incumbent);
            scheduler.reserve = Some((take(&mut self.bottleneck), reserve.clamp(ROUNDING.margin, RESERVE.most_first)));
        }
        let (ceiling, _) =
            run.fork(|run| run.improve_blocks(&mut scheduler), |run| run.relax(&mut relaxation, RELAXATION.precision));
        let ceiling = ceiling?;
        self.rounding_loss = Some((goal, scheduler.rounding_loss()));
        if goal.stage == Stage::Fairness {
            self.fairness_prices = scheduler.prices();
            (self.bottleneck, self.fairness_ceiling) =
                (scheduler.multipliers.bottleneck(&scheduler.traffic), Some(ceiling));
        }

        // If even a plan at the ceiling would leave the gap open, cutting planes need not wait for the rounding.
        let cuts_early = run.needs_cutting_planes(ceiling, ceiling);
        let balanced = run.needs_summed_bound(ceiling).then(|| (scheduler.frame.clone(), scheduler.prices()));
        let sums_early = balanced.is_some();
        let round = |run: &mut Balancing<'a, '_, '_>| {
            if goal.stage == Stage::Fairness {
                run.round_fairness(&mut scheduler, ceiling)
            } else {
                run.round_above_floors(&mut scheduler)
            }
        };
        let (is_covered, cut) = run.fork(round, |run| match balanced {
            Some((frame, prices)) => run.bound_sums(&frame, prices, ceiling),
            None if cuts_early => run.add_cutting_planes(&mut relaxation, ceiling),
            None => Ok(()),
        });
        let mut is_covered = cut.and(is_covered)?;
        if !is_covered && goal.stage != Stage::Fairness && run.instance.signals.is_some() {
            // Rounding straight from the plan at hand is slow, but it never gives up the floors.
            scheduler = self.scheduler(&run, &relaxation, Start::Incumbent);
            scheduler.length = scheduler.fine_length();
            is_covered = run.round_above_floors(&mut scheduler)?;
        }
        if !cuts_early && is_covered && run.needs_cutting_planes(ceiling, run.incumbent.value(goal.stage)) {
            run.add_cutting_planes(&mut relaxation, ceiling)?;
        }
        let reached = run.incumbent.value(goal.stage);
        if !sums_early && !run.is_done() && run.needs_summed_bound(reached) {
            run.bound_sums(&scheduler.frame, scheduler.prices(), reached)?;
        }
        Ok(match (run.is_done(), is_covered) {
            (true, _) => Stop::GapReached,
            (false, true) => Stop::Stalled,
            (false, false) => Stop::FloorsUncovered,
        })
    }

    fn scheduler<'a>(
        &self,
        run: &Balancing<'a, '_, '_>,
        relaxation: &LagrangianRelaxation<'a>,
        start: Start,
    ) -> Scheduler<'a> {
        let (plan, mut traffic) = (&run.incumbent.outcome.plan, relaxation.traffic.clone());
        let frame = match start {
            Start::Colouring => run.colour(relaxation),
            Start::Incumbent => Frame::from_own(run.instance, &plan.schedule),
        };
        // The relaxation knows only pairs, so under SINR it does not see that a floor is tight. Its paths and prices alone
        // would give away the slots at the bottleneck, which are hard to find again.
        let resumes_under_sinr = start == Start::Incumbent && run.instance.signals.is_some();
        if resumes_under_sinr {
            traffic.follow(plan);
        }
        let mut scheduler = Scheduler::new(traffic, frame, &relaxation.airtime_prices, run.clock);
        if resumes_under_sinr && self.is_tight(run.goal.floor, run.incumbent) {
            scheduler.add_prices(&self.fairness_prices, SUMMED.floor_worth * run.bound());
        }
        scheduler
    }

    /// Whether whole slots account for so much of the gap that is left that a longer period would clearly narrow it.
    pub fn blames_slots(&self, goal: Goal, incumbent: &Incumbent) -> bool {
        let (value, bound) = (incumbent.value(goal.stage), incumbent.bound(goal.stage));
        let notable = f64::min(ROUNDING.blamed_part_of_gap * (bound - value), ROUNDING.blamed_loss * bound);
        self.rounding_loss.is_some_and(|(last, loss)| last == goal && loss >= notable)
    }

    /// The fraction by which the fairness could rise above `floor` if time were divisible.
    fn room_above(&self, floor: f64, incumbent: &Incumbent) -> f64 {
        relative_gap(floor, incumbent.bound(Stage::Fairness).min(self.fairness_ceiling.unwrap_or(f64::INFINITY)))
    }

    fn is_tight(&self, floor: f64, incumbent: &Incumbent) -> bool {
        floor > 0.0 && self.room_above(floor, incumbent) < RESERVE.tight_room
    }
}

impl<'a> Balancing<'a, '_, '_> {
    /// See [`Incumbent::fork`].
    pub fn fork<P: Send, B: Send>(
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

    /// Balances the relaxation until it meets its bound within this part of the gap, proving one in every round. Returns
    /// the prices of the tightest, if the bound has fallen.
    pub fn relax(&mut self, relaxation: &mut LagrangianRelaxation, precision: f64) -> Option<Prices> {
        let _span = info_span!("bound").entered();
        let (until, mut tightest) = (self.clock.part(RELAXATION.time_share), None);
        if !self.is_done() && !until.is_over() {
            relaxation.run_rounds(Progress::new(precision, self.gap()), |prices| {
                if self.incumbent.offer_prices(&prices, self.instance, self.goal) {
                    tightest = Some(prices);
                }
                (!self.is_done() && !until.is_over()).then(|| self.bound())
            });
        }
        tightest
    }

    /// Offers the plan at hand with as much of the relaxation's traffic as fits into its gaps. It cannot lose a floor.
    fn top_up(&mut self, relaxation: &LagrangianRelaxation) {
        let (instance, at_hand) = (self.instance, &self.incumbent.outcome.plan);
        let (mut frame, mut shares) = (Frame::from_own(instance, &at_hand.schedule), relaxation.shares());
        for (link_channel, share) in &mut shares {
            *share -= frame.share_at_top_rate(*link_channel);
        }
        shares.retain(|&(_, share)| share > 0.0);
        colouring::fill(&mut frame, &shares, |_| 0.0, f64::floor);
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
            let bound = self.bound_within_reach(value);
            let left = (bound - value).max(self.gap() * bound);
            // Values may also settle from above, as the blocks come to pay for what they lack.
            let is_stalled =
                values.len() >= 4 && (value - mean_before(values.len() / 2)).abs() < SCHEDULING.worthwhile_gain * left;
            if is_stalled || value - self.room_for_rounding(scheduler, value) >= self.enough() || until.is_over() {
                return Ok(value);
            }
        }
    }

    /// Under SINR the bound of cliques lies far above anything that can be reached from `value`.
    fn bound_within_reach(&self, value: f64) -> f64 {
        if self.instance.signals.is_some() {
            self.bound().min(value * (1.0 + self.haste() * SUMMED.likely_room))
        } else {
            self.bound()
        }
    }

    /// By how many times a gain must be larger than usual to be worth waiting for.
    pub fn haste(&self) -> f64 {
        if self.instance.signals.is_some() && self.goal.stage != Stage::Fairness { SUMMED.haste } else { 1.0 }
    }

    /// How far below `value`, which divisible time reaches, a plan is likely to be found.
    pub fn room_for_rounding(&self, scheduler: &Scheduler, value: f64) -> f64 {
        let traffic = &scheduler.traffic;
        if self.has_second_stage() {
            return f64::min(ROUNDING.repeated_losses * scheduler.rounding_loss(), ROUNDING.most_repeated_loss * value);
        }
        let worth: f64 = traffic.penalties.active_rows().map(|row| row.multiplier * row.amount).sum();
        traffic.value() - traffic.value_less(SCHEDULING.usual_loss * worth * traffic.penalties.stretch)
    }

    /// Whether a second stage will have to find whole slots for this one's result again, beside its own traffic.
    pub fn has_second_stage(&self) -> bool {
        self.goal.stage == Stage::Fairness && self.instance.settings.objective.second_stage().is_some()
    }

    /// Under SINR, a large network keeps longer blocks for its second stage. It could not round single slots in time.
    fn finest_length(&self, scheduler: &Scheduler) -> u64 {
        let usual = scheduler.fine_length();
        if self.instance.signals.is_none() || self.goal.stage == Stage::Fairness {
            return usual;
        }
        let cells: u64 = scheduler.frame.bookings().map(|it| it.slots.end - it.slots.start).sum();
        cells.div_ceil(SUMMED.most_members).min(scheduler.length).max(usual)
    }

    /// An epoch at each shorter length. Returns what divisible time seems to reach at the last, if there is any.
    fn halve_blocks(&mut self, scheduler: &mut Scheduler<'a>) -> Result<Option<f64>> {
        let (finest, mut value) = (self.finest_length(scheduler), None);
        let until = &self.clock.part(SCHEDULING.halving_time_share);
        while scheduler.length > finest && !self.clock.was_cut_short() && !until.is_over() {
            scheduler.length = finest.max(scheduler.length / 2);
            value = Some(scheduler.soft_epoch()?);
        }
        scheduler.length = finest;
        Ok(value)
    }
}
