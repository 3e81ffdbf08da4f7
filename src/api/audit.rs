//! Checks a plan message: the plan that it describes, and what it claims of that plan.

use super::{plan_in::resolve, v1};
use crate::{
    model::Scenario,
    verify::{self, Delivery, Rule, Violations},
};

/// Checks `listed` and its claims. There is no delivery if it names things that do not exist.
pub fn audit(scenario: &Scenario, listed: &v1::Plan) -> (Option<Delivery>, Vec<v1::Violation>) {
    let mut violations = Violations::default();
    let delivery = resolve(scenario, listed, &mut violations).map(|plan| {
        let allow_oversupply = listed.options.is_some_and(|options| options.allow_oversupply);
        let delivery = verify::verify(scenario, &plan, allow_oversupply, &mut violations);
        check_claims(listed, &delivery, &mut violations);
        check_islands(scenario, listed, &delivery, &mut violations);
        // Once a plan has been adopted, the channels that it started from are no longer known.
        let is_adopted = !plan.channels.is_empty()
            && plan.channels == scenario.operation.today
            && listed.radios.iter().any(|radio| radio.channel != radio.current_channel);
        if let Some(comparison) = listed.comparison
            && !is_adopted
        {
            let retunes = scenario.operation.retunes(&plan.channels) as f64;
            violations.check_claim("comparison.retunes", comparison.retunes.into(), retunes);
        }
        delivery
    });
    (delivery, violations.0.into_iter().map(Into::into).collect())
}

fn check_claims(listed: &v1::Plan, delivery: &Delivery, violations: &mut Violations) {
    violations.check_claim("fairness", listed.fairness, delivery.fairness);
    violations.check_claim("throughput_mbps", listed.throughput_mbps, delivery.throughput);
    if let Some(mean) = listed.proportional_mean {
        violations.check_claim("proportional_mean", mean, delivery.proportional_mean);
    }
    violations.check_bound(
        "proportional_mean_upper_bound",
        listed.proportional_mean_upper_bound,
        delivery.proportional_mean,
    );
    violations.check_bound("fairness_upper_bound", listed.fairness_upper_bound, delivery.fairness);
    violations.check_bound("throughput_upper_bound_mbps", listed.throughput_upper_bound_mbps, delivery.throughput);
    for (index, service) in listed.demands.iter().enumerate() {
        let served = delivery.served.get(service.demand as usize).copied().unwrap_or(0.0);
        violations.check_claim(&format!("demands[{index}].served_mbps"), service.served_mbps, served);
        if let Some(limit) = service.rate_limit_mbps {
            violations.check_claim(&format!("demands[{index}].rate_limit_mbps"), limit, served);
        }
    }
    if let Some(spent) = listed.spent_per_s {
        violations.check_claim("spent_per_s", spent, delivery.spent.iter().sum());
    }
}

fn check_islands(scenario: &Scenario, listed: &v1::Plan, delivery: &Delivery, violations: &mut Violations) {
    let least_share = |demands: &[u32]| {
        let share = |&index: &u32| Some(delivery.served.get(index as usize)? / scenario.demands[index as usize].rate);
        demands.iter().filter_map(share).fold(f64::INFINITY, f64::min)
    };
    for (index, island) in listed.islands.iter().enumerate() {
        let fairness = least_share(&island.demands);
        violations.check_claim(&format!("islands[{index}].fairness"), island.fairness, fairness);
        violations.check_bound(
            &format!("islands[{index}].fairness_upper_bound"),
            island.fairness_upper_bound,
            fairness,
        );
        for (place, level) in island.levels.iter().enumerate() {
            let (field, share) = (format!("islands[{index}].levels[{place}]"), least_share(&level.demands));
            violations.check_claim(&format!("{field}.share"), level.share, share);
            violations.check_bound(&format!("{field}.upper_bound"), level.upper_bound, share);
        }
    }
}

impl From<verify::Violation> for v1::Violation {
    fn from(violation: verify::Violation) -> Self {
        let kind = match violation.rule {
            Rule::UnknownReference => v1::ViolationKind::UnknownReference,
            Rule::UnusableChannel => v1::ViolationKind::UnusableChannel,
            Rule::BadSlots => v1::ViolationKind::BadSlots,
            Rule::RadioConflict => v1::ViolationKind::RadioConflict,
            Rule::Interference => v1::ViolationKind::Interference,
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
            Rule::Contention => v1::ViolationKind::Contention,
        };
        Self { kind: kind.into(), field: violation.field, description: violation.description }
    }
}
