//! Balancing for a replan: it starts from the installed slots, and each cell that it adds or removes has a price.

use tracing::info_span;

use super::{
    blocks::ChangePenalty,
    relaxation::LagrangianRelaxation,
    scheduler::{FeasibleFrame, Scheduler},
    settings::{ADJUSTING, RELAXATION, ROUNDING},
    stage::{Balancer, Balancing},
};
use crate::{
    model::{Installed, Plan, Stage, holds_floor},
    solve::{
        best::Incumbent,
        methods::{
            Stop, Task,
            replan::{is_clearly_better, revert_cells},
        },
        problem::{Goal, Result},
        routing::{router::Router, routes},
        slots::frame::Frame,
    },
};

impl Balancer {
    /// The incumbent's plan has the installed slots, with the changes of any earlier stage.
    pub fn adjust(&mut self, task: Task, incumbent: &mut Incumbent) -> Result<Stop> {
        let Task { instance, goal, clock, .. } = task;
        let Some(installed) = &instance.scenario.operation.installed else { return Ok(Stop::Done) };
        let mut run = Balancing { instance, goal, incumbent, clock };
        let mut relaxation = LagrangianRelaxation::new(instance, goal);
        let (rerouted, ()) =
            run.fork(|run| run.reroute(installed), |run| run.relax(&mut relaxation, RELAXATION.first_precision));
        rerouted?;

        let _span = info_span!("adjust").entered();
        let may_change = installed.max_changes != Some(0);
        let aim = run.aim().filter(|_| may_change);
        if goal.stage == Stage::Fairness {
            if let Some(aim) = aim {
                run.raise_fairness(aim, &relaxation, installed)?;
            } else if may_change {
                run.cap_fairness(installed);
            }
            // Without a limit on changes, the usual methods may still serve everyone and reach the floor.
            let fairness = run.incumbent.value(goal.stage);
            if installed.max_changes.is_none()
                && (fairness == 0.0 || !holds_floor(fairness, instance.settings.min_fairness))
            {
                return Ok(Stop::FloorsUncovered);
            }
        } else if let Some(aim) = aim {
            run.raise_above_floors(aim, &relaxation, installed)?;
        }
        Ok(if run.is_done() { Stop::GapReached } else { Stop::Restrained })
    }
}

impl<'a> Balancing<'a, '_, '_> {
    /// The first stage's routes have been chosen at the start.
    fn reroute(&mut self, installed: &Installed) -> Result<()> {
        if self.goal == Goal::first(self.instance.settings) {
            return Ok(());
        }
        let at_hand = &self.incumbent.outcome.plan;
        let frame = Frame::from_own(self.instance, &at_hand.schedule);
        if let Some(plan) = Router::new(self.instance, self.goal, self.clock)?.plan(&frame)?
            && (!at_hand.is_installed(installed)
                || is_clearly_better(&plan, at_hand, self.goal.stage, self.instance.settings))
        {
            self.incumbent.offer(self.goal.stage, plan);
        }
        Ok(())
    }

    fn follows_fairness(&self) -> bool {
        self.goal.stage != Stage::Fairness && self.instance.settings.objective.maximises_fairness()
    }

    /// How far below its bound the result may stay, in multiples of the requested gap.
    fn slack(&self) -> f64 {
        if self.follows_fairness() { ADJUSTING.second_aim } else { ADJUSTING.aim }
    }

    /// The value to make changes for. It gains at least the gap, or reaches a floor. Nothing if the plan is near enough.
    fn aim(&self) -> Option<f64> {
        let (stage, gap) = (self.goal.stage, self.gap());
        let (value, near) = (self.incumbent.value(stage), self.incumbent.enough(stage, self.slack() * gap));
        let misses_floor = stage == Stage::Fairness && !holds_floor(value, self.instance.settings.min_fairness);
        let aim = near.max(value * (1.0 + gap)) * (1.0 + 2.0 * ROUNDING.margin);
        let is_short = value * (1.0 + ADJUSTING.tolerance * gap) < near && value * (1.0 + gap) < self.bound();
        (is_short || misses_floor).then_some(if is_short { aim } else { near * (1.0 + 2.0 * ROUNDING.margin) })
    }

    /// Routes can squeeze the last bit of fairness out of the installed slots, but only at the cost of much throughput, which
    /// would take changes to win back. So the second stage's floor goes no higher than fairness aims.
    fn cap_fairness(&mut self, installed: &Installed) {
        let level = self.incumbent.enough(Stage::Fairness, self.slack() * self.gap()) * (1.0 + ROUNDING.margin);
        let plan = &self.incumbent.outcome.plan;
        if self.has_second_stage() && !plan.is_installed(installed) && plan.fairness > level {
            let lowered = plan.scaled(self.instance.scenario, level / plan.fairness);
            if lowered.meets_min_rates {
                self.incumbent.keep(lowered);
            }
        }
    }

