//! Lowers the bound of cliques to that of real conflict-free sets, for a plan that is about as good as it gets.

use std::time::Instant;

use super::Verdict;
use crate::{
    model::Ending,
    solve::{
        bound::relaxation,
        problem::{Goal, Instance, Record, Result},
        slots::frame::Frame,
        tuning::columns::{MOST_PROOFS, TIGHTENING_ROUNDS},
    },
};

/// Generates columns until search finds none, and proves a bound from the prices then. Its work is bounded.
pub fn run(instance: &Instance, goal: Goal, record: &mut Record, deadline: Instant) -> Result<Ending> {
    let _span = tracing::info_span!("generate_columns").entered();
    let at_hand = Frame::from_own(instance, &record.outcome.plan.schedule);
    let relaxed = relaxation::solve(&at_hand, goal, record, deadline)?;
    let (mut master, mut pricer) = super::seeded(instance, goal, &relaxed, &[at_hand], deadline)?;
    let (gap, mut proofs) = (goal.gap(instance.settings), 0);
    let is_done = |record: &Record| record.value(goal.stage) >= record.enough(goal.stage, gap);
    for round in 1..=TIGHTENING_ROUNDS {
        master.solve()?;
        let is_tight = master.flow.value().unwrap_or(0.0) >= record.bound(goal.stage) * (1.0 - gap / 10.0);
        if is_done(record) || is_tight || proofs == MOST_PROOFS {
            break;
        }
        if !pricer.search(&mut master)? || round == TIGHTENING_ROUNDS {
            proofs += 1;
            if pricer.prove(&mut master, record)? == Verdict::Converged {
                break;
            }
        }
    }
    Ok(if is_done(record) { Ending::GapReached } else { Ending::Stalled })
}
