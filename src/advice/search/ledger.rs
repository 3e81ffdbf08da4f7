//! Whether a set of upgrades can pay for a target at one cut's prices, kept up to date as offers come and go.

use std::collections::{BTreeSet, VecDeque};

use super::{
    cut::Cut,
    terrain::{Claim, Terrain},
};
use crate::{
    advice::offers::OfferId,
    model::{NodeId, Stage},
};

/// No demand can get more Mbit/s than this, even with oversupply.
const MOST_MBPS: f64 = 1e10;

/// Covers rounding errors, as a part of the worth.
const TOLERANCE: f64 = 1e-6;

pub struct Ledger<'a> {
    terrain: &'a Terrain,
    cut: &'a Cut,
    /// The fairness that must be paid for.
    floor: f64,
    costs: Vec<f64>,
    /// What is left once the target is paid for.
    slack: f64,
    /// The costs that purchases have lowered, with their earlier values.
    trail: Vec<(usize, f64)>,
    queue: VecDeque<NodeId>,
    /// The arcs looked at.
    pub work: usize,
}

/// The state to go back to.
#[derive(Clone, Copy)]
pub struct Mark(usize, f64);

impl<'a> Ledger<'a> {
    /// Without upgrades.
    pub fn new(terrain: &'a Terrain, cut: &'a Cut, target: f64) -> Self {
        let claims = || {
            terrain.claims.iter().zip(&cut.costs).flat_map(|(claims, &cost)| claims.iter().map(move |it| (it, cost)))
        };
        let (floor, due) = match cut.goal.stage {
            _ if cut.is_fixed => (cut.goal.floor, 0.0),
            Stage::Fairness | Stage::Leximin => (target, 0.0),
            Stage::Throughput => (cut.goal.floor, target),
            Stage::Proportional => (cut.goal.floor, claims().map(|(claim, _)| claim.asked).sum::<f64>() * target.ln()),
        };
        let (costs, trail, queue) = (cut.costs.clone(), Vec::new(), VecDeque::new());
        let mut ledger = Self { terrain, cut, floor, costs, slack: 0.0, trail, queue, work: 0 };
        let benefit: f64 = claims().map(|(claim, cost)| ledger.benefit(claim, cost)).sum();
        ledger.slack = cut.worth + TOLERANCE * (cut.worth + due.abs()) + benefit - due;
        ledger
    }

    /// The cheapest paths without upgrades, for a cut in which every vertex is still out of reach.
    pub fn todays_costs(terrain: &'a Terrain, cut: &'a Cut) -> Vec<f64> {
        let (mut ledger, nothing) = (Self::new(terrain, cut, 1.0), vec![false; terrain.new_arcs.len()]);
        for (layer, hub) in terrain.layers.iter().map(|layer| layer.hub).enumerate() {
            ledger.lower(terrain.place(layer, hub, false), 0.0);
            ledger.queue.push_back(hub);
            ledger.spread(layer, &nothing);
        }
        ledger.costs
    }

    /// What is missing for the target, if anything is.
    pub fn deficit(&self) -> Option<f64> {
        (self.slack < 0.0).then_some(-self.slack)
    }

    /// The same as a part of the worth.
    pub fn severity(&self) -> f64 {
        -self.slack / self.cut.worth
    }

    pub fn cost_to_internet(&self, node: NodeId) -> f64 {
        let layers = self.terrain.layers.iter().enumerate().filter(|(_, layer)| layer.hub == self.terrain.internet());
        layers.map(|(layer, _)| self.costs[self.terrain.place(layer, node, false)]).fold(0.0, f64::max)
    }

