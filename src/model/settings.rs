//! How to solve.

use std::time::Duration;

use super::Demand;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Objective {
    FairnessThenThroughput,
    Fairness,
    Throughput,
    Leximin,
    Proportional,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RequestedMethod {
    Auto,
    Sweep,
    Optimal,
}

/// What the slots are put in order for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SlotOrder {
    Switches,
    Delay,
}

/// What a plan is wanted for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// It goes to the user.
    Deliver,
    /// It is what a delivered plan is measured against. It must be as good, but needs no proof and no polish.
    Baseline,
    /// It is one of many that are only compared, so the last bit of quality and of proof is not sought.
    Compare,
}

/// The quantity being maximised.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Fairness,
    Throughput,
    /// The shares above the least.
    Leximin,
    Proportional,
}

impl Stage {
    pub const ALL: [Self; 4] = [Self::Fairness, Self::Throughput, Self::Leximin, Self::Proportional];
}

#[derive(Debug, Clone)]
pub struct Settings {
    pub objective: Objective,
    /// λ₀.
    pub min_fairness: f64,
    pub method: RequestedMethod,
    /// T, in slots.
    pub period: u32,
    pub order: SlotOrder,
    pub time_limit: Duration,
    pub gap: f64,
    pub allow_oversupply: bool,
    pub threads: usize,
    pub purpose: Purpose,
}

impl Objective {
    /// Otherwise fairness only has to reach the floor.
    pub fn maximises_fairness(self) -> bool {
        matches!(self, Self::FairnessThenThroughput | Self::Fairness | Self::Leximin)
    }

    /// What is maximised while a fairness is held.
    pub fn second_stage(self) -> Option<Stage> {
        match self {
            Self::Fairness => None,
            Self::FairnessThenThroughput | Self::Throughput => Some(Stage::Throughput),
            Self::Leximin => Some(Stage::Leximin),
            Self::Proportional => Some(Stage::Proportional),
        }
    }

    pub fn stages(self) -> impl Iterator<Item = Stage> {
        self.maximises_fairness().then_some(Stage::Fairness).into_iter().chain(self.second_stage())
    }
}

impl Settings {
    /// Whether a plan must give this demand something.
    pub fn must_serve(&self, demand: &Demand) -> bool {
        self.objective != Objective::Throughput || demand.floor(self.min_fairness) > 0.0
    }

    /// The most that a demand may get of what it asks.
    pub fn most_share(&self) -> f64 {
        if self.allow_oversupply { f64::INFINITY } else { 1.0 }
    }
}
