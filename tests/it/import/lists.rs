//! JSON with lists of nodes and links in any shape, and NetJSON as its writers bend it.

use super::*;

const CHAIN: [&str; 4] = ["kiln>weir 54", "weir>kiln 54", "weir>ford 27", "ford>weir 27"];

#[test]
fn arrays_in_a_file_each_are_nodes_and_links() {
    let node = |id: u32, status: &str| json!({"coordinates": [-70.0, 41.0 + 0.0005 * f64::from(id), 12], "status": status, "id": id});
    let link = |from: u32, to: u32, status: &str| json!({"to": to, "from": from, "status": status});
    let sandbox = Sandbox::new();
    sandbox.put(
        "nodes.json",
        &json!([node(0, "Installed"), node(2, "Installed"), node(4, "Installed"), node(6, "Abandoned")]),
    );
    sandbox.put("links.json", &json!([link(0, 2, "fiber"), link(2, 4, "active"), link(0, 4, "dead")]));
    let imported = Imported::of(&sandbox, "nodes.json --links links.json --gateway 0");
    assert_eq!(imported.links(), ["0=2 100", "2=0 100", "2>4 54", "4>2 54"]);
    assert_eq!(imported.place("2"), [41.001, -70.0]);
}

#[test]
fn nodes_may_list_their_own_links() {
    let row = |id: &str, links: Value| json!({"key": id, "doc": {"id": id, "latlng": [47.2, 9.1], "links": links}});
    let rows = [
        row("kiln", json!([{"id": "weir", "quality": 1}])),
        row("weir", json!([])),
        row("ford", json!([{"id": "weir", "quality": 0.5}])),
    ];
    let imported = Imported::json(&json!({"total_rows": 3, "rows": rows}), "--gateway kiln");
    assert_eq!((imported.links(), imported.place("ford")), (CHAIN.map(String::from).to_vec(), [47.2, 9.1]));
    let adjacency = json!({"directed": true, "nodes": [{"id": "kiln"}, {"id": "weir"}, {"id": "ford"}],
                           "adjacency": [[{"id": "weir"}], [{"id": "ford", "rate": 27}], []]});
    let imported = Imported::json(&adjacency, "--gateway kiln");
    assert_eq!(imported.links(), CHAIN);
    assert_contains(&imported.1, &["the graph is directed"]);
}

#[test]
fn links_may_give_their_ends_by_place_or_as_pairs() {
    let nodes = json!([{"id": "kiln"}, {"id": "weir"}, {"id": "ford"}]);
    let by_place = json!({"nodes": nodes, "links": [{"source": 0, "target": 1}, {"source": 1, "target": 2, "etx": 2}]});
    assert_eq!(Imported::json(&by_place, "--gateway kiln").links(), CHAIN);
    let pairs =
        json!({"graph": {"nodes": ["kiln", "weir", "ford"], "edges": [["kiln", "weir", 1], ["weir", "ford", 2]]}});
    assert_eq!(Imported::json(&pairs, "--gateway kiln --column 3=etx").links(), CHAIN);
}

#[test]
fn a_list_of_nodes_alone_is_linked_by_distance() {
    let node = |name: &str, lat: f64, online: bool| json!({"status": {"online": online}, "position": {"long": 9.1, "lat": lat}, "name": name});
    let list = json!({"nodes": {"k": node("kiln", 47.2, true), "w": node("weir", 47.2005, true), "f": node("ford", 47.201, false)}});
    let imported = Imported::json(&list, "--gateway kiln");
    assert_eq!((imported.nodes(), imported.place("w")), (vec!["k", "w"], [47.2005, 9.1]));
    assert!(imported.0["topology"]["rate_table"].is_array());
    assert_eq!(Imported::json(&list["nodes"], "--gateway kiln").0, imported.0);
    let lines = format!("{}\n{}\n", list["nodes"]["k"], list["nodes"]["w"]);
    assert_eq!(Imported::file("nodes.jsonl", lines, "--gateway kiln").nodes(), ["kiln", "weir"]);
}

