//! The values of one row of a sheet, by their fields.

use std::fmt::Display;

use super::{
    columns::{Column, UnitOrigin},
    fields::Value,
    sheet::{Expectation, Sheet, UnknownWords},
    table::{Cell, CellKind, TableRow},
};
use crate::{
    api::{Fault, Phrase, check::LONGEST_ID, field, phrase, quote, v1},
    files::{
        number,
        number::{DecimalMark, NumberError},
        truth,
    },
    import::{
        account::RecordId,
        mapping::IGNORE,
        quantities::{
            units,
            units::{Dimension, Unit},
        },
    },
};

const YES_OR_NO: Expectation =
    Expectation { is_not: "neither yes nor no", meanings: &["yes", "no"], fallback: "no", is_strict: true };

pub struct Row<'a> {
    sheet: &'a Sheet<'a>,
    pub record: RecordId,
    pub content: &'a TableRow,
}

impl Sheet<'_> {
    pub fn row(&self, record: RecordId) -> Row<'_> {
        Row { sheet: self, record, content: &self.table.rows[record.row] }
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        (0..self.table.rows.len()).map(|index| self.row(self.id.record(index)))
    }
}

impl<'a> Row<'a> {
    /// The first of the field's columns that is not empty here.
    fn cell(&self, field: &str) -> Option<(&'a Column, &'a Cell)> {
        let mut columns = self.sheet.columns.iter().filter(|column| column.field == field);
        columns
            .find_map(|column| Some((column, self.content.cells.get(column.place).filter(|it| !it.text.is_empty())?)))
    }

