//! Numbers of very different sizes, and very short periods.

use meshplan::v1::{Limit, Method, Objective};
use serde_json::{Value, json};

use crate::support::{networks::sketch, *};

/// One radio each, on one channel, with these directed links.
fn network(links: &[(&str, &str, f64)], uplinks: &[(&str, f64)]) -> Value {
    let ids = std::collections::BTreeSet::from_iter(links.iter().flat_map(|&(a, b, _)| [a, b]));
    let mut scenario = sketch(&Vec::from_iter(ids.into_iter().map(|id| (id, &["1"][..]))), &[], uplinks);
    scenario["topology"]["links"] =
        links.iter().map(|(a, b, mbps)| json!({"source": a, "target": b, "capacity_mbps": mbps})).collect();
    scenario
}

#[test]
fn a_tiny_demand_beside_a_large_one_gets_its_share() {
    let mut scenario = network(&[("a", "gw", 500.0), ("b", "gw", 500.0)], &[("a", 1e-4), ("b", 4000.0)]);
    scenario["topology"]["nodes"][2]["gateway"] = json!({"capacity_mbps": 20});
    for method in [Method::Sweep, Method::Optimal] {
        assert_close(Request::new(&scenario).method(method).solve().fairness, 0.005, 1e-3);
    }
}

#[test]
fn a_tiny_supply_gives_a_tiny_fairness() {
    let mut scenario = network(&[("a", "gw", 54.0), ("b", "gw", 54.0)], &[("a", 0.001), ("b", 20.0)]);
    let supplies = json!([{"node": "b", "amount": 2}]);
    scenario["constraints"] =
        json!({"resources": [{"name": "j", "lifetime_s": 1e5, "costs": [{"per_mbit": 10}], "supplies": supplies}]});
    assert_close(Request::new(&scenario).method(Method::Optimal).fairness().solve().fairness * 1e7, 1.0, 1e-3);
}

#[test]
fn the_slowest_link_behind_the_fastest_is_used() {
    let scenario = network(&[("a", "gw", 1e-4), ("b", "a", 1e7)], &[("b", 5e-4)]);
    assert_close(Request::new(&scenario).with(|it| it.allow_oversupply = true).solve().fairness, 0.2, 0.01);
}

#[test]
fn with_one_slot_the_slow_direct_link_is_taken() {
    let request =
        Request::new(&network(&[("b", "gw", 2.0), ("b", "a", 99.0), ("a", "gw", 99.0)], &[("b", 1.0)])).slots(1);
    for request in [request.clone().method(Method::Sweep), request.clone().objective(Objective::Throughput), request] {
        assert_eq!(request.solve().fairness, 1.0);
    }
}

#[cfg(feature = "cli")]
#[test]
fn too_few_slots_are_counted_where_they_can_be() {
    let names: Vec<_> = (0..1100).map(|number| format!("s{number}")).collect();
    let links: Vec<_> = names.iter().map(|name| (&**name, "gw", 1.0)).collect();
    let star = network(&links, &Vec::from_iter(names.iter().map(|name| (&**name, 0.001))));
    let sandbox = cli::Sandbox::new();
    sandbox.put("star.json", &star).run("solve star.json").fails(4, &["at least 1100 are needed"]);
    // Either way to the gateway has two hops, which counting does not see.
    let diamond = network(&[("c", "a", 9.0), ("c", "b", 9.0), ("a", "gw", 9.0), ("b", "gw", 9.0)], &[("c", 1.0)]);
    sandbox.put("diamond.json", &diamond).run("solve diamond.json --slots 1").fails(4, &["nothing is proven"]);
    sandbox.run("solve diamond.json --slots 1 --objective throughput").fails(4, &["too few slots"]);
}

#[test]
fn a_floor_on_a_slow_link_does_not_stop_the_throughput_stage() {
    // The slow link takes all of gw1's time but a few slots, and a sliver of it is worth much to the fast one.
    let links = [("slow", "gw1", 0.02), ("relay", "gw1", 900.0), ("fast", "relay", 900.0), ("fast", "gw2", 0.3)];
    let plan = Request::new(&network(&links, &[("slow", 0.05), ("fast", 40.0)])).slots(10_000).gap(0.001).solve();
    assert_ne!(ending(&plan).1, Limit::Precision);
    assert!(plan.throughput_mbps >= 0.95 * plan.throughput_upper_bound_mbps());
}

#[cfg(feature = "cli")]
#[test]
fn many_threads_under_a_small_memory_cap_give_the_same_plan() {
    let sandbox = cli::Sandbox::new();
    sandbox.put("ring.json", &small("ring5"));
    // Their stacks count towards the worker's memory.
    let mut command = sandbox.command("solve ring.json --threads 16 --method optimal");
    let starved = cli::Run::of(command.env("MESHPLAN_POOL_WORKER_MEMORY_MB", "32"), b"").succeeds();
    assert_eq!(starved.stdout, sandbox.run("solve ring.json --method optimal").succeeds().stdout);
}

#[test]
fn a_gap_that_the_lp_leaves_is_not_blamed_on_the_slots() {
    // The floor of `slow` takes nearly all of the channel, but is far too few Mbit/s for the LP to see.
    let links = [("slow", "gw1", 1e-4), ("fast", "gw2", 1e7)];
    let plan = Request::new(&network(&links, &[("slow", 1e7), ("fast", 1e7)])).solve();
    assert!(plan.gap() > 0.5 && plan.fairness > 0.99e-11);
    assert_eq!(ending(&plan).1, Limit::Precision);
}
