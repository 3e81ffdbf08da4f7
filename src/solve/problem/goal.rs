//! What a stage maximises.

use crate::model::{Objective, Plan, Scenario, Settings, Stage, holds_floor};

/// The searches take two values that differ by a smaller fraction as equal. It has no say in what is valid or proven.
pub const LP_NOISE: f64 = 1e-7;

/// The part of the requested gap by which leximin may lower one level to raise the next, and by which its
/// fairness stage may stop short. Whole slots seldom allow the last bit of one level beside the others.
pub const LEVEL_TOLERANCE: f64 = 0.5;

/// Between two leximin plans, a difference in a low share counts as rounding if a higher share differs this many times
/// as much, up to this fraction. Otherwise a chance surplus of one slot could freeze all demands above it.
const DWARFING: f64 = 5.0;
const MOST_ROUNDING_NOISE: f64 = 0.05;

/// What one stage maximises, and the fairness that it must hold meanwhile. Minimum rates are always held.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Goal {
    pub stage: Stage,
    pub floor: f64,
}

impl Goal {
    pub const FAIRNESS: Self = Self { stage: Stage::Fairness, floor: 0.0 };

    pub fn throughput(floor: f64) -> Self {
        Self { stage: Stage::Throughput, floor }
    }

    /// Throughput at 1% less than this floor, which tells users what the last percent of fairness costs.
    pub fn traded(floor: f64) -> Self {
        Self::throughput(0.99 * floor)
    }

    pub fn is_held_by(self, fairness: f64) -> bool {
        holds_floor(fairness, self.floor)
    }

    /// Whether this is a second stage that must hold the highest fairness.
    pub fn follows_fairness(self, settings: &Settings) -> bool {
        self.stage != Stage::Fairness && settings.objective.maximises_fairness()
    }

    /// Whether some demand must get something.
    pub fn has_floors(self, scenario: &Scenario) -> bool {
        self.floor > 0.0 || scenario.has_min_rates()
    }

    /// Without a floor, throughput and the proportional mean need no fairness stage.
    pub fn first(settings: &Settings) -> Self {
        let is_needless = !settings.objective.maximises_fairness() && settings.min_fairness == 0.0;
        match Self::second(settings, 0.0) {
            Some(second) if is_needless => second,
            _ => Self::FAIRNESS,
        }
    }

    /// The second stage, once the fairness stage has `delivered` this much.
    pub fn second(settings: &Settings, delivered: f64) -> Option<Self> {
        let floor = match settings.objective {
            Objective::Throughput | Objective::Proportional => settings.min_fairness,
            Objective::Leximin => {
                settings.min_fairness.max(delivered * (1.0 - LEVEL_TOLERANCE * settings.gap.min(0.1)))
            }
            Objective::Fairness | Objective::FairnessThenThroughput => delivered,
        };
        settings.objective.second_stage().map(|stage| Self { stage, floor })
    }

    /// The gap at which this stage may stop.
    pub fn gap(self, settings: &Settings) -> f64 {
        let leaves_room = self.stage == Stage::Fairness && settings.objective == Objective::Leximin;
        settings.gap * if leaves_room { 1.0 - LEVEL_TOLERANCE } else { 1.0 }
    }

    /// Whether `new` has more of this goal's quantity than `old`.
    pub fn is_raised(self, settings: &Settings, new: &Plan, old: &Plan) -> bool {
        if self.stage == Stage::Leximin {
            // The lowest share that clearly differs decides. Smaller differences come from rounding to slots, and so do
            // those that are small beside another one between the same plans.
            let ratios = new.shares.iter().zip(&old.shares).map(|(new, old)| (new / old).max(old / new));
            let beside_largest = ((ratios.fold(1.0, f64::max) - 1.0) / DWARFING).min(MOST_ROUNDING_NOISE);
            let clearly = 1.0 + (LEVEL_TOLERANCE * settings.gap.min(0.1)).max(1e3 * LP_NOISE).max(beside_largest);
            for (&new, &old) in new.shares.iter().zip(&old.shares) {
                if new > old * clearly || old > new * clearly {
                    return new > old;
                }
            }
        }
        new.value(self.stage) > old.value(self.stage) * (1.0 + LP_NOISE)
    }
}
