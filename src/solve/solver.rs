//! The methods at work on one island.

use std::time::Instant;

use super::{
    WarmStart,
    methods::{
        Stop,
        balance::{self, Balancer},
        channels,
        columns::{
            self, StopRule,
            trial::{self, Trial},
        },
        leximin, one_slot_paths,
    },
    problem::{Goal, Halt, Incumbent, Instance, Result, portion},
    routing::router::Router,
    slots::{frame::Frame, warm_start},
    tuning::balance::{FINE_GAP, MOST_FINISHED_ROUTES, MOST_PROVEN_LINK_CHANNELS},
};
use crate::model::{Ending, Objective, Purpose, RequestedMethod, Stage};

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
    pub fn begin(&mut self, incumbent: &mut Incumbent, deadline: Instant) -> Result<Ending> {
        let (instance, goal) = (self.instance, Goal::first(self.instance.settings));
        if instance.settings.method != RequestedMethod::Sweep {
            columns::prove_crudely(instance, goal, incumbent);
            self.rescue(incumbent, deadline)?;
        }
        if let Some(WarmStart { plan, .. }) = self.warm_start.filter(|_| self.choosing.is_none()) {
            self.offer_warm_start(incumbent);
            let frame = self.earlier.insert(warm_start::adopt(instance, &plan.schedule, deadline)?);
            Router::new(instance, goal, deadline)?.plan(frame)?.inspect(|plan| incumbent.offer_quietly(plan));
        }
        Ok(Ending::GapReached)
    }

    /// Offers plans that take little search, for as long as the incumbent's has nothing of what comes first.
    pub fn rescue(&mut self, incumbent: &mut Incumbent, deadline: Instant) -> Result<Ending> {
        let restricted = self.choosing.as_ref().map(channels::LayoutSearch::first_instance);
        let (instance, goal) = (restricted.as_ref().unwrap_or(self.instance), Goal::first(self.instance.settings));
        if incumbent.value(goal.stage) == 0.0 {
            match columns::first_plan(instance, goal, deadline) {
                Err(Halt::Solver(cause)) => tracing::debug!(cause, "the LP solver gave up on the first plan"),
                plan => _ = plan?.inspect(|plan| incumbent.offer_quietly(plan)),
            }
        }
        if incumbent.value(goal.stage) == 0.0 {
            incumbent.offer_quietly(&one_slot_paths::plan(instance, deadline)?);
        }
        Ok(Ending::GapReached)
    }

    fn offer_warm_start(&self, incumbent: &mut Incumbent) {
        self.warm_start.filter(|it| it.is_valid).inspect(|it| incumbent.offer_quietly(&it.plan));
    }

    /// Looks for a plan with the minimum rates alone, as a fairness problem, unless there is one. Where channels
    /// are to be chosen, it only finds out whether hopping radios could do it.
    pub fn meet_min_rates(&mut self, incumbent: &mut Incumbent, deadline: Instant) -> Result<Ending> {
        let instance = self.instance;
        if incumbent.outcome.plan.meets_min_rates {
            return Ok(Ending::GapReached);
        }
        let scenario = instance.scenario.asking(|_, demand| (demand.min_rate, 0.0));
        let rule = StopRule { enough: 1.0 - 1e-9, at_least: WITHIN_REACH, ..StopRule::thorough(0.0) };
        let Trial { outcome, stop } = trial::solve(&instance.asking(&scenario), Goal::FAIRNESS, rule, None, deadline)?;
        self.shortfall = outcome.bound(Stage::Fairness);
        if self.choosing.is_none() {
            let frame = Frame::from_own(instance, &outcome.plan.schedule);
            Router::new(instance, Goal::first(instance.settings), deadline)?
                .plan(&frame)?
                .inspect(|plan| incumbent.offer_quietly(plan));
        }
        Ok(if stop == Stop::Time { Ending::Time } else { Ending::GapReached })
    }

    /// Whether there is nothing to improve, since the minimum rates are out of reach.
    fn is_hopeless(&self, incumbent: &Incumbent) -> bool {
        let may_choose_better = self.choosing.is_some() && self.shortfall.is_none_or(|bound| bound >= WITHIN_REACH);
        !incumbent.outcome.plan.meets_min_rates && !may_choose_better
    }

    pub fn maximise(&mut self, goal: Goal, incumbent: &mut Incumbent, deadline: Instant) -> Result<Ending> {
        let instance = self.instance;
        if self.is_hopeless(incumbent) {
            return Ok(Ending::GapReached);
        }
        incumbent.pursue(goal);
        columns::prove_crudely(instance, goal, incumbent);
        // The search for channels must find its own way to the warm start's layout.
        if self.choosing.is_none() {
            self.offer_warm_start(incumbent);
        }
        incumbent.announce(goal.stage, true);
        let stop = match &mut self.choosing {
            Some(search) => search.maximise(goal, incumbent, deadline),
            None if goal.stage == Stage::Leximin => leximin::maximise(instance, goal, true, incumbent, deadline),
            None => self.maximise_hopping(goal, incumbent, deadline),
        };
        self.offer_warm_start(incumbent);
        if goal.stage == Stage::Fairness && instance.settings.objective.maximises_fairness() {
            incumbent.outcome.fairness_alone = Some(incumbent.value(Stage::Fairness));
        }
        stop.map(Stop::ending)
    }

    /// Balancing where it suits and the plan at hand holds the floors, and the LPs for what it leaves.
    fn maximise_hopping(&mut self, goal: Goal, incumbent: &mut Incumbent, deadline: Instant) -> Result<Stop> {
        let (instance, earlier, gap) = (self.instance, self.earlier.as_ref(), goal.gap(self.instance.settings));
        let (mut rule, plan) = (StopRule::thorough(gap), &incumbent.outcome.plan);
        if balance::suits(instance, goal) && plan.meets_min_rates && goal.is_held_by(plan.fairness) {
            let balanced = self.balancer.maximise(instance, goal, earlier, incumbent, deadline)?;
            let is_small = incumbent.outcome.plan.routes.len() <= MOST_FINISHED_ROUTES;
            match balanced {
                Stop::Stalled | Stop::LooseBound { .. } if instance.settings.purpose == Purpose::Compare => {
                    return Ok(Stop::Stalled);
                }
                Stop::Stalled | Stop::LooseBound { .. } | Stop::FloorsUncovered if is_small && gap < FINE_GAP => {}
                Stop::FloorsUncovered => rule = StopRule::quick(gap),
                Stop::LooseBound { priced_link_channels: ..=MOST_PROVEN_LINK_CHANNELS } if is_small => {
                    return columns::tighten::run(instance, goal, incumbent, deadline);
                }
                stop => return Ok(stop),
            }
        }
        columns::maximise(instance, goal, rule, earlier, incumbent, deadline)
    }

    /// After the last stage.
    pub fn finish(&mut self, incumbent: &mut Incumbent, deadline: Instant) -> Result<Ending> {
        let mut ending = Ending::GapReached;
        if self.instance.settings.purpose == Purpose::Compare {
            return Ok(ending);
        }
        if let Some(search) = self.choosing.as_mut().filter(|_| incumbent.outcome.plan.meets_min_rates) {
            ending = Stop::or_halt(search.finish(incumbent, portion(deadline, 0.7)))?.ending();
        }
        if self.instance.settings.objective == Objective::Leximin {
            ending = ending.max(leximin::prove_levels(self.instance, incumbent, deadline)?.ending());
        }
        Ok(ending)
    }
}
