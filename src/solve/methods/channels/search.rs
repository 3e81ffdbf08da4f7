//! The search for a layout: which ones have been tried, and the best of them.

use std::collections::BTreeSet;

use super::{
    anneal::{Annealer, Cooling},
    settings::{ANNEALING, LAYOUTS},
    space::SearchSpace,
    trees::RoutingTrees,
};
use crate::{
    model::{Assignment, DemandId, NodeId, Plan, Stage, holds_floor},
    solve::{
        best::Incumbent,
        methods::{
            Stop, Task,
            columns::{
                StopRule,
                trial::{self, Trial},
            },
            leximin,
        },
        problem::{Clock, Goal, Instance, Layout, Result, connection::connecting_channels},
    },
};

pub struct LayoutSearch<'a> {
    pub(super) space: &'a SearchSpace<'a>,
    pub(super) annealer: Annealer<'a>,
    pub(super) warm_start: Option<Plan>,
    /// A set of trees that connects everyone, as close to today as was found.
    pub(super) start: RoutingTrees<'a>,
    /// The layout of the incumbent's plan, and the set of trees that it came from.
    pub(super) best_layout: Layout,
    pub(super) best_routing: RoutingTrees<'a>,
    /// The layouts tried for the present goal.
    tried: BTreeSet<Layout>,
}

impl<'a> LayoutSearch<'a> {
    /// Begins by looking for channels that give every demand a path.
    pub fn new(space: &'a SearchSpace<'a>, warm_start: Option<&Plan>, clock: &Clock) -> Result<Self> {
        let scenario = space.instance.scenario;
        let mut annealer = Annealer::new(space);
        let warm_start = warm_start.filter(|plan| {
            let radios = |&(node, number): &(NodeId, u8)| &scenario.network.nodes[node].radios[usize::from(number)];
            plan.channels.iter().all(|(radio, &channel)| radios(radio).has(channel)) && space.permits(&plan.channels)
        });
        let given = [&scenario.operation.today].into_iter().chain(warm_start.map(|plan| &plan.channels));
        let candidates = given.map(|channels| annealer.quickest_trees(&Layout::of_channels(channels.clone())));
        let start = candidates.min_by_key(|routing| stranded(routing).count()).expect("today is always given");
        let mut start = connect(&mut annealer, start, clock)?;
        if stranded(&start).next().is_some()
            && let Some(channels) = connecting_channels(scenario)
        {
            start = annealer.quickest_trees(&Layout::of_channels(channels));
        }
        let (best_layout, best_routing) = (start.layout(), start.clone());
        Ok(Self {
            space,
            annealer,
            warm_start: warm_start.cloned(),
            start,
            best_layout,
            best_routing,
            tried: BTreeSet::new(),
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

    /// Plans the best layout of the last stage for this one's goal.
    pub fn resume(&mut self, task: Task, incumbent: &mut Incumbent) -> Result<Stop> {
        self.tried.clear();
        self.retry_best(task.goal, StopRule::quick(self.trial_gap()), incumbent, task.clock)?;
        Ok(Stop::Done)
    }

    /// Schedules the best layout with column generation.
    pub fn polish(&mut self, task: Task, incumbent: &mut Incumbent) -> Result<Stop> {
        let Task { instance, goal, clock, .. } = task;
        self.retry_best(goal, StopRule::thorough(self.trial_gap()), incumbent, clock)?;
        // Leximin and CSMA have no bound that branch and bound could close, so the slots are not what is left.
        let stop = if goal.stage == Stage::Leximin {
            Stop::Stalled
        } else if self.is_done(goal, incumbent) {
            Stop::GapReached
        } else if instance.scenario.operation.is_csma {
            Stop::Stalled
        } else {
            Stop::Slots
        };
        Ok(stop)
    }

    pub(super) fn trial_gap(&self) -> f64 {
        LAYOUTS.trial_gap * self.space.instance.settings.gap
    }

    pub(super) fn is_done(&self, goal: Goal, incumbent: &Incumbent) -> bool {
        let (settings, plan) = (self.space.instance.settings, &incumbent.outcome.plan);
        match goal.stage {
            Stage::Leximin => !settings.allow_oversupply && holds_floor(plan.fairness, 1.0),
            stage => plan.meets_min_rates && plan.value(stage) >= incumbent.enough(stage, goal.gap(settings)),
        }
    }

    pub(super) fn trial(
        &mut self,
        layout: Layout,
        goal: Goal,
        rule: StopRule,
        earlier: Option<&Plan>,
        clock: &Clock,
    ) -> Result<Trial> {
        clock.check()?;
        let instance = self.space.instance.restricted(layout);
        let earlier = earlier.map(|plan| &plan.schedule);
        let trial = if goal.stage == Stage::Leximin {
            leximin::trial(&instance, goal, rule, earlier, clock)?
        } else {
            trial::solve(&instance, goal, rule, earlier, clock)?
        };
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
        clock: &Clock,
    ) -> Result<()> {
        if self.tried.insert(layout.clone()) {
            let rule = StopRule { at_least: incumbent.value(goal.stage) * (1.0 + rule.gap / 2.0), ..rule };
            // Only the schedule at hand is known to hold a floor.
            let earlier = goal.has_floors(self.space.instance.scenario).then_some(&incumbent.outcome.plan);
            let trial = self.trial(layout.clone(), goal, rule, earlier, clock)?;
            self.adopt(layout, routing, trial, goal, incumbent);
        }
        Ok(())
    }

    pub(super) fn retry_best(
        &mut self,
        goal: Goal,
        rule: StopRule,
        incumbent: &mut Incumbent,
        clock: &Clock,
    ) -> Result<()> {
        let trial = self.trial(self.best_layout.clone(), goal, rule, Some(&incumbent.outcome.plan), clock)?;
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
fn connect<'a>(annealer: &mut Annealer<'a>, start: RoutingTrees<'a>, clock: &Clock) -> Result<RoutingTrees<'a>> {
    let mut best = start.clone();
    for attempt in 0..LAYOUTS.connecting_rounds {
        if stranded(&best).next().is_none() || start.space.instance.scenario.operation.max_retunes == Some(0) {
            return Ok(best);
        }
        // Whoever is connected first can bar the way for others, so every other attempt begins anew.
        let mut routing = if attempt % 2 == 0 { &start } else { &best }.clone();
        let moves = (LAYOUTS.most_moves / 4 * routing.terminals.len()).min(LAYOUTS.most_round_moves / 4);
        let cooling = Cooling { moves, first_temperature: ANNEALING.connecting_temperature, keeps_paths: false };
        annealer.run(&mut routing, Goal::FAIRNESS, cooling, clock)?;
        if stranded(&routing).count() < stranded(&best).count() && routing.space.permits(&routing.channels()) {
            best = routing;
        }
    }
    Ok(best)
}
