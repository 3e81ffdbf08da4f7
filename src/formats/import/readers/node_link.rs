//! Node-link JSON, as networkx, D3 and meshnet-lab write it.

use serde_json::Value;

use crate::formats::import::{
    Notes,
    columns::{self, LINK_COLUMNS, SITE_COLUMNS},
    json,
    places::Axes,
    sheet::{Record, Sheet},
    survey::{Site, Survey},
};

fn links(document: &Value) -> Vec<&Value> {
    [json::items(document, "links"), json::items(document, "edges")].concat()
}

pub fn recognises(document: &Value) -> bool {
    let is_named = |node: &&Value| json::member(node, "id").or(json::member(node, "name")).is_some();
    json::items(document, "nodes").iter().any(is_named)
        || links(document).iter().any(|link| json::member(link, "source").is_some())
}

pub fn read(document: &Value, notes: &mut Notes) -> Result<Survey, String> {
    let (nodes, links) = (json::items(document, "nodes"), links(document));
    // Only meshnet-lab has these qualities, and its x is the latitude.
    let is_meshnet_lab = links.iter().any(|link| json::member(link, "source_tq").is_some());
    let sites = sites(&nodes, if is_meshnet_lab { Axes::NorthEast } else { Axes::EastNorth }, notes)?;
    // Where nodes have no ids, links give their places in the list.
    let has_ids = nodes.iter().any(|node| json::member(node, "id").is_some());
    let by_place = |end: String| sites.get(end.parse::<usize>().ok().filter(|_| !has_ids)?).map(|site| site.id.clone());
    let mut records = Vec::new();
    for (place, link) in links.into_iter().enumerate() {
        let Some(ends) = json::ends(link, place, notes) else { continue };
        let ends = ["source", "target"]
            .map(String::from)
            .into_iter()
            .zip(ends.map(|end| by_place(end.clone()).unwrap_or(end)));
        // As in meshviewer.json, a quality of 0 was not reported.
        let is_reported = |(name, value): &(String, String)| !(name.ends_with("_tq") && value == "0");
        records.push(
            ends.chain(json::record(link, &["source", "target", "key"]).into_iter().filter(is_reported)).collect(),
        );
    }
    let links = columns::links(Sheet::of_records(records, "link", &LINK_COLUMNS, notes)?, notes)?;
    let name =
        json::member(document, "graph").and_then(|graph| json::text(graph, "name")).or(json::text(document, "label"));
    let survey = if sites.is_empty() {
        Survey::of_links(links)
    } else {
        Survey { sites, links: Some(links), ..Default::default() }
    };
    Ok(Survey { name: name.unwrap_or_default(), ..survey })
}

/// Nodes with their plain fields, their `properties`, and a `location` or `pos`.
pub fn sites(nodes: &[&Value], axes: Axes, notes: &mut Notes) -> Result<Vec<Site>, String> {
    let (mut named, mut records) = (Vec::new(), Vec::<Record>::new());
    for (place, &node) in nodes.iter().enumerate() {
        let Some(id) = json::text(node, "id").or_else(|| json::text(node, "name")) else {
            notes.drop("nodes without an id", format_args!("nodes[{place}]"));
            continue;
        };
        let pos = ["x", "y"]
            .map(String::from)
            .into_iter()
            .zip(json::items(node, "pos").into_iter().filter_map(json::as_text));
        records.push([("id".to_owned(), id)].into_iter().chain(json::record(node, &["location"])).chain(pos).collect());
        named.push(node);
    }
    let mut sites = columns::sites(Sheet::of_records(records, "node", &SITE_COLUMNS, notes)?, axes, notes)?;
    for (site, node) in sites.iter_mut().zip(named) {
        site.position = json::position(node, &site.id, notes).or(site.position);
        site.addresses.extend(json::items(node, "local_addresses").into_iter().filter_map(json::as_text));
    }
    Ok(sites)
}
