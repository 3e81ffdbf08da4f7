//! Bad requests: every problem, with its field, cause and remedy.

use meshplan::{Error, v1::Problem};
use serde_json::{Value, json};

use crate::support::*;

fn problems(request: &Request) -> Vec<Problem> {
    let problems = meshplan::validate(&request.validation()).problems;
    assert_eq!(
        request.try_solve().err().filter(|_| !problems.is_empty()),
        (!problems.is_empty()).then(|| Error::Invalid(problems.clone()))
    );
    assert!(problems.iter().all(|problem| !problem.cause.is_empty() && !problem.remedy.is_empty()));
    problems
}

fn set(scenario: &mut Value, path: &str, value: Value) {
    *path.split('/').fold(scenario, |within, step| match step.parse::<usize>() {
        Ok(index) => &mut within[index],
        Err(_) => &mut within[step],
    }) = value;
}

#[test]
fn each_fault_is_found_at_its_field() {
    for (path, value, field, cause) in [
        ("topology", json!(null), "topology", "missing"),
        ("topology/interference", json!(null), "topology.interference", "missing"),
        (
            "topology/interference",
            json!({"protocol": {"eta": -1}}),
            "topology.interference.protocol.eta",
            "out of range",
        ),
        (
            "topology/interference",
            json!({"explicit": {"conflicts": [{"first": {"source": "a", "target": "c"}}]}}),
            "topology.interference.explicit.conflicts[0].first",
            "no radio link",
        ),
        ("topology/channels/0/combines", json!(["1", "7"]), "topology.channels[0].combines[0]", "itself combined"),
        ("topology/channels/0/rate_factor", json!(0), "topology.channels[0].rate_factor", "out of range"),
        ("topology/nodes/2/id", json!("a"), "topology.nodes[2].id", "duplicate node \"a\""),
        ("topology/nodes/2/id", json!(""), "topology.nodes[2].id", "0 bytes"),
        ("topology/nodes/1/position", json!(null), "topology.nodes[1].position", "interference model needs"),
        ("topology/nodes/1/position/x_m", json!("NaN"), "topology.nodes[1].position.x_m", "NaN"),
        (
            "topology/nodes/1/position",
            json!({"latitude_deg": 1, "longitude_deg": 2}),
            "topology.nodes[1].position",
            "mixed",
        ),
        ("topology/nodes/1/position", json!({"latitude_deg": 1}), "topology.nodes[1].position", "mixed"),
        (
            "topology/nodes/1/interference_range_m",
            json!(null),
            "topology.nodes[1].interference_range_m",
            "interference model needs",
        ),
        (
            "topology/nodes/1/radios/0/channels",
            json!(["6"]),
            "topology.nodes[1].radios[0].channels[0]",
            "unknown channel \"6\"",
        ),
        (
            "topology/nodes/1/radios",
            json!(vec![json!({"channels": ["1"]}); 17]),
            "topology.nodes[1].radios",
            "limit of 16",
        ),
        ("topology/nodes/0/gateway", json!(null), "topology.nodes", "no gateway"),
        ("topology/nodes/0/gateway/capacity_mbps", json!(-3), "topology.nodes[0].gateway.capacity_mbps", "-3"),
        ("topology/links/0/target", json!("z"), "topology.links[0].target", "unknown node \"z\""),
        ("topology/links/0/target", json!("gw"), "topology.links[0]", "to itself"),
        ("topology/links/2/target", json!("gw"), "topology.links[2]", "duplicate link"),
        ("topology/links/0/capacity_mbps", json!(1e30), "topology.links[0].capacity_mbps", "1e30"),
        ("demands", json!([]), "demands", "no demand"),
        ("demands/0/source", json!(null), "demands[0]", "neither source nor target"),
        ("demands/0/target", json!("a"), "demands[0]", "both ends"),
        ("demands/0/rate_mbps", json!("Infinity"), "demands[0].rate_mbps", "inf"),
        ("demands/0/budget_per_s", json!(1), "demands[0].budget_per_s", "no prices"),
        ("constraints/capacity_uncertainty/beta1", json!(0.9), "constraints.capacity_uncertainty.beta1", "0.9"),
        (
            "constraints/budget/costs",
            json!([{"source": "a", "source_radio": 1}]),
            "constraints.budget.costs[0].source_radio",
            "no radio 1",
        ),
        ("constraints/resources", json!([{"name": "energy"}]), "constraints.resources[0].lifetime_s", "out of range"),
    ] {
        let mut chain = small("chain");
        set(&mut chain, path, value);
        let found = problems(&Request::new(&chain));
        assert_eq!(found[0].field, format!("scenario.{field}"));
        assert_contains(&found[0].cause, &[cause]);
    }
}

