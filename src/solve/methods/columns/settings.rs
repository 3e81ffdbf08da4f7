//! The values that steer column generation.

use crate::solve::tuning::settings;

settings! {
    /// The master LP, and the rounding of its mix.
    COLUMNS: ColumnSettings {
        /// With more arcs in use, one solve of the master LP takes longer than moving slots does to converge.
        most_master_arcs: usize = 2000,
        /// With more arcs in use, a few rounds of column generation gain nothing.
        most_brief_arcs: usize = 300,
        /// A mix that should suffice is worth this many failed attempts at rounding, as success would end the stage.
        persistent_failures: usize = 4,
        /// The last mix is worth this many, as nothing comes after it.
        last_failures: usize = 30,
        /// A mix that only just holds the floor loses it in rounding, so the master aims higher by these parts of the
        /// room up to the fairness bound, one after the other.
        margins: [f64; 3] = [0.35, 0.65, 0.9],
        /// That room counts only up to this many slots of the period, since rounding does not lose more.
        most_margin_slots: f64 = 30.0,
        /// Without a proof to find, a master that has gained nothing for this many rounds is only tailing off.
        stall_rounds: usize = 25,
        /// In so short a period, paths of few hops may beat quick ones.
        few_slots: u32 = 16,
        /// One frame gives the master at most this many sets to start from, because each slows every solve.
        most_seeds: usize = 400,
        /// The bounding LP may take this part of a stage's time, so that its solution can still be scheduled.
        bound_time_share: f64 = 0.6,
        /// Rounding gets this many moves besides one for each arc in use, so that small networks get enough.
        least_moves: usize = 300,
        /// Rounding takes as long as many columns, so the mix is rounded again only after this part of the way to the
        /// bound.
        progress_to_round: f64 = 0.4,

    }
}
