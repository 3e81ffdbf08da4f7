//! Simulated annealing of a forest.
//!
//! The energy is the sum of a high power of every row's load, so it follows the fullest rows but still sees
//! the next ones. It only proposes layouts: what one is worth is settled by the LP.

use std::{collections::BTreeSet, time::Instant};

use rand::{Rng, seq::IndexedRandom};

use super::{
    forest::{Forest, Hop, Rider},
    ground::Ground,
    lifelines,
    loads::{Loads, power},
    moves::Mover,
    rows::Rows,
};
use crate::{
    model::{NodeId, Stage, geometric_mean},
    solve::{
        problem::{Goal, Layout, Result, check_time},
        tuning::channels::*,
    },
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
    ground: &'a Ground<'a>,
    rows: Rows<'a>,
    /// The loads of what is served, and those of the floor alone.
    served: Loads,
    floor: Loads,
    mover: Mover,
    /// The nodes that ride lifelines: those without a demand, and those that have lost their path before.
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
    /// The riders without a path.
    stranded: Vec<usize>,
    /// The riders whose demands have budgets of their own.
    budgeted: Vec<usize>,
    /// The energy that one more Mbit/s of throughput takes away.
    traffic_price: f64,
    /// The share at which it does so, where that depends on the share.
    typical_share: f64,
}

impl<'a> Annealer<'a> {
    pub fn new(ground: &'a Ground<'a>) -> Self {
        let terminals: BTreeSet<_> = ground.graphs.iter().flat_map(|graph| &graph.members).map(|it| it.1).collect();
        let nodes =
            ground.lifelines.iter().enumerate().flat_map(|(place, it)| it.nodes.iter().map(move |&node| (place, node)));
        let is_gateway = |node: NodeId| ground.instance.scenario.network.nodes[node].is_gateway();
        let kept = nodes.filter(|(_, node)| !terminals.contains(node) && !is_gateway(*node)).collect();
        let (served, floor) = Default::default();
        Self { ground, rows: Rows::new(ground), served, floor, mover: Mover::new(3), kept }
    }

