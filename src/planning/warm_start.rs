//! An earlier plan as the start of a solve, and as its result where the solve finds nothing clearly better.

use std::borrow::Cow;

use crate::{
    api::{check::Checked, plan_in, v1},
    model::{Ending, Objective, Plan, Scenario, Settings, Stage, TOLERANCE},
    solve::{Goal, Outcome, WarmStart, is_acceptable},
    verify::{self, Violations},
};

/// What is left of `listed` in the present scenario. If that is nothing, the request gets a warning.
pub fn adopt(checked: &mut Checked, listed: &v1::Plan) -> Option<WarmStart> {
    let plan = plan_in::surviving(&checked.scenario, listed);
    let resolver = plan_in::Resolver::new(&checked.scenario);
    let names_a_radio = || listed.radios.iter().any(|it| resolver.node(&it.node).is_ok());
    if plan
        .as_ref()
        .is_none_or(|plan| plan.schedule.transmissions.is_empty() && plan.routes.is_empty() && !names_a_radio())
    {
        let cause = if plan.is_none() { "it has no schedule" } else { "none of its links is in the scenario" };
        let remedy = "it is not used; check that it is a plan of this network";
        checked.warnings.push(v1::Problem::new("warm_start".to_owned(), cause.to_owned(), remedy.into()));
    }
    Some(warm_start(&checked.scenario, &checked.settings, plan?))
}

/// Finds out whether `plan` is valid as it is, or with a millionth less traffic.
pub fn warm_start(scenario: &Scenario, settings: &Settings, plan: Plan) -> WarmStart {
    let is_valid = |plan: &Plan| {
        let mut violations = Violations::default();
        verify::verify(scenario, plan, settings.allow_oversupply, &mut violations);
        violations.0.is_empty()
    };
    if plan.schedule.period != settings.period || !is_valid(&plan) {
        return WarmStart { plan, is_valid: false };
    }
    // Bounds hold for the limits as stated. So a plan that exceeds a limit within the tolerance is cut back to it.
    if is_valid(&plan.scaled(scenario, 1.0 + TOLERANCE - 1e-10)) {
        return WarmStart { plan, is_valid: true };
    }
    let plan = plan.scaled(scenario, (1.0 + TOLERANCE).recip());
    WarmStart { is_valid: plan.meets_min_rates, plan }
}

/// `outcome`, but with the warm start's plan if that is as fair within the gap, and clearly better in the second stage.
/// Otherwise a sliver of fairness could cost a large part of the throughput.
pub fn or_warm_start<'o>(outcome: &'o Outcome, start: Option<&WarmStart>, checked: &Checked) -> Cow<'o, Outcome> {
    let (settings, found) = (&checked.settings, &outcome.plan);
    let Some(WarmStart { plan, is_valid: true }) = start else { return Cow::Borrowed(outcome) };
    let is_better = match settings.objective {
        Objective::FairnessThenThroughput => plan.throughput * (1.0 - settings.gap.max(TOLERANCE)) > found.throughput,
        // A leximin solve that has finished its levels has compared them with the warm start's.
        Objective::Leximin if outcome.ending == Ending::Time => {
            Goal { stage: Stage::Leximin, floor: 0.0 }.is_raised(settings, plan, found)
        }
        _ => false,
    };
    if is_better && is_acceptable(plan, settings) && plan.fairness >= found.fairness * (1.0 - settings.gap) {
        Cow::Owned(outcome.with_plan(&checked.scenario, plan.clone()))
    } else {
        Cow::Borrowed(outcome)
    }
}
