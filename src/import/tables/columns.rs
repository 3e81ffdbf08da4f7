//! A table's bound columns with their units, and the questions that a header alone raises.

use super::{
    binding::{Authority, Binding},
    fields::{Schema, Value},
    headings::Heading,
    table::{CellKind, Origin, Table},
};
use crate::{
    api::{Fault, Phrase, changed_by, field, phrase, quote},
    files::{nearest, number::DecimalMark, simplified},
    import::{
        Notes, Options,
        account::Kind,
        mapping::IGNORE,
        quantities::{
            units,
            units::{Dimension, Unit},
        },
    },
    radio::wifi::channel::is_phy_rate,
};

/// Unused columns with these words in their names get a warning, since the plan may be wrong without them.
const WEIGHTY_WORDS: &str = "status state rate speed capacity bandwidth throughput quality loss cost weight metric \
                             signal rssi snr freq channel band coord gateway";

const HIGHEST_USUAL_MAST_M: f64 = 200.0;

#[derive(Clone, Copy, PartialEq)]
pub enum UnitOrigin {
    User,
    Header,
    Format,
    Figures,
    Assumed,
}

impl UnitOrigin {
    pub fn name(self) -> &'static str {
        match self {
            Self::User => "given",
            Self::Header => "by its name",
            Self::Format => "by the format",
            Self::Figures => "by its figures",
            Self::Assumed => "assumed",
        }
    }
}

pub struct Column {
    pub place: usize,
    pub field: &'static str,
    pub value: Value,
    /// That of the figures which name none. Without one, coordinates and channels are told by their figures.
    pub unit: Option<(Unit, UnitOrigin)>,
}

/// What it takes to settle the units of a table's columns.
pub struct Units<'a> {
    pub table: &'a Table,
    pub schema: &'a Schema,
    pub options: &'a Options,
    pub mark: DecimalMark,
    /// Another column names the unit of each row's rate.
    pub has_rate_units: bool,
}

impl Units<'_> {
    pub fn column(&self, binding: &Binding) -> Result<Column, Fault> {
        let (place, name) = (binding.place, &self.table.header[binding.place]);
        let field = self.schema.fields.iter().find(|field| field.name == binding.field);
        let mut column =
            Column { place, field: binding.field, value: field.map_or(Value::Name, |it| it.value), unit: None };
        if let (Value::Figure(_), Some(word)) = (column.value, Heading::new(name).other_scale()) {
            let remedy = "convert the column to dBi, dBm or degrees from true north, and rename it";
            let fault = Fault::new(format!("a figure cannot be taken as {}", quote(word)));
            return Err(fault.within(place_of_header(self.table, place)).remedy(remedy.into()));
        }
        let Some((field, dimension)) = field.and_then(|field| Some((field, field.dimension()?))) else {
            return Ok(column);
        };
        let hinted = match binding.authority {
            Authority::User => {
                Heading::new(binding.unit_hint).unit_as(field).ok().flatten().map(|it| (it, UnitOrigin::User))
            }
            _ => dimension.unit(binding.unit_hint).map(|unit| (unit, UnitOrigin::Format)),
        };
        column.unit = match (self.options.unit(name), Heading::new(name).unit_as(field)) {
            (Some(given), _) => {
                let wrong =
                    || self.question(place, dimension, format!("{} is no unit of a {}", quote(given), field.name));
                Some((dimension.unit(given).ok_or_else(wrong)?, UnitOrigin::User))
            }
            (None, _) if hinted.is_some() => hinted,
            (None, Ok(Some(unit))) if unit.name == "%" && self.figures(place).all(|figure| figure <= 1.0) => {
                // Spreadsheets store a cell that shows 80% as 0.8.
                dimension.unit("fraction").map(|unit| (unit, UnitOrigin::Figures))
            }
            (None, Ok(Some(unit))) => Some((unit, UnitOrigin::Header)),
            (None, _) if field.value == Value::Coordinate => None,
            (None, Err(text)) => {
                return Err(self.question(place, dimension, format!("{} is no unit that is known", quote(text))));
            }
            (None, Ok(None)) => self.unstated(place, field.name, dimension)?,
        };
        Ok(column)
    }

    /// The usual unit, if the figures fit it.
    fn unstated(&self, place: usize, field: &str, dimension: Dimension) -> Result<Option<(Unit, UnitOrigin)>, Fault> {
        let mut figures: Vec<f64> = self.figures(place).collect();
        figures.sort_by(f64::total_cmp);
        figures.dedup();
        let by_figures = |name: &str| Ok(dimension.unit(name).map(|unit| (unit, UnitOrigin::Figures)));
        let largest = figures.iter().copied().fold(0.0, f64::max);
        if field == "bitrate" && largest >= 1e3 && !self.has_rate_units {
            // Drivers report bitrates in these units, and 802.11 has only certain rates.
            for (name, factor) in [("Mbit/s", 1.0), ("kbit/s", 1e-3), ("bit/s", 1e-6)] {
                if figures.iter().all(|&figure| figure == 0.0 || is_phy_rate(figure * factor)) {
                    return by_figures(name);
                }
            }
        }
        if field == "frequency" && figures.iter().any(|figure| figure.fract() != 0.0) && largest < 100.0 {
            return by_figures("GHz");
        }
        if field == "frequency"
            && !figures.is_empty()
            && figures.iter().all(|figure| [2.0, 5.0, 6.0, 60.0].contains(figure))
        {
            return Err(self.question(place, dimension, format!("{largest} may be a channel or a band")));
        }
        let usual = dimension.choices()[0];
        let has_units_beside = dimension == Dimension::Rate && self.has_rate_units;
        // A larger height is more likely an altitude above the sea, or in feet.
        let is_plausible =
            if field == "height" { largest <= HIGHEST_USUAL_MAST_M } else { dimension.is_plausible(largest) };
        if !has_units_beside && !is_plausible {
            return Err(self.question(
                place,
                dimension,
                format!("it names no unit, and {largest} is hardly in the usual one, {usual}"),
            ));
        }
        Ok(dimension.unit(usual).filter(|_| dimension != Dimension::Frequency).map(|unit| (unit, UnitOrigin::Assumed)))
    }

    /// Those without a unit of their own.
    fn figures(&self, place: usize) -> impl Iterator<Item = f64> {
        self.table.values(place).filter_map(|cell| match (cell.kind, units::split(&cell.text)) {
            (CellKind::Number, _) => cell.text.parse().ok(),
            // A figure that is ambiguous as a rate or a length is refused later; elsewhere its mark is a decimal one.
            (_, (figure, "")) => {
                self.options.number(figure, self.mark).ok().or_else(|| figure.replace(',', ".").parse().ok())
            }
            _ => None,
        })
    }

    fn question(&self, place: usize, dimension: Dimension, cause: String) -> Fault {
        let remedy = if self.schema.kind == Kind::Other {
            format!("put one of {} in brackets after the name", dimension.choices().join(", ")).into()
        } else {
            let units = dimension.choices().into_iter().map(|unit| field::UNITS.entry(&self.table.header[place], unit));
            phrase!("say what it is in, with ", Phrase::joined(units, " or "))
        };
        Fault::new(cause).within(place_of_header(self.table, place)).remedy(remedy)
    }
}

