//! The plan that is running, which a replan should change little.

use super::{Assignment, Cells, LinkId, Route, Schedule, Tuning};

#[derive(Debug)]
pub struct Installed {
    pub channels: Assignment,
    /// Only the cells that are still possible.
    pub schedule: Schedule,
    /// Only those whose demands and links still exist.
    pub routes: Vec<Route>,
    /// It breaks no rule of the present request, so it can be given back as it is.
    pub is_valid: bool,
    pub max_changes: Option<u64>,
    pub(super) cells: Cells<(LinkId, Tuning)>,
}

impl Installed {
    pub fn cells(&self) -> &Cells<(LinkId, Tuning)> {
        &self.cells
    }

    /// The cells that `schedule` adds and removes.
    pub fn changes(&self, schedule: &Schedule) -> u64 {
        self.cells.changes_to(&schedule.cells())
    }

    pub fn allows(&self, schedule: &Schedule) -> bool {
        self.max_changes.is_none_or(|most| self.changes(schedule) <= most)
    }
}
