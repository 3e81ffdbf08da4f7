//! Text for the page.

use crate::api::{
    Phrase,
    reflection::word_of_choice,
    v1::{Setting, setting::Value},
};

pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// Readers may have used any front end, so a setting is named in plain words, as in "min fairness 0.5".
pub fn in_words(phrase: &Phrase) -> String {
    let spell = |setting: &Setting| {
        let name = setting.field.rsplit('.').next().unwrap_or_default().replace('_', " ");
        match &setting.value {
            None => name,
            Some(Value::Text(value) | Value::Number(value)) => format!("{name} {value}"),
            Some(Value::Choice(choice)) => format!("{name} {}", word_of_choice(choice)),
        }
    };
    phrase.spelled(spell, " and ")
}
