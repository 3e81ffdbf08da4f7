//! Customers' devices never relay.

use meshplan::v1::{self, Method, Objective, Routing};
use rand::Rng;
use serde_json::{Value, json};

use crate::support::{networks::sketch, *};

/// The short way from "far" leads through "home", and the long one through two relays.
fn shortcut() -> Value {
    let nodes = ["gw", "home", "far", "r1", "r2"].map(|id| (id, &["1"][..]));
    let links = [("gw", "home"), ("home", "far"), ("gw", "r1"), ("r1", "r2"), ("r2", "far")];
    sketch(&nodes, &links, &[("home", 12.0), ("far", 12.0)])
}

/// The same request under each way of choosing routes.
fn in_every_mode(request: &Request) -> [Request; 6] {
    [
        request.clone(),
        request.clone().method(Method::Sweep),
        request.clone().fixed(),
        request.clone().single_path(),
        request.clone().csma(),
        request.clone().with(|it| it.set_routing(Routing::Etx)),
    ]
}

#[test]
fn traffic_takes_the_long_way_around_a_customer() {
    let mut scenario = shortcut();
    let relayed = Request::new(&scenario).fairness().solve();
    assert_close(relayed.fairness, 1.0 / 3.0, 0.01);

    scenario["topology"]["nodes"][1]["role"] = json!("ROLE_CPE");
    let request = Request::new(&scenario).fairness();
    assert_close(request.solve().fairness_upper_bound.unwrap(), 1.0 / 4.0, 0.01);
    assert_contains(&request.violations(&relayed)[0].description, &["relays through the customer's device \"home\""]);
    for request in in_every_mode(&request) {
        let plan = request.solve();
        assert_eq!(plan.routes.iter().find(|route| route.demand == 1).unwrap().nodes, ["far", "r2", "r1", "gw"]);
    }
}

#[test]
fn a_node_behind_a_customer_has_no_path() {
    let mut scenario = shortcut();
    for node in [1, 4] {
        scenario["topology"]["nodes"][node]["role"] = json!("ROLE_CPE");
    }
    let problems = meshplan::validate(&Request::new(&scenario).validation()).problems;
    assert_eq!(Vec::from_iter(problems.iter().map(|it| &it.field)), ["scenario.demands[1]"]);
}

#[test]
fn no_route_of_a_random_network_passes_a_customer_and_its_bounds_are_confirmed() {
    let mut passed_by = 0;
    for seed in 0..24 {
        let (mut request, random) = (Request::new(&networks::plain(seed, 9)), &mut networks::random(seed));
        // A mesh that routes by itself keeps to no constraints.
        request.0.scenario.as_mut().unwrap().constraints = None;
        let mut customers = Vec::new();
        for node in &mut request.0.scenario.as_mut().unwrap().topology.as_mut().unwrap().nodes {
            if random.random_bool(0.3) {
                node.set_role(v1::Role::Cpe);
                customers.push(node.id.clone());
            }
        }
        let request = request.objective(Objective::Fairness).certified().with(|it| it.skip_unreachable_demands = true);
        if !meshplan::validate(&request.validation()).problems.is_empty() {
            continue;
        }
        for request in in_every_mode(&request) {
            let plan = request.solve();
            assert_eq!(request.violations(&plan), [], "seed {seed}");
            for relay in plan.routes.iter().flat_map(|route| route.nodes.iter().skip(1).rev().skip(1)) {
                assert!(!customers.contains(relay), "seed {seed}: {relay}");
                passed_by += 1;
            }
        }
    }
    assert!(passed_by > 100, "{passed_by}");
}
