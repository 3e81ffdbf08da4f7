//! Balancing. A *block* is a run of slots that is searched as one, a *batch* some blocks searched at the same prices,
//! and an *epoch* some batches on one region.

// What is left to the LPs.

/// Networks with fewer radio arcs, which they solve exactly in no time.
pub const LEAST_ARCS: usize = 120;
/// Shorter periods, in which an arc's first slot matters more than its price.
pub const LEAST_PERIOD: u32 = 100;
/// The routes over a finished frame if its arcs times the commodities are at most this many, and over every epoch's
/// frame if they are at most the second figure.
pub const MOST_POLISHED_FLOWS: usize = 5000;
pub const MOST_WATCHED_FLOWS: usize = 300;

// Paths.

/// A path without traffic is forgotten after this many searches for new ones.
pub const IDLE_SEARCHES: u32 = 3;
/// The price on all airtime, as a part of a limit's typical price.
pub const AIRTIME_COST: f64 = 1e-3;

// The relaxation.

/// The most of a stage's time that it may take.
pub const RELAXING_SHARE: f64 = 0.4;
/// It ends once its value is within this part of the requested gap from its bound, and no limit is exceeded by more
/// than so many times that.
pub const BOUND_PRECISION: f64 = 0.015;
pub const TOLERATED_VIOLATION: f64 = 20.0;
/// Or when the last third of at least so many rounds has gained nothing, or after the second figure.
pub const RELAXING_ROUNDS: [usize; 2] = [20, 120];
/// The steps between two searches for limits and paths. The prices of the second half are averaged.
pub const STEPS_PER_ROUND: usize = 40;
/// A limit's price rises by this many typical prices when its load doubles.
pub const LIMIT_STIFFNESS: f64 = 5.0;
/// The part of the way to its price that a multiplier goes in a step. With many commodities, twice this oscillates.
pub const LIMIT_LEARNING: f64 = 0.25;
/// A limit without a price is dropped after this many rounds.
pub const IDLE_ROUNDS: u32 = 6;
/// An arc may begin to use this many more link-channels in a round, of those within this multiple of its price.
pub const NEW_LINK_CHANNELS: usize = 2;

// Searching a block.

/// The blocks of a batch: at most one in so many, and at most the second figure.
pub const BLOCKS_PER_SEARCHED: usize = 16;
pub const MOST_BATCH: usize = 16;
/// A block is crossed with the heaviest of this many others, and one block in so many is then kicked.
pub const DONORS: usize = 6;
pub const KICKED_ONE_IN: usize = 4;
/// A kick forces in the most promising of this many link-channels, unless it would throw out more than so many times its
/// weight. At most so many moves refill the gap.
pub const DRAWS_PER_KICK: usize = 8;
pub const MOST_REFILLS: usize = 12;

// Scheduling.

/// How an epoch works.
#[derive(Clone, Copy)]
pub struct Pace {
    pub batches: usize,
    /// The fraction by which a price rises for each block that its arc lacks.
    pub stiffness: f64,
    /// The kicks for each member of a kicked block.
    pub kicks: f64,
}

/// While each arc only has to get what it needs on average.
pub const SOFT: Pace = Pace { batches: 96, stiffness: 0.013, kicks: 0.5 };
/// The part of the way to its price that a multiplier then goes in a batch.
pub const ARC_LEARNING: f64 = 0.1;
/// Scheduling starts from a warm start within this fraction of the bound, and otherwise from a colouring.
pub const CLOSE_START: f64 = 0.1;

/// The blocks in the period at first, and at most in the end.
pub const COARSE_BLOCKS: u64 = 128;
pub const FINE_BLOCKS: u64 = 1500;
/// The most of a stage's time that coarse blocks may take, and then the halving of blocks.
pub const COARSE_SHARE: f64 = 0.4;
pub const HALVING_SHARE: f64 = 0.4;
/// They are left once doubling the epochs has closed less than this part of the gap that is left.
pub const WORTHWHILE_GAIN: f64 = 0.1;
/// Or once the target is reached with this part of the capacity to spare, for rounding.
pub const USUAL_LOSS: f64 = 0.002;
/// An arc and all that conflict with it join the region if its airtime costs this part of the typical price.
pub const DEAR_ARC: f64 = 0.01;
/// Prices change as if each multiplier were at least this part of the typical price.
pub const LEAST_PRICE: f64 = 0.04;

// Rounding.

