//! What the solver hands the verifier to show that no plan does better, or that there is none.

use std::{collections::HashSet, sync::Arc};

use super::{ChannelId, DemandId, LinkId, NodeId, Scarce, Stage, Tuning};

/// A proof by cases. It splits the layouts into branches, and has prices that bound the plans of each.
#[derive(Debug, Clone, PartialEq)]
pub struct Proof {
    /// The root comes first. Most proofs have nothing else.
    pub branches: Vec<Branch>,
}

/// Each case has a choice, and the place in [`Proof::branches`] of the branch for the layouts that make it.
#[derive(Debug, Clone, PartialEq)]
pub enum Branch {
    Priced(Arc<PriceList>),
    /// A case for each channel of a fixed radio.
    Channel {
        radio: (NodeId, u8),
        cases: Vec<(ChannelId, usize)>,
    },
    /// A case for each neighbour that may come next on the way to the hub. At a gateway, `None` is the Internet.
    NextHop {
        hub: Hub,
        node: NodeId,
        cases: Vec<(Option<NodeId>, usize)>,
    },
}

impl Branch {
    /// Gives each case the place that `moved` makes of its present one.
    pub fn move_cases(&mut self, mut moved: impl FnMut(usize) -> usize) {
        match self {
            Self::Priced(_) => {}
            Self::Channel { cases, .. } => {
                for (_, place) in cases.iter_mut() {
                    *place = moved(*place);
                }
            }
            Self::NextHop { cases, .. } => {
                for (_, place) in cases.iter_mut() {
                    *place = moved(*place);
                }
            }
        }
    }
}

/// The end that some routes have in common.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Hub {
    /// Absent for the Internet.
    pub node: Option<NodeId>,
    /// The routes start there. Otherwise they end there.
    pub is_source: bool,
}

/// Proofs about one island, in its own ids: the tightest first, and the easiest to check last.
#[derive(Debug, Clone, PartialEq)]
pub struct IslandProofs {
    pub nodes: Vec<NodeId>,
    pub proofs: Vec<Arc<Proof>>,
}

/// What it takes to check a proof, from the least work to the most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Difficulty {
    /// Sums and shortest paths.
    Direct,
    /// A search over the links on one channel.
    StableSets,
    /// A search over all channels and radios at once, which the verifier may have to give up.
    OptionWeights,
    /// Any of these for each of many branches.
    Cases,
}

impl Proof {
    pub fn of(prices: PriceList) -> Self {
        Self { branches: vec![Branch::Priced(Arc::new(prices))] }
    }

    /// Nothing if the proof has cases.
    pub fn sole_prices(&self) -> Option<&Arc<PriceList>> {
        if let [Branch::Priced(prices)] = &self.branches[..] { Some(prices) } else { None }
    }

    /// Each list once, though several branches may share it.
    pub fn price_lists(&self) -> Vec<&Arc<PriceList>> {
        let priced =
            self.branches.iter().filter_map(|it| if let Branch::Priced(prices) = it { Some(prices) } else { None });
        let mut seen = HashSet::new();
        priced.filter(|prices| seen.insert(Arc::as_ptr(prices))).collect()
    }

    pub fn difficulty(&self) -> Difficulty {
        let of_rule = |(rule, _): &(AirtimeRule, f64)| match rule {
            AirtimeRule::StableSets { .. } | AirtimeRule::Summed { .. } => Difficulty::StableSets,
            AirtimeRule::OptionWeights { .. } => Difficulty::OptionWeights,
            _ => Difficulty::Direct,
        };
        let of_prices = |prices: &Arc<PriceList>| prices.airtime.iter().map(of_rule).fold(Difficulty::Direct, Ord::max);
        self.sole_prices().map_or(Difficulty::Cases, of_prices)
    }
}

/// Prices on limits that every plan keeps. All traffic then costs at most what those limits are worth.
#[derive(Debug, Clone, PartialEq)]
pub struct PriceList {
    /// Each with the price of one unit of its time.
    pub airtime: Vec<(AirtimeRule, f64)>,
    /// Backhauls, cables, budgets and supplies, each with the price of one of its own units.
    pub sides: Vec<(Scarce, f64)>,
}

