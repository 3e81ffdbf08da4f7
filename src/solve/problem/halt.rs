//! Stopping short: deadlines, and failures of the LP solver.

use std::{sync::LazyLock, time::Instant};

use tracing::{Dispatch, subscriber::NoSubscriber};

use crate::model::{Objective, Settings};

/// Why a computation stopped short.
#[derive(Debug)]
pub enum Halt {
    Time,
    /// The instance has a limit on its work, which is used up.
    Work,
    Memory,
    Solver(String),
}

pub type Result<T, E = Halt> = std::result::Result<T, E>;

/// The share of the time for a step that should leave the later ones only what they need to wind up.
pub const NEARLY_ALL: f64 = 0.9;

pub fn check_time(deadline: Instant) -> Result<()> {
    if Instant::now() < deadline { Ok(()) } else { Err(Halt::Time) }
}

/// The moment at which `share` of the time left will have passed.
pub fn portion(deadline: Instant, share: f64) -> Instant {
    let now = Instant::now();
    now + deadline.saturating_duration_since(now).mul_f64(share)
}

/// Whether so little of the time limit is left that it is fair to blame it.
pub fn is_spent(settings: &Settings, deadline: Instant) -> bool {
    deadline.saturating_duration_since(Instant::now()) <= settings.time_limit.mul_f64(1.0 - NEARLY_ALL)
}

/// When the fairness stage must end, so that a second stage gets its share of the time.
pub fn fairness_deadline(settings: &Settings, deadline: Instant) -> Instant {
    portion(deadline, if settings.objective == Objective::Fairness { 1.0 } else { 0.5 })
}

/// Runs `work` without spans. One for each of hundreds of islands or layouts would bury the solve's own.
pub fn quietly<T>(work: impl FnOnce() -> T) -> T {
    static DEAF: LazyLock<Dispatch> = LazyLock::new(|| Dispatch::new(NoSubscriber::new()));
    tracing::dispatcher::with_default(&DEAF, work)
}
