//! The search for fixed channels and single paths.

// Energies. A row that is just full has the energy 1.

/// The temperature at which fresh trees start, that at which the best one is heated again, and that at
/// which every run ends.
pub const FRESH_TEMPERATURE: f64 = 2.0;
pub const REHEAT_TEMPERATURE: f64 = 1.0;
pub const LAST_TEMPERATURE: f64 = 0.04;

/// While demands lack paths, loads hardly matter.
pub const CONNECTING_TEMPERATURE: f64 = 1e4;

/// For each radio off today's channel, so that only a gain moves it.
pub const RETUNE_PRICE: f64 = 0.01;

/// For a whole period of airtime. It keeps paths short where nothing is full.
pub const AIRTIME_PRICE: f64 = 0.05;

/// Throughput is worth this many full rows' resistance on a typical hop.
pub const TRAFFIC_PRICE: f64 = 3.0;

/// For giving someone a path. It outweighs any load.
pub const CONNECTION_GAIN: f64 = 1e35;

// One run of annealing.

/// The temperature falls, and rows are added, this many times in a run.
pub const EPOCHS: usize = 32;

/// Loads are raised to the 8th power at first, and from these points of a run on to the 16th and the 32nd.
pub const SHARPENINGS: [f64; 2] = [0.5, 0.85];

/// Cliques get rows from this load on.
pub const WATCHED_LOAD: f64 = 0.8;

/// A hop in a full row is picked this much more often than one in an empty row.
pub const HOT_PREFERENCE: f64 = 8.0;

/// The share of their rates that demands are served at when all of them fit.
pub const FULL_LEVEL: f64 = 1.02;

/// At this load, the traffic is scaled down so that the temperature keeps its meaning.
pub const FAR_OVERLOADED: f64 = 2.0;

/// While a fairness floor is held, no move may raise a row's load at that floor beyond this.
pub const MOST_FLOOR_LOAD: f32 = 0.97;

// Rounds: a run of annealing, and the LP's verdict on its layout.

/// The moves for each terminal in the first round, which then grow threefold up to the second figure.
pub const FIRST_MOVES: usize = 100;
pub const MOST_MOVES: usize = 3000;

/// One round in this many starts from fresh trees; the others heat the best one again.
pub const ROUNDS_PER_FRESH: usize = 3;

/// Before a tree is split, it gets this part of a round's moves on its own.
pub const SINGLE_TREE_SHARE: f64 = 0.4;

/// No round has more moves than this, however large the network.
pub const MOST_ROUND_MOVES: usize = 1_500_000;

/// The search has stalled once a round for each terminal, within these limits, has gained less than [`LEAST_GAIN`],
/// or fewer rounds with so many moves in all. A stage that holds a floor can change little, and has less patience.
pub const STALL_ROUNDS: [usize; 2] = [6, 24];
pub const STALL_MOVES: usize = 5_000_000;
pub const THROUGHPUT_PATIENCE: usize = 4;
pub const LEAST_GAIN: f64 = 0.003;

/// The idle rounds and the most moves for each terminal in a brief solve.
pub const BRIEF_STALL_ROUNDS: usize = 3;
pub const MOST_BRIEF_MOVES: usize = 300;

/// The rounds spent on connecting everyone.
pub const CONNECTING_ROUNDS: usize = 12;

/// Hopping radios are planned only for comparison: to this gap, and with this many rounds of new columns.
pub const HOPPING_GAP: f64 = 0.02;
pub const HOPPING_ROUNDS: usize = 20;

/// Layouts are scheduled to within this part of the requested gap.
pub const TRIAL_GAP: f64 = 0.2;

// Work, counted in LPs times their link-channels.

/// Branch and bound may solve this over the square of the number of link-channels in LPs.
pub const BRANCHING_WORK: usize = 20_000_000;
pub const MOST_BRANCHES: usize = 4000;

/// Taking back retunes may solve this over the number of links in LPs.
pub const REVERTING_WORK: usize = 20_000;
