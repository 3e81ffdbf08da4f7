//! Simulated annealing of a set of trees.
//!
//! The energy is the sum of a high power of every row's load, so it follows the fullest rows but still sees
//! the next ones. It only proposes layouts: what one is worth is settled by the LP.

use std::collections::BTreeSet;

use rand::{Rng, seq::IndexedRandom};

use super::{
    loads::{Loads, power},
    moves::Mover,
    rows::Rows,
    settings::ANNEALING,
    space::SearchSpace,
    trees::{RoutingTrees, Terminal, TreeHop},
};
use crate::{
    model::{NodeId, Stage, geometric_mean},
    solve::problem::{Clock, Goal, Layout, Result, kept_paths},
};

/// One run of annealing.
#[derive(Clone, Copy)]
pub struct Cooling {
    pub moves: usize,
    pub first_temperature: f64,
    /// Only channels change.
    pub keeps_paths: bool,
}

pub struct Annealer<'a> {
    space: &'a SearchSpace<'a>,
    rows: Rows<'a>,
    /// The loads of what is served, and those of the floor alone.
    served: Loads,
    floor: Loads,
    mover: Mover,
    /// The nodes that must keep their paths: those without a demand, and those that have lost their path before.
    kept: BTreeSet<(usize, NodeId)>,
}

/// What holds for one epoch of a run.
struct Epoch {
    goal: Goal,
    temperature: f64,
    /// Loads are raised to the power 2^`squarings`.
    squarings: u32,
    /// The energy of each retune past the limit.
    excess_price: f64,
    /// The hops to pick from, the hot ones several times.
    hops: Vec<(usize, NodeId)>,
    /// The terminals without a path.
    stranded: Vec<usize>,
    /// The terminals whose demands have budgets of their own.
    budgeted: Vec<usize>,
    /// The energy that one more Mbit/s of throughput takes away.
    traffic_price: f64,
    /// The share at which it does so, where that depends on the share.
    typical_share: f64,
}

impl<'a> Annealer<'a> {
    pub fn new(space: &'a SearchSpace<'a>) -> Self {
        let terminals: BTreeSet<_> = space.graphs.iter().flat_map(|graph| &graph.members).map(|it| it.1).collect();
        let nodes =
            space.kept_paths.iter().enumerate().flat_map(|(place, it)| it.nodes.iter().map(move |&node| (place, node)));
        let is_gateway = |node: NodeId| space.instance.scenario.network.nodes[node].is_gateway();
        let kept = nodes.filter(|(_, node)| !terminals.contains(node) && !is_gateway(*node)).collect();
        let (served, floor) = Default::default();
        Self { space, rows: Rows::new(space), served, floor, mover: Mover::new(3), kept }
    }

