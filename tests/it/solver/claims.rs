//! Claims that were once false, each on a small network that shows why.

use meshplan::v1::{Plan, Routing};
use serde_json::{Value, json};

use crate::support::{networks::sketch, *};

/// One link of 12 Mbit/s, whose slots all go to the two demands at these rates.
fn sharing_one_link(rates: [f64; 2]) -> Plan {
    let route = |demand: usize| json!({"demand": demand, "nodes": ["a", "gw"], "rate_mbps": rates[demand]});
    let transmission = json!({"source": "a", "target": "gw", "channel": "1", "slots": [{"count": 1000}]});
    from_json(&json!({
        "fairness": rates[1] / 10.0,
        "throughput_mbps": rates[0] + rates[1],
        "schedule": {"period_slots": 1000, "transmissions": [transmission]},
        "routes": [route(0), route(1)],
    }))
}

#[test]
fn a_bound_holds_for_plans_that_use_the_tolerance() {
    // A millionth of the minimum rate is a hundredth of what is left for the other demand.
    let mut scenario = sketch(&[("gw", &["1"]), ("a", &["1"])], &[("a", "gw")], &[("a", 12.0), ("a", 10.0)]);
    scenario["demands"][0]["min_rate_mbps"] = json!(11.9988);
    let request = Request::new(&scenario);
    let bound = request.solve().fairness_upper_bound();
    for (missed, passed) in [(4e-7, 0.0), (9e-7, 0.0), (0.0, 9e-7), (9e-7, 9e-7)] {
        let guaranteed = 11.9988 * (1.0 - missed);
        let lax = sharing_one_link([guaranteed, 12.0 * (1.0 + passed) - guaranteed]);
        assert_eq!(request.violations(&lax), []);
        assert!(lax.fairness <= bound, "{} is above {bound}", lax.fairness);
        let plan = request.clone().warm_start(lax).solve();
        assert!(plan.fairness <= plan.fairness_upper_bound() && plan.gap.is_some());
    }
}

/// Fixed radios that are on the first of their channels today, which are 1, 2, and both with 2 as the primary.
fn with_wide_channel(nodes: &[(&str, &[&str])], pairs: &[(&str, &str)], uplinks: &[(&str, f64)]) -> Value {
    let mut scenario = sketch(nodes, pairs, uplinks);
    let topology = &mut scenario["topology"];
    topology["channels"] = json!([{"id": "1"}, {"id": "2"}, {"id": "wide", "combines": ["1", "2"], "primary": "2"}]);
    for node in topology["nodes"].as_array_mut().unwrap() {
        for radio in node["radios"].as_array_mut().unwrap() {
            (radio["fixed"], radio["current_channel"]) = (json!(true), radio["channels"][0].clone());
        }
    }
    scenario
}

#[test]
fn a_wide_channels_primary_is_not_interchangeable_with_its_other_part() {
    // With the gateway on 2, the relay can be wide: it hears "a" at 24 Mbit/s, and passes that on at 12.
    let nodes: [(&str, &[&str]); 4] =
        [("gw", &["1 2"]), ("relay", &["1 2 wide"]), ("detour", &["1 2 wide", "1 2"]), ("a", &["wide"])];
    let pairs = [("relay", "gw"), ("detour", "relay"), ("a", "relay"), ("a", "detour")];
    let plan = Request::new(&with_wide_channel(&nodes, &pairs, &[("a", 10.0)])).fairness().solve();
    assert_close(plan.fairness, 0.8, 0.01);
    assert_close(plan.fairness_upper_bound(), 0.8, 0.01);
    assert!(plan.fairness_upper_bound() >= 0.8);
}

#[test]
fn a_radio_that_is_wide_only_is_reached_over_its_primary() {
    // Everyone has to leave channel 1 at once, and then talks to "b" over the wide channel's primary.
    let nodes: [(&str, &[&str]); 3] = [("gw", &["1 2"]), ("a", &["1 2 wide"]), ("b", &["wide"])];
    let request = Request::new(&with_wide_channel(&nodes, &[("a", "gw"), ("b", "a")], &[("b", 2.0)]));
    let routed = request.clone().with(|options| options.set_routing(Routing::BatmanIv));
    for request in [request.clone(), request.clone().csma(), request.clone().max_retunes(2), routed] {
        assert_close(request.solve().fairness, 1.0, 1e-6);
    }
    let error = request.max_retunes(1).with(|options| options.skip_unreachable_demands = true).try_solve().unwrap_err();
    assert!(matches!(error, meshplan::Error::Unconnected { .. }), "{error}");
}
