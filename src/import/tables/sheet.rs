//! A table whose columns are bound to fields, and which is entered in the account.

use std::{cell::RefCell, collections::BTreeMap};

use super::{
    binding::{Binding, Dialect, bind},
    columns::{self, Column, UnitOrigin, Units},
    fields::{Schema, Value},
    table::{CellKind, Origin, Table},
};
use crate::{
    api::{Fault, Phrase, changed_by, field, phrase, quote, v1::Meaning},
    files::{number, number::DecimalMark},
    import::{
        Notes, Options,
        account::{ColumnAccount, Kind, TableId},
        budget::Item,
        context::Context,
        mapping::IGNORE,
        quantities::{units, units::Dimension},
    },
};

/// An error names no more of a column's unknown words than this.
const WORDS_SHOWN: usize = 8;

/// What the words of a column are to say.
pub struct Expectation {
    /// As in "neither up nor down".
    pub is_not: &'static str,
    /// What the user can say they stand for.
    pub meanings: &'static [&'static str],
    /// What an unknown word counts as.
    pub fallback: &'static str,
    /// In a typed table, an unknown word is an error.
    pub is_strict: bool,
}

/// The words of one column that are not in the vocabulary.
pub(super) struct UnknownWords {
    pub expectation: &'static Expectation,
    pub first_place: String,
    pub counts: BTreeMap<String, usize>,
}

pub struct Sheet<'a> {
    pub table: Table,
    pub id: TableId,
    pub(super) kind: Kind,
    pub(super) columns: Vec<Column>,
    pub(super) options: &'a Options,
    pub(super) mark: DecimalMark,
    /// The values that could not be read, and were passed over.
    pub(super) complaints: RefCell<Vec<String>>,
    /// By column.
    pub(super) unknown_words: RefCell<BTreeMap<usize, UnknownWords>>,
}

impl<'a> Sheet<'a> {
    pub fn new(mut table: Table, schema: &Schema, dialect: Dialect, context: &mut Context<'a>) -> Result<Self, Fault> {
        let options = context.options;
        context.budget.spend(Item::Tables, 1)?;
        if schema.kind != Kind::Other {
            context.budget.spend(Item::Records, table.rows.len())?;
        }
        let bindings = bind(&table.header, schema, dialect, table.is_typed(), options);
        if !dialect.is_closed {
            columns::check_unused(&table, schema, &bindings, context.notes)?;
        }
        let used = || bindings.iter().filter(|binding| binding.field != IGNORE);
        for binding in used() {
            check_cells(&table, binding.place)?;
            if schema.field(binding.field).is_some_and(|field| field.value != Value::Name) {
                narrow(&mut table, binding.place);
            }
        }
        let mark = decimal_mark(&table, schema, &bindings);
        let has_rate_units = used().any(|binding| binding.field == "rate_unit");
        let units = Units { table: &table, schema, options, mark, has_rate_units };
        let columns = used().map(|binding| units.column(binding)).collect::<Result<Vec<_>, _>>()?;
        let accounts = accounts(&table, &columns, &units);
        let id = context.notes.account.enter(&table.name, schema.kind, table.rows.len(), accounts);
        let (complaints, unknown_words) = Default::default();
        Ok(Self { table, id, kind: schema.kind, columns, options, mark, complaints, unknown_words })
    }

    pub fn column(&self, field: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.field == field)
    }

    pub fn has(&self, field: &str) -> bool {
        self.column(field).is_some()
    }

    /// The places of the columns that nothing reads, unless the user has said to ignore them.
    pub fn unused(&self) -> impl Iterator<Item = usize> {
        (0..self.table.header.len()).filter(|&place| {
            let is_named = |entry: &Meaning| super::fields::NODES.is_meant(&entry.name, &self.table.header[place]);
            self.columns.iter().all(|column| column.place != place) && !self.options.columns.iter().any(is_named)
        })
    }

    /// Ends the reading, with a report of the values and the words that were passed over.
    pub fn close(self, notes: &mut Notes) -> Result<(), Fault> {
        for complaint in self.complaints.take() {
            notes.warn("values that cannot be read, and are ignored", complaint);
        }
        for (place, UnknownWords { expectation, first_place, counts }) in self.unknown_words.take() {
            let mut counts = Vec::from_iter(counts);
            counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
            let Some((commonest, _)) = counts.first() else { continue };
            let meanings =
                Phrase::joined(expectation.meanings.iter().map(|it| field::WORDS.entry(commonest, it)), " or ");
            let column = quote(&self.table.header[place]);
            let counted = counts.iter().map(|(word, count)| format!("{} in {count}", quote(word)));
            if expectation.is_strict && self.table.is_typed() {
                let cause = format!("{first_place}, column {column}: {} is {}", quote(commonest), expectation.is_not);
                let counted = counted.take(WORDS_SHOWN).collect::<Vec<_>>().join(", ");
                let fault = Fault::new(format!("{cause} (unknown words by rows: {counted})"));
                return Err(self.kind.with_remedy(fault, phrase!("say what each stands for, as with ", meanings)));
            }
            let Expectation { is_not, fallback, .. } = expectation;
            let warning = changed_by(format!("words in {column} that are {is_not} count as {fallback}"), [meanings]);
            for word in counted {
                notes.warn(phrase!(warning.clone(), "; by rows"), word);
            }
        }
        Ok(())
    }
}

