//! The flow LP that every method shares: conservation, the objective and the side limits.
//!
//! Lanes join it on request. Each radio lane gets a row "traffic ≤ capacity", and the methods differ
//! only in the columns with which they supply that capacity.

use std::time::Instant;

use super::lp::{Col, Lp, Row, UNBOUNDED};
use crate::{
    model::{DemandId, Indexed, NodeId, Stage},
    solve::problem::{Goal, Instance, LaneId, Result, SideLimit},
};

/// The objective's gain per unit of traffic served. It lifts tie-breaking costs above HiGHS's tolerances.
pub const TRAFFIC_GAIN: f64 = 100.0;

/// How much more the fairness floor weighs than throughput. A weight, unlike a bound, keeps an LP
/// feasible while it still lacks columns.
const FLOOR_WEIGHT: f64 = 1e3;

struct Joined {
    capacity: Option<Row>,
    /// By commodity.
    flows: Vec<(usize, Col)>,
}

pub struct FlowLp<'a> {
    pub instance: &'a Instance<'a>,
    pub lp: Lp,
    goal: Goal,
    /// The Mbit/s of one unit of traffic in the LP, chosen so that typical flows are above 1.
    pub unit: f64,
    /// By commodity and vertex; the hub has none.
    balances: Vec<Vec<Option<Row>>>,
    /// Each side limit's row, and the factor that brings its largest coefficient to 1.
    side_rows: Vec<(Row, f64)>,
    lanes: Vec<Option<Joined>>,
    /// The fairness, in units of traffic for the mean demand.
    level: Col,
    mean_demand: f64,
    /// What each demand gets beyond the level.
    extras: Vec<(DemandId, Col)>,
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

impl<'a> FlowLp<'a> {
    pub fn new(instance: &'a Instance<'a>, goal: Goal, deadline: Instant) -> Result<Self> {
        let scenario = instance.scenario;
        let asked: Vec<f64> = scenario.planned_demands().map(|(_, demand)| demand.rate).collect();
        let mean_demand = asked.iter().sum::<f64>() / asked.len() as f64;
        let typical_rate =
            median(instance.carriers.iter().map(|carrier| carrier.rate).collect()).unwrap_or(mean_demand);
        let unit = if instance.settings.allow_oversupply { typical_rate } else { typical_rate.min(mean_demand) } / 8.0;

        let mut lp = Lp::new(deadline)?;
        let (mut balances, mut extras, mut level_entries) = (Vec::new(), Vec::new(), Vec::new());
        for commodity in &instance.commodities {
            let mut shares = vec![0.0; instance.lanes_at.len()];
            commodity
                .members
                .iter()
                .for_each(|&(id, terminal)| shares[terminal] += scenario.demands[id].rate / mean_demand);
            let mut row_of = |vertex: usize| (commodity.hub != vertex.into()).then(|| lp.add_row(0.0, 0.0, []));
            let rows: Vec<_> = (0..shares.len()).map(&mut row_of).collect();
            level_entries.extend(
                rows.iter().zip(shares).filter(|it| it.1 > 0.0).filter_map(|(&row, share)| Some((row?, -share))),
            );
            if goal.stage == Stage::Throughput {
                for &(id, terminal) in &commodity.members {
                    let room = scenario.demands[id].rate * (1.0 - goal.floor).max(0.0) / unit;
                    let room = if instance.settings.allow_oversupply { UNBOUNDED } else { room };
                    extras.push((id, lp.add_column(TRAFFIC_GAIN, room, rows[terminal].map(|row| (row, -1.0)))));
                }
            }
            balances.push(rows);
        }
        let (weight, most) = match goal.stage {
            Stage::Fairness => (1.0, if instance.settings.allow_oversupply { UNBOUNDED } else { 1.0 }),
            Stage::Throughput => (FLOOR_WEIGHT, goal.floor),
        };
        let level = lp.add_column(weight * TRAFFIC_GAIN * asked.len() as f64, most * mean_demand / unit, level_entries);
        let side_rows = add_side_rows(instance, &mut lp, unit);

        let lanes = instance.lanes.iter().map(|_| None).collect();
        let mut flow = Self { instance, lp, goal, unit, balances, side_rows, lanes, level, mean_demand, extras };
        for (lane, _) in instance.lanes.indexed().filter(|(_, lane)| !lane.needs_airtime()) {
            flow.join(lane);
        }
        Ok(flow)
    }

    /// Lets traffic use a lane, and returns its capacity row if it needs airtime. The row counts
    /// traffic in [`Self::unit`]s and starts with no capacity.
    pub fn join(&mut self, lane: LaneId) -> Option<Row> {
        if let Some(joined) = &self.lanes[lane] {
            return joined.capacity;
        }
        let instance = self.instance;
        let capacity = instance.lanes[lane].needs_airtime().then(|| self.lp.add_row(-UNBOUNDED, 0.0, []));
        let mut flows = Vec::new();
        for index in 0..instance.commodities.len() {
            let Some(ends) = instance.orient(index, lane) else { continue };
            let balance =
                ends.into_iter().zip([1.0, -1.0]).filter_map(|(end, sign)| Some((self.balances[index][end]?, sign)));
            let sides = instance
                .charges(index, lane)
                .map(|(limit, rate)| (self.side_rows[limit].0, rate * self.side_rows[limit].1));
            flows.push((
                index,
                self.lp.add_column(0.0, UNBOUNDED, balance.chain(sides).chain(capacity.map(|row| (row, 1.0)))),
            ));
        }
        self.lanes[lane] = Some(Joined { capacity, flows });
        capacity
    }

