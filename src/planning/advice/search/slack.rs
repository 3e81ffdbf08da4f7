//! Whether a set of upgrades can pay for a target at one cut's prices, kept up to date as offers come and go.

use std::collections::{BTreeSet, VecDeque};

use super::{
    cut::BendersCut,
    graph::{DemandRates, OfferGraph},
};
use crate::{
    model::{NodeId, Stage},
    planning::advice::offers::OfferId,
};

/// No demand can get more Mbit/s than this, even with oversupply.
const MOST_MBPS: f64 = 1e10;

/// Covers rounding errors, as a part of the worth.
const TOLERANCE: f64 = 1e-6;

pub struct CutSlack<'a> {
    graph: &'a OfferGraph,
    cut: &'a BendersCut,
    /// The fairness that must be paid for.
    floor: f64,
    costs: Vec<f64>,
    /// What is left once the target is paid for.
    amount: f64,
    /// The costs that purchases have lowered, with their earlier values.
    trail: Vec<(usize, f64)>,
    queue: VecDeque<NodeId>,
    /// The arcs looked at.
    pub work: usize,
}

/// The state to go back to.
#[derive(Clone, Copy)]
pub struct Mark(usize, f64);

impl<'a> CutSlack<'a> {
    /// Without upgrades.
    pub fn new(graph: &'a OfferGraph, cut: &'a BendersCut, target: f64) -> Self {
        let demands = || {
            graph.demands.iter().zip(&cut.costs).flat_map(|(demands, &cost)| demands.iter().map(move |it| (it, cost)))
        };
        let (floor, due) = match cut.goal.stage {
            _ if cut.is_fixed => (cut.goal.floor, 0.0),
            Stage::Fairness | Stage::Leximin => (target, 0.0),
            Stage::Throughput => (cut.goal.floor, target),
            Stage::Proportional => {
                (cut.goal.floor, demands().map(|(demand, _)| demand.asked).sum::<f64>() * target.ln())
            }
        };
        let (costs, trail, queue) = (cut.costs.clone(), Vec::new(), VecDeque::new());
        let mut slack = Self { graph, cut, floor, costs, amount: 0.0, trail, queue, work: 0 };
        let benefit: f64 = demands().map(|(demand, cost)| slack.benefit(demand, cost)).sum();
        slack.amount = cut.worth + TOLERANCE * (cut.worth + due.abs()) + benefit - due;
        slack
    }

    /// The cheapest paths without upgrades, for a cut in which every vertex is still out of reach.
    pub fn todays_costs(graph: &'a OfferGraph, cut: &'a BendersCut) -> Vec<f64> {
        let (mut slack, nothing) = (Self::new(graph, cut, 1.0), vec![false; graph.new_arcs.len()]);
        for (hub_index, hub) in graph.hubs.iter().map(|hub_index| hub_index.hub).enumerate() {
            slack.lower(graph.place(hub_index, hub, false), 0.0);
            slack.queue.push_back(hub);
            slack.spread(hub_index, &nothing);
        }
        slack.costs
    }

    /// What is missing for the target, if anything is.
    pub fn deficit(&self) -> Option<f64> {
        (self.amount < 0.0).then_some(-self.amount)
    }

    /// The same as a part of the worth.
    pub fn severity(&self) -> f64 {
        -self.amount / self.cut.worth
    }

    pub fn cost_to_internet(&self, node: NodeId) -> f64 {
        let hubs = self.graph.hubs.iter().enumerate().filter(|(_, hub_index)| hub_index.hub == self.graph.internet());
        hubs.map(|(hub_index, _)| self.costs[self.graph.place(hub_index, node, false)]).fold(0.0, f64::max)
    }