    /// `is_bought` includes this offer.
    pub fn buy(&mut self, offer: OfferId, is_bought: &[bool]) -> Mark {
        let mark = Mark(self.trail.len(), self.slack);
        self.slack += self.cut.added_worth[offer];
        self.work += 1;
        if let Some(shortcuts) = &self.cut.shortcuts {
            self.work += shortcuts[offer].len();
            shortcuts[offer].iter().for_each(|&(place, cost)| _ = self.lower(place, cost));
            return mark;
        }
        for layer in 0..self.terrain.layers.len() {
            self.terrain.new_arcs[offer].iter().for_each(|&arc| self.relax(layer, arc));
            self.spread(layer, is_bought);
        }
        mark
    }

    /// The places with demands whose costs buying `offer` now would lower, and their new costs.
    pub fn lowered_by(&mut self, offer: OfferId, is_bought: &[bool]) -> Vec<(usize, f64)> {
        let mark = self.buy(offer, is_bought);
        let places: BTreeSet<usize> =
            self.trail[mark.0..].iter().map(|it| it.0).filter(|&it| !self.terrain.claims[it].is_empty()).collect();
        let lowered = places.into_iter().map(|place| (place, self.costs[place])).collect();
        self.undo(mark);
        lowered
    }

    pub fn undo(&mut self, Mark(length, slack): Mark) {
        self.trail.drain(length..).rev().for_each(|(place, cost)| self.costs[place] = cost);
        self.slack = slack;
    }

    /// What buying `offer` now would add to the slack. Nothing if it changes nothing at all.
    pub fn gain(&mut self, offer: OfferId, is_bought: &mut [bool]) -> Option<f64> {
        is_bought[offer] = true;
        let mark = self.buy(offer, is_bought);
        is_bought[offer] = false;
        let gain = (self.trail.len() > mark.0 || self.slack > mark.1).then_some(self.slack - mark.1);
        self.undo(mark);
        gain
    }

    /// The most that a demand gains for the stage less what it pays, at this cost per Mbit/s.
    fn benefit(&self, claim: &Claim, cost: f64) -> f64 {
        let least = claim.min_rate.max(self.floor * claim.asked);
        let most = (self.terrain.most_share * claim.asked).min(MOST_MBPS);
        match self.cut.goal.stage {
            Stage::Fairness | Stage::Leximin => -least * cost,
            Stage::Throughput => (1.0 - cost) * if cost < 1.0 { most } else { least },
            Stage::Proportional => {
                let mbps = (claim.asked / cost).min(most).max(least);
                claim.asked * (mbps / claim.asked).ln() - cost * mbps
            }
        }
    }

    fn spread(&mut self, layer: usize, is_bought: &[bool]) {
        let terrain = self.terrain;
        while let Some(vertex) = self.queue.pop_front() {
            for &arc in &terrain.arcs_at[vertex][usize::from(terrain.layers[layer].outward)] {
                if terrain.arcs[arc].offer.is_none_or(|offer| is_bought[offer]) {
                    self.relax(layer, arc);
                }
            }
        }
    }

    fn relax(&mut self, layer: usize, arc: usize) {
        let (terrain, [tail, head]) = (self.terrain, self.terrain.arcs[arc].ends);
        let [from, to] = if terrain.layers[layer].outward { [head, tail] } else { [tail, head] };
        let cost = self.costs[terrain.place(layer, to, false)] + self.cut.prices[arc];
        self.work += 1;
        if terrain.is_gateway[from] {
            self.lower(terrain.place(layer, from, true), cost);
        }
        let may_relay = from != terrain.internet() && (!terrain.is_gateway[from] || to == terrain.internet());
        if may_relay && self.lower(terrain.place(layer, from, false), cost) {
            self.queue.push_back(from);
        }
    }

    fn lower(&mut self, place: usize, cost: f64) -> bool {
        let old = self.costs[place];
        if cost < old {
            let gain = |claim| self.benefit(claim, cost) - self.benefit(claim, old);
            self.slack += self.terrain.claims[place].iter().map(gain).sum::<f64>();
            self.trail.push((place, old));
            self.costs[place] = cost;
        }
        cost < old
    }
}
