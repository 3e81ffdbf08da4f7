//! The rules that a plan can break, and the list of those that it does.

use std::fmt::Display;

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
    RateTooHigh,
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
    DelayExceeded,
    Unproven,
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
    pub fn add(&mut self, rule: Rule, field: impl Display, description: String) {
        if !self.is_full() {
            self.0.push(Violation { rule, field: field.to_string(), description });
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.0.len() >= MAX_VIOLATIONS
    }

    /// Records a figure that differs from what the plan delivers.
    pub fn check_claim(&mut self, field: impl Display, claimed: f64, delivered: f64) {
        if exceeds(claimed, delivered) || exceeds(delivered, claimed) || !claimed.is_finite() {
            self.add(Rule::FalseClaim, field, format!("the plan claims {claimed} but delivers {delivered}"));
        }
    }

    /// The same for a field in which protobuf cannot tell 0 from a figure that is left out.
    pub fn check_unless_zero(&mut self, field: impl Display, claimed: f64, delivered: f64) {
        if claimed != 0.0 {
            self.check_claim(field, claimed, delivered);
        }
    }

    /// Records a floor that the plan misses.
    pub fn check_floor(&mut self, field: &str, floor: f64, delivered: f64) {
        if exceeds(floor, delivered) {
            self.add(
                Rule::FalseClaim,
                field,
                format!("the plan's fairness is {delivered}, below this floor of {floor}"),
            );
        }
    }

    /// Records an upper bound that the plan itself refutes.
    pub fn check_bound(&mut self, field: impl Display, bound: f64, delivered: f64) {
        if exceeds(delivered, bound) {
            self.add(Rule::FalseClaim, field, format!("the plan delivers {delivered}, above its own bound of {bound}"));
        }
    }
}
