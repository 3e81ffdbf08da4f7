//! Reads JSON or YAML into any protobuf message, guided by its descriptor.
//!
//! It accepts more than the protobuf JSON mapping where the meaning is plain, and never ignores a field.
//! Working inside the parser lets errors carry line numbers.

use std::{cell::Cell, collections::HashSet, fmt};

use base64::{Engine, prelude::BASE64_STANDARD_NO_PAD};
use prost_reflect::{DynamicMessage, EnumDescriptor, FieldDescriptor, Kind, MessageDescriptor, Value};
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::{
    decoding::MOST_MESSAGES,
    nearest,
    number::{self, DecimalMark},
    simplified, truth,
};
use crate::api::quote;

/// An unknown key is taken for a misspelling of a field with more than this Jaro-Winkler similarity.
const ALIKE: f64 = 0.8;

/// Names that people use for a field, simplified, and the field.
const ALIASES: [(&str, &str); 6] = [
    ("lat", "latitude_deg"),
    ("latitude", "latitude_deg"),
    ("lon", "longitude_deg"),
    ("lng", "longitude_deg"),
    ("long", "longitude_deg"),
    ("longitude", "longitude_deg"),
];

pub struct Reader {
    /// YAML scalars have no type of their own: `007` and `no` are fine ids.
    is_yaml: bool,
    messages: Cell<usize>,
}

impl Reader {
    pub fn new(is_yaml: bool) -> Self {
        Self { is_yaml, messages: Cell::new(0) }
    }

    pub fn read<'de, D: Deserializer<'de>>(
        &self,
        descriptor: MessageDescriptor,
        input: D,
    ) -> Result<DynamicMessage, D::Error> {
        input.deserialize_any(Fields { reader: self, descriptor })
    }
}

/// The fields of one message.
struct Fields<'a> {
    reader: &'a Reader,
    descriptor: MessageDescriptor,
}

impl Fields<'_> {
    fn find(&self, key: &str) -> Result<FieldDescriptor, String> {
        let descriptor = &self.descriptor;
        let loosely = || {
            let key = simplified(key);
            let alias =
                ALIASES.iter().find(|alias| alias.0 == key).and_then(|alias| descriptor.get_field_by_name(alias.1));
            alias.or_else(|| descriptor.fields().find(|field| simplified(field.name()) == key))
        };
        descriptor
            .get_field_by_name(key)
            .or_else(|| descriptor.get_field_by_json_name(key))
            .or_else(loosely)
            .ok_or_else(|| {
                let hint = nearest(key, descriptor.fields().map(|field| field.name().to_owned()));
                let hint = match hint.filter(|name| strsim::jaro_winkler(&simplified(key), &simplified(name)) > ALIKE) {
                    Some(name) => format!("did you mean \"{name}\"?"),
                    None => "it has no field like that, so check that this is the right kind of file".to_owned(),
                };
                format!("unknown field {} in {}; {hint}", quote(key), descriptor.name())
            })
    }
}

/// A key, resolved inside the parser so that an error points at it.
impl<'de> DeserializeSeed<'de> for &Fields<'_> {
    type Value = FieldDescriptor;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<FieldDescriptor, D::Error> {
        self.find(&<String as serde::Deserialize>::deserialize(input)?).map_err(de::Error::custom)
    }
}

impl<'de> Visitor<'de> for Fields<'_> {
    type Value = DynamicMessage;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "the fields of a {}, or {{}}", self.descriptor.name())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<DynamicMessage, A::Error> {
        if self.reader.messages.replace(self.reader.messages.get() + 1) > MOST_MESSAGES {
            return Err(de::Error::custom(format_args!(
                "it holds more than the limit of {MOST_MESSAGES} nested objects"
            )));
        }
        let (mut message, mut seen) = (DynamicMessage::new(self.descriptor.clone()), HashSet::new());
        while let Some(field) = map.next_key_seed(&self)? {
            if !seen.insert(field.number()) {
                return Err(de::Error::custom(format_args!("{} is given twice", field.name())));
            }
            let item = Item { reader: self.reader, field: &field, is_list: field.is_list() };
            let Some(value) = map.next_value_seed(Nullable(item))? else { continue };
            if let Some(rival) =
                field.containing_oneof().and_then(|oneof| oneof.fields().find(|it| message.has_field(it)))
            {
                return Err(de::Error::custom(format_args!(
                    "{} and {} exclude each other",
                    rival.name(),
                    field.name()
                )));
            }
            message.try_set_field(&field, value).map_err(de::Error::custom)?;
        }
        Ok(message)
    }
}

/// A field's value, where null means absent.
struct Nullable<'a>(Item<'a>);

impl<'de> DeserializeSeed<'de> for Nullable<'_> {
    type Value = Option<Value>;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<Self::Value, D::Error> {
        input.deserialize_option(self)
    }
}

impl<'de> Visitor<'de> for Nullable<'_> {
    type Value = Option<Value>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.expecting(formatter)
    }

    fn visit_none<E: de::Error>(self) -> Result<Self::Value, E> {
        let Item { reader, field, is_list } = self.0;
        if reader.is_yaml && !is_list && field.kind().as_message().is_some() {
            return Err(E::custom(format_args!(
                "{0} has no value; write `{0}: {{}}` to set it, or remove it",
                field.name()
            )));
        }
        Ok(None)
    }

    fn visit_some<D: Deserializer<'de>>(self, input: D) -> Result<Self::Value, D::Error> {
        self.0.deserialize(input).map(Some)
    }
}

