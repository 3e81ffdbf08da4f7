//! The values that steer the bound under SINR.

use crate::solve::tuning::settings;

settings! {
    /// A *round* solves the LP and searches each region for sets that would improve it.
    SUMMED_BOUND: SummedBoundSettings {
        /// A region has at most this many sending nodes. Larger ones give tighter bounds, until their searches no longer finish.
        region_nodes: usize = 56,
        /// When senders are grouped, each counts with at least this part of their mean worth, since prices will still move.
        least_worth: f64 = 0.3,
        /// The prices of a round are pulled this far toward the best so far. The LP's own jump about.
        smoothing: f64 = 0.8,
        /// A round searches each region this many times.
        searches: usize = 6,
        /// Each search has this many random senders beside those of two known sets.
        fresh_senders: usize = 12,
        /// It ends after this many steps.
        search_steps: i64 = 100_000,
        /// The regions of one proof share this many, which the verifier can repeat in about a second.
        proof_steps: i64 = 240_000_000,
        /// The least and the most that one region gets, however many there are.
        region_steps: [i64; 2] = [3_000_000, 80_000_000],
        /// The LP starts from at most this many slots of the plan at hand.
        most_seeds: usize = 60,
        /// The rounds end when the LP is within this part of the requested gap from the bound.
        precision: f64 = 0.2,
        /// They also end within this part of the gap that is left to the plan, where more digits would hardly show.
        open_precision: f64 = 0.15,
        /// There are at most this many rounds.
        most_rounds: usize = 300,
        /// They may take this part of the time, so that the proof still gets its turn.
        time_share: f64 = 0.6,
    }
}
