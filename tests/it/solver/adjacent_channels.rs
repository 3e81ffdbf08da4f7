//! Radios on one mast cannot use adjacent channels at once.

use meshplan::v1::{self, Method, Routing};
use serde_json::{Value, json};

use crate::support::{networks::sketch, *};

/// Lists each base channel as adjacent to the one before it.
fn with_adjacent_channels(mut scenario: Value) -> Value {
    let mut before = None;
    for channel in scenario["topology"]["channels"].as_array_mut().unwrap() {
        if channel["combines"].is_null() {
            channel["adjacent_to"] = json!(Vec::from_iter(before.replace(channel["id"].clone())));
        }
    }
    scenario
}

#[test]
fn three_radios_on_three_channels_use_only_the_outer_two() {
    let all: &[&str] = &["1 2 3"; 3];
    let nodes = [("gw", all), ("a", &all[..1]), ("b", &all[..1]), ("c", &all[..1])];
    let scenario = sketch(&nodes, &[("a", "gw"), ("b", "gw"), ("c", "gw")], &[("a", 12.0), ("b", 12.0), ("c", 12.0)]);
    let crowded = Request::new(&scenario).fairness().solve();
    assert_close(crowded.fairness, 1.0, 1e-6);

    let request = Request::new(&with_adjacent_channels(scenario)).fairness().slots(60).certified();
    assert_contains(&request.violations(&crowded)[0].description, &["use adjacent channels on one mast"]);
    let plan = request.solve();
    assert_close(plan.fairness, 2.0 / 3.0, 1e-6);
    assert_close(plan.fairness_upper_bound.unwrap(), 2.0 / 3.0, 0.01);
    assert_eq!(request.violations(&plan), []);

    let fixed = request.fixed().solve();
    assert_close(fixed.fairness, 0.5, 1e-6);
}

#[test]
fn a_proof_must_not_call_channels_adjacent_that_are_not() {
    let all: &[&str] = &["1 2 3"; 2];
    let scenario =
        sketch(&[("gw", all), ("a", all), ("b", &["2"])], &[("a", "gw"), ("b", "gw")], &[("a", 24.0), ("b", 24.0)]);
    let plan = Request::new(&with_adjacent_channels(scenario.clone())).fairness().certified().solve();
    assert_close(plan.fairness_upper_bound.unwrap(), 1.0 / 3.0, 0.01);
    let violations = Request::new(&scenario).violations(&plan);
    assert_contains(&violations[0].description, &["channels that its node can use at once"]);
}

#[test]
fn different_nodes_use_adjacent_channels_at_once() {
    let nodes: [(&str, &[&str]); 4] = [("gw1", &["1"]), ("a", &["1"]), ("gw2", &["2"]), ("b", &["2"])];
    let scenario = sketch(&nodes, &[("a", "gw1"), ("b", "gw2")], &[("a", 12.0), ("b", 12.0)]);
    assert_close(Request::new(&with_adjacent_channels(scenario)).fairness().solve().fairness, 1.0, 1e-6);
}

#[test]
fn every_method_keeps_them_apart_in_random_networks_and_proves_its_bounds() {
    let mut slowed = 0;
    for seed in 0..24 {
        let mut scenario = if seed % 2 == 0 { networks::plain(seed, 7) } else { summed::tiny(seed, 6) };
        // A mesh that routes by itself keeps to no constraints.
        scenario["constraints"] = Value::Null;
        let free = Request::new(&scenario).fairness().slots(120).solve();
        let request = Request::new(&with_adjacent_channels(scenario)).fairness().slots(120).certified();
        let best = request.solve();
        slowed += usize::from(best.fairness_upper_bound.unwrap() < free.fairness);
        let others = [
            request.clone().method(Method::Sweep),
            request.clone().exact(),
            request.clone().installed(&free),
            request.clone().with(|it| it.set_order(v1::SlotOrder::Delay)),
            request.clone().fixed(),
            request.clone().csma(),
            request.clone().with(|it| it.set_routing(Routing::Etx)),
        ];
        assert_eq!(request.violations(&best), [], "seed {seed}");
        for (mode, request) in others.into_iter().enumerate() {
            let plan = request.try_solve().unwrap_or_else(|error| panic!("seed {seed}, mode {mode}: {error}"));
            assert_eq!(request.violations(&plan), [], "seed {seed}, mode {mode}");
        }
    }
    assert!(slowed >= 4, "{slowed}");
}

#[test]
fn the_bound_on_upgrades_allows_for_a_radio_that_eases_a_mast() {
    let request = |radios: &[&str]| {
        let nodes = [("gw", radios), ("a", &["1"]), ("b", &["2"]), ("c", &["3"])];
        let (pairs, uplinks) = ([("a", "gw"), ("b", "gw"), ("c", "gw")], [("a", 12.0), ("b", 12.0), ("c", 12.0)]);
        Request::new(&with_adjacent_channels(sketch(&nodes, &pairs, &uplinks))).fairness().slots(60)
    };
    assert_close(request(&["1 3", "2", "1 3"]).solve().fairness, 0.5, 1e-6);
    let advice = request(&["1 3", "2"]).upgrade(what_if::at_unit_cost(&[what_if::Kind::Radio]), Some(1.0));
    assert_close(advice.today_value(), 1.0 / 3.0, 1e-6);
    assert!(advice.upper_bound.is_none_or(|bound| bound >= 0.5 - 1e-6), "{:?}", advice.upper_bound);
}