fn place_of_header(table: &Table, place: usize) -> String {
    match table.origin {
        Origin::Typed { header_line: line @ 1.., .. } => format!("line {line}, column {}", quote(&table.header[place])),
        _ => format!("{}, column {}", table.name, quote(&table.header[place])),
    }
}

/// Refuses a typed table that has a column twice, and warns of ignored columns that may matter.
pub fn check_unused(table: &Table, schema: &Schema, bindings: &[Binding], notes: &mut Notes) -> Result<(), Fault> {
    let name_of = |place: usize| Heading::new(&table.header[place]).simple_name;
    let by_name: Vec<String> =
        bindings.iter().filter(|it| it.authority == Authority::Name).map(|it| name_of(it.place)).collect();
    let missing = schema
        .fields
        .iter()
        .filter(|field| !field.is_signal())
        .map(|field| field.name)
        .filter(|name| bindings.iter().all(|it| it.field != *name));
    let missing: Vec<&str> = missing.collect();
    let warning = |words: &str| match schema.kind {
        Kind::Other => words.into(),
        _ => changed_by(words, [field::COLUMNS.entry("NAME", "FIELD")]),
    };
    for (place, header) in table.header.iter().enumerate() {
        if header.is_empty() || bindings.iter().any(|binding| binding.place == place) {
            continue;
        }
        let name = name_of(place);
        if table.is_typed() && by_name.contains(&name) {
            let remedy = phrase!("rename it, or leave one out with ", field::COLUMNS.entry(header, IGNORE));
            return Err(Fault::new(format!("{} appears twice", place_of_header(table, place))).remedy(remedy));
        }
        match nearest(&name, missing.iter()).filter(|field| strsim::jaro_winkler(&name, &simplified(field)) > 0.9) {
            Some(field) if simplified(field) != name => notes.warn(
                warning("columns that are ignored, but may be misspelt"),
                format_args!("{} (did you mean {field}?)", quote(header)),
            ),
            found if found.is_some() || WEIGHTY_WORDS.split(' ').any(|word| name.contains(word)) => {
                notes.warn(warning("fields that look important, but are not used"), quote(header));
            }
            _ => {}
        }
    }
    Ok(())
}
