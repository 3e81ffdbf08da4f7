//! What each kind of upgrade does to a scenario, and how bad offers are refused.

use serde_json::{Value, json};

use super::fork;
use crate::support::{cli::*, *};

/// The advice, for a budget that buys everything.
fn advise(scenario: &Value, offers: Value, flags: &str) -> Run {
    let sandbox = Sandbox::new();
    sandbox.put("mesh.json", scenario).put("offers.json", &offers);
    sandbox.run(&format!(
        "upgrade mesh.json --candidates offers.json --budget 100 --objective fairness --advice - {flags}"
    ))
}

fn listing(candidates: Value) -> Value {
    json!({"candidates": candidates})
}

/// A gateway and a node at this distance, with links by the default rate table.
fn pair(metres: u32) -> Value {
    let node = |id: &str, x: u32| json!({"id": id, "position": {"x_m": x}, "transmission_range_m": 90, "interference_range_m": 180, "radios": [{"channels": ["1"]}]});
    let mut nodes = [node("gw", 0), node("far", metres)];
    nodes[0]["gateway"] = json!({});
    json!({
        "topology": {"channels": [{"id": "1"}], "nodes": nodes, "interference": {"rts_cts": {}}},
        "demands": [{"source": "far", "rate_mbps": 100}],
    })
}

#[test]
fn a_relay_halves_a_long_link_whether_links_are_derived_or_listed() {
    let advice = advise(&pair(88), json!({"site_cost": 1}), "").succeeds().json();
    assert_close(advice["value"].as_f64().unwrap(), 0.12, 0.01);
    let topology = &advice["scenario"]["topology"];
    assert_eq!((&topology["nodes"][2]["position"], topology.get("links")), (&json!({"x_m": 44.0}), None));

    let mut listed = pair(88);
    listed["topology"]["links"] = json!([{"source": "far", "target": "gw", "capacity_mbps": 5}]);
    listed["topology"]["rate_table"] = json!([{"up_to_m": 50, "rate_mbps": 40}]);
    let advice = advise(&listed, json!({"site_cost": 1}), "").succeeds().json();
    assert_close(advice["value"].as_f64().unwrap(), 0.2, 0.01);
}

#[test]
fn sites_in_a_row_connect_what_none_reaches_alone() {
    let site = |x: u32| json!({"cost": 1, "site": {"node": {"id": format!("at {x}"), "position": {"x_m": x}}}});
    for places in [vec![80, 160], vec![80, 160, 900, 1000, 1100, 1200, 1300, 1400]] {
        let advice = advise(&pair(240), listing(places.iter().copied().map(site).collect()), "").succeeds().json();
        assert_eq!((&advice["cost"], advice.get("upper_bound").is_some()), (&json!(2.0), places.len() == 2));
        assert_close(advice["value"].as_f64().unwrap(), 0.02, 0.01);
    }
}

#[test]
fn a_sites_listed_links_do_not_end_the_derived_ones() {
    let links = json!([{"source": "far", "target": "mast", "capacity_mbps": 50}]);
    let site =
        json!({"node": {"id": "mast", "position": {"y_m": 500}, "gateway": {"capacity_mbps": 25}}, "links": links});
    let advice = advise(&pair(88), listing(json!([{"cost": 1, "site": site}])), "").succeeds().json();
    assert_close(advice["value"].as_f64().unwrap(), 0.25 + 0.03, 0.01);
}

#[test]
fn a_cable_replaces_the_link_with_its_listed_conflicts() {
    let mut scenario = fork();
    let link = |source: &str, target: &str| json!({"source": source, "target": target});
    scenario["topology"]["interference"] =
        json!({"explicit": {"conflicts": [{"first": link("relay", "gw"), "second": link("a", "relay")}]}});
    let advice = advise(
        &scenario,
        listing(json!([{"cost": 1, "cable": {"node": "gw", "peer": "relay", "capacity_mbps": 9}}])),
        "",
    );
    assert_close(advice.succeeds().json()["value"].as_f64().unwrap(), 9.0 / 24.0, 0.01);

    let mut last = pair(10);
    last["topology"]["links"] = json!([{"source": "far", "target": "gw", "capacity_mbps": 5}]);
    let advice = advise(&last, json!({"cable_cost": 1}), "--cable-mbps 70").succeeds().json();
    assert_close(advice["value"].as_f64().unwrap(), 0.7, 1e-6);
}

#[test]
fn a_new_radio_serves_the_links_of_the_one_it_copies() {
    let nodes: [(&str, &[&str]); 3] = [("gw", &["1 2"]), ("relay", &["3", "1 2"]), ("a", &["1 2"])];
    let mut scenario = networks::sketch(&nodes, &[("gw", "relay"), ("relay", "a")], &[("a", 12.0)]);
    scenario["topology"]["links"][1]["radio_pairs"] = json!([{"source_radio": 1}]);
    scenario["topology"]["links"][3]["radio_pairs"] = json!([{"target_radio": 1}]);
    scenario["topology"]["nodes"][1]["label"] = json!("the mast");
    let radio = |like: u32| json!({"cost": 1, "radio": {"node": "the mast", "like_radio": like}});
    let advice = advise(&scenario, listing(json!([radio(0), radio(1)])), "").succeeds().json();
    assert_eq!(advice["steps"][0]["upgrade"], json!({"cost": 1.0, "radio": {"node": "relay", "like_radio": 1}}));
    assert_close(advice["value"].as_f64().unwrap(), 1.0, 0.01);
}

