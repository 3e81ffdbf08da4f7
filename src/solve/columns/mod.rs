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

use crate::{
    model::{Ending, Objective, Stage},
    solve::{
        bound::proof::Prices,
        offer_frame,
        problem::{Goal, Instance, Record, Result, cut_short, fairness_deadline},
        slots::{colouring, frame::Frame, greedy},
    },
};

/// A plan and a bound at once, from the quickest paths alone.
pub fn first_plan(instance: &Instance, record: &mut Record, deadline: Instant) -> Result<()> {
    let _span = info_span!("first_plan").entered();
    let goal = Goal::first(instance.settings);
    prove_crudely(instance, goal, record);
    let mut claims = colouring::claims(instance, &colouring::quickest_shares(instance), |_| 0.0);
    // Only the proportions matter, and full demands may ask for any multiple of the period.
    let largest = claims.iter().map(|claim| claim.share).fold(0.0, f64::max);
    claims.iter_mut().for_each(|claim| claim.share /= largest);
    let scale = greedy::periods_needed(instance, &claims).max(1.0).recip();
    offer_frame(&greedy::shrink_to_fit(instance, &claims, scale, deadline)?, record, deadline)
}

fn prove_crudely(instance: &Instance, goal: Goal, record: &mut Record) {
    record.tighten(goal.stage, Prices::crude(instance).bound(instance, goal).0, Vec::new);
}

/// `earlier` is a warm start's frame.
pub fn run<'a>(
    instance: &'a Instance<'a>,
    earlier: Option<Frame<'a>>,
    record: &mut Record,
    deadline: Instant,
) -> Result<Ending> {
    let settings = instance.settings;
    let maximise = |goal: Goal, record: &mut Record, deadline: Instant| {
        let _span = info_span!("optimise", stage = ?goal.stage).entered();
        prove_crudely(instance, goal, record);
        record.announce(goal.stage, true);
        cut_short(stage::run(instance, goal, earlier.as_ref(), record, deadline))
    };
    let mut ending = Ending::GapReached;
    if settings.objective != Objective::Throughput {
        ending = maximise(Goal::FAIRNESS, record, fairness_deadline(settings, deadline))?;
    }
    // Without the floor there is no plan at all, so reaching it may take all the time there is.
    if !record.holds_min_fairness() && (settings.objective == Objective::Throughput || ending == Ending::Time) {
        ending = maximise(Goal::FAIRNESS, record, deadline)?;
    }
    if settings.objective != Objective::Fairness && record.holds_min_fairness() {
        let goal = Goal::second(settings, record.value(Stage::Fairness));
        record.hold(goal.floor);
        ending = ending.max(maximise(goal, record, deadline)?);
    }
    Ok(ending)
}
