//! Chooses the channels of fixed radios, and single paths. docs/methods.md explains the method.

mod anneal;
mod branch;
mod kept_paths;
mod loads;
mod moves;
mod revert;
mod rows;
mod space;
mod trees;

use std::{collections::BTreeSet, time::Instant};

use tracing::info_span;

use self::{
    anneal::{Annealer, Cooling},
    trees::{MOST_LAYERS, RoutingTrees},
};
use super::{
    Stop,
    columns::{
        StopRule,
        trial::{self, Trial},
    },
    leximin,
};
use crate::{
    model::{Assignment, DemandId, Network, NodeId, Objective, Outcome, Plan, Scarce, Stage, internet},
    solve::{
        problem::{Goal, Halt, Incumbent, Instance, Layout, Result, check_time, portion},
        tuning::channels::*,
    },
};

pub use self::space::SearchSpace;

pub struct LayoutSearch<'a> {
    space: &'a SearchSpace<'a>,
    annealer: Annealer<'a>,
    warm_start: Option<&'a Plan>,
    /// A set of trees that connects everyone, as close to today as was found.
    start: RoutingTrees<'a>,
    /// The layout of the incumbent's plan, and the set of trees that it came from.
    best_layout: Layout,
    best_routing: RoutingTrees<'a>,
    /// The layouts tried for the present goal.
    tried: BTreeSet<Layout>,
    /// The last goal, once there has been one.
    goal: Option<Goal>,
    /// The clock cut some edge short, so the result is not repeatable.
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
        if whole.settings.is_brief {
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

    fn trial_gap(&self) -> f64 {
        TRIAL_GAP * self.space.instance.settings.gap
    }

    fn is_done(&self, goal: Goal, incumbent: &Incumbent) -> bool {
        let (settings, plan) = (self.space.instance.settings, &incumbent.outcome.plan);
        match goal.stage {
            Stage::Leximin => !settings.allow_oversupply && plan.fairness >= 1.0 - settings.gap,
            stage => plan.meets_min_rates && plan.value(stage) >= incumbent.enough(stage, goal.gap(settings)),
        }
    }

    /// The first plans: the best for today's channels, and the warm start.
    fn begin(&mut self, goal: Goal, incumbent: &mut Incumbent, deadline: Instant) -> Result<()> {
        let (whole, rule) = (self.space.instance, StopRule::quick(self.trial_gap()));

        let operation = &whole.scenario.operation;
        let mut today = self.annealer.quickest_trees(&Layout::of_channels(operation.today.clone()));
        if operation.single_path && !whole.settings.is_brief {
            let mut frozen = today.clone();
            frozen.freeze(&operation.today);
            self.annealer.run(&mut frozen, goal, self.cooling(MOST_MOVES / 4, FRESH_TEMPERATURE), deadline)?;
            today = self.annealer.quickest_trees(&frozen.layout());
        }
        let trial = self.trial(today.layout(), goal, rule, None, deadline)?;
        let mut figures = (trial.outcome.plan.fairness, trial.outcome.plan.throughput);
        if goal.stage == Stage::Fairness && whole.settings.objective == Objective::FairnessThenThroughput {
            let (second, earlier) = (Goal::throughput(figures.0), Some(&trial.outcome.plan));
            figures.1 =
                figures.1.max(self.trial(today.layout(), second, rule, earlier, deadline)?.outcome.plan.throughput);
        }
        incumbent.outcome.comparison.today = Some(figures).filter(|_| !operation.today.is_empty());
        self.adopt(today.layout(), &today, trial, goal, incumbent);

        let Some(plan) = self.warm_start else { return Ok(()) };
        let (routing, layout) = self.layout_of(plan);
        let trial = self.trial(layout.clone(), goal, rule, Some(plan), deadline)?;
        self.adopt(layout, &routing, trial, goal, incumbent);
        Ok(())
    }

    /// The channels of an earlier plan and, where single paths are asked for, the hops of its routes.
    fn layout_of(&mut self, plan: &Plan) -> (RoutingTrees<'a>, Layout) {
        let scenario = self.space.instance.scenario;
        let mut layout = Layout::of_channels(plan.channels.clone());
        for route in plan.routes.iter().rev() {
            let (demand, mut nodes) = (&scenario.demands[route.demand], route.nodes(&scenario.network));
            let is_downlink = demand.source.is_none();
            if is_downlink {
                nodes.reverse();
            }
            let hub = demand.target.filter(|_| !is_downlink).unwrap_or(internet(scenario));
            layout.next_hops.extend(nodes.windows(2).map(|hop| (((hub, is_downlink), hop[0]), hop[1])));
        }
        layout.senders = Some(plan.schedule.transmissions.iter().map(|it| (it.link, it.tuning.channel)).collect());
        let mut routing = self.annealer.quickest_trees(&layout);
        if stranded(&routing).next().is_some() {
            routing = self.annealer.quickest_trees(&Layout::of_channels(plan.channels.clone()));
        }
        let layout = Layout { channels: layout.channels, ..routing.layout() };
        (routing, layout)
    }

    /// Solves the network for hopping radios, whose bound holds for every layout.
    fn compare_with_hopping(&mut self, goal: Goal, incumbent: &mut Incumbent, deadline: Instant) -> Result<()> {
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

    fn anneal_until_stalled(&mut self, goal: Goal, incumbent: &mut Incumbent, deadline: Instant) -> Result<()> {
        let _span = info_span!("anneal").entered();
        let haste = if goal.floor > 0.0 { THROUGHPUT_PATIENCE } else { 1 };
        let is_brief = self.space.instance.settings.is_brief;
        let thorough = (self.start.terminals.len().clamp(STALL_ROUNDS[0], STALL_ROUNDS[1]), MOST_MOVES);
        let (patience, most_moves) = if is_brief { (BRIEF_STALL_ROUNDS, MOST_BRIEF_MOVES) } else { thorough };
        let (mut reached, mut idle_rounds, mut idle_moves) = (incumbent.value(goal.stage), 0, 0);
        let (mut round, mut moves_per_terminal) = (0, FIRST_MOVES);
        while !self.is_done(goal, incumbent)
            && idle_rounds < patience.div_ceil(haste)
            && idle_moves < STALL_MOVES / haste
        {
            let (mut routing, temperature) =
                if goal.floor == 0.0 && (moves_per_terminal < most_moves || round % ROUNDS_PER_FRESH == 0) {
                    (self.start.clone(), FRESH_TEMPERATURE)
                } else {
                    (self.best_routing.clone(), REHEAT_TEMPERATURE)
                };
            let cooling = self.cooling(moves_per_terminal, temperature);
            self.anneal(&mut routing, goal, cooling, incumbent, deadline)?;
            let layout = routing.layout();
            if self.space.permits(&layout.channels) {
                self.try_layout(layout, &routing, goal, StopRule::quick(self.trial_gap()), incumbent, deadline)?;
            }
            (idle_rounds, idle_moves) = (idle_rounds + 1, idle_moves + cooling.moves);
            if incumbent.value(goal.stage) > reached * (1.0 + LEAST_GAIN) {
                (reached, idle_rounds, idle_moves) = (incumbent.value(goal.stage), 0, 0);
            }
            (round, moves_per_terminal) = (round + 1, (3 * moves_per_terminal).min(most_moves));
        }
        Ok(())
    }

    fn cooling(&self, moves_per_terminal: usize, first_temperature: f64) -> Cooling {
        let moves = (moves_per_terminal * self.start.terminals.len()).min(MOST_ROUND_MOVES);
        Cooling { moves, first_temperature, keeps_paths: false }
    }

    /// One round: a single tree first, and then as many layers as can be of use.
    fn anneal(
        &mut self,
        routing: &mut RoutingTrees<'a>,
        goal: Goal,
        cooling: Cooling,
        incumbent: &Incumbent,
        deadline: Instant,
    ) -> Result<()> {
        let scenario = self.space.instance.scenario;
        let operation = &scenario.operation;
        if operation.max_retunes == Some(0) {
            routing.freeze(&operation.today);
        } else if incumbent.outcome.fairness_alone.is_some_and(|alone| goal.floor > f64::from(MOST_FLOOR_LOAD) * alone)
        {
            routing.freeze(&tight_radios(&scenario.network, &incumbent.outcome));
        }
        let most_radios = scenario.network.nodes.iter().map(|node| node.radios.len()).max().unwrap_or(0);
        let layers = match (operation.is_csma, operation.single_path) {
            (true, _) => 1,
            (false, true) => most_radios.clamp(1, MOST_LAYERS),
            (false, false) => most_radios.clamp(2, MOST_LAYERS),
        };
        let mut cooling = Cooling { keeps_paths: operation.single_path && routing.layers > 1, ..cooling };
        if routing.layers < layers {
            let moves = (cooling.moves as f64 * SINGLE_TREE_SHARE) as usize;
            self.annealer.run(routing, goal, Cooling { moves, ..cooling }, deadline)?;
            routing.split(layers);
            cooling =
                Cooling { first_temperature: SPLITTING_TEMPERATURE, keeps_paths: operation.single_path, ..cooling };
        }
        self.annealer.run(routing, goal, cooling, deadline)
    }

    fn trial(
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
    fn try_layout(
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

    fn retry_best(&mut self, goal: Goal, rule: StopRule, incumbent: &mut Incumbent, deadline: Instant) -> Result<()> {
        let trial = self.trial(self.best_layout.clone(), goal, rule, Some(&incumbent.outcome.plan), deadline)?;
        self.adopt(self.best_layout.clone(), &self.best_routing.clone(), trial, goal, incumbent);
        Ok(())
    }

    fn adopt(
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

    fn least_airtime_fairness(&mut self, channels: &Assignment, deadline: Instant) -> Result<f64> {
        let layout = self.annealer.quickest_trees(&Layout::of_channels(channels.clone())).layout();
        let trial = self.trial(layout, Goal::FAIRNESS, StopRule::quick(self.trial_gap()), None, deadline)?;
        if trial.stop == Stop::Time { Err(Halt::Time) } else { Ok(trial.outcome.plan.fairness) }
    }
}

/// The demands without a path.
fn stranded(routing: &RoutingTrees) -> impl Iterator<Item = DemandId> {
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

/// The radios that send at the bottlenecks of fairness, with their channels.
fn tight_radios(network: &Network, outcome: &Outcome) -> Assignment {
    let scarce = outcome.bottlenecks.iter().filter(|it| it.stage == Stage::Fairness).map(|it| &it.scarce);
    let links: BTreeSet<_> = scarce.flat_map(Scarce::links).collect();
    let sending = outcome.plan.schedule.transmissions.iter().filter(|it| links.contains(&it.link));
    let radios = sending.flat_map(|transmission| transmission.radios(network));
    radios.filter_map(|radio| Some((radio, *outcome.plan.channels.get(&radio)?))).collect()
}
