//! What a file says is used, and nothing is guessed without a word.

use meshplan::v1::Objective;

use super::*;

const ONE_CHANNEL: &str = "--channels 1 --max-combined-width 1 --uplink-mbps 0 --downlink-mbps 54";
const THREE_SITES: &str = "id,gateway\nhub,yes\nbarn,no\nshed,no\n";

fn tunnel(node: &str) -> Value {
    json!({"type": "vpn", "source": node, "target": "server"})
}

fn rated(source: &str, target: &str, quality: f64) -> Value {
    json!({"type": "wifi", "source": source, "target": target, "source_tq": quality, "target_tq": quality})
}

fn graph(protocol: &str, metric: &str, costs: [f64; 2]) -> Value {
    json!({"type": "NetworkGraph", "protocol": protocol, "metric": metric,
           "nodes": [{"id": "a", "properties": {"gateway": true}}, {"id": "b"}, {"id": "c"}],
           "links": [{"source": "a", "target": "b", "cost": costs[0]}, {"source": "b", "target": "c", "cost": costs[1]}]})
}

fn summary(scenario: &Value, flags: &str) -> String {
    Sandbox::new().put("mesh.json", scenario).run(&format!("solve mesh.json {flags}")).succeeds().stdout
}

#[test]
fn a_weak_link_far_away_does_not_starve_an_island_under_leximin() {
    let nodes = [router("weak", 2), router("hub", 200), router("near", 201), router("slow", 202)];
    let links = [rated("a", "weak", 0.02), tunnel("hub"), rated("hub", "near", 1.0), rated("hub", "slow", 0.5)];
    let scenario = Imported::json(&meshviewer(&nodes, &links), ONE_CHANNEL).0;
    let share_of_slow =
        |objective| Request::new(&scenario).objective(objective).exact().solve().demands[3].served_mbps / 54.0;
    assert!(share_of_slow(Objective::FairnessThenThroughput) < 0.03);
    assert!(share_of_slow(Objective::Leximin) > 0.33);
    assert_contains(&summary(&scenario, ""), &["1 island could guarantee more", "--objective leximin"]);
    assert!(!summary(&scenario, "--objective leximin").contains("hint"));
}

#[test]
fn the_summary_counts_who_is_served_and_names_the_weak_link_and_its_hosts() {
    let nodes = [router("c", 2), router("d", 3), router("e", 401), router("f", 400)];
    let links = [rated("a", "c", 1.0), rated("a", "d", 1.0), tunnel("f"), rated("f", "e", 0.02)];
    let export = meshviewer(&nodes, &links);
    let imported = Imported::json(&export, "");
    assert_eq!(imported.0["name"], "export.json");
    let said = summary(&imported.0, "");
    assert!(said.starts_with("shares      3 of 4 nodes are served in full; 1 gets 43.2%"), "{said}");
    assert_contains(&said, &["\"host-e\" gets 43.2%, held back by the 1.08 Mbit/s link \"host-f\" - \"host-e\""]);
}

#[test]
fn one_node_without_a_position_leaves_the_others_their_distances() {
    let nodes = [router("c", 0), router("d", 1), router("far", 500), json!({"node_id": "nowhere"})];
    let links = [tunnel("c"), rated("c", "d", 1.0), tunnel("far"), rated("far", "nowhere", 1.0)];
    assert_close(Imported::json(&meshviewer(&nodes, &links), ONE_CHANNEL).plan().fairness, 0.5, 1e-3);
}

#[test]
fn degrees_in_x_and_y_are_not_taken_for_metres() {
    let table = "X,Y,name,gateway\n9.1000,47.2000,hub,yes\n9.1000,47.2010,barn,no\n9.1000,47.2600,alp,no\n";
    let imported = Imported::file("sites.csv", table, "");
    assert_eq!(imported.place("barn"), [47.201, 9.1]);
    assert_contains(
        &imported.1,
        &["X and Y are degrees", "no path to a gateway, whose demands are kept but skipped (1): alp"],
    );
    let metres = Imported::file("sites.csv", "X,Y,name,gateway\n10,40,hub,yes\n80,40,barn,no\n", "");
    assert_eq!(metres.node("barn")["position"], json!({"x_m": 80.0, "y_m": 40.0}));
}

#[test]
fn positions_may_be_in_minutes_and_seconds_or_well_known_text() {
    let table = "id,lat,lon,gateway\nhub,33°30'S,70°15'W,yes\nbarn,\"33° 30' 3.6\"\" S\",70° 15' W,no\n";
    let [latitude, longitude] = Imported::file("sites.csv", table, "").place("barn");
    assert_close(latitude, -33.501, 1e-9);
    assert_eq!(longitude, -70.25);
    let table = "WKT,name,gateway\nPOINT (9.1 47.2),hub,yes\nPOINT Z (9.1 47.2004 512),barn,no\n";
    assert_eq!(Imported::file("sites.csv", table, "").place("barn"), [47.2004, 9.1]);
}

