//! NetJSON NetworkGraph, alone or in a NetworkCollection.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use crate::{
    api::{Fault, changed_by, field, quote, v1::Routing},
    files::simplified,
    import::{
        context::Context,
        json,
        mapping::IGNORE,
        quantities::costs::Metric,
        survey::{Connection, Medium, Site, Survey},
        tables::{binding::Dialect, records},
        vocabulary,
    },
    radio::wifi::channel::WifiChannel,
};

const NODE_DIALECT: Dialect = Dialect { columns: &[("properties.dualstack_id", "other stack", "")], is_closed: false };

fn is_a(object: &Value, kind: &str) -> bool {
    json::text(object, "type").is_some_and(|named| simplified(&named) == kind)
}

pub fn recognises(document: &Value) -> bool {
    let has_metric = json::member(document, "metric").is_some() && !json::items(document, "nodes").is_empty();
    is_a(document, "networkgraph") || is_a(document, "networkcollection") || has_metric
}

pub fn read(document: &Value, context: &mut Context) -> Result<Survey, Fault> {
    let mut graphs = vec![(String::new(), document)];
    if is_a(document, "networkcollection") {
        graphs.clear();
        for (place, member) in json::items(document, "collection").into_iter().enumerate() {
            if is_a(member, "networkgraph") {
                graphs.push((format!("collection[{place}]."), member));
            } else {
                let reason = "members of the collection that are no NetworkGraph";
                context.notes.account.enter_unread(&format!("collection[{place}]"), 1, reason);
            }
        }
    }
    let (_, first) = graphs.first().ok_or("the NetworkCollection holds no NetworkGraph")?;
    if graphs.len() > 1 {
        context.notes.assume(format!("the collection's {} graphs describe one network", graphs.len()));
    }
    let mut survey = Survey { name: json::text(first, "label").unwrap_or_default(), ..Default::default() };
    let (mut twins, mut in_tunnels) = (HashMap::new(), Vec::new());
    for (prefix, graph) in &graphs {
        let mut layer = read_graph(graph, prefix, &mut twins, context)?;
        if is_of_tunnels(graph) {
            in_tunnels.append(&mut layer.sites);
        }
        survey.absorb(layer);
    }
    let in_mesh: HashSet<String> = survey.index().into_keys().map(str::to_owned).collect();
    for site in in_tunnels {
        survey.sites.push(Site { is_vpn_server: !in_mesh.contains(&site.id), ..site });
    }
    Ok(survey)
}

/// `twins` has the id of each router under its id in OLSRv2's other graph, of IPv4 or of IPv6.
fn read_graph(
    graph: &Value,
    prefix: &str,
    twins: &mut HashMap<String, String>,
    context: &mut Context,
) -> Result<Survey, Fault> {
    let items = json::items(graph, "nodes");
    let mut survey = records::nodes(&format!("{prefix}nodes"), &items, NODE_DIALECT, context)?;
    for site in &mut survey.sites {
        let own_id = site.id.clone();
        if let Some(id) = twins.get(&own_id).cloned().or_else(|| Some(radio_of(&own_id)?.0.to_owned())) {
            site.label = if site.label == own_id { String::new() } else { std::mem::take(&mut site.label) };
            site.addresses.push(own_id);
            site.id = id;
        } else if let Some(twin) = json::text(items[site.record.row], "properties.dualstack_id") {
            twins.insert(twin, own_id);
        }
    }
    let mut links = read_links(graph, prefix, context)?;
    for link in &mut links {
        if let Some((_, channel)) = radio_of(&link.ends[0]).filter(|_| link.channel.is_none()) {
            (link.band, link.channel) = (Some(channel.band()), Some(channel));
        }
        if is_of_tunnels(graph) {
            (link.medium, link.states_medium) = (Medium::Tunnel, true);
        }
    }
    survey.add_links(links);
    Ok(Survey { routing: routing(graph), ..survey })
}

