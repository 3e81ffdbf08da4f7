//! One small network in every format, formats that are refused by name, and hostile files.

use super::{packing::*, *};
use crate::files::mangled;

/// Every sample has it somewhere, and no import may.
const CONTACT: &str = "someone@example.org";

fn kml() -> String {
    let point = |name: &str, latitude: f64| {
        format!(
            "<Placemark><name>{name}</name><description>{CONTACT}</description><ExtendedData><Data name=\"owner\">\
             <value>{CONTACT}</value></Data></ExtendedData><Point><coordinates>9.1,{latitude},0</coordinates></Point></Placemark>\n"
        )
    };
    let line = |from: f64, to: f64, quality: f64| {
        format!(
            "<Placemark><ExtendedData><Data name=\"quality\"><value>{quality}</value></Data></ExtendedData><LineString>\
             <coordinates>9.1,{from} 9.2,47.3\n9.10005,{to}</coordinates></LineString></Placemark>\n"
        )
    };
    let (points, lines) =
        (point("a", 47.2) + &point("b", 47.201), line(47.2, 47.201, 1.0) + &line(47.201, 47.202, 0.5));
    format!(
        "<?xml version=\"1.0\"?>\n<kml xmlns=\"http://www.opengis.net/kml/2.2\"><Document><name>Hill &amp; dale</name>\
         {points}<Folder>{}{lines}</Folder></Document></kml>",
        point("<![CDATA[c]]>", 47.202)
    )
}

