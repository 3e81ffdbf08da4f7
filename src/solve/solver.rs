//! The methods at work on one island.

use std::time::Instant;

use super::{
    WarmStart,
    methods::{
        balance::{self, Balanced, Balancer},
        channels,
        columns::{self, Ambition, trial},
        leximin, one_slot_paths,
    },
    problem::{Goal, Halt, Instance, Record, Result, cut_short, portion},
    routing::router::Router,
    slots::{frame::Frame, warm_start},
    tuning::balance::{FINE_GAP, MOST_FINISHED_ROUTES, MOST_PROVEN_LINK_CHANNELS},
};
use crate::model::{Ending, Method, Objective, Stage};

/// A bound below this part of the minimum rates proves that they cannot be met.
pub const WITHIN_REACH: f64 = 1.0 - 1e-6;

pub struct Solver<'a> {
    instance: &'a Instance<'a>,
    warm_start: Option<&'a WarmStart>,
    /// What is left of the warm start's schedule, for hopping radios.
    earlier: Option<Frame<'a>>,
    balancer: Balancer,
    /// Present if there are channels or next hops to choose.
    choosing: Option<channels::LayoutSearch<'a>>,
    /// A proven bound on the part of the minimum rates that can be met, if the first plan did not meet them.
    pub shortfall: Option<f64>,
}

impl<'a> Solver<'a> {
    pub fn new(
        instance: &'a Instance<'a>,
        warm_start: Option<&'a WarmStart>,
        choosing: Option<channels::LayoutSearch<'a>>,
    ) -> Self {
        Self { instance, warm_start, earlier: None, balancer: Balancer::default(), choosing, shortfall: None }
    }

    /// The plans and the bound that take no search: the quickest paths, and the warm start.
    pub fn begin(&mut self, record: &mut Record, deadline: Instant) -> Result<Ending> {
        let (instance, goal) = (self.instance, Goal::first(self.instance.settings));
        if instance.settings.method != Method::Sweep {
            columns::prove_crudely(instance, goal, record);
            self.rescue(record, deadline)?;
        }
        if let Some(WarmStart { plan, .. }) = self.warm_start.filter(|_| self.choosing.is_none()) {
            self.offer_warm_start(record);
            let frame = self.earlier.insert(warm_start::adopt(instance, &plan.schedule, deadline)?);
            Router::new(instance, goal, deadline)?.plan(frame)?.inspect(|plan| record.offer_quietly(plan));
        }
        Ok(Ending::GapReached)
    }

    /// Offers plans that take little search, for as long as the record's has nothing of what comes first.
    pub fn rescue(&mut self, record: &mut Record, deadline: Instant) -> Result<Ending> {
        let restricted = self.choosing.as_ref().map(channels::LayoutSearch::first_instance);
        let (instance, goal) = (restricted.as_ref().unwrap_or(self.instance), Goal::first(self.instance.settings));
        if record.value(goal.stage) == 0.0 {
            match columns::first_plan(instance, goal, deadline) {
                Err(Halt::Solver(cause)) => tracing::debug!(cause, "the LP solver gave up on the first plan"),
                plan => _ = plan?.inspect(|plan| record.offer_quietly(plan)),
            }
        }
        if record.value(goal.stage) == 0.0 {
            record.offer_quietly(&one_slot_paths::plan(instance, deadline)?);
        }
        Ok(Ending::GapReached)
    }

    fn offer_warm_start(&self, record: &mut Record) {
        self.warm_start.filter(|it| it.is_valid).inspect(|it| record.offer_quietly(&it.plan));
    }

