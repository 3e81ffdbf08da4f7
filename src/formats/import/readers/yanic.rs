//! yanic's raw output: what each Gluon router has answered, with its neighbours and its radios' airtime.

use std::collections::HashMap;

use serde_json::Value;

use super::hopglass;
use crate::formats::import::{
    Notes, Routing, json,
    survey::{Connection, Medium, Survey},
};

/// batman-adv's TQ of a perfect link.
const PERFECT_TQ: f64 = 255.0;

pub fn recognises(document: &Value) -> bool {
    hopglass::has_nodes(document)
        && json::items(document, "nodes").iter().any(|node| json::member(node, "neighbours").is_some())
}

pub fn read(document: &Value, notes: &mut Notes) -> Survey {
    let mut survey = hopglass::read_nodes(document, notes);
    let identified = |node| Some((json::text(json::member(node, "nodeinfo")?, "node_id")?, node));
    let nodes: Vec<(String, &Value)> = json::items(document, "nodes").into_iter().filter_map(identified).collect();
    let mut owners: HashMap<String, (&str, Medium)> = HashMap::new();
    for (id, node) in &nodes {
        owners.extend(interfaces(node).into_iter().map(|(address, medium)| (address, (id.as_str(), medium))));
    }

    let mut links = Vec::new();
    // Both lists have the nodes with an id, in the file's order.
    for ((id, node), site) in nodes.iter().zip(&mut survey.sites) {
        for (own, other, figures) in neighbours(node) {
            let [here, there] = [&own, &other].map(|address| owners.get(address).map(|&(_, medium)| medium));
            let medium = if there == Some(Medium::Tunnel) { there } else { here.or(there) };
            let ends = [id.clone(), owners.get(&other).map_or(other.as_str(), |&(id, _)| id).to_owned()];
            if medium.is_none() {
                notes.assume_for("links of an unknown type are radio links", ends.join(" - "));
            }
            // The server at the other end of a tunnel often does not answer, and then is not listed.
            site.is_gateway |= medium == Some(Medium::Tunnel);
            // BATMAN_V reports a link's throughput in kbit/s, in place of its TQ.
            let rate_mbps = json::number(figures, "throughput").map(|kilobits| kilobits.max(0.0) / 1e3);
            if rate_mbps.is_some() {
                survey.routing = Some(Routing::BatmanV);
            }
            links.push(Connection {
                rate_mbps,
                ends,
                medium: medium.unwrap_or_default(),
                quality: [json::number(figures, "tq").map(|tq| (tq / PERFECT_TQ).clamp(0.0, 1.0)), None],
                interfaces: if medium == Some(Medium::Radio) { [Some(own), Some(other)] } else { [None, None] },
                ..Default::default()
            });
        }
    }
    Survey { links: Some(links), ..survey }
}

/// The address and the kind of each of a node's mesh interfaces.
fn interfaces(node: &Value) -> Vec<(String, Medium)> {
    let network = json::member(node, "nodeinfo").and_then(|info| json::member(info, "network"));
    let meshes = network.map(|network| json::items(network, "mesh")).unwrap_or_default();
    let mut found = Vec::new();
    for lists in meshes.into_iter().filter_map(|mesh| json::member(mesh, "interfaces")) {
        for (name, medium) in [("wireless", Medium::Radio), ("tunnel", Medium::Tunnel), ("other", Medium::Other)] {
            let addresses = json::items(lists, name).into_iter().filter_map(json::as_text);
            found.extend(addresses.map(|address| (address.to_lowercase(), medium)));
        }
    }
    found
}

/// For each neighbour: the node's own address, the neighbour's, and the link's figures.
fn neighbours(node: &Value) -> Vec<(String, String, &Value)> {
    fn entries<'a>(holder: &'a Value, name: &str) -> impl Iterator<Item = (&'a String, &'a Value)> + use<'a> {
        json::member(holder, name).and_then(Value::as_object).into_iter().flatten()
    }
    let mut found = Vec::new();
    for (own, table) in json::member(node, "neighbours").into_iter().flat_map(|lists| entries(lists, "batadv")) {
        for (other, figures) in entries(table, "neighbours") {
            found.push((own.to_lowercase(), other.to_lowercase(), figures));
        }
    }
    found
}
