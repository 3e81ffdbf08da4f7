//! Maximises one quantity: bound, colour, schedule in ever shorter blocks, round.

use std::mem::take;

use tracing::info_span;

use super::{
    multipliers::TightRows,
    progress::Progress,
    relaxation::LagrangianRelaxation,
    scheduler::{FeasibleFrame, Scheduler},
    settings::{RELAXATION, RESERVE, ROUNDING, SCHEDULING},
};
use crate::{
    model::{Stage, relative_gap},
    solve::{
        best::Incumbent,
        bound::proof::Prices,
        methods::{Stop, Task},
        problem::{Clock, Goal, Instance, Result},
        routing::{
            router::{MOST_ROUTED_FLOWS, Router},
            routes,
            scale::Scale,
        },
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

/// What the second stage needs to know of the first, and cutting planes of either.
#[derive(Default)]
pub struct Balancer<'a> {
    bottleneck: TightRows,
    /// What divisible time seemed to reach.
    fairness_ceiling: Option<f64>,
    pub(super) stalled: Option<Stalled<'a>>,
    /// The last goal that was scheduled for, and how much of it whole slots are expected to cost.
    rounding_loss: Option<(Goal, f64)>,
}

/// What is left of a stage that has not closed its gap.
pub(super) struct Stalled<'a> {
    pub relaxation: LagrangianRelaxation<'a>,
    /// What divisible time seemed to reach.
    pub ceiling: f64,
}

pub(super) struct Balancing<'a, 'r, 'l> {
    pub instance: &'a Instance<'a>,
    goal: Goal,
    pub incumbent: &'r mut Incumbent<'l>,
    pub clock: Clock,
}

impl<'a> Balancer<'a> {
    /// `earlier` is a warm start's frame.
    pub fn maximise(
        &mut self,
        task: Task<'a, '_>,
        earlier: Option<&Frame<'a>>,
        incumbent: &mut Incumbent,
    ) -> Result<Stop> {
        let Task { instance, goal, clock, .. } = task;
        let mut run = Balancing::new(instance, goal, incumbent, clock);
        let relaxation = run.relax(LagrangianRelaxation::new(instance, goal), RELAXATION.precision);
        if goal.stage != Stage::Fairness && !run.is_done() {
            run.top_up(&relaxation);
        }
        let is_close = relative_gap(run.incumbent.value(goal.stage), run.bound()) < SCHEDULING.close_start;
        self.schedule(run, relaxation, if is_close { earlier } else { None })
    }

