//! From a map to router settings: the preset for stock routers, and the export.

use std::collections::{HashMap, HashSet};

use serde_json::{Value, json};

use crate::support::{cli::*, *};

const SITES: &str = "id,x,y,gateway\ngw,0,0,yes\na,40,0,no\nb,80,0,no\n";

fn import(flags: &str) -> Run {
    Sandbox::new().write("sites.csv", SITES).run(&format!("import sites.csv {flags}"))
}

fn channels(flags: &str) -> String {
    let scenario = import(flags).succeeds().json();
    let ids = scenario["topology"]["channels"].as_array().unwrap().iter().map(|it| it["id"].as_str().unwrap());
    ids.collect::<Vec<_>>().join(" ")
}

#[test]
fn the_preset_offers_only_channels_that_exist_and_are_legal() {
    let preset = |flags: &str| channels(&format!("--preset openwrt --country {flags}"));
    assert_eq!(preset("DE"), "1 6 11 36 40 44 48 36-40 44-48 36-48");
    assert_eq!(preset("de --outdoor"), "1 6 11");
    assert_eq!(
        preset("DE --outdoor --radar --max-combined-width 1"),
        "1 6 11 100 104 108 112 116 120 124 128 132 136 140"
    );
    assert_eq!(
        preset("US --max-combined-width 2"),
        "1 6 11 36 40 44 48 149 153 157 161 165 36-40 44-48 149-153 157-161"
    );
    import("--preset openwrt --country US --channels 1,13").fails(3, &["channel 13 is not allowed in US"]);
    import("--preset openwrt --country DE --outdoor --channels 36").fails(3, &["not allowed in DE outdoors"]);
    import("--preset openwrt --country DE --channels 44-153").fails(3, &["802.11 has no channel"]);
    import("--preset openwrt --country UK").fails(2, &["GB"]);
    import("--preset openwrt").fails(2, &["--country"]);
    import("--radar").fails(2, &["--preset openwrt"]);
}

#[test]
fn the_preset_writes_fixed_radios_with_goodput() {
    let topology =
        &import("--preset openwrt --country DE --radios 2 --current-channels 9,44-48").succeeds().json()["topology"];
    assert_eq!((&topology["access"], &topology["country"]), (&json!("ACCESS_CSMA"), &json!("DE")));
    let radios = &topology["nodes"][1]["radios"];
    assert_eq!(radios[0], json!({"channels": ["1", "6", "9", "11"], "fixed": true, "current_channel": "9"}));
    assert_eq!((&radios[1]["channels"][0], &radios[1]["current_channel"]), (&json!("36"), &json!("44-48")));
    assert_eq!(topology["channels"][2], json!({"id": "9", "interferes_with": ["6"]}));
    assert_close(topology["rate_table"][0]["rate_mbps"].as_f64().unwrap(), 29.9, 0.002);
}

#[test]
fn listed_channels_bond_and_overlap_as_in_802_11() {
    assert_eq!(
        channels("--channels 36,40,44,48,149,153 --max-combined-width 4"),
        "36 40 44 48 149 153 36-40 44-48 149-153 36-48"
    );
    assert_eq!(channels("--channels red,green,blue --max-combined-width 2"), "red green blue red-green green-blue");
    assert_eq!(
        (channels(""), channels("--preset wifi-5")),
        ("1 6 11 1-6 6-11".into(), "36 40 44 48 36-40 44-48 36-48".into())
    );
    let fairness = |flags: &str| {
        Request::new(&import(&format!("--radios 2 --downlink-mbps 90 {flags}")).succeeds().json())
            .fairness()
            .solve()
            .fairness
    };
    assert_close(fairness("--channels 1,2,3"), fairness("--channels 1"), 0.01);
    assert!(fairness("--channels 1,6") > 1.5 * fairness("--channels 1"));
    assert_contains(&import("").stderr, &["--preset openwrt"]);
}

