//! Tables of sites or links. It finds one in a CSV file or a worksheet as people save it: any separator, a title
//! above the header, empty rows, and either decimal mark. The records of other formats become such tables too.

use std::{cell::RefCell, collections::HashMap, fmt::Display};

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

/// Each row's line and cells.
pub type Grid = Vec<(u64, Vec<String>)>;

/// The named values of one node or link.
pub type Record = Vec<(String, String)>;

/// Unused fields with these words in their names get a warning, since the plan may be wrong without them.
const WEIGHTY_WORDS: [&str; 20] = [
    "status",
    "state",
    "rate",
    "speed",
    "capacity",
    "bandwidth",
    "throughput",
    "quality",
    "loss",
    "cost",
    "weight",
    "metric",
    "signal",
    "rssi",
    "snr",
    "freq",
    "channel",
    "band",
    "coord",
    "gateway",
];

/// Records with more different fields than this are no table.
const MOST_FIELDS: usize = 200;

pub struct Sheet {
    places: HashMap<&'static str, usize>,
    header: Vec<String>,
    rows: Grid,
    mark: DecimalMark,
    /// What a row is called. Only in a "line" is a value that cannot be read an error: maps have too many.
    row_name: &'static str,
    /// The values that could not be read, and were passed over.
    complaints: RefCell<Vec<String>>,
}

pub struct Row<'a> {
    sheet: &'a Sheet,
    line: u64,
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

/// The best header among these rows, with its separator. The first `required` of the columns must be there.
fn find_header(
    rows: impl Iterator<Item = (u8, u64, Vec<String>)>,
    columns: &[Column],
    required: usize,
) -> Option<(u8, u64, Vec<String>)> {
    let located = rows.map(|row| (locate(&row.2, columns), row));
    let complete = located.filter(|(places, _)| columns[..required].iter().all(|(key, _)| places.contains_key(key)));
    complete.min_by_key(|(places, (_, line, _))| (usize::MAX - places.len(), *line)).map(|(_, row)| row)
}

/// Where a table may be.
#[derive(Clone, Copy)]
pub enum Page<'a> {
    Text(&'a str),
    Cells(&'a Grid),
}

impl<'a> Page<'a> {
    fn rows(self, separator: u8) -> Box<dyn Iterator<Item = (u64, Vec<String>)> + 'a> {
        match self {
            Self::Text(text) => Box::new(records(text, separator)),
            Self::Cells(grid) => {
                Box::new(grid.iter().map(|(line, cells)| (*line, cells.iter().map(|cell| clean(cell)).collect())))
            }
        }
    }

    fn header(self, columns: &[Column], required: usize) -> Option<(u8, u64, Vec<String>)> {
        let rows = |&separator: &u8| {
            self.rows(separator).take(MOST_TITLE_ROWS).map(move |(line, cells)| (separator, line, cells))
        };
        find_header(b",;\t|".iter().flat_map(rows), columns, required)
    }

    /// How many of the columns its header has; nothing if it lacks one of the first `required`.
    pub fn known_columns(self, columns: &[Column], required: usize) -> Option<usize> {
        self.header(columns, required).map(|(_, _, header)| locate(&header, columns).len())
    }
}

impl Sheet {
    /// The first `required` of the columns must be there.
    pub fn read(page: Page, columns: &[Column], required: usize, notes: &mut Notes) -> Result<Self, String> {
        let Some((separator, header_line, header)) = page.header(columns, required) else {
            let wanted: Vec<_> = columns[..required].iter().map(|(key, _)| *key).collect();
            return Err(format!("no header found: the table needs columns named {}", wanted.join(" and ")));
        };
        let (places, is_text) = (locate(&header, columns), matches!(page, Page::Text(_)));
        check_header(&header, &places, columns, notes).map_err(|cause| format!("line {header_line}: {cause}"))?;

        let mut rows = Vec::new();
        for (line, cells) in page.rows(separator).filter(|(line, cells)| *line > header_line && *cells != header) {
            let width = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
            let swallows = |&place: &usize| {
                cells.get(place).is_some_and(|cell| cell.contains('\n') && cell.contains(char::from(separator)))
            };
            if width > 0 && cells[0].starts_with('#') && width == 1 && header.len() > 1 {
                notes.drop("comment lines", format_args!("line {line}"));
            } else if is_text && width > header.len() {
                let remedy = "quote cells that hold the separator, such as numbers with decimal commas";
                return Err(format!("line {line} has {width} cells but the header has {}; {remedy}", header.len()));
            } else if is_text && places.values().any(swallows) {
                return Err(format!("line {line} opens a quote that swallows the lines after it"));
            } else if width > 0 {
                rows.push((line, cells));
            }
        }
        let mark = decimal_mark(&rows, &places, separator);
        Ok(Self { places, header, rows, mark, row_name: "line", complaints: RefCell::default() })
    }

