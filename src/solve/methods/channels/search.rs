//! The search for a layout: which ones have been tried, and the best of them.

use std::{collections::BTreeSet, time::Instant};

use tracing::info_span;

use super::{
    anneal::{Annealer, Cooling},
    trees::RoutingTrees,
};
use crate::{
    model::{Assignment, DemandId, NodeId, Plan, Purpose, Stage},
    solve::{
        channels::SearchSpace,
        methods::{
            Stop,
            columns::{
                StopRule,
                trial::{self, Trial},
            },
            leximin,
        },
        problem::{Goal, Incumbent, Instance, Layout, Result, check_time, portion},
        tuning::channels::*,
    },
};

pub struct LayoutSearch<'a> {
    pub(super) space: &'a SearchSpace<'a>,
    pub(super) annealer: Annealer<'a>,
    pub(super) warm_start: Option<&'a Plan>,
    /// A set of trees that connects everyone, as close to today as was found.
    pub(super) start: RoutingTrees<'a>,
    /// The layout of the incumbent's plan, and the set of trees that it came from.
    pub(super) best_layout: Layout,
    pub(super) best_routing: RoutingTrees<'a>,
    /// The layouts tried for the present goal.
    tried: BTreeSet<Layout>,
    /// The last goal, once there has been one.
    goal: Option<Goal>,
    /// The clock cut some step short, so the result is not repeatable.
    was_hurried: bool,
}

impl<'a> LayoutSearch<'a> {
    /// Begins by looking for channels that give every demand a path.
    pub fn new(space: &'a SearchSpace<'a>, warm_start: Option<&'a Plan>, deadline: Instant) -> Result<Self> {
        let scenario = space.instance.scenario;
        let mut annealer = Annealer::new(space);
        let warm_start = warm_start.filter(|plan| {
            let radios = |&(node, number): &(NodeId, u8)| &scenario.network.nodes[node].radios[usize::from(number)];
            plan.channels.iter().all(|(radio, &channel)| radios(radio).has(channel)) && space.permits(&plan.channels)
        });
        let given = [&scenario.operation.today].into_iter().chain(warm_start.map(|plan| &plan.channels));
        let candidates = given.map(|channels| annealer.quickest_trees(&Layout::of_channels(channels.clone())));
        let start = candidates.min_by_key(|routing| stranded(routing).count()).expect("today is always given");
        let start = connect(&mut annealer, start, deadline)?;
        let (best_layout, best_routing) = (start.layout(), start.clone());
        Ok(Self {
            space,
            annealer,
            warm_start,
            start,
            best_layout,
            best_routing,
            tried: BTreeSet::new(),
            goal: None,
            was_hurried: false,
        })
    }

    /// The demands that no channels were found to connect, and the channels that connect the others.
    pub fn connection(&self) -> (Vec<DemandId>, Assignment) {
        (stranded(&self.start).collect(), self.start.channels())
    }

