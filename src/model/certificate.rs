//! What the solver hands the verifier to show that no plan exists.

use super::{ChannelId, DemandId, LinkId, NodeId, Scarce, Stage, Tuning};

/// Prices on limits that every plan keeps. All traffic then costs at most what those limits are worth.
#[derive(Debug, Clone, PartialEq)]
pub struct Certificate {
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
    /// No conflict-free set of these options weighs more than the rule's price.
    Weights(Vec<(LinkId, Tuning, f64)>),
}

impl AirtimeRule {
    /// Whether checking it takes an exhaustive search, which the verifier may have to give up.
    pub fn needs_search(&self) -> bool {
        matches!(self, Self::StableSets { .. } | Self::Weights(_))
    }
}

/// Sets of links that each need a slot of their own, since each separates a demand from its other end.
#[derive(Debug, Clone, PartialEq)]
pub struct SlotCount {
    pub cuts: Vec<(DemandId, Vec<LinkId>)>,
}

/// What a bound that a plan states is a bound on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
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
