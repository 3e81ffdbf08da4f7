//! Spells the fields that messages name as flags.

use crate::{
    api::{
        Phrase, field,
        reflection::word_of_choice,
        v1::{HeightUnit, Setting, setting::Value},
    },
    files::printable,
};

/// A flag has the name of its field, with dashes, unless it is listed here.
const OTHER_NAMES: &[(&str, &str)] = &[
    ("Elevation.crs", "terrain-crs"),
    ("Elevation.unit", "terrain-unit"),
    ("elevation", "terrain"),
    ("except_nodes", "except"),
    ("geojson.origin_latitude_deg", "origin"),
    ("options.columns", "column"),
    ("options.gateways", "gateway"),
    ("options.period_slots", "slots"),
    ("options.skip_unreachable_demands", "skip-unreachable"),
    ("options.tables", "table"),
    ("options.time_limit_s", "time-limit"),
    ("options.units", "unit"),
    ("options.words", "word"),
    ("patterns", "pattern"),
    ("surveys", "survey"),
    // The commands survey their offers themselves when they are given the terrain.
    ("SurveyOffers", "terrain"),
];

/// Without its leading dashes.
pub fn flag_of(field: &str) -> String {
    let usual = || field.rsplit('.').next().unwrap_or_default().replace('_', "-");
    OTHER_NAMES.iter().find(|(known, _)| *known == field).map_or_else(usual, |(_, flag)| flag.to_string())
}

pub fn with_flags(phrase: &Phrase) -> String {
    phrase.spelled(|setting| printable(&as_flag(setting)), " ")
}

/// It can be pasted into a shell.
fn as_flag(Setting { field, name, value }: &Setting) -> String {
    match value {
        Some(Value::Text(file)) if field == field::IMPORT.0 => {
            return format!("`meshplan import {} --output scenario.json`", shell_word(file));
        }
        _ if [field::IMPORT, field::SIGHT, field::SOLVE].iter().any(|call| call.0 == field) => {
            return format!("`meshplan {}`", field.to_lowercase());
        }
        _ => {}
    }
    let flag = flag_of(field);
    let value = match (name, value) {
        (_, None) => return format!("--{flag}"),
        (Some(name), Some(Value::Text(means))) => format!("{name}={means}"),
        (_, Some(Value::Text(value) | Value::Number(value))) => value.clone(),
        (_, Some(Value::Choice(choice))) if choice == HeightUnit::Feet.as_str_name() => "ft".to_owned(),
        (_, Some(Value::Choice(choice))) if choice == HeightUnit::Metres.as_str_name() => "m".to_owned(),
        (_, Some(Value::Choice(choice))) => word_of_choice(choice),
    };
    let word = shell_word(&value);
    // The equals sign keeps a value that starts with a dash from passing for a flag. A switch takes a value only that way.
    if word == value && field != field::OUTDOOR.0 { format!("--{flag} {value}") } else { format!("--{flag}={word}") }
}

/// In quotes, unless it is plain.
fn shell_word(text: &str) -> String {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "=_./%:,-".contains(letter);
    if text.chars().all(is_plain) && !text.starts_with('-') && !text.is_empty() {
        return text.to_owned();
    }
    format!("'{}'", text.replace('\'', "'\\''"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::{field, phrase, v1};

    #[test]
    fn a_flag_in_a_remedy_is_safe_to_paste() {
        let flags = ["Speed", "Tx (b/s)", "it's $(x)", "-1"].map(|name| as_flag(&field::UNITS.entry(name, "bit/s")));
        let expected =
            ["--unit Speed=bit/s", "--unit='Tx (b/s)=bit/s'", r"--unit='it'\''s $(x)=bit/s'", "--unit='-1=bit/s'"];
        assert_eq!(flags, expected);
    }

    #[test]
    fn one_remedy_is_spelled_as_fields_and_as_flags() {
        let together = [field::OBJECTIVE.choice(v1::Objective::Leximin.as_str_name()), field::PERIOD_SLOTS.number(50)];
        let remedy = phrase!("try ", together, ", or set ", field::SKIP_UNREACHABLE_DEMANDS);
        assert_eq!(with_flags(&remedy), "try --objective leximin --slots 50, or set --skip-unreachable");
        assert_eq!(
            remedy.with_fields(),
            "try options.objective = OBJECTIVE_LEXIMIN and options.period_slots = 50, or set \
             options.skip_unreachable_demands"
        );
    }
}
