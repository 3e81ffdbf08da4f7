//! One demand's traffic on a few paths.

use std::mem::take;

use super::{
    penalties::{Penalties, Use},
    settings::{RELAXATION, ROUNDING},
};
use crate::{
    model::{DemandId, NodeId, Stage},
    solve::problem::{ArcId, Instance},
};

/// A row with less has no capacity; the rest is rounding noise.
pub const NO_CAPACITY: f64 = 1e-9;

#[derive(Clone)]
pub struct FlowPath {
    /// From the terminal to the hub.
    pub arcs: Box<[ArcId]>,
    /// Ascending by row.
    pub uses: Box<[Use]>,
    /// Per Mbit/s.
    airtime: f64,
    pub rate: f64,
    /// The searches for paths since it last carried traffic.
    idle: u32,
}

impl FlowPath {
    pub fn new(instance: &Instance, commodity: usize, arcs: Box<[ArcId]>, rate: f64) -> Self {
        let on_air = arcs.iter().filter(|&&arc| instance.arcs[arc].needs_airtime()).map(|&it| (it.into(), 1.0));
        let charges = arcs.iter().flat_map(|&arc| instance.charges(commodity, arc));
        let mut uses: Vec<(usize, f64)> =
            on_air.chain(charges.map(|(limit, charge)| (instance.arcs.len() + limit, charge))).collect();
        uses.sort_by_key(|&(row, _)| row);
        let summed = |same: &[(usize, f64)]| Use { row: same[0].0, amount: same.iter().map(|it| it.1).sum() };
        let airtime = arcs.iter().map(|&arc| instance.arcs[arc].top_rate.recip()).sum();
        Self { arcs, uses: uses.chunk_by(|a, b| a.0 == b.0).map(summed).collect(), airtime, rate, idle: 0 }
    }

    fn empty_rows(&self, penalties: &Penalties) -> impl Iterator<Item = usize> {
        self.uses.iter().map(|it| it.row).filter(|&row| penalties.rows[row].amount <= NO_CAPACITY)
    }
}

/// Rates are in Mbit/s.
#[derive(Clone)]
pub struct Flow {
    pub demand: DemandId,
    pub commodity: usize,
    pub terminal: NodeId,
    pub asked: f64,
    pub floor: f64,
    pub paths: Vec<FlowPath>,
}

/// Buffers that one flow after the other uses.
#[derive(Default)]
pub struct Scratch {
    costs: Vec<f64>,
    uses: Vec<Use>,
}

impl Flow {
    pub fn served(&self) -> f64 {
        self.paths.iter().map(|path| path.rate).sum()
    }

    /// Each path with its part of the floor. The widest path takes all of it if it can, so that trickles on other
    /// paths may be trimmed off.
    pub fn firm_parts(&self) -> impl Iterator<Item = (&FlowPath, f64)> {
        let widest = self.paths.iter().map(|path| path.rate).fold(0.0, f64::max);
        let (rest, mut left) = (self.served() - widest, self.floor.min(widest));
        let part = if rest > 0.0 { ((self.floor - widest) / rest).clamp(0.0, 1.0) } else { 0.0 };
        let firm =
            move |path: &FlowPath| if path.rate == widest && left > 0.0 { take(&mut left) } else { part * path.rate };
        self.paths.iter().zip(self.paths.iter().map(firm))
    }

    pub fn scale_to(&mut self, mbps: f64, penalties: &mut Penalties) {
        let factor = mbps / self.served();
        for path in &mut self.paths {
            penalties.add(&path.uses, (factor - 1.0) * path.rate);
            path.rate *= factor;
        }
    }

    /// Forgets the paths that have long been idle, but not all.
    pub fn age_paths(&mut self) {
        for path in &mut self.paths {
            path.idle = if path.rate > 0.0 { 0 } else { path.idle + 1 };
        }
        let freshest = self.paths.iter().map(|path| path.idle).min().unwrap_or(0);
        self.paths.retain(|path| path.idle <= freshest.max(RELAXATION.idle_searches));
    }