fn geojson() -> Value {
    let feature = |properties: Value, kind: &str, coordinates: Value| json!({"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}});
    let point =
        |name: &str, latitude: f64| feature(json!({"name": name, "contact": CONTACT}), "Point", json!([9.1, latitude]));
    json!({"type": "FeatureCollection", "features": [
        point("a", 47.2), point("b", 47.201), point("c", 47.202),
        feature(json!(null), "LineString", json!([[9.1, 47.2], [9.1, 47.201]])),
        feature(json!({"quality": 0.5}), "MultiLineString", json!([[[9.1, 47.201], [9.1, 47.202]]])),
    ]})
}

fn workbook(damage: impl Fn(usize, &[u8]) -> Vec<u8>) -> Vec<u8> {
    let sites = format!("Our sites\nname,lat,lon,owner\na,47.2,9.1,{CONTACT}\nb,47.201,9.1,x\nc,47.202,9.1,y");
    let parts = workbook_parts(&[("sites", &sites), ("links", "from,to,quality\na,b,1\nb,c,0.5")]);
    let contents: Vec<_> = parts.iter().enumerate().map(|(place, part)| damage(place, part.1.as_bytes())).collect();
    zipped(&parts.iter().zip(&contents).map(|(part, content)| (&*part.0, &**content)).collect::<Vec<_>>())
}

fn graphml() -> String {
    format!(
        r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><key id="d0" for="node" attr.name="email"/>
        <key id="d1" for="edge" attr.name="capacity"><default>54</default></key><graph edgedefault="undirected">
        <node id="a"><data key="d0">{CONTACT}</data></node><node id="b"/><node id="c"/>
        <edge source="a" target="b"/><edge source="b" target="c"><data key="d1">27</data></edge></graph></graphml>"#
    )
}

fn node_link(list: &str) -> Value {
    json!({"directed": false, "graph": {}, "nodes": [{"id": "a", "owner": CONTACT}, {"id": "b"}, {"id": "c"}],
           list: [{"source": "a", "target": "b"}, {"source": "b", "target": "c", "capacity": 27}]})
}

fn jsoninfo() -> Value {
    let entry = |from: &str, to: &str, quality: f64| json!({"lastHopIP": from, "destinationIP": to, "linkQuality": quality, "neighborLinkQuality": 1, "tcEdgeCost": 1024.0 / quality});
    json!({"topology": [entry("10.0.0.1", "10.0.0.2", 1.0), entry("10.0.1.2", "10.0.0.3", 0.5)],
           "mid": [{"main": {"ipAddress": "10.0.0.2"}, "aliases": [{"ipAddress": "10.0.1.2"}]}],
           "hna": [{"destination": "0.0.0.0", "genmask": 0, "gateway": "10.0.0.1"}]})
}

const TXTINFO: &str = "HTTP/1.0 200 OK\n\nTable: Topology\nDest. IP\tLast hop IP\tLQ\tNLQ\tCost\n\
    10.0.0.2\t10.0.0.1\t1.000\t1.000\t1.000\n10.0.0.3\t10.0.1.2\t0.500\t1.000\t2.000\n10.0.0.3\t10.0.0.1\t0.050\t0.000\tINFINITE\n\n\
    Table: HNA\nDestination\tGateway\n0.0.0.0/0\t10.0.0.1\n\nTable: MID\nIP address\tAliases\n10.0.0.2\t10.0.1.2\n";

fn batadv_vis() -> Value {
    let hears =
        |router: &str, neighbor: &str, metric: &str| json!({"router": router, "neighbor": neighbor, "metric": metric});
    json!({"algorithm": 4, "vis": [
        {"primary": "a", "neighbors": [hears("a", "b2", "1.000")], "clients": [CONTACT]},
        {"primary": "b", "secondary": ["b2"], "neighbors": [hears("b2", "c", "2.000")]}, {"primary": "c"},
    ]})
}

const BATADV_VIS_LINES: &str = r#"{ "primary" : "a" }
{ "router" : "a", "neighbor" : "b2", "label" : "1.000" }
{ "router" : "a", "gateway" : "client", "label" : "TT" }
{ "primary" : "b" }
{ "secondary" : "b2", "of" : "b" }
{ "router" : "b2", "neighbor" : "c", "label" : "2.000" }
{ "primary" : "c" }
"#;

fn hopglass() -> [Value; 2] {
    let node = |id: &str| json!({"nodeinfo": {"node_id": id, "hostname": id, "owner": {"contact": CONTACT}}, "flags": {"online": true}});
    let link =
        |source: u32, target: u32, tq: f64| json!({"source": source, "target": target, "tq": tq, "type": "wireless"});
    let ends = ["c", "b", "a"].map(|id| json!({"id": format!("mac-{id}"), "node_id": id}));
    [
        json!({"version": 2, "nodes": (["a", "b", "c"].map(node))}),
        json!({"batadv": {"nodes": ends, "links": [link(2, 1, 1.0), link(1, 0, 2.0)]}}),
    ]
}

fn ffmap() -> Value {
    let node =
        |id: &str, client: bool| json!({"flags": {"online": true, "client": client}, "id": id, "contact": CONTACT});
    let link = |source: u32, target: u32, quality: &str, kind: Value| json!({"target": target, "source": source, "quality": quality, "type": kind});
    json!({"nodes": [node(CONTACT, true), node("a", false), node("b", false), node("c", false)],
           "links": [link(1, 2, "1.000, 1.000", Value::Null), link(2, 3, "2.000, 2.000", Value::Null), link(0, 1, "TT", json!("client"))]})
}

fn uisp() -> Value {
    let device = |id: &str, access_point: Value, bits: Value| {
        json!({"identification": {"id": id, "site": {"id": format!("site-{id}"), "note": CONTACT}},
               "overview": {"downlinkCapacity": bits, "status": "active"}, "attributes": {"apDevice": {"id": access_point}}})
    };
    json!([
        device("a", json!("b"), json!(54e6)),
        device("b", Value::Null, Value::Null),
        device("c", json!("b"), json!(27e6))
    ])
}

/// A chain of three nodes, with 54 and then 27 Mbit/s: the arguments, with FILE for the content.
fn samples() -> Vec<(&'static str, Vec<u8>)> {
    let json = |value: Value| format!("{value:#}").into_bytes();
    vec![
        ("FILE --gateway a", kml().into()),
        ("FILE --gateway a", zipped(&[("images/icon.png", b"?"), ("doc.kml", kml().as_bytes())])),
        ("FILE --gateway a", json(geojson())),
        ("FILE --gateway a", workbook(|_, part| part.to_vec())),
        ("FILE --gateway a", graphml().into()),
        ("FILE --gateway a", json(node_link("links"))),
        ("FILE --gateway a", json(node_link("edges"))),
        ("FILE --gateway a", "source,target,capacity_mbps\na,b,54\nb,c,27\n".into()),
        ("FILE --gateway a", json(ffmap())),
        ("FILE --gateway a", json(uisp())),
        ("FILE", json(jsoninfo())),
        ("FILE", TXTINFO.into()),
        ("FILE --gateway a", json(batadv_vis())),
        ("FILE --gateway a", BATADV_VIS_LINES.into()),
        ("FILE --links graph.json --gateway a", json(hopglass()[0].clone())),
        ("nodes.json --links FILE --gateway a", json(hopglass()[1].clone())),
        ("FILE --gateway a", "{\"channels\": [11]}\ndatetime,src,dst,pdr\nnoon,a,b,1\nnoon,b,c,0.5\n".into()),
    ]
}

fn sandbox_with_hopglass() -> Sandbox {
    let (sandbox, [nodes, graph]) = (Sandbox::new(), hopglass());
    sandbox.put("nodes.json", &nodes).put("graph.json", &graph);
    sandbox
}

#[test]
fn every_format_gives_the_same_network_and_no_contact_details() {
    let sandbox = sandbox_with_hopglass();
    for (index, (arguments, content)) in samples().into_iter().enumerate() {
        let imported = Imported::of(sandbox.write("FILE", content), arguments);
        let [a, b, c] = imported.nodes()[..] else { panic!("sample {index} has the nodes {:?}", imported.nodes()) };
        let mut links = imported.links();
        links.sort();
        assert_eq!(
            links,
            [(a, b, 54), (b, a, 54), (b, c, 27), (c, b, 27)].map(|(a, b, rate)| format!("{a}>{b} {rate}")),
            "sample {index}"
        );
        assert_eq!(imported.gateways(), [a], "sample {index}");
        assert!(!format!("{}{}", imported.0, imported.1).contains(CONTACT), "sample {index}");
    }
}

#[test]
fn every_format_may_come_gzipped_or_zipped() {
    let sandbox = sandbox_with_hopglass();
    for (index, (arguments, content)) in samples().into_iter().enumerate() {
        let import = |bytes: &[u8]| sandbox.write("FILE", bytes).run(&format!("import {arguments}")).succeeds().stdout;
        let plain = import(&content);
        assert_eq!(import(&gzipped(&content)), plain, "sample {index}");
        assert_eq!(import(&zipped(&[("export", &content), ("__MACOSX/._export", b"\0")])), plain, "sample {index}");
    }
}

#[test]
fn a_map_that_is_given_as_a_scenario_leads_to_the_import() {
    let sandbox = Sandbox::new();
    for (_, content) in samples() {
        sandbox
            .write("FILE", content)
            .run("solve FILE")
            .fails(3, &["this looks like", "`meshplan import FILE --output"]);
    }
    sandbox.put("maps/town.json", &meshviewer(&[], &[])).run("batch maps --output plans").fails(7, &[]);
    assert_contains(&sandbox.read("plans/summary.csv"), &["meshviewer.json", "meshplan import maps/town.json"]);
    let said = sandbox.put("typo.json", &json!({"topologie": {"nodes": [{"id": "a"}]}})).run("solve typo.json").stderr;
    assert!(said.contains("topologie") && !said.contains("import"), "{said}");
}

#[test]
fn a_map_keeps_its_name_and_its_positions() {
    let imported = Imported::file("map.kml", kml(), "--gateway a");
    assert_eq!((&imported.0["name"], imported.place("c")), (&json!("Hill & dale"), [47.202, 9.1]));
    assert_eq!(Imported::json(&geojson(), "--gateway a").place("c"), [47.202, 9.1]);
}

#[test]
fn a_link_that_its_protocol_calls_dead_carries_nothing() {
    let (sandbox, [_, mut graph]) = (sandbox_with_hopglass(), hopglass());
    graph["batadv"]["links"][1]["tq"] = json!(0);
    assert_eq!(
        Imported::of(sandbox.put("graph.json", &graph), "nodes.json --links graph.json --gateway a").links().len(),
        2
    );
    let mut export = jsoninfo();
    (export["topology"][0]["tcEdgeCost"], export["topology"][1]["tcEdgeCost"]) = (json!(1), json!(4096));
    assert_eq!(Imported::json(&export, "").links().len(), 2);
}

const CNML: &str = r#"<cnml><network><zone title="Moor"><zone title="North">
    <node lon="-3.5" lat="50.5" title="tor" id="7" status="Working"><device>
      <radio mode="ap" channel="5500"><interface><link id="1" link_status="Working" link_type="ap/client" linked_node_id="8"/></interface></radio>
      <interface><link id="2" link_status="Working" link_type="cable" linked_node_id="7"/></interface></device></node></zone>
    <node lon="-3.5" lat="50.501" title="inn" id="8" status="Testing"><device>
      <radio mode="client" channel="5180"><interface><link id="1" link_status="Working" link_type="ap/client" linked_node_id="7"/></interface></radio>
    </device></node><node lon="-3.5" lat="50.502" title="bog" id="9" status="Planned"/></zone></network></cnml>"#;

#[test]
fn cnml_gives_its_working_nodes_and_links_on_the_access_points_channel() {
    let imported = Imported::file("zone.xml", CNML, "--gateway tor");
    assert_eq!((imported.nodes(), imported.links()), (vec!["7", "8"], vec!["7>8 54".into(), "8>7 54".into()]));
    assert_eq!(
        (&imported.node("8")["radios"][0]["current_channel"], imported.place("8")),
        (&json!("100"), [50.501, -3.5])
    );
}

#[test]
fn uisp_gives_a_rate_each_way_the_channel_and_cables_within_a_site() {
    let mut devices = uisp();
    assert_eq!(Imported::json(&devices, "").gateways(), ["b"]);
    devices[0]["overview"] =
        json!({"downlinkCapacity": 2e8, "uplinkCapacity": 1e8, "frequency": 5745, "channelWidth": 40});
    devices[2] = json!({"identification": {"id": "c", "role": "gateway", "site": {"id": "site-b"}}});
    let imported = Imported::json(&devices, "");
    assert_eq!(imported.links(), ["a>b 50", "b>a 100", "b=c 100", "c=b 100"]);
    assert_eq!(
        (imported.gateways(), &imported.node("a")["radios"][0]["current_channel"]),
        (vec!["c"], &json!("149-153"))
    );
}

#[test]
fn a_bare_edge_list_needs_no_header() {
    let imported = Imported::file("mesh.txt", "# made by hand\na b {}\nb c {'weight': 2}\n", "--gateway a");
    assert_eq!(imported.links().len(), 4);
    assert_contains(&imported.1, &["no header", "figures after the names are not used"]);
}

#[test]
fn meshnet_lab_has_its_latitude_in_x_and_a_quality_each_way() {
    let node = |id: u32, name: &str| json!({"id": id, "name": name, "x": 47.2 + 0.0005 * f64::from(id), "y": 9.1});
    let link = json!({"source": 0, "target": 1, "source_tq": 0.5, "target_tq": 0.1});
    let imported = Imported::json(&json!({"nodes": [node(0, "hub"), node(1, "barn")], "links": [link]}), "--gateway 0");
    assert_eq!(imported.links(), ["0>1 27", "1>0 5.4"]);
    assert_eq!((&imported.node("0")["label"], imported.place("0")), (&json!("hub"), [47.2, 9.1]));
}

#[test]
fn a_plans_geojson_export_imports_as_the_network_it_was() {
    let sandbox = Sandbox::new();
    let cable = json!({"type": "other", "source": "b", "target": "c"});
    let first = Imported::json(&meshviewer(&[router("c", 2), router("d", 3)], &[cable, wifi("c", "d")]), "");
    sandbox.put("mesh.json", &first.0).run("solve mesh.json --output plan.json").succeeds();
    sandbox.run("export mesh.json plan.json --geojson map.geojson").succeeds();
    let second = Imported::of(&sandbox, "map.geojson");
    assert_eq!((second.links(), second.gateways()), (first.links(), first.gateways()));
    assert_eq!((&second.0["demands"], second.place("d")), (&first.0["demands"], first.place("d")));
}

#[test]
fn other_formats_are_refused_by_name() {
    let json = |value: Value| value.to_string().into_bytes();
    for (content, name) in [
        ("graph [\n node [ id 0 label \"a\" ]\n]".into(), "GML"),
        ("digraph mesh {\n a -> b\n}".into(), "Graphviz DOT"),
        ("BABEL 1.0\nversion babeld-1.13\nok\n".into(), "a babeld dump"),
        ("add neighbour 9f address fe80::7 if mesh0 cost 256\n".into(), "a babeld dump"),
        ("[B.A.T.M.A.N. adv 2023.1, MainIF/MAC: mesh0]\n Originator last-seen\n".into(), "batctl"),
        ("<gpx><wpt lat=\"1\" lon=\"2\"/></gpx>".into(), "GPX"),
        (json(json!({"nodeInfo": [{"data": {"node": "a"}}]})), "AREDN"),
        (json(json!({"result": {"a": {"author": "a", "data": {}}}})), "LibreMesh"),
        (json(json!({"nodes": [{"name": "a", "pop_node": true}], "links": []})), "Terragraph"),
        (json(json!({"type": "Topology", "objects": {}})), "TopoJSON"),
        (zipped(&[("content.xml", b"<a/>")]), "OpenDocument"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1".into(), "xls"),
    ] {
        Sandbox::new().write("input", content).run("import input").fails(3, &[name, "does not read"]);
    }
}

#[test]
fn hostile_files_are_refused_at_a_limit_and_nothing_is_fetched() {
    let sandbox = Sandbox::new();
    let secret = sandbox.write("secret", "hush").path("secret");
    let entity = format!("<!DOCTYPE kml [<!ENTITY leak SYSTEM \"file://{}\">]>\n<kml ", secret.display());
    let remote = "<kml><NetworkLink><Link><href>http://127.0.0.1:1/more.kml</href></Link></NetworkLink></kml>";
    for (content, saying) in [
        (zipped(&[("doc.kml", &vec![b' '; 257 << 20])]), "limit of 1024 MiB"),
        ((0..5).fold(kml().into_bytes(), |packed, _| gzipped(&packed)), "archives nest deeper"),
        (format!("<kml>{}", "<Folder>".repeat(100_000)).into(), "nest deeper"),
        (format!("{{\"features\": {}", "[".repeat(100_000)).into(), "recursion limit"),
        (kml().replace("<kml ", &entity).replace("<name>a", "<name>&leak;").into(), "entity \"leak\" is not resolved"),
        (remote.into(), "does not fetch"),
    ] {
        assert!(
            !sandbox
                .write("input", content)
                .run("import input --gateway b")
                .fails(3, &[saying])
                .stderr
                .contains("hush")
        );
    }
}

#[test]
fn no_damage_makes_an_importer_panic() {
    let sandbox = sandbox_with_hopglass();
    sandbox.write("sites.csv", SITES);
    let mut samples = samples();
    samples.extend([
        ("FILE", meshviewer(&[router("c", 2)], &[wifi("b", "c")]).to_string().into()),
        ("FILE --gateway a", netjson().to_string().into()),
        ("FILE --gateway a", "a b\nb c 2\n".into()),
        ("FILE --gateway 7", CNML.into()),
        ("FILE", SITES.into()),
        ("sites.csv --links FILE", LINKS.into()),
    ]);
    let survives = |arguments: &str, content: Vec<u8>, seed: u64| {
        let run = sandbox.write("FILE", content).run(&format!("import {arguments}"));
        assert!(matches!(run.code, Some(0 | 3)), "{arguments}, seed {seed}: {}", run.stderr);
    };
    for seed in 0..100 {
        for (arguments, sample) in &samples {
            survives(arguments, mangled(sample, seed), seed);
        }
        // A checksum would stop damage to the archive before the workbook's reader sees it.
        let damage =
            |place: usize, part: &[u8]| if place == seed as usize % 5 { mangled(part, seed) } else { part.to_vec() };
        survives("FILE --gateway a", workbook(damage), seed);
    }
}