    /// Everyone on the quickest path that `layout` allows.
    pub fn quickest_trees(&mut self, layout: &Layout) -> RoutingTrees<'a> {
        loop {
            let (routing, known) = (RoutingTrees::quickest(self.space, layout, &self.kept), self.kept.len());
            self.kept.extend(self.cut_off(&routing));
            if self.kept.len() == known {
                return routing;
            }
        }
    }

    fn cut_off(&self, routing: &RoutingTrees) -> Vec<(usize, NodeId)> {
        kept_paths::cut(self.space.instance.scenario, &self.space.kept_paths, &routing.channels())
    }

    pub fn run(&mut self, routing: &mut RoutingTrees<'a>, goal: Goal, cooling: Cooling, clock: &Clock) -> Result<()> {
        self.mover.keeps_paths = cooling.keeps_paths;
        let (mut level, mut excess_price) = (self.start_level(routing, goal), ANNEALING.retune_price);
        for number in 0..ANNEALING.epochs {
            clock.check()?;
            let progress = number as f64 / (ANNEALING.epochs - 1) as f64;
            level = self.refresh(routing, goal, level);
            let temperature =
                cooling.first_temperature * (ANNEALING.last_temperature / cooling.first_temperature).powf(progress);
            let is_over = self.excess_retunes(routing) > 0.0;
            excess_price *= if is_over { 1.0 + 3.0 * progress } else { 0.8 + 0.8 * progress };
            let squarings = 3 + ANNEALING.sharpenings.iter().filter(|&&from| progress > from).count() as u32;
            let mut epoch = self.epoch(routing, goal, temperature, squarings, excess_price.max(temperature));
            for _ in 0..cooling.moves / ANNEALING.epochs {
                self.try_move(routing, &mut epoch);
            }
        }
        Ok(())
    }

    /// Sets every demand's traffic, and returns the share that it is of what they ask.
    fn start_level(&mut self, routing: &mut RoutingTrees, goal: Goal) -> f64 {
        self.serve(routing, 1.0, goal.floor);
        let level =
            self.served.highest().max(self.own_budgets_use(routing).fold(0.0, f64::max)).recip().min(self.most_level());
        self.serve(routing, level.max(goal.floor), goal.floor);
        level.max(goal.floor)
    }

    /// A little above 1, so that a set of trees that serves all in full still has room for whole slots.
    fn most_level(&self) -> f64 {
        if self.space.instance.settings.allow_oversupply { 1e9 } else { ANNEALING.full_level }
    }

    fn serve(&mut self, routing: &mut RoutingTrees, level: f64, floor: f64) {
        for index in 0..routing.terminals.len() {
            let Some(demand) = routing.terminals[index].demand.map(|id| &self.space.instance.scenario.demands[id])
            else {
                continue;
            };
            routing.set_traffic(index, [level, floor].map(|share| demand.floor(share)), routing.terminals[index].parts);
            routing.keep();
        }
        self.reload(routing);
    }

    fn asked(&self, terminal: &Terminal) -> f64 {
        terminal.demand.map_or(0.0, |demand| self.space.instance.scenario.demands[demand].rate)
    }

    fn reload(&mut self, routing: &RoutingTrees) {
        let (traffic, ways) = (routing.whole_traffic(), self.space.ways.len());
        self.served.reset(&self.rows, ways, &traffic, |change| change.traffic[0]);
        self.floor.reset(&self.rows, ways, &traffic, |change| change.traffic[1]);
    }

    /// Between epochs: adds the cliques and kept paths that have come to matter, and raises the level of a
    /// fairness goal to what the set of trees carries. Returns that level.
    fn refresh(&mut self, routing: &mut RoutingTrees, goal: Goal, level: f64) -> f64 {
        for (graph, node) in self.cut_off(routing) {
            self.kept.insert((graph, node));
            if !routing.terminals.iter().any(|terminal| (terminal.graph, terminal.vertex) == (graph, node)) {
                routing.add_terminal(graph, node, None);
            }
        }
        self.reload(routing);
        let traffic = routing.whole_traffic().into_iter().map(|change| (change.way, change.traffic[0]));
        if self.rows.add_heavy_cliques(
            traffic,
            &self.served.blocks,
            ANNEALING.watched_load * self.served.highest().min(1.0),
        ) {
            self.reload(routing);
        }
        let highest = self.own_budgets_use(routing).fold(self.served.highest(), f64::max);
        let raised = (level / highest).min(self.most_level());
        // The first cliques can show the level to have been far too high.
        if goal.stage == Stage::Fairness && (raised > level || highest > ANNEALING.far_overloaded) {
            self.serve(routing, raised, 0.0);
            return raised;
        }
        level
    }

    fn epoch(
        &mut self,
        routing: &RoutingTrees,
        goal: Goal,
        temperature: f64,
        squarings: u32,
        excess_price: f64,
    ) -> Epoch {
        let (mut hops, mut owed) = (Vec::new(), 0.0);
        for (index, tree) in routing.trees.iter().enumerate() {
            let heat_of = |hop: TreeHop| self.served.heat(&self.rows, hop.way, routing.hopping_ends(hop));
            let heats: Vec<f32> = tree.vertices.iter().map(|vertex| vertex.hop.map_or(0.0, heat_of)).collect();
            for (at, vertex) in tree.vertices.iter().enumerate().filter(|(_, vertex)| vertex.hop.is_some()) {
                let onward = routing.path_from(index, at.into()).map(|hop| heats[hop.to]).fold(heats[at], f32::max);
                let heat = if routing.carries_traffic(tree) { f32::midpoint(heats[at], onward).min(1.0) } else { 0.0 };
                let has_choice = vertex.hop.is_some_and(|hop| routing.link_channel(hop).is_some())
                    || self.space.graphs[tree.graph].edges[at].len() > 1;
                owed += f64::from(has_choice) * (1.0 + ANNEALING.hot_preference * f64::from(heat.powi(8)));
                hops.extend(std::iter::repeat_n((index, NodeId::from(at)), owed as usize));
                owed = owed.fract();
            }
        }
        let demands = &self.space.instance.scenario.demands;
        let terminals = |wanted: &dyn Fn(&Terminal) -> bool| {
            (0..routing.terminals.len()).filter(|&it| wanted(&routing.terminals[it])).collect()
        };
        let mut airtimes: Vec<f64> =
            routing.whole_traffic().iter().map(|it| self.space.ways[it.way].airtime).filter(|&it| it > 0.0).collect();
        airtimes.sort_by(f64::total_cmp);
        let typical_airtime = airtimes
            .get(airtimes.len() / 2)
            .copied()
            .unwrap_or_else(|| self.asked(&routing.terminals[routing.terminals.len() - 1]).recip());
        Epoch {
            goal,
            temperature,
            squarings,
            excess_price,
            hops,
            stranded: terminals(&|terminal| !terminal.has_path),
            budgeted: terminals(&|terminal| terminal.demand.is_some_and(|demand| demands[demand].budget.is_some())),
            typical_share: geometric_mean(
                routing
                    .terminals
                    .iter()
                    .filter(|it| it.traffic[0] > 0.0)
                    .map(|it| (it.traffic[0] / self.asked(it), 1.0)),
            ),
            traffic_price: ANNEALING.traffic_price * f64::from(1 << squarings) * typical_airtime,
        }
    }

    fn try_move(&mut self, routing: &mut RoutingTrees, epoch: &mut Epoch) {
        let before = self.other_energy(routing, epoch);
        let Some(gain) = self.propose(routing, epoch) else { return routing.undo() };
        self.served.stage(&self.rows, &routing.changes, |change| change.traffic[0]);
        let airtime: f64 = routing.changes.iter().map(|it| it.traffic[0] * self.space.ways[it.way].airtime).sum();
        let rise = self.served.energy_change(epoch.squarings)
            + ANNEALING.airtime_price * airtime
            + self.other_energy(routing, epoch)
            - before
            - gain;
        let mut is_kept = rise <= 0.0 || self.mover.random.random::<f64>() < (-rise / epoch.temperature).exp();
        if is_kept && epoch.goal.floor > 0.0 {
            self.floor.stage(&self.rows, &routing.changes, |change| change.traffic[1]);
            is_kept = !self.floor.raises_above(ANNEALING.most_floor_load);
            if is_kept { self.floor.commit(&routing.changes) } else { self.floor.discard() }
        }
        if is_kept {
            self.served.commit(&routing.changes);
            routing.keep();
            epoch.stranded.retain(|&terminal| !routing.terminals[terminal].has_path);
        } else {
            self.served.discard();
            routing.undo();
        }
    }

    /// Makes a random move, and returns the energy that it gains apart from the loads.
    fn propose(&mut self, routing: &mut RoutingTrees, epoch: &Epoch) -> Option<f64> {
        let random = &mut self.mover.random;
        let (kind, index) = (random.random_range(0..10), random.random_range(0..routing.terminals.len()));
        let (terminal, size) = (routing.terminals[index], random.random_range(-1.0..1.0_f64).powi(3));
        let carries = terminal.demand.is_some() && terminal.has_path;
        if kind < 2 && carries && routing.layers > 1 {
            let ([from, to], mut parts) = ([(); 2].map(|()| random.random_range(0..routing.layers)), terminal.parts);
            let shifted = parts[from].min(size.abs());
            parts[from] -= shifted;
            parts[to] += shifted;
            routing.set_traffic(index, terminal.traffic, parts);
            Some(0.0)
        } else if (2..5).contains(&kind) && carries && epoch.goal.stage != Stage::Fairness {
            let (asked, [served, floor]) = (self.asked(&terminal), terminal.traffic);
            let new = (served + size * served.max(0.1 * asked)).min(self.most_level() * asked).max(floor);
            routing.set_traffic(index, [new, floor], terminal.parts);
            // A Mbit/s is worth the same to all, or less by the share, or less by its cube.
            let typical = epoch.typical_share * asked;
            let worth = match epoch.goal.stage {
                Stage::Proportional => typical * (new / served).ln(),
                Stage::Leximin => typical * ((typical / served).powi(2) - (typical / new).powi(2)) / 2.0,
                _ => new - served,
            };
            Some(epoch.traffic_price * worth).filter(|gain| gain.is_finite())
        } else if (kind > 6 || epoch.hops.is_empty()) && !epoch.stranded.is_empty() {
            let terminal = *epoch.stranded.choose(random)?;
            self.mover.connect(routing, terminal)?;
            (self.excess_retunes(routing) == 0.0 || routing.terminals[terminal].demand.is_none())
                .then_some(ANNEALING.connection_gain)
        } else {
            let &(tree, at) = epoch.hops.choose(random)?;
            self.mover.change_hop(routing, tree, at).map(|()| 0.0)
        }
    }

    /// The energy of retunes, and of the budgets that single demands have.
    fn other_energy(&self, routing: &RoutingTrees, epoch: &Epoch) -> f64 {
        let budgets = epoch.budgeted.iter().map(|&terminal| self.budget_use(routing, &routing.terminals[terminal]));
        let budgets: f32 = budgets.map(|load| power(load as f32, epoch.squarings)).sum();
        f64::from(budgets)
            + ANNEALING.retune_price * routing.retunes as f64
            + epoch.excess_price * self.excess_retunes(routing)
    }

    fn excess_retunes(&self, routing: &RoutingTrees) -> f64 {
        self.space.instance.scenario.operation.max_retunes.map_or(0, |most| routing.retunes.saturating_sub(most)) as f64
    }

    fn own_budgets_use(&self, routing: &RoutingTrees) -> impl Iterator<Item = f64> {
        routing.terminals.iter().map(move |terminal| self.budget_use(routing, terminal))
    }

    /// The part of its own budget that a terminal spends; 0 if it has none.
    fn budget_use(&self, routing: &RoutingTrees, terminal: &Terminal) -> f64 {
        let instance = self.space.instance;
        let Some(budget) = terminal.demand.and_then(|demand| instance.scenario.demands[demand].budget) else {
            return 0.0;
        };
        let price = |layer| {
            routing.path(terminal, layer).map(|hop| instance.arcs[self.space.ways[hop.way].arc].price).sum::<f64>()
        };
        let spent: f64 =
            (0..routing.layers).map(|layer| terminal.traffic[0] * terminal.parts[layer] * price(layer)).sum();
        if budget > 0.0 { spent / budget } else { f64::from(spent > 0.0) * ANNEALING.far_overloaded }
    }
}
