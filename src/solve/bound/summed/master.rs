//! The LP of the bound under SINR. Each region mixes sets of its own, and radios are limited only in their total time.

use std::collections::{BTreeMap, HashSet};

use super::{
    prices::DualPrices,
    radios::RadioLimits,
    region::{RegionSet, width},
};
use crate::solve::{
    problem::{Clock, Goal, Instance, Result},
    routing::{
        flow::FlowLp,
        lp::{Col, Row, Simplex, UNBOUNDED},
    },
};

/// A set is dropped once the LP has not used it for this many solves.
const STALE_AFTER: u32 = 6;

struct Column {
    region: usize,
    set: RegionSet,
    share: Col,
    idle_solves: u32,
}

pub struct RegionMaster<'a> {
    pub flow: FlowLp<'a>,
    radios: &'a RadioLimits,
    /// By limit on radios, once a set counts in it.
    radio_rows: Vec<Option<Row>>,
    /// By region.
    times: Vec<Row>,
    columns: Vec<Column>,
    known: HashSet<(usize, RegionSet)>,
}

impl<'a> RegionMaster<'a> {
    pub fn new(
        instance: &'a Instance<'a>,
        goal: Goal,
        radios: &'a RadioLimits,
        regions: usize,
        clock: &Clock,
    ) -> Result<Self> {
        let mut flow = FlowLp::new(instance, goal, clock)?;
        let times = (0..regions).map(|_| flow.lp.add_row(-UNBOUNDED, 1.0, [])).collect();
        Ok(Self {
            flow,
            radios,
            radio_rows: vec![None; radios.limits.len()],
            times,
            columns: Vec::new(),
            known: HashSet::new(),
        })
    }

    /// Returns whether the set is new.
    pub fn add(&mut self, region: usize, set: RegionSet) -> bool {
        if set.is_empty() || !self.known.insert((region, set.clone())) {
            return false;
        }
        let (instance, mut entries) = (self.flow.instance, BTreeMap::from([(self.times[region], 1.0)]));
        for &(_, option) in &set {
            let part = (width(instance, option.link_channel) as f64).recip();
            entries.extend(self.flow.supply(instance.arc_of(option), part * instance.rate(option)));
            for &limit in &self.radios.of_link_channel[option.link_channel] {
                let amount = self.radios.limits[limit].amount();
                let row = *self.radio_rows[limit].get_or_insert_with(|| self.flow.lp.add_row(-UNBOUNDED, amount, []));
                *entries.entry(row).or_default() += part;
            }
        }
        let share = self.flow.lp.add_column(0.0, UNBOUNDED, entries);
        self.columns.push(Column { region, set, share, idle_solves: 0 });
        true
    }

    /// Returns its prices, and by region what a set must outweigh at them.
    pub fn solve(&mut self) -> Result<(DualPrices, Vec<f64>)> {
        let stale: Vec<_> = self.columns.extract_if(.., |column| column.idle_solves >= STALE_AFTER).collect();
        if !stale.is_empty() {
            self.flow.lp.remove_columns(&Vec::from_iter(stale.iter().map(|column| column.share)))?;
        }
        for Column { region, set, .. } in stale {
            self.known.remove(&(region, set));
        }
        self.flow.lp.solve(Simplex::Primal)?;
        let lp = &self.flow.lp;
        for column in &mut self.columns {
            column.idle_solves = if lp.value(column.share) > 0.0 { 0 } else { column.idle_solves + 1 };
        }
        let radios = self.radio_rows.iter().map(|row| row.map_or(0.0, |row| lp.dual(row).max(0.0))).collect();
        let times = self.times.iter().map(|&row| lp.dual(row).max(0.0)).collect();
        Ok((DualPrices { arcs: self.flow.arc_prices(), sides: self.flow.side_prices(), radios }, times))
    }

    /// By region: the sets that the last solution uses.
    pub fn sets_in_use(&self) -> Vec<Vec<&RegionSet>> {
        let mut sets = vec![Vec::new(); self.times.len()];
        for column in self.columns.iter().filter(|column| column.idle_solves == 0) {
            sets[column.region].push(&column.set);
        }
        sets
    }
}
