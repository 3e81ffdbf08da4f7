//! Each part of the model, against a value worked out by hand.
//!
//! `chain` is gw - a - b - c, 60 m apart, on one 12 Mbit/s channel that all links share. a, b and c each
//! send 4 Mbit/s up, which makes 24 Mbit/s of hops. In `pair-*`, two links of 12 Mbit/s each carry one
//! uplink.

use meshplan::v1::{Method, Objective, Plan};
use serde_json::{Value, json};

use crate::support::*;

/// Both methods must reach `expected`, and the bound must meet it.
#[track_caller]
fn assert_fairness(scenario: &Value, expected: f64) -> Plan {
    let request = Request::new(scenario).fairness().exact();
    assert_close(request.clone().method(Method::Sweep).solve().fairness, expected, 1e-3);
    let plan = request.method(Method::Optimal).solve();
    assert_close(plan.fairness, expected, 1e-3);
    assert_close(plan.fairness_upper_bound.unwrap(), expected, 1e-4);
    plan
}

fn each_node(scenario: &mut Value, change: impl Fn(usize, &mut Value)) {
    for (place, node) in scenario["topology"]["nodes"].as_array_mut().unwrap().iter_mut().enumerate() {
        change(place, node);
    }
}

/// Two separate links of 12 Mbit/s that each carry 12 Mbit/s, on the given channels, without positions.
fn two_links(channels: Value, used: [&str; 2], interference: Value) -> Value {
    let node = |id: &str, side: usize| json!({"id": id, "radios": [{"channels": [used[side]]}]});
    json!({
        "topology": {
            "channels": channels,
            "nodes": [node("p", 0), node("q", 0), node("s", 1), node("t", 1)],
            "links": [{"source": "p", "target": "q", "capacity_mbps": 12}, {"source": "s", "target": "t", "capacity_mbps": 12}],
            "interference": interference,
        },
        "demands": [{"source": "p", "target": "q", "rate_mbps": 12}, {"source": "s", "target": "t", "rate_mbps": 12}],
    })
}

fn listed_conflict() -> Value {
    json!({"explicit": {"conflicts": [{"first": {"source": "p", "target": "q"}, "second": {"source": "s", "target": "t"}}]}})
}

#[test]
fn every_small_case_reaches_its_optimum_with_a_matching_bound() {
    let cases = read_csv(project_path("tests/data/small/expected.csv"));
    assert_eq!(cases.len(), 11);
    for case in cases {
        let expected: f64 = case["best_fairness"].parse().unwrap();
        for method in [Method::Auto, Method::Optimal] {
            let plan = Request::new(&small(&case["scenario"])).method(method).slots(10_000).solve();
            assert_close(plan.fairness, expected, 1e-3);
            assert_close(plan.fairness_upper_bound.unwrap(), expected, 1e-3);
        }
    }
}

#[test]
fn each_geometric_model_switches_at_its_boundary() {
    // p -> q ... s -> t on a line: p = 0, q = 50, s = 50 + gap, t = 100 + gap.
    for (model, conflicting_gap, free_gap) in [
        (json!({"rts_cts": {}}), 100.0, 100.1),               // d(q, s) <= R_I
        (json!({"fixed_power_protocol": {}}), 100.0, 100.1),  // d(s, q) <= R_I
        (json!({"protocol": {"eta": 0.5}}), 74.9, 75.0),      // d(s, q) < 1.5 * 50
        (json!({"transmitter": {"eta": 0.25}}), 99.9, 100.0), // d(p, s) < 1.25 * 120
    ] {
        for (gap, expected) in [(conflicting_gap, 0.5), (free_gap, 1.0)] {
            let mut scenario = two_links(json!([{"id": "1"}]), ["1", "1"], model.clone());
            each_node(&mut scenario, |place, node| {
                node["position"] = json!({"x_m": ([0.0, 50.0, 50.0 + gap, 100.0 + gap][place])});
                node["transmission_range_m"] = json!(60);
                node["interference_range_m"] = json!(100);
            });
            assert_fairness(&scenario, expected);
        }
    }
}

#[test]
fn explicit_conflicts_hold_only_where_listed() {
    assert_fairness(&two_links(json!([{"id": "1"}]), ["1", "1"], listed_conflict()), 0.5);
    assert_fairness(&two_links(json!([{"id": "1"}]), ["1", "1"], json!({"explicit": {}})), 1.0);
}

#[test]
fn hop_count_reaches_as_far_as_it_says() {
    // With 0 hops, c -> b and a -> gw send at once, and the 20 Mbit/s through a are what binds.
    for (hops, expected) in [(0, 0.6), (1, 0.5)] {
        let mut chain = small("chain");
        chain["topology"]["interference"] = json!({"hop_count": {"hops": hops}});
        assert_fairness(&chain, expected);
    }
}

