//! Reads import options from text: a flag's value, or a profile, which is a TOML file of options for repeated use.

use config::ValueKind;
use prost_reflect::{DynamicMessage, FieldDescriptor, Kind, Value};

use super::Options;
use crate::{
    api::{
        Fault,
        reflection::{descriptor, dynamic, word_of},
    },
    files::{layers, printable, simplified, source::Source, truth},
};

/// The options up to this field number say what a map means. They belong in a mapping file.
pub const LAST_MAPPING_FIELD: u32 = 7;

/// One value of an option, or one item of its list.
pub fn parse(field: &FieldDescriptor, text: &str) -> Result<Value, String> {
    match field.kind() {
        Kind::Bool => truth(text).map(Value::Bool).ok_or("expected true or false".to_owned()),
        Kind::Double => text.parse().map(Value::F64).map_err(|_| "expected a number".to_owned()),
        Kind::Uint32 => match text.parse::<u64>() {
            Ok(count) => Ok(Value::U32(count.try_into().unwrap_or(u32::MAX))),
            Err(_) => Err("expected a whole number, 0 or more".to_owned()),
        },
        Kind::Enum(choices) => {
            let stated = || choices.values().filter(|choice| choice.number() != 0);
            let chosen = stated().find(|choice| simplified(&word_of(choice)) == simplified(text));
            let words = || stated().map(|choice| word_of(&choice)).collect::<Vec<_>>().join(", ");
            chosen
                .map(|choice| Value::EnumNumber(choice.number()))
                .ok_or_else(|| format!("expected one of {}", words()))
        }
        Kind::Message(meaning) => {
            let (name, means) = text.rsplit_once('=').ok_or("it needs a name, then =, then what the name means")?;
            let mut entry = DynamicMessage::new(meaning);
            entry.set_field_by_name("name", Value::String(name.trim().to_owned()));
            entry.set_field_by_name("means", Value::String(means.trim().to_owned()));
            Ok(Value::Message(entry))
        }
        _ => Ok(Value::String(text.to_owned())),
    }
}

/// `options`, with what they leave out taken from a profile file.
pub fn fill_in(options: &Options, file: &Source) -> Result<Options, Fault> {
    let fields = Vec::from_iter(descriptor::<Options>().fields().filter(|field| field.number() > LAST_MAPPING_FIELD));
    let entries = layers::entries(file, &Vec::from_iter(fields.iter().map(FieldDescriptor::name)));
    let mut filled = dynamic(options);
    for (origin, key, stated) in entries.map_err(|error| format!("{error:#}"))? {
        let field = fields.iter().find(|field| field.name() == key).expect("the key is one of theirs");
        let texts = match &stated.kind {
            ValueKind::Array(items) => items.iter().map(ToString::to_string).collect(),
            _ if field.is_list() => stated.to_string().split(',').map(|item| item.trim().to_owned()).collect(),
            _ => vec![stated.to_string()],
        };
        let value = if field.is_list() {
            texts.iter().map(|text| parse(field, text)).collect::<Result<_, _>>().map(Value::List)
        } else {
            parse(field, &texts.join(","))
        };
        let bad = |cause| printable(&format!("{origin}: bad value {:?} for {key}: {cause}", texts.join(",")));
        let value = value.map_err(bad)?;
        if !filled.has_field(field) {
            filled.set_field(field, value);
        }
    }
    Ok(filled.transcode_to().expect("it is the same message"))
}
