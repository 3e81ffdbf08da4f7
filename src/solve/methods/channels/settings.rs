//! The values that steer the search for fixed channels and single paths.

use crate::solve::tuning::settings;

settings! {
    /// One run of simulated annealing. A row that is just full has the energy 1.
    ANNEALING: AnnealingSettings {
        /// Fresh trees start so hot that filling a row is no obstacle, and the start is forgotten.
        fresh_temperature: f64 = 2.0,
        /// Good trees are heated only this far, so that most of their structure survives.
        reheat_temperature: f64 = 1.0,
        /// A tree that was just split into layers is heated less still, or the work on the single tree would be lost.
        splitting_temperature: f64 = 0.4,
        /// Every run ends here, where hardly a move that adds load is taken.
        last_temperature: f64 = 0.04,
        /// While demands lack paths, loads hardly matter.
        connecting_temperature: f64 = 1e4,
        /// Each radio off today's channel costs this much, so that only a gain moves it.
        retune_price: f64 = 0.01,
        /// A whole period of airtime costs this much, which keeps paths short where nothing is full.
        airtime_price: f64 = 0.05,
        /// Throughput is worth this many full rows' resistance on a typical hop, so that it pushes the rows to about
        /// full.
        traffic_price: f64 = 3.0,
        /// Giving someone a path must outweigh any load.
        connection_gain: f64 = 1e35,
        /// The temperature falls and rows are added only this many times in a run, since finding cliques is slow.
        epochs: usize = 32,
        /// The power of the loads doubles, from 8, at each of these points of a run. A low power sees all rows, and a
        /// high one the fullest.
        sharpenings: [f64; 2] = [0.5, 0.85],
        /// Cliques get rows from this load on, before a move can fill them unseen.
        watched_load: f64 = 0.8,
        /// A hop in a full row is picked this much more often than one in an empty row, where no move can gain.
        hot_preference: f64 = 8.0,
        /// Demands that all fit are served at this share, which leaves room for whole slots.
        full_level: f64 = 1.02,
        /// At this load the traffic is scaled down, so that the temperature keeps its meaning.
        far_overloaded: f64 = 2.0,
        /// No move may raise a row's load at the fairness floor beyond this, or whole slots would lose the floor.
        most_floor_load: f32 = 0.97,
    }
}

settings! {
    /// The rounds, each a run of annealing and the LP's verdict on its layout, and the steps around them.
    LAYOUTS: LayoutSettings {
        /// The first round has only this many moves for each terminal, so that a good plan comes early.
        first_moves: usize = 100,
        /// The rounds grow threefold up to this many, so that there is time for many of them.
        most_moves: usize = 3000,
        /// No round has more moves than this, so that a large network gets several within the time limit.
        most_round_moves: usize = 1_500_000,
        /// One round in this many starts from fresh trees, to leave a poor local optimum. The others refine the best.
        rounds_per_fresh: usize = 3,
        /// A tree gets this part of a round's moves before it is split, because single paths cannot change afterwards.
        single_tree_share: f64 = 0.4,
        /// The search has stalled after one idle round for each terminal, but small networks get at least this many.
        least_stall_rounds: usize = 6,
        /// Large ones get at most this many. Half as many cost up to 2% of the fairness.
        most_stall_rounds: usize = 24,
        /// It has also stalled after this many idle moves, which ends the long rounds of large networks sooner.
        stall_moves: usize = 5_000_000,
        /// A stage that holds a floor can change little, so it stalls this many times sooner.
        floor_haste: usize = 4,
        /// A round that gains less than this fraction counts as idle, since rounding to slots alone varies as much.
        least_gain: f64 = 0.003,
        /// A quick search only has to rank its network among others, and stalls after this many idle rounds.
        quick_stall_rounds: usize = 3,
        /// For the same reason, its rounds have at most this many moves for each terminal.
        most_quick_moves: usize = 300,
        /// A failure to connect everyone refuses the request, so it is tried this many times.
        connecting_rounds: usize = 12,
        /// Hopping radios are planned only for comparison, so this gap is enough.
        hopping_gap: f64 = 0.02,
        /// For the same reason, they get only this many rounds of new columns.
        hopping_rounds: usize = 20,
        /// Layouts are scheduled to within this part of the requested gap, so that their order is not decided by
        /// rounding.
        trial_gap: f64 = 0.2,
        /// Branch and bound may solve this many LPs over the square of the link-channels, as it closes gaps only on
        /// tiny networks.
        branching_work: usize = 20_000_000,
        /// Even those get no more than this many, or a tiny network could take all the time.
        most_branches: usize = 4000,
        /// Taking back retunes may solve this many LPs over the number of links, so that it takes about as long on any
        /// network.
        reverting_work: usize = 20_000,
    }
}