#[test]
fn a_listed_candidate_takes_the_place_of_the_general_offer() {
    let mut scenario = pair(10);
    scenario["topology"]["nodes"][0]["gateway"] = json!({"capacity_mbps": 10});
    let raised = |mbps: u32, cost: u32| json!({"cost": cost, "backhaul": {"node": "gw", "capacity_mbps": mbps}});
    let advice =
        advise(&scenario, listing(json!([raised(20, 5), raised(40, 50), raised(50, 500)])), "--backhaul-cost 1")
            .succeeds()
            .json();
    assert_eq!((&advice["cost"], &advice["offers"]), (&json!(50.0), &json!(3)));
    assert_close(advice["value"].as_f64().unwrap(), 0.4, 0.01);
}

#[test]
fn every_bad_offer_is_named_with_its_cause() {
    let place = json!({"id": "new", "position": {}});
    let cases = [
        (json!({"gateway": {"node": "a"}}), "[0].cost: it is missing"),
        (json!({"cost": -1, "radio": {"node": "a"}}), "[1].cost: -1 is out of range"),
        (json!({"cost": 1}), "[2].kind: it is missing"),
        (json!({"cost": 1, "gateway": {"node": "z"}}), "[3].gateway.node: unknown node \"z\""),
        (json!({"cost": 1, "gateway": {"node": "gw"}}), "[4].gateway: \"gw\" is a gateway already"),
        (json!({"cost": 1, "backhaul": {"node": "a"}}), "[5].backhaul: \"a\" is no gateway"),
        (json!({"cost": 1, "backhaul": {"node": "gw"}}), "[6].backhaul: the backhaul of \"gw\" is as fast today"),
        (json!({"cost": 1, "radio": {"node": "a", "like_radio": 4}}), "[7].radio.like_radio: \"a\" has no radio 4"),
        (json!({"cost": 1, "cable": {"node": "a", "peer": "a"}}), "[8].cable: it joins \"a\" to itself"),
        (
            json!({"cost": 1, "cable": {"node": "a", "peer": "b", "capacity_mbps": "NaN"}}),
            "[9].cable.capacity_mbps: NaN",
        ),
    ];
    let (candidates, causes): (Vec<_>, Vec<_>) = cases.into_iter().unzip();
    advise(&fork(), listing(json!(candidates)), "").fails(3, &causes);
    for (site, cause) in [
        (json!({}), "[1].site.node: it is missing"),
        (json!({"node": {"id": "new"}}), "[1].site: \"new\" has neither a position nor links"),
        (json!({"node": {"id": "a", "position": {}}}), "[1].site.node.id: duplicate node \"a\""),
        (
            json!({"node": {"id": "new", "position": {"latitude_deg": 1, "longitude_deg": 1}}}),
            "metres and degrees are mixed",
        ),
        (json!({"node": place, "links": [{"source": "a", "target": "b", "capacity_mbps": 1}]}), "neither of its ends"),
        (
            json!({"node": place, "links": [{"source": "new", "target": "z", "capacity_mbps": 1}]}),
            "[1].site.links[0].target: unknown",
        ),
    ] {
        advise(&fork(), listing(json!([{"cost": 1, "radio": {"node": "a"}}, {"cost": 1, "site": site}])), "")
            .fails(3, &[cause]);
    }
    advise(&fork(), json!({}), "--method sweep").fails(3, &["nothing is on offer", "the sweep proves no bounds"]);
}

#[test]
fn a_table_of_candidates_is_read_as_spreadsheets_save_it() {
    let sandbox = Sandbox::new();
    let advise = |table: &str| {
        sandbox.put("mesh.json", &pair(240)).write("quotes.csv", table);
        sandbox.run("upgrade mesh.json --candidates quotes.csv --budget 5000 --objective fairness --advice -")
    };
    let plain =
        advise("kind,node,peer,cost,capacity_mbps,x_m,y_m\ncable,far,gw,1250.5,40,,\nsite,mast,,300,7.5,200,0\n")
            .succeeds()
            .json();
    assert_eq!(plain["cost"], 1550.5);
    assert_close(plain["value"].as_f64().unwrap(), 0.475, 0.01);
    let german = "\u{feff}Quotes\r\n\r\nType;Node;To;Price (€);Capacity;X;Y\r\nCable;far;gw;1.250,50 €;40;;\r\nSite;mast;;EUR 300;7,5;200;0\r\n";
    assert_eq!(advise(german).succeeds().json(), plain);
    for (table, cause) in [
        ("kind,node\nradio,far", "needs columns named kind and node and cost"),
        ("kind,node,cost", "the table has no rows"),
        ("kind,node,cost\nlaser,far,1", "line 2, column kind: \"laser\" is none of"),
        ("kind,node,cost\nradio,far,1.200", "may have a decimal mark or a thousands separator"),
        ("kind,node,cost\nradio,far,2K", "\"2K\" is not a number"),
        ("kind,node,cost\ncable,far,1", "line 2, column peer: it is empty"),
        ("kind,node,cost\nsite,mast,1", "line 2: a site needs a latitude"),
        ("kind,node,cost\nradio,far,1\n\nradio,nowhere,1", "quotes.csv, line 4: unknown node \"nowhere\""),
    ] {
        advise(table).fails(3, &[cause]);
    }
}
