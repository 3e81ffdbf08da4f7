//! The values that steer leximin.

use crate::solve::tuning::settings;

settings! {
    /// Finding the levels in divisible time, and rounding them.
    LEXIMIN: LeximinSettings {
        /// A demand cannot rise if holding the level for it costs this part of what it costs for the dearest. Smaller
        /// costs come from tie-breaking.
        blocked_cost: f64 = 0.02,
        /// One level gets at most this many rounds of column generation, since there can be as many levels as demands.
        level_rounds: usize = 200,
        /// A level that this many rounds have raised by less than a twentieth of the gap is only tailing off.
        level_patience: usize = 12,
        /// With up to this many link-channels, exact pricing is quick enough to find each level for certain.
        most_exact_link_channels: usize = 300,
        /// With more loaded arcs than this, the master LP is too slow to find levels at all.
        most_master_arcs: usize = 200,
        /// Rounding starts from a good schedule, so this many rounds of column generation are enough.
        rounding_rounds: usize = 60,
        /// Raising short demands gets this many attempts over the loaded arcs, since each is a solve of its own.
        raising_work: usize = 600,
        /// A demand counts as short of its level only from this many gaps, as rounding alone may cost one.
        short_gaps: f64 = 2.0,
    }
}
