//! Turns blocks that give each arc what it needs on average into whole slots that give it all that it needs.

use tracing::info_span;

use super::{
    progress::Gains,
    scheduler::{FeasibleFrame, Scheduler},
    settings::{Pressure, RESERVE, ROUNDING},
    stage::Balancing,
};
use crate::{
    model::Stage,
    solve::{
        problem::Result,
        routing::{
            router::{MOST_ROUTED_FLOWS, Router},
            routes,
        },
        slots::frame::Frame,
    },
};

impl<'a> Balancing<'a, '_, '_> {
    /// Climbs toward `ceiling` from a level that is easily covered. Returns whether any was.
    pub fn round_fairness(&mut self, scheduler: &mut Scheduler<'a>, ceiling: f64) -> Result<bool> {
        let _span = info_span!("round_to_slots").entered();
        let settings = self.instance.settings;
        // This may be a little more than is asked, since a cover may lack the margin. The plan gets no more than that.
        let mut highest = self.enough() * (1.0 + 2.0 * ROUNDING.margin);
        if self.has_second_stage() {
            let safe = ceiling - self.room_for_rounding(scheduler, ceiling);
            highest = highest.min(safe.max(settings.min_fairness * (1.0 + 2.0 * ROUNDING.margin)));
        }
        let loss = if self.clock.was_cut_short() { ROUNDING.hurried_loss } else { ROUNDING.first_loss };
        let (mut aim, mut reached, mut failures) = ((ceiling * (1.0 - loss)).min(highest), 0.0, 0);
        while !self.is_done()
            && reached < highest
            && failures < if reached > 0.0 { ROUNDING.fairness_patience } else { ROUNDING.first_patience }
        {
            self.clock.check()?;
            scheduler.traffic.stretch_to(aim.recip());
            let cover = scheduler.strict_epoch(self.pressure(scheduler), 0.0, reached)?;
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
    pub fn round_above_floors(&mut self, scheduler: &mut Scheduler<'a>) -> Result<bool> {
        let _span = info_span!("round_to_slots").entered();
        let flows = self.instance.commodities.len() * scheduler.traffic.arcs().len();
        let is_first_open = self.instance.settings.objective.maximises_fairness()
            && self.incumbent.outcome.gap(Stage::Fairness).is_some_and(|gap| gap > self.gap());
        let (mut reached, mut gains, mut best) = (0.0, Gains::new(self.haste() * self.gap(), !is_first_open), None);
        while !self.is_done() && !gains.have_stalled(self.enough()) {
            self.clock.check()?;
            // An epoch ends by an estimate of its worth. If that has been too high before, it would end at once again.
            let spare = if reached > 0.0 { self.gap() / 4.0 } else { 0.0 };
            let cover = scheduler.strict_epoch(self.pressure(scheduler), self.enough() * (1.0 + spare), reached)?;
            let (is_covered, mut value) = (cover.is_some(), 0.0);
            if let Some(cover) = cover {
                let frame = cover.frame.clone();
                value = self.offer(cover, flows <= ROUNDING.most_watched_flows)?;
                best = if value > reached { Some(frame) } else { best };
            } else if flows <= ROUNDING.most_watched_flows {
                value = self.offer_routed(&scheduler.frame)?;
            }
            reached = value.max(reached);
            gains.note(reached, scheduler.traffic.value());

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

    fn pressure(&self, scheduler: &Scheduler) -> Pressure {
        // Blocks that were left long show that the network is too large for many epochs.
        let is_too_large = self.instance.signals.is_some() && scheduler.length > scheduler.fine_length();
        if self.clock.was_cut_short() || is_too_large { ROUNDING.hard_pressure } else { ROUNDING.pressure }
    }

    /// Offers the plan of a cover, and returns its value.
    pub fn offer(&mut self, FeasibleFrame { frame, paths }: FeasibleFrame, is_rerouted: bool) -> Result<f64> {
        let routed = if is_rerouted { self.offer_routed(&frame)? } else { 0.0 };
        let plan = routes::trimmed(&frame, paths);
        let value = if plan.holds_floors(self.goal.floor) { plan.value(self.goal.stage) } else { 0.0 };
        self.incumbent.offer(self.goal.stage, plan);
        Ok(value.max(routed))
    }

    /// Offers the best routes over `frame`, and returns their value; 0 if it cannot hold the floors.
    fn offer_routed(&mut self, frame: &Frame) -> Result<f64> {
        let Some(plan) = Router::new(self.instance, self.goal, self.clock)?.plan(frame)? else { return Ok(0.0) };
        let value = plan.value(self.goal.stage);
        self.incumbent.offer(self.goal.stage, plan);
        Ok(value)
    }
}