    /// The entry of a column that gives a lane `mbps` of capacity per unit.
    pub fn supply(&mut self, lane: LaneId, mbps: f64) -> Option<(Row, f64)> {
        self.join(lane).map(|row| (row, -mbps / self.unit))
    }

    pub fn has(&self, lane: LaneId) -> bool {
        self.lanes[lane].is_some()
    }

    pub fn flow_columns(&self, lane: LaneId) -> &[(usize, Col)] {
        self.lanes[lane].as_ref().map_or(&[], |joined| &joined.flows)
    }

    /// Makes a throughput goal hold this fairness, or come as close as it can.
    pub fn aim_floor(&mut self, floor: f64) -> Result<()> {
        self.lp.set_column_bounds(self.level, 0.0, floor * self.mean_demand / self.unit)
    }

    /// Removes the objective and makes the floor binding. Returns the row for [`Self::require`].
    pub fn drop_objective(&mut self) -> Result<Row> {
        let columns: Vec<_> = self.extras.iter().map(|&(_, column)| column).collect();
        columns.iter().chain([&self.level]).try_for_each(|&column| self.lp.set_gain(column, 0.0))?;
        let demands = self.instance.scenario.planned_demands().count() as f64;
        if self.goal.stage == Stage::Throughput {
            let floor = self.goal.floor * self.mean_demand / self.unit;
            self.lp.set_column_bounds(self.level, floor, floor)?;
        }
        Ok(self.lp.add_row(
            0.0,
            UNBOUNDED,
            columns.into_iter().map(|column| (column, 1.0)).chain([(self.level, demands)]),
        ))
    }

    /// Requires at least `value` of the goal's quantity.
    pub fn require(&mut self, total: Row, value: f64) -> Result<()> {
        let mbps = match self.goal.stage {
            Stage::Fairness => value * self.total_demand(),
            Stage::Throughput => value,
        };
        self.lp.set_row_bounds(total, mbps / self.unit, UNBOUNDED)
    }

    fn total_demand(&self) -> f64 {
        self.instance.scenario.planned_demands().map(|(_, demand)| demand.rate).sum()
    }

    fn fairness(&self) -> f64 {
        self.lp.value(self.level) * self.unit / self.mean_demand
    }

    /// The goal's quantity; absent if the floor is missed.
    pub fn value(&self) -> Option<f64> {
        match self.goal.stage {
            Stage::Fairness => Some(self.fairness()),
            Stage::Throughput => self.goal.is_held_by(self.fairness()).then(|| self.served().iter().sum()),
        }
    }

    /// By demand, in Mbit/s.
    pub fn served(&self) -> Vec<f64> {
        let scenario = self.instance.scenario;
        let mut served = vec![0.0; scenario.demands.len()];
        scenario.planned_demands().for_each(|(id, demand)| served[id] = self.fairness() * demand.rate);
        self.extras.iter().for_each(|&(id, column)| served[id] += self.lp.value(column) * self.unit);
        served
    }

    /// By lane, in Mbit/s.
    pub fn loads(&self) -> Vec<f64> {
        let load =
            |lane: usize| self.flow_columns(lane.into()).iter().map(|&(_, column)| self.lp.value(column)).sum::<f64>();
        (0..self.lanes.len()).map(|lane| load(lane) * self.unit).collect()
    }

    /// Each commodity's Mbit/s on each lane that it uses.
    pub fn flows(&self) -> impl Iterator<Item = (usize, LaneId, f64)> {
        let on_lane = move |lane: LaneId| {
            self.flow_columns(lane)
                .iter()
                .map(move |&(commodity, column)| (commodity, lane, self.lp.value(column) * self.unit))
        };
        (0..self.lanes.len()).map(LaneId::from).flat_map(on_lane).filter(|&(_, _, mbps)| mbps > 0.0)
    }

    /// What one more of each side limit's own unit would add to the LP's objective.
    pub fn side_prices(&self) -> Vec<f64> {
        self.side_rows.iter().map(|&(row, scale)| self.lp.dual(row).max(0.0) * scale / self.unit).collect()
    }

    /// What one more Mbit/s on each radio lane, joined or not, would add to the LP's objective.
    pub fn lane_prices(&self) -> Vec<f64> {
        let (instance, side_prices) = (self.instance, self.side_prices());
        let mut prices = vec![0.0; self.lanes.len()];
        for index in 0..instance.commodities.len() {
            let potential =
                |vertex: NodeId| self.balances[index][vertex].map_or(0.0, |row| self.lp.dual(row)) / self.unit;
            for (id, _) in instance.lanes.indexed::<LaneId>().filter(|(_, lane)| lane.needs_airtime()) {
                let Some([from, to]) = instance.orient(index, id) else { continue };
                let charged: f64 = instance.charges(index, id).map(|(limit, rate)| rate * side_prices[limit]).sum();
                prices[id] = f64::max(prices[id], potential(to) - potential(from) - charged);
            }
        }
        prices
    }
}

fn add_side_rows(instance: &Instance, lp: &mut Lp, unit: f64) -> Vec<(Row, f64)> {
    let mut largest = vec![0.0_f64; instance.side_limits.len()];
    for &(limit, rate) in instance.lanes.iter().flat_map(|lane| &lane.charges) {
        largest[limit] = largest[limit].max(rate);
    }
    let dearest = instance.lanes.iter().map(|lane| lane.price).fold(0.0, f64::max);
    instance.own_budgets.iter().flatten().for_each(|&limit| largest[limit] = dearest);
    let row = |(limit, largest): (&SideLimit, f64)| {
        let scale = if largest > 0.0 { largest.recip() } else { 1.0 };
        (lp.add_row(-UNBOUNDED, limit.amount * scale / unit, []), scale)
    };
    instance.side_limits.iter().zip(largest).map(row).collect()
}
