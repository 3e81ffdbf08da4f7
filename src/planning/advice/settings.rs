//! The values that steer the advice. Work is counted in steps, so that the result is repeatable.

use crate::solve::tuning::settings;

settings! {
    /// The search for upgrades, by Benders decomposition.
    SEARCH: SearchSettings {
        /// The search first aims this fraction above the best estimate, because a high target rules out most sets at
        /// once.
        first_stride: f64 = 0.5,
        /// After each miss it aims at this part of that, which reaches the gap in a few steps.
        stride_shrinking: f64 = 0.4,
        /// Estimates within this part of the requested gap count as equal, since plans could not tell them apart.
        same_estimate: f64 = 0.25,
        /// Sets are planned to within this part of it, so that both together stay within the gap.
        trial_gap: f64 = 0.65,
        /// An estimate below this part of one that would be of interest is not refined, as it can only fall.
        hopeless: f64 = 0.97,
        /// Plans for fixed channels fall short of their estimates, so those go on up to this many times the demands.
        headroom: f64 = 2.0,
        /// The best estimate is planned after each stride and each so many estimates, for someone who stops the search
        /// early.
        estimates_per_plan: usize = 60,
        /// Plans are dear, so that happens only if the estimate has risen by this factor.
        rise_per_plan: f64 = 1.25,
        /// The master search follows this many branches at each level, pass after pass, because a set is usually found
        /// among the first few.
        widths: [usize; 6] = [1, 2, 3, 5, 8, usize::MAX],
        /// It gives up after looking at this many arcs, since the tree can grow without bound.
        master_work: usize = 25_000_000,
        /// This over the number of links is how many estimates in a row may miss a target, so that any network takes
        /// about as long.
        estimating_work: usize = 100_000,
        /// Large networks get at least this many, as their cuts need that many to cover the bottlenecks.
        least_estimates: usize = 150,
        /// This over the number of links is how many plans in a row may fall short of their estimates.
        planning_work: usize = 3000,
        /// Large networks get at least this many, so that one unlucky plan does not end the search.
        least_plans: usize = 6,
        /// A plan within this many gaps of the best estimate is as near as planning to the gap can be sure to come.
        close_enough: f64 = 1.5,
        /// Other sets are tried at this many levels between a plan and a loose estimate, the most promising first.
        levels: u32 = 8,
        /// With fixed channels, a set is extended by the best of this many offers at its bottlenecks, each of which
        /// takes a plan.
        most_extensions: usize = 8,
        /// This many cheaper sets with as high an estimate are planned, so that no money is spent for nothing.
        cheaper_plans: usize = 4,
        /// Where the cuts give no lead, the nodes of this many leading limits get offers first.
        most_hints: usize = 5,
        /// Where prices prove nothing, up to this many offers have so few sets that each can be estimated.
        most_enumerated: usize = 6,
        /// Ordering takes an estimate for each pair of purchases, so more than this many are ordered by the prices at
        /// hand.
        most_ordered: usize = 8,
        /// With fixed channels only plans tell the order, and any network gets this many for it.
        least_ordering_plans: usize = 10,
        /// Spare money is spent while this part of the fairness is held. At all of it, rounding to slots would drown
        /// the differences.
        held_fairness: f64 = 0.95,
    }
}

settings! {
    /// What a cost for a whole kind of upgrade puts on offer.
    OFFERS: OfferSettings {
        /// Each node is offered this many radios, since routers seldom have room for more.
        most_new_radios: usize = 3,
        /// A new site's link gets the median rate of this many links of about its length, so that one odd link does not
        /// count.
        similar_links: usize = 9,
    }
}

settings! {
    /// The ranking of failures.
    OUTAGES: OutageSettings {
        /// A loss of fairness below this many gaps may be the solver's own, and gets no remedy.
        notable_loss: f64 = 2.0,
        /// A plan that the clock cut short would make a failure look worse than it is, so it counts only within this
        /// gap.
        most_hurried_gap: f64 = 0.1,
    }
}

settings! {
    /// Each step's share of the time that is left, so that the later steps still get their turn.
    TIME: TimeSettings {
        /// Finding which cut-off sites the budget can connect. It takes this long only with thousands of offers.
        connecting: f64 = 0.2,
        /// The network without upgrades gets much, since nothing can be advised without it.
        baseline: f64 = 0.5,
        /// Choosing the upgrades gets most of the rest, as the later steps only describe the choice.
        choosing: f64 = 0.65,
        /// Within that, estimates must leave time to plan the best of them.
        estimating: f64 = 0.6,
        /// Sets below the best estimate must leave time to drop what is not needed.
        others: f64 = 0.6,
        /// No single plan may take the time of all the others.
        trial: f64 = 0.35,
        /// The order of the purchases needs only a few estimates.
        ordering: f64 = 0.2,
        /// The plans of the single steps must leave time for the final plan.
        steps: f64 = 0.45,
        /// So must spending the spare money on a second stage.
        second_stage: f64 = 0.4,
        /// Before outages, the intact network gets little at first, because each failure needs a plan too.
        intact: f64 = 0.2,
        /// When it is planned further, the failures keep this multiple of the time that they took before.
        ranking_reserve: f64 = 1.5,
        /// Counting who is cut off must leave time to replan the worst failures.
        counting: f64 = 0.4,
        /// Replanning must leave time for remedies, if any are wanted.
        replanning: f64 = 0.7,
        /// Most failures need far less than an even part of the time, so each may take this multiple of it.
        generosity: f64 = 4.0,
        /// Rankings to fall back on get at most one part in this many of the time.
        reporting: u32 = 20,
    }
}
