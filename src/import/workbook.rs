//! Excel workbooks. A formula counts as the value that was saved with it.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

use calamine::{Data, DataRef, Reader, SheetVisible, Xlsx, XlsxError};
use zip::{CompressionMethod, ZipWriter, result::ZipResult, write::SimpleFileOptions};

use super::{
    archive::Entry,
    budget::{Item, SizeBudget},
    tables::{
        pages::{self, typed_cell},
        table::{Cell, CellKind, TableRow},
    },
};
use crate::api::Fault;

pub struct Worksheet {
    pub name: String,
    pub is_hidden: bool,
    /// Those that have cells.
    pub rows: Vec<TableRow>,
}

pub fn recognises(entries: &[Entry]) -> bool {
    entries.iter().any(|entry| entry.name.eq_ignore_ascii_case("xl/workbook.xml"))
}

/// The sheets that have cells.
pub fn read(entries: Vec<Entry>, budget: &SizeBudget) -> Result<Vec<Worksheet>, Fault> {
    let damaged = |error: XlsxError| {
        // The library wraps the budget's refusal in errors of its own, as if the file were damaged.
        if budget.room_for(Item::Bytes) == 0 {
            budget.refusal(Item::Bytes)
        } else {
            format!("the workbook cannot be read: {error}").into()
        }
    };
    let bytes = stored(entries).map_err(|error| format!("the workbook cannot be read: {error}"))?;
    let mut workbook = Xlsx::new(Metered { bytes: Cursor::new(bytes), budget }).map_err(damaged)?;
    let mut sheets = Vec::new();
    for sheet in workbook.sheets_metadata().to_vec() {
        budget.spend(Item::Tables, 1)?;
        // Cell by cell, since one stray cell far away would make a dense sheet huge.
        let mut reader = match workbook.worksheet_cells_reader(&sheet.name) {
            Err(XlsxError::NotAWorksheet(_)) => continue,
            reader => reader.map_err(damaged)?,
        };
        let mut rows: Vec<TableRow> = Vec::new();
        while let Some(found) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
            let (number, column) = (u64::from(found.pos.0) + 1, found.pos.1 as usize);
            let cell = match found.value {
                DataRef::Empty if found.formula.is_some() => {
                    Cell { text: format!("{}{number}", letters(column)), kind: CellKind::UnsavedFormula }
                }
                DataRef::Float(figure) => Cell::number(figure),
                value => {
                    let text = Data::from(value).to_string();
                    budget.spend(Item::Text, text.len())?;
                    typed_cell(&text)
                }
            };
            budget.spend(Item::Cells, 1)?;
            if cell.is_empty() {
                continue;
            }
            if rows.last().is_none_or(|last| last.number != number) {
                budget.spend(Item::Rows, 1)?;
                rows.push(TableRow { number, ..Default::default() });
            }
            if let Some(TableRow { cells, .. }) = rows.last_mut() {
                budget.spend(Item::Cells, column.saturating_sub(cells.len()))?;
                cells.resize(cells.len().max(column + 1), Cell::default());
                cells[column] = cell;
            }
        }
        if !rows.is_empty() {
            pages::pay_for_header(rows.iter().map(|row| row.cells.len()).sum(), budget)?;
            sheets.push(Worksheet { name: sheet.name, is_hidden: sheet.visible != SheetVisible::Visible, rows });
        }
    }
    Ok(sheets)
}

/// The name of a column, as in A, Z and AA.
fn letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.to_string() } else { format!("{}{last}", letters(column / 26 - 1)) }
}

/// The archive without compression, so that the bytes that are read from it are the work done.
fn stored(entries: Vec<Entry>) -> ZipResult<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for entry in entries {
        archive.start_file(entry.name, SimpleFileOptions::default().compression_method(CompressionMethod::Stored))?;
        archive.write_all(&entry.bytes)?;
    }
    Ok(archive.finish()?.into_inner())
}

/// Pays for every byte as often as it is read, since thousands of sheets can all name the same part.
struct Metered<'a> {
    bytes: Cursor<Vec<u8>>,
    budget: &'a SizeBudget,
}

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        self.budget.spend(Item::Bytes, count).map_err(|_| io::ErrorKind::OutOfMemory)?;
        Ok(count)
    }
}

impl Seek for Metered<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.bytes.seek(to)
    }
}