#[derive(Clone, Copy)]
struct Item<'a> {
    reader: &'a Reader,
    field: &'a FieldDescriptor,
    is_list: bool,
}

impl<'de> DeserializeSeed<'de> for Item<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<Value, D::Error> {
        match self.field.kind() {
            _ if self.is_list => input.deserialize_any(self),
            Kind::Message(descriptor) => self.reader.read(descriptor, input).map(Value::Message),
            _ if self.reader.is_yaml => input.deserialize_string(self),
            _ => input.deserialize_any(self),
        }
    }
}

impl Item<'_> {
    fn parse(&self, text: &str) -> Result<Value, String> {
        // YAML writes the floats that are not finite with a leading point.
        let plain = if [".nan", ".inf"].iter().any(|it| text.to_lowercase().ends_with(it)) {
            text.replace('.', "")
        } else {
            text.to_owned()
        };
        let number = || number::parse(&plain, DecimalMark::Unknown).map_err(|error| error.describe(text));
        let whole = |most: f64| match number()? {
            value if value.fract() == 0.0 && (0.0..=most).contains(&value) => Ok(value),
            _ => Err(format!("{} is not a whole number from 0 to {most}", quote(text))),
        };
        match self.field.kind() {
            _ if self.is_list => Err(format!("expected a list, not {}", quote(text))),
            Kind::String => Ok(Value::String(text.to_owned())),
            Kind::Bytes => bytes(text).map(|bytes| Value::Bytes(bytes.into())),
            Kind::Double => number().map(Value::F64),
            Kind::Uint32 => whole(u32::MAX.into()).map(|value| Value::U32(value as u32)),
            Kind::Uint64 => whole(u64::MAX as f64).map(|value| Value::U64(value as u64)),
            Kind::Bool => {
                truth(text).map(Value::Bool).ok_or_else(|| format!("{} is neither true nor false", quote(text)))
            }
            Kind::Enum(values) => enum_number(&values, text).map(Value::EnumNumber),
            kind => Err(format!("fields of type {kind:?} cannot be read")),
        }
    }
}

/// Protobuf's JSON form allows both of base64's alphabets, with or without padding.
fn bytes(text: &str) -> Result<Vec<u8>, String> {
    let standard = text.trim_end_matches('=').replace('-', "+").replace('_', "/");
    BASE64_STANDARD_NO_PAD.decode(standard).map_err(|error| format!("it is not base64 ({error})"))
}

fn enum_number(values: &EnumDescriptor, text: &str) -> Result<i32, String> {
    let names = [simplified(text), simplified(values.name()) + &simplified(text)];
    let found = values.values().find(|value| names.contains(&simplified(value.name()))).map(|value| value.number());
    found.or_else(|| text.parse().ok()).ok_or_else(|| {
        let hint = nearest(&names[1], values.values().map(|value| value.name().to_owned())).unwrap_or_default();
        format!("unknown value {}; did you mean \"{hint}\"?", quote(text))
    })
}

impl<'de> Visitor<'de> for Item<'_> {
    type Value = Value;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} for {}", if self.is_list { "a list" } else { "a single value" }, self.field.name())
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Value, E> {
        self.parse(text).map_err(|cause| E::custom(format_args!("{}: {cause}", self.field.name())))
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<Value, E> {
        self.visit_str(&value.to_string())
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Value, E> {
        self.visit_str(&value.to_string())
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Value, E> {
        self.visit_str(&value.to_string())
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Value, E> {
        if self.field.kind() == Kind::Double && !self.is_list {
            Ok(Value::F64(value))
        } else {
            self.visit_str(&value.to_string())
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut sequence: A) -> Result<Value, A::Error> {
        if !self.is_list {
            return Err(de::Error::invalid_type(de::Unexpected::Seq, &self));
        }
        let items = std::iter::from_fn(|| sequence.next_element_seed(Self { is_list: false, ..self }).transpose());
        items.collect::<Result<_, _>>().map(Value::List)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::{reflection::descriptor, v1};

    #[test]
    fn every_field_of_the_stored_messages_can_be_read() {
        let (reader, mut seen) = (Reader::new(false), HashSet::new());
        let mut waiting = vec![
            descriptor::<v1::Scenario>(),
            descriptor::<v1::Plan>(),
            descriptor::<v1::Offers>(),
            descriptor::<v1::UpgradeAdvice>(),
            descriptor::<v1::Refutation>(),
            descriptor::<v1::OutageRanking>(),
        ];
        while let Some(message) = waiting.pop() {
            for field in message.fields().filter(|field| seen.insert(field.full_name().to_owned())) {
                assert!(!field.is_map(), "{}", field.full_name());
                let sample = match field.kind() {
                    Kind::Message(inner) => {
                        waiting.push(inner);
                        continue;
                    }
                    Kind::Bytes => "AA==",
                    _ => "0",
                };
                let read = Item { reader: &reader, field: &field, is_list: false }.parse(sample);
                assert!(read.is_ok(), "{}: {read:?}", field.full_name());
            }
        }
    }

    #[test]
    fn bytes_may_be_in_either_alphabet() {
        assert_eq!(["+/8=", "-_8"].map(bytes), [Ok(vec![0xfb, 0xff]), Ok(vec![0xfb, 0xff])]);
        assert!(bytes("a b").is_err());
    }
}