    pub fn text(&self, field: &str) -> Option<&'a str> {
        self.cell(field).map(|(_, cell)| cell.text.as_str())
    }

    /// Nothing also for a dash or the like.
    pub fn value(&self, field: &str) -> Option<&'a str> {
        self.cell(field).filter(|(_, cell)| cell.has_value()).map(|(_, cell)| cell.text.as_str())
    }

    /// What the user says the value stands for, or else the value.
    pub fn meaning(&self, field: &str) -> Option<&'a str> {
        self.value(field).map(|word| self.sheet.options.word(word))
    }

    /// That of the figures in the field's column.
    pub fn unit(&self, field: &str) -> Option<Unit> {
        self.cell(field)?.0.unit.map(|(unit, _)| unit)
    }

    /// Where it is in the file.
    pub fn place(&self) -> String {
        self.sheet.table.place_of(self.content)
    }

    fn column_name<'b>(&'b self, field: &'b str) -> &'b str {
        let column = self.cell(field).map(|(column, _)| column).or_else(|| self.sheet.column(field));
        column.map_or(field, |column| &self.sheet.table.header[column.place])
    }

    pub fn error(&self, field: &str, cause: impl Display) -> String {
        let name = self.column_name(field);
        let is_plain = name.len() < 64 && name.chars().all(|it| it.is_alphanumeric() || it == '_');
        format!("{}, column {}: {cause}", self.place(), if is_plain { name.to_owned() } else { quote(name) })
    }

    /// Passes over a value that cannot be read, with a warning.
    pub fn complain<T>(&self, field: &str, cause: impl Display) -> Option<T> {
        self.sheet.complaints.borrow_mut().push(self.error(field, cause));
        None
    }

    /// The same in an export, and an error in a typed table.
    pub fn reject<T>(&self, field: &str, cause: impl Display) -> Result<Option<T>, Fault> {
        if !self.sheet.table.is_typed() {
            return Ok(self.complain(field, cause));
        }
        let ignoring = field::COLUMNS.entry(self.column_name(field), IGNORE);
        Err(self.question(field, cause, phrase!("mend it, or leave the column out with ", ignoring)))
    }

    fn question(&self, field: &str, cause: impl Display, remedy: Phrase) -> Fault {
        self.sheet.kind.with_remedy(self.error(field, cause).into(), remedy)
    }

    /// Spreadsheets may write the id 7 as 7.0.
    pub fn id(&self, field: &str) -> Result<Option<String>, Fault> {
        let Some(id) = self.text(field) else { return Ok(None) };
        // An id is copied into each of its links, so one that no scenario takes is refused early.
        if id.len() > LONGEST_ID {
            return Err(self
                .error(field, format_args!("{} is longer than the limit of {LONGEST_ID} bytes", quote(id)))
                .into());
        }
        let is_whole = |digits: &&str| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
        Ok(Some(id.strip_suffix(".0").or_else(|| id.strip_suffix(",0")).filter(is_whole).unwrap_or(id).to_owned()))
    }

    pub fn required_id(&self, field: &str) -> Result<String, Fault> {
        self.id(field)?.ok_or_else(|| self.error(field, "it is empty").into())
    }

    /// A word that `read` does not know is counted, and reported when the sheet is closed.
    pub fn word<T>(
        &self,
        field: &str,
        expectation: &'static Expectation,
        read: impl Fn(&str) -> Option<T>,
    ) -> Option<T> {
        let meaning = read(self.meaning(field)?);
        if meaning.is_none() {
            let ((column, cell), mut unknown) = (self.cell(field)?, self.sheet.unknown_words.borrow_mut());
            let first = || UnknownWords { expectation, first_place: self.place(), counts: Default::default() };
            let word = cell.text.chars().take(64).collect();
            *unknown.entry(column.place).or_insert_with(first).counts.entry(word).or_default() += 1;
        }
        meaning
    }

    pub fn flag(&self, field: &str) -> Option<bool> {
        self.word(field, &YES_OR_NO, truth)
    }

    /// A number of any sign, in the unit that the field's dimension is kept in.
    pub fn signed(&self, field: &str) -> Result<Option<f64>, Fault> {
        let Some((column, cell)) = self.cell(field).filter(|(_, cell)| cell.has_value()) else { return Ok(None) };
        let dimension = match column.value {
            Value::Quantity(dimension) => Some(dimension),
            Value::Coordinate => Some(Dimension::Length),
            _ => None,
        };
        let text = match units::split(&cell.text) {
            ("", _) => self.sheet.options.word(&cell.text),
            _ => &cell.text,
        };
        let (figure, suffix) = units::split(text);
        let is_own_unit =
            matches!(column.value, Value::Figure(unit) if unit.split(' ').any(|it| it.eq_ignore_ascii_case(suffix)));
        let figure = match self.parse(figure, cell.kind, dimension) {
            Ok(figure) if figure.is_finite() && (suffix.is_empty() || is_own_unit || dimension.is_some()) => figure,
            Err(NumberError::Ambiguous) => {
                let cause = NumberError::Ambiguous.describe(text);
                let marks = [v1::DecimalMark::Point, v1::DecimalMark::Comma]
                    .map(|it| field::DECIMAL_MARK.choice(it.as_str_name()));
                return Err(self.question(field, cause, phrase!("or give ", Phrase::joined(marks, " or "))));
            }
            _ => return self.reject(field, NumberError::NotANumber.describe(text)),
        };
        let Some(dimension) = dimension else { return Ok(Some(figure)) };
        // As iwinfo writes a quality.
        if let Some(perfect) =
            suffix.strip_prefix('/').and_then(|it| it.trim().parse::<f64>().ok()).filter(|&it| it > 0.0)
            && dimension == Dimension::Quality
        {
            return Ok(Some(figure / perfect));
        }
        let is_given = column.unit.is_some_and(|(_, origin)| origin == UnitOrigin::User);
        let beside = self.value("rate_unit").filter(|_| dimension == Dimension::Rate && !is_given);
        let unit = match (units::without_modulation(suffix).0, beside) {
            ("", None) => column.unit.map(|(unit, _)| unit),
            ("", Some(name)) | (name, _) => Some(self.named_unit(field, name, dimension)?),
        };
        Ok(Some(unit.map_or(figure, |unit| units::convert(figure, unit))))
    }

    fn parse(&self, figure: &str, kind: CellKind, dimension: Option<Dimension>) -> Result<f64, NumberError> {
        // Qualities and costs are too small for thousands separators.
        let is_small = matches!(dimension, Some(Dimension::Quality | Dimension::Cost));
        match kind {
            CellKind::Number => number::parse(figure, DecimalMark::Point),
            _ if is_small => number::parse(&figure.replace(',', "."), DecimalMark::Point),
            _ => self.sheet.options.number(figure, self.sheet.mark),
        }
    }

    fn named_unit(&self, field: &str, name: &str, dimension: Dimension) -> Result<Unit, Fault> {
        dimension.unit(self.sheet.options.word(name)).ok_or_else(|| {
            let choices = dimension.choices();
            if dimension == Dimension::Signal {
                let remedy = phrase!("give one figure in dBm, and that of the way back in a column signal_back");
                return self.question(field, format_args!("{} is not dBm", quote(name)), remedy);
            }
            let remedy = phrase!("say which it stands for, as with ", field::WORDS.entry(name, choices[0]));
            self.question(field, format_args!("the unit {} is none of {}", quote(name), choices.join(", ")), remedy)
        })
    }

    /// A number that is not negative.
    pub fn amount(&self, field: &str) -> Result<Option<f64>, Fault> {
        match self.signed(field)? {
            Some(number) if number < 0.0 => self.reject(field, format_args!("{number} is negative")),
            number => Ok(number),
        }
    }
}
