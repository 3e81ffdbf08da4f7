//! GraphML 1.0, as networkx, Gephi and the Internet Topology Zoo write it.

use crate::formats::import::{
    Notes,
    columns::{self, LINK_COLUMNS, SITE_COLUMNS},
    places::Axes,
    sheet::{Record, Sheet},
    survey::Survey,
    xml::Element,
};

pub fn read(root: &Element, notes: &mut Notes) -> Result<Survey, String> {
    let keys: Vec<_> = root.children.iter().filter(|child| child.name == "key").collect();
    // Its own attributes, then its data, then the keys' defaults.
    let record = |element: &Element, attributes: &[&str]| -> Record {
        let own = attributes.iter().filter_map(|&name| Some((name, element.attribute(name)?)));
        let is_for = |key: &&&Element| key.attribute("for").is_none_or(|kind| kind == "all" || kind == element.name);
        let data = keys.iter().filter(is_for).filter_map(|key| {
            let stated =
                element.children.iter().find(|it| it.name == "data" && it.attribute("key") == key.attribute("id"));
            Some((key.attribute("attr.name").or(key.attribute("id"))?, stated.or(key.child("default"))?.text()))
        });
        own.chain(data).map(|(name, value)| (name.to_owned(), value.to_owned())).collect()
    };
    let records =
        |kind: &str, attributes: &[&str]| root.descendants(kind).into_iter().map(|it| record(it, attributes)).collect();
    let sites = columns::sites(
        Sheet::of_records(records("node", &["id"]), "node", &SITE_COLUMNS, notes)?,
        Axes::EastNorth,
        notes,
    )?;
    let links = columns::links(
        Sheet::of_records(records("edge", &["source", "target"]), "edge", &LINK_COLUMNS, notes)?,
        notes,
    )?;
    if !root.descendants("hyperedge").is_empty() {
        notes.warn_once("hyperedges are not read");
    }
    let graph = root.child("graph").map(|graph| record(graph, &[])).unwrap_or_default();
    let name = graph.into_iter().find(|(name, _)| ["name", "label"].contains(&name.as_str())).unwrap_or_default().1;
    Ok(Survey { name, sites, links: Some(links), ..Default::default() })
}
