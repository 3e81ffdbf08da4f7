//! The prices that bound one set of upgrades, carried over to all others.
//!
//! Under any prices, all traffic together costs at most what the limits are worth. An upgrade makes paths cheaper
//! or adds worth, and by how much takes only shortest paths to work out. A set that cannot pay for a target at these
//! prices cannot reach it.

use crate::solve::Goal;

pub struct BendersCut {
    /// What the prices measure, and the fairness that they must pay for in any case.
    pub goal: Goal,
    /// It only asks for that fairness, whatever the target.
    pub is_fixed: bool,
    /// By arc, per Mbit/s.
    pub prices: Vec<f64>,
    /// Of today's limits, and what each offer adds.
    pub worth: f64,
    pub added_worth: Vec<f64>,
    /// By the places of the offer graph, without upgrades.
    pub costs: Vec<f64>,
    /// By offer: the costs of demands that it lowers. Where no offer adds links, that is all that a set does.
    pub shortcuts: Option<Vec<Vec<(usize, f64)>>>,
}
