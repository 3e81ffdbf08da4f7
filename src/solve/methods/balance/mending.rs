//! Balancing after a failure: the intact network's slots stay, but for those around the arcs that lack some.

use super::{
    relaxation::LagrangianRelaxation,
    scheduler::Scheduler,
    settings::{MENDING, ROUNDING},
    stage::{Balancer, Balancing, Start},
};
use crate::{
    model::Plan,
    solve::{
        best::Incumbent,
        bound::proof::Prices,
        methods::Stop,
        problem::{Clock, Goal, Instance, Result},
        slots::frame::Frame,
    },
};

impl Balancer {
    /// Maximises fairness after a failure, going on from the intact network's relaxation, prices and plan.
    /// `instance` is the [`Instance::damaged`] copy of theirs.
    pub fn mend<'a>(
        &mut self,
        instance: &'a Instance<'a>,
        (mut relaxation, prices): (LagrangianRelaxation<'a>, &Prices),
        earlier: &Plan,
        incumbent: &mut Incumbent,
        clock: &Clock,
    ) -> Result<Stop> {
        let mut run = Balancing { instance, goal: Goal::FAIRNESS, incumbent, clock };
        relaxation.traffic.move_to(instance);
        run.incumbent.prove(prices, instance, Goal::FAIRNESS);
        // A failure that does no harm should show the very same fairness.
        let kept = earlier.fairness.min(run.bound() * (1.0 - MENDING.least_loss * run.gap()));
        if let Some(cover) = run.resume(&relaxation, earlier, kept).repaired_at_once()? {
            run.offer(cover, false)?;
        }
        run.relax(&mut relaxation, MENDING.precision);
        if !run.is_done() {
            run.patch(run.resume(&relaxation, earlier, 0.0))?;
        }
        self.schedule(run, relaxation, Start::Colouring)
    }
}

impl<'a> Balancing<'a, '_, '_> {
    /// The slots and paths that are left of an earlier plan, with traffic at the `least` fairness or whatever closes the gap.
    fn resume(&self, relaxation: &LagrangianRelaxation<'a>, earlier: &Plan, least: f64) -> Scheduler<'a> {
        let (instance, mut traffic) = (self.instance, relaxation.traffic.clone());
        traffic.follow(earlier);
        let frame = Frame::from_own(instance, &earlier.schedule);
        let mut scheduler = Scheduler::new(traffic, frame, &relaxation.airtime_prices, self.clock);
        scheduler.length = scheduler.fine_length();
        let level = least.max(self.enough() * (1.0 + 2.0 * ROUNDING.margin)).min(instance.settings.most_share());
        scheduler.traffic.stretch_to(level.recip());
        scheduler
    }

    /// Moves slots only around the arcs that lack them.
    fn patch(&mut self, mut scheduler: Scheduler<'a>) -> Result<()> {
        for _ in 0..MENDING.patience {
            self.clock.check()?;
            if let Some(cover) = scheduler.strict_epoch(ROUNDING.hard_pressure, 0.0, 0.0)? {
                return self.offer(cover, false).map(drop);
            }
        }
        Ok(())
    }
}