#[test]
fn a_link_that_is_down_or_planned_carries_nothing() {
    let mut export = graph("olsr", "ETX", [1.0; 2]);
    let down = json!({"source": "a", "target": "c", "cost": 1, "properties": {"status": "down"}});
    export["links"].as_array_mut().unwrap().push(down);
    assert_eq!(Imported::json(&export, "").links().len(), 4);
    for (status, last) in [("planned", None), ("Offline", None), ("VPN", None), ("fibre", Some("hub=shed 100"))] {
        let links = format!("from,to,status\nhub,barn,active\nhub,shed,{status}\n");
        let imported = Imported::tables(THREE_SITES, &links, "");
        assert_eq!(
            imported.links().iter().find(|it| it.starts_with("hub") && it.contains("shed")).map(|it| &**it),
            last
        );
    }
}

#[test]
fn a_design_of_planned_sites_is_imported_by_the_flag_that_the_error_names() {
    let (sites, links) =
        ("id,role,status\nhub,pop,Proposed\nbarn,,Proposed\nruin,,removed\n", "a,b,state\nhub,barn,planned\n");
    let sandbox = Sandbox::new();
    sandbox
        .write("s.csv", sites)
        .write("l.csv", links)
        .run("import s.csv --links l.csv")
        .fails(3, &["--include-planned"]);
    let imported = Imported::tables(sites, links, "--include-planned");
    assert_eq!((imported.nodes(), imported.links().len()), (vec!["hub", "barn"], 2));
}

#[test]
fn a_word_is_not_taken_for_another_that_it_begins_with() {
    let links = "from,to,status\nhub,barn,great\nbarn,shed,planar\n";
    let imported = Imported::tables(THREE_SITES, links, "");
    assert_eq!((imported.gateways(), imported.links().len()), (vec!["hub"], 4));

    let sandbox = Sandbox::new();
    sandbox.write("sites.csv", THREE_SITES).write("links.csv", "from,to,type\nhub,barn,landline\n");
    sandbox.run("import sites.csv --links links.csv").fails(3, &["line 2", "\"landline\" is not wifi, cable or vpn"]);
}

#[test]
fn two_links_of_one_pair_keep_their_own_rates() {
    let between = |quality: f64, radio: &str| {
        let mut link = rated("a", "b", quality);
        (link["source_addr"], link["target_addr"]) = (json!(format!("a{radio}")), json!(format!("b{radio}")));
        link
    };
    let mut export = meshviewer(&[], &[between(0.25, "1")]);
    export["links"][1] = between(1.0, "0");
    let flags = "--max-combined-width 1 --uplink-mbps 0 --downlink-mbps 108";
    assert_close(Imported::json(&export, flags).plan().throughput_mbps, 54.0 + 13.5, 1e-3);
    let links = "from,to,rate,band\nhub,barn,10,2.4 GHz\nhub,barn,40,5 GHz\n";
    assert_close(Imported::tables(THREE_SITES, links, flags).plan().throughput_mbps, 50.0, 1e-3);
}

#[test]
fn a_stated_channel_is_the_radios_current_one() {
    let links = "from,to,channel\nhub,barn,11\nhub,shed,5220 MHz\n";
    let imported = Imported::tables(THREE_SITES, links, "--preset openwrt --country DE");
    let current = |id: &str| {
        let radios = imported.node(id)["radios"].as_array().unwrap();
        radios.iter().filter_map(|radio| radio["current_channel"].as_str()).collect::<Vec<_>>()
    };
    assert_eq!([current("hub"), current("barn"), current("shed")], [vec!["11", "44"], vec!["11"], vec!["44"]]);
}

#[test]
fn prefixes_are_no_routers_and_the_default_route_marks_the_gateway() {
    let node = |id: &str, kind: &str| json!({"id": id, "properties": {"type": kind}});
    let link = |source: &str, target: &str, kind: &str| json!({"source": source, "target": target, "cost": 100, "properties": {"type": kind}});
    let export = json!({"type": "NetworkGraph", "protocol": "olsrv2", "metric": "ff_dat_metric",
        "nodes": [node("id_10.1.0.1", "local"), node("id_10.1.0.2", "node"), node("id_10.1.0.2_::/0", "attached"), node("id_10.1.0.1_10.7.0.0/16", "lan")],
        "links": [link("id_10.1.0.1", "id_10.1.0.2", "node"), link("id_10.1.0.2", "id_10.1.0.2_::/0", "attached"), link("id_10.1.0.1", "id_10.1.0.1_10.7.0.0/16", "lan")]});
    let imported = Imported::json(&export, "");
    assert_eq!((imported.nodes().len(), imported.links().len()), (2, 2));
    assert_eq!(imported.gateways(), ["id_10.1.0.2"]);
}

