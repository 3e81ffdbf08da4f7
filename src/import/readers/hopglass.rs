//! The nodes.json and graph.json of hopglass-server and ffmap-backend.

use serde_json::Value;

use super::gluon::{self, NextHops};
use crate::{
    api::{Fault, check::LONGEST_ID, field, phrase},
    import::{
        context::Context,
        json,
        measurements::foreign_share,
        quantities::frequencies,
        survey::{MeasuredRadio, Medium, Survey},
        tables::{binding::Dialect, records},
    },
    model::MAX_RADIOS,
};

const NODES: Dialect = Dialect {
    columns: &[
        ("nodeinfo.node_id", "id", ""),
        ("nodeinfo.hostname", "label", ""),
        ("nodeinfo.location.latitude", "latitude", ""),
        ("nodeinfo.location.lat", "latitude", ""),
        ("nodeinfo.location.longitude", "longitude", ""),
        ("nodeinfo.location.lon", "longitude", ""),
        ("nodeinfo.location.lng", "longitude", ""),
        ("nodeinfo.hardware.model", "model", ""),
        ("nodeinfo.network.mac", "address", ""),
        ("nodeinfo.network.mesh", "interfaces", ""),
        ("nodeinfo.vpn", "VPN server", ""),
        ("flags.gateway", "VPN server", ""),
        ("flags.uplink", "gateway", ""),
        ("flags.online", "online", ""),
        ("online", "online", ""),
        ("statistics.clients", "clients", ""),
        ("statistics.clients.total", "clients", ""),
        ("statistics.clients.wifi24", "band in use", ""),
        ("statistics.clients.wifi5", "band in use", ""),
        ("statistics.gateway", "its server", ""),
        ("statistics.gateway_nexthop", "next hop", ""),
        ("statistics.wireless", "radios in use", ""),
        ("neighbours", "links", ""),
    ],
    is_closed: true,
};

/// The target has measured a link, and a TQ is about what a node sends, so the ends change places.
const LINKS: Dialect = Dialect {
    columns: &[
        ("target", "source", ""),
        ("source", "target", ""),
        ("tq", "cost", "tq"),
        ("type", "type", ""),
        ("vpn", "tunnel", ""),
    ],
    is_closed: true,
};

pub fn has_nodes(document: &Value) -> bool {
    json::items(document, "nodes").iter().any(|node| json::member(node, "nodeinfo").is_some())
}

pub fn has_graph(document: &Value) -> bool {
    json::member(document, "batadv").is_some()
}

pub fn read_nodes(document: &Value, context: &mut Context) -> Result<Survey, Fault> {
    let nodes = json::items(document, "nodes");
    let mut survey = records::nodes("nodes", &nodes, NODES, context)?;
    let next_hops = next_hops(&nodes);
    for site in &mut survey.sites {
        let node = nodes[site.record.row];
        site.mac = json::text(node, "nodeinfo.network.mac");
        site.client_bands = gluon::client_bands(|name| json::number(node, &format!("statistics.clients.{name}")));
        site.is_vpn_server = is_server(node);
        site.server_hop = json::text(node, "statistics.gateway_nexthop").filter(|hop| next_hops.is_server(hop));
        site.measured =
            json::items(node, "statistics.wireless").into_iter().filter_map(measured_radio).take(MAX_RADIOS).collect();
        let meshes = json::items(node, "nodeinfo.network.mesh");
        site.radios_at_least = meshes.into_iter().map(|mesh| json::items(mesh, "interfaces.wireless").len()).sum();
    }
    survey.unread_links =
        Some(Fault::new("this is hopglass's nodes.json").remedy(phrase!("give its graph.json with ", field::LINKS)));
    Ok(gluon::survey(survey, context.notes))
}

fn is_server(node: &Value) -> bool {
    json::flag(node, "flags.gateway").or(json::flag(node, "nodeinfo.vpn")) == Some(true)
}

fn next_hops(nodes: &[&Value]) -> NextHops {
    let (mut servers, mut routers, mut hops) = (Vec::new(), Vec::new(), Vec::new());
    for node in nodes {
        let own_names =
            ["nodeinfo.node_id", "nodeinfo.network.mac"].into_iter().filter_map(|path| json::text(node, path));
        let addresses = interfaces(node).into_iter().map(|(address, _)| address);
        if is_server(node) { &mut servers } else { &mut routers }.extend(own_names.chain(addresses));
        servers.extend(json::text(node, "statistics.gateway"));
        hops.extend(json::text(node, "statistics.gateway_nexthop"));
    }
    NextHops::new(servers, routers, hops)
}

/// The address and the kind of each of a node's mesh interfaces.
pub fn interfaces(node: &Value) -> Vec<(String, &'static str)> {
    let mut found = Vec::new();
    for mesh in json::items(node, "nodeinfo.network.mesh") {
        for kind in ["wireless", "tunnel", "other"] {
            let addresses = json::items(mesh, &format!("interfaces.{kind}")).into_iter().filter_map(json::as_text);
            found.extend(addresses.map(|address| (address.to_lowercase(), kind)));
        }
    }
    found
}

/// What Gluon's airtime module reports.
fn measured_radio(entry: &Value) -> Option<MeasuredRadio> {
    let mut radio = MeasuredRadio::on(frequencies::channel_at(json::number(entry, "frequency")?)?);
    let time = |name: &str| json::number(entry, name).unwrap_or(0.0);
    let share = foreign_share(time("active"), time("busy"), time("rx") + time("tx"));
    radio.busy.extend(share.map(|share| (radio.channel, share)));
    Some(radio)
}

/// A link gives its ends by their places in the graph's own list of nodes.
pub fn read_graph(document: &Value, context: &mut Context) -> Result<Survey, Fault> {
    let (nodes, listed) = (json::items(document, "batadv.nodes"), json::items(document, "batadv.links"));
    context.notes.account.enter_used("batadv.nodes", nodes.len());
    let name_of = |node: &&Value| json::text(node, "node_id").or_else(|| json::text(node, "id"));
    let names: Vec<Option<String>> =
        nodes.iter().map(|node| name_of(node).filter(|name| name.len() <= LONGEST_ID)).collect();
    let mut links = Vec::new();
    for mut link in records::links("batadv.links", &listed, LINKS, context)? {
        let ends = link.ends.each_ref().map(|end| names.get(end.parse::<usize>().ok()?)?.clone());
        let [Some(source), Some(target)] = ends else {
            context.notes.account.leave_out(link.record, "links to a node that is not listed", link.ends.join(" - "));
            continue;
        };
        link.ends = [source, target];
        if !link.states_medium && json::flag(listed[link.record.row], "vpn") == Some(true) {
            (link.medium, link.states_medium) = (Medium::Tunnel, true);
        }
        links.push(link);
    }
    Ok(Survey::with_links(links))
}
