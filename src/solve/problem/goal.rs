//! What a stage maximises.

use crate::model::{Objective, Settings, Stage};

/// Two values that differ by a smaller fraction count as equal.
pub const TOLERANCE: f64 = 1e-7;

/// What one stage maximises, and the fairness that it must hold meanwhile.
#[derive(Debug, Clone, Copy)]
pub struct Goal {
    pub stage: Stage,
    pub floor: f64,
}

impl Goal {
    pub const FAIRNESS: Self = Self { stage: Stage::Fairness, floor: 0.0 };

    pub fn throughput(floor: f64) -> Self {
        Self { stage: Stage::Throughput, floor }
    }

    pub fn is_held_by(self, fairness: f64) -> bool {
        fairness >= self.floor * (1.0 - TOLERANCE)
    }

    /// Throughput without a floor needs no fairness stage.
    pub fn first(settings: &Settings) -> Self {
        let unfair = settings.objective == Objective::Throughput && settings.min_fairness == 0.0;
        if unfair { Self::throughput(0.0) } else { Self::FAIRNESS }
    }

    /// The throughput stage, once the fairness stage has `delivered` this much.
    pub fn second(settings: &Settings, delivered: f64) -> Self {
        Self::throughput(if settings.objective == Objective::Throughput { settings.min_fairness } else { delivered })
    }
}
