//! Networks large enough to be planned by balancing, with the default options unless a test says otherwise.

use meshplan::v1::{Limit, Method, Objective, Plan, Stage, TerminationReason, solve_response::Event};
use serde_json::{Value, json};

use crate::support::{generated, *};

fn optimal(scenario: &Value) -> Request {
    Request::new(scenario).method(Method::Optimal)
}

fn fairness_gap(plan: &Plan) -> f64 {
    1.0 - plan.fairness / plan.fairness_upper_bound()
}

#[test]
fn bounds_hold_and_plans_come_close_to_the_reference_values() {
    for row in
        read_csv(project_path("benches/scenarios/reference.csv")).iter().filter(|it| it["scenario"].ends_with("dense"))
    {
        let request = optimal(&bundled(&row["scenario"]));
        let (fair, most) = (request.clone().fairness().solve(), request.objective(Objective::Throughput).solve());
        for (value, bound, column) in [
            (fair.fairness, fair.fairness_upper_bound(), "best_fairness"),
            (most.throughput_mbps, most.throughput_upper_bound_mbps(), "best_throughput"),
        ] {
            let known: f64 = row[column].parse().unwrap();
            assert!(
                bound >= known * (1.0 - 1e-4) && value >= 0.98 * known,
                "{}: {value}, {known}, {bound}",
                row["scenario"]
            );
        }
    }
}

#[test]
fn a_floor_at_the_edge_is_held_and_the_search_stops_by_itself() {
    let plan = optimal(&bundled("n60-rtscts-dense")).solve();
    assert!(plan.fairness >= plan.fairness_floor * (1.0 - 1e-7) && fairness_gap(&plan) <= 0.01);
    assert!(plan.gap() < 0.04, "{}", plan.gap());
    assert_eq!(ending(&plan), (TerminationReason::Feasible, Limit::Slots));
}

/// Most links of these networks are at the bottleneck of fairness, where whole slots for the floor are hard to find.
#[test]
fn the_second_stage_finds_slots_for_the_floor_again() {
    for (model, seed) in [("fixed-power-protocol", 8005), ("transmitter", 8006), ("transmitter", 7004)] {
        let scenario = generated(&format!("--area 300 --radios 3 --channels 3 --interference {model} --seed {seed}"));
        let plan = optimal(&scenario).solve();
        assert!(plan.gap() < 0.1 && fairness_gap(&plan) < 0.02, "{model} {seed}: {}", plan.gap());
    }
}

#[test]
fn cutting_planes_lower_the_bound_of_cliques_but_not_below_a_finer_schedule() {
    let request = optimal(&bundled("n60-rtscts-dense"));
    let (plan, events) = request.solve_with_events();
    // Cutting planes come after the last plan.
    let found = improvements(&events).into_iter().find(|it| it.best_value == plan.throughput_mbps).unwrap();
    let bound = plan.throughput_upper_bound_mbps();
    assert!(bound < 0.995 * found.upper_bound(), "{bound} against {}", found.upper_bound());
    assert_eq!(plan, request.clone().with(|it| it.threads = 3).solve());

    let floor = plan.fairness_floor;
    let finer = request.objective(Objective::Throughput).slots(10_000).with(|it| it.min_fairness = floor).solve();
    assert!((0.98 * bound..=bound).contains(&finer.throughput_mbps), "{} of {bound}", finer.throughput_mbps);
}

#[test]
fn many_commodities_get_a_tight_bound() {
    let plan = optimal(&bundled("hard/n200-unicast60")).fairness().solve();
    assert!(
        plan.fairness > 0.23 && fairness_gap(&plan) <= 0.01,
        "{} of {}",
        plan.fairness,
        plan.fairness_upper_bound()
    );
}

#[test]
fn a_large_network_is_planned_around_its_bottleneck() {
    let plan = optimal(&generated("--nodes 7000 --seed 2")).fairness().solve();
    assert_eq!(ending(&plan), (TerminationReason::GapReached, Limit::Unspecified));
}

#[test]
fn the_plan_does_not_depend_on_the_threads() {
    let request = optimal(&generated("--nodes 90 --area 500 --seed 5 --radios 3"));
    assert_eq!(request.solve(), request.with(|it| it.threads = 3).solve());
}

