//! All demands' traffic, moved from dearer paths to cheaper ones as in traffic assignment.

use super::{
    flow::{Flow, FlowPath, Scratch},
    penalties::{Penalties, Penalty},
    settings::{ROUNDING, SCHEDULING},
};
use crate::{
    model::{Plan, Stage, geometric_mean},
    solve::{
        problem::{ArcId, FlowArc, Goal, Instance, threads},
        routing::{paths, routes},
    },
};

/// As a multiple of the stretch that would do without minimum rates if only one link sent at a time.
const MOST_STRETCH: f64 = 10.0;

/// Its penalties' rows are the arcs, then the side limits, then whatever the caller adds. For fairness, rates and
/// loads are stretched.
#[derive(Clone)]
pub struct Traffic<'a> {
    pub instance: &'a Instance<'a>,
    pub goal: Goal,
    pub penalties: Penalties,
    /// A price on all airtime, which keeps traffic from needless detours.
    pub airtime_cost: f64,
    /// For fairness: the highest level that the stretch is fitted to.
    pub most_level: f64,
    /// Minimum rates grow with the stretch. One that overloads a path would drive it up without end before other paths
    /// are found, so with minimum rates it has this limit.
    most_stretch: f64,
    /// By commodity.
    flows: Vec<Flow>,
    /// The places of the flows that may move.
    moving: Vec<usize>,
}

impl<'a> Traffic<'a> {
    /// Every demand on its quickest path: in full for fairness, and otherwise at `share` of it or its floor.
    pub fn new(instance: &'a Instance<'a>, goal: Goal, share: f64) -> Self {
        let sides = instance.side_limits.iter().map(|limit| Penalty { amount: limit.amount, ..Penalty::default() });
        let rows = instance.arcs.iter().map(|_| Penalty::default()).chain(sides).collect();
        let mut flows = Vec::new();
        for (index, commodity) in instance.commodities.iter().enumerate() {
            let tree = paths::quickest(instance, index);
            for &(id, terminal) in commodity.members.iter().filter(|it| tree.cost[it.1].is_finite()) {
                let demand = &instance.scenario.demands[id];
                let (asked, floor) = (demand.rate, demand.floor(goal.floor));
                let rate = if goal.stage == Stage::Fairness { asked } else { floor.max(share * asked) };
                let paths = vec![FlowPath::new(instance, index, tree.path(terminal).collect(), rate)];
                flows.push(Flow { demand: id, commodity: index, terminal, asked, floor, paths });
            }
        }
        let penalties = Penalties { rows, active: Vec::new(), stretch: 1.0 };
        let most_stretch = if instance.scenario.has_min_rates() {
            MOST_STRETCH / paths::CheapestRouting::new(instance).certain_fairness().min(1.0)
        } else {
            f64::INFINITY
        };
        let mut traffic = Self {
            instance,
            goal,
            penalties,
            most_stretch,
            most_level: instance.settings.most_share() * SCHEDULING.full_level,
            airtime_cost: 0.0,
            moving: (0..flows.len()).collect(),
            flows,
        };
        traffic.reset_rows();
        traffic
    }

    /// Moves to the [`Instance::damaged`] copy of its instance. What has lost its path takes the cheapest one left.
    pub fn move_to(&mut self, instance: &'a Instance<'a>) {
        let (demands, penalties) = (&instance.scenario.demands, &mut self.penalties);
        for flow in &mut self.flows {
            let is_lost = |path: &mut FlowPath| {
                demands[flow.demand].skipped || path.arcs.iter().any(|&it| instance.arcs[it].is_down)
            };
            for path in flow.paths.extract_if(.., is_lost) {
                penalties.add(&path.uses, -path.rate);
            }
        }
        self.flows.retain(|flow| !demands[flow.demand].skipped);
        (self.instance, self.moving) = (instance, (0..self.flows.len()).collect());
        self.find_paths();
        for flow in &mut self.flows {
            let (lost, price) = (flow.asked - flow.served(), |path: &FlowPath| self.penalties.price_of(&path.uses));
            if lost > 1e-9 * flow.asked
                && let Some(path) = flow.paths.iter_mut().min_by(|a, b| price(a).total_cmp(&price(b)))
            {
                path.rate += lost;
                self.penalties.add(&path.uses, lost);
            }
        }
    }

