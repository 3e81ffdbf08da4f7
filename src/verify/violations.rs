//! The rules that a plan can break, and the list of those that it does.

use crate::model::exceeds;

/// Beyond this many, further violations are not listed.
pub const MAX_VIOLATIONS: usize = 1000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rule {
    UnknownReference,
    UnusableChannel,
    BadSlots,
    RadioConflict,
    Interference,
    BadRoute,
    LinkOverload,
    GatewayOverload,
    OverBudget,
    OverSupply,
    Overserved,
    FalseClaim,
    FixedRadioHops,
    SplitPath,
    TooManyRetunes,
    PathLost,
    Contention,
    BelowMinRate,
}

#[derive(Debug, Clone)]
pub struct Violation {
    pub rule: Rule,
    /// The path within the plan.
    pub field: String,
    pub description: String,
}

#[derive(Debug, Default)]
pub struct Violations(pub Vec<Violation>);

impl Violations {
    pub fn add(&mut self, rule: Rule, field: impl Into<String>, description: String) {
        if !self.is_full() {
            self.0.push(Violation { rule, field: field.into(), description });
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.0.len() >= MAX_VIOLATIONS
    }

    /// Records a figure that differs from what the plan delivers.
    pub fn check_claim(&mut self, field: &str, claimed: f64, delivered: f64) {
        if exceeds(claimed, delivered) || exceeds(delivered, claimed) || !claimed.is_finite() {
            self.add(Rule::FalseClaim, field, format!("the plan claims {claimed} but delivers {delivered}"));
        }
    }

    /// Records an upper bound that the plan itself refutes.
    pub fn check_bound(&mut self, field: &str, bound: Option<f64>, delivered: f64) {
        if let Some(bound) = bound.filter(|&bound| exceeds(delivered, bound)) {
            self.add(Rule::FalseClaim, field, format!("the plan delivers {delivered}, above its own bound of {bound}"));
        }
    }
}
