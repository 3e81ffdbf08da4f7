//! Tables and other text.

use super::{Network, RATE_MBPS, Style, Written, style::Fields};
use crate::support::packing::xlsx;

fn table(rows: impl Iterator<Item = Fields>, separator: char, cell: impl Fn(&serde_json::Value) -> String) -> String {
    let mut lines = Vec::new();
    for row in rows {
        let (names, cells): (Vec<String>, Vec<String>) =
            row.into_iter().map(|(name, value)| (name, cell(&value))).unzip();
        lines.extend(lines.is_empty().then_some(names));
        lines.push(cells);
    }
    lines.into_iter().map(|cells| cells.join(&separator.to_string()) + "\n").collect()
}

pub fn csv(network: &Network, style: &Style) -> Written {
    let nodes = table(network.nodes.iter().map(|node| style.node(node)), style.separator, |value| style.text(value));
    let links = network.links.iter().map(|link| style.link(link, Some(network.ids(link))));
    Written(vec![nodes.into(), table(links, style.separator, |value| style.text(value)).into()])
}

pub fn workbook(network: &Network, style: &Style) -> Written {
    let cell = |value: &serde_json::Value| value.as_str().map_or(value.to_string(), |text| text.replace(',', ";"));
    let nodes = table(network.nodes.iter().map(|node| style.node(node)), ',', cell);
    let links = table(network.links.iter().map(|link| style.link(link, Some(network.ids(link)))), ',', cell);
    Written(vec![xlsx(&[("Hops", &links), ("Masts", &nodes)])])
}

pub fn well_known_text(network: &Network, style: &Style) -> Written {
    let row = |geometry: String, name: &str, rest: Fields| {
        [vec![("WKT".to_owned(), format!("\"{geometry}\"").into()), ("name".to_owned(), name.into())], rest].concat()
    };
    let blanks: Fields = style.link(&network.links[0], None).into_iter().map(|(name, _)| (name, "".into())).collect();
    let points =
        network.nodes.iter().map(|it| row(format!("POINT ({} {})", it.longitude, it.latitude), &it.id, blanks.clone()));
    let lines = network.links.iter().map(|link| {
        let vertices = network.ends(link).map(|node| format!("{} {}", node.longitude, node.latitude));
        row(format!("LINESTRING ({})", vertices.join(", ")), "", style.link(link, None))
    });
    Written::one(table(points.chain(lines), style.separator, |value| style.text(value)))
}

pub fn edge_list(network: &Network, _: &Style) -> Written {
    Written::one(network.working().map(|link| network.ids(link).join(" ") + "\n").collect::<String>())
}

pub fn trace(network: &Network, _: &Style) -> Written {
    let mut text = "{\"channels\": [11]}\ndatetime,src,dst,channel,pdr,tx_count\n".to_owned();
    for link in &network.links {
        let ([a, b], ratio) = (network.ids(link), if link.is_down { 0.0 } else { link.quality });
        text += &format!("noon,{a},{b},11,{ratio},100\nnoon,{b},{a},11,{ratio},100\n");
    }
    Written::one(text)
}

pub fn txtinfo(network: &Network, _: &Style) -> Written {
    let mut text = "Table: Topology\nDest. IP\tLast hop IP\tLQ\tNLQ\tCost\n".to_owned();
    for link in &network.links {
        let cost = if link.is_down { "INFINITE".to_owned() } else { format!("{:.3}", link.quality.recip()) };
        text += &format!("{}\t1.000\t{:.3}\t{cost}\n", network.ids(link).join("\t"), link.quality);
    }
    Written::one(text + "\nTable: HNA\n0.0.0.0/0\t10.7.0.1\n\nTable: MID\n10.7.0.1\t10.8.0.1\n")
}

pub fn survey(network: &Network, _: &Style) -> Written {
    let router = |(place, node): (usize, &super::Node)| {
        format!(
            "meshplan survey 1\nhostname: {}\nInterface mesh0\naddr m{place}\nchannel 6 (2437 MHz), width: 20 MHz\n",
            node.id
        )
    };
    let mut routers: Vec<String> = network.nodes.iter().enumerate().map(router).collect();
    for link in &network.links {
        let (state, [a, b]) = (if link.is_down { "LISTEN" } else { "ESTAB" }, link.ends);
        routers[a] += &format!(
            "Station m{b} (on mesh0)\ntx bitrate: {:.1} MBit/s\nmesh plink: {state}\n",
            RATE_MBPS * link.quality
        );
    }
    Written::one(routers.concat())
}