/// A generated network on real channels, planned for CSMA and exported to `routers`.
fn exported(seed: u32) -> Sandbox {
    exported_with(seed, "")
}

fn exported_with(seed: u32, import_flags: &str) -> Sandbox {
    let (sandbox, scenario) = (Sandbox::new(), generated(&format!("--nodes 16 --seed {seed}")));
    let row = |node: &Value| {
        format!(
            "{},{},{},{}\n",
            node["id"],
            node["position"]["x_m"],
            node["position"]["y_m"],
            node["gateway"].is_object()
        )
    };
    let rows: String = scenario["topology"]["nodes"].as_array().unwrap().iter().map(row).collect();
    sandbox.write("sites.csv", format!("id,x,y,gateway\n{rows}"));
    let routers = "--preset openwrt --country DE --radios 2 --transmission-range-m 90 --downlink-mbps 20";
    sandbox.run(&format!("import sites.csv {routers} {import_flags} --output mesh.json")).succeeds();
    sandbox.run("solve mesh.json --objective fairness --output plan.json").succeeds();
    sandbox.run("export mesh.json plan.json --openwrt routers").succeeds();
    sandbox
}

#[test]
fn both_orders_keep_the_routers_still_to_be_changed_reachable() {
    for (seed, flags) in
        [(1, ""), (2, ""), (3, "--routing batman-iv"), (4, "--routing airtime --current-channels 6,44")]
    {
        let sandbox = exported_with(seed, flags);
        // The last is a second rollout, which starts from channels that differ from router to router.
        if seed == 4 {
            sandbox.run("adopt mesh.json plan.json --output now.json").succeeds();
            sandbox.put("mesh.json", &sandbox.json("now.json"));
            sandbox.run("solve mesh.json --routing etx --objective throughput --output plan.json").succeeds();
            std::fs::remove_dir_all(sandbox.path("routers")).unwrap();
            sandbox.run("export mesh.json plan.json --openwrt routers").succeeds();
        }
        let (plan, mut rows) =
            (meshplan::read_plan(sandbox.path("plan.json")).unwrap(), read_csv(sandbox.path("routers/order.csv")));
        let nodes = meshplan::read_scenario(sandbox.path("mesh.json")).unwrap().topology.unwrap().nodes;
        let places: HashMap<_, _> = nodes.iter().map(|node| (node.id.as_str(), node.position.unwrap())).collect();
        let changed: HashSet<_> =
            plan.radios.iter().filter(|it| it.channel != it.current_channel).map(|it| &it.node).collect();
        assert!(changed.len() > 2 && changed == rows.iter().map(|row| &row["node"]).collect());
        for (column, is_forward) in [("step", true), ("revert_step", false)] {
            rows.sort_by_key(|row| row[column].parse::<u32>().unwrap());
            for done in 0..rows.len() {
                let primaries = |node: &str| -> HashSet<&str> {
                    let is_planned = rows[..done].iter().any(|row| row["node"] == node) == is_forward;
                    plan.radios
                        .iter()
                        .filter(|it| it.node == node)
                        .filter_map(|it| if is_planned { &it.channel } else { &it.current_channel }.split('-').next())
                        .collect()
                };
                let are_linked = |a: &str, b: &str| {
                    (places[a].x_m - places[b].x_m).hypot(places[a].y_m - places[b].y_m) <= 90.0
                        && !primaries(a).is_disjoint(&primaries(b))
                };
                let mut reached: Vec<&str> = places.keys().copied().filter(|node| node.starts_with("gw")).collect();
                while let Some(&next) =
                    places.keys().find(|it| !reached.contains(it) && reached.iter().any(|known| are_linked(known, it)))
                {
                    reached.push(next);
                }
                assert!(
                    rows[done..].iter().all(|row| reached.contains(&row["node"].as_str())),
                    "seed {seed}, {column} {done}"
                );
            }
        }
    }
}

