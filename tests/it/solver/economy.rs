//! What a plan does without, where that costs nothing: hops, and slots that carry no traffic.

use meshplan::v1::{Method, Objective, Plan};
use serde_json::{Value, json};

use crate::support::{networks::sketch, *};

/// The most slots that any link could give up, if all of its transmissions are equally fast.
fn most_idle_slots(plan: &Plan) -> u32 {
    let transmissions = &plan.schedule.as_ref().unwrap().transmissions;
    let idle = plan.links.iter().map(|link| {
        let own = transmissions.iter().filter(|it| (&it.source, &it.target) == (&link.source, &link.target));
        let slots: u32 = own.flat_map(|it| &it.slots).map(|run| run.count).sum();
        (f64::from(slots) * (1.0 - link.load_mbps / link.capacity_mbps) - 1e-6) as u32
    });
    idle.max().unwrap()
}

#[test]
fn no_link_has_a_slot_that_it_could_do_without() {
    for seed in 0..3 {
        let busy = Request::new(&generated(&format!("--nodes 30 --area 300 --radios 2 --channels 3 --seed {seed}")));
        for request in [events::scaled(&busy, 0.02), busy.gap(0.05)] {
            let kinds = [
                request.clone(),
                request.clone().method(Method::Sweep),
                request.clone().objective(Objective::Leximin),
                request.fixed().fairness().gap(0.2),
            ];
            for (kind, request) in kinds.iter().enumerate() {
                let plan = request.solve();
                assert_eq!(most_idle_slots(&plan), 0, "seed {seed}, kind {kind}");
                assert!(plan.links.iter().all(|link| link.load_mbps > 0.0), "seed {seed}, kind {kind}");
            }
        }
    }
}

/// `far` reaches the gateway through `relay`, or directly on a link of this rate.
fn triangle(direct_mbps: f64, asked_mbps: f64) -> Value {
    let nodes = ["gateway", "relay", "far"].map(|id| json!({"id": id, "radios": [{"channels": ["1"]}]}));
    let link = |source, target, mbps| json!({"source": source, "target": target, "capacity_mbps": mbps});
    let mut scenario = json!({
        "topology": {
            "channels": [{"id": "1"}],
            "nodes": nodes,
            "links": [link("far", "relay", 54.0), link("relay", "gateway", 54.0), link("far", "gateway", direct_mbps)],
            "interference": {"hop_count": {"hops": 1}},
        },
        "demands": [{"source": "far", "rate_mbps": asked_mbps}],
    });
    scenario["topology"]["nodes"][0]["gateway"] = json!({});
    scenario
}

fn hops(scenario: &Value) -> Vec<usize> {
    let plan = Request::new(scenario).solve();
    assert_close(plan.fairness, 1.0, 1e-6);
    plan.routes.iter().map(|route| route.nodes.len() - 1).collect()
}

#[test]
fn a_route_takes_a_slow_direct_link_if_that_needs_no_more_slots_and_no_more_money() {
    assert_eq!(hops(&triangle(6.0, 0.01)), [1]);
    assert_eq!(hops(&triangle(6.0, 1.0)), [2]);
    let mut priced = triangle(6.0, 0.01);
    let direct = json!({"source": "far", "target": "gateway", "per_mbit": 5});
    priced["constraints"] = json!({"budget": {"limit_per_s": 100, "costs": [direct]}});
    assert_eq!(hops(&priced), [2]);
}

#[test]
fn sensors_that_all_hear_a_saturated_gateway_mostly_send_to_it_directly() {
    let names: Vec<String> =
        (0..12).map(|number| if number == 0 { "gw".into() } else { format!("s{number}") }).collect();
    let nodes: Vec<(&str, &[&str])> = names.iter().map(|name| (name.as_str(), &["1 2 3"][..])).collect();
    let pairs =
        Vec::from_iter((0..12).flat_map(|a| (0..a).map(move |b| (a, b))).map(|(a, b)| (nodes[a].0, nodes[b].0)));
    let uplinks: Vec<_> = nodes[1..].iter().map(|node| (node.0, 100.0)).collect();
    for objective in [Objective::FairnessThenThroughput, Objective::Leximin, Objective::Proportional] {
        let plan = Request::new(&sketch(&nodes, &pairs, &uplinks)).objective(objective).solve();
        let hops: f64 = plan.routes.iter().map(|route| route.rate_mbps * (route.nodes.len() - 1) as f64).sum();
        assert!(hops < 1.1 * plan.throughput_mbps, "{objective:?}: {}", hops / plan.throughput_mbps);
    }
}

#[test]
fn a_bound_on_delay_leaves_idle_slots_only_on_its_own_path() {
    let mut scenario = generated("--nodes 25 --area 280 --radios 2 --channels 3 --seed 1");
    scenario["demands"][0]["max_delay_slots"] = json!(12);
    let mut plan = Request::new(&scenario).solve();
    let path = plan.routes.iter().find(|route| route.demand == 0).unwrap().nodes.clone();
    plan.links.retain(|link| !path.contains(&link.source));
    assert_eq!(most_idle_slots(&plan), 0);
}
