//! Bounds and refusals against the oracle that tries every layout. `scripts/brute-force` runs thousands of these cases.

use meshplan::{
    Error,
    v1::{Objective, Plan},
};
use rand::Rng;
use rayon::prelude::*;

use crate::support::{layouts::Layouts, oracle::Aim, *};

/// Every third has wide channels.
fn case(seed: u64) -> Request {
    let (request, random) = (Request::new(&layouts::tiny(seed, seed.is_multiple_of(3))), &mut networks::random(!seed));
    let objectives = [Objective::Fairness, Objective::FairnessThenThroughput, Objective::Throughput];
    let mut request = request.certified().objective(objectives[random.random_range(0..3)]);
    let nodes = &request.0.scenario.as_ref().unwrap().topology.as_ref().unwrap().nodes;
    let are_all_fixed = nodes.iter().flat_map(|node| &node.radios).all(|radio| radio.fixed);
    let is_any_fixed = nodes.iter().flat_map(|node| &node.radios).any(|radio| radio.fixed);
    request = match random.random_range(0..10) {
        0..2 => request.single_path(),
        2 if are_all_fixed => request.csma(),
        _ => request,
    };
    if random.random_bool(0.25) && is_any_fixed { request.max_retunes(random.random_range(0..4)) } else { request }
}

fn ensure(holds: bool, fault: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault()) }
}

fn check_plan(request: &Request, plan: &Plan, layouts: &Layouts, fairest: Option<f64>) -> Result<(), String> {
    let violations = request.violations(plan);
    ensure(violations.is_empty(), || format!("{violations:?}"))?;
    let ending = &plan.termination.as_ref().unwrap().detail;
    ensure(plan.gap.is_some() && !ending.contains("could not confirm"), || ending.clone())?;
    let floor = plan.fairness_floor * (1.0 - 1e-7);
    let most = plan.throughput_upper_bound_mbps.and_then(|_| layouts.optimum(Aim::Throughput { floor }));
    for (value, bound, optimum) in [
        (plan.fairness, plan.fairness_upper_bound, fairest),
        (plan.throughput_mbps, plan.throughput_upper_bound_mbps, most),
    ] {
        let is_between = |bound: f64| optimum.is_some_and(|it| value <= it * 1.00001 && it <= bound * 1.00001);
        ensure(bound.is_none_or(is_between), || {
            format!("{value} of at most {bound:?}, where the optimum is {optimum:?}")
        })?;
    }
    Ok(())
}

/// Returns how the solve ended.
fn check(seed: u64) -> Result<&'static str, String> {
    let asked = case(seed);
    let layouts = Layouts::new(&asked.0);
    let fairest = layouts.optimum(Aim::Fairness);
    // Some ask for a floor that is within reach, and some for one that is not. CSMA reaches less than the oracle knows.
    let (is_csma, part) = (asked.0.options.unwrap().access != 0, [0.0, 0.0, 0.0, 0.9, 1.05][seed as usize % 5]);
    let floor = (part * fairest.unwrap_or(0.0)).min(1.0);
    let request = asked.clone().with(|options| options.min_fairness = floor);
    let is_feasible = fairest.is_some_and(|fairest| fairest > 1e-6 && fairest >= floor * (1.0 - 1e-9));
    let (ending, is_proven) = match request.try_solve() {
        Ok(plan) => return check_plan(&request, &plan, &layouts, fairest).map(|()| "plan"),
        Err(Error::Invalid(_)) => ("no path", true),
        Err(Error::Unconnected { .. }) => ("unconnected", true),
        Err(Error::FairnessUnreached { upper_bound, .. }) => ("floor", upper_bound.is_some()),
        Err(Error::MinRatesUnmet { upper_bound, .. }) => ("minimum rates", upper_bound.is_some()),
        // Minimum rates that take all of the time leave no slot for the others.
        Err(Error::TooFewSlots(_)) => ("minimum rates", false),
        Err(error) => return Err(error.to_string()),
    };
    ensure(!is_feasible || (is_csma && !is_proven), || {
        format!("refused ({ending}), where the optimum is {fairest:?}")
    })?;
    Ok(ending)
}

#[test]
fn no_bound_and_no_refusal_contradicts_brute_force() {
    let number = |name: &str, default: u64| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let (first, count) = (number("BRUTE_FORCE_FIRST", 0), number("BRUTE_FORCE_COUNT", 90));
    let results: Vec<_> = (first..first + count).into_par_iter().map(|seed| (seed, check(seed))).collect();
    let faults =
        Vec::from_iter(results.iter().filter_map(|(seed, it)| Some(format!("{seed}: {}", it.as_ref().err()?))));
    let ended = |ending: &str| results.iter().filter(|(_, result)| result.as_ref() == Ok(&ending)).count();
    println!("{:?}", ["plan", "floor", "minimum rates", "unconnected", "no path"].map(|it| (it, ended(it))));
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(3 * ended("plan") > results.len(), "too few cases have a plan to check");
}