    /// Everyone on the quickest path that `layout` allows.
    pub fn forest(&mut self, layout: &Layout) -> Forest<'a> {
        loop {
            let (forest, known) = (Forest::quickest(self.ground, layout, &self.kept), self.kept.len());
            self.kept.extend(self.cut_off(&forest));
            if self.kept.len() == known {
                return forest;
            }
        }
    }

    fn cut_off(&self, forest: &Forest) -> Vec<(usize, NodeId)> {
        lifelines::cut(self.ground.instance.scenario, &self.ground.lifelines, &forest.channels())
    }

    pub fn run(&mut self, forest: &mut Forest<'a>, goal: Goal, cooling: Cooling, deadline: Instant) -> Result<()> {
        self.mover.keeps_paths = cooling.keeps_paths;
        let (mut level, mut excess_price) = (self.start_level(forest, goal), RETUNE_PRICE);
        for number in 0..EPOCHS {
            check_time(deadline)?;
            let progress = number as f64 / (EPOCHS - 1) as f64;
            level = self.refresh(forest, goal, level);
            let temperature = cooling.first_temperature * (LAST_TEMPERATURE / cooling.first_temperature).powf(progress);
            let is_over = self.excess_retunes(forest) > 0.0;
            excess_price *= if is_over { 1.0 + 3.0 * progress } else { 0.8 + 0.8 * progress };
            let squarings = 3 + SHARPENINGS.iter().filter(|&&from| progress > from).count() as u32;
            let mut epoch = self.epoch(forest, goal, temperature, squarings, excess_price.max(temperature));
            (0..cooling.moves / EPOCHS).for_each(|_| self.try_move(forest, &mut epoch));
        }
        Ok(())
    }

    /// Sets every demand's traffic, and returns the share that it is of what they ask.
    fn start_level(&mut self, forest: &mut Forest, goal: Goal) -> f64 {
        self.serve(forest, 1.0, goal.floor);
        let level =
            self.served.highest().max(self.own_budgets_use(forest).fold(0.0, f64::max)).recip().min(self.most_level());
        self.serve(forest, level.max(goal.floor), goal.floor);
        level.max(goal.floor)
    }

    /// A little above 1, so that a forest that serves all in full still has room for whole slots.
    fn most_level(&self) -> f64 {
        if self.ground.instance.settings.allow_oversupply { 1e9 } else { FULL_LEVEL }
    }

    fn serve(&mut self, forest: &mut Forest, level: f64, floor: f64) {
        for index in 0..forest.riders.len() {
            let Some(demand) = forest.riders[index].demand.map(|id| &self.ground.instance.scenario.demands[id]) else {
                continue;
            };
            forest.set_traffic(index, [level, floor].map(|share| demand.floor(share)), forest.riders[index].parts);
            forest.keep();
        }
        self.reload(forest);
    }

    fn asked(&self, rider: &Rider) -> f64 {
        rider.demand.map_or(0.0, |demand| self.ground.instance.scenario.demands[demand].rate)
    }

    fn reload(&mut self, forest: &Forest) {
        let (traffic, ways) = (forest.whole_traffic(), self.ground.ways.len());
        self.served.reset(&self.rows, ways, &traffic, |change| change.traffic[0]);
        self.floor.reset(&self.rows, ways, &traffic, |change| change.traffic[1]);
    }

    /// Between epochs: adds the cliques and lifelines that have come to matter, and raises the level of a
    /// fairness goal to what the forest carries. Returns that level.
    fn refresh(&mut self, forest: &mut Forest, goal: Goal, level: f64) -> f64 {
        for (graph, node) in self.cut_off(forest) {
            self.kept.insert((graph, node));
            if !forest.riders.iter().any(|rider| (rider.graph, rider.vertex) == (graph, node)) {
                forest.add_rider(graph, node, None);
            }
        }
        self.reload(forest);
        let traffic = forest.whole_traffic().into_iter().map(|change| (change.way, change.traffic[0]));
        if self.rows.add_heavy_cliques(traffic, &self.served.blocks, WATCHED_LOAD * self.served.highest().min(1.0)) {
            self.reload(forest);
        }
        let highest = self.own_budgets_use(forest).fold(self.served.highest(), f64::max);
        let raised = (level / highest).min(self.most_level());
        // The first cliques can show the level to have been far too high.
        if goal.stage == Stage::Fairness && (raised > level || highest > FAR_OVERLOADED) {
            self.serve(forest, raised, 0.0);
            return raised;
        }
        level
    }

    fn epoch(&mut self, forest: &Forest, goal: Goal, temperature: f64, squarings: u32, excess_price: f64) -> Epoch {
        let (mut hops, mut owed) = (Vec::new(), 0.0);
        for (index, tree) in forest.trees.iter().enumerate() {
            let heat_of = |hop: Hop| self.served.heat(&self.rows, hop.way, forest.hopping_ends(hop));
            let heats: Vec<f32> = tree.vertices.iter().map(|vertex| vertex.hop.map_or(0.0, heat_of)).collect();
            for (at, vertex) in tree.vertices.iter().enumerate().filter(|(_, vertex)| vertex.hop.is_some()) {
                let onward = forest.path_from(index, at.into()).map(|hop| heats[hop.to]).fold(heats[at], f32::max);
                let heat = if forest.carries_traffic(tree) { f32::midpoint(heats[at], onward).min(1.0) } else { 0.0 };
                let has_choice = vertex.hop.is_some_and(|hop| forest.link_channel(hop).is_some())
                    || self.ground.graphs[tree.graph].steps[at].len() > 1;
                owed += f64::from(has_choice) * (1.0 + HOT_PREFERENCE * f64::from(heat.powi(8)));
                hops.extend(std::iter::repeat_n((index, NodeId::from(at)), owed as usize));
                owed = owed.fract();
            }
        }
        let demands = &self.ground.instance.scenario.demands;
        let riders = |wanted: &dyn Fn(&Rider) -> bool| {
            (0..forest.riders.len()).filter(|&it| wanted(&forest.riders[it])).collect()
        };
        let mut airtimes: Vec<f64> =
            forest.whole_traffic().iter().map(|it| self.ground.ways[it.way].airtime).filter(|&it| it > 0.0).collect();
        airtimes.sort_by(f64::total_cmp);
        let typical_airtime = airtimes
            .get(airtimes.len() / 2)
            .copied()
            .unwrap_or_else(|| self.asked(&forest.riders[forest.riders.len() - 1]).recip());
        Epoch {
            goal,
            temperature,
            squarings,
            excess_price,
            hops,
            stranded: riders(&|rider| !rider.has_path),
            budgeted: riders(&|rider| rider.demand.is_some_and(|demand| demands[demand].budget.is_some())),
            typical_share: geometric_mean(
                forest.riders.iter().filter(|it| it.traffic[0] > 0.0).map(|it| (it.traffic[0] / self.asked(it), 1.0)),
            ),
            traffic_price: TRAFFIC_PRICE * f64::from(1 << squarings) * typical_airtime,
        }
    }

    fn try_move(&mut self, forest: &mut Forest, epoch: &mut Epoch) {
        let before = self.other_energy(forest, epoch);
        let Some(gain) = self.propose(forest, epoch) else { return forest.undo() };
        self.served.stage(&self.rows, &forest.changes, |change| change.traffic[0]);
        let airtime: f64 = forest.changes.iter().map(|it| it.traffic[0] * self.ground.ways[it.way].airtime).sum();
        let rise =
            self.served.energy_change(epoch.squarings) + AIRTIME_PRICE * airtime + self.other_energy(forest, epoch)
                - before
                - gain;
        let mut is_kept = rise <= 0.0 || self.mover.random.random::<f64>() < (-rise / epoch.temperature).exp();
        if is_kept && epoch.goal.floor > 0.0 {
            self.floor.stage(&self.rows, &forest.changes, |change| change.traffic[1]);
            is_kept = !self.floor.raises_above(MOST_FLOOR_LOAD);
            if is_kept { self.floor.commit(&forest.changes) } else { self.floor.discard() }
        }
        if is_kept {
            self.served.commit(&forest.changes);
            forest.keep();
            epoch.stranded.retain(|&rider| !forest.riders[rider].has_path);
        } else {
            self.served.discard();
            forest.undo();
        }
    }

    /// Makes a random move, and returns the energy that it gains apart from the loads.
    fn propose(&mut self, forest: &mut Forest, epoch: &Epoch) -> Option<f64> {
        let random = &mut self.mover.random;
        let (kind, index) = (random.random_range(0..10), random.random_range(0..forest.riders.len()));
        let (rider, size) = (forest.riders[index], random.random_range(-1.0..1.0_f64).powi(3));
        let carries = rider.demand.is_some() && rider.has_path;
        if kind < 2 && carries && forest.layers > 1 {
            let ([from, to], mut parts) = ([(); 2].map(|()| random.random_range(0..forest.layers)), rider.parts);
            let shifted = parts[from].min(size.abs());
            parts[from] -= shifted;
            parts[to] += shifted;
            forest.set_traffic(index, rider.traffic, parts);
            Some(0.0)
        } else if (2..5).contains(&kind) && carries && epoch.goal.stage != Stage::Fairness {
            let (asked, [served, floor]) = (self.asked(&rider), rider.traffic);
            let new = (served + size * served.max(0.1 * asked)).min(self.most_level() * asked).max(floor);
            forest.set_traffic(index, [new, floor], rider.parts);
            // A Mbit/s is worth the same to all, or less by the share, or less by its cube.
            let typical = epoch.typical_share * asked;
            let worth = match epoch.goal.stage {
                Stage::Proportional => typical * (new / served).ln(),
                Stage::Leximin => typical * ((typical / served).powi(2) - (typical / new).powi(2)) / 2.0,
                _ => new - served,
            };
            Some(epoch.traffic_price * worth).filter(|gain| gain.is_finite())
        } else if (kind > 6 || epoch.hops.is_empty()) && !epoch.stranded.is_empty() {
            let rider = *epoch.stranded.choose(random)?;
            self.mover.connect(forest, rider)?;
            (self.excess_retunes(forest) == 0.0 || forest.riders[rider].demand.is_none()).then_some(CONNECTION_GAIN)
        } else {
            let &(tree, at) = epoch.hops.choose(random)?;
            self.mover.change_hop(forest, tree, at).map(|()| 0.0)
        }
    }

    /// The energy of retunes, and of the budgets that single demands have.
    fn other_energy(&self, forest: &Forest, epoch: &Epoch) -> f64 {
        let budgets = epoch.budgeted.iter().map(|&rider| self.budget_use(forest, &forest.riders[rider]));
        let budgets: f32 = budgets.map(|load| power(load as f32, epoch.squarings)).sum();
        f64::from(budgets) + RETUNE_PRICE * forest.retunes as f64 + epoch.excess_price * self.excess_retunes(forest)
    }

    fn excess_retunes(&self, forest: &Forest) -> f64 {
        self.ground.instance.scenario.operation.max_retunes.map_or(0, |most| forest.retunes.saturating_sub(most)) as f64
    }

    fn own_budgets_use(&self, forest: &Forest) -> impl Iterator<Item = f64> {
        forest.riders.iter().map(move |rider| self.budget_use(forest, rider))
    }

    /// The part of its own budget that a rider spends; 0 if it has none.
    fn budget_use(&self, forest: &Forest, rider: &Rider) -> f64 {
        let instance = self.ground.instance;
        let Some(budget) = rider.demand.and_then(|demand| instance.scenario.demands[demand].budget) else { return 0.0 };
        let price = |layer| {
            forest.path(rider, layer).map(|hop| instance.arcs[self.ground.ways[hop.way].arc].price).sum::<f64>()
        };
        let spent: f64 = (0..forest.layers).map(|layer| rider.traffic[0] * rider.parts[layer] * price(layer)).sum();
        if budget > 0.0 { spent / budget } else { f64::from(spent > 0.0) * FAR_OVERLOADED }
    }
}
