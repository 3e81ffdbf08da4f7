//! The values that steer the search for heavy conflict-free sets.

use crate::solve::tuning::settings;

settings! {
    /// Iterated local search: a *kick* forces a link-channel in, and greedy moves refill the gap.
    LOCAL_SEARCH: LocalSearchSettings {
        /// A kick takes the most promising of this many random link-channels, since a draw costs far less than a kick.
        draws_per_kick: usize = 8,
        /// A kick that throws out more than this many times its own weight is seldom made up for, and only costs time.
        hopeless_loss: f32 = 4.0,
        /// A refill ends after this many moves, by when it has left the neighbourhood of the kick.
        most_refills: usize = 12,
    }
}

settings! {
    /// The same search under SINR.
    SUMMED_SEARCH: SummedSearchSettings {
        /// A kick takes the heaviest of this many random link-channels.
        draws_per_kick: usize = 3,
        /// A kick that has lost this many times its own weight is taken back without a refill.
        hopeless_loss: f32 = 3.0,
        /// A refill ends after this many additions.
        most_refills: usize = 8,
    }
}
