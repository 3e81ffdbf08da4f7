//! Solve, Validate and Verify, from message to message, in this process.

use std::{sync::mpsc::Sender, time::Instant};

pub use super::observer::Observer;
use super::{
    installed::check_request,
    reporter::{Reporter, Watcher},
    warm_start::{adopt, or_warm_start},
};
use crate::{
    api::{
        Error, Refused,
        audit::{Audit, audit_in_full},
        bounds::BoundChecker,
        check::{Checked, check},
        plan_in, plan_out, refutation,
        v1::{self, solve_response::Event},
    },
    model::{DemandId, Difficulty, Limits, Plan, unreachable_demands},
    solve::{Clock, Event as SolverEvent, Failure, Outcome, WarmStart, quietly, solve as run_solver, threads},
    verify::Violations,
};

pub fn solve(request: &v1::SolveRequest, limits: &Limits, observer: Watcher) -> Result<v1::Plan, Refused> {
    let started = Instant::now();
    let checked = check_request(request, limits).map_err(Error::from)?;
    let (options, wants_proof) = (Some(checked.options), checked.wants_certificate);
    let stream_plans = request.options.is_some_and(|options| options.stream_plans);
    let clock = Clock::new(started, checked.settings.time_limit);
    let earlier = request.warm_start.as_ref().filter(|_| request.installed.is_none());
    solve_checked(checked, earlier, &clock, Some((observer, stream_plans))).map_err(|mut refused| {
        if let Some(refutation) = refused.refutation.take().filter(|_| wants_proof) {
            observer.event(Event::Refutation(v1::Refutation { options, ..*refutation }));
        }
        refused
    })
}

/// A solve that nobody watches.
pub fn solve_within(checked: Checked, earlier: Option<&v1::Plan>, clock: &Clock) -> Result<v1::Plan, Refused> {
    quietly(|| solve_checked(checked, earlier, clock, None))
}

/// `watching` has the observer, and whether it gets each better plan with its event.
fn solve_checked(
    mut checked: Checked,
    earlier: Option<&v1::Plan>,
    clock: &Clock,
    mut watching: Option<(Watcher, bool)>,
) -> Result<v1::Plan, Refused> {
    let mut warm_start = earlier.and_then(|plan| adopt(&mut checked, plan));
    loop {
        let mut bounds = BoundChecker::new(&checked.scenario, &checked.settings);
        let reporter = watching.as_mut().map(|(observer, stream_plans)| Reporter {
            checked: &checked,
            bounds: &mut bounds,
            observer: *observer,
            stream_plans: *stream_plans,
            warm_start: warm_start.as_ref(),
            last: None,
        });
        let (Checked { scenario, settings, .. }, is_watched) = (&checked, reporter.is_some());
        let search = |sender: &Sender<SolverEvent>| {
            let listener = |event| {
                if is_watched {
                    sender.send(event).ok();
                }
            };
            run_solver(scenario, settings, warm_start.as_ref(), clock, &listener)
        };
        let follow = |events| _ = reporter.map(|mut reporter| reporter.follow(events));
        match threads::on_pool(settings.threads, search, follow).unwrap_or_else(|halt| Err(halt.into())) {
            Ok(outcome) => {
                return Ok(finish(&checked, &or_warm_start(&outcome, warm_start.as_ref(), &checked), bounds.fault)?);
            }
            Err(Failure::Unconnected { demands, channels }) if may_skip(&checked, demands.len()) => {
                checked.skip_unconnected(&demands);
                let plan = Plan::empty(&checked.scenario, checked.settings.period, channels);
                warm_start = Some(WarmStart { plan, is_valid: false });
            }
            Err(failure) => return Err(Refused::new(failure, &checked.scenario, &checked.settings)),
        }
    }
}

