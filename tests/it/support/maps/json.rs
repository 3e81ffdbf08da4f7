//! The formats in JSON.

use serde_json::{Map, Value, json};

use super::{Link, Network, Node, RATE_MBPS, Style, Written, style::Fields};

fn object(fields: Fields) -> Value {
    Value::Object(fields.into_iter().collect())
}

fn each_node(network: &Network, item: impl Fn(&Node) -> Value) -> Vec<Value> {
    network.nodes.iter().map(item).collect()
}

fn location(node: &Node) -> Value {
    json!({"latitude": node.latitude, "longitude": node.longitude})
}

/// For each node, what `item` makes of the links that begin at it.
fn by_node<T>(network: &Network, item: impl Fn(&Link) -> Option<T>) -> Vec<Vec<T>> {
    let mut lists: Vec<Vec<T>> = network.nodes.iter().map(|_| Vec::new()).collect();
    for link in &network.links {
        lists[link.ends[0]].extend(item(link));
    }
    lists
}

/// batman-adv's 255 / TQ, which is 0 for a dead link.
fn inverse_tq(link: &Link) -> f64 {
    if link.is_down { 0.0 } else { link.quality.recip() }
}

pub fn geojson(network: &Network, style: &Style) -> Written {
    let feature = |properties: Value, kind: &str, coordinates: Value| json!({"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}});
    let vertex = |node: &Node| json!([node.longitude, node.latitude]);
    let mut features = each_node(network, |node| feature(json!({"name": node.id}), "Point", vertex(node)));
    for link in &network.links {
        let ends = style.seed.is_multiple_of(2).then(|| network.ids(link));
        features.push(feature(object(style.link(link, ends)), "LineString", json!(network.ends(link).map(vertex))));
    }
    Written::one(json!({"type": "FeatureCollection", "features": features}))
}

fn lists(network: &Network, style: &Style) -> [Value; 2] {
    let links = network.links.iter().map(|link| object(style.link(link, Some(network.ids(link)))));
    [each_node(network, |node| object(style.node(node))).into(), links.collect()]
}

pub fn node_link(network: &Network, style: &Style) -> Written {
    let [nodes, links] = lists(network, style);
    Written::one(json!({"directed": false, "edges": links, "nodes": nodes}))
}

pub fn arrays(network: &Network, style: &Style) -> Written {
    Written(lists(network, style).map(|list| list.to_string().into_bytes()).to_vec())
}

pub fn openwifimap(network: &Network, style: &Style) -> Written {
    let link = |link: &Link| {
        Some(object([style.link(link, None), vec![("id".to_owned(), network.ids(link)[1].into())]].concat()))
    };
    let row = |(node, links): (&Node, _)| json!({"id": node.id, "value": {"latlng": [node.latitude, node.longitude], "links": links}});
    Written::one(json!({"rows": Vec::from_iter(network.nodes.iter().zip(by_node(network, link)).map(row))}))
}

pub fn netjson(network: &Network, style: &Style) -> Written {
    type CostOfQuality = fn(f64) -> f64;
    let metrics: [(&str, &str, CostOfQuality); 6] = [
        ("olsr", "ETX", f64::recip),
        ("olsr", "etx_ff", |quality| 1024.0 / quality),
        ("olsr", "ETX", |quality| 1.0 / 1024.0 / quality),
        ("batman-adv", "TQ", f64::recip),
        ("babel", "", |quality| 256.0 / quality),
        ("olsrv2", "ff_dat_metric", |quality| 2097.152 / RATE_MBPS / quality),
    ];
    let (protocol, metric, cost) = metrics[style.seed as usize % metrics.len()];
    let link = |link: &Link| {
        let ([source, target], status) = (network.ids(link), if link.is_down { "down" } else { "up" });
        json!({"source": source, "target": target, "cost": cost(link.quality), "properties": {"status": status}})
    };
    let nodes = each_node(network, |node| json!({"id": node.id, "properties": {"location": location(node)}}));
    let links = Vec::from_iter(network.links.iter().map(link));
    Written::one(
        json!({"type": "NetworkGraph", "protocol": protocol, "metric": metric, "nodes": nodes, "links": links}),
    )
}

pub fn meshviewer(network: &Network, _: &Style) -> Written {
    let link = |link: &Link| {
        let [source, target] = network.ids(link);
        json!({"type": "wifi", "source": source, "target": target, "source_tq": link.quality, "target_tq": link.quality})
    };
    let nodes = each_node(network, |node| json!({"node_id": node.id, "is_online": true, "location": location(node)}));
    Written::one(json!({"nodes": nodes, "links": Vec::from_iter(network.working().map(link))}))
}

fn nodeinfo(node: &Node) -> Value {
    json!({"node_id": node.id, "location": location(node), "network": {"mesh": {"bat0": {"interfaces": {"wireless": [format!("m{}", node.id)]}}}}})
}

pub fn hopglass(network: &Network, _: &Style) -> Written {
    let link = |link: &Link| json!({"source": link.ends[0], "target": link.ends[1], "tq": inverse_tq(link), "type": "wireless"});
    let nodes = json!({"nodes": each_node(network, |node| json!({"nodeinfo": nodeinfo(node)}))});
    let ends = each_node(network, |node| json!({"node_id": node.id}));
    let graph = json!({"batadv": {"nodes": ends, "links": Vec::from_iter(network.links.iter().map(link))}});
    Written([nodes, graph].map(|file| file.to_string().into_bytes()).to_vec())
}

pub fn yanic(network: &Network, _: &Style) -> Written {
    let neighbour = |link: &Link| {
        Some((
            format!("m{}", network.ids(link)[1]),
            json!({"tq": if link.is_down { 0.0 } else { 255.0 * link.quality }}),
        ))
    };
    let node = |(node, neighbours): (&Node, Vec<_>)| json!({"nodeinfo": nodeinfo(node), "neighbours": {"batadv": {format!("m{}", node.id): {"neighbours": Map::from_iter(neighbours)}}}});
    Written::one(json!({"nodes": Vec::from_iter(network.nodes.iter().zip(by_node(network, neighbour)).map(node))}))
}

pub fn ffmap(network: &Network, _: &Style) -> Written {
    let link = |link: &Link| json!({"source": link.ends[0], "target": link.ends[1], "quality": format!("{0:.3}, {0:.3}", inverse_tq(link))});
    let nodes = each_node(
        network,
        |node| json!({"id": node.id, "geo": [node.latitude, node.longitude], "flags": {"online": true}}),
    );
    Written::one(json!({"nodes": nodes, "links": Vec::from_iter(network.links.iter().map(link))}))
}

/// A station has one access point, so it holds only the first link of each node.
pub fn uisp(network: &Network, _: &Style) -> Written {
    let mut devices = each_node(network, |node| json!({"identification": {"id": node.id}, "location": location(node)}));
    for link in network.links.iter().rev() {
        devices[link.ends[1]]["attributes"] = json!({"apDevice": {"id": network.ids(link)[0]}});
        devices[link.ends[1]]["overview"] = json!({"downlinkCapacity": (RATE_MBPS * 1e6 * link.quality).round()});
    }
    Written::one(json!(devices))
}

pub fn jsoninfo(network: &Network, style: &Style) -> Written {
    let scale = if style.seed.is_multiple_of(2) { 1024.0 } else { 1.0 };
    let entry = |link: &Link| {
        let ([source, target], cost) = (network.ids(link), if link.is_down { 4096.0 } else { link.quality.recip() });
        json!({"lastHopIP": source, "destinationIP": target, "linkQuality": link.quality, "neighborLinkQuality": 1, "tcEdgeCost": cost * scale})
    };
    let mid = json!([{"main": {"ipAddress": "10.7.0.1"}, "aliases": [{"ipAddress": "10.8.0.1"}]}]);
    Written::one(
        json!({"topology": Vec::from_iter(network.links.iter().map(entry)), "mid": mid, "hna": [{"genmask": 0, "gateway": "10.7.0.1"}]}),
    )
}

fn hearing(network: &Network, link: &Link, name: &str) -> Option<Value> {
    let [router, neighbor] = network.ids(link);
    (!link.is_down).then(|| json!({"router": router, "neighbor": neighbor, name: format!("{:.3}", inverse_tq(link))}))
}

pub fn batadv_vis(network: &Network, _: &Style) -> Written {
    let entries = network.nodes.iter().zip(by_node(network, |link| hearing(network, link, "metric")));
    Written::one(
        json!({"vis": Vec::from_iter(entries.map(|(node, heard)| json!({"primary": node.id, "neighbors": heard})))}),
    )
}

pub fn batadv_vis_lines(network: &Network, _: &Style) -> Written {
    let mut entries = each_node(network, |node| json!({"primary": node.id}));
    entries.extend(each_node(network, |node| json!({"secondary": format!("m{}", node.id), "of": node.id})));
    entries.extend(network.links.iter().filter_map(|link| hearing(network, link, "label")));
    Written::one(String::from_iter(entries.iter().map(|entry| format!("{entry}\n"))))
}
