//! What every method is asked, and what it answers.

use crate::{
    model::Ending,
    solve::problem::{Clock, Goal, Halt, Instance, Result},
};

/// What a method is asked to do: to improve the plan or the bound for `goal`.
#[derive(Clone, Copy)]
pub struct Task<'a, 'c> {
    pub instance: &'a Instance<'a>,
    pub goal: Goal,
    pub effort: Effort,
    pub clock: &'c Clock,
}

/// How much work a method may do. The methods that have only one way to work ignore it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Effort {
    /// A small, bounded number of steps.
    Quick,
    /// As many steps as make progress.
    Thorough,
}

/// Why a method stopped.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Stop {
    /// The plan is as good as was asked for, or the bound shows that it cannot be.
    GapReached,
    /// It has a fixed piece of work, and did all of it.
    Done,
    SweepFinished,
    /// More of the same work would not pay.
    Stalled,
    /// It found no whole slots that carry the floors, or that serve everyone.
    FloorsUncovered,
    /// Branch and bound has no branch left, so only the schedule of the best layout can still improve.
    AllLayoutsBounded,
    /// More changes to the installed plan would gain little, or are not allowed.
    Restrained,
    /// Slots that are reserved for short delays cost more than the gap.
    Reserved,
    /// Divisible time comes within the gap, but its rounding to slots does not.
    Slots,
    /// The LP solver gave up, or cannot tell what is left from nothing.
    Precision,
    Time,
}

impl Stop {
    /// Turns the halts that leave the incumbent usable into reasons for stopping.
    pub fn or_halt(result: Result<Self>) -> Result<Self> {
        match result {
            Err(Halt::Time) => Ok(Self::Time),
            Err(Halt::Work) => Ok(Self::Done),
            Err(Halt::Solver(cause)) => {
                tracing::warn!(cause, "the LP solver gave up; keeping the best plan so far");
                Ok(Self::Precision)
            }
            other => other,
        }
    }

    /// What the user is told if this is the last word.
    pub fn ending(self) -> Ending {
        match self {
            Self::GapReached | Self::Done => Ending::GapReached,
            Self::SweepFinished => Ending::SweepFinished,
            Self::Stalled | Self::FloorsUncovered | Self::AllLayoutsBounded => Ending::Stalled,
            Self::Restrained => Ending::Changes,
            Self::Reserved => Ending::Delays,
            Self::Slots => Ending::Slots,
            Self::Precision => Ending::Precision,
            Self::Time => Ending::Time,
        }
    }
}