/// OpenWISP has a node for each radio, whose id is the router's address and the channel, as in "02:00:00:00:00:01@11".
fn radio_of(id: &str) -> Option<(&str, WifiChannel)> {
    let (address, channel) = id.split_once('@')?;
    let is_address = address.split(':').count() == 6 && address.chars().all(|it| it == ':' || it.is_ascii_hexdigit());
    Some((address, WifiChannel::named(channel)?)).filter(|_| is_address)
}

/// netdiff also makes graphs of the status of OpenVPN, WireGuard and ZeroTier.
fn is_of_tunnels(graph: &Value) -> bool {
    json::text(graph, "protocol").and_then(|protocol| vocabulary::medium(&protocol)) == Some(Medium::Tunnel)
}

fn protocol_and_metric(graph: &Value) -> [String; 2] {
    ["protocol", "metric"].map(|name| simplified(&json::text(graph, name).unwrap_or_default()))
}

fn routing(graph: &Value) -> Option<Routing> {
    Some(match metric(graph, &[])? {
        Metric::Tq | Metric::TqOutOf255 => Routing::BatmanIv,
        Metric::Airtime => Routing::Airtime,
        _ => Routing::Etx,
    })
}

fn metric(graph: &Value, costs: &[f64]) -> Option<Metric> {
    let [protocol, metric] = protocol_and_metric(graph);
    let are_out_of_255 = 2 * costs.iter().filter(|cost| (100.0..=255.0).contains(*cost)).count() > costs.len();
    match metric.as_str() {
        _ if metric.contains("ffeth") => Some(Metric::EtxWithEthernet.of_etx(costs)),
        "tq" => Some(if are_out_of_255 { Metric::TqOutOf255 } else { Metric::Tq }),
        _ if metric.contains("ffdat") || metric == "dat" => Some(Metric::Airtime),
        _ if protocol.starts_with("babel") => Some(Metric::Babel),
        _ if metric.contains("etx") => Some(Metric::Etx.of_etx(costs)),
        // olsrd has had no other metric by default.
        "" if ["olsr", "olsrd", "olsrv1"].contains(&protocol.as_str()) => Some(Metric::Etx.of_etx(costs)),
        _ => None,
    }
}

fn read_links(graph: &Value, prefix: &str, context: &mut Context) -> Result<Vec<Connection>, Fault> {
    let (items, [protocol, metric_name]) = (json::items(graph, "links"), protocol_and_metric(graph));
    let costs: Vec<f64> = items.iter().filter_map(|link| json::number(link, "cost")).collect();
    let (metric, is_given) = (metric(graph, &costs), context.options.unit("cost").is_some());
    let mut columns = vec![("cost_text", "broken", "")];
    columns.push(if metric.is_some() || is_given {
        ("cost", "cost", metric.map_or("", Metric::name))
    } else {
        ("cost", IGNORE, "")
    });
    if metric.is_none() && !is_given && costs.iter().any(|&cost| cost != costs[0]) {
        let name = quote(&metric_name);
        context.notes.warn_once(changed_by(
            format!("the links' costs differ, but are not used: the metric {name} is not known"),
            [field::UNITS.entry("cost", "etx")],
        ));
    }
    // The cost is what the protocol routes by, unless a tool has divided it and rounded away its digits.
    if metric.is_some_and(|metric| metric != Metric::EtxOverScale) && !costs.is_empty() {
        columns.extend(["properties.link_quality", "properties.neighbor_link_quality"].map(|name| (name, IGNORE, "")));
    }
    // OLSRv2 puts the kinds of the two ends here.
    let is_kind_of_end = |kind: String| ["node", "local", "attached", "lan"].contains(&kind.as_str());
    let types = items.iter().filter_map(|link| json::text(link, "properties.type"));
    if protocol == "olsrv2" && types.into_iter().all(is_kind_of_end) {
        columns.push(("properties.type", IGNORE, ""));
    }
    let dialect = Dialect { columns: &columns, is_closed: false };
    let mut links = records::links(&format!("{prefix}links"), &items, dialect, context)?;
    for link in &mut links {
        if json::text(items[link.record.row], "cost_text").is_some_and(|text| simplified(&text) == "infinite") {
            link.quality = [Some(0.0), None];
        }
    }
    Ok(links)
}