    /// Moves traffic from each dearer path to the cheapest, and returns the place of that one. If `is_strict`, paths
    /// over an arc without slots get none: a trickle on each of many arcs would need a slot on each.
    pub fn shift(
        &mut self,
        penalties: &mut Penalties,
        airtime_cost: f64,
        is_strict: bool,
        scratch: &mut Scratch,
    ) -> usize {
        if self.paths.len() == 1 {
            return 0;
        }
        let Scratch { costs, uses } = scratch;
        costs.clear();
        costs.extend(self.paths.iter().map(|path| penalties.price_of(&path.uses) + airtime_cost * path.airtime));
        let is_open = |&path: &usize| !is_strict || self.paths[path].empty_rows(penalties).next().is_none();
        let open = (0..costs.len()).filter(is_open);
        let cheapest = open.reduce(|best, path| if costs[path] < costs[best] { path } else { best }).unwrap_or(0);
        for (place, &cost) in costs.iter().enumerate() {
            let (own, best) = (&self.paths[place], &self.paths[cheapest]);
            if cost > costs[cheapest] && own.rate > 0.0 {
                subtract(&best.uses, &own.uses, uses);
                let moved = penalties.best_step(uses, airtime_cost * (own.airtime - best.airtime), 0.0, own.rate);
                penalties.add(uses, moved);
                self.paths[place].rate -= moved;
                self.paths[cheapest].rate += moved;
            } else if cost < ROUNDING.opening_discount * costs[cheapest] {
                let empty: Vec<usize> = own.empty_rows(penalties).collect();
                let saving = (ROUNDING.opening_discount * costs[cheapest] - cost) / empty.len() as f64;
                for row in empty {
                    penalties.rows[row].multiplier += saving / 3.0;
                }
            }
        }
        cheapest
    }

    /// Sends more on the cheapest path, or less on any, until a Mbit costs what it is worth to `stage`.
    pub fn resize(
        &mut self,
        stage: Stage,
        cheapest: usize,
        most_share: f64,
        penalties: &mut Penalties,
        scratch: &mut Scratch,
    ) {
        let mut served = self.served();
        for (place, path) in self.paths.iter_mut().enumerate().filter(|(place, it)| *place == cheapest || it.rate > 0.0)
        {
            // The logarithm is followed by its parabola, which holds only nearby.
            let (worth, decline, reach) = match stage {
                Stage::Proportional => (self.asked / served, self.asked / (served * served), served / 2.0),
                _ => (1.0, 0.0, self.asked),
            };
            let (room, spare) = ((most_share * self.asked - served).min(reach), (served - self.floor).min(reach));
            let price = penalties.price_of(&path.uses);
            let change = if price < worth && room > 0.0 && place == cheapest {
                penalties.best_step(&path.uses, worth, decline, room)
            } else if price > worth && spare > 0.0 && path.rate > 0.0 {
                subtract(&[], &path.uses, &mut scratch.uses);
                -penalties.best_step(&scratch.uses, -worth, decline, spare.min(path.rate))
            } else {
                continue;
            };
            penalties.add(&path.uses, change);
            path.rate += change;
            served += change;
        }
    }
}

/// `more` minus `less`, without the rows that cancel.
fn subtract(more: &[Use], less: &[Use], difference: &mut Vec<Use>) {
    difference.clear();
    let mut less = less.iter().map(|it| Use { amount: -it.amount, ..*it }).peekable();
    for &own in more {
        difference.extend(std::iter::from_fn(|| less.next_if(|it| it.row < own.row)));
        let amount = own.amount + less.next_if(|it| it.row == own.row).map_or(0.0, |it| it.amount);
        if amount != 0.0 {
            difference.push(Use { amount, ..own });
        }
    }
    difference.extend(less);
}
