//! The faults of real exports, and tables as spreadsheets save them.

use super::*;
use crate::{files::encodings, support::server::Server};

#[test]
fn a_clean_meshviewer_export_needs_no_flags_and_loses_its_contact_details() {
    let imported = Imported::json(&meshviewer(&[], &[]), "");
    assert_eq!(imported.nodes(), ["a", "b"]);
    assert_eq!(imported.links(), ["a>b 54", "b>a 27"]);
    assert!(imported.node("a")["gateway"].is_object() && imported.node("b")["gateway"].is_null());
    assert!(imported.0["topology"]["interference"]["rts_cts"].is_object());
    assert_contains(
        &imported.1,
        &[
            "--radios",
            "--preset",
            "--rate-mbps",
            "--uplink-mbps",
            "--transmission-range-m",
            "VPN servers outside the mesh (1): server",
        ],
    );
    assert!(!format!("{}{}", imported.0, imported.1).contains("example.org"));
}

#[test]
fn a_server_with_mesh_links_is_a_gateway_and_interfaces_count_as_radios() {
    let on = |mut link: Value, address: &str| {
        link["source_addr"] = json!(address);
        link
    };
    let imported = Imported::json(&meshviewer(&[], &[on(wifi("b", "server"), "x"), on(wifi("b", "a"), "y")]), "");
    assert!(imported.node("server")["gateway"].is_object());
    assert_eq!(imported.node("b")["radios"].as_array().unwrap().len(), 2);
}

#[test]
fn links_to_unlisted_nodes_and_to_themselves_are_dropped_and_counted() {
    let imported = Imported::json(&meshviewer(&[], &[wifi("b", "ghost"), wifi("spook", "b"), wifi("b", "b")]), "");
    assert_eq!(imported.links().len(), 2);
    assert_contains(&imported.1, &["links to a node that is not listed (2)", "links from a node to itself (1)"]);
}

#[test]
fn a_node_listed_online_and_offline_is_one_node_online() {
    let offline = json!({"node_id": "c", "is_online": false});
    for twins in [[offline.clone(), router("c", 2)], [router("c", 2), offline]] {
        let imported = Imported::json(&meshviewer(&twins, &[wifi("b", "c")]), "");
        assert_eq!(imported.nodes(), ["a", "b", "c"]);
        assert!(imported.node("c")["position"].is_object());
    }
}

#[test]
fn a_broken_location_is_no_position_and_leads_to_hop_count_around_it() {
    for location in [
        json!({}),
        json!({"latitude": 48}),
        json!({"latitude": "TODO", "longitude": 11}),
        json!({"latitude": 0, "longitude": 0}),
        json!({"latitude": 480, "longitude": 11}),
        json!("here"),
    ] {
        let export = meshviewer(&[json!({"node_id": "c", "location": location})], &[wifi("b", "c")]);
        let imported = Imported::json(&export, "");
        assert!(imported.node("c")["position"].is_null());
        assert!(imported.0["topology"]["interference"]["where_unplaced"].is_object());
        assert_contains(
            &Imported::json(&export, "--interference rts-cts").1,
            &["radio links of nodes without a position (1): b - c"],
        );
    }
}

#[test]
fn numbers_may_be_strings_and_ids_numbers() {
    let node = json!({"node_id": 7, "is_online": "true", "location": {"lat": "48.0", "lon": "11,002"}});
    let imported = Imported::json(
        &meshviewer(
            &[node],
            &[json!({"type": "wifi", "source": "b", "target": 7, "source_tq": "0.5", "target_tq": 0})],
        ),
        "",
    );
    assert_eq!(imported.node("7")["position"], json!({"latitude_deg": 48.0, "longitude_deg": 11.002}));
    assert_eq!(imported.links()[2..], ["b>7 27", "7>b 27"]);
}

#[test]
fn a_pair_listed_several_times_or_once_per_direction_is_one_link_each_way() {
    assert_eq!(Imported::json(&meshviewer(&[], &[wifi("a", "b"), wifi("b", "a")]), "").links(), ["a>b 54", "b>a 54"]);
    let mut graph = netjson();
    graph["links"].as_array_mut().unwrap().push(json!({"source": "b", "target": "a", "cost": 3}));
    assert_eq!(Imported::json(&graph, "--gateway a").links(), ["a>b 27", "b>a 18"]);
}

#[test]
fn a_local_address_stands_for_its_node() {
    let mut graph = netjson();
    graph["links"][0]["source"] = json!("a2");
    assert_eq!(Imported::json(&graph, "--gateway barn").links(), ["a>b 27", "b>a 27"]);
}

#[test]
fn netjson_may_lack_metric_version_and_cost_and_come_in_a_collection() {
    let mut graph = netjson();
    (graph["metric"], graph["version"], graph["links"][0]) =
        (json!(null), json!(null), json!({"source": "a", "target": "b"}));
    graph["nodes"][0]["location"] = json!({"lat": 1, "lng": 2});
    graph["nodes"][1]["properties"] = json!({"location": {"lat": 1, "lng": 2.001}});
    let imported = Imported::json(
        &json!({"type": "NetworkCollection", "collection": [{"type": "DeviceConfiguration"}, graph]}),
        "--gateway a",
    );
    assert_eq!(imported.links(), ["a>b 54", "b>a 54"]);
    assert!(imported.node("a")["position"].is_object() && imported.node("b")["position"].is_object());
}