    /// `is_bought` includes this offer.
    pub fn buy(&mut self, offer: OfferId, is_bought: &[bool]) -> Mark {
        let mark = Mark(self.trail.len(), self.amount);
        self.amount += self.cut.added_worth[offer];
        self.work += 1;
        if let Some(shortcuts) = &self.cut.shortcuts {
            self.work += shortcuts[offer].len();
            for &(place, cost) in &shortcuts[offer] {
                self.lower(place, cost);
            }
            return mark;
        }
        for hub_index in 0..self.graph.hubs.len() {
            for &arc in &self.graph.new_arcs[offer] {
                self.relax(hub_index, arc);
            }
            self.spread(hub_index, is_bought);
        }
        mark
    }

    /// The places with demands whose costs buying `offer` now would lower, and their new costs.
    pub fn lowered_by(&mut self, offer: OfferId, is_bought: &[bool]) -> Vec<(usize, f64)> {
        let mark = self.buy(offer, is_bought);
        let places: BTreeSet<usize> =
            self.trail[mark.0..].iter().map(|it| it.0).filter(|&it| !self.graph.demands[it].is_empty()).collect();
        let lowered = places.into_iter().map(|place| (place, self.costs[place])).collect();
        self.undo(mark);
        lowered
    }

    pub fn undo(&mut self, Mark(length, slack): Mark) {
        for (place, cost) in self.trail.drain(length..).rev() {
            self.costs[place] = cost;
        }
        self.amount = slack;
    }

    /// What buying `offer` now would add to the slack. Nothing if it changes nothing at all.
    pub fn gain(&mut self, offer: OfferId, is_bought: &mut [bool]) -> Option<f64> {
        is_bought[offer] = true;
        let mark = self.buy(offer, is_bought);
        is_bought[offer] = false;
        let gain = (self.trail.len() > mark.0 || self.amount > mark.1).then_some(self.amount - mark.1);
        self.undo(mark);
        gain
    }

    /// The most that a demand gains for the stage less what it pays, at this cost per Mbit/s.
    fn benefit(&self, demand: &DemandRates, cost: f64) -> f64 {
        let least = demand.min_rate.max(self.floor * demand.asked);
        let most = (self.graph.most_share * demand.asked).min(MOST_MBPS);
        match self.cut.goal.stage {
            Stage::Fairness | Stage::Leximin => -least * cost,
            Stage::Throughput => (1.0 - cost) * if cost < 1.0 { most } else { least },
            Stage::Proportional => {
                let mbps = (demand.asked / cost).min(most).max(least);
                demand.asked * (mbps / demand.asked).ln() - cost * mbps
            }
        }
    }

    fn spread(&mut self, hub_index: usize, is_bought: &[bool]) {
        let graph = self.graph;
        while let Some(vertex) = self.queue.pop_front() {
            for &arc in &graph.arcs_at[vertex][usize::from(graph.hubs[hub_index].outward)] {
                if graph.arcs[arc].offer.is_none_or(|offer| is_bought[offer]) {
                    self.relax(hub_index, arc);
                }
            }
        }
    }

    fn relax(&mut self, hub_index: usize, arc: usize) {
        let (graph, [tail, head]) = (self.graph, self.graph.arcs[arc].ends);
        let [from, to] = if graph.hubs[hub_index].outward { [head, tail] } else { [tail, head] };
        let cost = self.costs[graph.place(hub_index, to, false)] + self.cut.prices[arc];
        self.work += 1;
        if !graph.relays[from] {
            self.lower(graph.place(hub_index, from, true), cost);
        }
        let may_relay = from != graph.internet() && (graph.relays[from] || to == graph.internet());
        if may_relay && self.lower(graph.place(hub_index, from, false), cost) {
            self.queue.push_back(from);
        }
    }

    fn lower(&mut self, place: usize, cost: f64) -> bool {
        let old = self.costs[place];
        if cost < old {
            let gain = |demand| self.benefit(demand, cost) - self.benefit(demand, old);
            self.amount += self.graph.demands[place].iter().map(gain).sum::<f64>();
            self.trail.push((place, old));
            self.costs[place] = cost;
        }
        cost < old
    }
}
