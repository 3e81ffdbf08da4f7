//! A plan to start from.

use crate::model::{Part, Plan, Scenario};

/// An earlier plan.
pub struct WarmStart {
    pub plan: Plan,
    /// It breaks no rule of the present request, so it can be given back as it is.
    pub is_valid: bool,
}

impl WarmStart {
    /// Each island's share of it.
    pub fn split(&self, scenario: &Scenario, parts: &[Part]) -> Vec<Self> {
        let plans = scenario.split_plan(parts, &self.plan);
        plans.into_iter().map(|plan| Self { plan, is_valid: self.is_valid }).collect()
    }
}