#[test]
fn each_routing_protocol_has_its_own_metric() {
    for (protocol, metric, costs, expected) in [
        ("olsrv1", "etx_ffeth", [0.1, 2.0], ["a=b 100", "b>c 27"]),
        ("batman-adv", "TQ", [1.0, 4.0], ["a>b 54", "b>c 13.5"]),
        ("batman-adv", "TQ", [255.0, 127.5], ["a>b 54", "b>c 27"]),
        ("olsrv2", "ff_dat_metric", [32.768, 262.144], ["a>b 64", "b>c 8"]),
        ("babel", "etx", [96.0, 512.0], ["a=b 100", "b>c 27"]),
    ] {
        let links = Imported::json(&graph(protocol, metric, costs), "").links();
        assert_eq!([&links[0], &links[2]], expected, "{metric}");
    }
    assert_contains(&Imported::json(&graph("bmx", "mine", [1.0, 9.0]), "").1, &["costs differ, but are not used"]);
}

#[test]
fn a_stated_rate_is_used_and_multiplied_by_a_stated_quality() {
    let mut export = graph("batman-adv", "TQ", [1.0, 2.0]);
    export["links"][1]["properties"] = json!({"bitrate": "130 Mbit/s"});
    assert_eq!(Imported::json(&export, "").links()[2], "b>c 65");
    let imported = Imported::tables(THREE_SITES, "from,to,capacity_mbps,quality\nhub,barn,80,0.25\n", "");
    assert_eq!(imported.links()[0], "hub>barn 20");
}

#[test]
fn a_field_that_looks_important_and_is_not_used_is_named() {
    let mut export = graph("olsr", "ETX", [1.0; 2]);
    export["links"][0]["properties"] = json!({"signal": -71});
    assert_contains(&Imported::json(&export, "").1, &["signal"]);
}

#[test]
fn a_trace_gives_each_link_its_delivery_ratio() {
    let rows = [("hub", "barn", 1.0), ("barn", "shed", 0.75), ("barn", "shed", 0.25), ("hub", "shed", 0.0)];
    let rows = rows.map(|(a, b, pdr)| format!("noon,{a},{b},11,,{pdr},50\nnoon,{b},{a},11,,{pdr},50\n")).concat();
    let trace = format!("{{\"node_count\": 3}}\ndatetime,src,dst,channel,mean_rssi,pdr,tx_count\n{rows}");
    let links = Imported::tables(THREE_SITES, &trace, "").links();
    assert_eq!(links, ["hub>barn 54", "barn>hub 54", "barn>shed 27", "shed>barn 27"]);
}

#[test]
fn a_node_whose_next_hop_is_its_vpn_server_is_a_gateway() {
    let via = |id: &str, step: u32, hop: &str| {
        let mut node = router(id, step);
        (node["gateway"], node["gateway_nexthop"]) = (json!("ff:01"), json!(hop));
        node
    };
    let export = json!({"nodes": [via("a", 0, "ff:01"), via("b", 1, "a")], "links": [wifi("a", "b")]});
    assert_eq!(Imported::json(&export, "").gateways(), ["a"]);
}

#[test]
fn a_next_hop_that_is_no_router_is_a_tunnel_but_a_placeholder_is_nothing() {
    let gateways = |server: &str, hops: [&str; 4]| {
        let nodes = ["a", "b", "c", "d"].into_iter().zip(hops).map(|(id, hop)| {
            let mut node = router(id, 0);
            (node["gateway"], node["gateway_nexthop"]) = (json!(server), json!(hop));
            node
        });
        let mut to_d = wifi("c", "d");
        to_d["source_addr"] = json!("06:00:00:00:00:0c");
        let export = json!({"nodes": Vec::from_iter(nodes), "links": [wifi("a", "b"), to_d]});
        Imported::json(&export, "--gateway a").gateways().concat()
    };
    let server = "de:ad:00:00:00:01";
    assert_eq!(gateways(server, [server, "a", "46:13:57:9b:df:02", "06:00:00:00:00:0C"]), "ac");
    assert_eq!(gateways(server, [server, "06:00:00:00:00:0a", "06:00:00:00:00:0e", ""]), "a");
    for nothing in ["-", "00:00:00:00:00:00", "None"] {
        assert_eq!(gateways(nothing, [nothing, "a", nothing, nothing]), "a");
    }
}

