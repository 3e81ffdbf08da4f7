//! KML, GraphML and CNML.

use super::{Network, Node, Style, Written, style::Fields};
use crate::support::packing::zipped;

fn tuple(node: &Node) -> String {
    format!("{},{},0", node.longitude, node.latitude)
}

/// The documents of the points and of the lines.
fn layers(network: &Network, style: &Style) -> [String; 2] {
    let point = |node: &Node| {
        format!(
            "<Placemark><name>{}</name><Point><coordinates>{}</coordinates></Point></Placemark>\n",
            node.id,
            tuple(node)
        )
    };
    let datum =
        |(name, value): &(String, _)| format!("<Data name=\"{name}\"><value>{}</value></Data>", style.text(value));
    let lines = network.links.iter().map(|link| {
        let (data, vertices) = (String::from_iter(style.link(link, None).iter().map(datum)), network.ends(link).map(tuple).join(" "));
        format!("<Placemark><ExtendedData>{data}</ExtendedData><LineString><coordinates>{vertices}</coordinates></LineString></Placemark>\n")
    });
    [network.nodes.iter().map(point).collect(), lines.collect()]
        .map(|layer: String| format!("<Folder>{layer}</Folder>"))
}

pub fn kml(network: &Network, style: &Style) -> Written {
    Written::one(format!("<kml><Document>{}</Document></kml>", layers(network, style).concat()))
}

pub fn kmz(network: &Network, style: &Style) -> Written {
    let [points, lines] = layers(network, style).map(|layer| format!("<kml>{layer}</kml>"));
    Written(vec![zipped(&[("layers/lines.kml", lines.as_bytes()), ("doc.kml", points.as_bytes())])])
}

pub fn graphml(network: &Network, style: &Style) -> Written {
    let keys = |kind: &str, fields: Fields| -> String {
        let key = |(place, (name, _))| format!("<key id=\"{kind}{place}\" for=\"{kind}\" attr.name=\"{name}\"/>");
        fields.into_iter().enumerate().map(key).collect()
    };
    let data = |kind: &str, fields: Fields| -> String {
        let datum = |(place, (_, value))| format!("<data key=\"{kind}{place}\">{}</data>", style.text(&value));
        fields.into_iter().enumerate().map(datum).collect()
    };
    let mut text =
        keys("node", style.node(&network.nodes[0])) + &keys("edge", style.link(&network.links[0], None)) + "<graph>";
    for node in &network.nodes {
        text += &format!("<node id=\"{}\">{}</node>\n", node.id, data("node", style.node(node)));
    }
    for link in &network.links {
        let [source, target] = network.ids(link);
        text +=
            &format!("<edge source=\"{source}\" target=\"{target}\">{}</edge>\n", data("edge", style.link(link, None)));
    }
    Written::one(format!("<graphml>{text}</graph></graphml>"))
}

pub fn cnml(network: &Network, _: &Style) -> Written {
    let mut listed = vec![String::new(); network.nodes.len()];
    for (number, link) in network.links.iter().enumerate() {
        let status = if link.is_down { "Building" } else { "Working" };
        for (own, other) in link.ends.into_iter().zip(network.ids(link).into_iter().rev()) {
            listed[own] += &format!(
                "<link id=\"{number}\" linked_node_id=\"{other}\" link_type=\"wds\" link_status=\"{status}\"/>"
            );
        }
    }
    let node = |(Node { id, latitude, longitude }, links): (&Node, String)| {
        format!(
            "<node id=\"{id}\" lat=\"{latitude}\" lon=\"{longitude}\"><device><radio mode=\"ap\" channel=\"5000\">{links}</radio></device></node>\n"
        )
    };
    Written::one(format!("<cnml><zone>{}</zone></cnml>", String::from_iter(network.nodes.iter().zip(listed).map(node))))
}
