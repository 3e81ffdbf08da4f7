//! Balancing that starts from the installed slots, and pays a price for each cell that it adds or removes.
//!
//! The price starts high, so that the changes that gain most come first, and falls until the aim is reached. A price of
//! 0.1 means that changing 1% of the cells must raise the goal by 0.1%.

use std::mem::take;

use tracing::info_span;

use super::{
    blocks::ChangePenalty,
    relaxation::LagrangianRelaxation,
    scheduler::{FeasibleFrame, Scheduler},
    settings::{CHANGES, ROUNDING, SCHEDULING},
};
use crate::{
    model::{Installed, Plan, Stage},
    solve::{
        methods::replan::revert_cells,
        problem::{Clock, Halt, Result},
        routing::routes,
        slots::frame::Frame,
    },
};

/// Values of the goal to make changes for.
#[derive(Clone, Copy)]
pub struct Aims {
    /// Less than this is not worth any change.
    pub worthwhile: f64,
    /// This is sought even if it takes many changes.
    pub required: f64,
    /// This is sought for as long as few changes gain much.
    pub desired: f64,
}

pub struct ChangeSearch<'a, 's> {
    /// It has the instance and the goal, and gives the first prices.
    pub relaxation: &'s LagrangianRelaxation<'a>,
    pub installed: &'s Installed,
    pub start: &'s Plan,
    pub clock: &'s Clock,
}

impl<'a> ChangeSearch<'a, '_> {
    /// A plan that goes this `part` of the way from the start to the `aims`, or as far as it can. Nothing if none is
    /// found that is worthwhile.
    pub fn search(&self, aims: Aims, part: f64) -> Result<Option<Plan>> {
        let _span = info_span!("adjust").entered();
        let stage = self.relaxation.traffic.goal.stage;
        let from = self.start.value(stage);
        let [required, desired] = [aims.required, aims.desired].map(|aim| from + part * (aim - from));
        let aims = Aims { required, desired: desired.max(aims.worthwhile), ..aims };

        let mut scheduler = self.scheduler(part);
        let likely = lower_price(&mut scheduler, aims)?;
        scheduler.length = 1;
        if likely < aims.worthwhile {
            Ok(None)
        } else if stage == Stage::Fairness {
            let floor = scheduler.traffic.instance.settings.min_fairness.min(aims.required);
            self.round_fairness(scheduler, likely.max(floor))
        } else {
            self.round_above_floors(scheduler, likely.min(aims.required).max(aims.worthwhile))
        }
    }

    /// A small `part` of the way starts at a high price, or the first epoch would go past it.
    fn scheduler(&self, part: f64) -> Scheduler<'a> {
        let (instance, mut traffic) = (self.relaxation.traffic.instance, self.relaxation.traffic.clone());
        traffic.follow(self.start);
        let frame = Frame::from_own(instance, &self.start.schedule);
        let mut scheduler = Scheduler::new(traffic, frame, &self.relaxation.airtime_prices, self.clock);

        // Where nothing is installed, the relaxation tells how many cells a plan has.
        let installed_per_slot = self.installed.cells().count() as f64 / scheduler.frame.period() as f64;
        let cells_per_slot = installed_per_slot.max(self.relaxation.shares().iter().map(|it| it.1).sum::<f64>() / 2.0);
        let (mean_worth, price) = if scheduler.traffic.is_stretched() {
            // Fairness hangs on the few cells at its bottleneck, which are worth far more than the mean.
            let at_bottleneck = CHANGES.first_bottleneck_price * scheduler.multipliers.typical * cells_per_slot;
            (cells_per_slot.recip(), at_bottleneck.max(CHANGES.first_price))
        } else {
            (self.relaxation.traffic.worth() / cells_per_slot, CHANGES.first_price)
        };
        let installed = Frame::from_own(instance, &self.installed.schedule);
        scheduler.change_penalty = Some(ChangePenalty { installed, mean_worth, price: price / part });
        scheduler
    }

    /// Tries for whole slots at this `level` of fairness, and then at slightly lower ones.
    fn round_fairness(&self, mut scheduler: Scheduler<'a>, mut level: f64) -> Result<Option<Plan>> {
        let settings = scheduler.traffic.instance.settings;
        for epoch in 1..=CHANGES.most_epochs {
            self.clock.check()?;
            // Traffic aims a little high, since a feasible schedule may fall short of it by the margin.
            scheduler.traffic.stretch_to((level * (1.0 + 2.0 * ROUNDING.margin)).recip());
            let cover = scheduler.strict_epoch(CHANGES.pressure, 0.0, 0.0)?;
            if let Some(plan) = cover.and_then(|cover| self.plan(cover)) {
                return Ok(Some(plan));
            }
            scheduler.scale_change_price(CHANGES.cheapening, 0.0);
            if epoch % CHANGES.patience == 0 {
                level *=
                    1.0 - CHANGES.retreat * settings.gap.max(ROUNDING.least_gap) * (epoch / CHANGES.patience) as f64;
            }
        }
        Ok(None)
    }

    /// Goes on until `aim` is reached, or even the cheapest changes gain little.
    fn round_above_floors(&self, mut scheduler: Scheduler<'a>, aim: f64) -> Result<Option<Plan>> {
        let (stage, little) = (scheduler.traffic.goal.stage, scheduler.traffic.instance.settings.gap / 4.0);
        let (mut best, mut reached, mut idle) = (None, 0.0, 0);
        for _ in 0..CHANGES.most_epochs {
            if reached >= aim || idle >= CHANGES.idle_epochs || self.clock.is_over() {
                break;
            }
            // An epoch ends early by an estimate of its worth, which may be a little high.
            let cover = match scheduler.strict_epoch(CHANGES.second_pressure, aim * (1.0 + little), 0.0) {
                Err(Halt::Time) => break,
                result => result?,
            };
            let plan = cover.and_then(|cover| self.plan(cover));
            let value = plan.as_ref().map_or(0.0, |plan| plan.value(stage));
            let is_cheaper = scheduler.scale_change_price(CHANGES.cheapening, least_price(&scheduler));
            idle = if is_cheaper || value > reached * (1.0 + little) || best.is_none() { 0 } else { idle + 1 };
            if value > reached {
                (best, reached) = (plan, value);
            }
        }
        Ok(best)
    }

    /// Nothing if it misses a floor.
    fn plan(&self, cover: FeasibleFrame) -> Option<Plan> {
        let traffic = &self.relaxation.traffic;
        let plan = revert_cells(traffic.instance, self.installed, &routes::trimmed(&cover.frame, cover.paths));
        plan.holds_floors(traffic.goal.floor).then_some(plan)
    }
}

