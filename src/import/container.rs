//! Undoes what surrounds a file's content, so that no reader has to: gzip, zip, and the encoding of text.

use std::path::Path;

use serde_json::Value;

use super::{
    archive::{self, Entry},
    budget::Item,
    context::Context,
    foreign, json,
    mapping::IGNORE,
    workbook::{self, Worksheet},
    xml::{self, Element},
};
use crate::{
    api::{Fault, changed_by, field},
    files::{FileError, extension_of, source::Source},
};

/// A server may gzip a KMZ that is in a zip, but an archive can also hold itself.
const MOST_NESTING: usize = 3;

/// The files in a zip archive that may be layers of a map.
const LAYER_EXTENSIONS: [&str; 11] =
    ["kml", "kmz", "geojson", "json", "graphml", "cnml", "csv", "tsv", "xlsx", "k7", "gz"];

/// A file, decoded as far as is possible without knowing what it describes.
pub enum Content {
    Json(Value),
    Xml(Element),
    Workbook(Vec<Worksheet>),
    Text(String),
}

/// A file, or one of the files in an archive.
pub struct Part {
    /// Its name in the archive; empty outside one.
    pub name: String,
    pub extension: String,
    pub content: Content,
}

/// There is at least one part.
pub fn open(source: &Source, context: &mut Context) -> Result<Vec<Part>, FileError> {
    context.budget.spend(Item::Bytes, source.bytes.len()).map_err(|fault| source.error(fault))?;
    let parts = unwrap(source, "", 0, context)?;
    context.archived = parts.iter().map(|part| part.name.clone()).collect();
    Ok(parts)
}

/// For a file that cannot have layers.
pub fn open_one(source: &Source, context: &mut Context) -> Result<Content, FileError> {
    match <[Part; 1]>::try_from(open(source, context)?) {
        Ok([part]) => Ok(part.content),
        Err(parts) => Err(source.error(format_args!("it holds {} files; unpack the one that is meant", parts.len()))),
    }
}

fn unwrap(source: &Source, part_name: &str, nesting: usize, context: &mut Context) -> Result<Vec<Part>, FileError> {
    let error = |fault: Fault| source.error(fault);
    if nesting > MOST_NESTING {
        return Err(source.error(format_args!("archives nest deeper than the limit of {MOST_NESTING}")));
    }
    foreign::refuse_by_bytes(&source.bytes).map_err(error)?;
    let content = if source.bytes.starts_with(b"\x1f\x8b") {
        let bytes = archive::gunzip(&source.bytes, context.budget).map_err(error)?;
        let extension = extension_of(Path::new(source.name.to_lowercase().trim_end_matches(".gz")));
        return unwrap(&Source { name: source.name.clone(), extension, bytes }, part_name, nesting + 1, context);
    } else if source.bytes.starts_with(b"PK\x03\x04") {
        let entries = archive::unzip(&source.bytes, context.budget).map_err(error)?;
        if !workbook::recognises(&entries) {
            return layers(source, entries, nesting + 1, context);
        }
        Content::Workbook(workbook::read(entries, context.budget).map_err(error)?)
    } else {
        decode(source, context)?
    };
    Ok(vec![Part { name: part_name.to_owned(), extension: source.extension.clone(), content }])
}

fn layers(source: &Source, entries: Vec<Entry>, nesting: usize, context: &mut Context) -> Result<Vec<Part>, FileError> {
    foreign::refuse_archive(entries.iter().map(|entry| entry.name.as_str())).map_err(|it| source.error(it))?;
    let extension = |entry: &Entry| extension_of(Path::new(&entry.name));
    // macOS adds a hidden twin to every file.
    let is_visible = |entry: &Entry| !entry.name.rsplit('/').next().unwrap_or_default().starts_with('.');
    let entries: Vec<Entry> = entries.into_iter().filter(is_visible).collect();
    // Whatever else a KMZ holds is an attachment.
    let is_kmz = entries.iter().any(|entry| extension(entry) == "kml");
    let layer_extensions = if is_kmz { &LAYER_EXTENSIONS[..2] } else { &LAYER_EXTENSIONS[..] };
    let (is_alone, mut parts) = (entries.len() == 1, Vec::new());
    for entry in entries {
        let (name, extension) = (format!("{}: {}", source.name, entry.name), extension(&entry));
        let given = context.options.table(&entry.name);
        if given == Some(IGNORE) {
            context.notes.account.begin_file(&name, "nothing");
            context.notes.account.enter_unread(&entry.name, 1, "files that were to be ignored");
        } else if is_alone || given.is_some() || layer_extensions.contains(&extension.as_str()) {
            parts.extend(unwrap(&Source { name, extension, bytes: entry.bytes }, &entry.name, nesting, context)?);
        } else {
            let kinds = ["nodes", "links"].map(|kind| field::TABLES.entry("NAME", kind));
            context.notes.drop(changed_by("files in the archive that are no layer of a map", kinds), entry.name);
        }
    }
    if parts.is_empty() {
        return Err(source.error(foreign::refusal("a zip archive with neither a map nor a table")));
    }
    Ok(parts)
}

fn decode(source: &Source, context: &mut Context) -> Result<Content, FileError> {
    if source.is_binary() {
        return Err(source.error(foreign::refusal("a binary file, or text with control characters")));
    }
    let text = source.text(context.encoding.or_else(|| xml::declared_encoding(&source.bytes)))?;
    if let Some(guess) = text.guess {
        context.notes.assume(changed_by(guess.to_string(), [field::ENCODING]));
    }
    let (start, is_table) = (text.content.trim_start(), source.extension == "csv");
    let has_title = start.strip_prefix('[').is_some_and(|rest| rest.starts_with(char::is_uppercase));
    let is_json = source.extension.ends_with("json") || (!is_table && !has_title && start.starts_with(['{', '[']));
    if is_json && !json::is_followed_by_more(start) {
        json::parse(start, context.budget).map(Content::Json).map_err(|fault| source.error(fault))
    } else if start.starts_with("<?xml") || (!is_table && start.starts_with('<')) {
        Element::parse(start, context.budget).map(Content::Xml).map_err(|fault| source.error(fault))
    } else {
        Ok(Content::Text(text.content))
    }
}