/// A limit on what can be sent in one slot.
#[derive(Debug, Clone, PartialEq)]
pub enum AirtimeRule {
    /// Each of these radios serves one transmission at a time.
    Radios { node: NodeId, radios: Vec<u8> },
    /// Each transmission from one of these nodes takes one of their radios.
    Senders(Vec<NodeId>),
    /// Only one of these links can send on these channels at a time.
    Clique { links: Vec<LinkId>, channels: Vec<ChannelId> },
    /// Links that can send together on these channels weigh at most `most`.
    StableSets { weights: Vec<(LinkId, f64)>, channels: Vec<ChannelId>, most: f64 },
    /// Options that can send together weigh at most `most`.
    OptionWeights { weights: Vec<(LinkId, Tuning, f64)>, most: f64 },
    /// Under SINR: transmissions that can send together on the base channel `part` weigh at most `most`.
    Summed { weights: Vec<WeightedRates>, part: ChannelId, most: f64 },
    /// The node takes part in only one transmission at a time, of those on `channels` and those of `radio` on `radio_channels`.
    Mast { node: NodeId, channels: Vec<ChannelId>, radio: u8, radio_channels: Vec<ChannelId> },
}

/// What a link weighs on one channel, at each of its rates.
#[derive(Debug, Clone, PartialEq)]
pub struct WeightedRates {
    pub link: LinkId,
    pub channel: ChannelId,
    /// The sending and the receiving radio. Absent for any.
    pub radios: Option<[u8; 2]>,
    /// By row of the rate table. The rows beyond these weigh nothing.
    pub weights: Vec<f64>,
}

impl AirtimeRule {
    /// The number of prices that it adds to.
    pub fn size(&self) -> usize {
        match self {
            Self::Radios { radios, .. } => radios.len(),
            Self::Senders(nodes) => nodes.len(),
            Self::Mast { channels, radio_channels, .. } => super::MAX_RADIOS * channels.len() + radio_channels.len(),
            Self::Clique { links, channels } => links.len() * channels.len(),
            Self::StableSets { weights, channels, .. } => weights.len() * channels.len(),
            Self::OptionWeights { weights, .. } => weights.len(),
            Self::Summed { weights, .. } => weights.iter().map(|it| 1 + it.weights.len()).sum(),
        }
    }
}

/// Sets of links that each need a slot of their own, since each separates a demand from its other end.
#[derive(Debug, Clone, PartialEq)]
pub struct SlotCount {
    pub cuts: Vec<(DemandId, Vec<LinkId>)>,
}

/// What a bound that a plan states is a bound on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Claim {
    Fairness,
    /// These two are for the plans that hold the plan's fairness floor.
    Throughput,
    ProportionalMean,
    /// The throughput at a floor that is 1% lower.
    TradedThroughput,
    /// These two also hold if fixed radios may hop and single paths may split.
    HoppingFairness,
    HoppingThroughput,
    /// The least share of one leximin level and those above it, while the lower ones keep what the plan gives them.
    Level(usize),
}

impl Claim {
    /// Those that are made of the whole network, as well as of its islands.
    pub const OF_NETWORK: [Self; 6] = [
        Self::Fairness,
        Self::Throughput,
        Self::ProportionalMean,
        Self::TradedThroughput,
        Self::HoppingFairness,
        Self::HoppingThroughput,
    ];

    /// The stage that maximises its quantity. A level has none of its own.
    pub fn stage(self) -> Option<Stage> {
        match self {
            Self::Fairness | Self::HoppingFairness => Some(Stage::Fairness),
            Self::Throughput | Self::TradedThroughput | Self::HoppingThroughput => Some(Stage::Throughput),
            Self::ProportionalMean => Some(Stage::Proportional),
            Self::Level(_) => None,
        }
    }

    /// Leximin has no bound of its own, but one for each level.
    pub fn of(stage: Stage) -> Option<Self> {
        match stage {
            Stage::Fairness => Some(Self::Fairness),
            Stage::Throughput => Some(Self::Throughput),
            Stage::Proportional => Some(Self::ProportionalMean),
            Stage::Leximin => None,
        }
    }
}
