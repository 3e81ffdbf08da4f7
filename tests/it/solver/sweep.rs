//! The paper's method.

use meshplan::{
    Error,
    v1::{Limit, Method, Objective, Stage, TerminationReason, solve_response::Event},
};
use serde_json::json;

use crate::support::{oracle::Oracle, *};

fn sweep(scenario: &serde_json::Value) -> Request {
    Request::new(scenario).method(Method::Sweep).fairness().slots(10_000)
}

#[test]
fn agrees_with_the_reference_at_c_1_and_delivers_it() {
    let references = read_csv(project_path("benches/scenarios/reference.csv"));
    let references: Vec<_> = references.iter().filter(|row| row["scenario"].starts_with("n60-")).collect();
    assert_eq!(references.len(), 13);
    for row in references {
        let (plan, events) = sweep(&bundled(&row["scenario"])).solve_with_events();
        let (last, expected) = (iterations(&events).pop().unwrap(), row["sweep_c1"].parse::<f64>().unwrap());
        assert_eq!(last.c, 1);
        assert!((last.lp_value() - expected).abs() < 1e-5, "{}: {last:?}", row["scenario"]);
        assert!(plan.fairness >= 0.98 * expected);
    }
}

#[test]
fn every_c_has_the_value_of_the_printed_lp() {
    for seed in 0..24 {
        let request = sweep(&networks::plain(seed, 12));
        let oracle = Oracle::new(request.0.scenario.as_ref().unwrap());
        let all = iterations(&request.solve_with_events().1);
        for iteration in all.iter().filter(|it| it.c <= 6 || it.c == all[0].c) {
            assert_close(iteration.lp_value(), oracle.printed(iteration.c.into()).solve(), 1e-4);
        }
    }
}

#[test]
fn reports_each_c_from_the_model_constant_down_to_the_first_that_fits() {
    for (name, first) in [("rtscts", 120), ("fprim", 25), ("prim", 337), ("txim", 5)] {
        let (plan, events) = sweep(&bundled(&format!("n60-{name}-r2c4"))).solve_with_events();
        assert!(matches!(events[0], Event::ModelBuilt(_)));
        let all = iterations(&events);
        assert_eq!(all.iter().map(|it| it.c).collect::<Vec<_>>(), (1..=first).rev().collect::<Vec<_>>());
        assert_eq!(events.len(), all.len() + 1);
        assert!(all.iter().all(|it| it.fitted == (it.c == 1) && it.fitted == (it.periods_needed <= 1.000_001)));
        let best = all.iter().map(|it| it.shrunk_value()).fold(0.0, f64::max);
        assert_close(plan.sweeps[0].value, best, 1e-6);
        assert!(plan.fairness >= plan.sweeps[0].value);
        assert_eq!(plan.sweeps[0].chosen_c, all.iter().find(|it| it.shrunk_value() == best).map(|it| it.c));
        assert_eq!((plan.sweeps[0].last_c, plan.sweeps[0].cut_short), (Some(1), false));
        assert_eq!(ending(&plan), (TerminationReason::SweepFinished, Limit::Unspecified));
        assert_eq!((plan.fairness_upper_bound, plan.gap), (None, None));
    }
}

#[test]
fn the_nominal_guarantee_has_both_betas() {
    let mut chain = small("chain");
    chain["constraints"] = json!({"capacity_uncertainty": {"beta1": 1.25, "beta2": 2}});
    let result = sweep(&chain).solve().sweeps[0];
    assert_eq!(result.fitted_c, Some(1));
    assert_close(result.nominal_guarantee(), 1.0 / (120.0 * 1.25 * 2.0), 1e-12);
}

#[test]
fn a_model_without_a_constant_starts_where_no_row_binds() {
    for model in
        [json!({"protocol": {"eta": 0}}), json!({"protocol": {"eta": 1e-9}}), json!({"hop_count": {"hops": 1}})]
    {
        let mut scenario = bundled("n60-prim-r2c4");
        scenario["topology"]["interference"] = model;
        let (plan, events) = sweep(&scenario).solve_with_events();
        let first = iterations(&events)[0];
        assert!((2..30).contains(&first.c), "{first:?}");
        assert!(plan.sweeps[0].nominal_guarantee() < 1e-9);
        // Without interference rows the model makes no difference.
        assert_close(
            first.lp_value(),
            iterations(&sweep(&bundled("n60-prim-r2c4")).solve_with_events().1)[0].lp_value(),
            1e-4,
        );
    }
}

#[test]
fn the_second_stage_keeps_the_fairness_and_adds_throughput() {
    let request = sweep(&bundled("n60-rtscts-r2c4"));
    let fair = request.solve();
    let (both, events) = request.objective(Objective::FairnessThenThroughput).solve_with_events();
    assert!(both.fairness >= fair.fairness * (1.0 - 1e-6));
    assert!(both.throughput_mbps > 1.2 * fair.throughput_mbps);
    assert!(iterations(&events).iter().any(|it| it.stage() == Stage::Throughput));
}

#[test]
fn the_second_stage_ends_at_the_first_c_whose_fairness_misses_the_floor() {
    let (plan, events) = Request::new(&bundled("n60-rtscts-r2c4")).method(Method::Sweep).solve_with_events();
    let (fairness, throughput): (Vec<_>, Vec<_>) =
        iterations(&events).into_iter().partition(|it| it.stage() == Stage::Fairness);
    assert_eq!(throughput.last().unwrap().lp_value, None);
    for (first, second) in fairness.iter().zip(&throughput) {
        assert_eq!((first.c, first.lp_value() >= plan.fairness_floor), (second.c, second.lp_value.is_some()));
    }
}

#[test]
fn the_second_stage_runs_also_when_rounding_has_passed_the_lps_fairness() {
    // Here one link binds, and its options round up to more slots than the LP allows a link.
    let request = sweep(&generated("--seed 4 --radios 2 --channels 7"));
    let (plan, events) = request.clone().objective(Objective::FairnessThenThroughput).solve_with_events();
    assert!(plan.fairness_floor > iterations(&events)[0].lp_value() * (1.0 + 1e-6));
    assert!(plan.fairness >= plan.fairness_floor * (1.0 - 1e-6));
    assert!(plan.throughput_mbps > 2.0 * request.solve().throughput_mbps);
}

#[test]
fn a_floor_that_it_misses_is_not_called_infeasible() {
    let error = sweep(&small("chain-two-radios")).with(|it| it.min_fairness = 0.59).try_solve().unwrap_err();
    assert!(
        matches!(error, Error::FairnessUnreached { upper_bound: None, reached, .. } if (reached - 0.5).abs() < 1e-3),
        "{error:?}"
    );
    assert!(!error.to_string().contains("infeasible"));
}
