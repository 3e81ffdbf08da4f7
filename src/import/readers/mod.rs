//! Tells a file's format by its content, and hands it to that format's reader.

mod adjacency;
mod aredn;
mod batadv_vis;
mod cnml;
mod edge_list;
mod features;
mod ffmap;
mod geojson;
mod gluon;
mod graphml;
mod hopglass;
pub mod iw;
mod kml;
mod lists;
mod meshviewer;
mod netjson;
mod olsr;
mod table;
mod trace;
mod uisp;
mod yanic;

use std::{collections::HashSet, path::Path};

use serde_json::Value;

use super::{
    Notes,
    budget::SizeBudget,
    container::{self, Content, Part},
    context::Context,
    foreign,
    survey::Survey,
    tables::pages::Page,
    xml::Element,
};
use crate::{
    api::{Fault, field},
    files::{FileError, simplified, source::Source},
    import::Options,
};

struct Format<Input: ?Sized> {
    name: &'static str,
    recognises: fn(&Input) -> bool,
    read: fn(&Input, &mut Context) -> Result<Survey, Fault>,
}

const WORKBOOK: &str = "a workbook";
const TABLE: &str = "a table";

const LISTS: Format<Value> = Format { name: "lists in JSON", recognises: lists::recognises, read: lists::read };

/// The first that recognises a file reads it.
const JSON_FORMATS: &[Format<Value>] = &[
    Format { name: "GeoJSON", recognises: geojson::recognises, read: geojson::read },
    Format { name: "OLSR's jsoninfo", recognises: olsr::is_jsoninfo, read: olsr::read_jsoninfo },
    Format { name: "batadv-vis", recognises: batadv_vis::recognises, read: batadv_vis::read },
    Format { name: "yanic's raw output", recognises: yanic::recognises, read: yanic::read },
    Format { name: "hopglass's nodes.json", recognises: hopglass::has_nodes, read: hopglass::read_nodes },
    Format { name: "hopglass's graph.json", recognises: hopglass::has_graph, read: hopglass::read_graph },
    Format { name: "NetJSON", recognises: netjson::recognises, read: netjson::read },
    Format { name: "meshviewer.json", recognises: meshviewer::recognises, read: meshviewer::read },
    Format { name: "ffmap's nodes.json", recognises: ffmap::recognises, read: ffmap::read },
    Format { name: "UISP's devices", recognises: uisp::recognises, read: uisp::read },
    Format { name: "AREDN's sysinfo", recognises: aredn::recognises, read: aredn::read },
    LISTS,
];

const XML_FORMATS: &[Format<Element>] = &[
    Format { name: "KML", recognises: |root| root.name == "kml", read: kml::read },
    Format { name: "GraphML", recognises: |root| root.name == "graphml", read: graphml::read },
    Format { name: "CNML", recognises: |root| root.name == "cnml", read: cnml::read },
];

/// Any other text is a table.
const TEXT_FORMATS: &[Format<str>] = &[
    Format { name: "the survey script's output", recognises: iw::recognises, read: iw::read },
    Format { name: "OLSR's txtinfo", recognises: olsr::is_txtinfo, read: olsr::read_txtinfo },
    Format { name: "batadv-vis", recognises: batadv_vis::is_by_lines, read: batadv_vis::read_lines },
    Format { name: "lines of JSON", recognises: lists::is_by_lines, read: lists::read_lines },
    Format { name: "a k7 trace", recognises: trace::recognises, read: trace::read },
];

/// Reads all layers of a file.
pub fn read(source: &Source, context: &mut Context) -> Result<Survey, FileError> {
    let mut survey = Survey::default();
    for part in container::open(source, context)? {
        let file = if part.name.is_empty() { source.name.clone() } else { format!("{}: {}", source.name, part.name) };
        survey.absorb(read_part(&part, &file, context).map_err(|fault| FileError::new(&file, fault))?);
    }
    Ok(survey)
}

/// The name of a file's format, if it is one that is read.
pub fn format_of(source: &Source) -> Option<&'static str> {
    let (options, budget, mut notes) = (Options::default(), SizeBudget::default(), Notes::default());
    let parts = container::open(source, &mut Context::new(&options, &budget, &mut notes)).ok()?;
    match &parts.first()?.content {
        Content::Json(document) => {
            foreign::refuse_json(document).ok()?;
            let format = find(JSON_FORMATS, document)?;
            // Any JSON may have lists, and so may a scenario with a mistake in it.
            (format.name != LISTS.name || lists::has_nodes_or_links(document)).then_some(format.name)
        }
        Content::Xml(root) => Some(find(XML_FORMATS, root)?.name),
        Content::Workbook(_) => Some(WORKBOOK),
        Content::Text(text) => {
            foreign::refuse_text(text).ok()?;
            let is_table =
                || Some(table::recognise(Page::of_text(text, &budget).ok()?, None, &options)?.1.names.len() > 1);
            find(TEXT_FORMATS, text).map(|format| format.name).or_else(|| is_table()?.then_some(TABLE))
        }
    }
}

fn find<Input: ?Sized>(formats: &'static [Format<Input>], input: &Input) -> Option<&'static Format<Input>> {
    formats.iter().find(|format| (format.recognises)(input))
}

fn read_as<Input: ?Sized>(
    format: &Format<Input>,
    input: &Input,
    file: &str,
    context: &mut Context,
) -> Result<Survey, Fault> {
    context.notes.account.begin_file(file, format.name);
    (format.read)(input, context)
}

fn read_part(part: &Part, file: &str, context: &mut Context) -> Result<Survey, Fault> {
    match &part.content {
        Content::Json(document) => read_json(document, file, context),
        Content::Xml(root) => {
            read_as(find(XML_FORMATS, root).ok_or_else(|| foreign::of_xml(root))?, root, file, context)
        }
        Content::Workbook(sheets) => {
            context.notes.account.begin_file(file, WORKBOOK);
            table::read_workbook(sheets, context)
        }
        Content::Text(text) => {
            if let Some(format) = find(TEXT_FORMATS, text) {
                return read_as(format, text, file, context);
            }
            foreign::refuse_text(text)?;
            context.notes.account.begin_file(file, TABLE);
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

fn read_json(document: &Value, file: &str, context: &mut Context) -> Result<Survey, Fault> {
    if lists::is_mapped(document, context.options) {
        return read_as(&LISTS, document, file, context);
    }
    foreign::refuse_json(document)?;
    let format = find(JSON_FORMATS, document).ok_or_else(|| foreign::refusal("JSON without a list"))?;
    let first_table = context.notes.account.table_count();
    let survey = read_as(format, document, file, context)?;
    // Whatever list the reader has not entered in the account, it has not read.
    let account = &mut context.notes.account;
    let heads =
        account.table_names(first_table).map(|name| simplified(name.split(['.', '[', ' ']).next().unwrap_or(name)));
    let entered: HashSet<String> = heads.collect();
    for (name, member) in document.as_object().into_iter().flatten() {
        if let Some(items) = member.as_array().filter(|items| items.iter().any(Value::is_object))
            && !entered.contains(&simplified(name))
        {
            account.enter_unread(name, items.len(), ("records of a list that is not read", field::TABLES));
        }
    }
    Ok(survey)
}
