//! A scenario with a plan that has been checked against it: all that reports and exports show.

use std::path::PathBuf;

use super::{
    connection::ConfigFlag,
    exit::{Exit, Failure},
};
use crate::{
    api::{plan_in, plan_out, v1},
    formats::{message, scenario},
    model::Scenario,
    planner,
};

#[derive(clap::Args)]
pub struct PlannedFiles {
    /// The scenario
    pub scenario: PathBuf,
    /// Its plan
    pub plan: PathBuf,
    #[command(flatten)]
    config: ConfigFlag,
}

impl PlannedFiles {
    pub fn read(&self) -> Result<Planned, Failure> {
        Planned::check(scenario::read(&self.scenario)?, message::read(&self.plan)?, &self.config)
    }
}

pub struct Planned {
    pub scenario: v1::Scenario,
    /// With its derived links and generated channels.
    pub model: Scenario,
    /// With its loads worked out afresh, since another program's plan may lack them.
    pub plan: v1::Plan,
}

impl Planned {
    pub fn check(scenario: v1::Scenario, mut plan: v1::Plan, config: &ConfigFlag) -> Result<Self, Failure> {
        let limits = config.load(Vec::new())?.limits;
        let model = planner::model_for(Some(&scenario), &plan, &limits)?.scenario;
        match plan_in::audit(&model, &plan) {
            (Some(delivery), violations) if violations.is_empty() => {
                plan_out::add_figures(&mut plan, &model, &delivery)
            }
            (_, violations) => return Err(rejection(&violations)),
        }
        if !model.operation.today.is_empty()
            && let Some(resolved) = plan_in::surviving(&model, &plan)
        {
            plan.radios = plan_out::radio_settings(&model, &resolved.channels);
        }
        Ok(Self { scenario, model, plan })
    }
}

pub fn rejection(violations: &[v1::Violation]) -> Failure {
    let line = |it: &v1::Violation| {
        format!(
            "\n  {} at {}: {}",
            it.kind().as_str_name().trim_start_matches("VIOLATION_KIND_"),
            it.field,
            it.description
        )
    };
    Exit::BadPlan.with(format_args!(
        "the plan is not valid for this scenario:{}",
        violations.iter().map(line).collect::<String>()
    ))
}
