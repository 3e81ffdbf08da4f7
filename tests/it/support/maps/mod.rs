//! One random network, written in every format that is imported.

mod json;
mod style;
mod text;
mod xml;

use rand::Rng;
pub use style::Style;

use super::{cli::Sandbox, networks::random};

/// A perfect link's, as the importer assumes it.
pub const RATE_MBPS: f64 = 54.0;

pub struct Node {
    /// An address, since OLSR knows no other names.
    pub id: String,
    pub latitude: f64,
    pub longitude: f64,
}

pub struct Link {
    pub ends: [usize; 2],
    pub quality: f64,
    /// Formats that cannot say so leave it out.
    pub is_down: bool,
}

/// The first node is the gateway, and working links lead to all.
pub struct Network {
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
}

impl Network {
    /// The nodes stand near the points of a grid of about 100 m.
    pub fn random(count: usize, seed: u64) -> Self {
        let (random, side) = (&mut random(seed), count.isqrt().max(2));
        let [south, west] =
            [random.random_range(-60..60), random.random_range(-170..170)].map(|degrees| degrees * 100_000 + 30_000);
        let (mut nodes, mut links) = (Vec::new(), Vec::new());
        for place in 0..count {
            let mut degrees =
                |origin: i32, step: usize| f64::from(origin + 100 * step as i32 + random.random_range(1..20)) / 1e5;
            let (latitude, longitude) = (degrees(south, place / side), degrees(west, place % side));
            nodes.push(Node { id: format!("10.7.{}.{}", place / 250, place % 250 + 1), latitude, longitude });
            let (left, below) = ((place % side > 0).then(|| place - 1), place.checked_sub(side));
            for (number, other) in left.into_iter().chain(below).enumerate() {
                let quality = [1.0, 0.8, 0.5, 0.4, 0.2][random.random_range(0..5)];
                links.push(Link { ends: [other, place], quality, is_down: number > 0 && random.random_bool(0.3) });
            }
        }
        Self { nodes, links }
    }

    pub fn working(&self) -> impl Iterator<Item = &Link> {
        self.links.iter().filter(|link| !link.is_down)
    }

    pub fn ends(&self, link: &Link) -> [&Node; 2] {
        link.ends.map(|end| &self.nodes[end])
    }

    pub fn ids(&self, link: &Link) -> [&str; 2] {
        self.ends(link).map(|node| node.id.as_str())
    }
}

/// A map, and maybe a second file with its links.
pub struct Written(pub Vec<Vec<u8>>);

impl Written {
    fn one(content: impl ToString) -> Self {
        Self(vec![content.to_string().into_bytes()])
    }

    /// Returns the command line that imports it.
    pub fn put_in(&self, sandbox: &Sandbox) -> String {
        for (name, content) in ["map", "links"].into_iter().zip(&self.0) {
            sandbox.write(name, content);
        }
        format!("import map --gateway 10.7.0.1 {}", if self.0.len() > 1 { "--links links" } else { "" })
    }
}

pub struct Format {
    pub name: &'static str,
    pub write: fn(&Network, &Style) -> Written,
    pub has_positions: bool,
    pub has_rates: bool,
}

const fn format(
    name: &'static str,
    write: fn(&Network, &Style) -> Written,
    has_positions: bool,
    has_rates: bool,
) -> Format {
    Format { name, write, has_positions, has_rates }
}

pub const FORMATS: [Format; 24] = [
    format("csv", text::csv, true, true),
    format("wkt", text::well_known_text, true, true),
    format("xlsx", text::workbook, true, true),
    format("edge-list", text::edge_list, false, false),
    format("k7", text::trace, false, true),
    format("txtinfo", text::txtinfo, false, true),
    format("survey", text::survey, false, true),
    format("kml", xml::kml, true, true),
    format("kmz", xml::kmz, true, true),
    format("graphml", xml::graphml, true, true),
    format("cnml", xml::cnml, true, false),
    format("geojson", json::geojson, true, true),
    format("node-link", json::node_link, true, true),
    format("arrays", json::arrays, true, true),
    format("openwifimap", json::openwifimap, true, true),
    format("netjson", json::netjson, true, true),
    format("meshviewer", json::meshviewer, true, true),
    format("hopglass", json::hopglass, true, true),
    format("yanic", json::yanic, true, true),
    format("ffmap", json::ffmap, true, true),
    format("uisp", json::uisp, true, true),
    format("jsoninfo", json::jsoninfo, false, true),
    format("batadv-vis", json::batadv_vis, false, true),
    format("batadv-vis-lines", json::batadv_vis_lines, false, true),
];