#[test]
fn any_lists_are_read_with_a_mapping_even_in_a_format_that_is_refused_without() {
    let mast = |serial: &str| json!({"data": {}, "unit": {"serial": serial}});
    let hop = |near: &str, far: &str, kbits: u32| json!({"ends": {"near": near, "far": far}, "kbits": kbits});
    let export = json!({"nodeInfo": (["kiln", "weir", "ford"].map(mast)), "x": {"hops": [hop("kiln", "weir", 54_000), hop("weir", "ford", 27_000)]}});
    assert_asks("map.json", export.to_string(), "", &["AREDN", "--table"]);
    let flags = "--gateway kiln --table nodeInfo=nodes --table x.hops=links --column unit.serial=id \
                 --column ends.near=source --column ends.far=target --column kbits=rate";
    assert_eq!(Imported::json(&export, flags).links(), CHAIN);
    assert_asks("map.json", json!({"masts": [mast("kiln")]}).to_string(), "", &["--table masts=nodes"]);
}

fn graph(protocol: &str, metric: &str, nodes: Value, links: Value) -> Value {
    json!({"type": "NetworkGraph", "protocol": protocol, "metric": metric, "nodes": nodes, "links": links})
}

fn collection(graphs: [Value; 2]) -> Value {
    json!({"type": "NetworkCollection", "collection": graphs})
}

fn named(ids: &[&str]) -> Value {
    ids.iter().map(|id| json!({"id": id})).collect()
}

fn costing(source: &str, target: &str, cost: f64) -> Value {
    json!({"source": source, "target": target, "cost": cost})
}

#[test]
fn olsrs_costs_are_read_in_every_scale_and_its_broken_links_carry_nothing() {
    for (metric, scale) in [("ETX", 1.0), ("", 1.0), ("etx_ff", 1024.0), ("ETX", 1.0 / 1024.0)] {
        let mut links = json!([
            costing("kiln", "weir", scale),
            costing("weir", "ford", 2.0 * scale),
            costing("kiln", "ford", 4096.0 * scale)
        ]);
        links[2]["properties"] = json!({"quality": 0.09});
        assert_eq!(
            Imported::json(&graph("OLSR", metric, named(&["kiln", "weir", "ford"]), links), "--gateway kiln").links(),
            CHAIN
        );
    }
    let mut rounded = costing("kiln", "weir", 0.001);
    rounded["properties"] = json!({"link_quality": 0.75, "neighbor_link_quality": 1});
    let export = graph("OLSR", "ETX", named(&["kiln", "weir"]), json!([rounded]));
    assert_eq!(Imported::json(&export, "--gateway kiln").links()[0], "kiln>weir 40.5");
}

#[test]
fn a_router_in_both_of_olsrv2s_graphs_is_one_node() {
    let stack = |own: &str, other: &str| {
        let node = |number: u32| json!({"id": format!("{own}{number}"), "properties": {"dualstack_id": format!("{other}{number}")}});
        graph(
            "olsrv2",
            "ff_dat_metric",
            json!([node(1), node(2)]),
            json!([costing(&format!("{own}1"), &format!("{own}2"), 131.072)]),
        )
    };
    let imported = Imported::json(
        &collection([stack("id_fd07::", "id_10.7.0."), stack("id_10.7.0.", "id_fd07::")]),
        "--gateway id_10.7.0.1",
    );
    assert_eq!(imported.links(), ["id_fd07::1>id_fd07::2 16", "id_fd07::2>id_fd07::1 16"]);
}

#[test]
fn a_router_with_a_node_for_each_channel_is_one_node_with_those_radios() {
    let mesh = |channel: u32, routers: [u32; 2]| {
        let [a, b] = routers.map(|router| format!("0a:00:00:00:00:0{router}@{channel}"));
        graph("Mesh", "Airtime", named(&[&a, &b]), json!([costing(&a, &b, 1.0)]))
    };
    let imported = Imported::json(&collection([mesh(44, [1, 2]), mesh(6, [2, 3])]), "--gateway 0a:00:00:00:00:03@6");
    let radios = &imported.node("0a:00:00:00:00:02")["radios"];
    assert_eq!(
        (imported.nodes().len(), [&radios[0]["current_channel"], &radios[1]["current_channel"]]),
        (3, [&json!("6"), &json!("44")])
    );
}

#[test]
fn a_graph_of_tunnels_marks_gateways() {
    let mesh = graph(
        "OLSR",
        "ETX",
        named(&["kiln", "weir", "ford"]),
        json!([costing("kiln", "weir", 1.0), costing("weir", "ford", 2.0)]),
    );
    let tunnels = graph("WireGuard", "static", named(&["wg0", "ford"]), json!([costing("wg0", "ford", 1.0)]));
    let imported = Imported::json(&collection([tunnels, mesh]), "");
    assert_eq!((imported.links(), imported.gateways()), (CHAIN.map(String::from).to_vec(), vec!["ford"]));
}