#[test]
fn plans_that_routers_cannot_run_and_folders_with_other_files_are_refused() {
    let sandbox = exported(1);
    sandbox.run("export mesh.json plan.json --openwrt routers").succeeds();
    sandbox
        .write("routers/gone.sh", "old")
        .run("export mesh.json plan.json --openwrt routers")
        .fails(3, &["gone.sh", "empty folder"]);
    sandbox.run("export mesh.json plan.json --openwrt other --mesh-id a'b").fails(2, &["--mesh-id"]);

    let mut chain = small("chain");
    sandbox.put("chain.json", &chain).run("solve chain.json --output hopping.json").succeeds();
    sandbox.run("export chain.json hopping.json --openwrt other").fails(2, &["--country"]);
    sandbox
        .run("export chain.json hopping.json --openwrt other --country DE")
        .fails(3, &["hops between channels", "--access csma"]);
    chain = serde_json::from_str(&chain.to_string().replace("\"1\"", "\"13\"")).unwrap();
    sandbox.put("chain.json", &chain).run("solve chain.json --fixed-channels --output fixed.json").succeeds();
    sandbox.run("export chain.json fixed.json --openwrt other --country US").fails(3, &["13 is not allowed in US"]);
    assert!(!sandbox.path("other").exists());
    assert_contains(
        &sandbox.run("export chain.json fixed.json --openwrt other --country DE --rate-limits").succeeds().stderr,
        &["TDMA", "cannot work on Gluon"],
    );
}

fn radios_in(sandbox: &Sandbox, plan: &str) -> Vec<meshplan::v1::RadioSetting> {
    meshplan::read_plan(sandbox.path(plan)).unwrap().radios
}

#[test]
fn the_next_plan_starts_from_an_adopted_one_and_guesses_stay_guesses() {
    let sandbox = exported(1);
    let first = radios_in(&sandbox, "plan.json");
    let primary = |id: &str| id.split('-').next().unwrap().to_owned();
    let moves = |radio: &meshplan::v1::RadioSetting| primary(&radio.channel) != primary(&radio.current_channel);
    let left_out = &first.iter().find(|it| moves(it)).unwrap().node;
    sandbox.run(&format!("adopt mesh.json plan.json --except {left_out} --output now.json")).succeeds();
    sandbox.run("solve now.json --objective fairness --max-retunes 2 --output next.json").succeeds();
    let next = radios_in(&sandbox, "next.json");
    assert!(first.len() == next.len() && first.iter().any(|it| !moves(it)));
    for (before, after) in first.iter().zip(&next) {
        let is_installed = &before.node != left_out;
        assert_eq!(&after.current_channel, if is_installed { &before.channel } else { &before.current_channel });
        assert_eq!(after.current_channel_assumed, !(is_installed && moves(before)), "{before:?}");
    }
}

#[test]
fn a_plan_that_does_not_fit_the_scenario_is_not_adopted() {
    let sandbox = Sandbox::new();
    sandbox.write("sites.csv", SITES).run("import sites.csv --preset openwrt --country DE -o mesh.json").succeeds();
    let adopt = |node: &str, radio: u32, channel: &str, flags: &str| {
        let known = json!({"node": "gw", "channel": "6", "current_channel": "1"});
        let other = json!({"node": node, "radio": radio, "channel": channel, "current_channel": "1"});
        sandbox.put("plan.json", &json!({"radios": [known, other]})).run(&format!("adopt mesh.json plan.json {flags}"))
    };
    adopt("a", 2, "6", "").fails(3, &["radio 2 of \"a\""]);
    adopt("a", 0, "36", "").fails(3, &["cannot use channel \"36\""]);
    adopt("a", 0, "6", "--except z").fails(3, &["no node \"z\""]);
    adopt("a", 0, "6", "--output mesh.json").fails(3, &["would be lost"]);
    assert_contains(&adopt("gone", 0, "6", "").succeeds().stderr, &["lacks 1 of the plan's nodes", "1 radios are now"]);
}

