//! Excel workbooks. A formula counts as the value that was saved with it.

use std::io::Cursor;

use calamine::{Data, Reader, Xlsx, XlsxError};

use crate::formats::import::sheet::Grid;

/// Cells further right are not read, and no more text than this in all: a shared string can be repeated for free.
const MOST_COLUMNS: u32 = 256;
const MOST_BYTES: usize = 256 << 20;

/// The sheets that have cells.
pub fn read(bytes: &[u8]) -> Result<Vec<Grid>, String> {
    let damaged = |error: XlsxError| format!("the workbook cannot be read: {error}");
    let (mut workbook, mut sheets, mut size) = (Xlsx::new(Cursor::new(bytes)).map_err(damaged)?, Vec::new(), 0);
    for name in workbook.sheet_names() {
        // Cell by cell, since one stray cell far away would make a dense sheet huge.
        let mut cells = match workbook.worksheet_cells_reader(&name) {
            Err(XlsxError::NotAWorksheet(_)) => continue,
            cells => cells.map_err(damaged)?,
        };
        let mut grid = Grid::new();
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let ((row, column), text) = (cell.get_position(), Data::from(cell.get_value().clone()).to_string());
            if text.is_empty() || column >= MOST_COLUMNS {
                continue;
            }
            let (line, column) = (u64::from(row) + 1, column as usize);
            if grid.last().is_none_or(|(last, _)| *last != line) {
                grid.push((line, Vec::new()));
            }
            if let Some((_, row)) = grid.last_mut() {
                size += text.len() + size_of::<String>() * (column + 1).saturating_sub(row.len());
                row.resize(row.len().max(column + 1), String::new());
                row[column] = text;
            }
            if size > MOST_BYTES {
                return Err(format!("its cells hold more than the limit of {} MiB", MOST_BYTES >> 20));
            }
        }
        sheets.extend((!grid.is_empty()).then_some(grid));
    }
    Ok(sheets)
}