/// The checked plan of a finished solve, with the tightest bounds that the verifier can confirm. `fault` is why
/// a bound was withheld on the way.
fn finish(checked: &Checked, outcome: &Outcome, fault: Option<String>) -> Result<v1::Plan, Error> {
    let _span = tracing::info_span!("verify").entered();
    // The reporter's checker remembers the proofs that it happened to see, which would make the plan depend on timing.
    let mut checker = BoundChecker::new(&checked.scenario, &checked.settings);
    let mut plan = plan_out::checked_plan(checked, outcome, &checker.bounds(outcome, Difficulty::Cases))?;
    plan.certificate = checked.wants_certificate.then(|| checker.certificate());
    if let Some(fault) = fault.or(checker.fault) {
        let remedy = "the plan is valid, and so are the bounds that it states; please report this fault";
        plan.warnings.push(v1::Problem::new(
            "plan".to_owned(),
            format!("a bound was withheld, as {fault}"),
            remedy.into(),
        ));
    }
    Ok(plan)
}

fn may_skip(checked: &Checked, demands: usize) -> bool {
    checked.options.skip_unreachable_demands && demands < checked.scenario.planned_demands().count()
}

pub fn validate(request: &v1::ValidateRequest, limits: &Limits) -> v1::ValidateResponse {
    match check(request.scenario.as_ref(), request.options.as_ref(), limits) {
        Ok(checked) => {
            v1::ValidateResponse { problems: Vec::new(), warnings: checked.warnings, size: Some(checked.size) }
        }
        Err(refusal) => v1::ValidateResponse { problems: refusal.problems, warnings: refusal.warnings, size: None },
    }
}

/// The model that `plan` is judged by.
pub fn model_for(scenario: Option<&v1::Scenario>, plan: &v1::Plan, limits: &Limits) -> Result<Checked, Error> {
    let stated = plan.options.unwrap_or_default();
    let options = v1::SolveOptions {
        skip_unreachable_demands: true,
        disable_combining: stated.disable_combining,
        fixed_channels: stated.fixed_channels,
        single_path: stated.single_path,
        max_retunes: stated.max_retunes,
        access: stated.access,
        routing: plan_in::routing(&stated),
        ..Default::default()
    };
    let mut checked = check(scenario, Some(&options), limits)?;
    if plan.changes.is_some() {
        plan_in::take_current_channels(&mut checked.scenario, plan);
    }
    if !checked.scenario.operation.today.is_empty()
        && let Some(planned) = plan_in::surviving(&checked.scenario, plan)
    {
        // The plan may skip a demand that has no path on its own channels, or none today.
        let lost = [&planned.channels, &checked.scenario.operation.today]
            .map(|channels| unreachable_demands(&checked.scenario, channels));
        let is_marked = |id: &DemandId| plan.demands.get(usize::from(*id)).is_some_and(|service| service.skipped);
        for id in lost.into_iter().flatten().filter(is_marked) {
            checked.scenario.demands[id].skipped = true;
        }
    }
    // Unless the plan or the scenario says that they are skipped, demands without a path count as unserved.
    for demand in &mut checked.scenario.demands {
        demand.skipped &= stated.skip_unreachable_demands || demand.may_lack_path;
    }
    Ok(checked)
}

pub fn verify(request: &v1::VerifyRequest, limits: &Limits) -> Result<v1::VerifyResponse, Error> {
    let problem = |cause: &str| {
        Error::Invalid(vec![v1::Problem::new("plan".into(), cause.into(), "send one plan, or one refutation".into())])
    };
    let audit = match (&request.plan, &request.refutation) {
        (Some(plan), None) => audit_in_full(&model_for(request.scenario.as_ref(), plan, limits)?.scenario, plan),
        (None, Some(listed)) => {
            let Checked { scenario, settings, .. } = check(request.scenario.as_ref(), listed.options.as_ref(), limits)?;
            let mut violations = Violations::default();
            refutation::check(listed, &scenario, &settings, &mut violations);
            Audit {
                delivery: None,
                violations: violations.0.into_iter().map(Into::into).collect(),
                confirmed_bounds: 0,
                sinr_shortfall: None,
            }
        }
        (None, None) => return Err(problem("it is missing")),
        (Some(_), Some(_)) => return Err(problem("it comes with a refutation")),
    };
    let Audit { delivery, violations, confirmed_bounds, sinr_shortfall } = audit;
    let (fairness, throughput_mbps) = delivery.map_or((0.0, 0.0), |delivery| (delivery.fairness, delivery.throughput));
    Ok(v1::VerifyResponse {
        valid: violations.is_empty(),
        violations,
        fairness,
        throughput_mbps,
        confirmed_bounds,
        sinr_shortfall,
    })
}