    /// Starts from the `close` frame, or else from a colouring.
    pub(super) fn schedule(
        &mut self,
        mut run: Balancing<'a, '_, '_>,
        relaxation: LagrangianRelaxation<'a>,
        close: Option<&Frame<'a>>,
    ) -> Result<Stop> {
        if run.is_done()
            && let Some(stop) = run.stop()
        {
            return Ok(stop);
        }
        let (goal, clock) = (run.goal, &run.clock.clone());
        let frame = close.cloned().unwrap_or_else(|| run.colour(&relaxation));
        let mut scheduler = Scheduler::new(relaxation.traffic.clone(), frame, &relaxation.airtime_prices, clock);
        if goal.stage != Stage::Fairness {
            scheduler.reserve = self.reserve(goal.floor, run.incumbent.bound(Stage::Fairness));
        }
        let mut ceiling = run.improve_coarse_blocks(&mut scheduler)?;
        if let Some(value) = run.halve_blocks(&mut scheduler)?
            && scheduler.reserve.is_none()
        {
            ceiling = value;
        }
        self.rounding_loss = Some((goal, scheduler.rounding_loss()));
        let is_covered = if goal.stage == Stage::Fairness {
            (self.bottleneck, self.fairness_ceiling) =
                (scheduler.multipliers.bottleneck(&scheduler.traffic), Some(ceiling));
            run.round_fairness(&mut scheduler, ceiling)?
        } else {
            run.round_above_floors(&mut scheduler)?
        };
        if let Some(stop) = run.stop() {
            return Ok(stop);
        }
        let stop = if is_covered { run.why_stalled(&relaxation, ceiling) } else { Stop::FloorsUncovered };
        self.stalled = Some(Stalled { relaxation, ceiling });
        Ok(stop)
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

impl<'a, 'r, 'l> Balancing<'a, 'r, 'l> {
    pub fn new(instance: &'a Instance<'a>, goal: Goal, incumbent: &'r mut Incumbent<'l>, clock: &Clock) -> Self {
        Self { instance, goal, incumbent, clock: clock.clone() }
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

    /// Nothing if the gap is open though there was time enough.
    pub fn stop(&self) -> Option<Stop> {
        if self.clock.was_cut_short() { Some(Stop::Time) } else { self.is_done().then_some(Stop::GapReached) }
    }

    /// The bound is to blame if it is far from `ceiling`, which divisible time seems to reach.
    pub fn why_stalled(&self, relaxation: &LagrangianRelaxation, ceiling: f64) -> Stop {
        if relative_gap(ceiling, self.bound()) <= self.gap() / 2.0 {
            return Stop::Stalled;
        }
        Stop::LooseBound {
            priced_link_channels: relaxation.airtime_prices.iter().filter(|&&price| price > 0.0).count(),
        }
    }

    pub fn prove(&mut self, prices: &Prices) {
        if self.incumbent.prove(prices, self.instance, self.goal) {
            self.incumbent.announce_bound(self.goal.stage);
        }
    }

    /// Balances the relaxation until it meets its bound within this part of the gap, proving one in every round.
    pub fn relax(&mut self, mut relaxation: LagrangianRelaxation<'a>, precision: f64) -> LagrangianRelaxation<'a> {
        let _span = info_span!("bound").entered();
        let until = &self.clock.part(RELAXATION.time_share);
        if !self.is_done() && !until.is_over() {
            relaxation.run_rounds(Progress::new(precision, self.gap()), |prices| {
                self.prove(&prices);
                (!self.is_done() && !until.is_over()).then(|| self.bound())
            });
        }
        relaxation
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

    /// Goes on for as long as that pays. Returns what divisible time seems to reach.
    fn improve_coarse_blocks(&mut self, scheduler: &mut Scheduler<'a>) -> Result<f64> {
        let _span = info_span!("schedule").entered();
        let (until, mut values) = (&self.clock.part(SCHEDULING.coarse_time_share), Vec::new());
        loop {
            values.push(scheduler.soft_epoch()?);
            let mean_before =
                |end: usize| values[end - end.div_ceil(4)..end].iter().sum::<f64>() / end.div_ceil(4) as f64;
            let value = mean_before(values.len());
            let left = (self.bound() - value).max(self.gap() * self.bound());
            let is_stalled =
                values.len() >= 4 && value - mean_before(values.len() / 2) < SCHEDULING.worthwhile_gain * left;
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
        while scheduler.length > finest && !until.is_over() {
            scheduler.length = finest.max(scheduler.length / 2);
            value = Some(scheduler.soft_epoch()?);
        }
        scheduler.length = finest;
        Ok(value)
    }

    /// Climbs toward `ceiling` from a level that is easily covered. Returns whether any was.
    fn round_fairness(&mut self, scheduler: &mut Scheduler<'a>, ceiling: f64) -> Result<bool> {
        let _span = info_span!("round_to_slots").entered();
        let settings = self.instance.settings;
        // This may be a little more than is asked, since a cover may lack the margin. The plan gets no more than that.
        let mut highest = self.enough() * (1.0 + 2.0 * ROUNDING.margin);
        // A second stage must be able to cover this level again.
        if settings.objective.second_stage().is_some() && highest > ceiling * (1.0 - SCHEDULING.usual_loss) {
            highest = (ceiling * (1.0 - ROUNDING.safe_loss)).max(settings.min_fairness * (1.0 + 2.0 * ROUNDING.margin));
        }
        let loss = if self.clock.was_cut_short() { ROUNDING.hurried_loss } else { ROUNDING.first_loss };
        let (mut aim, mut reached, mut failures) = ((ceiling * (1.0 - loss)).min(highest), 0.0, 0);
        while !self.is_done()
            && reached < highest
            && failures < if reached > 0.0 { ROUNDING.fairness_patience } else { ROUNDING.first_patience }
        {
            self.clock.check()?;
            scheduler.traffic.stretch_to(aim.recip());
            let cover = scheduler.strict_epoch(ROUNDING.pressure, 0.0, reached)?;
            failures += 1;
            if let Some(cover) = cover {
                self.offer(cover, false)?;
                failures = if aim > reached { 0 } else { failures };
                reached = aim;
                aim = (aim + (ROUNDING.stride * (ceiling - aim)).max(ROUNDING.least_stride * aim)).min(highest);
            } else if self.clock.is_over() {
                self.offer(scheduler.as_it_is(), false)?;
            } else if reached == 0.0 {
                aim *= (aim / ceiling).sqrt();
            }
        }
        Ok(reached > 0.0)
    }

    /// Gives up traffic above the floors until those are covered, and then takes back what it can. Returns whether
    /// they ever were.
    fn round_above_floors(&mut self, scheduler: &mut Scheduler<'a>) -> Result<bool> {
        let _span = info_span!("round_to_slots").entered();
        let flows = self.instance.commodities.len() * scheduler.traffic.arcs().len();
        let (mut reached, mut failures, mut best) = (0.0, 0, None);
        while !self.is_done()
            && failures < if reached > 0.0 { ROUNDING.floors_patience } else { ROUNDING.first_patience }
        {
            self.clock.check()?;
            let enough = self.enough();
            let cover = scheduler.strict_epoch(ROUNDING.pressure, enough, reached)?;
            let (is_covered, mut value) = (cover.is_some(), 0.0);
            if let Some(cover) = cover {
                let frame = cover.frame.clone();
                value = self.offer(cover, flows <= ROUNDING.most_watched_flows)?;
                best = if value > reached { Some(frame) } else { best };
            } else if flows <= ROUNDING.most_watched_flows {
                value = self.offer_routed(&scheduler.frame)?;
            }
            failures =
                if value > reached + ROUNDING.least_progress * (self.bound() - value) { 0 } else { failures + 1 };
            reached = value.max(reached);
            if let Some((_, reserve)) = &mut scheduler.reserve {
                *reserve *= if is_covered { RESERVE.shrinking } else { 1.0 };
            }
        }
        if let Some(frame) = best
            && flows > ROUNDING.most_watched_flows
            && flows <= MOST_ROUTED_FLOWS
        {
            self.offer_routed(&frame)?;
        }
        Ok(reached > 0.0)
    }

    /// Offers the plan of a cover, and returns its value.
    pub fn offer(&mut self, FeasibleFrame { frame, paths }: FeasibleFrame, is_rerouted: bool) -> Result<f64> {
        let routed = if is_rerouted { self.offer_routed(&frame)? } else { 0.0 };
        let plan = routes::trimmed(&frame, paths);
        let is_held = plan.meets_min_rates && self.goal.is_held_by(plan.fairness);
        let value = if is_held { plan.value(self.goal.stage) } else { 0.0 };
        self.incumbent.offer(self.goal.stage, plan);
        Ok(value.max(routed))
    }

    /// Offers the best routes over `frame`, and returns their value; 0 if it cannot hold the floors.
    fn offer_routed(&mut self, frame: &Frame) -> Result<f64> {
        let Some(plan) = Router::new(self.instance, self.goal, &self.clock)?.plan(frame)? else { return Ok(0.0) };
        let value = plan.value(self.goal.stage);
        self.incumbent.offer(self.goal.stage, plan);
        Ok(value)
    }
}