/// Refuses what would make a column's values wrong without a sign.
fn check_cells(table: &Table, place: usize) -> Result<(), Fault> {
    let Origin::Typed { separator, .. } = table.origin else { return Ok(()) };
    for (row, cell) in table.rows.iter().filter_map(|row| Some((row, row.cells.get(place)?))) {
        if cell.kind == CellKind::UnsavedFormula {
            return Err(format!(
                "cell {} has a formula but no saved value; open the workbook in a spreadsheet, and save it again",
                cell.text
            )
            .into());
        }
        if cell.text.contains('\n') && cell.text.contains(char::from(separator)) && row.shape.is_empty() {
            return Err(format!("line {} opens a quote that swallows the lines after it", row.number).into());
        }
    }
    Ok(())
}

/// East Asian keyboards type digits and letters in forms of full width.
fn narrow(table: &mut Table, place: usize) {
    const FULL_WIDTH_OFFSET: u32 = 0xfee0;
    let narrowed = |character: char| match character {
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(character) - FULL_WIDTH_OFFSET).unwrap_or(character),
        _ => character,
    };
    for cell in table.rows.iter_mut().filter_map(|row| row.cells.get_mut(place)).filter(|cell| !cell.text.is_ascii()) {
        cell.text = cell.text.chars().map(narrowed).collect();
    }
}

/// What the typed figures of all columns say about it.
fn decimal_mark(table: &Table, schema: &Schema, bindings: &[Binding]) -> DecimalMark {
    let is_numeric = |binding: &&Binding| match schema.field(binding.field).map(|field| field.value) {
        Some(Value::Quantity(dimension)) => dimension != Dimension::Frequency,
        Some(Value::Coordinate) => ["latitude", "longitude", "x", "y"].contains(&binding.field),
        value => value == Some(Value::Number),
    };
    let (mut has_point, mut has_comma) = (false, false);
    for cell in bindings.iter().filter(is_numeric).flat_map(|binding| table.values(binding.place)) {
        if cell.kind == CellKind::Text {
            let (figure, _) = units::split(&cell.text);
            let mark = number::mark_of(figure);
            has_point |= mark == Some(DecimalMark::Point);
            has_comma |= mark == Some(DecimalMark::Comma);
        }
    }
    // Spreadsheets separate with semicolons where the comma is the decimal mark, and a point there separates thousands.
    let has_semicolons = matches!(table.origin, Origin::Typed { separator: b';', .. });
    match (has_point, has_comma) {
        (true, false) => DecimalMark::Point,
        (false, true) => DecimalMark::Comma,
        (false, false) if has_semicolons => DecimalMark::Comma,
        _ => DecimalMark::Unknown,
    }
}

/// One for each column that has a name or a value.
fn accounts(table: &Table, columns: &[Column], units: &Units) -> Vec<ColumnAccount> {
    let named = |name: &String| ColumnAccount { name: name.clone(), ..Default::default() };
    let mut accounts: Vec<ColumnAccount> = table.header.iter().map(named).collect();
    for row in &table.rows {
        for (account, cell) in accounts.iter_mut().zip(&row.cells) {
            account.filled += usize::from(cell.has_value() || cell.kind == CellKind::Nested);
        }
    }
    for column in columns {
        let account = &mut accounts[column.place];
        account.field = Some(column.field);
        account.example = table.values(column.place).next().map(|cell| cell.text.chars().take(64).collect());
        if let Some((unit, origin)) = column.unit {
            (account.unit, account.unit_from) = (Some(unit.name), Some(origin.name()));
        }
        let is_given = column.unit.is_some_and(|(_, origin)| origin == UnitOrigin::User);
        if units.has_rate_units && !is_given && column.value == Value::Quantity(Dimension::Rate) {
            (account.unit, account.unit_from) = (Some("the unit of its row"), Some("by another column"));
        } else if let (Some((unit, _)), Value::Quantity(dimension)) = (column.unit, column.value)
            && let Some(figure) = account.example.as_ref().and_then(|text| units.options.number(text, units.mark).ok())
            && unit.factor != 1.0
        {
            let name = if dimension == Dimension::Quality { "of 1" } else { dimension.choices()[0] };
            account.example_read_as = Some(format!("{} {name}", units::convert(figure, unit)));
        }
    }
    for (place, account) in accounts.iter_mut().enumerate().filter(|(_, it)| it.name.is_empty() && it.filled > 0) {
        account.name = format!("column {}, which has no name", place + 1);
    }
    accounts.retain(|account| !account.name.is_empty());
    accounts
}
