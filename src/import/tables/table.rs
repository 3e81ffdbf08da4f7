//! Rows under named columns: what every format's nodes and links become before they are read.

use std::collections::HashMap;

use crate::{
    api::{Fault, v1},
    import::budget::{Item, SizeBudget, shortened},
};

/// Records with more different fields than this are no table.
pub const MOST_COLUMNS: usize = 1000;

/// What cells hold where there is no value.
const BLANKS: [&str; 8] = ["", "-", "\u{2013}", "n/a", "#n/a", "na", "null", "none"];

#[derive(Clone, Copy, Default, PartialEq)]
pub enum CellKind {
    #[default]
    Text,
    /// The file stores it as a number, so its point is a decimal mark whatever the other cells use.
    Number,
    /// A formula that was saved without its value. The text is the cell's address.
    UnsavedFormula,
    /// An object, or a list of them.
    Nested,
}

#[derive(Clone, Default, PartialEq)]
pub struct Cell {
    /// The items of a list are separated by semicolons.
    pub text: String,
    pub kind: CellKind,
}

impl Cell {
    pub fn text(text: impl AsRef<str>) -> Self {
        Self { text: text.as_ref().trim().to_owned(), kind: CellKind::Text }
    }

    pub fn number(number: f64) -> Self {
        Self { text: number.to_string(), kind: CellKind::Number }
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty() && self.kind != CellKind::Nested
    }

    pub fn has_value(&self) -> bool {
        !BLANKS.iter().any(|blank| blank.eq_ignore_ascii_case(&self.text))
    }
}

/// The named values of one node or link.
pub type Record = Vec<(String, Cell)>;

/// The one vertex of a point on a map, or those of a line. Where the coordinates are no place, there is no position.
pub type Shape = Vec<Option<v1::Position>>;

#[derive(Clone, Default)]
pub struct TableRow {
    /// Its line in a typed table, and otherwise its index.
    pub number: u64,
    /// Those at the end may be missing.
    pub cells: Vec<Cell>,
    /// Empty unless it is drawn on a map.
    pub shape: Shape,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    /// CSV or a worksheet. Its author can mend it, so a value that cannot be read is an error.
    Typed { header_line: u64, separator: u8 },
    /// A program's export. Real ones have too many faults to stop at each, so those get a warning.
    Exported,
}

pub struct Table {
    pub name: String,
    pub origin: Origin,
    pub header: Vec<String>,
    pub rows: Vec<TableRow>,
    /// By the names in lower case of the records that were pushed.
    places: HashMap<String, usize>,
}

impl Table {
    pub fn new(name: &str, origin: Origin, header: Vec<String>) -> Self {
        Self { name: shortened(name).to_owned(), origin, header, rows: Vec::new(), places: HashMap::new() }
    }

    /// One that is filled by [`Self::push`].
    pub fn exported(name: &str) -> Self {
        Self::new(name, Origin::Exported, Vec::new())
    }

    pub fn is_typed(&self) -> bool {
        self.origin != Origin::Exported
    }

    pub fn push(&mut self, record: &[(impl AsRef<str>, Cell)], budget: &SizeBudget) -> Result<(), Fault> {
        self.push_shape(record, Shape::new(), budget)
    }

    /// Of two values with one name, the first counts.
    pub fn push_shape(
        &mut self,
        record: &[(impl AsRef<str>, Cell)],
        shape: Shape,
        budget: &SizeBudget,
    ) -> Result<(), Fault> {
        budget.spend(Item::Cells, 1 + record.len())?;
        let mut cells: Vec<Cell> = Vec::new();
        for (name, cell) in record.iter().filter(|(_, cell)| !cell.is_empty()) {
            let name = name.as_ref();
            budget.spend(Item::Text, name.len() + cell.text.len())?;
            let place = *self.places.entry(name.to_lowercase()).or_insert_with(|| {
                self.header.push(name.to_owned());
                self.header.len() - 1
            });
            if place >= MOST_COLUMNS {
                return Err(
                    format!("its {} have more than the limit of {MOST_COLUMNS} different fields", self.name).into()
                );
            }
            if place >= cells.len() {
                budget.spend(Item::Cells, place - cells.len())?;
                cells.resize(place + 1, Cell::default());
            }
            if cells[place].is_empty() {
                cells[place] = cell.clone();
            }
        }
        self.rows.push(TableRow { number: self.rows.len() as u64, cells, shape });
        Ok(())
    }

    /// The cells of a column that have a value.
    pub fn values(&self, place: usize) -> impl Iterator<Item = &Cell> {
        self.rows.iter().filter_map(move |row| row.cells.get(place)).filter(|cell| cell.has_value())
    }

    /// Where a row is in the file.
    pub fn place_of(&self, row: &TableRow) -> String {
        if self.is_typed() { format!("line {}", row.number) } else { format!("{}[{}]", self.name, row.number) }
    }
}
