//! What the user says a file means: by flags, or by a mapping file that serves again for the next export.

use std::collections::BTreeMap;

use anyhow::{Result, bail, ensure};
use serde::Deserialize;

use super::{account::Kind, quantities::units::Dimension};
use crate::{
    api::check::quote,
    files::{
        number,
        number::{DecimalMark, NumberError},
        simplified,
        source::Source,
    },
};

/// The meaning of a table or a column that is not to be read.
pub const IGNORE: &str = "ignore";

/// A name in the file, and what it means.
pub type Entry = (String, String);

/// Of two entries for one name, the first counts.
#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "What the file means")]
pub struct Mapping {
    /// What a sheet, a layer or a JSON list holds: nodes, links or ignore; repeatable
    #[arg(long = "table", value_name = "NAME=KIND", value_parser = entry)]
    pub tables: Vec<Entry>,
    /// What a column or a property is, as in Speed=rate or Notes=ignore; numbers name those of a table without a header; repeatable
    #[arg(long = "column", value_name = "NAME=FIELD", value_parser = entry)]
    pub columns: Vec<Entry>,
    /// The unit of a column's figures, as in Speed=kbit/s; repeatable
    #[arg(long = "unit", value_name = "COLUMN=UNIT", value_parser = entry)]
    pub units: Vec<Entry>,
    /// What a word in a cell stands for, as in green=up or dish=wifi; repeatable
    #[arg(long = "word", value_name = "WORD=MEANING", value_parser = entry)]
    pub words: Vec<Entry>,
    /// The coordinate system of X and Y: a code such as EPSG:25832, degrees, or metres
    #[arg(long, value_name = "SYSTEM")]
    pub crs: Option<String>,
    /// The decimal mark of a table whose figures leave it open, as 1,500 does; the other mark then separates thousands
    #[arg(long)]
    pub decimal_mark: Option<Mark>,
}

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mark {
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

fn entry(text: &str) -> Result<Entry, &'static str> {
    let (name, meaning) = text.rsplit_once('=').ok_or("it needs a name, then =, then what the name means")?;
    Ok((name.trim().to_owned(), meaning.trim().to_owned()))
}

/// A flag with an entry, as it can be pasted into a shell.
pub fn flag(flag: &str, name: &str, meaning: &str) -> String {
    let (entry, word) = (format!("{name}={meaning}"), shell_word(&format!("{name}={meaning}")));
    if word == entry { format!("{flag} {entry}") } else { format!("{flag}={word}") }
}

/// In quotes, unless it is plain.
pub fn shell_word(text: &str) -> String {
    let is_plain = text.chars().all(|it| it.is_ascii_alphanumeric() || "=_./%-".contains(it)) && !text.starts_with('-');
    if is_plain { text.to_owned() } else { format!("'{}'", text.replace('\'', "'\\''")) }
}

/// Whether the user means this table or column. Case, punctuation and a unit in brackets do not matter.
pub fn means(given: &str, name: &str) -> bool {
    let (simple, without_unit) = (simplified(given), name.split(['(', '[']).next().unwrap_or(name));
    given == name || (!simple.is_empty() && (simple == simplified(name) || simple == simplified(without_unit)))
}

impl Mapping {
    /// These flags, with what they leave out taken from a mapping file.
    pub fn over(mut self, file: Option<&Source>) -> Result<Self> {
        if let Some(source) = file {
            let text = source.logged_text()?;
            let file: MappingFile = toml::from_str(&text).map_err(|error| {
                let before = &text.as_bytes()[..error.span().map_or(0, |span| span.start.min(text.len()))];
                let line = 1 + before.iter().filter(|&&byte| byte == b'\n').count();
                source.error(format_args!("line {line}: {}", error.message()))
            })?;
            self.crs = self.crs.or(file.crs);
            self.decimal_mark = self.decimal_mark.or(file.decimal_mark);
            for (flags, section) in [(&mut self.tables, file.tables), (&mut self.columns, file.columns)] {
                let overridden: Vec<String> = flags.iter().map(|(name, _)| name.clone()).collect();
                flags.extend(section.into_iter().filter(|(name, _)| !overridden.iter().any(|it| means(it, name))));
            }
            self.units.extend(file.units);
            self.words.extend(file.words);
        }
        for (name, kind) in &self.tables {
            let is_known = ["nodes", "links", IGNORE].contains(&kind.as_str());
            ensure!(is_known, "{}: a table holds nodes or links, or is to {IGNORE}", flag("--table", name, kind));
        }
        for (column, unit) in &self.units {
            if Dimension::ALL.iter().all(|dimension| dimension.unit(unit).is_none()) {
                let known: Vec<_> = Dimension::ALL.into_iter().flat_map(Dimension::choices).collect();
                bail!("{}: {} is none of {}", flag("--unit", column, unit), quote(unit), known.join(", "));
            }
        }
        Ok(self)
    }

    /// "nodes", "links" or [`IGNORE`].
    pub fn table(&self, name: &str) -> Option<&str> {
        self.tables.iter().find(|(given, _)| means(given, name)).map(|(_, kind)| kind.as_str())
    }

    pub fn kind_of(&self, table: &str) -> Option<Kind> {
        match self.table(table)? {
            "nodes" => Some(Kind::Nodes),
            "links" => Some(Kind::Links),
            _ => None,
        }
    }

    pub fn unit(&self, column: &str) -> Option<&str> {
        self.units.iter().find(|(given, _)| means(given, column)).map(|(_, unit)| unit.as_str())
    }

    /// `inferred` is the decimal mark that the table's other figures show.
    pub fn number(&self, figure: &str, inferred: DecimalMark) -> Result<f64, NumberError> {
        let (mark, separator) = match self.decimal_mark {
            Some(Mark::Point) => (DecimalMark::Point, ','),
            Some(Mark::Comma) => (DecimalMark::Comma, '.'),
            None => return number::parse(figure, inferred),
        };
        match number::parse(figure, mark) {
            Err(NumberError::Ambiguous) => number::parse(&figure.replace(separator, ""), mark),
            parsed => parsed,
        }
    }

    /// What the user says a word stands for, or else the word itself.
    pub fn word<'a>(&'a self, word: &'a str) -> &'a str {
        let entry = self.words.iter().find(|(given, _)| given.to_lowercase() == word.to_lowercase());
        entry.map_or(word, |(_, meaning)| meaning)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flag_in_a_question_is_safe_to_paste() {
        let flags = ["Speed", "Tx (b/s)", "it's $(x)", "-1"].map(|name| flag("--unit", name, "bit/s"));
        let expected =
            ["--unit Speed=bit/s", "--unit='Tx (b/s)=bit/s'", r"--unit='it'\''s $(x)=bit/s'", "--unit='-1=bit/s'"];
        assert_eq!(flags, expected);
    }

    #[test]
    fn a_column_is_named_in_any_case_and_without_its_unit() {
        assert!(means("tx rate", "Tx_Rate (Mbps)") && means("Tx Rate (Mbps)", "tx_rate [mbps]") && means("#", "#"));
        assert!(!means("rate", "Tx Rate") && !means("#", "%"));
    }
}
