//! Finds the table in a CSV file as spreadsheets save it: any separator, a title above the header, empty
//! rows, and either decimal mark.

use std::collections::HashMap;

use super::Notes;
use crate::{
    api::check::quote,
    formats::{
        nearest,
        number::{self, DecimalMark},
        simplified, truth,
    },
};

/// The header is looked for in this many rows.
const MOST_TITLE_ROWS: usize = 50;

/// What cells hold where there is no value, in lower case.
const BLANKS: [&str; 8] = ["", "-", "\u{2013}", "n/a", "#n/a", "na", "null", "none"];

/// A column's key and the headers that name it, simplified. Of two headers, the earlier one in this list wins.
pub type Column = (&'static str, &'static [&'static str]);

pub struct Sheet {
    places: HashMap<&'static str, usize>,
    /// Each row's line and cells.
    rows: Vec<(u64, Vec<String>)>,
    mark: DecimalMark,
}

pub struct Row<'a> {
    sheet: &'a Sheet,
    pub line: u64,
    cells: &'a [String],
}

fn records(text: &str, separator: u8) -> impl Iterator<Item = (u64, Vec<String>)> {
    let reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    // The reader cannot fail on text in memory with rows of any length.
    reader.into_records().flatten().map(move |record| {
        // A record's position is where reading began, before any empty lines.
        let (line, start) = record.position().map_or((0, 0), |position| (position.line(), position.byte() as usize));
        let skipped = text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count() as u64;
        (line + skipped, record.iter().map(clean).collect())
    })
}

/// Without padding, and without the quotes that a space before them hid from the CSV reader.
fn clean(cell: &str) -> String {
    let cell = cell.trim_matches(|it: char| it.is_whitespace() || ['\u{feff}', '\u{200b}'].contains(&it));
    cell.strip_prefix("=\"")
        .or_else(|| cell.strip_prefix('"'))
        .and_then(|rest| rest.strip_suffix('"'))
        .unwrap_or(cell)
        .to_owned()
}

/// A header's name, and its unit in brackets.
fn split_unit(header: &str) -> (String, String) {
    let (name, unit) = header.split_once(['(', '[']).unwrap_or((header, ""));
    (simplified(name), simplified(unit))
}

fn locate(header: &[String], columns: &[Column]) -> HashMap<&'static str, usize> {
    let names: Vec<String> = header.iter().map(|cell| split_unit(cell).0).collect();
    let mut places: HashMap<&str, usize> = HashMap::new();
    for (key, spellings) in columns {
        let is_free = |place: &usize| !places.values().any(|taken| taken == place);
        let found =
            spellings.iter().find_map(|spelling| names.iter().position(|name| name == spelling).filter(is_free));
        places.extend(found.map(|place| (*key, place)));
    }
    places
}

impl Sheet {
    /// The first `required` of the columns must be there.
    pub fn read(text: &str, columns: &[Column], required: usize, notes: &mut Notes) -> Result<Self, String> {
        let candidates = b",;\t|".iter().flat_map(|&separator| {
            let rows = records(text, separator).take(MOST_TITLE_ROWS);
            rows.map(move |(line, header)| (separator, line, locate(&header, columns), header))
        });
        let complete =
            candidates.filter(|(_, _, places, _)| columns[..required].iter().all(|(key, _)| places.contains_key(key)));
        let Some((separator, header_line, places, header)) =
            complete.min_by_key(|(_, line, places, _)| (usize::MAX - places.len(), *line))
        else {
            let wanted: Vec<_> = columns[..required].iter().map(|(key, _)| *key).collect();
            return Err(format!("no header found: the table needs columns named {}", wanted.join(" and ")));
        };
        check_header(&header, &places, columns, notes).map_err(|cause| format!("line {header_line}: {cause}"))?;

        let mut rows = Vec::new();
        for (line, cells) in records(text, separator).filter(|(line, cells)| *line > header_line && *cells != header) {
            let width = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
            if width > 0 && cells[0].starts_with('#') && width == 1 && header.len() > 1 {
                notes.drop("comment lines", format_args!("line {line}"));
            } else if width > header.len() {
                let remedy = "quote cells that hold the separator, such as numbers with decimal commas";
                return Err(format!("line {line} has {width} cells but the header has {}; {remedy}", header.len()));
            } else if places.values().any(|&place| {
                cells
                    .get(place)
                    .is_some_and(|cell| cell.matches('\n').count() > 0 && cell.contains(char::from(separator)))
            }) {
                return Err(format!("line {line} opens a quote that swallows the lines after it"));
            } else if width > 0 {
                rows.push((line, cells));
            }
        }
        let mark = decimal_mark(&rows, &places, separator);
        Ok(Self { places, rows, mark })
    }

