//! What a solve knows beside its plan: bounds, bottlenecks, and how it went.

use super::{ChannelId, DemandId, LinkId, NodeId, Objective, Plan, Stage};

/// A plan this close to its bound counts as optimal.
pub const CLOSED_GAP: f64 = 1e-6;

#[derive(Debug, Clone)]
pub struct Outcome {
    pub plan: Plan,
    /// In the order of [`Stage::ALL`]. Leximin has its bounds in `levels`.
    pub bounds: [Option<f64>; 4],
    /// The fairness held in the second stage.
    pub fairness_floor: f64,
    /// The fairness before the second stage, if it was maximised.
    pub fairness_alone: Option<f64>,
    pub bottlenecks: Vec<Bottleneck>,
    pub levels: Vec<Level>,
    pub sweeps: Vec<SweepResult>,
    pub history: Vec<Step>,
    pub ending: Ending,
    pub comparison: Comparison,
    /// Empty in an island's own outcome.
    pub islands: Vec<IslandOutcome>,
}

/// What is known about one island, in the terms of the whole scenario.
#[derive(Debug, Clone)]
pub struct IslandOutcome {
    pub nodes: Vec<NodeId>,
    pub demands: Vec<DemandId>,
    /// Both in the order of [`Stage::ALL`].
    pub values: [f64; 4],
    pub bounds: [Option<f64>; 4],
    pub fairness_alone: Option<f64>,
    pub bottlenecks: Vec<Bottleneck>,
    pub levels: Vec<Level>,
}

/// Demands that leximin gives about the same share.
#[derive(Debug, Clone)]
pub struct Level {
    pub share: f64,
    /// For these demands and those of higher levels, while the lower levels keep what they have.
    pub bound: Option<f64>,
    pub demands: Vec<DemandId>,
    pub bottlenecks: Vec<Bottleneck>,
}

/// Other ways to run a network of fixed radios or single paths.
#[derive(Debug, Clone, Default)]
pub struct Comparison {
    /// The fairness and the throughput on today's channels.
    pub today: Option<(f64, f64)>,
    /// What hopping radios reach, and their bound.
    pub hopping_fairness: Option<(f64, f64)>,
    pub hopping_throughput: Option<(f64, f64)>,
    /// The fairness on paths of least airtime, with today's channels and with the planned ones.
    pub least_airtime: Option<(f64, f64)>,
}

impl Outcome {
    /// Nothing is known but `plan`.
    pub fn of(plan: Plan) -> Self {
        Self {
            plan,
            bounds: [None; 4],
            fairness_floor: 0.0,
            fairness_alone: None,
            bottlenecks: Vec::new(),
            levels: Vec::new(),
            sweeps: Vec::new(),
            history: Vec::new(),
            ending: Ending::Time,
            comparison: Comparison::default(),
            islands: Vec::new(),
        }
    }

    pub fn bound(&self, stage: Stage) -> Option<f64> {
        self.bounds[stage as usize]
    }

    /// For leximin, the widest gap of any island's level.
    pub fn gap(&self, stage: Stage) -> Option<f64> {
        if stage != Stage::Leximin {
            return self.bound(stage).map(|bound| relative_gap(self.plan.value(stage), bound));
        }
        let of_levels = |levels: &[Level]| widest(levels.iter().map(|it| Some(relative_gap(it.share, it.bound?))));
        if self.islands.is_empty() {
            of_levels(&self.levels)
        } else {
            widest(self.islands.iter().map(|it| of_levels(&it.levels)))
        }
    }

    /// The widest gap of what the objective maximises.
    pub fn whole_gap(&self, objective: Objective) -> Option<f64> {
        widest(objective.stages().map(|stage| self.gap(stage)))
    }
}

/// Nothing if there are no gaps, or one is unknown.
fn widest(gaps: impl Iterator<Item = Option<f64>>) -> Option<f64> {
    gaps.reduce(|a, b| Some(a?.max(b?))).flatten()
}

pub fn relative_gap(value: f64, bound: f64) -> f64 {
    if bound > value { (bound - value) / bound } else { 0.0 }
}

/// Why a search stopped, from the best news to the worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ending {
    GapReached,
    SweepFinished,
    Precision,
    Slots,
    Stalled,
    Time,
}

/// Something whose scarcity limits the objective.
#[derive(Debug, Clone, PartialEq)]
pub enum Scarce {
    Radios {
        node: NodeId,
        radios: Vec<u8>,
    },
    /// The airtime of some links on some channels.
    Neighbourhood {
        links: Vec<LinkId>,
        channels: Vec<ChannelId>,
    },
    Backhaul(NodeId),
    Budget,
    DemandBudget(DemandId),
    Supply {
        resource: usize,
        node: NodeId,
    },
    Wire(LinkId),
    /// A slow link that takes most of the time of some other limit, and its Mbit/s.
    WeakLink {
        link: LinkId,
        rate: f64,
    },
    /// The time that CSMA leaves a link on a channel.
    Contention {
        link: LinkId,
        channel: ChannelId,
    },
}

impl Scarce {
    /// The links whose time or capacity it is.
    pub fn links(&self) -> &[LinkId] {
        match self {
            Self::Neighbourhood { links, .. } => links,
            Self::Wire(link) | Self::WeakLink { link, .. } | Self::Contention { link, .. } => {
                std::slice::from_ref(link)
            }
            _ => &[],
        }
    }
}

#[derive(Debug, Clone)]
pub struct Bottleneck {
    pub stage: Stage,
    pub scarce: Scarce,
    pub share: f64,
    pub gain_per_unit: f64,
}

#[derive(Debug, Clone)]
pub struct SweepIteration {
    pub stage: Stage,
    pub c: u32,
    pub lp_value: Option<f64>,
    pub periods_needed: f64,
    pub fitted: bool,
    pub shrunk_value: Option<f64>,
    pub best_value: f64,
}

#[derive(Debug, Clone)]
pub struct SweepResult {
    pub stage: Stage,
    pub first_c: u32,
    /// C_M.
    pub model_constant: Option<f64>,
    pub fitted_c: Option<u32>,
    pub chosen_c: Option<u32>,
    pub value: f64,
    pub nominal_guarantee: Option<f64>,
}

#[derive(Debug, Clone)]
pub struct Step {
    pub stage: Stage,
    pub c: Option<u32>,
    pub lp_value: Option<f64>,
    pub best_value: f64,
    pub bound: Option<f64>,
}
