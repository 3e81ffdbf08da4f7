//! The LPs: column generation, and rounding its mix.

/// With more arcs in use, one solve of the master LP takes longer than moving slots does to converge.
pub const MOST_MASTER_ARCS: usize = 2000;

/// With more arcs in use, a few rounds of column generation gain nothing.
pub const MOST_BRIEF_ARCS: usize = 300;

/// The failed attempts that rounding may spend on a mix that should suffice, and on the last one.
pub const PERSISTENT: usize = 4;
pub const LAST_RESORT: usize = 30;

/// How far above the floor the master aims, in turn, as shares of the room up to the fairness bound.
pub const MARGINS: [f64; 3] = [0.35, 0.65, 0.9];

/// That room counts up to this many slots of the period; rounding does not lose more.
pub const MOST_MARGIN_SLOTS: f64 = 30.0;

/// Without a proof to find, the master is left once this many rounds have gained nothing.
pub const STALL_ROUNDS: usize = 25;

/// In so short a period, paths of few hops may beat quick ones.
pub const FEW_SLOTS: u32 = 16;

/// The sets that one frame gives the master to start from.
pub const MOST_SEEDS: usize = 400;

/// The most of a stage's time that the bounding LP may take.
pub const BOUND_SHARE: f64 = 0.6;

/// Rounding gets this many moves and one for each arc in use, and may fail once more for each so many arcs.
pub const LEAST_MOVES: usize = 300;

/// The mix is rounded again once it has gone this part of the way to the bound: if it should suffice, and if not.
pub const PROGRESS_TO_ROUND: f64 = 0.4;

/// Tightening a bound alone takes at most this many rounds, and so many integer programs.
pub const TIGHTENING_ROUNDS: usize = 100;
pub const MOST_PROOFS: usize = 3;
