//! The best plan, with proof: a bounding LP, a colouring of its airtime, then column generation.

mod cluster;
mod exact;
mod local_search;
mod master;
mod packing;
mod pricing;
mod stage;

use std::time::Instant;

use tracing::info_span;

pub use self::stage::{Ambition, run as maximise};
use super::{
    bound::proof::Prices,
    problem::{Goal, Instance, Record, Result},
    routing::router::Router,
    slots::{colouring, greedy},
};
use crate::model::Plan;

/// A plan at once, from the quickest paths alone; absent if it cannot hold the floor.
pub fn first_plan(instance: &Instance, goal: Goal, deadline: Instant) -> Result<Option<Plan>> {
    let _span = info_span!("first_plan").entered();
    let mut claims = colouring::claims(instance, &colouring::quickest_shares(instance), |_| 0.0);
    // Only the proportions matter, and full demands may ask for any multiple of the period.
    let largest = claims.iter().map(|claim| claim.share).fold(0.0, f64::max);
    claims.iter_mut().for_each(|claim| claim.share /= largest);
    let scale = greedy::periods_needed(instance, &claims).max(1.0).recip();
    Router::new(instance, goal, deadline)?.plan(&greedy::shrink_to_fit(instance, &claims, scale, deadline)?)
}

/// A bound at once, without an LP.
pub fn prove_crudely(instance: &Instance, goal: Goal, record: &mut Record) {
    if record.tighten(goal.stage, Prices::crude(instance).bound(instance, goal).0) {
        record.explain(goal.stage, Vec::new());
    }
}
