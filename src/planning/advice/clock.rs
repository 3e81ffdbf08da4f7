//! What the clock did to a search for advice.

use crate::{api::v1::TerminationReason, model::Ending};

/// From the best news to the worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Clock {
    /// No step met its deadline, so the result is repeatable.
    Unfelt,
    /// Some step was cut short, but the work was finished with the time that the others left.
    Felt,
    /// Work is left undone.
    CutShort,
}

impl Clock {
    /// Why a search ended whose result is proven this far.
    pub fn ending(self, reason: TerminationReason) -> Ending {
        if self == Self::CutShort {
            Ending::Time
        } else if reason == TerminationReason::Feasible {
            Ending::Stalled
        } else {
            Ending::GapReached
        }
    }

    pub fn of(is_cut_short: bool, was_felt: bool) -> Self {
        match (is_cut_short, was_felt) {
            (true, _) => Self::CutShort,
            (false, true) => Self::Felt,
            (false, false) => Self::Unfelt,
        }
    }
}
