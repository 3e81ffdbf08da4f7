//! Formats that are not read, so that they can be refused by name.

use serde_json::Value;

use super::{json, xml::Element};
use crate::api::{Fault, field, phrase, quote};

fn is_a_scenario() -> Fault {
    Fault::new("this is a scenario already").remedy(phrase!("give it to ", field::SOLVE))
}

pub fn refusal(format: &str) -> String {
    format!(
        "this is {format}, which meshplan does not read; it reads meshviewer, hopglass, yanic, ffmap, NetJSON, OLSR, \
         batadv-vis, CNML, UISP, AREDN, GeoJSON, KML, KMZ, GraphML, lists in JSON, edge lists, k7, CSV and xlsx"
    )
}

fn refuse(format: Option<&str>) -> Result<(), Fault> {
    format.map_or(Ok(()), |format| Err(refusal(format).into()))
}

pub fn refuse_by_bytes(bytes: &[u8]) -> Result<(), Fault> {
    let marks: [(&[u8], &str); 8] = [
        (b"\xd0\xcf\x11\xe0", "an old Excel workbook (xls), or an encrypted one"),
        (b"\xfd7zXZ", "an xz file"),
        (b"\0\0\x27\x0a", "a shapefile"),
        (b"SQLite format 3", "an SQLite database or a GeoPackage"),
        (b"%PDF", "a PDF file"),
        (b"\x89PNG", "a PNG image"),
        (b"\xff\xd8\xff", "a JPEG image"),
        (b"7z\xbc\xaf", "a 7-Zip archive"),
    ];
    if bytes.get(257..262) == Some(b"ustar") {
        return refuse(Some("a tar archive"));
    }
    refuse(marks.into_iter().find(|(mark, _)| bytes.starts_with(mark)).map(|(_, format)| format))
}

pub fn refuse_archive<'a>(mut names: impl Iterator<Item = &'a str>) -> Result<(), Fault> {
    refuse(names.find_map(|name| match name {
        "content.xml" => Some("an OpenDocument file (ods)"),
        "xl/workbook.bin" => Some("a binary Excel workbook (xlsb)"),
        name => name.ends_with(".shp").then_some("a zipped shapefile"),
    }))
}

pub fn of_xml(root: &Element) -> String {
    let known = ["gpx", "osm", "gexf", "html", "svg"].into_iter().find(|name| root.name.eq_ignore_ascii_case(name));
    refusal(&known.map_or_else(|| format!("XML with the root {}", quote(&root.name)), str::to_uppercase))
}

/// Other exports have a "topology" too.
fn is_scenario(document: &Value) -> bool {
    let has = |path: &str| json::at(document, path).is_some();
    has("topology") && ["demands", "topology.channels", "topology.interference"].into_iter().any(has)
}

pub fn refuse_json(document: &Value) -> Result<(), Fault> {
    if is_scenario(document) {
        return Err(is_a_scenario());
    }
    let any = |list: &str, key: &str| json::items(document, list).iter().any(|item| json::member(item, key).is_some());
    let is_plan = json::member(document, "schedule").is_some() && json::member(document, "routes").is_some();
    let formats = [
        (any("result", "author"), "LibreMesh's shared state"),
        (any("links", "a_node_name") || any("nodes", "pop_node"), "a Terragraph topology"),
        (json::text(document, "type").as_deref() == Some("Topology"), "TopoJSON"),
        (json::member(document, "elements").is_some(), "Cytoscape or Overpass JSON"),
        (is_plan, "a plan"),
    ];
    formats.into_iter().find(|&(is_it, _)| is_it).map_or(Ok(()), |(_, format)| Err(refusal_of_json(format)))
}

pub fn refusal_of_json(format: &str) -> Fault {
    let lists = [field::TABLES.entry("NAME", "nodes"), field::TABLES.entry("OTHER", "links")];
    Fault::new(refusal(format)).remedy(phrase!("lists in any JSON are read with ", lists))
}

pub fn refuse_text(text: &str) -> Result<(), Fault> {
    let lines = || text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(['#', '/', '%']));
    let head: String = lines()
        .take(4)
        .flat_map(|line| line.to_lowercase().chars().chain([' ']).take(200).collect::<Vec<_>>())
        .collect();
    let words: Vec<_> =
        head.split(|it: char| it.is_whitespace() || "[{".contains(it)).filter(|word| !word.is_empty()).collect();
    if lines().any(|line| line.starts_with("topology:")) {
        return Err(is_a_scenario());
    }
    refuse(match words[..] {
        ["digraph" | "strict", ..] => Some("Graphviz DOT"),
        ["graph", ..] if head.split('[').next().is_some_and(|start| start.contains('{')) => Some("Graphviz DOT"),
        ["graph" | "creator", ..] if head.contains('[') => Some("GML"),
        ["*vertices" | "*network", ..] => Some("a Pajek network"),
        ["babel", version, ..] if version.parse::<f64>().is_ok() => Some("a babeld dump"),
        ["add", "interface" | "neighbour" | "route" | "xroute", ..] => Some("a babeld dump"),
        ["b.a.t.m.a.n.", ..] => Some("the output of batctl"),
        ["station", _, "(on", ..] => Some("the output of iw without survey.sh around it"),
        _ => None,
    })
}
