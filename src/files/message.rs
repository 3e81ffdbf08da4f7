//! Scenarios and plans as JSON, YAML or binary protobuf.

use std::path::Path;

use prost::{Message, Name};
use prost_reflect::{DynamicMessage, SerializeOptions};

use super::{FileError, decoding, extension_of, lenient::Reader, source::Source, write_atomically};
use crate::api::reflection::{descriptor, dynamic};

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Json,
    Yaml,
    Binary,
}

fn format_of(extension: &str) -> Option<Format> {
    match extension {
        "json" => Some(Format::Json),
        "yaml" | "yml" => Some(Format::Yaml),
        "binpb" | "pb" => Some(Format::Binary),
        _ => None,
    }
}

pub fn has_known_extension(path: &Path) -> bool {
    format_of(&extension_of(path)).is_some()
}

pub fn read<M: Message + Name + Default>(path: &Path) -> Result<M, FileError> {
    parse(&Source::open(path)?)
}

/// Without a known extension, the content tells the format.
pub fn parse<M: Message + Name + Default>(source: &Source) -> Result<M, FileError> {
    let format = format_of(&source.extension).or(source.is_binary().then_some(Format::Binary));
    if format == Some(Format::Binary) {
        return decoding::decode(&source.bytes)
            .map_err(|cause| source.error(format_args!("not a binary {}: {cause}", M::NAME)));
    }
    let text = source.logged_text()?;
    let is_json = format.map_or(text.trim_start().starts_with('{'), |format| format == Format::Json);
    let message = if is_json { from_json::<M>(&text) } else { from_yaml::<M>(&text) };
    message
        .and_then(|message| message.transcode_to().map_err(|error| error.to_string()))
        .map_err(|cause| source.error(cause))
}

fn from_json<M: Name>(text: &str) -> Result<DynamicMessage, String> {
    let mut input = serde_json::Deserializer::from_str(text);
    let message = Reader::new(false).read(descriptor::<M>(), &mut input);
    message.and_then(|message| input.end().map(|()| message)).map_err(|error| error.to_string())
}

fn from_yaml<M: Name>(text: &str) -> Result<DynamicMessage, String> {
    let options = serde_saphyr::options! {
        with_snippet: false,
        // The defaults stop short of a large network. Aliases keep their own, tighter limits.
        budget: serde_saphyr::budget! { max_events: 20_000_000, max_nodes: 10_000_000, enforce_alias_anchor_ratio: false },
    };
    serde_saphyr::with_deserializer_from_str_with_options(text, options, |input| {
        Reader::new(true).read(descriptor::<M>(), input)
    })
    .map_err(|error| error.to_string())
}

/// The protobuf JSON form, with the field names of the `.proto` files.
pub fn to_json<M: Message + Name>(message: &M) -> serde_json::Value {
    json_by(SerializeOptions::new(), message)
}

/// The same with its zeros and empty lists, which spares scripts their special cases.
pub fn to_json_with_zeros<M: Message + Name>(message: &M) -> serde_json::Value {
    json_by(SerializeOptions::new().skip_default_fields(false), message)
}

fn json_by<M: Message + Name>(options: SerializeOptions, message: &M) -> serde_json::Value {
    let options = options.use_proto_field_name(true);
    dynamic(message)
        .serialize_with_options(serde_json::value::Serializer, &options)
        .expect("every message has a JSON form")
}

pub fn json_file<M: Message + Name>(message: &M) -> Vec<u8> {
    format!("{:#}\n", to_json(message)).into_bytes()
}

/// Writes in the format that the extension names; JSON by default.
pub fn write<M: Message + Name>(path: &Path, message: &M) -> Result<(), FileError> {
    let format = format_of(&extension_of(path)).unwrap_or(Format::Json);
    write_atomically(path, &file_of(message, format).map_err(|cause| FileError::new(path.display(), cause))?)
}

pub fn file_of<M: Message + Name>(message: &M, format: Format) -> Result<Vec<u8>, String> {
    Ok(match format {
        Format::Json => json_file(message),
        Format::Yaml => serde_saphyr::to_string(&to_json(message)).map_err(|error| error.to_string())?.into_bytes(),
        Format::Binary => message.encode_to_vec(),
    })
}
