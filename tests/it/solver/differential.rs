//! Awkward scenarios, each solved by every method and objective, and held against the other runs and the exact LP.
//!
//! `DIFFERENTIAL_SEEDS=1000` runs more of them.

use meshplan::{
    Error,
    v1::{Method, Objective, Plan},
};
use rayon::prelude::*;

use crate::support::{oracle::*, *};

const SLOTS: [u32; 7] = [1, 2, 3, 5, 20, 1000, 1000];

/// What a plan of 1,000 slots must reach of the best known, and one of a shorter period.
const LEAST_PART: [f64; 2] = [0.9, 0.3];

struct Run {
    name: String,
    objective: Objective,
    is_sweep: bool,
    request: Request,
    result: Result<Plan, Error>,
}

fn runs(request: &Request) -> Vec<Run> {
    use Objective::*;
    let classic = [Fairness, Throughput, FairnessThenThroughput];
    let ways =
        [Method::Sweep, Method::Optimal, Method::Auto].into_iter().flat_map(|method| classic.map(|it| (method, it)));
    let run = |(method, objective): (Method, Objective)| {
        let request = request.clone().method(method).objective(objective);
        let (name, result) = (format!("{method:?} {objective:?}"), request.try_solve());
        Run { name, objective, is_sweep: method == Method::Sweep, request, result }
    };
    ways.chain([(Method::Auto, Leximin), (Method::Auto, Proportional)]).map(run).collect()
}

fn faults(seed: u64) -> Vec<String> {
    let (slots, oversupply) = (SLOTS[seed as usize % SLOTS.len()], seed.is_multiple_of(11));
    let request = Request::new(&networks::awkward(seed)).slots(slots).with(|it| it.allow_oversupply = oversupply);
    let (runs, mut faults) = (runs(&request), Vec::new());
    let plans = || runs.iter().filter_map(|run| run.result.as_ref().ok());
    let best_fairness = plans().map(|plan| plan.fairness).fold(0.0, f64::max);
    let best_throughput =
        |floor: f64| plans().filter(|it| it.fairness >= floor).map(|it| it.throughput_mbps).fold(0.0, f64::max);
    let least_part = LEAST_PART[usize::from(slots < 1000)];
    let exact = exact_fairness(&request).filter(|_| !oversupply);

    for Run { name, objective, is_sweep, request, result } in &runs {
        let mut check =
            |holds: bool, what: &str| faults.extend((!holds).then(|| format!("seed {seed}, {name}: {what}")));
        let is_for_all = *objective != Objective::Throughput;
        let plan = match result {
            Ok(plan) => plan,
            Err(error) => {
                let better = if is_for_all { best_fairness } else { best_throughput(0.0) };
                check(matches!(error, Error::TooFewSlots(_)) && better == 0.0 && slots < 20, &error.to_string());
                continue;
            }
        };
        let (fairness, throughput, rival) = (plan.fairness, plan.throughput_mbps, best_throughput(plan.fairness_floor));
        check(request.violations(plan).is_empty(), "it is not valid");
        check(throughput > 0.0 && (fairness > 0.0 || !is_for_all), "it starves");
        check(
            plan.fairness_upper_bound.is_none_or(|bound| bound >= best_fairness * (1.0 - 1e-6)),
            "false fairness bound",
        );
        check(
            plan.throughput_upper_bound_mbps.is_none_or(|bound| bound >= rival * (1.0 - 1e-6)),
            "false throughput bound",
        );
        if let Some(exact) = exact {
            check(
                fairness <= exact * 1.001 && plan.fairness_upper_bound.unwrap_or(1.0) >= exact * 0.999,
                "the exact LP disagrees",
            );
        }
        if *is_sweep {
            continue;
        }
        if plan.fairness_upper_bound.is_some() {
            let known = exact.filter(|_| slots == 1000).unwrap_or(best_fairness);
            check(fairness >= least_part * known, &format!("fairness {fairness:e} of {known:e}"));
        }
        if plan.throughput_upper_bound_mbps.is_some() {
            let rival = best_throughput(fairness.min(plan.fairness_floor));
            check(throughput >= least_part * rival, &format!("throughput {throughput:e} of {rival:e}"));
        }
    }
    faults.extend(runs.iter().skip(seed as usize % runs.len()).take(1).filter_map(|run| worsening(seed, run, &runs)));
    faults
}

/// The optimum in divisible time, if the naive LP can be trusted with these numbers.
fn exact_fairness(request: &Request) -> Option<f64> {
    let scenario = request.0.scenario.as_ref()?;
    let links = scenario.topology.iter().flat_map(|it| &it.links).map(|link| link.capacity_mbps);
    let is_moderate = scenario.demands.iter().map(|it| it.rate_mbps).chain(links).all(|it| (1e-2..1e5).contains(&it));
    is_moderate.then(|| Oracle::new(scenario).over_all_sets(Aim::Fairness).try_solve())?.filter(|&it| it > 1e-3)
}

/// Solves again from the best plan of any run.
fn worsening(seed: u64, run: &Run, runs: &[Run]) -> Option<String> {
    let value = |plan: &Plan| if run.objective == Objective::Throughput { plan.throughput_mbps } else { plan.fairness };
    let start = runs.iter().filter_map(|it| it.result.as_ref().ok()).max_by(|a, b| value(a).total_cmp(&value(b)))?;
    let mut request = run.request.clone();
    request.0.warm_start = Some(start.clone());
    let reached = request.try_solve().map_or(0.0, |plan| value(&plan));
    // The other two objectives may trade the least share.
    let may_fall = matches!(run.objective, Objective::Leximin | Objective::Proportional);
    (reached < value(start) * (1.0 - 1e-6) && !may_fall)
        .then(|| format!("seed {seed}, {}: a warm start got worse", run.name))
}

#[test]
fn no_run_refuses_starves_or_falls_far_short_where_another_does_better() {
    let seeds = std::env::var("DIFFERENTIAL_SEEDS").map_or(56, |count| count.parse().unwrap());
    let faults: Vec<String> = (0..seeds).into_par_iter().flat_map(faults).collect();
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
}
