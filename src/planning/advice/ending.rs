//! Why a search for advice ended.

use crate::{api::v1::TerminationReason, model::Ending, solve::Timing};

/// `reason` says how far its result is proven.
pub fn ending(reason: TerminationReason, timing: Timing) -> Ending {
    if timing == Timing::CutShort {
        Ending::Time
    } else if reason == TerminationReason::Feasible {
        Ending::Stalled
    } else {
        Ending::GapReached
    }
}
