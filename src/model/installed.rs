//! The plan that is running, which a replan should change little.

use super::{Cells, LinkId, Plan, Schedule, Tuning};

#[derive(Debug)]
pub struct Installed {
    /// Its cells that are still possible, and its routes whose links still exist.
    pub plan: Plan,
    /// It breaks no rule of the present request, so it can be given back as it is.
    pub is_valid: bool,
    pub max_changes: Option<u64>,
    cells: Cells<(LinkId, Tuning)>,
}

impl Installed {
    pub fn new(plan: Plan, is_valid: bool, max_changes: Option<u64>) -> Self {
        Self { cells: plan.schedule.cells(), plan, is_valid, max_changes }
    }

    /// The cells that `schedule` adds and removes.
    pub fn changes(&self, schedule: &Schedule) -> u64 {
        self.cells.changes_to(&schedule.cells())
    }

    pub fn allows(&self, schedule: &Schedule) -> bool {
        self.max_changes.is_none_or(|most| self.changes(schedule) <= most)
    }
}
