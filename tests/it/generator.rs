//! `meshplan generate`.

use serde_json::Value;

use crate::support::{cli::*, *};

/// The scenario that `meshplan generate` makes with these flags.
fn generated(flags: &str) -> Value {
    Sandbox::new().run(&format!("generate {flags}")).succeeds().json()
}

fn field(scenario: &Value, name: &str) -> Vec<Value> {
    scenario["topology"]["nodes"].as_array().unwrap().iter().map(|node| node[name].clone()).collect()
}

#[test]
fn networks_follow_the_papers_recipe_and_every_node_reaches_a_gateway() {
    for seed in 1..=20 {
        let scenario = scenario(&generated(&format!("--seed {seed} --radios 3 --channels 7")));
        assert_eq!(meshplan::validate(&Request::of(scenario.clone()).validation()).problems, []);
        let nodes = &scenario.topology.as_ref().unwrap().nodes;
        assert_eq!(
            (nodes.len(), nodes.iter().filter(|node| node.gateway.is_some()).count(), scenario.demands.len()),
            (60, 8, 52)
        );
        assert!(
            scenario.demands.iter().all(|demand| (4.0..=12.0).contains(&demand.rate_mbps) && demand.target.is_none())
        );
        for node in nodes {
            assert!(
                [node.position.unwrap().x_m, node.position.unwrap().y_m].iter().all(|it| (0.0..=500.0).contains(it))
            );
            assert!(
                (75.0..=90.0).contains(&node.transmission_range_m())
                    && node.interference_range_m() == 2.0 * node.transmission_range_m()
            );
            assert!(
                (1..=3).contains(&node.radios.len())
                    && node.radios.iter().all(|radio| (2..=7).contains(&radio.channels.len()))
            );
        }
    }
}

#[test]
fn changing_one_parameter_leaves_the_rest() {
    let base = generated("--seed 3");
    assert_eq!(base, generated("--seed 3"));
    assert_ne!(field(&base, "position"), field(&generated("--seed 4"), "position"));
    for change in ["--radios 7", "--channels 2", "--combining", "--interference txim"] {
        let changed = generated(&format!("--seed 3 {change}"));
        assert_ne!(changed["topology"], base["topology"]);
        assert_eq!(changed["demands"], base["demands"]);
        assert!(
            ["position", "transmission_range_m"].iter().all(|name| field(&changed, name) == field(&base, name)),
            "{change}"
        );
    }
    let count = |radios: &Value| radios.as_array().unwrap().len();
    assert!(
        field(&base, "radios")
            .iter()
            .zip(field(&generated("--seed 3 --radios 5"), "radios"))
            .all(|(few, many)| count(few) <= count(&many))
    );
}

#[test]
fn combining_adds_only_what_switching_it_off_takes_away() {
    let lp_value = |flags: &str, disabled: bool| {
        let request = Request::new(&generated(flags))
            .fairness()
            .method(meshplan::v1::Method::Sweep)
            .with(|it| it.disable_combining = disabled);
        iterations(&request.solve_with_events().1).pop().unwrap().lp_value()
    };
    assert_close(lp_value("--combining", true), lp_value("", false), 1e-4);
}

#[test]
fn lists_write_a_grid() {
    let sandbox = Sandbox::new();
    sandbox.run("generate --nodes 12 --seed 1..2 --combining no,yes --interference rts-cts,protocol --eta 0,0.3 --output grid").succeeds();
    assert_eq!(std::fs::read_dir(sandbox.path("grid")).unwrap().count(), 2 * 2 * 3);
    assert_eq!(
        sandbox.json("grid/n12-g2-a224-prim0.3-r2-k4-combined-s2.json"),
        generated("--nodes 12 --seed 2 --combining --interference protocol")
    );
    sandbox.run("generate --seed 1,2").fails(2, &["--output"]);
}

#[test]
fn impossible_recipes_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.run("generate --nodes 5 --gateways 5").fails(2, &["leave none"]);
    sandbox.run("generate --nodes 500 --gateways 1 --area 1000000").fails(2, &["smaller area"]);
    sandbox.run("generate --nodes 5000 --area 1").fails(2, &["larger area"]);
    sandbox.run("generate --seed 1..99999999999 --output grid").fails(2, &["more than"]);
}
