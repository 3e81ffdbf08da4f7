//! The values that steer the prediction and the search for meshes that route by themselves.

use crate::solve::tuning::settings;

settings! {
    /// How TCP shares ordinary Wi-Fi. The values are fitted to ns-3; docs/wifi.md says how.
    TCP: TcpSettings {
        /// CSMA gives a sender as much airtime as a neighbour has, but of a busier one's surplus this part stays taken.
        unyielded: f64 = 0.75,
        /// A frame gets through with the chance exp(-hidden * airtime of the senders that only one end of its hop hears).
        hidden: f64 = 0.8,
        /// Losses shrink a connection's window, so beside its sender's others it weighs its chance to this power.
        weight_power: f64 = 1.5,
        /// Backing off after losses holds a connection to its hop's rate times its chance to this power.
        ceiling_power: f64 = 3.9,
        /// Rates, airtimes and losses depend on each other. This many rounds settle them to within a few percent.
        rounds: usize = 20,
    }
}

settings! {
    /// What makes one choice of channels better than another. The unit is one demand's gain by a factor of e.
    SCORE: ScoreSettings {
        /// Changing a router is work and risk, so it must bring the like of 5% for one demand.
        per_router: f64 = 0.05,
        /// A download of about this many Mbit/s is of little use, so speeds below it count extra.
        starving_mbps: f64 = 0.15,
        /// Speeds below this many Mbit/s are all as useless.
        stalled_mbps: f64 = 0.02,
        /// Users mind a loss more than they like a gain, so falling below half of today's speed counts this much extra.
        loss_aversion: f64 = 2.0,
        /// Under the fair objectives, the least share counts again as this part of the demands.
        least_share_weight: f64 = 0.25,
        /// But it never counts as more than this many, since one router's prediction is too uncertain for that.
        most_least_share_weight: f64 = 5.0,
        /// Falling short of the floor on fairness must outweigh any gain of the others.
        below_floor: f64 = 20.0,
        /// A demand without a path must outweigh any speed.
        without_path: f64 = 100.0,
        /// No gain may be bought by cutting a router off.
        forbidden: f64 = 1e4,
        /// A protocol's measurements vary by a few percent, which flips its near-ties.
        noise: f64 = 0.05,
    }
}

settings! {
    /// Simulated annealing over the channels.
    SEARCH: SearchSettings {
        /// Small islands stop gaining at about this many moves for each radio.
        moves_per_radio: f64 = 300.0,
        /// A solve that is only compared with others starts from a good plan, and has to be quick.
        moves_per_radio_to_compare: f64 = 10.0,
        /// All evaluations together may look at this many legs and rivals, which takes about a third of the default time.
        work: f64 = 7e7,
        /// At first the search accepts the like of one demand losing half.
        first_temperature: f64 = 0.7,
        /// A search with fewer moves for each radio than this starts colder, since it could not undo what the heat does.
        moves_per_radio_to_explore: f64 = 100.0,
        /// In the end it no longer accepts changing a router for nothing.
        last_temperature: f64 = 0.01,
        /// Moves this many nodes apart hardly affect each other, so a large island tries several in one evaluation.
        nodes_per_move: usize = 80,
        /// The share of the time for annealing. Ordering the changes by their gain gets the rest.
        time_share: f64 = 0.8,
        /// Under a limit on retunes, the search within the limit gets this share of the time, and as much of the work.
        second_search: f64 = 0.25,
        /// Each step of that order costs an evaluation, so a large island's changes come in at most about this many.
        most_steps: usize = 60,
    }
}
