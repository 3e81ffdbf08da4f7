//! The flow LP that every method shares: conservation, the objective and the side limits.
//!
//! Arcs join it on request. Each radio arc gets a row "traffic ≤ capacity", and the methods differ
//! only in the columns with which they supply that capacity.

use super::{
    lp::{Col, Lp, Row, UNBOUNDED},
    scale::Scale,
    service::Service,
};
use crate::{
    model::{Indexed, NodeId},
    solve::problem::{ArcId, Clock, Goal, Instance, Result, SideLimit},
};

struct Joined {
    capacity: Option<Row>,
    /// By commodity.
    flows: Vec<(usize, Col)>,
}

pub struct FlowLp<'a> {
    pub instance: &'a Instance<'a>,
    pub lp: Lp,
    pub goal: Goal,
    /// See [`Scale`].
    pub unit: f64,
    pub is_coarse: bool,
    /// By commodity and vertex; the hub has none.
    balances: Vec<Vec<Option<Row>>>,
    /// Each side limit's row, and the factor that brings its largest coefficient to 1.
    side_rows: Vec<(Row, f64)>,
    arcs: Vec<Option<Joined>>,
    pub service: Service<'a>,
}

impl<'a> FlowLp<'a> {
    pub fn new(instance: &'a Instance<'a>, goal: Goal, clock: &Clock) -> Result<Self> {
        let scale @ Scale { unit, is_coarse, .. } = Scale::new(instance, goal);
        let mut lp = Lp::new(clock)?;
        let (mut balances, mut terminals) = (Vec::new(), Vec::new());
        for commodity in &instance.commodities {
            let row_of = |vertex: usize| (commodity.hub != vertex.into()).then(|| lp.add_row(0.0, 0.0, []));
            let rows: Vec<_> = (0..instance.arcs_at.len()).map(row_of).collect();
            terminals.extend(commodity.members.iter().filter_map(|&(id, terminal)| Some((id, rows[terminal]?))));
            balances.push(rows);
        }
        let service = Service::new(instance, goal, scale, &terminals, &mut lp);
        let side_rows = add_side_rows(instance, &mut lp, unit);

        let arcs = instance.arcs.iter().map(|_| None).collect();
        let mut flow = Self { instance, lp, goal, unit, is_coarse, balances, side_rows, arcs, service };
        for (arc, _) in instance.arcs.indexed().filter(|(_, arc)| !arc.needs_airtime()) {
            flow.join(arc);
        }
        Ok(flow)
    }

    /// Lets traffic use an arc, and returns its capacity row if it needs airtime. The row counts
    /// traffic in [`Self::unit`]s and starts with no capacity.
    pub fn join(&mut self, arc: ArcId) -> Option<Row> {
        if let Some(joined) = &self.arcs[arc] {
            return joined.capacity;
        }
        let instance = self.instance;
        let capacity = instance.arcs[arc].needs_airtime().then(|| self.lp.add_row(-UNBOUNDED, 0.0, []));
        let mut flows = Vec::new();
        for index in 0..instance.commodities.len() {
            if let Some(mut entries) = self.traffic_entries(index, arc, 1.0) {
                entries.extend(capacity.map(|row| (row, 1.0)));
                flows.push((index, self.lp.add_column(0.0, UNBOUNDED, entries)));
            }
        }
        self.arcs[arc] = Some(Joined { capacity, flows });
        capacity
    }

    /// What so many units of a commodity on an arc add to the balances and the side limits. Nothing if it may not take
    /// the arc.
    fn traffic_entries(&self, commodity: usize, arc: ArcId, units: f64) -> Option<Vec<(Row, f64)>> {
        let mut entries = Vec::new();
        for (end, amount) in self.instance.orient(commodity, arc)?.into_iter().zip([units, -units]) {
            entries.extend(self.balances[commodity][end].map(|row| (row, amount)));
        }
        for (limit, charge) in self.instance.charges(commodity, arc) {
            let (row, scale) = self.side_rows[limit];
            entries.push((row, units * charge * scale));
        }
        Some(entries)
    }