    fn scheduler(&self, relaxation: &LagrangianRelaxation<'a>, installed: &Installed) -> Scheduler<'a> {
        let (instance, plan, mut traffic) = (self.instance, &self.incumbent.outcome.plan, relaxation.traffic.clone());
        traffic.follow(plan);
        let frame = Frame::from_own(instance, &plan.schedule);
        let mut scheduler = Scheduler::new(traffic, frame, &relaxation.airtime_prices, self.clock);
        scheduler.length = 1;
        let typical_worth = if self.goal.stage == Stage::Fairness {
            scheduler.multipliers.typical
        } else {
            relaxation.traffic.worth() * scheduler.frame.period() as f64 / plan.schedule.cells().count().max(1) as f64
        };
        let (frame, most) = (Frame::from_own(instance, &installed.schedule), installed.max_changes);
        let left = most.map(|most| most as i64 - installed.changes(&plan.schedule) as i64);
        scheduler.change_penalty =
            Some(ChangePenalty { installed: frame, typical_worth, price: ADJUSTING.first_price, left });
        scheduler
    }

    /// Offers the plan of a feasible frame if it is clearly better than `before`. Returns its value, or 0 if it misses a floor
    /// or changes too much.
    fn offer_changes(&mut self, cover: FeasibleFrame, before: &Plan, installed: &Installed) -> f64 {
        let plan = revert_cells(self.instance, installed, &routes::trimmed(&cover.frame, cover.paths));
        if !plan.holds_floors(self.goal.floor) || !installed.allows(&plan.schedule) {
            return 0.0;
        }
        let value = plan.value(self.goal.stage);
        if is_clearly_better(&plan, before, self.goal.stage, self.instance.settings) {
            self.incumbent.offer(self.goal.stage, plan);
        }
        value
    }

    /// Goes for the aim at once, and in smaller steps where that fails.
    fn raise_fairness(&mut self, aim: f64, relaxation: &LagrangianRelaxation<'a>, installed: &Installed) -> Result<()> {
        let before = self.incumbent.outcome.plan.clone();
        let mut scheduler = self.scheduler(relaxation, installed);
        let steps = if installed.max_changes.is_some() { ADJUSTING.limited_steps } else { 1.0 };
        let (mut reached, mut step, mut failures) = (before.fairness, (aim - before.fairness) / steps, 0);
        for _ in 0..ADJUSTING.most_epochs {
            self.clock.check()?;
            let level = aim.min(reached + step);
            scheduler.traffic.stretch_to(level.recip());
            let cover = scheduler.strict_epoch(ADJUSTING.pressure, 0.0, 0.0)?;
            if cover.is_some_and(|cover| self.offer_changes(cover, &before, installed) > 0.0) {
                (reached, failures) = (level, 0);
            } else {
                failures += 1;
                scheduler.cheapen_changes(0.0);
                step /= if failures % ADJUSTING.patience == 0 { 2.0 } else { 1.0 };
            }
            if reached >= aim || (failures > 0 && step < self.gap() * aim / 4.0) {
                break;
            }
        }
        Ok(())
    }

    /// Makes changes ever cheaper, until the aim is reached or even cheap ones gain little.
    fn raise_above_floors(
        &mut self,
        aim: f64,
        relaxation: &LagrangianRelaxation<'a>,
        installed: &Installed,
    ) -> Result<()> {
        let before = self.incumbent.outcome.plan.clone();
        let mut scheduler = self.scheduler(relaxation, installed);
        let (mut reached, mut idle) = (0.0, 0);
        let least_price = if self.follows_fairness() { ADJUSTING.least_second_price } else { ADJUSTING.least_price };
        for _ in 0..ADJUSTING.most_epochs {
            self.clock.check()?;
            // An epoch ends early by an estimate of its worth, which may be a little high.
            let cover = scheduler.strict_epoch(ADJUSTING.second_pressure, aim * (1.0 + self.gap() / 4.0), 0.0)?;
            let value = cover.map_or(0.0, |cover| self.offer_changes(cover, &before, installed));
            let is_cheapened = scheduler.cheapen_changes(least_price);
            let has_gained = value > reached * (1.0 + self.gap() / 4.0);
            reached = value.max(reached);
            idle = if is_cheapened || has_gained || reached == 0.0 { 0 } else { idle + 1 };
            if reached >= aim || idle >= ADJUSTING.idle_epochs {
                break;
            }
        }
        Ok(())
    }
}
