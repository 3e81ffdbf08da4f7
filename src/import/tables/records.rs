//! Tables from lists of JSON objects. A member of a member is the column "outer.inner".

use serde_json::Value;

use super::{
    binding::Dialect,
    headings::{HOLDERS, POSITION_HOLDERS},
    table::{Cell, CellKind, Record, Table},
};
use crate::{
    api::{Fault, v1::Meaning},
    import::{
        Options,
        context::Context,
        coordinates::Axes,
        json,
        survey::{Connection, Survey},
    },
};

/// D3 replaces a link's ends by their nodes.
const ENDS: [&str; 4] = ["source", "target", "from", "to"];

/// Holders are opened this deep, as for "properties.location.lat".
const MOST_HOLDERS: usize = 3;

/// Decides which objects are opened. Others are one column each, since their keys may be ids without number.
pub struct Flattener {
    /// The columns that the format or the user names, in lower case.
    wanted: Vec<String>,
}

impl Flattener {
    pub fn new(dialect: Dialect, options: &Options) -> Self {
        let given = options.columns.iter().flat_map(|Meaning { name, .. }| {
            [name.as_str(), name.trim_start_matches("nodes.").trim_start_matches("links.")]
        });
        Self { wanted: dialect.columns.iter().map(|(name, ..)| *name).chain(given).map(str::to_lowercase).collect() }
    }

    /// The items of an array are the columns 1, 2 and so on, and a lone value is the column 1.
    pub fn record(&self, item: &Value) -> Record {
        let mut record = Record::new();
        match item {
            Value::Object(_) => self.add(&mut record, "", item, 0),
            Value::Array(values) => {
                record.extend(values.iter().zip(1..).map(|(value, number)| (format!("{number}"), cell(value))))
            }
            value => record.push(("1".to_owned(), cell(value))),
        }
        record
    }

    /// One for each member of an array or an object. In an object, a member's key is its id unless it has one.
    pub fn records(&self, list: &Value) -> impl Iterator<Item = Record> {
        let mut keys = list.as_object().into_iter().flat_map(|members| members.keys());
        json::members(list).into_iter().map(move |item| {
            let mut record = self.record(item);
            record.extend(keys.next().map(|key| ("id".to_owned(), Cell::text(key))));
            record
        })
    }

    fn add(&self, record: &mut Record, prefix: &str, object: &Value, depth: usize) {
        for (key, value) in object.as_object().into_iter().flatten() {
            let name = format!("{prefix}{key}");
            if value.is_object() && self.opens(key, &name, depth) {
                self.add(record, &format!("{name}."), value, depth + 1);
            } else {
                record.push((name, cell(value)));
            }
        }
    }

    fn opens(&self, key: &str, name: &str, depth: usize) -> bool {
        let is_holder = HOLDERS.iter().chain(&POSITION_HOLDERS).chain(&ENDS).any(|it| it.eq_ignore_ascii_case(key));
        let prefix = format!("{}.", name.to_lowercase());
        (is_holder && depth < MOST_HOLDERS) || self.wanted.iter().any(|wanted| wanted.starts_with(&prefix))
    }
}

/// A site's record has the place of its item.
pub fn nodes(name: &str, items: &[&Value], dialect: Dialect, context: &mut Context) -> Result<Survey, Fault> {
    super::nodes::read(table(name, items, dialect, context)?, dialect, Axes::EastNorth, context)
}

/// A link's record has the place of its item.
pub fn links(name: &str, items: &[&Value], dialect: Dialect, context: &mut Context) -> Result<Vec<Connection>, Fault> {
    super::links::read(table(name, items, dialect, context)?, dialect, context)
}

fn table(name: &str, items: &[&Value], dialect: Dialect, context: &Context) -> Result<Table, Fault> {
    let (flattener, mut table) = (Flattener::new(dialect, context.options), Table::exported(name));
    for item in items {
        table.push(&flattener.record(item), context.budget)?;
    }
    Ok(table)
}

pub fn cell(value: &Value) -> Cell {
    match value {
        Value::Number(_) => Cell { text: json::as_text(value).unwrap_or_default(), kind: CellKind::Number },
        Value::Array(items) if !items.iter().any(|item| item.is_object() || item.is_array()) => {
            Cell::text(items.iter().filter_map(json::as_text).collect::<Vec<_>>().join("; "))
        }
        Value::Array(_) | Value::Object(_) => Cell { text: String::new(), kind: CellKind::Nested },
        _ => Cell::text(json::as_text(value).unwrap_or_default()),
    }
}