    /// Looks for a plan with the minimum rates alone, as a fairness problem, unless there is one. Where channels
    /// are to be chosen, it only finds out whether hopping radios could do it.
    pub fn meet_min_rates(&mut self, record: &mut Record, deadline: Instant) -> Result<Ending> {
        let instance = self.instance;
        if record.outcome.plan.meets_min_rates {
            return Ok(Ending::GapReached);
        }
        let scenario = instance.scenario.asking(|_, demand| (demand.min_rate, 0.0));
        let ambition = Ambition { enough: 1.0 - 1e-9, at_least: WITHIN_REACH, ..Ambition::thorough(0.0) };
        let outcome = trial::solve(&instance.asking(&scenario), Goal::FAIRNESS, ambition, None, deadline)?;
        self.shortfall = outcome.bound(Stage::Fairness);
        if self.choosing.is_none() {
            let frame = Frame::from_own(instance, &outcome.plan.schedule);
            Router::new(instance, Goal::first(instance.settings), deadline)?
                .plan(&frame)?
                .inspect(|plan| record.offer_quietly(plan));
        }
        Ok(if outcome.ending == Ending::Time { Ending::Time } else { Ending::GapReached })
    }

    /// Whether there is nothing to improve, since the minimum rates are out of reach.
    fn is_hopeless(&self, record: &Record) -> bool {
        let may_choose_better = self.choosing.is_some() && self.shortfall.is_none_or(|bound| bound >= WITHIN_REACH);
        !record.outcome.plan.meets_min_rates && !may_choose_better
    }

    pub fn maximise(&mut self, goal: Goal, record: &mut Record, deadline: Instant) -> Result<Ending> {
        let instance = self.instance;
        if self.is_hopeless(record) {
            return Ok(Ending::GapReached);
        }
        record.pursue(goal);
        columns::prove_crudely(instance, goal, record);
        // The search for channels must find its own way to the warm start's layout.
        if self.choosing.is_none() {
            self.offer_warm_start(record);
        }
        record.announce(goal.stage, true);
        let ending = match &mut self.choosing {
            Some(search) => search.maximise(goal, record, deadline),
            None if goal.stage == Stage::Leximin => leximin::maximise(instance, goal, true, record, deadline),
            None => self.maximise_hopping(goal, record, deadline),
        };
        self.offer_warm_start(record);
        if goal.stage == Stage::Fairness && instance.settings.objective.maximises_fairness() {
            record.outcome.fairness_alone = Some(record.value(Stage::Fairness));
        }
        ending
    }

    /// Balancing where it suits and the plan at hand holds the floors, and the LPs for what it leaves.
    fn maximise_hopping(&mut self, goal: Goal, record: &mut Record, deadline: Instant) -> Result<Ending> {
        let (instance, earlier, gap) = (self.instance, self.earlier.as_ref(), goal.gap(self.instance.settings));
        let (mut ambition, plan) = (Ambition::thorough(gap), &record.outcome.plan);
        if balance::suits(instance, goal) && plan.meets_min_rates && goal.is_held_by(plan.fairness) {
            let balanced = self.balancer.maximise(instance, goal, earlier, record, deadline)?;
            let is_small = record.outcome.plan.routes.len() <= MOST_FINISHED_ROUTES;
            match balanced {
                Balanced::Ended(ending) => return Ok(ending),
                Balanced::Stalled { .. } if instance.settings.is_brief => return Ok(Ending::Stalled),
                Balanced::Stalled { .. } | Balanced::Uncovered if is_small && gap < FINE_GAP => {}
                Balanced::Uncovered => ambition = Ambition::quick(gap),
                Balanced::Stalled { is_bound_loose: true, priced_link_channels: ..=MOST_PROVEN_LINK_CHANNELS }
                    if is_small =>
                {
                    return columns::tighten::run(instance, goal, record, deadline);
                }
                Balanced::Stalled { .. } => return Ok(Ending::Stalled),
            }
        }
        columns::maximise(instance, goal, ambition, earlier, record, deadline)
    }

    /// After the last stage.
    pub fn finish(&mut self, record: &mut Record, deadline: Instant) -> Result<Ending> {
        let mut ending = Ending::GapReached;
        if self.instance.settings.is_brief {
            return Ok(ending);
        }
        if let Some(search) = self.choosing.as_mut().filter(|_| record.outcome.plan.meets_min_rates) {
            ending = cut_short(search.finish(record, portion(deadline, 0.7)))?;
        }
        if self.instance.settings.objective == Objective::Leximin {
            ending = ending.max(leximin::prove_levels(self.instance, record, deadline)?);
        }
        Ok(ending)
    }
}