    /// Puts each flow on the paths that `plan` gives it, if all of those still work. The loads must be reset afterwards.
    pub fn follow(&mut self, plan: &Plan) {
        let (instance, mut planned) = (self.instance, vec![Vec::new(); plan.served.len()]);
        let is_stretched = self.is_stretched();
        for path in routes::paths_of(instance, plan) {
            planned[path.demand].push((path.arcs, path.rate));
        }
        for flow in &mut self.flows {
            let (planned, served) = (std::mem::take(&mut planned[flow.demand]), plan.served[flow.demand]);
            if served == 0.0 || planned.iter().map(|it| it.1).sum::<f64>() < served * (1.0 - 1e-9) {
                continue;
            }
            for path in &mut flow.paths {
                path.rate = 0.0;
            }
            for (arcs, rate) in planned {
                let arcs = instance.commodities[flow.commodity].turn(arcs);
                flow.paths.retain(|path| *path.arcs != *arcs);
                flow.paths.push(FlowPath::new(
                    instance,
                    flow.commodity,
                    arcs.into(),
                    if is_stretched { flow.asked * rate / served } else { rate },
                ));
            }
        }
    }

    pub fn is_stretched(&self) -> bool {
        self.goal.stage == Stage::Fairness
    }

    /// The rows of the arcs and the side limits.
    pub fn own_rows(&self) -> usize {
        self.instance.arcs.len() + self.instance.side_limits.len()
    }

    /// Drops the caller's rows, and leaves in the others only the traffic.
    pub fn reset_rows(&mut self) {
        self.penalties.rows.truncate(self.own_rows());
        for row in &mut self.penalties.rows {
            row.load = 0.0;
        }
        for path in self.flows.iter().flat_map(|it| &it.paths) {
            self.penalties.add(&path.uses, path.rate);
        }
    }

    /// The goal's quantity, whether or not the limits allow it.
    pub fn value(&self) -> f64 {
        match self.goal.stage {
            Stage::Fairness | Stage::Leximin => self.penalties.stretch.recip(),
            Stage::Throughput => self.flows.iter().map(Flow::served).sum(),
            Stage::Proportional => geometric_mean(self.flows.iter().map(|it| (it.served() / it.asked, it.asked))),
        }
    }

    /// What all of the traffic is worth to a goal other than fairness, at the prices' scale.
    pub fn worth(&self) -> f64 {
        self.flows.iter().map(|it| if self.goal.stage == Stage::Proportional { it.asked } else { it.served() }).sum()
    }

    /// What is left of [`Self::value`] once this much is paid, at the prices' scale.
    pub fn value_less(&self, paid: f64) -> f64 {
        match self.goal.stage {
            Stage::Fairness | Stage::Leximin => (self.penalties.stretch + paid).recip(),
            Stage::Throughput => self.value() - paid,
            Stage::Proportional => self.value() * (-paid / self.worth()).exp(),
        }
    }

    /// The arcs on any known path that need airtime, ascending.
    pub fn arcs(&self) -> Vec<ArcId> {
        let mut is_known = vec![false; self.instance.arcs.len()];
        for &arc in self.flows.iter().flat_map(|it| &it.paths).flat_map(|it| &it.arcs) {
            is_known[arc] = true;
        }
        let arcs = (0..is_known.len()).map(ArcId::from);
        arcs.filter(|&arc| is_known[arc] && self.instance.arcs[arc].needs_airtime()).collect()
    }

    /// Lets only those flows move that have a path over a row that `matters`. Returns for each row whether it
    /// lies on one of their paths.
    pub fn focus(&mut self, matters: impl Fn(usize) -> bool) -> Vec<bool> {
        let mut is_touched = vec![false; self.penalties.rows.len()];
        self.moving.clear();
        for (place, flow) in self.flows.iter().enumerate() {
            let rows = || flow.paths.iter().flat_map(|path| &path.uses).map(|it| it.row);
            if rows().any(&matters) || (!self.is_stretched() && rows().next().is_none()) {
                self.moving.push(place);
                for row in rows() {
                    is_touched[row] = true;
                }
            }
        }
        is_touched
    }

