//! The tree of branch and bound, which turns bounds for single layouts into one for all of them.

use std::collections::BTreeMap;

use super::Bound;
use crate::solve::problem::{Goal, Layout, Problem};

/// Every plan of the root problem lies below a branch that is open or closed.
pub struct Branches {
    root: Problem,
    goal: Goal,
    /// Keyed by bound, whose bits order like itself, and then newest first, which dives.
    open: BTreeMap<(u64, usize), Layout>,
    /// The highest bound of a closed branch.
    closed: f64,
    made: usize,
}

/// A branch that is being worked on. It must be split or closed.
#[must_use]
pub struct Branch {
    problem: Problem,
    floor: f64,
    bound: f64,
}

impl Branch {
    pub fn layout(&self) -> &Layout {
        self.problem.layout()
    }

    pub fn bound(&self) -> f64 {
        self.bound
    }

    pub fn tighten(&mut self, bound: Option<&Bound>) {
        if let Some(value) = bound.and_then(|bound| bound.value_for(&self.problem, self.floor)) {
            self.bound = self.bound.min(value);
        }
    }
}

impl Branches {
    /// Starts from what is `known` of the root.
    pub fn new(root: &Problem, goal: Goal, known: Option<&Bound>) -> Self {
        let bound = known.and_then(|bound| bound.value_for(root, goal.floor)).unwrap_or(f64::INFINITY);
        let open = BTreeMap::from([((bound.to_bits(), 0), root.layout().clone())]);
        Self { root: root.clone(), goal, open, closed: 0.0, made: 0 }
    }

    /// Takes out the open branch with the highest bound.
    pub fn pop(&mut self) -> Option<Branch> {
        let ((bits, _), layout) = self.open.pop_last()?;
        Some(Branch { problem: self.root.held_to(layout), floor: self.goal.floor, bound: f64::from_bits(bits) })
    }

    /// The `children` must leave out no plan of the branch, other than one that has an equally good twin in them.
    pub fn split(&mut self, branch: Branch, children: Vec<Layout>) {
        for child in children {
            self.made += 1;
            self.open.insert((branch.bound.to_bits(), self.made), child);
        }
    }

    pub fn close(&mut self, branch: Branch) {
        self.closed = self.closed.max(branch.bound);
    }

    /// Whether work on `branch` could lower the root's bound.
    pub fn is_above_closed(&self, branch: &Branch) -> bool {
        branch.bound > self.closed * (1.0 + 1e-9)
    }

    /// Whether no open branch has a higher bound than the closed ones.
    pub fn is_exhausted(&self) -> bool {
        self.highest_open() <= self.closed
    }

    /// The root's bound. A plan with the value `reached` lies below some branch, whatever rounding did to its bound.
    pub fn bound(&self, reached: f64) -> Bound {
        Bound { value: self.highest_open().max(self.closed).max(reached), goal: self.goal, problem: self.root.clone() }
    }

    fn highest_open(&self) -> f64 {
        self.open.last_key_value().map_or(0.0, |((bits, _), _)| f64::from_bits(*bits))
    }
}
