//! The constants that steer the advice. None affects whether a figure or a bound is true.

// Looking for upgrades. Work is counted in steps, so that the result is repeatable.

/// The search first aims this fraction above the best estimate, and after each miss at this part of that.
pub const FIRST_STRIDE: f64 = 0.5;
pub const STRIDE_SHRINKING: f64 = 0.4;
/// Estimates that differ by less than this part of the requested gap count as equal.
pub const SAME_ESTIMATE: f64 = 0.25;
/// Sets are planned to within this part of it, so that both together stay within the gap.
pub const TRIAL_GAP: f64 = 0.65;
/// An estimate is not refined once it is below this part of one that would be of interest.
pub const HOPELESS: f64 = 0.97;
/// Plans for fixed channels fall short of their estimates, so those go on up to this many times the demands.
pub const HEADROOM: f64 = 2.0;
/// For someone who stops the search early, the best estimate is planned after each stride and each so many estimates,
/// if it has risen by this factor.
pub const ESTIMATES_PER_PLAN: usize = 60;
pub const RISE_PER_PLAN: f64 = 1.25;
/// The master search follows this many branches at each level, in one pass after the other.
pub const WIDTHS: [usize; 6] = [1, 2, 3, 5, 8, usize::MAX];
/// It gives up after looking at this many arcs.
pub const MASTER_WORK: usize = 25_000_000;
/// The estimates in a row that may fall short of a target: this over the number of links, but at least the second.
pub const ESTIMATING_WORK: usize = 100_000;
pub const LEAST_ESTIMATES: usize = 150;
/// The same for the plans in a row that may fall short of their estimates.
pub const PLANNING_WORK: usize = 3000;
pub const LEAST_PLANS: usize = 6;
/// A plan that is within this many gaps of the best estimate is good enough.
pub const CLOSE_ENOUGH: f64 = 1.5;
/// The levels between a plan and a loose estimate at which other sets are tried.
pub const LEVELS: u32 = 8;

/// With fixed channels, the first such plan is extended by the best of this many offers at its bottlenecks.
pub const MOST_EXTENSIONS: usize = 8;
/// The cheaper sets that are planned in the hope that they do as well.
pub const CHEAPER_PLANS: usize = 4;
/// The leading limits of a set whose nodes get offers first, where the cuts give no better lead.
pub const MOST_HINTS: usize = 5;
/// Where prices prove nothing, all sets of up to this many offers are estimated one by one.
pub const MOST_ENUMERATED: usize = 6;
/// Up to this many purchases are ordered by estimates of their own, and more by the prices at hand.
pub const MOST_ORDERED: usize = 8;
/// With fixed channels they are then ordered by plans, if that takes no more than [`PLANNING_WORK`] or this many.
pub const LEAST_ORDERING_PLANS: usize = 10;
/// Money that cannot raise the fairness is spent on the second stage while this part of that fairness is held. At all
/// of it, rounding to slots would drown the differences.
pub const HELD_FAIRNESS: f64 = 0.95;

// Offers.

/// The radios that one cost offers for each node.
pub const MOST_NEW_RADIOS: usize = 3;
/// A new site's link gets the median rate of this many links of about its length.
pub const SIMILAR_LINKS: usize = 9;

// Outages.

/// A failure gets a remedy only if it cuts someone off, or costs this many gaps of fairness.
pub const NOTABLE_LOSS: f64 = 2.0;
/// A failure whose plan the clock cut short has figures only if they are proven within this fraction.
pub const MOST_HURRIED_GAP: f64 = 0.1;

// Time, as shares of what is left. They matter only when the time limit ends the search.

/// For the network without upgrades, since nothing can be advised without it.
pub const BASELINE_SHARE: f64 = 0.5;
/// For the intact network, before its failures.
pub const TODAY_SHARE: f64 = 0.2;
/// For choosing upgrades, and within that for estimates, for sets below the best estimate, and for any one plan.
pub const CHOOSING_SHARE: f64 = 0.65;
pub const ESTIMATING_SHARE: f64 = 0.6;
pub const OTHERS_SHARE: f64 = 0.6;
pub const TRIAL_SHARE: f64 = 0.35;
/// For putting them in order.
pub const ORDERING_SHARE: f64 = 0.2;
/// For the plans of the single steps, and then for spending what is left on a second stage.
pub const STEPS_SHARE: f64 = 0.45;
pub const SECOND_STAGE_SHARE: f64 = 0.4;
/// For counting who is cut off, and for replanning if remedies are to follow.
pub const COUNTING_SHARE: f64 = 0.4;
pub const REPLANNING_SHARE: f64 = 0.7;
/// When the intact network is planned further, the failures keep this multiple of the time that they took before.
pub const RANKING_RESERVE: f64 = 1.5;
/// A failure may take this multiple of its even part of the time, or of what its intact island took.
pub const TIME_GENEROSITY: f64 = 4.0;
/// At most one part in this many of the time goes into rankings to fall back on.
pub const REPORTING_SHARE: u32 = 20;
