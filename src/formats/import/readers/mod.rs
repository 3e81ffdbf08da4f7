//! Tells a file's format by its content, and hands it to that format's reader.

mod batadv_vis;
mod edge_list;
mod features;
mod geojson;
mod graphml;
mod hopglass;
pub mod iw;
mod kml;
mod meshviewer;
mod netjson;
mod node_link;
mod olsr;
mod table;
mod trace;
mod yanic;

use std::path::Path;

use serde_json::Value;

use super::{
    container::{self, Content, Part},
    context::Context,
    foreign, json,
    survey::Survey,
    xml::Element,
};
use crate::formats::{FileError, source::Source};

struct Format<Input: ?Sized> {
    name: &'static str,
    recognises: fn(&Input) -> bool,
    read: fn(&Input, &mut Context) -> Result<Survey, String>,
}

/// The first that recognises a file reads it.
const JSON_FORMATS: &[Format<Value>] = &[
    Format { name: "GeoJSON", recognises: geojson::recognises, read: |it, cx| geojson::read(it, cx.notes) },
    Format {
        name: "OLSR's jsoninfo",
        recognises: olsr::is_jsoninfo,
        read: |it, cx| Ok(olsr::read_jsoninfo(it, cx.notes)),
    },
    Format {
        name: "batadv-vis",
        recognises: batadv_vis::recognises,
        read: |it, cx| Ok(batadv_vis::read(it, cx.notes)),
    },
    Format { name: "yanic's raw output", recognises: yanic::recognises, read: |it, cx| Ok(yanic::read(it, cx.notes)) },
    Format {
        name: "hopglass's nodes.json",
        recognises: hopglass::has_nodes,
        read: |it, cx| Ok(hopglass::read_nodes(it, cx.notes)),
    },
    Format {
        name: "hopglass's graph.json",
        recognises: hopglass::has_graph,
        read: |it, cx| Ok(Survey::with_links(hopglass::read_graph(it, cx.notes))),
    },
    Format { name: "NetJSON", recognises: netjson::recognises, read: |it, cx| netjson::read(it, cx.notes) },
    Format {
        name: "meshviewer.json",
        recognises: meshviewer::recognises,
        read: |it, cx| Ok(meshviewer::read(it, cx.notes)),
    },
    Format { name: "node-link JSON", recognises: node_link::recognises, read: |it, cx| node_link::read(it, cx.notes) },
];

const XML_FORMATS: &[Format<Element>] = &[
    Format { name: "KML", recognises: |root| root.name == "kml", read: |it, cx| kml::read(it, cx.notes) },
    Format { name: "GraphML", recognises: |root| root.name == "graphml", read: |it, cx| graphml::read(it, cx.notes) },
];

/// Any other text is a table.
const TEXT_FORMATS: &[Format<str>] = &[
    Format { name: "the survey script's output", recognises: iw::recognises, read: |it, cx| iw::read(it, cx.notes) },
    Format {
        name: "OLSR's txtinfo",
        recognises: olsr::is_txtinfo,
        read: |it, cx| Ok(olsr::read_txtinfo(it, cx.notes)),
    },
    Format {
        name: "batadv-vis",
        recognises: batadv_vis::is_by_lines,
        read: |it, cx| batadv_vis::read_lines(it, cx.notes),
    },
    Format { name: "a k7 trace", recognises: trace::recognises, read: trace::read },
];

/// Reads all layers of a file.
pub fn read(source: &Source, context: &mut Context) -> Result<Survey, FileError> {
    let mut survey = Survey::default();
    for part in container::open(source, context)? {
        let file = if part.name.is_empty() { source.name.clone() } else { format!("{}: {}", source.name, part.name) };
        survey.absorb(read_part(&part, &file, context).map_err(|cause| FileError::new(&file, cause))?);
    }
    Ok(survey)
}

fn find<Input: ?Sized>(formats: &'static [Format<Input>], input: &Input) -> Option<&'static Format<Input>> {
    formats.iter().find(|format| (format.recognises)(input))
}

fn read_as<Input: ?Sized>(
    format: &Format<Input>,
    input: &Input,
    file: &str,
    context: &mut Context,
) -> Result<Survey, String> {
    context.notes.account.begin_file(file, format.name);
    (format.read)(input, context)
}

fn read_part(part: &Part, file: &str, context: &mut Context) -> Result<Survey, String> {
    match &part.content {
        Content::Json(document) => {
            foreign::refuse_json(document)?;
            match find(JSON_FORMATS, document) {
                Some(format) => read_as(format, document, file, context),
                None if json::member(document, "topology").is_some() => Err(foreign::IS_A_SCENARIO.to_owned()),
                None => Err(foreign::refusal("JSON of an unknown kind")),
            }
        }
        Content::Xml(root) => {
            read_as(find(XML_FORMATS, root).ok_or_else(|| foreign::of_xml(root))?, root, file, context)
        }
        Content::Workbook(sheets) => {
            context.notes.account.begin_file(file, "a workbook");
            table::read_workbook(sheets, context)
        }
        Content::Text(text) => {
            if let Some(format) = find(TEXT_FORMATS, text) {
                return read_as(format, text, file, context);
            }
            foreign::refuse_text(text)?;
            context.notes.account.begin_file(file, "a table");
            let name = if part.name.is_empty() { file } else { &part.name };
            table::read_text(
                text,
                &Path::new(name).file_name().unwrap_or_default().to_string_lossy(),
                &part.extension,
                context,
            )
        }
    }
}