#[test]
fn nodes_may_share_a_position() {
    let imported =
        Imported::json(&meshviewer(&[router("c", 1), router("d", 1)], &[wifi("b", "c"), wifi("c", "d")]), "");
    assert_eq!(imported.node("c")["position"], imported.node("d")["position"]);
    assert_eq!(imported.links().len(), 6);
}

#[test]
fn a_wifi_link_of_thousands_of_kilometres_names_the_misplaced_node() {
    let imported = Imported::json(&meshviewer(&[router("far", 60_000)], &[wifi("far", "b")]), "");
    assert_contains(&imported.1, &["Warnings:", "(1): far (4"]);
    assert!(imported.node("far")["position"].is_null() && imported.node("b")["position"].is_object());
}

#[test]
fn cables_become_wired_links_and_need_no_radio() {
    let cable = json!({"type": "other", "source": "b", "target": "c", "source_tq": 1, "target_tq": 1});
    let imported = Imported::json(&meshviewer(&[json!({"node_id": "c"})], &[wifi("b", "c"), cable]), "");
    assert_eq!(imported.links()[2..], ["b=c 100", "c=b 100"]);
    assert!(imported.node("c")["radios"].is_null());
}

/// Islands of seven routers in a row; every third has no uplink.
fn archipelago(islands: u32) -> Value {
    let (mut nodes, mut links) = (Vec::new(), Vec::new());
    for island in 0..islands {
        let id = |member: u32| format!("i{island}-{member}");
        nodes.extend((0..7).map(|member| {
            let mut node = router(&id(member), 100 + 20 * island + member);
            node["firmware"] = json!("x".repeat(1600));
            node
        }));
        links.extend((1..7).map(|member| wifi(&id(member - 1), &id(member))));
        links.extend((island % 3 != 0).then(|| json!({"type": "vpn", "source": id(0), "target": "server"})));
    }
    meshviewer(&nodes, &links)
}

#[test]
fn an_export_of_4_mb_with_hundreds_of_islands_works_locally_and_through_a_server() {
    let (sandbox, server) = (Sandbox::new(), Server::start(""));
    assert!(sandbox.put("export.json", &archipelago(300)).read("export.json").len() > 4_000_000);
    let said = sandbox.run("import export.json --output mesh.json").succeeds().stderr;
    assert_contains(&said, &["no path to a gateway, kept without their demands (700): i0-0, ", "i297-6", "2102 nodes"]);
    for place in [String::new(), format!("--server {}", server.url())] {
        sandbox.run(&format!("solve mesh.json --objective fairness --gap 0.05 --output plan.json {place}")).succeeds();
        assert_eq!(sandbox.json("plan.json")["demands"].as_array().unwrap().len(), 2 * (200 * 6 + 1));
    }
}

#[test]
fn without_a_gateway_the_message_names_the_flag() {
    let sandbox = Sandbox::new();
    sandbox.put("graph.json", &netjson()).run("import graph.json").fails(3, &["graph.json", "no gateway", "--gateway"]);
    sandbox.run("import graph.json --gateway aa").fails(3, &["did you mean \"a\"?"]);
    sandbox.put("chain.json", &small("chain")).run("import chain.json").fails(3, &["scenario already"]);
}

#[test]
fn flags_override_a_profile_which_overrides_the_preset() {
    let sandbox = Sandbox::new();
    sandbox
        .put("graph.json", &netjson())
        .write("profile.toml", "preset = \"wifi-5\"\nradios = 3\nrate_mbps = 100\ngateways = [\"a\"]\n");
    let imported = Imported::of(&sandbox, "graph.json --profile profile.toml --radios 2");
    assert_eq!(
        imported.node("b")["radios"],
        json!(vec![json!({"channels": ["36", "40", "44", "48", "36-40", "44-48", "36-48"]}); 2])
    );
    assert_eq!(imported.links()[0], "a>b 50");
    sandbox
        .write("profile.toml", "raidos = 3")
        .run("import graph.json --profile profile.toml")
        .fails(2, &["line 1", "did you mean radios?"]);
}

#[test]
fn a_table_of_sites_is_linked_by_distance_or_by_a_table_of_links() {
    let sandbox = Sandbox::new();
    sandbox.write("sites.csv", SITES).write("links.csv", LINKS);
    let derived = Imported::of(&sandbox, "sites.csv");
    assert_eq!(derived.0["demands"], json!([{"source": "Café", "rate_mbps": 2.5}]));
    assert!(!format!("{}{}", derived.0, derived.1).contains("Bob") && derived.1.contains("\"owner\""));
    assert_eq!(Imported::of(&sandbox, "sites.csv --links links.csv").links(), ["1>Café 12.5", "Café>1 12.5"]);
}