    pub fn has(&self, key: &str) -> bool {
        self.places.contains_key(key)
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.rows.iter().map(|(line, cells)| Row { sheet: self, line: *line, cells })
    }
}

fn check_header(
    header: &[String],
    places: &HashMap<&str, usize>,
    columns: &[Column],
    notes: &mut Notes,
) -> Result<(), String> {
    for (place, cell) in header.iter().enumerate().filter(|(_, cell)| !cell.is_empty()) {
        let (name, unit) = split_unit(cell);
        if places.values().any(|&used| used == place) {
            if ["k", "g", "ft", "mi", "mbyte"].iter().any(|prefix| unit.starts_with(prefix))
                && !unit.starts_with("grad")
            {
                return Err(format!("column {} must be in metres or Mbit/s", quote(cell)));
            }
        } else if places.values().any(|&used| split_unit(&header[used]).0 == name) {
            return Err(format!("column {} appears twice", quote(cell)));
        } else {
            let unused = columns.iter().map(|(key, _)| *key).filter(|key| !places.contains_key(key));
            match nearest(&name, unused).filter(|key| strsim::jaro_winkler(&name, &simplified(key)) > 0.9) {
                Some(key) => notes.warn(
                    "columns that are ignored, but may be misspelt",
                    format_args!("{} (did you mean {key}?)", quote(cell)),
                ),
                None => notes.drop("columns that mean nothing here", quote(cell)),
            }
        }
    }
    Ok(())
}

fn decimal_mark(rows: &[(u64, Vec<String>)], places: &HashMap<&str, usize>, separator: u8) -> DecimalMark {
    let numeric =
        places.iter().filter(|(key, _)| !["id", "label", "source", "target"].contains(key)).map(|(_, &place)| place);
    let cells = || numeric.clone().flat_map(|place| rows.iter().filter_map(move |(_, cells)| cells.get(place)));
    let proves = |mark: DecimalMark| cells().any(|cell| number::mark_of(cell) == Some(mark));
    match (proves(DecimalMark::Point), proves(DecimalMark::Comma)) {
        (true, false) => DecimalMark::Point,
        (false, true) => DecimalMark::Comma,
        // Spreadsheets separate with semicolons where the comma is the decimal mark.
        (false, false) if separator == b';' && cells().any(|cell| cell.contains(',')) => DecimalMark::Comma,
        _ => DecimalMark::Unknown,
    }
}

impl Row<'_> {
    pub fn text(&self, key: &str) -> Option<&str> {
        self.cells.get(*self.sheet.places.get(key)?).map(String::as_str).filter(|cell| !cell.is_empty())
    }

    fn value(&self, key: &str) -> Option<&str> {
        self.text(key).filter(|cell| !BLANKS.contains(&cell.to_lowercase().as_str()))
    }

    pub fn error(&self, key: &str, cause: impl std::fmt::Display) -> String {
        format!("line {}, column {key}: {cause}", self.line)
    }

    /// Spreadsheets may write the id 7 as 7.0.
    pub fn id(&self, key: &str) -> Result<String, String> {
        let id = self.text(key).ok_or_else(|| self.error(key, "it is empty"))?;
        let whole = id
            .strip_suffix(".0")
            .or_else(|| id.strip_suffix(",0"))
            .filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()));
        Ok(whole.filter(|digits| !digits.is_empty()).unwrap_or(id).to_owned())
    }

    pub fn signed(&self, key: &str) -> Result<Option<f64>, number::NumberError> {
        let Some(cell) = self.value(key) else { return Ok(None) };
        let (digits, scale) = cell.strip_suffix('%').map_or((cell, 1.0), |digits| (digits, 0.01));
        let number = number::parse(digits, self.sheet.mark)?;
        if number.is_finite() { Ok(Some(number * scale)) } else { Err(number::NumberError::NotANumber) }
    }

    /// A number that is not negative.
    pub fn amount(&self, key: &str) -> Result<Option<f64>, String> {
        match self.signed(key) {
            Ok(Some(number)) if number < 0.0 => Err(self.error(key, format_args!("{number} is negative"))),
            result => result.map_err(|error| self.error(key, error.describe(self.text(key).unwrap_or_default()))),
        }
    }

    /// Degrees are below 1000, so any mark in them is a decimal mark.
    pub fn degrees(&self, key: &str) -> Option<f64> {
        self.value(key)?.trim_end_matches('\u{b0}').replace(',', ".").replace('\u{2212}', "-").parse().ok()
    }

    pub fn flag(&self, key: &str) -> Result<Option<bool>, String> {
        self.value(key)
            .map(|cell| {
                truth(cell).ok_or_else(|| self.error(key, format_args!("{} is neither yes nor no", quote(cell))))
            })
            .transpose()
    }
}
