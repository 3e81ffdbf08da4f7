//! Counts what the methods do, so that one's effort can follow another's without a look at the clock.

use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering},
};

/// The steps that take most of a solve's time.
#[derive(Clone, Copy)]
pub enum Step {
    /// A simplex pivot in an LP of this size.
    Pivot { rows: usize, nonzeros: usize },
    /// A member of a block that is searched.
    Member,
    /// A demand whose traffic is balanced over its paths once.
    Flow,
    /// A booking that is looked at in search of free slots.
    Booking,
    /// An option whose row is checked and which is priced, in one round of the sweep.
    Option,
    /// A transmission in a run of slots, in one round of rearranging a schedule.
    Rearranged,
}

impl Step {
    /// About the nanoseconds that it takes on a recent processor. Only their ratios matter.
    pub fn cost(self) -> u64 {
        match self {
            Self::Pivot { rows, nonzeros } => (10_000 + 30 * rows + 2 * nonzeros) as u64,
            Self::Member => 300,
            Self::Flow => 80,
            Self::Booking => 60,
            Self::Option => 100,
            Self::Rearranged => 350,
        }
    }
}

/// The work done so far. Clones count together, and the sum does not depend on the threads.
#[derive(Clone, Default)]
pub struct Work {
    done: Arc<AtomicU64>,
    limit: Option<u64>,
}

impl Work {
    /// Once this much is done, LPs end with [`super::Halt::Work`].
    pub fn up_to(limit: u64) -> Self {
        Self { limit: Some(limit), ..Self::default() }
    }

    pub fn add(&self, step: Step, count: usize) {
        self.done.fetch_add(step.cost() * count as u64, Ordering::Relaxed);
    }

    pub fn done(&self) -> u64 {
        self.done.load(Ordering::Relaxed)
    }

    /// How many more such steps the limit allows, if there is one.
    pub fn room_for(&self, step: Step) -> Option<u64> {
        self.limit.map(|limit| limit.saturating_sub(self.done()) / step.cost())
    }
}