#[test]
fn every_kind_of_limit_and_objective_is_kept_and_bounded_as_by_the_lps() {
    let objectives = [Objective::FairnessThenThroughput, Objective::Throughput, Objective::Proportional];
    for seed in 0..9 {
        let mut scenario = generated(&format!("--nodes 50 --seed {seed} --radios 3 --area 380"));
        let costs = json!([{"per_mbit": 1}, {"channel": "1", "per_mbit": 2}]);
        scenario["constraints"] = json!({"budget": {"limit_per_s": 150 + 40 * seed, "costs": costs}});
        scenario["topology"]["nodes"][0]["gateway"] = json!({"capacity_mbps": 8});
        scenario["topology"]["links"][40]["wired"] = json!(true);
        scenario["demands"][0]["budget_per_s"] = json!(30);
        scenario["demands"][1]["min_rate_mbps"] = json!(0.1 * f64::from(seed));
        scenario["demands"]
            .as_array_mut()
            .unwrap()
            .extend([json!({"target": "n20", "rate_mbps": 3}), json!({"source": "gw0", "rate_mbps": 5})]);
        let request =
            optimal(&scenario).objective(objectives[seed as usize % 3]).with(|it| it.allow_oversupply = seed > 5);
        let plan = request.solve();
        // With oversupply, a slot that rounding spends on the floors would carry much more elsewhere.
        let widest = if seed > 5 { 0.1 } else { 0.05 };
        assert!(request.violations(&plan).is_empty() && plan.gap() < widest, "seed {seed}: {}", plan.gap());
        // So short a period goes to the LPs, and a bound holds for every period.
        let by_lps = request.slots(99).gap(0.5).solve();
        assert!(by_lps.fairness_upper_bound.is_none_or(|bound| plan.fairness <= bound), "seed {seed}");
        assert!(plan.fairness_upper_bound.is_none_or(|bound| by_lps.fairness <= bound), "seed {seed}");
    }
}

#[test]
fn auto_sweeps_every_c_beside_its_result() {
    let request = Request::new(&bundled("n60-txim-r4c7-combined"));
    let (plan, events) = request.solve_with_events();
    assert_eq!(iterations(&events), iterations(&request.clone().method(Method::Sweep).solve_with_events().1));
    // With one thread the sweep waits for the result, which matters more.
    let first_c = events.iter().position(|event| matches!(event, Event::SweepIteration(_))).unwrap();
    assert_eq!(improvements(&events[..first_c]).last().unwrap().stage(), Stage::Throughput);

    let (beside, mixed) = request.with(|it| it.threads = 2).solve_with_events();
    assert_eq!((beside, iterations(&mixed)), (plan, iterations(&events)));
}

#[test]
fn auto_cuts_a_long_sweep_short_by_its_work_and_says_so_of_the_sweep_alone() {
    let request = Request::new(&bundled("n200-rtscts-r3c4")).fairness();
    let (plan, events) = request.solve_with_events();
    let (sweep, streamed) = (plan.sweeps[0], Vec::from_iter(iterations(&events).iter().map(|it| it.c)));
    assert!(sweep.cut_short && sweep.fitted_c.is_none());
    assert_eq!(streamed, Vec::from_iter((sweep.last_c.unwrap()..=sweep.first_c).rev()));
    assert_eq!(plan.termination, request.clone().method(Method::Optimal).solve().termination);
    assert_eq!(plan, request.with(|it| it.threads = 2).solve());
}

#[test]
fn a_fairer_plan_from_the_sweep_raises_the_floor() {
    let mut raised = 0;
    for seed in 0..12 {
        let request = Request::new(&networks::plain(seed, 14)).gap(0.9);
        let (plan, swept) = (request.solve(), request.clone().method(Method::Sweep).solve());
        assert!(
            plan.fairness_floor >= swept.fairness * (1.0 - 1e-6) && plan.fairness >= plan.fairness_floor * (1.0 - 1e-6)
        );
        raised += usize::from(plan.fairness_floor > request.method(Method::Optimal).solve().fairness_floor);
    }
    assert!(raised > 0);
}

#[test]
fn a_stalled_search_advises_a_smaller_gap_and_that_finds_more() {
    let request = optimal(&bundled("n60-rtscts-dense")).objective(Objective::Throughput).slots(10_000);
    let request = request.with(|it| it.min_fairness = 0.3742);
    let plan = request.solve();
    assert_contains(&plan.termination.unwrap().detail, &["a smaller gap makes it search longer"]);
    assert!(request.gap(0.0075).solve().throughput_mbps > plan.throughput_mbps);
}
