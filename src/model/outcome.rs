//! What a solve finds beside its plan: bottlenecks, levels, and how it went.

use std::{collections::BTreeMap, sync::Arc};

use super::{Claim, DemandId, NodeId, Plan, Proof, Scarce, Stage, TOLERANCE};

/// A plan this close to its bound counts as optimal.
pub const CLOSED_GAP: f64 = TOLERANCE;

/// What is known about one island, in the terms of the whole scenario.
#[derive(Debug, Clone)]
pub struct IslandOutcome {
    pub nodes: Vec<NodeId>,
    pub demands: Vec<DemandId>,
    /// In the order of [`Stage::ALL`].
    pub values: [f64; 4],
    /// For each bound, proofs in the island's own ids: the tightest first, and the easiest to check last.
    pub proofs: BTreeMap<Claim, Vec<Arc<Proof>>>,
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
    /// Absent if the bound is that of fairness, or that nobody gets more than they ask.
    pub proof: Option<Arc<Proof>>,
    pub demands: Vec<DemandId>,
    pub bottlenecks: Vec<Bottleneck>,
}

/// What the same request gives on today's channels.
#[derive(Debug, Clone, Copy)]
pub struct Today {
    pub fairness: f64,
    /// Both are absent if today's channels cannot hold the floor, or serve everyone.
    pub throughput: Option<f64>,
    pub proportional_mean: Option<f64>,
    /// The clock cut its search short, so the figures may be too low.
    pub is_unfinished: bool,
}

impl Today {
    pub fn of(plan: &Plan, is_unfinished: bool) -> Self {
        let (throughput, proportional_mean) = (Some(plan.throughput), Some(plan.proportional_mean));
        Self { fairness: plan.fairness, throughput, proportional_mean, is_unfinished }
    }
}

/// Other ways to run a network of fixed radios or single paths.
#[derive(Debug, Clone, Default)]
pub struct Comparison {
    pub today: Option<Today>,
    /// What hopping radios reach.
    pub hopping_fairness: Option<f64>,
    pub hopping_throughput: Option<f64>,
    /// The fairness on paths of least airtime, with today's channels and with the planned ones.
    pub least_airtime: Option<(f64, f64)>,
    /// By demand, in Mbit/s. Empty if it is not known.
    pub today_served: Vec<f64>,
    /// The way from today's channels to the planned ones.
    pub steps: Vec<ChangeStep>,
}

/// Radios that change together, and the whole network's figures once they and those of the earlier steps have.
#[derive(Debug, Clone)]
pub struct ChangeStep {
    pub radios: Vec<(NodeId, u8)>,
    pub fairness: f64,
    pub throughput: f64,
    pub proportional_mean: f64,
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
    /// More changes to the installed plan would gain little, or are not allowed.
    Changes,
    /// The bounds know nothing of delays, and slots have been reserved to keep those short.
    Delays,
    Time,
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
    pub fairness_floor: f64,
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
    pub fairness_floor: f64,
    pub first_c: u32,
    /// C_M.
    pub model_constant: Option<f64>,
    pub fitted_c: Option<u32>,
    pub chosen_c: Option<u32>,
    pub value: f64,
    pub nominal_guarantee: Option<f64>,
    /// The smallest C so far.
    pub last_c: Option<u32>,
    /// More values of C were to come.
    pub is_cut_short: bool,
}

#[derive(Debug, Clone)]
pub struct Step {
    pub stage: Stage,
    pub c: Option<u32>,
    pub lp_value: Option<f64>,
    pub best_value: f64,
    pub bound: Option<f64>,
}
