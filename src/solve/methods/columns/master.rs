//! The master LP: the flow LP with a share of time for each known conflict-free set.

use std::collections::HashSet;

use crate::solve::{
    problem::{Clock, FlowArc, Goal, Instance, LinkChannelId, Result},
    routing::{
        flow::FlowLp,
        lp::{Col, Row, Simplex, UNBOUNDED},
        routes,
    },
    slots::frame::{Frame, IndependentSet},
};

/// A set that has been worse than its time for this many solves is dropped.
const STALE_AFTER: u32 = 8;

struct Column {
    set: IndependentSet,
    share: Col,
    idle_solves: u32,
}

pub struct Master<'a> {
    pub flow: FlowLp<'a>,
    time: Row,
    columns: Vec<Column>,
    known: HashSet<Vec<(LinkChannelId, u8)>>,
}

/// Sets that differ only in their radios are the same to the LP.
fn without_radios(set: &IndependentSet) -> Vec<(LinkChannelId, u8)> {
    set.iter().map(|option| (option.link_channel, option.slowdown)).collect()
}

/// The worth of the capacity that a set gives, at the arcs' prices.
pub fn weight(instance: &Instance, set: &IndependentSet, prices: &[f64]) -> f64 {
    set.iter().map(|&option| prices[instance.arc_of(option)] * instance.rate(option)).sum()
}

impl<'a> Master<'a> {
    pub fn new(instance: &'a Instance<'a>, goal: Goal, clock: &Clock) -> Result<Self> {
        let mut flow = FlowLp::new(instance, goal, clock)?;
        let time = flow.lp.add_row(-UNBOUNDED, 1.0, []);
        Ok(Self { flow, time, columns: Vec::new(), known: HashSet::new() })
    }

    /// Returns whether the set is new.
    pub fn add(&mut self, set: IndependentSet) -> bool {
        if set.is_empty() || !self.known.insert(without_radios(&set)) {
            return false;
        }
        let instance = self.flow.instance;
        let mut entries = vec![(self.time, 1.0)];
        for together in set.chunk_by(|&a, &b| instance.arc_of(a) == instance.arc_of(b)) {
            let rate = together.iter().map(|&option| instance.rate(option)).sum();
            entries.extend(self.flow.supply(instance.arc_of(together[0]), rate));
        }
        let share = self.flow.lp.add_column(0.0, UNBOUNDED, entries);
        self.columns.push(Column { set, share, idle_solves: 0 });
        true
    }

    pub fn solve(&mut self) -> Result<()> {
        let stale: Vec<_> = self.columns.extract_if(.., |column| column.idle_solves >= STALE_AFTER).collect();
        if !stale.is_empty() {
            for column in &stale {
                self.known.remove(&without_radios(&column.set));
            }
            self.flow.lp.remove_columns(&stale.iter().map(|column| column.share).collect::<Vec<_>>())?;
        }
        self.flow.lp.solve(Simplex::Primal)?;
        let indifferent = 1e-9 * self.time_price();
        for column in &mut self.columns {
            column.idle_solves = if self.flow.lp.loss(column.share) > indifferent { column.idle_solves + 1 } else { 0 };
        }
        Ok(())
    }

    /// Aims at the floors times `factor`, or as close as can be.
    pub fn aim_floors(&mut self, factor: f64) -> Result<()> {
        self.flow.service.aim_floors(&mut self.flow.lp, factor)
    }

    /// What a set must outweigh to improve the LP.
    pub fn time_price(&self) -> f64 {
        self.flow.lp.dual(self.time).max(0.0)
    }

    /// The sets in use, with their shares.
    pub fn mix(&self) -> Vec<(&IndependentSet, f64)> {
        self.columns
            .iter()
            .map(|column| (&column.set, self.flow.lp.value(column.share)))
            .filter(|it| it.1 > 1e-12)
            .collect()
    }

    /// Whether the mix lacks more than a slot for traffic that the LP is too coarse to see.
    pub fn overlooks_traffic(&self) -> bool {
        let (instance, mut lacking) = (self.flow.instance, Vec::new());
        if self.flow.is_coarse {
            lacking = routes::exact_loads(&self.flow, &self.frame());
            for (set, share) in self.mix() {
                for &option in set {
                    lacking[instance.arc_of(option)] -= share * instance.rate(option);
                }
            }
        }
        let slots = |(mbps, arc): (&f64, &FlowArc)| mbps / arc.top_rate * f64::from(instance.settings.period);
        lacking.iter().zip(&instance.arcs).map(slots).any(|slots| slots > 1.0)
    }

    /// The mix in whole slots, by largest remainder.
    pub fn frame(&self) -> Frame<'a> {
        let (mix, period) = (self.mix(), u64::from(self.flow.instance.settings.period));
        let total: f64 = mix.iter().map(|it| it.1).sum();
        let exact: Vec<f64> = mix.iter().map(|it| it.1 / total * period as f64).collect();
        let mut counts: Vec<u64> = exact.iter().map(|&slots| slots as u64).collect();
        let mut by_remainder: Vec<usize> = (0..mix.len()).collect();
        by_remainder.sort_by(|&a, &b| exact[b].fract().total_cmp(&exact[a].fract()));
        let left = period.saturating_sub(counts.iter().sum());
        for index in by_remainder.into_iter().take(left as usize) {
            counts[index] += 1;
        }
        Frame::from_sets(self.flow.instance, mix.iter().map(|it| it.0).zip(counts))
    }
}