/// While every arc must get all that it needs.
pub const STRICT: Pace = Pace { batches: 128, stiffness: 0.04, kicks: 0.2 };

/// How hard arcs that lack capacity are pressed.
#[derive(Clone, Copy)]
pub struct Pressure {
    /// The fraction by which such an arc's multiplier grows in a batch.
    pub growth: f64,
    /// The factor by which prices stiffen after an epoch without a cover.
    pub hardening: f64,
    /// Rounding ends after this many epochs without progress.
    pub patience: usize,
}

/// Fairness only has to come within the gap. Above a floor, each wasted slot can cost many times its own traffic.
pub const FOR_FAIRNESS: Pressure = Pressure { patience: 8, ..ABOVE_FLOORS };
pub const ABOVE_FLOORS: Pressure = Pressure { growth: 0.002, hardening: 1.1, patience: 24 };
/// The patience until the first cover, and the part of the gap that an epoch must close to count as progress.
pub const FIRST_PATIENCE: usize = 50;
pub const LEAST_PROGRESS: f64 = 0.02;
/// Prices soften by this factor after an epoch with a cover, and are at most so many times as stiff as at first.
pub const SOFTENING: f64 = 0.8;
pub const MOST_FIRMNESS: f64 = 8.0;
/// As parts of the growth: how much more a multiplier grows for each block that it lacks, how much it sinks with
/// anything to spare, and how much more for each whole block beyond the first.
pub const SINKING: f64 = 0.05;
pub const SINKING_PER_BLOCK: f64 = 0.1;
/// The excess in blocks from which an arc counts as having something to spare, and from which one with traffic above
/// the floors follows at the full pace.
pub const FULL_EXCESS: f64 = 0.33;
/// An arc without slots bids for one as if it could take traffic at this part of that traffic's present cost.
pub const OPENING_DISCOUNT: f64 = 0.9;
/// Traffic aims this fraction higher than it must, so that an arc is covered before the last digit has settled.
pub const MARGIN: f64 = 1e-4;
/// An epoch's last shortfalls are repaired if there are this few, or one for so many rows, in so many moves each.
pub const FEW_SHORT: usize = 5;
pub const ROWS_PER_SHORT: usize = 50;
pub const MOVES_PER_SHORT: usize = 8;
/// Fairness first aims this far below what divisible time seems to reach, and then goes this part of the rest at a
/// time, but at least the third figure.
pub const FIRST_LOSS: f64 = 0.006;
pub const STRIDE: f64 = 0.25;
pub const LEAST_STRIDE: f64 = 3e-4;
/// The first loss when time is short.
pub const HURRIED_LOSS: f64 = 0.04;

/// Where the gap is out of reach, fairness stays this far below, so that a second stage can cover it again.
pub const SAFE_LOSS: f64 = 0.008;

// Holding a fairness floor.

/// A floor that could rise by less than this fraction needs a reserve of capacity at the bottleneck of fairness.
pub const TIGHT_ROOM: f64 = 0.1;
/// The first reserve, as a part of that room and at most.
pub const FIRST_RESERVE: f64 = 0.5;
pub const MOST_FIRST_RESERVE: f64 = 0.005;
/// Its factor in each epoch with a cover.
pub const RESERVE_SHRINKING: f64 = 0.9;
/// Once prices are this many times as stiff as at first, the reserve is left alone, lest it keep a cover from settling.
pub const MOST_STEERED_FIRMNESS: f64 = 3.0;
/// The bottleneck's prices rise by this multiple of the missing reserve in each batch, and at most by the second figure.
pub const RESERVE_GAIN: f64 = 3.0;
pub const MOST_RESERVE_STEP: f64 = 0.006;
/// An arc counts in full toward the bottleneck from this part of the typical price.
pub const BOTTLENECK_PRICE: f64 = 0.3;

// Mending a plan after a failure.

/// In place of [`BOUND_PRECISION`].
pub const MENDING_PRECISION: f64 = 0.1;
/// The earlier fairness is kept unless it is within this part of the gap from the new bound.
pub const LEAST_MENDING_LOSS: f64 = 0.35;
/// Up to this many arcs that lack slots first get so many moves each, before any prices are sought.
pub const MOST_SHORT_AT_ONCE: usize = 30;
pub const MOVES_AT_ONCE: usize = 4;
/// After that they are pressed hard and briefly, and then the earlier schedule is given up.
pub const FOR_MENDING: Pressure = Pressure { growth: 0.02, hardening: 1.2, patience: 3 };