#[test]
fn partial_overlap_holds_both_ways_and_extends_to_combined_channels() {
    let channels = json!([{"id": "1"}, {"id": "2"}, {"id": "3", "interferes_with": ["2"]}, {"id": "1-2", "combines": ["1", "2"], "rate_factor": 1}]);
    for (used, expected) in [(["1", "3"], 1.0), (["2", "3"], 0.5), (["1-2", "3"], 0.5), (["1-2", "1"], 0.5)] {
        assert_fairness(&two_links(channels.clone(), used, listed_conflict()), expected);
    }
}

#[test]
fn combined_channels_can_be_generated_and_switched_off() {
    let mut chain = small("chain-combined");
    chain["topology"]["channels"] = json!([{"id": "1"}, {"id": "2"}]);
    chain["topology"]["max_combined_width"] = json!(2);
    each_node(&mut chain, |_, node| node["radios"] = json!([{"channels": ["1", "2"]}]));
    assert_fairness(&chain, 0.5);
    // On narrow channels, a's one radio must handle 40 Mbit/s at 12.
    for scenario in [chain, small("chain-combined")] {
        assert_close(
            Request::new(&scenario).with(|it| it.disable_combining = true).exact().solve().fairness,
            0.3,
            1e-3,
        );
    }
}

#[test]
fn a_link_has_its_own_rate_per_direction_and_channel() {
    let mut chain = small("chain");
    chain["topology"]["links"][0]["capacity_mbps"] = json!(1); // gw -> a, which uplinks do not use
    chain["topology"]["links"][1]["channel_rates"] = json!([{"channel": "1", "rate_mbps": 4}]);
    assert_fairness(&chain, 1.0 / (12.0 / 4.0 + 12.0 / 12.0));
}

#[test]
fn links_are_derived_from_metres_or_degrees_and_the_rate_table() {
    let mut chain = small("chain");
    chain["topology"]["links"] = json!([]);
    assert_fairness(&chain, 18.0 / 24.0); // 802.11a gives 18 Mbit/s at 60 m
    each_node(&mut chain, |place, node| {
        node["position"] = json!({"latitude_deg": 0, "longitude_deg": 10.0 + 0.0007 * place as f64})
    });
    assert_fairness(&chain, 6.0 / 24.0); // 78 m apart
    chain["topology"]["rate_table"] = json!([{"up_to_m": 500, "rate_mbps": 3}]);
    assert_fairness(&chain, 3.0 / 24.0); // the 90 m range still allows neighbours only
}

#[test]
fn a_wired_link_takes_no_airtime_but_has_a_capacity() {
    let mut chain = small("chain");
    chain["topology"]["links"][1]["wired"] = json!(true);
    let plan = assert_fairness(&chain, 1.0);
    assert!(plan.schedule.unwrap().transmissions.iter().all(|it| it.target != "gw"));
    chain["topology"]["links"][1]["capacity_mbps"] = json!(3);
    assert_fairness(&chain, 0.25);
}

#[test]
fn uplink_and_downlink_share_the_backhaul_and_do_not_cancel() {
    let mut chain = small("chain");
    chain["demands"] = json!([{"source": "a", "rate_mbps": 12}, {"target": "a", "rate_mbps": 12}]);
    assert_fairness(&chain, 0.5);
    chain["topology"]["nodes"][0]["gateway"] = json!({"capacity_mbps": 6});
    let gateway = &assert_fairness(&chain, 0.25).gateways[0];
    assert_close(gateway.uplink_mbps, 3.0, 1e-6);
    assert_close(gateway.downlink_mbps, 3.0, 1e-6);
}

#[test]
fn a_gateway_relays_for_nobody_but_may_send_its_own_traffic_on() {
    let mut chain = small("chain");
    chain["topology"]["nodes"][2]["gateway"] = json!({"capacity_mbps": 1});
    chain["demands"] = json!([{"source": "c", "rate_mbps": 10}]);
    assert_fairness(&chain, 0.1);
    // 1 Mbit/s through its own backhaul, and 6 over two hops to the other gateway.
    chain["demands"] = json!([{"source": "b", "rate_mbps": 10}]);
    let plan = assert_fairness(&chain, 0.7);
    let routes: Vec<_> =
        plan.routes.iter().map(|route| (route.nodes.join(" "), (route.probability * 7.0).round())).collect();
    assert_eq!(routes, [("b a gw".to_owned(), 6.0), ("b".to_owned(), 1.0)]);
}

