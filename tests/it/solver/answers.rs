//! Answers that make sense: full service, the best routes over the schedule, warm starts that are kept, true endings.

use meshplan::v1::{Limit, Method, Objective, Stage};
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::support::{
    oracle::{Aim, Oracle},
    *,
};

/// A network whose demands could all be this many times as large.
fn with_headroom(mut scenario: Value, headroom: f64) -> Request {
    let most = Request::new(&scenario)
        .fairness()
        .method(Method::Optimal)
        .with(|it| it.allow_oversupply = true)
        .solve()
        .fairness;
    for demand in scenario["demands"].as_array_mut().unwrap() {
        demand["rate_mbps"] = json!(demand["rate_mbps"].as_f64().unwrap() * most / headroom);
    }
    Request::new(&scenario).method(Method::Optimal)
}

#[test]
fn everyone_is_served_in_full_if_all_that_is_asked_fits() {
    let objectives = [
        Objective::FairnessThenThroughput,
        Objective::Fairness,
        Objective::Throughput,
        Objective::Leximin,
        Objective::Proportional,
    ];
    (0..15).into_par_iter().for_each(|seed| {
        let size = [60, 40, 12][seed as usize % 3];
        let request = with_headroom(networks::town(seed, size, size), [1.3, 1.05][seed as usize % 2]);
        let plan = request.objective(objectives[seed as usize % 5]).solve();
        assert!(plan.fairness > 0.999_99, "seed {seed}: {}", plan.fairness);
    });
}

#[test]
fn everyone_is_served_in_full_where_prices_vanish_or_throughput_stalls() {
    let cases = [(2, 1.3, Objective::Fairness), (12, 1.3, Objective::Fairness), (19, 1.05, Objective::Throughput)];
    for (seed, headroom, objective) in cases {
        let plan = with_headroom(networks::town(seed, 60, 60), headroom).objective(objective).solve();
        assert!(plan.fairness > 0.999_99, "seed {seed}: {}", plan.fairness);
    }
}

#[test]
fn the_routes_are_the_best_that_their_schedule_allows() {
    (0..8).into_par_iter().for_each(|seed| {
        let objective = [Objective::FairnessThenThroughput, Objective::Fairness][seed as usize % 2];
        let request =
            Request::new(&networks::town(seed, 45, 45)).objective(objective).gap([0.01, 0.05][seed as usize / 4]);
        let (plan, oracle) = (request.solve(), Oracle::new(request.0.scenario.as_ref().unwrap()));
        let within = 1.0 - request.0.options.unwrap().gap() / 10.0;
        let best = |aim| oracle.over_schedule(plan.schedule.as_ref().unwrap(), aim);
        assert!(plan.fairness >= within * best(Aim::Fairness), "seed {seed}");
        let floor = plan.fairness * (1.0 - 1e-7);
        assert!(
            objective == Objective::Fairness || plan.throughput_mbps >= within * best(Aim::Throughput { floor }),
            "seed {seed}"
        );
    });
}

#[test]
fn a_warm_start_is_not_given_up_for_a_sliver_of_fairness() {
    // The relay's demand costs half as much airtime, so 0.5% less fairness is worth a lot of throughput.
    let mut scenario = networks::sketch(
        &[("gw", &["1"]), ("far", &["1"]), ("near", &["1"])],
        &[("far", "gw"), ("near", "gw")],
        &[("far", 2.0), ("near", 600.0)],
    );
    scenario["topology"]["links"][0]["capacity_mbps"] = json!(0.02);
    scenario["topology"]["links"][2]["capacity_mbps"] = json!(600);
    let request = Request::new(&scenario).slots(10_000);
    let fairest = request.clone().gap(1e-4).solve();
    let earlier =
        request.clone().objective(Objective::Throughput).with(|it| it.min_fairness = 0.995 * fairest.fairness).solve();
    assert!(earlier.throughput_mbps > 1.3 * fairest.throughput_mbps);
    for method in [Method::Sweep, Method::Optimal, Method::Auto] {
        let request = request.clone().method(method).warm_start(earlier.clone()).certified();
        let plan = request.solve();
        assert!(plan.throughput_mbps >= 0.99 * earlier.throughput_mbps, "{method:?}: {}", plan.throughput_mbps);
        assert_eq!(request.violations(&plan), []);
    }
    // A gain of more than the gap is no sliver.
    assert_close(request.warm_start(earlier).gap(0.001).solve().fairness, fairest.fairness, 0.001);
}

#[test]
fn a_short_period_is_blamed_where_a_longer_one_narrows_the_gap() {
    let endings: Vec<_> = (0..6)
        .into_par_iter()
        .map(|seed| {
            let request = Request::new(&networks::town(seed, 60, 60)).fairness().method(Method::Optimal);
            let (short, long) = (request.clone().slots(100).solve(), request.slots(2000).solve());
            (ending(&short).1, short.gap() > 0.03 && long.gap() < short.gap() / 3.0)
        })
        .collect();
    assert!(endings.iter().any(|&(_, helps)| helps));
    assert!(endings.iter().all(|&(limit, helps)| !helps || limit == Limit::Slots), "{endings:?}");
}

#[test]
fn each_figure_in_the_stream_states_its_floor() {
    let (plan, events) = Request::new(&bundled("n60-rtscts-r2c4")).solve_with_events();
    let swept = plan.sweeps.iter().map(|sweep| sweep.value).next().unwrap();
    assert!(swept < plan.fairness_floor && plan.sweeps[1].fairness_floor == swept);
    for it in iterations(&events) {
        assert_eq!(it.fairness_floor, if it.stage() == Stage::Fairness { 0.0 } else { swept });
    }
    for it in improvements(&events) {
        let is_held = it.fairness_floor > swept && it.fairness_floor <= plan.fairness_floor;
        assert!(if it.stage() == Stage::Fairness { it.fairness_floor == 0.0 } else { is_held });
    }
}

#[test]
fn a_warm_start_of_another_network_and_links_that_are_derived_unasked_get_a_warning() {
    let warned = |request: &Request| Vec::from_iter(request.solve().warnings.into_iter().map(|warning| warning.field));
    let mut scenario = networks::sketch(&[("gw1", &["1"]), ("x", &["1"])], &[("x", "gw1")], &[("x", 1.0)]);
    let (own, other) = (Request::new(&scenario).solve(), Request::new(&small("chain")).solve());
    assert_eq!(warned(&Request::new(&scenario).warm_start(own)), [""; 0]);
    assert_eq!(warned(&Request::new(&scenario).warm_start(other)), ["warm_start"]);

    scenario["topology"]["links"] = json!([]);
    for node in scenario["topology"]["nodes"].as_array_mut().unwrap() {
        node["transmission_range_m"] = json!(50);
    }
    assert_eq!(warned(&Request::new(&scenario)), ["scenario.topology.links"]);
    scenario["topology"]["rate_table"] = json!([{"up_to_m": 50, "rate_mbps": 54}]);
    assert_eq!(warned(&Request::new(&scenario)), [""; 0]);
}