#[test]
fn every_way_to_save_a_table_or_an_export_reads_the_same() {
    let sandbox = Sandbox::new();
    let import = |sites: &[u8], links: &[u8]| {
        sandbox
            .write("sites.csv", sites)
            .write("links.csv", links)
            .run("import sites.csv --links links.csv")
            .succeeds()
            .stdout
    };
    let clean = import(SITES.as_bytes(), LINKS.as_bytes());
    let restyles: [fn(&str) -> String; 9] = [
        |table| table.replace(',', ";").replace('.', ","),
        |table| table.replace(',', "\t"),
        |table| format!("sep=,\nOur mesh, as of today\n\n{table}"),
        |table| table.replace('\n', "\n\n,,,\n"),
        |table| {
            table
                .replace("id,", " ID ,")
                .replace("demand_mbps", "Demand (Mbit/s)")
                .replace("capacity_mbps", "Capacity Mbps")
        },
        |table| table.replace("latitude", "Lat").replace("longitude", "lng"),
        |table| table.replace("longitude", "LON").replace("yes", "TRUE").replace("no,", "0,"),
        |table| table.replace("\n1,", "\n1.0,").replace(',', " , "),
        |table| table.replace("2.5", "2,5").replace(",2,5", ",\"2,5\"").replace(",12,5", ",\"12,5\""),
    ];
    for (index, restyle) in restyles.into_iter().enumerate() {
        assert_eq!(import(restyle(SITES).as_bytes(), restyle(LINKS).as_bytes()), clean, "style {index}");
    }
    for (sites, links) in encodings(SITES).iter().zip(encodings(LINKS)) {
        assert_eq!(import(sites, &links), clean);
    }

    let export = format!("{:#}", meshviewer(&[router("Café", 2)], &[wifi("b", "Café")]));
    let import = |bytes: &[u8]| Run::of(&mut sandbox.command("import -"), bytes).succeeds().stdout;
    for bytes in &encodings(&export) {
        assert_eq!(import(bytes), import(export.as_bytes()));
    }
}

#[test]
fn a_row_without_a_position_is_no_site_unless_links_are_listed() {
    let sandbox = Sandbox::new();
    let imported = Imported::of(sandbox.write("sites.csv", format!("{SITES}Total,,,,2.5,\n")), "sites.csv");
    assert_eq!(imported.nodes(), ["1", "Café"]);
    assert_contains(&imported.1, &["rows without a position", "(1): Total"]);
    sandbox.write("sites.csv", SITES.replacen("48.5", "#DIV/0!", 1)).write("links.csv", LINKS);
    sandbox.run("import sites.csv").fails(3, &["no gateway (\"1\" was dropped", "line 2"]);
    assert_eq!(Imported::of(&sandbox, "sites.csv --links links.csv").nodes().len(), 2);
}

#[test]
fn another_code_page_can_be_named() {
    let sandbox = Sandbox::new();
    sandbox.write("sites.csv", encoding_rs::WINDOWS_1250.encode(&SITES.replace("Café", "Łódź")).0);
    assert_contains(&sandbox.run("import sites.csv").succeeds().stderr, &["line 3", "Windows-1252", "--encoding"]);
    assert_eq!(Imported::of(&sandbox, "sites.csv --encoding windows-1250").nodes(), ["1", "Łódź"]);
}

#[test]
fn an_ambiguous_table_is_refused_with_file_line_and_cause() {
    for (content, saying) in [
        (SITES.replace("2.5", "\"2,500\""), &["sites.csv: line 3", "thousands separator"][..]),
        (SITES.replace("\nCafé", "\n\n\nCafé").replace("2.5", "2,5"), &["line 5 has 7 cells"]),
        (SITES.replace("2.5", "lots"), &["line 3", "\"lots\" is not a number"]),
        (SITES.replace("yes", "maybe"), &["line 2", "neither yes nor no"]),
        (SITES.replace("owner", "Latitude"), &["line 1", "twice"]),
        (SITES.replace("demand_mbps", "demand (packets)"), &["line 1", "Mbit/s"]),
        (SITES.replace("\n1,", "\n\"1,"), &["line 2", "quote"]),
        (SITES.replace("id,", "code,"), &["no header", "id"]),
    ] {
        Sandbox::new().write("sites.csv", content).run("import sites.csv").fails(3, saying);
    }
}

#[test]
fn a_profile_may_list_by_commas_and_turn_off_what_does_not_apply() {
    let sandbox = Sandbox::new();
    sandbox.write("sites.csv", "id,x,y\na,0,0\nb,50,0\nc,100,0\n");
    sandbox.write("profile.toml", "gateways = \"a, c\"\noutdoor = false\n");
    let by_flags = sandbox.run("import sites.csv --gateway a,c").succeeds().json();
    assert_eq!(sandbox.run("import sites.csv --profile profile.toml").succeeds().json(), by_flags);
}