#[test]
fn a_plan_that_changes_nothing_exports_nothing() {
    let sandbox = Sandbox::new();
    let import = sandbox.write("sites.csv", SITES).run("import sites.csv --preset openwrt --country DE -o mesh.json");
    assert_contains(&import.succeeds().stderr, &["today's channels are a guess"]);
    sandbox.run("solve mesh.json --output plan.json").succeeds();
    assert_contains(
        &sandbox.run("export mesh.json plan.json --openwrt out").succeeds().stderr,
        &["nothing to install"],
    );
    assert!(!sandbox.path("out").exists());

    // Nor does a plan that has been adopted, and its old scripts are not taken for new ones.
    let sandbox = exported(1);
    sandbox.run("adopt mesh.json plan.json --output now.json").succeeds();
    assert_contains(&sandbox.run("export now.json plan.json --openwrt out").succeeds().stderr, &["nothing to install"]);
    sandbox.run("export now.json plan.json --openwrt routers").fails(3, &["empty folder"]);
}

#[test]
fn a_new_radio_is_work_to_do_even_if_no_channel_changes() {
    let sandbox = Sandbox::new();
    let mut mesh = import("--preset openwrt --country DE --current-channels 1,36").succeeds().json();
    mesh["topology"]["nodes"][1]["radios"][0]["unconfigured"] = true.into();
    let solve = sandbox.put("mesh.json", &mesh).run("solve mesh.json --output plan.json").succeeds();
    assert_contains(&solve.stdout, &["new ones must be set up on 1 router."]);
    assert_contains(
        &sandbox.run("export mesh.json plan.json --openwrt out").succeeds().stderr,
        &["wrote the settings of 1 "],
    );
}

#[test]
fn no_radio_is_sent_to_meet_a_neighbour_on_a_guessed_channel() {
    let export = |is_assumed: bool| {
        let gateway = json!({"channels": ["1"], "current_channel": "1", "current_channel_assumed": is_assumed});
        let scenario = json!({
            "topology": {
                "channels": [{"id": "1"}, {"id": "6"}], "access": "ACCESS_CSMA", "country": "DE",
                "nodes": [
                    {"id": "gw", "gateway": {}, "radios": [gateway]},
                    {"id": "a", "radios": [{"channels": ["1", "6"], "current_channel": "6"}]},
                ],
                "links": [{"source": "a", "target": "gw", "capacity_mbps": 10}], "interference": {"hop_count": {"hops": 2}},
            },
            "demands": [{"source": "a", "rate_mbps": 1}],
        });
        let sandbox = Sandbox::new();
        sandbox.put("mesh.json", &scenario).run("solve mesh.json --output plan.json").succeeds();
        sandbox.run("export mesh.json plan.json --openwrt out")
    };
    export(false).succeeds();
    export(true).fails(3, &["\"a\" would move to channel 1 to meet \"gw\"", "--current-channels"]);
}

#[test]
fn links_of_two_widths_share_one_radio_whose_primary_channel_is_exported() {
    let sandbox = Sandbox::new();
    sandbox.write("sites.csv", SITES).write("links.csv", "from,to,channel,width_mhz\ngw,a,44,80\na,b,44,20\n");
    sandbox.run("import sites.csv --links links.csv --preset openwrt --country DE -o mesh.json").succeeds();
    sandbox.run("solve mesh.json --max-retunes 0 --output plan.json").succeeds();
    let channels: Vec<_> = radios_in(&sandbox, "plan.json").into_iter().map(|radio| radio.channel).collect();
    assert_eq!(channels, ["36-48@44", "36-48@44", "44"]);
    sandbox.run("export mesh.json plan.json --openwrt out --rate-limits").succeeds();
    let radio = &sandbox.json("out/a.json")["radios"][0];
    assert_eq!((&radio["channel"], &radio["channel_width"]), (&json!(44), &json!(80)));
}
