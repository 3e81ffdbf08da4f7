//! How to solve.

use std::time::Duration;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Objective {
    FairnessThenThroughput,
    Fairness,
    Throughput,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Auto,
    Sweep,
    Optimal,
}

/// The quantity being maximised.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Fairness,
    Throughput,
}

#[derive(Debug, Clone)]
pub struct Settings {
    pub objective: Objective,
    /// λ₀.
    pub min_fairness: f64,
    pub method: Method,
    /// T, in slots.
    pub period: u32,
    pub time_limit: Duration,
    pub gap: f64,
    pub allow_oversupply: bool,
    pub threads: usize,
}

impl Objective {
    pub fn maximises(self, stage: Stage) -> bool {
        !matches!((self, stage), (Self::Fairness, Stage::Throughput) | (Self::Throughput, Stage::Fairness))
    }
}
