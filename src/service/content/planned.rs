//! A scenario with a plan that has been checked against it: all that reports and exports show.

use super::{ContentError, required};
use crate::{
    api::{
        audit::{Audit, audit},
        plan_in, plan_out, v1,
    },
    model::{Limits, Scenario},
    planning::planner,
    present::link_sheet::LinkSheet,
    verify::{Delivery, Violations},
};

pub struct Planned<'a> {
    pub scenario: &'a v1::Scenario,
    /// With its derived links and generated channels.
    pub model: Scenario,
    /// With its loads worked out afresh, since another program's plan may lack them.
    pub plan: v1::Plan,
    /// What the verifier has found it to deliver.
    delivery: Delivery,
}

impl<'a> Planned<'a> {
    pub fn check(scenario: &'a v1::Scenario, plan: Option<v1::Plan>, limits: &Limits) -> Result<Self, ContentError> {
        let mut plan = required("plan", plan)?;
        let model = planner::model_for(Some(scenario), &plan, limits)?.scenario;
        let delivery = match audit(&model, &plan) {
            Audit { delivery: Some(delivery), violations, .. } if violations.is_empty() => delivery,
            Audit { violations, .. } => return Err(rejection("plan", &violations)),
        };
        plan_out::add_figures(&mut plan, &model, &delivery);
        if !model.operation.today.is_empty()
            && let Some(resolved) = plan_in::surviving(&model, &plan)
        {
            plan.radios = plan_out::radio_settings(&model, &resolved.channels);
        }
        Ok(Self { scenario, model, plan, delivery })
    }

    pub fn link_sheet(&self) -> Result<LinkSheet, ContentError> {
        let plan = plan_in::resolve(&self.model, &self.plan, &mut Violations::default());
        let plan = plan.ok_or_else(|| ContentError::bad_plan("the plan has no schedule"))?;
        LinkSheet::new(self.scenario, &self.model, &plan, &self.delivery)
            .map_err(|cause| ContentError::bad_input("scenario.terrain", cause))
    }
}

/// `what` is what has been checked.
pub fn rejection(what: &str, violations: &[v1::Violation]) -> ContentError {
    let mut message = format!("the {what} is not valid for this scenario:");
    for violation in violations {
        let kind = violation.kind().as_str_name().trim_start_matches("VIOLATION_KIND_");
        message += &format!("\n  {kind} at {}: {}", violation.field, violation.description);
    }
    ContentError::bad_plan(message)
}
