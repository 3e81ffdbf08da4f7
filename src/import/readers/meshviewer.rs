//! meshviewer.json, as Freifunk maps publish it.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use super::gluon::{self, NextHops};
use crate::{
    api::Fault,
    import::{
        Notes,
        context::Context,
        json,
        survey::{Connection, Medium, Survey},
        tables::{binding::Dialect, records},
    },
};

const NODES: Dialect = Dialect {
    columns: &[
        ("node_id", "id", ""),
        ("hostname", "label", ""),
        ("is_online", "online", ""),
        ("is_gateway", "VPN server", ""),
        ("gateway", "its server", ""),
        ("gateway_nexthop", "next hop", ""),
        ("mac", "aliases", ""),
        ("model", "model", ""),
        ("firmware.image_name", "image", ""),
        ("clients", "clients", ""),
        ("clients_wifi24", "band in use", ""),
        ("clients_wifi5", "band in use", ""),
    ],
    is_closed: true,
};

const LINKS: Dialect = Dialect {
    columns: &[
        ("source", "source", ""),
        ("target", "target", ""),
        ("type", "type", ""),
        ("source_tq", "quality", "fraction"),
        ("target_tq", "quality_back", "fraction"),
        ("source_addr", "interface", ""),
        ("target_addr", "interface", ""),
    ],
    is_closed: true,
};

/// Other lists have a `node_id` too.
pub fn recognises(document: &Value) -> bool {
    let any_has =
        |list: &str, name: &str| json::items(document, list).iter().any(|item| json::member(item, name).is_some());
    any_has("nodes", "node_id")
        && (any_has("nodes", "is_online") || any_has("nodes", "gateway_nexthop") || any_has("links", "source_tq"))
}

pub fn read(document: &Value, context: &mut Context) -> Result<Survey, Fault> {
    let (nodes, listed) = (json::items(document, "nodes"), json::items(document, "links"));
    let mut survey = records::nodes("nodes", &nodes, NODES, context)?;
    let mut links = records::links("links", &listed, LINKS, context)?;
    let mut interfaces: HashMap<String, HashSet<String>> = HashMap::new();
    for link in links.iter_mut().filter(|link| link.states_medium && link.medium == Medium::Radio) {
        link.interfaces = ["source_addr", "target_addr"].map(|name| json::text(listed[link.record.row], name));
        for (end, address) in link.ends.iter().zip(&link.interfaces) {
            interfaces.entry(end.clone()).or_default().extend(address.clone());
        }
    }
    fill_in_qualities(&mut links, context.notes);

    let next_hops = next_hops(&nodes, &listed, &links);
    for site in &mut survey.sites {
        let node = nodes[site.record.row];
        site.is_vpn_server = is_server(node);
        site.server_hop = json::text(node, "gateway_nexthop").filter(|hop| next_hops.is_server(hop));
        site.mac = json::text(node, "mac");
        site.models.extend(json::text(node, "firmware.image_name"));
        site.client_bands = gluon::client_bands(|name| json::number(node, &format!("clients_{name}")));
        site.radios_at_least = interfaces.get(&site.id).map_or(0, HashSet::len);
    }
    survey.add_links(links);
    Ok(gluon::survey(survey, context.notes))
}

fn is_server(node: &Value) -> bool {
    json::flag(node, "is_gateway") == Some(true)
}

fn next_hops(nodes: &[&Value], listed: &[&Value], links: &[Connection]) -> NextHops {
    let (mut servers, mut routers, mut hops) = (Vec::new(), Vec::new(), Vec::new());
    for node in nodes {
        let own_names = ["node_id", "mac"].into_iter().filter_map(|name| json::text(node, name));
        if is_server(node) { &mut servers } else { &mut routers }.extend(own_names);
        servers.extend(json::text(node, "gateway"));
        hops.extend(json::text(node, "gateway_nexthop"));
    }
    for link in links.iter().filter(|link| link.medium != Medium::Tunnel) {
        let names = ["source", "target", "source_addr", "target_addr"];
        routers.extend(names.into_iter().filter_map(|name| json::text(listed[link.record.row], name)));
    }
    NextHops::new(servers, routers, hops)
}

/// A quality of 0 may mean "not reported".
fn fill_in_qualities(links: &mut [Connection], notes: &mut Notes) {
    let mut reported: Vec<f64> = links.iter().flat_map(|link| link.quality).flatten().filter(|&it| it > 0.0).collect();
    reported.sort_by(f64::total_cmp);
    let typical = reported.get(reported.len() / 2).copied().unwrap_or(1.0);
    for link in links {
        let [along, against] = link.quality.map(|quality| quality.filter(|&it| it > 0.0));
        if link.medium != Medium::Tunnel && along.zip(against).is_none() {
            let stand_in = match along.or(against) {
                Some(_) => "that of the other direction".to_owned(),
                None => format!("the median, {typical:.2}"),
            };
            notes
                .assume_for(format!("where a link's quality is not reported, it is {stand_in}"), link.ends.join(" - "));
        }
        link.quality = [along.or(against).or(Some(typical)), against];
    }
}