#[test]
fn a_map_without_radio_links_gets_a_warning_and_a_flag() {
    let mut export = meshviewer(&[], &[]);
    export["links"][1]["type"] = json!("other");
    let imported = Imported::json(&export, "");
    assert_contains(&imported.1, &["there is no radio link", "--other-links radio"]);
    assert_contains(&summary(&imported.0, ""), &["no link is a radio link"]);
    assert_eq!(Imported::json(&export, "--other-links radio").links(), ["a>b 54", "b>a 27"]);
}

#[test]
fn a_planning_tools_tables_name_their_gateways_by_role_and_their_links_by_band() {
    let sites = "type,longitude,latitude,name\nPOP,9.1,47.2,hub\nDN,9.1,47.201,barn\nCN,9.1,47.202,shed\n";
    let imported = Imported::tables(sites, "tx_site,rx_site,type\nhub,barn,5 GHz\nbarn,shed,5 GHz\n", "");
    assert_eq!(imported.gateways(), ["hub"]);
    assert!(imported.links().len() == 4 && imported.links().iter().all(|link| link.contains('>')));
}

#[test]
fn a_name_in_another_case_is_the_same_node_and_the_notes_say_so() {
    let imported = Imported::tables(THREE_SITES, "from,to\nhub,barn\nBarn,shed\n", "");
    assert_eq!(imported.links().len(), 4);
    assert_contains(&imported.1, &["Barn for barn"]);
}

#[test]
fn a_code_page_of_several_bytes_a_letter_leads_to_the_flag() {
    // The first name happens to be valid UTF-8 too.
    let table = "id,x_m,y_m,gateway\n楼,0,0,yes\n仓库,50,0,no\n";
    let (sandbox, bytes) = (Sandbox::new(), encoding_rs::GBK.encode(table).0);
    let said = sandbox.write("sites.csv", &bytes).run("import sites.csv").stderr;
    assert!(said.contains("--encoding") && !said.contains("other lines are UTF-8"), "{said}");
    assert_eq!(Imported::file("sites.csv", &bytes, "--encoding gbk").nodes(), ["楼", "仓库"]);
}

#[test]
fn demand_follows_the_clients_by_a_flag_that_the_notes_name() {
    let mut export = meshviewer(&[router("c", 2)], &[wifi("a", "c")]);
    Sandbox::new().put("map.json", &export).run("import map.json --demand-by-clients").fails(3, &["no node states"]);
    (export["nodes"][2]["clients"], export["nodes"][3]["clients"]) = (json!(30), json!(0));
    assert_contains(&Imported::json(&export, "").1, &["--demand-by-clients"]);
    let demands = &Imported::json(&export, "--demand-by-clients").0["demands"];
    assert_eq!([0, 1, 2, 3].map(|index| demands[index]["rate_mbps"].as_f64().unwrap()), [30.0, 120.0, 1.0, 4.0]);
}

#[test]
fn outages_name_a_gateway_once_count_routers_and_rank_by_clients_if_the_demands_follow_them() {
    let mut export = meshviewer(
        &[router("c", 2), router("d", 500), router("e", 501)],
        &[wifi("a", "c"), tunnel("d"), wifi("d", "e")],
    );
    export["nodes"][5]["clients"] = json!(25);
    let said = |flags: &str| {
        Sandbox::new().put("mesh.json", &Imported::json(&export, flags).0).run("outages mesh.json").succeeds().stdout
    };
    assert_contains(
        &said(""),
        &["2 of 5 cut someone off", "1. gateway \"host-a\" or its backhaul cuts off 2 routers ("],
    );
    assert_contains(
        &said("--demand-by-clients"),
        &["1. gateway \"host-d\" or its backhaul cuts off 1 router with 25 clients"],
    );
}

#[test]
fn a_map_tells_who_chooses_the_routes_of_stock_routers() {
    let topology = |export: &Value, flags: &str| Imported::json(export, flags).0["topology"].take();
    let (wifi, freifunk) = ("--preset openwrt --country DE", meshviewer(&[], &[]));
    let gluon = topology(&freifunk, wifi);
    assert_eq!([&gluon["routing"], &gluon["hop_penalty"]], [&json!("ROUTING_BATMAN_IV"), &json!(15)]);
    assert_eq!([&gluon["links"][0]["quality"], &gluon["links"][1]["quality"]], [1.0, 0.5]);
    assert_eq!(topology(&freifunk, &format!("{wifi} --routing planned"))["routing"], "ROUTING_PLANNED");
    assert_eq!(topology(&freifunk, "")["routing"], Value::Null);
    assert_eq!(topology(&graph("olsr", "ETX", [1.0; 2]), wifi)["routing"], "ROUTING_ETX");
    assert_contains(
        &Imported::json(&graph("bmx", "mine", [1.0; 2]), wifi).1,
        &["nothing tells who chooses the routes"],
    );
}
