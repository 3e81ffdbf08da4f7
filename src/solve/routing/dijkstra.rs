//! Dijkstra's algorithm, for any graph whose states are numbered.

use std::{cmp::Reverse, collections::BinaryHeap};

/// The caller settles one state after the other, and offers the steps that lead on from each.
pub struct Dijkstra<Step> {
    /// By state: the least cost so far; infinite without a path.
    pub costs: Vec<f64>,
    /// By state: the last step of the path that has that cost. A root has none.
    pub steps: Vec<Option<Step>>,
    /// Floats that are not negative order like their bits.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
}

impl<Step: Clone> Dijkstra<Step> {
    pub fn new(states: usize, roots: impl IntoIterator<Item = usize>) -> Self {
        let mut costs = vec![f64::INFINITY; states];
        let queue = roots.into_iter().inspect(|&root| costs[root] = 0.0).map(|root| Reverse((0, root))).collect();
        Self { costs, steps: vec![None; states], queue }
    }

    /// The cheapest state that is not settled yet, and its cost.
    pub fn settle(&mut self) -> Option<(usize, f64)> {
        let waiting = std::iter::from_fn(|| self.queue.pop());
        waiting.map(|Reverse((bits, state))| (state, f64::from_bits(bits))).find(|it| it.1 == self.costs[it.0])
    }

    /// Keeps `step` if it reaches `state` more cheaply than any before. The cost must not be negative.
    pub fn offer(&mut self, state: usize, cost: f64, step: Step) {
        if cost < self.costs[state] {
            (self.costs[state], self.steps[state]) = (cost, Some(step));
            self.queue.push(Reverse((cost.to_bits(), state)));
        }
    }
}
