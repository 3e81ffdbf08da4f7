//! What the user says a file means: by options, or by a mapping file that serves again for the next export.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::{Options, account::Kind};
use crate::{
    api::v1::{self, Meaning},
    files::{
        FileError, number,
        number::{DecimalMark, NumberError},
        simplified,
        source::Source,
    },
};

/// The meaning of a table or a column that is not to be read.
pub const IGNORE: &str = "ignore";

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Mark {
    Point,
    Comma,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct MappingFile {
    crs: Option<String>,
    decimal_mark: Option<Mark>,
    tables: BTreeMap<String, String>,
    columns: BTreeMap<String, String>,
    units: BTreeMap<String, String>,
    words: BTreeMap<String, String>,
}

/// Whether the user means this table or column. Case, punctuation and a unit in brackets do not matter.
pub fn means(given: &str, name: &str) -> bool {
    let (simple, without_unit) = (simplified(given), name.split(['(', '[']).next().unwrap_or(name));
    given == name || (!simple.is_empty() && (simple == simplified(name) || simple == simplified(without_unit)))
}

/// Adds what `options` leave out from a mapping file.
pub fn fill_in(options: &mut Options, source: &Source) -> Result<(), FileError> {
    let text = source.logged_text()?;
    let file: MappingFile = toml::from_str(&text).map_err(|error| {
        let before = &text.as_bytes()[..error.span().map_or(0, |span| span.start.min(text.len()))];
        let line = 1 + before.iter().filter(|&&byte| byte == b'\n').count();
        source.error(format_args!("line {line}: {}", error.message()))
    })?;
    options.crs = options.crs.take().or(file.crs);
    match file.decimal_mark.filter(|_| options.decimal_mark == 0) {
        Some(Mark::Point) => options.set_decimal_mark(v1::DecimalMark::Point),
        Some(Mark::Comma) => options.set_decimal_mark(v1::DecimalMark::Comma),
        None => {}
    }
    let entries = |section: BTreeMap<_, _>| section.into_iter().map(|(name, means)| Meaning { name, means });
    for (given, mut section) in [(&mut options.tables, file.tables), (&mut options.columns, file.columns)] {
        section.retain(|name, _| !given.iter().any(|entry| means(&entry.name, name)));
        given.extend(entries(section));
    }
    options.units.extend(entries(file.units));
    options.words.extend(entries(file.words));
    Ok(())
}

/// Of two entries for one name, the first counts.
impl Options {
    /// "nodes", "links" or [`IGNORE`].
    pub(crate) fn table(&self, name: &str) -> Option<&str> {
        self.tables.iter().find(|entry| means(&entry.name, name)).map(|entry| entry.means.as_str())
    }

    pub(crate) fn kind_of(&self, table: &str) -> Option<Kind> {
        match self.table(table)? {
            "nodes" => Some(Kind::Nodes),
            "links" => Some(Kind::Links),
            _ => None,
        }
    }

    pub(crate) fn unit(&self, column: &str) -> Option<&str> {
        self.units.iter().find(|entry| means(&entry.name, column)).map(|entry| entry.means.as_str())
    }

    /// `inferred` is the decimal mark that the table's other figures show.
    pub(crate) fn number(&self, figure: &str, inferred: DecimalMark) -> Result<f64, NumberError> {
        let (mark, separator) = match self.decimal_mark() {
            v1::DecimalMark::Point => (DecimalMark::Point, ','),
            v1::DecimalMark::Comma => (DecimalMark::Comma, '.'),
            v1::DecimalMark::Unspecified => return number::parse(figure, inferred),
        };
        match number::parse(figure, mark) {
            Err(NumberError::Ambiguous) => number::parse(&figure.replace(separator, ""), mark),
            parsed => parsed,
        }
    }

    /// What the user says a word stands for, or else the word itself.
    pub(crate) fn word<'a>(&'a self, word: &'a str) -> &'a str {
        let entry = self.words.iter().find(|entry| entry.name.to_lowercase() == word.to_lowercase());
        entry.map_or(word, |entry| &entry.means)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_is_named_in_any_case_and_without_its_unit() {
        assert!(means("tx rate", "Tx_Rate (Mbps)") && means("Tx Rate (Mbps)", "tx_rate [mbps]") && means("#", "#"));
        assert!(!means("rate", "Tx Rate") && !means("#", "%"));
    }
}
