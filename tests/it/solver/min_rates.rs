//! Minimum rates near what is possible, on networks that are large enough for balancing.

use meshplan::v1::{Method, Objective, Plan};
use rayon::prelude::*;

use crate::support::{networks::*, *};

/// 50 nodes, of which one is guaranteed this part of what it could get alone.
fn guaranteeing(seed: u64, part: f64) -> Request {
    let mut json = town(seed, 50, 50);
    let like = Request::new(&json);
    guarantee(&mut json, &like, 1, part);
    Request::new(&json).gap(0.03)
}

#[track_caller]
fn solved(request: Request, seed: u64) -> Plan {
    let plan = request.try_solve().unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    assert_eq!(request.violations(&plan), [], "seed {seed}");
    plan
}

#[test]
fn a_heavy_guarantee_leaves_the_others_a_share_near_the_bound() {
    (0..6).into_par_iter().for_each(|seed| {
        let plan = solved(guaranteeing(seed, 0.9).slots(10_000).fairness(), seed);
        let bound = plan.fairness_upper_bound.unwrap();
        assert!(plan.fairness >= 0.9 * bound && plan.fairness > 0.0, "seed {seed}: {} of {bound}", plan.fairness);
    });
}

#[test]
fn it_is_met_with_everyone_served_by_the_proportional_objective_and_the_sweep() {
    (0..4).into_par_iter().for_each(|seed| {
        let request = guaranteeing(seed, 0.8);
        for request in [request.clone().objective(Objective::Proportional), request.method(Method::Sweep)] {
            assert!(solved(request, seed).fairness > 0.0, "seed {seed}");
        }
    });
}

#[test]
fn a_guarantee_of_nearly_all_that_is_possible_is_met() {
    (0..8).into_par_iter().for_each(|seed| {
        let request = guaranteeing(seed, 0.99).gap(0.2);
        solved(request.clone().objective(Objective::Throughput), seed);
        // So little is left that the others may get no slot, but that is another refusal.
        let refusal = request.objective(Objective::Proportional).try_solve().err();
        assert!(matches!(refusal, None | Some(meshplan::Error::TooFewSlots(_))), "seed {seed}: {refusal:?}");
    });
}
