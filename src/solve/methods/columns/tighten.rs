//! Lowers the bound of cliques to that of real conflict-free sets, for a plan that is about as good as it gets.

use super::{Verdict, settings::COLUMNS};
use crate::solve::{
    best::Incumbent,
    methods::{Stop, Task},
    problem::Result,
    slots::frame::Frame,
};

/// Generates columns until search finds none, and proves a bound from the prices then. Its work is bounded.
pub fn run(task: Task, incumbent: &mut Incumbent) -> Result<Stop> {
    let Task { instance, goal, clock, .. } = task;
    let _span = tracing::info_span!("generate_columns").entered();
    let at_hand = Frame::from_own(instance, &incumbent.outcome.plan.schedule);
    let relaxed = super::relax(&at_hand, goal, incumbent, clock)?;
    let (mut master, mut pricer) = super::seeded(instance, goal, &relaxed, &[at_hand], clock)?;
    let (gap, mut proofs) = (goal.gap(instance.settings), 0);
    let is_done = |incumbent: &Incumbent| incumbent.value(goal.stage) >= incumbent.enough(goal.stage, gap);
    for round in 1..=COLUMNS.tightening_rounds {
        master.solve()?;
        let is_tight = master.flow.value().unwrap_or(0.0) >= incumbent.bound(goal.stage) * (1.0 - gap / 10.0);
        if is_done(incumbent) || is_tight || proofs == COLUMNS.most_proofs {
            break;
        }
        if !pricer.search(&mut master)? || round == COLUMNS.tightening_rounds {
            proofs += 1;
            if pricer.prove(&mut master, incumbent)? == Verdict::Converged {
                break;
            }
        }
    }
    Ok(if is_done(incumbent) { Stop::GapReached } else { Stop::Stalled })
}
