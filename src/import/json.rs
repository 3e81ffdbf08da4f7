//! Tolerant access to the JSON of map exports.

use serde::de::IgnoredAny;
use serde_json::Value;

use super::budget::{Item, SizeBudget};
use crate::{
    api::Fault,
    files::{letters, number, number::DecimalMark, truth},
};

pub fn parse(text: &str, budget: &SizeBudget) -> Result<Value, Fault> {
    budget.spend(Item::JsonValues, weight(text))?;
    serde_json::from_str(text).map_err(|error| error.to_string().into())
}

/// One value after another.
pub fn parse_all(text: &str, budget: &SizeBudget) -> Result<Vec<Value>, Fault> {
    budget.spend(Item::JsonValues, weight(text) + text.split_whitespace().count())?;
    serde_json::Deserializer::from_str(text)
        .into_iter()
        .collect::<Result<_, _>>()
        .map_err(|error| error.to_string().into())
}

/// About how many names and values a text holds. A list or an object starts with room for several.
fn weight(text: &str) -> usize {
    let (mut weight, mut is_in_string, mut is_escaped) = (0, false, false);
    for byte in text.bytes() {
        match byte {
            _ if is_escaped => is_escaped = false,
            b'\\' => is_escaped = true,
            b'"' => is_in_string = !is_in_string,
            b',' | b':' if !is_in_string => weight += 1,
            b'[' | b'{' if !is_in_string => weight += 3,
            _ => {}
        }
    }
    weight
}

/// Whether the first line is an object of its own, as in a k7 trace or with an object a line.
pub fn is_followed_by_more(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let (Some(first), Some(second)) = (lines.next(), lines.next()) else { return false };
    if !first.starts_with('{') || !first.ends_with('}') {
        return false;
    }
    // Nothing in a trace's first line is used, so it need not be sound.
    let is_header = second.starts_with(char::is_alphabetic);
    is_header || serde_json::from_str::<IgnoredAny>(first).is_ok()
}

/// By its name in any case and with any separators. Null counts as absent.
pub fn member<'a>(object: &'a Value, name: &str) -> Option<&'a Value> {
    let object = object.as_object()?;
    let loosely = || object.iter().find(|(key, _)| letters(key).eq(letters(name))).map(|(_, value)| value);
    object.get(name).or_else(loosely).filter(|value| !value.is_null())
}

/// By a path such as "nodeinfo.network.mac".
pub fn at<'a>(object: &'a Value, path: &str) -> Option<&'a Value> {
    path.split('.').try_fold(object, member)
}

/// The items of an array, or the values of an object that is keyed by id.
pub fn members(list: &Value) -> Vec<&Value> {
    match list {
        Value::Array(items) => items.iter().collect(),
        Value::Object(items) => items.values().collect(),
        _ => Vec::new(),
    }
}

/// The [`members`] of what is at this path.
pub fn items<'a>(object: &'a Value, path: &str) -> Vec<&'a Value> {
    at(object, path).map(members).unwrap_or_default()
}

pub fn as_text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.trim().to_owned()).filter(|text| !text.is_empty()),
        Value::Number(number) if number.is_f64() => number.as_f64().map(|number| number.to_string()),
        Value::Number(_) | Value::Bool(_) => Some(value.to_string()),
        _ => None,
    }
}

pub fn text(object: &Value, path: &str) -> Option<String> {
    as_text(at(object, path)?)
}

/// The numbers in maps are small, so a comma is always a decimal mark.
pub fn number(object: &Value, path: &str) -> Option<f64> {
    let text = text(object, path)?;
    let mark = if text.contains(',') { DecimalMark::Comma } else { DecimalMark::Point };
    number::parse(&text, mark).ok().filter(|number| number.is_finite())
}

pub fn flag(object: &Value, path: &str) -> Option<bool> {
    truth(&text(object, path)?)
}
