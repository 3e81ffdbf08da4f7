//! `meshplan export`.

use serde_json::json;

use crate::support::{cli::*, *};

/// The chain at 600 slots, with c named like a formula.
fn solved_chain() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("chain.json", small("chain").to_string().replace("\"c\"", "\"=c\""))
        .run("solve chain.json --slots 600 --output plan.json")
        .succeeds();
    sandbox
}

#[test]
fn the_schedule_lists_both_ends_of_every_slot() {
    let sandbox = solved_chain();
    sandbox.run("export chain.json plan.json --schedule schedule.csv").succeeds();
    let rows = read_csv(sandbox.path("schedule.csv"));
    let slots = |node: &str, action: &str, peer: &str| -> u32 {
        let own = rows.iter().filter(|row| {
            [&row["node"], &row["action"], &row["peer"], &row["channel"], &row["radio"]]
                == [node, action, peer, "1", "0"]
        });
        own.map(|row| row["last_slot"].parse::<u32>().unwrap() + 1 - row["first_slot"].parse::<u32>().unwrap()).sum()
    };
    assert_eq!(
        [slots("a", "send", "gw"), slots("gw", "receive", "a"), slots("a", "receive", "b"), slots("'=c", "send", "b")],
        [300, 300, 200, 100]
    );
}

#[test]
fn the_routes_list_paths_and_rates() {
    let sandbox = solved_chain();
    sandbox.run("export chain.json plan.json --routes routes.csv").succeeds();
    let row = &read_csv(sandbox.path("routes.csv"))[2];
    assert_eq!(
        [&row["kind"], &row["path"], &row["hops"], &row["probability"]],
        ["uplink", "'=c > b > a > gw", "3", "1"]
    );
    assert_close(row["rate_mbps"].parse().unwrap(), 2.0, 1e-6);
    assert!(row["delay_slots"].parse::<u32>().unwrap() > 500 && row["delay_ms"].is_empty());
}

#[test]
fn each_node_forwards_each_demand_that_passes_it() {
    let sandbox = solved_chain();
    sandbox.run("export chain.json plan.json --forwarding forwarding.csv").succeeds();
    let rows = read_csv(sandbox.path("forwarding.csv"));
    let of_c = rows.iter().filter(|row| row["source"] == "'=c" && row["share"] == "1");
    let hops = Vec::from_iter(of_c.map(|row| [&row["node"], &row["next_hop"]]));
    assert_eq!(hops, [["'=c", "b"], ["a", "gw"], ["b", "a"], ["gw", ""]]);
}

#[test]
fn geojson_needs_an_origin_for_metres_and_carries_the_loads() {
    let sandbox = solved_chain();
    sandbox.run("export chain.json plan.json --geojson map.json").fails(2, &["--origin"]);
    let features = &sandbox.run("export chain.json plan.json --geojson - --origin 0,-20").succeeds().json()["features"];
    assert_eq!(features[0]["geometry"], json!({"type": "Point", "coordinates": [-20.0, 0.0]}));
    assert_close(features[1]["geometry"]["coordinates"][0].as_f64().unwrap() + 20.0, 60.0 / 111_319.5, 1e-4);
    let link = features
        .as_array()
        .unwrap()
        .iter()
        .map(|it| &it["properties"])
        .find(|it| it["source"] == "a" && it["target"] == "gw")
        .unwrap();
    assert_close(link["load_mbps"].as_f64().unwrap(), 6.0, 1e-6);
    assert_eq!(link["channels"], json!(["1"]));
}

#[test]
fn a_plan_with_only_the_essentials_gets_its_figures_worked_out() {
    let sandbox = solved_chain();
    let mut plan = sandbox.json("plan.json");
    plan.as_object_mut()
        .unwrap()
        .retain(|field, _| ["fairness", "throughput_mbps", "schedule", "routes"].contains(&field.as_str()));
    let line = |plan: &str| format!("export chain.json {plan} --geojson - --origin 0,0");
    assert_eq!(
        sandbox.put("bare.json", &plan).run(&line("bare.json")).succeeds().stdout,
        sandbox.run(&line("plan.json")).stdout
    );
}