    /// Gives each flow its cheapest path at the present prices.
    pub fn find_paths(&mut self) {
        let (instance, penalties) = (self.instance, &self.penalties);
        let arc_price = |(row, arc): (usize, &FlowArc)| penalties.price(row) + self.airtime_cost / arc.top_rate;
        let prices: Vec<f64> = instance.arcs.iter().enumerate().map(arc_price).collect();
        let groups: Vec<&[Flow]> = self.flows.chunk_by(|a, b| a.commodity == b.commodity).collect();
        let found = threads::map(groups.len(), |group| {
            let commodity = groups[group][0].commodity;
            let side_price = |(limit, charge): (usize, f64)| charge * penalties.price(prices.len() + limit);
            let charged = |arc: ArcId| instance.charges(commodity, arc).map(side_price).sum::<f64>();
            let tree = paths::cheapest(instance, commodity, |arc| prices[arc] + charged(arc));
            let new_path = |flow: &Flow| {
                let is_known = flow.paths.iter().any(|path| path.arcs.iter().copied().eq(tree.path(flow.terminal)));
                (tree.cost[flow.terminal].is_finite() && !is_known)
                    .then(|| FlowPath::new(instance, commodity, tree.path(flow.terminal).collect(), 0.0))
            };
            groups[group].iter().map(new_path).collect::<Vec<_>>()
        });
        for (flow, found) in self.flows.iter_mut().zip(found.into_iter().flatten()) {
            flow.age_paths();
            flow.paths.extend(found);
        }
    }

    /// One step for each flow that may move. See [`Flow::shift`] for `is_strict`.
    pub fn balance(&mut self, is_strict: bool) {
        let (mut scratch, most_share) = (Scratch::default(), self.instance.settings.most_share());
        let (is_stretched, penalties) = (self.is_stretched(), &mut self.penalties);
        for &place in &self.moving {
            let flow = &mut self.flows[place];
            let cheapest = flow.shift(penalties, self.airtime_cost, is_strict, &mut scratch);
            if !is_stretched {
                flow.resize(self.goal.stage, cheapest, most_share, penalties, &mut scratch);
            }
        }
    }

    /// Sets the stretch. A minimum rate does not shrink with the level, so it grows with the stretch.
    pub fn stretch_to(&mut self, stretch: f64) {
        self.penalties.stretch = stretch;
        for flow in self.flows.iter_mut().filter(|flow| flow.floor > 0.0) {
            flow.scale_to(flow.asked.max(flow.floor * stretch), &mut self.penalties);
        }
    }

    /// For fairness, fits the stretch to the limits.
    pub fn fit_stretch(&mut self) {
        if self.is_stretched() {
            self.penalties.fit_stretch(self.most_level.recip());
            if self.most_stretch.is_finite() {
                self.stretch_to(self.penalties.stretch.min(self.most_stretch));
            }
        }
    }

    /// Raises every floor by the margin.
    pub fn raise_floors(&mut self) {
        let is_stretched = self.is_stretched();
        for flow in &mut self.flows {
            flow.floor *= 1.0 + ROUNDING.margin;
            if !is_stretched && flow.served() < flow.floor {
                flow.scale_to(flow.floor, &mut self.penalties);
            }
        }
    }

    /// For each active row, the load that may not be trimmed off: for fairness all, and otherwise the floors.
    pub fn firm_loads(&self, loads: &mut [f64]) {
        for &row in &self.penalties.active {
            loads[row] = self.penalties.rows[row].load;
        }
        if !self.is_stretched() {
            for flow in self.moving.iter().map(|&place| &self.flows[place]) {
                for (path, firm) in flow.firm_parts().filter(|(path, firm)| path.rate > *firm) {
                    for it in &path.uses {
                        loads[it.row] -= (path.rate - firm) * it.amount;
                    }
                }
            }
        }
    }

    /// For each known path its Mbit/s, and those that are firm, without the margin.
    pub fn rates(&self) -> Vec<[f64; 2]> {
        let rates = |(path, firm): (&FlowPath, f64)| {
            let firm = if self.is_stretched() { path.rate } else { firm };
            [path.rate, firm / (1.0 + ROUNDING.margin)].map(|rate| rate / self.penalties.stretch)
        };
        self.flows.iter().flat_map(Flow::firm_parts).map(rates).collect()
    }

    /// The paths that carried traffic when these were the [`Self::rates`].
    pub fn paths(&self, rates: &[[f64; 2]]) -> Vec<routes::Path> {
        let known = self.flows.iter().flat_map(|flow| flow.paths.iter().map(move |path| (flow, path)));
        let route = |((flow, path), &[rate, firm]): ((&Flow, &FlowPath), &[f64; 2])| {
            let arcs = self.instance.commodities[flow.commodity].turn(path.arcs.to_vec());
            routes::Path { commodity: flow.commodity, demand: flow.demand, arcs, rate, firm }
        };
        known.zip(rates).filter(|(_, [rate, _])| *rate > 0.0).map(route).collect()
    }
}
