//! Checks a RankOutages request.

use crate::{
    api::{
        Error,
        audit::audit,
        check,
        check::{Checked, Findings},
        plan_in, v1,
    },
    model::Limits,
    planning::{
        advice::{offers::Catalogue, without_sweep},
        planner,
    },
};

const DEFAULT_GAP: f64 = 0.015;
const DEFAULT_REMEDIES: u32 = 3;

/// A request that can be answered.
pub struct Request<'a> {
    pub scenario: &'a v1::Scenario,
    /// Its gap is that of the intact network.
    pub intact: Checked,
    pub options: v1::SolveOptions,
    pub catalogue: Catalogue,
    pub remedies: usize,
    pub warnings: Vec<v1::Problem>,
}

pub fn check<'a>(request: &'a v1::RankOutagesRequest, limits: &Limits) -> Result<Request<'a>, Error> {
    let mut findings = Findings::default();
    let mut options = without_sweep(request.options, &mut findings);
    options.gap = Some(findings.number("options.gap", options.gap.unwrap_or(DEFAULT_GAP), 0.0..=1.0));
    if let Some(plan) = &request.plan {
        options = held_to(options, plan.options.unwrap_or_default());
    }
    let checked = |options: v1::SolveOptions| {
        check::check(
            request.scenario.as_ref(),
            Some(&v1::SolveOptions { gap: Some(options.gap() / 2.0), ..options }),
            limits,
        )
    };
    let mut intact = findings.absorb(checked(options));
    let states_channels = intact
        .iter()
        .flat_map(|it| &it.scenario.network.nodes)
        .flat_map(|it| &it.radios)
        .any(|it| it.current.is_some());
    if states_channels && request.plan.is_none() && options.max_retunes.is_none() {
        intact = findings.absorb(checked(v1::SolveOptions { max_retunes: Some(0), ..options }));
    }
    let checked = request.scenario.as_ref().zip(intact).and_then(|(scenario, intact)| {
        if let Some(plan) = &request.plan {
            check_plan(scenario, plan, options, limits, &mut findings);
        }
        let none = v1::Offers::default();
        Some((
            Catalogue::check(request.offers.as_ref().unwrap_or(&none), scenario, &intact, limits, &mut findings)?,
            scenario,
            intact,
        ))
    });
    let (catalogue, scenario, intact) = checked.ok_or(Error::Invalid(findings.problems))?;
    let remedies = if catalogue.offers.is_empty() { 0 } else { request.remedies.unwrap_or(DEFAULT_REMEDIES) as usize };
    Ok(Request { scenario, intact, options, catalogue, remedies, warnings: findings.warnings })
}

/// The rules that a plan was made under hold for its outages too.
fn held_to(options: v1::SolveOptions, plans: v1::SolveOptions) -> v1::SolveOptions {
    v1::SolveOptions {
        disable_combining: options.disable_combining || plans.disable_combining,
        skip_unreachable_demands: options.skip_unreachable_demands || plans.skip_unreachable_demands,
        fixed_channels: options.fixed_channels || plans.fixed_channels,
        single_path: options.single_path || plans.single_path,
        access: if options.access == 0 { plans.access } else { options.access },
        routing: if options.routing == 0 { plan_in::routing(&plans) } else { options.routing },
        ..options
    }
}

fn check_plan(
    scenario: &v1::Scenario,
    plan: &v1::Plan,
    options: v1::SolveOptions,
    limits: &Limits,
    findings: &mut Findings,
) {
    let stated = plan.options.unwrap_or_default();
    let options =
        v1::SolveOptions { allow_oversupply: stated.allow_oversupply, max_retunes: stated.max_retunes, ..options };
    let plan = v1::Plan { options: Some(options), ..plan.clone() };
    match planner::model_for(Some(scenario), &plan, limits) {
        Ok(model) => {
            for violation in audit(&model.scenario, &plan).violations {
                let remedy = "give a valid plan for this scenario and these options, or none";
                findings.problem(format_args!("plan.{}", violation.field), violation.description, remedy);
            }
        }
        Err(error) => findings.problem("plan.options", error, "give a plan for this scenario, or none"),
    }
}