/// Seeks the highest price at which the aim is reached, while arcs get what they need only on average. Returns what whole
/// slots are then likely to give, up to that aim.
fn lower_price(scheduler: &mut Scheduler, aims: Aims) -> Result<f64> {
    // Prices are as soft as for coarse blocks, or a large shortfall would be made up at any cost in changes.
    scheduler.length = scheduler.frame.period().div_ceil(SCHEDULING.coarse_blocks);
    if scheduler.traffic.is_stretched() {
        scheduler.traffic.stretch_to(aims.desired.recip());
    }
    let (mut value, mut rounding_loss, mut idle) = (0.0, 0.0, 0);
    // A value swings too high in the first epoch at a new price.
    let (mut too_high, mut is_price_new) = (scheduler.change_price(), true);
    for epoch in 0..CHANGES.most_epochs {
        let (price, before) = (scheduler.change_price(), value);
        let aim = if price >= CHANGES.least_desired_price { aims.desired } else { aims.required };
        scheduler.traffic.most_level = (aim + rounding_loss) * (1.0 + CHANGES.headroom);
        scheduler.multipliers.reset_idle(&mut scheduler.traffic);
        value = scheduler.soft_epoch()?;
        rounding_loss = scheduler.rounding_loss();
        value -= rounding_loss;

        let excess = value / aim - 1.0;
        if take(&mut is_price_new) && (epoch == 0 || excess >= 0.0) {
            continue;
        }
        if excess >= 0.0 && (excess < CHANGES.overshoot || price > CHANGES.finest_step * too_high) {
            return Ok(aim.max(aims.worthwhile.min(value)));
        } else if excess >= 0.0 {
            scheduler.scale_change_price((too_high / price).sqrt(), 0.0);
            is_price_new = true;
        } else if 2.0 * (value - before) < aim - value {
            // Two more such epochs would still miss the aim, so changes must become cheaper.
            let [longest, shortest] = CHANGES.steps;
            let factor = (1.0 + CHANGES.step_per_shortfall * excess).clamp(longest, shortest);
            idle += usize::from(!scheduler.scale_change_price(factor, least_price(scheduler)));
            (too_high, is_price_new) = (price, true);
        }
        if idle >= CHANGES.idle_soft_epochs {
            break;
        }
    }
    Ok(value.min(aims.desired))
}

fn least_price(scheduler: &Scheduler) -> f64 {
    let traffic = &scheduler.traffic;
    if traffic.goal.follows_fairness(traffic.instance.settings) {
        CHANGES.least_second_price
    } else {
        CHANGES.least_price
    }
}