    /// The entry of a column that gives an arc `mbps` of capacity per unit.
    pub fn supply(&mut self, arc: ArcId, mbps: f64) -> Option<(Row, f64)> {
        self.join(arc).map(|row| (row, -mbps / self.unit))
    }

    /// Like [`Self::supply`], but if only one commodity may take the arc, the column carries that traffic itself. This
    /// spares a row and a column, and the arc is then missing from [`Self::loads`] and [`Self::flows`].
    pub fn carry(&mut self, arc: ArcId, mbps: f64) -> Vec<(Row, f64)> {
        let commodities = 0..self.instance.commodities.len();
        let mut takers = commodities.filter_map(|commodity| self.traffic_entries(commodity, arc, mbps / self.unit));
        match (takers.next(), takers.next()) {
            (Some(entries), None) => entries,
            _ => self.supply(arc, mbps).into_iter().collect(),
        }
    }

    pub fn has(&self, arc: ArcId) -> bool {
        self.arcs[arc].is_some()
    }

    pub fn flow_columns(&self, arc: ArcId) -> &[(usize, Col)] {
        self.arcs[arc].as_ref().map_or(&[], |joined| &joined.flows)
    }

    /// See [`Service::value`].
    pub fn value(&self) -> Option<f64> {
        self.service.value(&self.lp)
    }

    /// By demand, in Mbit/s.
    pub fn served(&self) -> Vec<f64> {
        self.service.served(&self.lp)
    }

    /// By arc, in Mbit/s.
    pub fn loads(&self) -> Vec<f64> {
        let load =
            |arc: usize| self.flow_columns(arc.into()).iter().map(|&(_, column)| self.lp.value(column)).sum::<f64>();
        (0..self.arcs.len()).map(|arc| load(arc) * self.unit).collect()
    }

    /// Each commodity's Mbit/s on each arc that it uses.
    pub fn flows(&self) -> impl Iterator<Item = (usize, ArcId, f64)> {
        let on_arc = move |arc: ArcId| {
            self.flow_columns(arc)
                .iter()
                .map(move |&(commodity, column)| (commodity, arc, self.lp.value(column) * self.unit))
        };
        (0..self.arcs.len()).map(ArcId::from).flat_map(on_arc).filter(|&(_, _, mbps)| mbps > 0.0)
    }

    /// What one more of each side limit's own unit would add to the LP's objective.
    pub fn side_prices(&self) -> Vec<f64> {
        self.side_rows.iter().map(|&(row, scale)| self.lp.dual(row).max(0.0) * scale / self.unit).collect()
    }

    /// What one more Mbit/s on each radio arc, joined or not, would add to the LP's objective.
    pub fn arc_prices(&self) -> Vec<f64> {
        let (instance, side_prices) = (self.instance, self.side_prices());
        let mut prices = vec![0.0; self.arcs.len()];
        for index in 0..instance.commodities.len() {
            let potential =
                |vertex: NodeId| self.balances[index][vertex].map_or(0.0, |row| self.lp.dual(row)) / self.unit;
            for (id, _) in instance.arcs.indexed::<ArcId>().filter(|(_, arc)| arc.needs_airtime()) {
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
    for &(limit, rate) in instance.arcs.iter().flat_map(|arc| &arc.charges) {
        largest[limit] = largest[limit].max(rate);
    }
    let dearest = instance.arcs.iter().map(|arc| arc.price).fold(0.0, f64::max);
    for &limit in instance.own_budgets.iter().flatten() {
        largest[limit] = dearest;
    }
    let row = |(limit, largest): (&SideLimit, f64)| {
        let scale = if largest > 0.0 { largest.recip() } else { 1.0 };
        (lp.add_row(-UNBOUNDED, limit.amount * scale / unit, []), scale)
    };
    instance.side_limits.iter().zip(largest).map(row).collect()
}