#[test]
fn the_three_objectives_differ() {
    let solve = |objective, floor, method| {
        let plan = Request::new(&small("chain"))
            .exact()
            .objective(objective)
            .method(method)
            .with(|it| it.min_fairness = floor)
            .solve();
        (plan.fairness, plan.throughput_mbps)
    };
    for method in [Method::Sweep, Method::Optimal] {
        // a and b take the channel; with a floor, 6 Mbit/s of it go to the floor, 3 to a and 3 to b.
        for (objective, floor, expected) in [
            (Objective::Throughput, 0.0, (0.0, 8.0)),
            (Objective::Throughput, 0.25, (0.25, 7.5)),
            (Objective::FairnessThenThroughput, 0.0, (0.5, 6.0)),
        ] {
            let (fairness, throughput) = solve(objective, floor, method);
            assert!((fairness - expected.0).abs() < 1e-3, "{objective:?} {method:?}: {fairness}");
            assert_close(throughput, expected.1, 1e-3);
        }
    }
}

#[test]
fn oversupply_lifts_the_cap() {
    let mut chain = small("chain");
    for demand in chain["demands"].as_array_mut().unwrap().iter_mut() {
        demand["rate_mbps"] = json!(1);
    }
    assert_fairness(&chain, 1.0);
    for method in [Method::Sweep, Method::Optimal] {
        let lifted = Request::new(&chain).exact().method(method).with(|it| it.allow_oversupply = true);
        assert_close(lifted.clone().fairness().solve().fairness, 2.0, 1e-3);
        assert_close(lifted.objective(Objective::Throughput).solve().throughput_mbps, 12.0, 1e-3);
    }
}

#[test]
fn a_demand_has_a_budget_of_its_own() {
    let mut chain = small("chain");
    chain["constraints"] = json!({"budget": {"costs": [{"per_mbit": 2}]}});
    chain["demands"][2]["budget_per_s"] = json!(6); // 1 Mbit/s over three hops
    assert_close(assert_fairness(&chain, 0.25).demands[2].spent_per_s, 6.0, 1e-6);
}

#[test]
fn prices_may_depend_on_channel_and_radio() {
    for dear in [json!({"channel": "2", "per_mbit": 1}), json!({"source_radio": 1, "per_mbit": 1})] {
        let mut scenario = two_links(json!([{"id": "1"}, {"id": "2"}]), ["1", "1"], json!({"explicit": {}}));
        each_node(&mut scenario, |_, node| node["radios"] = json!([{"channels": ["1"]}, {"channels": ["2"]}]));
        scenario["demands"] = json!([{"source": "p", "target": "q", "rate_mbps": 24}]);
        scenario["constraints"] = json!({"budget": {"limit_per_s": 3, "costs": [dear]}});
        // 12 Mbit/s are free, and the budget buys 3 more.
        let plan = Request::new(&scenario).exact().solve();
        assert_close(plan.throughput_mbps, 15.0, 1e-6);
        assert_close(plan.spent_per_s.unwrap(), 3.0, 1e-6);
        assert!(plan.routes.iter().all(|route| route.hops.len() == 1));
    }
}

#[test]
fn constraints_hold_together_under_every_objective() {
    let mut chain = small("chain");
    let supply = |name: &str, node: &str, amount: f64| json!({"name": name, "lifetime_s": 100, "costs": [{"per_mbit": 2}], "supplies": [{"node": node, "amount": amount}]});
    chain["constraints"] = json!({
        "budget": {"limit_per_s": 7, "costs": [{"per_mbit": 5}, {"per_mbit": 1}]},
        "resources": [supply("energy", "b", 400.0), supply("wear", "c", 900.0)],
        "capacity_uncertainty": {"beta1": 1.5},
    });
    // b may send 2 of the 8 Mbit/s. That costs 5 with c's share, and leaves 2 of the budget for a.
    assert_fairness(&chain, 0.25);
    for method in [Method::Sweep, Method::Optimal] {
        let request = Request::new(&chain).exact().method(method);
        let plan = request.solve();
        assert_close(plan.throughput_mbps, 4.0, 1e-3);
        assert_close(plan.resources[0].used, 400.0, 1e-6);
        // Without fairness, a takes 4 and b the other 3 of the budget over two hops.
        assert_close(request.objective(Objective::Throughput).solve().throughput_mbps, 5.5, 1e-3);
    }
}

#[test]
fn a_budget_of_zero_is_a_proven_zero() {
    let mut chain = small("chain-budget");
    chain["constraints"]["budget"]["limit_per_s"] = json!(0);
    let plan = Request::new(&chain).solve();
    assert_eq!((plan.fairness, plan.fairness_upper_bound), (0.0, Some(0.0)));
}
