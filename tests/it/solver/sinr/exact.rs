//! Tiny networks against the LP over every set. `SINR_SEEDS=1000` runs more of them.

use meshplan::v1::{Method, Objective};
use rayon::prelude::*;

use super::*;
use crate::support::oracle::{Aim, Oracle};

fn faults(seed: u64) -> Vec<String> {
    let request = Request::new(&tiny(seed, 5 + seed as usize % 3)).certified();
    let mut oracle = Oracle::new(request.0.scenario.as_ref().unwrap());
    let (best, mut faults) = (oracle.optimum(Aim::Fairness), Vec::new());
    let mut check = |holds: bool, what: String| faults.extend((!holds).then(|| format!("seed {seed}: {what}")));

    let objectives =
        [Objective::FairnessThenThroughput, Objective::Throughput, Objective::Leximin, Objective::Proportional];
    let mut requests = Vec::from(objectives.map(|objective| request.clone().objective(objective)));
    requests.extend([request.clone().method(Method::Sweep), request.clone().fairness().fixed().gap(0.1)]);
    for (place, request) in requests.iter().enumerate() {
        let plan = match request.try_solve() {
            Ok(plan) => plan,
            // Fixed radios may have no channel in common.
            Err(_) if place == 5 => continue,
            Err(error) => return vec![format!("seed {seed}, request {place}: {error}")],
        };
        check(request.violations(&plan).is_empty(), format!("request {place} is not valid"));
        check(plan.fairness <= best * 1.0001, format!("request {place} beats the optimum"));
        if place < 5 {
            let bound = plan.fairness_upper_bound.unwrap_or(1.0);
            check(bound >= best * 0.9999, format!("request {place} has the false bound {bound} below {best}"));
        }
        if place < 2 {
            let most = oracle.optimum(Aim::Throughput { floor: plan.fairness_floor.min(best * 0.999_999) });
            check(
                plan.throughput_upper_bound_mbps() >= most * 0.9999,
                format!("request {place} has a false bound below {most}"),
            );
            check(plan.throughput_mbps >= 0.93 * most, format!("throughput {} of {most}", plan.throughput_mbps));
        }
        if place == 0 {
            check(plan.fairness >= 0.95 * best, format!("fairness {} of {best}", plan.fairness));
        }
    }

    // A refusal with a proof must be true, however near the floor is to the optimum.
    let floor = 0.99 * best;
    if let Err(error) = request.clone().with(|options| options.min_fairness = floor).slots(20_000).try_solve() {
        check(false, format!("it refuses {floor} of {best}: {error}"));
    }
    let period = 2 + seed as u32 % 3;
    if let Err(error) = request.clone().fairness().slots(period).try_solve() {
        let is_false = error.to_string().contains("proven")
            && oracle.whole_slots_allow(period, &vec![1e-4; request.0.scenario.as_ref().unwrap().demands.len()]);
        check(!is_false, format!("{period} slots suffice: {error}"));
    }
    faults
}

#[test]
fn no_bound_and_no_refusal_is_false_and_plans_come_near_the_optimum() {
    let seeds = std::env::var("SINR_SEEDS").map_or(30, |count| count.parse().unwrap());
    let faults: Vec<String> = (0..seeds).into_par_iter().flat_map(faults).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_reference_networks_get_their_fairness_with_a_tight_proof() {
    for row in read_csv(project_path("benches/scenarios/sinr/reference.csv")) {
        if ["ap4", "ap12", "n20-r2c2", "n60-r2c4"].contains(&row["scenario"].as_str()) {
            let request =
                Request::new(&bundled(&format!("sinr/{}", row["scenario"]))).fairness().slots(10_000).certified();
            let (plan, best) = (request.solve(), row["best_fairness"].parse::<f64>().unwrap());
            assert!(
                plan.fairness >= 0.98 * best && plan.fairness_upper_bound() >= 0.9995 * best && plan.gap() <= 0.02,
                "{row:?}"
            );
            assert_eq!(meshplan::verify(&request.verification(&plan)).unwrap().confirmed_bounds, 2);
        }
    }
}
