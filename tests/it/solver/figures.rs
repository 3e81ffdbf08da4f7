//! The verifier checks every figure that a plan states, and asks for none.

use meshplan::v1::{Objective, Plan, ViolationKind};
use serde_json::{Value, json};

use crate::support::*;

/// What a search did, and what other plans would give, cannot be told from this plan.
fn is_checkable(pointer: &str) -> bool {
    let ignored = [
        "/bottleneck",
        "/sweeps",
        "/history",
        "/options",
        "/today_",
        "/least_airtime",
        "/unchecked_gap",
        "/fairness_alone",
    ];
    let is_hopping_plan = pointer.contains("/hopping_") && !pointer.contains("upper_bound");
    !ignored.iter().any(|part| pointer.contains(part)) && !is_hopping_plan
}

/// The pointers of the numbers that a plan could do without. Its routes, schedule and channels are the plan itself.
fn figures(plan: &Value) -> Vec<String> {
    let is_figure = |pointer: &String| {
        let is_plan = ["/schedule", "/routes", "/radios"].iter().any(|part| pointer.starts_with(part));
        let is_index = pointer.ends_with("/demand") || pointer.ends_with(char::is_numeric);
        let is_derived = pointer.ends_with("/probability") || pointer.ends_with("/channel_switches");
        plan.pointer(pointer).unwrap().is_number() && (is_derived || !(is_plan || is_index))
    };
    pointers(plan, "").into_iter().filter(is_figure).collect()
}

fn varied_requests() -> impl Iterator<Item = Request> {
    let objectives = [Objective::FairnessThenThroughput, Objective::Leximin, Objective::Proportional];
    (0..12).map(move |seed| {
        let request = Request::new(&networks::rich(seed, 7)).objective(objectives[seed as usize % 3]);
        let request = request.with(|options| options.skip_unreachable_demands = true);
        if seed % 4 == 3 { request.fixed().gap(0.2) } else { request }
    })
}

#[test]
fn a_plan_with_one_false_figure_is_refused_by_name() {
    let mut falsified = std::collections::BTreeSet::new();
    for request in varied_requests() {
        let plan = to_json(&request.solve());
        for pointer in figures(&plan).into_iter().filter(|pointer| is_checkable(pointer)) {
            let (mut changed, name) = (plan.clone(), pointer.rsplit('/').next().unwrap().to_owned());
            let figure = changed.pointer_mut(&pointer).unwrap();
            *figure = match figure.as_u64() {
                Some(count) => json!(count + 1),
                // A higher bound would still be true.
                None if name.contains("upper_bound") => json!(-1.0),
                None => json!(1.1 * figure.as_f64().unwrap() + 1.0),
            };
            let violations = request.violations(&from_json(&changed));
            let names_it =
                violations.iter().any(|it| it.kind() == ViolationKind::FalseClaim && it.field.ends_with(&name));
            assert!(names_it, "{pointer}: {violations:?}");
            falsified.insert(name);
        }
    }
    for name in ["probability", "channel_switches", "load_mbps", "used", "gap", "fairness_floor", "share", "retunes"] {
        assert!(falsified.contains(name), "no plan had {name}");
    }
}

#[test]
fn a_plan_may_leave_out_any_figure() {
    for request in varied_requests() {
        let plan = request.solve();
        let json = to_json(&plan);
        for pointer in figures(&json).into_iter().filter(|pointer| !pointer.ends_with("/probability")) {
            let (mut fewer, (parent, name)) = (json.clone(), pointer.rsplit_once('/').unwrap());
            fewer.pointer_mut(parent).unwrap().as_object_mut().unwrap().remove(name);
            assert_eq!(request.violations(&from_json(&fewer)), [], "{pointer}");
        }
        let mut bare = Plan::default();
        (bare.options, bare.schedule, bare.routes, bare.radios) =
            (plan.options, plan.schedule, plan.routes, plan.radios);
        for route in bare.routes.iter_mut() {
            route.probability = 0.0;
        }
        bare.demands = plan.demands.into_iter().filter(|demand| demand.skipped).collect();
        assert_eq!(request.violations(&bare), []);
    }
}

#[test]
fn a_plan_is_held_to_the_floor_and_the_ending_that_it_states() {
    let request = Request::new(&small("chain")).slots(7);
    let fields = |change: fn(&mut Plan)| {
        let mut plan = request.solve();
        change(&mut plan);
        Vec::from_iter(request.violations(&plan).into_iter().map(|violation| violation.field))
    };
    assert_eq!(fields(|plan| plan.options.as_mut().unwrap().min_fairness = 0.5), ["options.min_fairness"]);
    assert_eq!(fields(|plan| plan.termination.as_mut().unwrap().reason = 1), ["termination.reason"]);
    assert_eq!(fields(|plan| plan.demands[0].skipped = true), ["demands[0].skipped"]);
    assert_eq!(fields(|plan| plan.links[0].source = "nobody".into()), ["links[0]"]);
}
