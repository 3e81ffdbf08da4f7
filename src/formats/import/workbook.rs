//! Excel workbooks. A formula counts as the value that was saved with it.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

use calamine::{Data, Reader, Xlsx, XlsxError};
use zip::{CompressionMethod, ZipWriter, result::ZipResult, write::SimpleFileOptions};

use super::{
    archive::Entry,
    budget::{Budget, Item},
    sheet::Grid,
};

pub fn recognises(entries: &[Entry]) -> bool {
    entries.iter().any(|entry| entry.name.eq_ignore_ascii_case("xl/workbook.xml"))
}

/// The sheets that have cells.
pub fn read(entries: Vec<Entry>, budget: &Budget) -> Result<Vec<Grid>, String> {
    let damaged = |error: XlsxError| format!("the workbook cannot be read: {error}");
    let bytes = stored(entries).map_err(|error| format!("the workbook cannot be read: {error}"))?;
    let mut workbook = Xlsx::new(Metered { bytes: Cursor::new(bytes), budget }).map_err(damaged)?;
    let mut sheets = Vec::new();
    for name in workbook.sheet_names() {
        // Cell by cell, since one stray cell far away would make a dense sheet huge.
        let mut cells = match workbook.worksheet_cells_reader(&name) {
            Err(XlsxError::NotAWorksheet(_)) => continue,
            cells => cells.map_err(damaged)?,
        };
        let mut grid = Grid::new();
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let ((row, column), text) = (cell.get_position(), Data::from(cell.get_value().clone()).to_string());
            budget.spend(Item::Cells, 1)?;
            budget.spend(Item::Text, text.len())?;
            if text.is_empty() {
                continue;
            }
            let (line, column) = (u64::from(row) + 1, column as usize);
            if grid.last().is_none_or(|(last, _)| *last != line) {
                grid.push((line, Vec::new()));
            }
            if let Some((_, row)) = grid.last_mut() {
                budget.spend(Item::Cells, column.saturating_sub(row.len()))?;
                row.resize(row.len().max(column + 1), String::new());
                row[column] = text;
            }
        }
        if !grid.is_empty() {
            sheets.push(grid);
        }
    }
    Ok(sheets)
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
    budget: &'a Budget,
}

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        self.budget.spend(Item::Bytes, count).map_err(io::Error::other)?;
        Ok(count)
    }
}

impl Seek for Metered<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.bytes.seek(to)
    }
}
