//! Checks a plan message: the plan that it describes, and what it claims of that plan.

use super::{claims::Claims, confirmation::confirm_bounds, figures, margins, plan_in::resolve, v1};
use crate::{
    model::{Plan, Scenario},
    verify::{self, Delivery, Rule, Violations},
};

/// A plan message that has been checked.
pub struct Audit {
    /// Absent if the message names things that do not exist.
    pub delivery: Option<Delivery>,
    pub violations: Vec<v1::Violation>,
    /// The number of its bounds that its certificate proves.
    pub confirmed_bounds: u32,
    pub sinr_shortfall: Option<v1::SinrShortfall>,
}

/// Checks the rules, and the figures that say how good the plan is. Reports and exports ask no more of a plan, since
/// they work out its other figures afresh.
pub fn audit(scenario: &Scenario, listed: &v1::Plan) -> Audit {
    audit_with(scenario, listed, |_, _, _| 0)
}

/// The same, every other figure that the plan states, and its certificate if it has one.
pub fn audit_in_full(scenario: &Scenario, listed: &v1::Plan) -> Audit {
    audit_with(scenario, listed, |claims, plan, violations| {
        claims.check_quality(violations);
        figures::check(claims, plan, violations);
        confirm_bounds(claims, violations)
    })
}

/// `further` returns the number of bounds that it has confirmed.
fn audit_with(
    scenario: &Scenario,
    listed: &v1::Plan,
    further: impl FnOnce(&Claims, &Plan, &mut Violations) -> u32,
) -> Audit {
    let (mut violations, mut confirmed_bounds, mut sinr_shortfall) = (Violations::default(), 0, None);
    let delivery = resolve(scenario, listed, &mut violations).map(|plan| {
        let allow_oversupply = listed.options.is_some_and(|options| options.allow_oversupply);
        let delivery = verify::verify(scenario, &plan, allow_oversupply, &mut violations);
        let claims = Claims { scenario, listed, delivery: &delivery };
        claims.check_service(&plan, &mut violations);
        confirmed_bounds = further(&claims, &plan, &mut violations);
        sinr_shortfall = margins::shortfall(scenario, &plan, &delivery);
        delivery
    });
    Audit { delivery, violations: violations.0.into_iter().map(Into::into).collect(), confirmed_bounds, sinr_shortfall }
}

impl From<verify::Violation> for v1::Violation {
    fn from(violation: verify::Violation) -> Self {
        let kind = match violation.rule {
            Rule::UnknownReference => v1::ViolationKind::UnknownReference,
            Rule::UnusableChannel => v1::ViolationKind::UnusableChannel,
            Rule::BadSlots => v1::ViolationKind::BadSlots,
            Rule::RadioConflict => v1::ViolationKind::RadioConflict,
            Rule::Interference => v1::ViolationKind::Interference,
            Rule::RateTooHigh => v1::ViolationKind::RateTooHigh,
            Rule::BadRoute => v1::ViolationKind::BadRoute,
            Rule::LinkOverload => v1::ViolationKind::LinkOverload,
            Rule::GatewayOverload => v1::ViolationKind::GatewayOverload,
            Rule::OverBudget => v1::ViolationKind::OverBudget,
            Rule::OverSupply => v1::ViolationKind::OverSupply,
            Rule::Overserved => v1::ViolationKind::Overserved,
            Rule::FalseClaim => v1::ViolationKind::FalseClaim,
            Rule::FixedRadioHops => v1::ViolationKind::FixedRadioHops,
            Rule::SplitPath => v1::ViolationKind::SplitPath,
            Rule::TooManyRetunes => v1::ViolationKind::TooManyRetunes,
            Rule::PathLost => v1::ViolationKind::PathLost,
            Rule::BelowMinRate => v1::ViolationKind::BelowMinRate,
            Rule::DelayExceeded => v1::ViolationKind::DelayExceeded,
            Rule::Contention => v1::ViolationKind::Contention,
            Rule::Unproven => v1::ViolationKind::Unproven,
        };
        Self { kind: kind.into(), field: violation.field, description: violation.description }
    }
}