    /// Of two fields with one name, the first counts.
    pub fn of_records(
        records: Vec<Record>,
        row_name: &'static str,
        columns: &[Column],
        notes: &mut Notes,
    ) -> Result<Self, String> {
        let (mut header, mut known, mut rows) = (Vec::new(), HashMap::new(), Grid::new());
        for (record, number) in records.into_iter().zip(1..) {
            let mut cells = Vec::new();
            for (name, value) in record.into_iter().rev().filter(|(_, value)| !value.trim().is_empty()) {
                let place = *known.entry(split_unit(&name).0).or_insert_with(|| {
                    header.push(name);
                    header.len() - 1
                });
                cells.resize(cells.len().max(place + 1), String::new());
                cells[place] = value.trim().to_owned();
            }
            if header.len() > MOST_FIELDS {
                return Err(format!("its {row_name}s have more than the limit of {MOST_FIELDS} different fields"));
            }
            rows.push((number, cells));
        }
        let places = locate(&header, columns);
        check_header(&header, &places, columns, notes)?;
        let mark = decimal_mark(&rows, &places, b',');
        Ok(Self { places, header, rows, mark, row_name, complaints: RefCell::default() })
    }

    /// Ends the reading, with a warning of the values that were passed over.
    pub fn close(self, notes: &mut Notes) {
        for complaint in self.complaints.take() {
            notes.warn("values that cannot be read, and are ignored", complaint);
        }
    }

    /// A column's name and unit as the file has them, simplified.
    pub fn heading(&self, key: &str) -> Option<(String, String)> {
        Some(split_unit(&self.header[*self.places.get(key)?]))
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
            if places.get("cost") != Some(&place)
                && ["k", "g", "ft", "mi", "mbyte"].iter().any(|prefix| unit.starts_with(prefix))
                && !["grad", "ghz"].iter().any(|other| unit.starts_with(other))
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
                None if WEIGHTY_WORDS.iter().any(|word| name.contains(word)) => {
                    notes.warn("fields that look important, but are not used", quote(cell))
                }
                None => notes.drop("columns that mean nothing here", quote(cell)),
            }
        }
    }
    Ok(())
}

fn decimal_mark(rows: &[(u64, Vec<String>)], places: &HashMap<&str, usize>, separator: u8) -> DecimalMark {
    let numeric = places
        .iter()
        .filter(|(key, _)| {
            !["id", "label", "source", "target", "node", "peer", "address", "band", "channel"].contains(key)
        })
        .map(|(_, &place)| place);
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

    pub fn value(&self, key: &str) -> Option<&str> {
        self.text(key).filter(|cell| !BLANKS.contains(&cell.to_lowercase().as_str()))
    }

    /// Where it is in the file.
    pub fn place(&self) -> String {
        format!("{} {}", self.sheet.row_name, self.line)
    }

    pub fn error(&self, key: &str, cause: impl Display) -> String {
        format!("{}, column {key}: {cause}", self.place())
    }

    /// Passes over a value that cannot be read, with a warning.
    pub fn complain<T>(&self, key: &str, cause: impl Display) -> Option<T> {
        self.sheet.complaints.borrow_mut().push(self.error(key, cause));
        None
    }

    /// The same where that is allowed, and otherwise an error.
    pub fn reject<T>(&self, key: &str, cause: impl Display) -> Result<Option<T>, String> {
        if self.sheet.row_name == "line" { Err(self.error(key, cause)) } else { Ok(self.complain(key, cause)) }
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
            Ok(Some(number)) if number < 0.0 => self.reject(key, format_args!("{number} is negative")),
            result => result.or_else(|error| self.reject(key, error.describe(self.text(key).unwrap_or_default()))),
        }
    }

    /// A sum of money, with any currency before or after it. Three digits after a lone mark are never cents.
    pub fn price(&self, key: &str) -> Result<f64, String> {
        let cell = self.value(key).ok_or_else(|| self.error(key, "it is empty"))?;
        let is_currency = |it: char| it.is_whitespace() || "$€£¥₹".contains(it) || it.is_ascii_uppercase();
        let digits = cell.trim_matches(is_currency);
        // A single letter may well stand for thousands or millions.
        let letters = cell.chars().filter(char::is_ascii_uppercase).count()
            - digits.chars().filter(char::is_ascii_uppercase).count();
        let mark = if digits.contains('.') { DecimalMark::Comma } else { DecimalMark::Point };
        match number::parse(if letters == 1 { cell } else { digits }, mark) {
            Ok(number) if number >= 0.0 && number.is_finite() => Ok(number),
            Ok(number) => Err(self.error(key, format_args!("{number} is no price"))),
            Err(error) => Err(self.error(key, error.describe(cell))),
        }
    }

    pub fn flag(&self, key: &str) -> Result<Option<bool>, String> {
        let Some(cell) = self.value(key) else { return Ok(None) };
        truth(cell)
            .map_or_else(|| self.reject(key, format_args!("{} is neither yes nor no", quote(cell))), |it| Ok(Some(it)))
    }
}
