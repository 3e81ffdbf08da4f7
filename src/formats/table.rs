//! CSV output that is safe to open in a spreadsheet.

use std::fmt::Display;

/// A cell's content. Text that a spreadsheet would run as a formula gets a leading apostrophe.
pub struct Cell(String);

impl Cell {
    pub fn text(text: &str) -> Self {
        let starts_formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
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

pub fn to_csv<const N: usize>(header: [&str; N], rows: impl IntoIterator<Item = [Cell; N]>) -> Vec<u8> {
    // Quoting all text keeps a semicolon in it from starting a new cell where that is the separator.
    let mut writer = csv::WriterBuilder::new().quote_style(csv::QuoteStyle::NonNumeric).from_writer(Vec::new());
    for row in [header.map(Cell::text)].into_iter().chain(rows) {
        writer.write_record(row.map(|cell| cell.0)).expect("rows have equal lengths, and memory takes any write");
    }
    writer.into_inner().expect("memory takes any write")
}
