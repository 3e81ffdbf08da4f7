//! meshviewer.json, as Freifunk maps publish it.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use crate::formats::import::{
    Notes, Routing, json,
    survey::{Connection, Medium, Site, State, Survey},
    vocabulary, words,
};

pub fn recognises(document: &Value) -> bool {
    json::items(document, "nodes").iter().any(|node| json::member(node, "node_id").is_some())
}

pub fn read(document: &Value, notes: &mut Notes) -> Survey {
    let (links, interfaces) = read_links(document, notes);
    let (mut sites, nodes) = (Vec::new(), json::items(document, "nodes"));
    let is_server = |node: &&&Value| json::flag(node, "is_gateway") == Some(true);
    let own_names =
        nodes.iter().filter(is_server).flat_map(|node| ["node_id", "mac"].map(|name| json::text(node, name)));
    let servers: HashSet<String> =
        nodes.iter().map(|node| json::text(node, "gateway")).chain(own_names).flatten().collect();
    for (place, node) in nodes.into_iter().enumerate() {
        let Some(id) = json::text(node, "node_id") else {
            notes.drop("nodes without a node_id", format_args!("nodes[{place}]"));
            continue;
        };
        sites.push(Site {
            label: json::text(node, "hostname").unwrap_or_default(),
            position: json::position(node, &id, notes),
            state: if json::flag(node, "is_online") == Some(false) { State::Down } else { State::Up },
            is_vpn_server: json::flag(node, "is_gateway") == Some(true),
            server_hop: json::text(node, "gateway_nexthop").filter(|hop| servers.contains(hop)),
            addresses: json::text(node, "mac").into_iter().collect(),
            mac: json::text(node, "mac"),
            models: models(node),
            clients: json::number(node, "clients"),
            client_bands: words::client_bands(|name| json::number(node, &format!("clients_{name}"))),
            radios_at_least: interfaces.get(&id).map_or(0, HashSet::len),
            id,
            ..Default::default()
        });
    }
    notes.assume(
        "gateways are the nodes with a VPN link, and the VPN servers that have mesh links (--gateway adds more)",
    );
    Survey { sites, links: Some(links), routing: Some(Routing::BatmanIv), is_gluon: true, ..Default::default() }
}

fn models(node: &Value) -> Vec<String> {
    let image = json::member(node, "firmware").and_then(|firmware| json::text(firmware, "image_name"));
    json::text(node, "model").into_iter().chain(image).collect()
}

/// The links, and each node's Wi-Fi interfaces.
fn read_links(document: &Value, notes: &mut Notes) -> (Vec<Connection>, HashMap<String, HashSet<String>>) {
    let listed = json::items(document, "links");
    // 0 may mean "not reported".
    let qualities = |link: &Value| {
        ["source_tq", "target_tq"].map(|name| json::number(link, name).filter(|&it| it > 0.0).map(|it| it.min(1.0)))
    };
    let mut reported: Vec<f64> = listed.iter().flat_map(|link| qualities(link)).flatten().collect();
    reported.sort_by(f64::total_cmp);
    let typical = reported.get(reported.len() / 2).copied().unwrap_or(1.0);

    let (mut links, mut interfaces) = (Vec::new(), HashMap::<_, HashSet<_>>::new());
    for (place, link) in listed.into_iter().enumerate() {
        let Some(ends) = json::ends(link, place, notes) else { continue };
        let medium = json::text(link, "type").and_then(|kind| vocabulary::medium(&kind));
        if medium.is_none() {
            notes.assume_for("links of an unknown type are radio links", ends.join(" - "));
        }
        let addresses =
            ["source_addr", "target_addr"].map(|name| json::text(link, name).filter(|_| medium == Some(Medium::Radio)));
        if medium == Some(Medium::Radio) {
            for (end, address) in ends.iter().zip(&addresses) {
                interfaces.entry(end.clone()).or_default().extend(address.clone());
            }
        }
        let [along, against] = qualities(link);
        if medium != Some(Medium::Tunnel) && along.zip(against).is_none() {
            let stand_in = if along.or(against).is_some() {
                "that of the other direction".to_owned()
            } else {
                format!("the median, {typical:.2}")
            };
            notes.assume_for(&format!("where a link's quality is not reported, it is {stand_in}"), ends.join(" - "));
        }
        let quality = [along.or(against).or(Some(typical)), against];
        links.push(Connection {
            ends,
            medium: medium.unwrap_or_default(),
            quality,
            interfaces: addresses,
            ..Default::default()
        });
    }
    (links, interfaces)
}
