//! CSV output that is safe to open in a spreadsheet.

use std::{
    fmt::Display,
    io::{self, Write},
};

/// A cell's content. Text that a spreadsheet would run as a formula gets a leading apostrophe.
pub struct Cell(String);

impl Cell {
    pub fn text(text: &str) -> Self {
        let starts_formula =
            text.trim_start_matches(is_invisible).starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
                || text.starts_with(['\t', '\r', '\n']);
        Self(if starts_formula { format!("'{text}") } else { text.to_owned() })
    }

    pub fn number(number: impl Display) -> Self {
        Self(number.to_string())
    }

    pub fn optional(number: Option<impl Display>) -> Self {
        number.map_or(Self(String::new()), Self::number)
    }
}

/// Spreadsheets drop such characters before they look for a formula.
fn is_invisible(character: char) -> bool {
    let is_format = matches!(character, '\u{ad}' | '\u{61c}' | '\u{180e}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{feff}');
    is_format || character.is_whitespace() || character.is_control()
}

/// Each row has as many cells as the header.
pub fn write_csv<'a>(
    out: &mut dyn Write,
    header: impl IntoIterator<Item = &'a str>,
    rows: impl IntoIterator<Item: IntoIterator<Item = Cell>>,
) -> io::Result<()> {
    // Quoting all text keeps a semicolon in it from starting a new cell where that is the separator.
    let mut writer = csv::WriterBuilder::new().quote_style(csv::QuoteStyle::NonNumeric).from_writer(out);
    writer.write_record(header)?;
    for row in rows {
        writer.write_record(row.into_iter().map(|cell| cell.0))?;
    }
    writer.flush()
}

pub fn to_csv<'a>(
    header: impl IntoIterator<Item = &'a str>,
    rows: impl IntoIterator<Item: IntoIterator<Item = Cell>>,
) -> Vec<u8> {
    let mut bytes = Vec::new();
    write_csv(&mut bytes, header, rows).expect("rows have equal lengths, and memory takes any write");
    bytes
}

/// One table of the rows of tables that were written here with the same header, in the order of their cells.
pub fn join_csv(tables: &[Vec<u8>]) -> io::Result<Vec<u8>> {
    let (mut header, mut rows) = (None, Vec::new());
    for table in tables {
        let mut reader = csv::Reader::from_reader(table.as_slice());
        if header.get_or_insert(reader.headers()?.clone()) != reader.headers()? {
            return Err(io::Error::other("the tables to join have different columns"));
        }
        for row in reader.records() {
            rows.push(Vec::from_iter(row?.iter().map(str::to_owned)));
        }
    }
    rows.sort();
    Ok(to_csv(&header.unwrap_or_default(), rows.into_iter().map(|row| row.into_iter().map(Cell))))
}
