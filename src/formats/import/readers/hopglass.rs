//! The nodes.json and graph.json of hopglass-server and ffmap-backend.

use std::collections::HashSet;

use serde_json::Value;

use crate::formats::import::{
    Notes, Routing, json,
    measurements::foreign_share,
    survey::{Connection, MeasuredRadio, Medium, Site, State, Survey},
    vocabulary, words,
};

pub fn has_nodes(document: &Value) -> bool {
    json::items(document, "nodes").iter().any(|node| json::member(node, "nodeinfo").is_some())
}

pub fn has_graph(document: &Value) -> bool {
    json::member(document, "batadv").is_some()
}

pub fn read_nodes(document: &Value, notes: &mut Notes) -> Survey {
    let nodes = json::items(document, "nodes");
    let statistic = |node: &Value, name: &str| json::text(json::member(node, "statistics")?, name);
    let servers: HashSet<_> = nodes.iter().filter_map(|node| statistic(node, "gateway")).collect();
    let mut sites = Vec::new();
    for (place, node) in nodes.into_iter().enumerate() {
        let Some((id, info)) =
            json::member(node, "nodeinfo").and_then(|info| Some((json::text(info, "node_id")?, info)))
        else {
            notes.drop("nodes without a node_id", format_args!("nodes[{place}]"));
            continue;
        };
        let flag = |name: &str| json::flag(json::member(node, "flags")?, name);
        let meshes = json::member(info, "network").map(|network| json::items(network, "mesh")).unwrap_or_default();
        let wireless = meshes
            .into_iter()
            .filter_map(|mesh| json::member(mesh, "interfaces"))
            .map(|it| json::items(it, "wireless").len());
        let within = |object: &str, name: &str| json::text(json::member(info, object)?, name);
        let clients = json::member(node, "statistics").and_then(|statistics| json::member(statistics, "clients"));
        sites.push(Site {
            mac: within("network", "mac"),
            models: within("hardware", "model").into_iter().collect(),
            clients: clients.and_then(|it| it.as_f64().or_else(|| json::number(it, "total"))),
            client_bands: words::client_bands(|name| json::number(clients?, name)),
            label: json::text(info, "hostname").unwrap_or_default(),
            position: json::position(info, &id, notes),
            state: if flag("online").or(json::flag(node, "online")) == Some(false) { State::Down } else { State::Up },
            is_gateway: flag("uplink") == Some(true),
            is_vpn_server: flag("gateway").or(json::flag(info, "vpn")) == Some(true),
            server_hop: statistic(node, "gateway_nexthop").filter(|hop| servers.contains(hop)),
            measured: measured_radios(node),
            radios_at_least: wireless.sum(),
            id,
            ..Default::default()
        });
    }
    notes.assume(
        "gateways are the nodes with a VPN link, and the VPN servers that have mesh links (--gateway adds more)",
    );
    Survey {
        sites,
        routing: Some(Routing::BatmanIv),
        is_gluon: true,
        unread_links: Some("this is hopglass's nodes.json; give its graph.json with --links".to_owned()),
        ..Default::default()
    }
}

/// What Gluon's airtime module reports.
fn measured_radios(node: &Value) -> Vec<MeasuredRadio> {
    let radio = |entry: &Value| {
        let mut radio = MeasuredRadio::on(words::channel(&json::text(entry, "frequency")?, None)?);
        let time = |name: &str| json::number(entry, name).unwrap_or(0.0);
        let share = foreign_share(time("active"), time("busy"), time("rx") + time("tx"));
        radio.busy.extend(share.map(|share| (radio.channel, share)));
        Some(radio)
    };
    let entries = json::member(node, "statistics").map(|statistics| json::items(statistics, "wireless"));
    entries.into_iter().flatten().filter_map(radio).collect()
}

/// A link gives its ends by their places in the graph's own list of nodes, and 255 / TQ as its `tq`.
pub fn read_graph(document: &Value, notes: &mut Notes) -> Vec<Connection> {
    let Some(graph) = json::member(document, "batadv") else { return Vec::new() };
    let nodes = json::items(graph, "nodes");
    let name = |end: &String| {
        let node = nodes.get(end.parse::<usize>().ok()?)?;
        json::text(node, "node_id").or_else(|| json::text(node, "id"))
    };
    let mut links = Vec::new();
    for (place, link) in json::items(graph, "links").into_iter().enumerate() {
        let Some([Some(source), Some(target)]) = json::ends(link, place, notes).map(|ends| ends.each_ref().map(name))
        else {
            notes.drop("links to a node that is not listed", format_args!("links[{place}]"));
            continue;
        };
        let medium = json::text(link, "type").and_then(|kind| vocabulary::medium(&kind));
        let medium = medium.or((json::flag(link, "vpn") == Some(true)).then_some(Medium::Tunnel));
        if medium.is_none() {
            notes.assume_for("links of an unknown type are radio links", format_args!("{source} - {target}"));
        }
        // The target has measured it, and a TQ is about what a node sends.
        let quality = [json::number(link, "tq").map(|cost| cost.max(1.0).recip()), None];
        links.push(Connection {
            ends: [target, source],
            medium: medium.unwrap_or_default(),
            quality,
            ..Default::default()
        });
    }
    links
}
