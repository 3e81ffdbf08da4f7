//! Why a computation stops short, and how to keep it out of the trace.

use std::sync::LazyLock;

use tracing::{Dispatch, subscriber::NoSubscriber};

/// Why a computation stopped short.
#[derive(Debug)]
pub enum Halt {
    Time,
    /// The clock has a limit on its work, which is used up.
    Work,
    Memory,
    Solver(String),
}

pub type Result<T, E = Halt> = std::result::Result<T, E>;

/// Runs `work` without spans. One for each of hundreds of islands or layouts would bury the solve's own.
pub fn quietly<T>(work: impl FnOnce() -> T) -> T {
    static DEAF: LazyLock<Dispatch> = LazyLock::new(|| Dispatch::new(NoSubscriber::new()));
    tracing::dispatcher::with_default(&DEAF, work)
}