#[test]
fn all_problems_come_at_once() {
    let mut chain = small("chain");
    set(&mut chain, "topology/links/0/source", json!("x"));
    set(&mut chain, "demands/1/rate_mbps", json!(-4));
    let request = Request::new(&chain)
        .slots(0)
        .gap(f64::NAN)
        .time_limit(-1.0)
        .with(|it| (it.min_fairness, it.method) = (1.5, 77));
    let fields: Vec<_> = problems(&request).into_iter().map(|problem| problem.field).collect();
    let options =
        ["method", "period_slots", "time_limit_s", "min_fairness", "gap"].map(|name| format!("options.{name}"));
    assert_eq!(
        fields,
        [&options[..], &["scenario.topology.links[0].source".into(), "scenario.demands[1].rate_mbps".into()]].concat()
    );
}

#[test]
fn a_demand_without_a_path_is_refused_by_name_or_skipped() {
    let mut chain = small("chain");
    chain["topology"]["links"].as_array_mut().unwrap().pop(); // c -> b
    let request = Request::new(&chain).exact();
    assert_contains(&problems(&request)[0].to_string(), &["scenario.demands[2]", "\"c\"", "skip_unreachable_demands"]);

    let mut plan = request.clone().with(|it| it.skip_unreachable_demands = true).solve();
    assert_close(plan.fairness, 1.0, 1e-6);
    assert_eq!(plan.demands.iter().map(|demand| demand.skipped).collect::<Vec<_>>(), [false, false, true]);
    assert_contains(&plan.warnings[0].to_string(), &["\"c\"", "skipped"]);
    assert_eq!(request.violations(&plan), []);
    plan.options = None;
    assert_eq!(request.violations(&plan)[0].field, "fairness");
}

#[test]
fn oversupply_at_an_unlimited_gateway_is_refused_rather_than_infinite() {
    let mut chain = small("chain");
    chain["demands"][0]["source"] = json!("gw");
    assert_eq!(problems(&Request::new(&chain)), []);
    assert_eq!(problems(&Request::new(&chain).with(|it| it.allow_oversupply = true))[0].field, "scenario.demands[0]");
}

#[test]
fn a_valid_request_gets_its_size_and_warnings() {
    let mut chain = small("chain-combined");
    set(&mut chain, "topology/nodes/3/interference_range_m", json!(10));
    let response = meshplan::validate(&Request::new(&chain).validation());
    let size = response.size.unwrap();
    assert_eq!(
        (size.nodes, size.gateways, size.radios, size.channels, size.links, size.options, size.demands),
        (4, 1, 4, 3, 6, 18, 3)
    );
    assert_eq!(response.warnings[0].field, "scenario.topology.nodes[3].interference_range_m");
}

/// Nodes at one point, each with `radios` radios on all `channels`.
fn crowd(nodes: usize, radios: usize, channels: usize) -> Value {
    let ids: Vec<_> = (0..channels).map(|id| id.to_string()).collect();
    let node = |id: usize| {
        json!({"id": id.to_string(), "position": {}, "transmission_range_m": 90, "interference_range_m": 180,
               "radios": vec![json!({"channels": ids}); radios], "gateway": (id == 0).then_some(json!({}))})
    };
    json!({
        "topology": {"channels": ids.iter().map(|id| json!({"id": id})).collect::<Vec<_>>(), "nodes": (0..nodes).map(node).collect::<Vec<_>>(), "interference": {"rts_cts": {}}},
        "demands": [{"source": "1", "rate_mbps": 1}],
    })
}

#[test]
fn a_small_request_that_would_expand_hugely_is_refused_by_the_limit_it_passes() {
    let mut combinable = crowd(2, 1, 200);
    combinable["topology"]["max_combined_width"] = json!(200);
    let mut many_flows = crowd(120, 1, 1);
    many_flows["constraints"] = json!({"budget": {}});
    many_flows["demands"] = json!(vec![json!({"source": "1", "rate_mbps": 1, "budget_per_s": 1}); 2000]);
    let chain = || Request::new(&small("chain"));
    for (request, key) in [
        (Request::new(&crowd(5000, 1, 1)), "max_links"),
        (Request::new(&crowd(400, 1, 1)), "max_conflict_pairs"),
        (Request::new(&crowd(40, 16, 40)), "max_options"),
        (Request::new(&crowd(2, 1, 300)), "max_channels"),
        (Request::new(&combinable), "max_channels"),
        (Request::new(&many_flows), "max_flow_variables"),
        (chain().slots(2_000_000), "max_slots"),
        (chain().time_limit(1e6), "max_time_limit_s"),
        (chain().with(|it| it.threads = 1000), "max_threads"),
    ] {
        assert_contains(&problems(&request)[0].cause, &[&format!("limits.{key} = ")]);
    }
}
