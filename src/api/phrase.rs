//! Texts that name fields of a request.
//!
//! A phrase is a list of clauses. Each has some words, and then the settings that they refer to. The message `Wording`
//! is its protobuf form.
//!
//! The settings stay data until a front end spells them: the service as fields, the command line as flags, and the
//! Python package as keywords. So a [`Phrase`] has no `Display`.

use std::fmt;

use super::{
    v1,
    v1::{Clause, Setting, setting::Value},
};

/// Joins words, fields, settings and other phrases.
macro_rules! phrase {
    ($($part:expr),+ $(,)?) => { $crate::api::Phrase::default()$(.then($part.into()))+ };
}

pub(crate) use phrase;

/// A field by its path, as [`Setting::field`] has it. [`super::field`] lists them.
#[derive(Clone, Copy, PartialEq)]
pub struct Field(pub &'static str);

impl Field {
    /// A field whose path is not known before the program runs.
    pub fn at(path: String) -> Setting {
        Setting { field: path, ..Default::default() }
    }

    fn with(self, value: Value) -> Setting {
        Setting { field: self.0.to_owned(), name: None, value: Some(value) }
    }

    pub fn text(self, text: &str) -> Setting {
        self.with(Value::Text(text.to_owned()))
    }

    pub fn number(self, number: impl fmt::Display) -> Setting {
        self.with(Value::Number(number.to_string()))
    }

    /// `name` is that of an enum's value.
    pub fn choice(self, name: &str) -> Setting {
        self.with(Value::Choice(name.to_owned()))
    }

    /// An entry for a list of [`v1::Meaning`]s.
    pub fn entry(self, name: &str, means: &str) -> Setting {
        Setting { name: Some(name.to_owned()), ..self.text(means) }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Phrase(Vec<Clause>);

impl Phrase {
    /// A text as a message holds it. Older servers send no wording.
    pub fn from_proto(text: &str, wording: Option<&v1::Wording>) -> Self {
        wording.map_or_else(|| text.into(), |wording| Self(wording.clauses.clone()))
    }

    /// The text and the wording that a message holds.
    pub fn to_proto(&self) -> (String, Option<v1::Wording>) {
        (self.with_fields(), self.settings().next().map(|_| v1::Wording { clauses: self.0.clone() }))
    }

    pub fn joined(parts: impl IntoIterator<Item: Into<Self>>, separator: &str) -> Self {
        parts.into_iter().map(Into::into).reduce(|all, next| phrase!(all, separator, next)).unwrap_or_default()
    }

    pub fn then(mut self, next: Self) -> Self {
        for clause in next.0 {
            match self.0.last_mut() {
                Some(last) if last.settings.is_empty() => {
                    last.words += &clause.words;
                    last.settings = clause.settings;
                }
                _ => self.0.push(clause),
            }
        }
        self
    }

    pub fn map_words(mut self, change: fn(&str) -> String) -> Self {
        for clause in &mut self.0 {
            clause.words = change(&clause.words);
        }
        self
    }

    pub fn settings(&self) -> impl Iterator<Item = &Setting> {
        self.0.iter().flat_map(|clause| &clause.settings)
    }

    /// `separator` stands between settings that are to be given together.
    pub fn spelled(&self, spell: fn(&Setting) -> String, separator: &str) -> String {
        let text = |it: &Clause| it.words.clone() + &Vec::from_iter(it.settings.iter().map(spell)).join(separator);
        self.0.iter().map(text).collect()
    }

    /// As the service and the library say it.
    pub fn with_fields(&self) -> String {
        self.spelled(as_field, " and ")
    }
}

/// States an assumption, and after it in brackets the settings that override it.
pub fn changed_by(words: impl Into<Phrase>, settings: impl IntoIterator<Item: Into<Phrase>>) -> Phrase {
    phrase!(words, " (", Phrase::joined(settings, ", "), ")")
}

/// The texts and the wordings that a message holds for a list.
pub fn list_to_proto(phrases: &[Phrase]) -> (Vec<String>, Vec<v1::Wording>) {
    phrases.iter().map(|phrase| (phrase.with_fields(), v1::Wording { clauses: phrase.0.clone() })).unzip()
}

/// The reverse of [`list_to_proto`].
pub fn list_from_proto(texts: &[String], wordings: &[v1::Wording]) -> impl Iterator<Item = Phrase> {
    texts.iter().enumerate().map(|(place, text)| Phrase::from_proto(text, wordings.get(place)))
}

/// A user's text within a message: quoted, escaped and of bounded length.
pub fn quote(text: &str) -> String {
    let shown: String = text.chars().take(64).collect();
    format!("{shown:?}{}", if shown.len() < text.len() { "..." } else { "" })
}

fn as_field(Setting { field, name, value }: &Setting) -> String {
    let name = name.as_ref().map(|name| format!("[{}]", quote(name))).unwrap_or_default();
    match value {
        // A single word with a capital is the name of a call.
        _ if field.starts_with(char::is_uppercase) && !field.contains('.') => format!("the service's call {field}"),
        None => field.clone(),
        Some(Value::Text(text)) => format!("{field}{name} = {}", quote(text)),
        Some(Value::Number(word) | Value::Choice(word)) => format!("{field} = {word}"),
    }
}

impl From<String> for Phrase {
    fn from(words: String) -> Self {
        Self(vec![Clause { words, settings: Vec::new() }])
    }
}

impl From<&str> for Phrase {
    fn from(words: &str) -> Self {
        words.to_owned().into()
    }
}

impl From<fmt::Arguments<'_>> for Phrase {
    fn from(words: fmt::Arguments) -> Self {
        words.to_string().into()
    }
}

/// Settings that are to be given together.
impl<const COUNT: usize> From<[Setting; COUNT]> for Phrase {
    fn from(settings: [Setting; COUNT]) -> Self {
        Self(vec![Clause { words: String::new(), settings: settings.into() }])
    }
}

impl From<Setting> for Phrase {
    fn from(setting: Setting) -> Self {
        [setting].into()
    }
}

impl From<Field> for Phrase {
    fn from(field: Field) -> Self {
        Field::at(field.0.to_owned()).into()
    }
}
