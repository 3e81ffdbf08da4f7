//! The nodes.json of ffmap-d3, which has its links too, by their ends' places in the list of nodes.

use std::collections::HashMap;

use serde_json::Value;

use super::gluon;
use crate::{
    api::Fault,
    import::{
        context::Context,
        json,
        quantities::costs::Metric,
        survey::Survey,
        tables::{binding::Dialect, records},
    },
};

const NODES: Dialect = Dialect {
    columns: &[
        ("id", "id", ""),
        ("name", "label", ""),
        ("geo", "lat_lon", ""),
        ("macs", "aliases", ""),
        ("clientcount", "clients", ""),
        ("flags.online", "online", ""),
        ("flags.gateway", "VPN server", ""),
        ("flags.client", "client", ""),
    ],
    is_closed: true,
};

const LINKS: Dialect = Dialect {
    columns: &[("source", "source", ""), ("target", "target", ""), ("type", "type", ""), ("quality", "both TQs", "")],
    is_closed: true,
};

pub fn recognises(document: &Value) -> bool {
    let has_both_qualities = |link: &&Value| json::text(link, "quality").is_some_and(|text| text.contains(", "));
    json::items(document, "nodes").iter().any(|node| json::member(node, "flags").is_some())
        && json::items(document, "links").iter().any(has_both_qualities)
}

pub fn read(document: &Value, context: &mut Context) -> Result<Survey, Fault> {
    // A client's id is the address of somebody's phone, so clients are only counted.
    let is_client = |node: &&Value| json::flag(node, "flags.client") == Some(true);
    let (clients, nodes): (Vec<&Value>, Vec<&Value>) = json::items(document, "nodes").into_iter().partition(is_client);
    let (to_clients, listed): (Vec<&Value>, Vec<&Value>) = json::items(document, "links")
        .into_iter()
        .partition(|link| json::text(link, "type").as_deref() == Some("client"));
    let mut survey = records::nodes("nodes", &nodes, NODES, context)?;
    let mut links = records::links("links", &listed, LINKS, context)?;
    let places = json::items(document, "nodes").into_iter().enumerate().filter(|(_, node)| !is_client(node));
    let places: Vec<usize> = places.map(|(place, _)| place).collect();
    let ids: HashMap<String, &String> =
        survey.sites.iter().map(|site| (places[site.record.row].to_string(), &site.id)).collect();
    context.notes.assume(Metric::Tq.meaning());
    for link in &mut links {
        link.ends = link.ends.each_ref().map(|end| ids.get(end).copied().unwrap_or(end).clone());
        let text = json::text(listed[link.record.row], "quality").unwrap_or_default();
        let mut qualities =
            text.split(", ").map(|cost| Metric::Tq.read(cost.parse().ok().filter(|&it| it >= 0.0)?).quality);
        link.quality = [qualities.next().flatten(), qualities.next().flatten()];
    }
    if !clients.is_empty() || !to_clients.is_empty() {
        context.notes.account.enter_unread("clients", clients.len() + to_clients.len(), "clients and their links");
    }
    for site in &mut survey.sites {
        site.is_vpn_server = json::flag(nodes[site.record.row], "flags.gateway") == Some(true);
    }
    survey.add_links(links);
    Ok(gluon::survey(survey, context.notes))
}