    /// The network on those channels.
    pub fn first_instance(&self) -> Instance<'a> {
        self.space.instance.restricted(self.start.layout())
    }

    pub fn maximise(&mut self, goal: Goal, incumbent: &mut Incumbent, deadline: Instant) -> Result<Stop> {
        let whole = self.space.instance;
        self.tried.clear();

        if self.goal.replace(goal).is_none() {
            self.begin(goal, incumbent, deadline)?;
        } else {
            self.retry_best(goal, StopRule::quick(self.trial_gap()), incumbent, deadline)?;
        }
        if whole.settings.purpose == Purpose::Compare {
            self.anneal_until_stalled(goal, incumbent, deadline)?;
            return Ok(if self.was_hurried { Stop::Time } else { Stop::Stalled });
        }
        if goal.stage == Stage::Leximin {
            self.anneal_until_stalled(goal, incumbent, deadline)?;
            self.retry_best(goal, StopRule::thorough(self.trial_gap()), incumbent, deadline)?;
            return Ok(if self.was_hurried { Stop::Time } else { Stop::Stalled });
        }
        self.compare_with_hopping(goal, incumbent, portion(deadline, BOUND_SHARE))?;
        self.anneal_until_stalled(goal, incumbent, deadline)?;
        let is_exhausted = !self.is_done(goal, incumbent) && self.branch_and_bound(goal, incumbent, deadline)?;
        if is_exhausted && !self.is_done(goal, incumbent) {
            self.retry_best(goal, StopRule::thorough(self.trial_gap()), incumbent, deadline)?;
        }
        Ok(match (self.was_hurried, self.is_done(goal, incumbent)) {
            (true, _) => Stop::Time,
            (false, true) => Stop::GapReached,
            (false, false) if is_exhausted && !whole.scenario.operation.is_csma => Stop::Slots,
            (false, false) => Stop::Stalled,
        })
    }

    /// After the last stage: takes back needless retunes, and works out what the routers' own routes would give.
    pub fn finish(&mut self, incumbent: &mut Incumbent, deadline: Instant) -> Result<Stop> {
        let (Some(goal), operation) = (self.goal, &self.space.instance.scenario.operation) else {
            return Ok(Stop::GapReached);
        };
        incumbent.pursue(goal);
        let reverted =
            info_span!("revert_retunes").in_scope(|| self.revert_needless(goal, incumbent, portion(deadline, 0.7)));
        if operation.is_csma {
            let today = self.least_airtime_fairness(&operation.today, deadline)?;
            let planned = self.least_airtime_fairness(&incumbent.outcome.plan.channels, deadline)?;
            incumbent.outcome.comparison.least_airtime = Some((today, planned));
        }
        reverted.map(|()| Stop::GapReached)
    }

    pub(super) fn trial_gap(&self) -> f64 {
        TRIAL_GAP * self.space.instance.settings.gap
    }

    pub(super) fn is_done(&self, goal: Goal, incumbent: &Incumbent) -> bool {
        let (settings, plan) = (self.space.instance.settings, &incumbent.outcome.plan);
        match goal.stage {
            Stage::Leximin => !settings.allow_oversupply && plan.fairness >= 1.0 - settings.gap,
            stage => plan.meets_min_rates && plan.value(stage) >= incumbent.enough(stage, goal.gap(settings)),
        }
    }

    /// Solves the network for hopping radios, whose bound holds for every layout.
    pub(super) fn compare_with_hopping(
        &mut self,
        goal: Goal,
        incumbent: &mut Incumbent,
        deadline: Instant,
    ) -> Result<()> {
        let _span = info_span!("bound").entered();
        let whole = self.space.instance;
        let rule =
            StopRule { column_rounds: Some(HOPPING_ROUNDS), ..StopRule::quick(HOPPING_GAP.max(whole.settings.gap)) };
        let trial = trial::solve(whole, goal, rule, None, deadline)?;
        self.was_hurried |= trial.stop == Stop::Time;
        let figures = trial.outcome.bound(goal.stage).map(|bound| (trial.outcome.plan.value(goal.stage), bound));
        match goal.stage {
            Stage::Fairness => incumbent.outcome.comparison.hopping_fairness = figures,
            Stage::Throughput => incumbent.outcome.comparison.hopping_throughput = figures,
            Stage::Leximin | Stage::Proportional => {}
        }
        incumbent.tighten(goal.stage, trial.outcome.bound(goal.stage).unwrap_or(f64::INFINITY));
        incumbent.announce_bound(goal.stage);
        Ok(())
    }

    pub(super) fn trial(
        &mut self,
        layout: Layout,
        goal: Goal,
        rule: StopRule,
        earlier: Option<&Plan>,
        deadline: Instant,
    ) -> Result<Trial> {
        check_time(deadline)?;
        let instance = self.space.instance.restricted(layout);
        let earlier = earlier.map(|plan| &plan.schedule);
        let trial = if goal.stage == Stage::Leximin {
            leximin::trial(&instance, goal, rule, earlier, deadline)?
        } else {
            trial::solve(&instance, goal, rule, earlier, deadline)?
        };
        self.was_hurried |= trial.stop == Stop::Time;
        Ok(trial)
    }

    /// Schedules a layout unless it has been tried or cannot beat the best, and keeps it if it is better.
    pub(super) fn try_layout(
        &mut self,
        layout: Layout,
        routing: &RoutingTrees<'a>,
        goal: Goal,
        rule: StopRule,
        incumbent: &mut Incumbent,
        deadline: Instant,
    ) -> Result<()> {
        if self.tried.insert(layout.clone()) {
            let rule = StopRule { at_least: incumbent.value(goal.stage) * (1.0 + rule.gap / 2.0), ..rule };
            // Only the schedule at hand is known to hold a floor.
            let earlier = Some(&incumbent.outcome.plan).filter(|_| goal.has_floors(self.space.instance.scenario));
            let trial = self.trial(layout.clone(), goal, rule, earlier, deadline)?;
            self.adopt(layout, routing, trial, goal, incumbent);
        }
        Ok(())
    }

    pub(super) fn retry_best(
        &mut self,
        goal: Goal,
        rule: StopRule,
        incumbent: &mut Incumbent,
        deadline: Instant,
    ) -> Result<()> {
        let trial = self.trial(self.best_layout.clone(), goal, rule, Some(&incumbent.outcome.plan), deadline)?;
        self.adopt(self.best_layout.clone(), &self.best_routing.clone(), trial, goal, incumbent);
        Ok(())
    }

    pub(super) fn adopt(
        &mut self,
        layout: Layout,
        routing: &RoutingTrees<'a>,
        trial: Trial,
        goal: Goal,
        incumbent: &mut Incumbent,
    ) {
        let is_better = incumbent.prefers(&trial.outcome.plan) && goal.is_held_by(trial.outcome.plan.fairness);
        if (is_better || layout == self.best_layout) && goal.stage != Stage::Leximin {
            incumbent.explain(goal.stage, trial.outcome.bottlenecks);
        }
        if is_better {
            if stranded(routing).next().is_none() {
                self.best_routing = routing.clone();
            }
            self.best_layout = layout;
            incumbent.offer(goal.stage, trial.outcome.plan);
        }
    }
}

/// The demands without a path.
pub fn stranded(routing: &RoutingTrees) -> impl Iterator<Item = DemandId> {
    routing.terminals.iter().filter(|terminal| !terminal.has_path).filter_map(|terminal| terminal.demand)
}

/// Retunes radios until every demand has a path, or no more get one.
fn connect<'a>(annealer: &mut Annealer<'a>, start: RoutingTrees<'a>, deadline: Instant) -> Result<RoutingTrees<'a>> {
    let mut best = start.clone();
    for attempt in 0..CONNECTING_ROUNDS {
        if stranded(&best).next().is_none() {
            return Ok(best);
        }
        // Whoever is connected first can bar the way for others, so every other attempt begins anew.
        let mut routing = if attempt % 2 == 0 { &start } else { &best }.clone();
        let moves = (MOST_MOVES / 4 * routing.terminals.len()).min(MOST_ROUND_MOVES / 4);
        let cooling = Cooling { moves, first_temperature: CONNECTING_TEMPERATURE, keeps_paths: false };
        annealer.run(&mut routing, Goal::FAIRNESS, cooling, deadline)?;
        if stranded(&routing).count() < stranded(&best).count() && routing.space.permits(&routing.channels()) {
            best = routing;
        }
    }
    Ok(best)
}
