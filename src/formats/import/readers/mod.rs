//! Tells a file's format by its content, and hands it to that format's reader.

mod batadv_vis;
mod edge_list;
mod features;
mod geojson;
mod graphml;
mod hopglass;
mod iw;
mod kml;
mod meshviewer;
mod netjson;
mod node_link;
mod olsr;
mod table;
mod trace;
mod yanic;

use encoding_rs::Encoding;
use serde_json::Value;

use super::{
    Notes,
    budget::Budget,
    container::{self, Content},
    foreign, json,
    sheet::Page,
    stock::model_tables,
    survey::{Connection, Site, Survey},
};
use crate::{
    formats::{FileError, source::Source},
    wifi::models::Models,
};

pub fn read(
    source: &Source,
    links: Option<&Source>,
    encoding: Option<&'static Encoding>,
    budget: &Budget,
    notes: &mut Notes,
) -> Result<Survey, FileError> {
    // A KMZ's first document is the one that Google Earth shows.
    let container::Part { content, extension, .. } = container::open(source, encoding, budget, notes)?.swap_remove(0);
    let mut survey = survey(&content, &extension, notes).map_err(|cause| source.error(cause))?;
    let is_hopglass = matches!(&content, Content::Json(document) if hopglass::has_nodes(document));
    match links {
        Some(_) if survey.links.is_some() => return Err(source.error("it has links of its own, so leave out --links")),
        Some(links) => {
            let content = container::open_one(links, encoding, budget, notes)?;
            survey.links = Some(connections(&content, &survey, notes).map_err(|cause| links.error(cause))?);
        }
        None if is_hopglass && survey.links.is_none() => {
            return Err(source.error("this is hopglass's nodes.json; give its graph.json with --links"));
        }
        None => {}
    }
    Ok(survey)
}

/// The routers in the output of the survey script.
pub fn read_surveyed(source: &Source, notes: &mut Notes) -> Result<Vec<Site>, FileError> {
    let survey = iw::read(&source.text(None)?.content, notes);
    survey.map(|survey| survey.sites).map_err(|cause| source.error(cause))
}

/// A table of router models.
pub fn read_models(
    source: &Source,
    encoding: Option<&'static Encoding>,
    budget: &Budget,
    notes: &mut Notes,
) -> Result<Models, FileError> {
    let models = match &container::open_one(source, encoding, budget, notes)? {
        Content::Json(document) => model_tables::read_table_of_hardware(document),
        Content::Text(text) => model_tables::read_table(Page::Text(text), notes),
        Content::Workbook(sheets) if !sheets.is_empty() => model_tables::read_table(Page::Cells(&sheets[0]), notes),
        _ => Err("--models takes a table with the columns model and bands, or OpenWrt's toh.json".to_owned()),
    };
    models.map_err(|cause| source.error(cause))
}

fn survey(content: &Content, extension: &str, notes: &mut Notes) -> Result<Survey, String> {
    match content {
        Content::Json(document) => from_json(document, notes),
        Content::Xml(root) if root.name == "kml" => kml::read(root, notes),
        Content::Xml(root) if root.name == "graphml" => graphml::read(root, notes),
        Content::Xml(root) => Err(foreign::of_xml(root)),
        Content::Workbook(sheets) => table::read_workbook(sheets, notes),
        Content::Text(text) if iw::recognises(text) => iw::read(text, notes),
        Content::Text(text) if olsr::is_txtinfo(text) => Ok(olsr::read_txtinfo(text, notes)),
        Content::Text(text) if batadv_vis::is_by_lines(text) => batadv_vis::read_lines(text, notes),
        Content::Text(text) if trace::recognises(text) => trace::read(text, notes).map(Survey::of_links),
        Content::Text(text) => {
            foreign::refuse_text(text)?;
            table::read_text(text, notes)
                .or_else(|cause| edge_list::read(text, extension, notes).map(Survey::of_links).ok_or(cause))
        }
    }
}

fn from_json(document: &Value, notes: &mut Notes) -> Result<Survey, String> {
    foreign::refuse_json(document)?;
    if geojson::recognises(document) {
        geojson::read(document, notes)
    } else if olsr::is_jsoninfo(document) {
        Ok(olsr::read_jsoninfo(document, notes))
    } else if batadv_vis::recognises(document) {
        Ok(batadv_vis::read(document, notes))
    } else if yanic::recognises(document) {
        Ok(yanic::read(document, notes))
    } else if hopglass::has_nodes(document) {
        Ok(hopglass::read_nodes(document, notes))
    } else if hopglass::has_graph(document) {
        Ok(Survey::of_links(hopglass::read_graph(document, notes)))
    } else if netjson::recognises(document) {
        netjson::read(document, notes)
    } else if meshviewer::recognises(document) {
        Ok(meshviewer::read(document, notes))
    } else if node_link::recognises(document) {
        node_link::read(document, notes)
    } else if json::member(document, "topology").is_some() {
        Err(foreign::IS_A_SCENARIO.to_owned())
    } else {
        Err(foreign::refusal("JSON of an unknown kind"))
    }
}

/// The links in a second file.
fn connections(content: &Content, survey: &Survey, notes: &mut Notes) -> Result<Vec<Connection>, String> {
    match content {
        Content::Json(document) if hopglass::has_graph(document) => Ok(hopglass::read_graph(document, notes)),
        Content::Json(document) if geojson::recognises(document) => geojson::read_links(document, &survey.sites, notes),
        Content::Workbook(sheets) => table::links_in_workbook(sheets, notes),
        Content::Text(text) if trace::recognises(text) => trace::read(text, notes),
        Content::Text(text) => {
            table::links_in_text(text, notes).or_else(|cause| edge_list::read(text, "", notes).ok_or(cause))
        }
        Content::Json(_) | Content::Xml(_) => {
            Err("--links takes a table, an edge list, a k7 trace, GeoJSON lines or hopglass's graph.json".to_owned())
        }
    }
}
