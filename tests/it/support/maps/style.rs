//! The names, units and words with which a file describes its nodes and links.

use rand::{
    Rng,
    seq::{IndexedRandom, SliceRandom},
};
use serde_json::{Value, json};

use super::{Link, Node, RATE_MBPS, random};

pub type Fields = Vec<(String, Value)>;

/// Each with the figure of a perfect link.
const RATE_UNITS: [(&str, f64); 8] = [
    ("Mbit/s", RATE_MBPS),
    ("Mbps", RATE_MBPS),
    ("kbit/s", RATE_MBPS * 1e3),
    ("Kbps", RATE_MBPS * 1e3),
    ("bps", RATE_MBPS * 1e6),
    ("Gb/s", RATE_MBPS / 1e3),
    ("MB/s", RATE_MBPS / 8.0),
    ("kByte/s", RATE_MBPS * 125.0),
];

#[derive(Debug)]
pub struct Style {
    /// Of the id, the latitude, the longitude, the source, the target, the status and the figure.
    names: [String; 7],
    /// For a link that works, and for one that does not.
    words: [&'static str; 2],
    /// The figure of a perfect link. Without one, the figure is an ETX.
    perfect: Option<f64>,
    /// What follows the figure in its cell.
    suffix: String,
    pub separator: char,
    pub has_decimal_commas: bool,
    /// It shuffles the fields, and settles whatever else a format leaves open.
    pub seed: u64,
}

impl Style {
    pub fn plain() -> Self {
        let names = ["id", "latitude", "longitude", "source", "target", "status", "capacity_mbps"].map(String::from);
        let (perfect, suffix) = (Some(RATE_MBPS), String::new());
        Self { names, words: ["up", "down"], perfect, suffix, separator: ',', has_decimal_commas: false, seed: 0 }
    }

    pub fn random(seed: u64) -> Self {
        let random = &mut random(seed);
        let mut one_of = |choices: &[&'static str]| *choices.choose(random).unwrap();
        let [id, latitude, longitude] =
            [&["id", "node id", "site"][..], &["lat", "latitude"], &["lon", "lng", "longitude"]].map(&mut one_of);
        let (source, target) =
            one_of(&["source/target", "from/to", "site a/site b", "src/dst"]).split_once('/').unwrap();
        let [status, rate, quality] = [
            &["status", "state"][..],
            &["rate", "capacity", "speed", "tx rate", "bitrate"],
            &["quality", "link quality", "pdr"],
        ]
        .map(&mut one_of);
        let words =
            [one_of(&["up", "Active", "WORKING", "ok"]), one_of(&["down", "Offline", "planned", "not working"])];
        let spell: fn(&str) -> String = match random.random_range(0..3) {
            0 => |name| name.replace(' ', "_"),
            1 => str::to_uppercase,
            _ => |name| name[..1].to_uppercase() + &name[1..],
        };
        let (name, unit, perfect) = match random.random_range(0..8) {
            0 => ("etx", "", None),
            1 => (quality, "", Some(1.0)),
            2 => (quality, "%", Some(100.0)),
            _ => RATE_UNITS.choose(random).map(|&(unit, perfect)| (rate, unit, Some(perfect))).unwrap(),
        };
        // Nothing could tell a rate in Gbit/s or in bytes that names no unit from one in Mbit/s.
        let may_lack_unit = !unit.starts_with('G') && !unit.contains('B');
        let (figure, suffix) = match random.random_range(0..5) {
            0 if may_lack_unit => (spell(name), String::new()),
            _ if unit.is_empty() => (spell(name), String::new()),
            1 => (spell(name), format!(" {unit}")),
            2 => (format!("{} {unit}", spell(name)), String::new()),
            3 => (format!("{} [{unit}]", spell(name)), String::new()),
            _ => (format!("{} ({unit})", spell(name)), String::new()),
        };
        let [id, latitude, longitude, source, target, status] =
            [id, latitude, longitude, source, target, status].map(spell);
        let separator = *[',', ';', '\t'].choose(random).unwrap();
        let (names, has_decimal_commas) =
            ([id, latitude, longitude, source, target, status, figure], separator != ',' && random.random_bool(0.5));
        Self { names, words, perfect, suffix, separator, has_decimal_commas, seed }
    }

    fn shuffled(&self, mut fields: Fields) -> Fields {
        fields.shuffle(&mut random(self.seed));
        fields
    }

    pub fn node(&self, node: &Node) -> Fields {
        let values = [json!(node.id), json!(node.latitude), json!(node.longitude)];
        self.shuffled(self.names[..3].iter().cloned().zip(values).collect())
    }

    /// `ends` are left out where the format has its own way to give them.
    pub fn link(&self, link: &Link, ends: Option<[&str; 2]>) -> Fields {
        let figure = self.perfect.map_or(link.quality.recip(), |perfect| (perfect * link.quality * 1e6).round() / 1e6);
        let figure =
            if self.suffix.is_empty() { json!(figure) } else { json!(self.text(&json!(figure)) + &self.suffix) };
        let mut fields = vec![
            (self.names[5].clone(), json!(self.words[usize::from(link.is_down)])),
            (self.names[6].clone(), figure),
        ];
        fields.extend(self.names[3..5].iter().cloned().zip(ends.into_iter().flatten().map(Value::from)));
        self.shuffled(fields)
    }

    pub fn text(&self, value: &Value) -> String {
        match value.as_f64() {
            Some(number) if self.has_decimal_commas => number.to_string().replace('.', ","),
            Some(number) => number.to_string(),
            None => value.as_str().unwrap().to_owned(),
        }
    }
}
