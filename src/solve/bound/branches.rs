//! The tree of branch and bound, which turns bounds for single layouts into one for all of them, with its proof.

use std::{collections::BTreeMap, sync::Arc};

use super::Bound;
use crate::{
    model::{self, PriceList, Proof},
    solve::problem::{Goal, Layout, Problem},
};

/// Every plan of the root problem lies below a branch that is open or closed.
pub struct Branches {
    root: Problem,
    goal: Goal,
    /// Every branch that has been made, the root first.
    tree: Vec<TreeNode>,
    /// Keyed by bound, whose bits order like itself, and then by place in the tree. Taking the newest first dives.
    open: BTreeMap<(u64, usize), Layout>,
    /// The highest bound of a closed branch.
    closed: f64,
}

#[derive(Clone)]
struct TreeNode {
    bound: f64,
    /// The branch's own prices, or an ancestor's. They prove `bound`.
    prices: Option<Arc<PriceList>>,
    /// Its cases, which point into the tree, once it has been split.
    split: Option<model::Branch>,
}

/// A branch that is being worked on. It must be split or closed.
#[must_use]
pub struct Branch {
    place: usize,
    problem: Problem,
    floor: f64,
    node: TreeNode,
}

impl Branch {
    pub fn layout(&self) -> &Layout {
        self.problem.layout()
    }

    pub fn bound(&self) -> f64 {
        self.node.bound
    }

    pub fn tighten(&mut self, bound: Option<&Bound>) {
        if let Some(bound) = bound
            && let Some(value) = bound.value_for(&self.problem, self.floor).filter(|&value| value < self.node.bound)
            && let Some(prices) = bound.proofs.first().and_then(|proof| proof.sole_prices())
        {
            (self.node.bound, self.node.prices) = (value, Some(prices.clone()));
        }
    }
}

impl Branches {
    /// Starts from what is `known` of the root.
    pub fn new(root: &Problem, goal: Goal, known: Option<&Bound>) -> Self {
        let node = TreeNode { bound: f64::INFINITY, prices: None, split: None };
        let mut first = Branch { place: 0, problem: root.clone(), floor: goal.floor, node };
        first.tighten(known);
        let open = BTreeMap::from([((first.bound().to_bits(), 0), root.layout().clone())]);
        Self { root: root.clone(), goal, tree: vec![first.node], open, closed: 0.0 }
    }

    /// Takes out the open branch with the highest bound.
    pub fn pop(&mut self) -> Option<Branch> {
        let ((_, place), layout) = self.open.pop_last()?;
        Some(Branch {
            place,
            problem: self.root.held_to(layout),
            floor: self.goal.floor,
            node: self.tree[place].clone(),
        })
    }

    /// The places in `cases` count within `children`. The verifier will check that no plan is left out.
    pub fn split(&mut self, branch: Branch, mut cases: model::Branch, children: Vec<Layout>) {
        let first = self.tree.len();
        cases.move_cases(|child| first + child);
        for child in children {
            self.open.insert((branch.bound().to_bits(), self.tree.len()), child);
            self.tree.push(branch.node.clone());
        }
        self.tree[branch.place] = TreeNode { split: Some(cases), ..branch.node };
    }

    pub fn close(&mut self, branch: Branch) {
        self.closed = self.closed.max(branch.bound());
        self.tree[branch.place] = branch.node;
    }

    /// Whether work on `branch` could lower the root's bound.
    pub fn is_above_closed(&self, branch: &Branch) -> bool {
        branch.bound() > self.closed * (1.0 + 1e-9)
    }

    /// Whether no open branch has a higher bound than the closed ones.
    pub fn is_exhausted(&self) -> bool {
        self.highest() <= self.closed
    }

    /// The highest bound of a branch that is open or closed.
    pub fn highest(&self) -> f64 {
        self.open.last_key_value().map_or(0.0, |((bits, _), _)| f64::from_bits(*bits)).max(self.closed)
    }

    /// The root's bound. Its proof leaves out the cases of a branch whose own prices are good enough.
    pub fn bound(&self) -> Option<Bound> {
        let value = self.tree.iter().filter(|node| node.split.is_none()).map(|node| node.bound).fold(0.0, f64::max);
        let (mut places, mut branches) = (vec![0], Vec::new());
        while let Some(&place) = places.get(branches.len()) {
            let node = &self.tree[place];
            branches.push(match node.split.clone().filter(|_| node.bound > value) {
                Some(mut cases) => {
                    cases.move_cases(|place| {
                        places.push(place);
                        places.len() - 1
                    });
                    cases
                }
                None => model::Branch::Priced(node.prices.clone()?),
            });
        }
        Some(Bound { value, goal: self.goal, problem: self.root.clone(), proofs: vec![Arc::new(Proof { branches })] })
    }
}
