//! NetJSON NetworkGraph, alone or in a NetworkCollection.

use serde_json::Value;

use super::{
    Notes, json,
    survey::{Connection, Medium, Site, Survey},
};
use crate::formats::simplified;

fn is_a(object: &Value, kind: &str) -> bool {
    json::text(object, "type").is_some_and(|named| simplified(&named) == kind)
}

pub fn recognises(document: &Value) -> bool {
    let has_plain_ids = |node: &&Value| json::member(node, "id").is_some() && json::member(node, "node_id").is_none();
    is_a(document, "networkgraph")
        || is_a(document, "networkcollection")
        || json::items(document, "nodes").iter().any(has_plain_ids)
}

pub fn read(document: &Value, notes: &mut Notes) -> Result<Survey, String> {
    let mut graphs = vec![document];
    if is_a(document, "networkcollection") {
        graphs.clear();
        for (place, member) in json::items(document, "collection").into_iter().enumerate() {
            if is_a(member, "networkgraph") {
                graphs.push(member);
            } else {
                notes.drop("members of the collection that are no NetworkGraph", format_args!("collection[{place}]"));
            }
        }
    }
    let first = graphs.first().ok_or("the NetworkCollection holds no NetworkGraph")?;
    if graphs.len() > 1 {
        notes.assume(format!("the collection's {} graphs describe one network", graphs.len()));
    }
    let name = json::text(first, "label").unwrap_or_else(|| "NetJSON import".to_owned());
    let sites = graphs.iter().flat_map(|graph| read_sites(graph, notes)).collect();
    Ok(Survey { name, sites, links: Some(graphs.iter().flat_map(|graph| read_links(graph, notes)).collect()) })
}

fn read_sites(graph: &Value, notes: &mut Notes) -> Vec<Site> {
    let mut sites = Vec::new();
    for (place, node) in json::items(graph, "nodes").into_iter().enumerate() {
        let Some(id) = json::text(node, "id") else {
            notes.drop("nodes without an id", format_args!("nodes[{place}]"));
            continue;
        };
        let flag =
            |names: [&str; 2]| names.into_iter().find_map(|name| json::flag(json::member(node, "properties")?, name));
        sites.push(Site {
            label: json::text(node, "label").unwrap_or_default(),
            addresses: json::items(node, "local_addresses").into_iter().filter_map(json::as_text).collect(),
            position: json::position(node, &id, notes),
            is_offline: flag(["is_online", "online"]) == Some(false),
            is_gateway: flag(["is_gateway", "gateway"]) == Some(true),
            id,
            ..Default::default()
        });
    }
    sites
}

fn read_links(graph: &Value, notes: &mut Notes) -> Vec<Connection> {
    let is_etx = json::text(graph, "metric").is_some_and(|metric| simplified(&metric).contains("etx"));
    notes.assume(if is_etx { "a link's quality is 1 / ETX" } else { "links are perfect, since the metric is not ETX" });
    notes.assume("links are radio links, unless properties.type says otherwise");
    let mut links = Vec::new();
    for (place, link) in json::items(graph, "links").into_iter().enumerate() {
        let Some(ends) = json::ends(link, place, notes) else { continue };
        let cost = json::number(link, "cost");
        if is_etx && cost.is_none() {
            notes.assume_for("links without a cost are perfect", ends.join(" - "));
        }
        let quality = cost.filter(|_| is_etx).map_or(1.0, |cost| cost.max(1.0).recip());
        let kind = json::member(link, "properties")
            .and_then(|properties| json::text(properties, "type"))
            .or_else(|| json::text(link, "type"));
        let medium = kind.and_then(|kind| Medium::named(&kind)).unwrap_or(Medium::Radio);
        links.push(Connection { ends, medium, quality: (quality, None), rate_mbps: None });
    }
    links
}
