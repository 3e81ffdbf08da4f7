//! A plan with all that is known about it.

use crate::model::{
    Bottleneck, Comparison, Ending, IslandOutcome, Level, Objective, Plan, Stage, Step, SweepResult, relative_gap,
};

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
