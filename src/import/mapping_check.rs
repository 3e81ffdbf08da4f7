//! Holds a user's mapping against the fields that exist and the file that was read.
//!
//! An entry that matches nothing is an error: next month's export may have renamed its column.

use super::{
    Options,
    account::{Account, Kind},
    mapping::{IGNORE, means},
    quantities::units::Dimension,
    tables::fields::{LINKS, NODES},
};
use crate::{
    api::{
        Fault, field, phrase, quote,
        v1::{Meaning, Setting},
    },
    files::nearest,
};

pub fn check_meanings(options: &Options) -> Result<(), Fault> {
    for Meaning { name, means } in &options.tables {
        if !["nodes", "links", IGNORE].contains(&means.as_str()) {
            return Err(
                phrase!(field::TABLES.entry(name, means), ": a table holds nodes or links, or is to ", IGNORE).into()
            );
        }
    }
    for Meaning { name, means } in &options.units {
        if Dimension::ALL.iter().all(|dimension| dimension.unit(means).is_none()) {
            let known = Vec::from_iter(Dimension::ALL.into_iter().flat_map(Dimension::choices)).join(", ");
            return Err(
                phrase!(field::UNITS.entry(name, means), format!(": {} is none of {known}", quote(means))).into()
            );
        }
    }
    for Meaning { name, means } in &options.columns {
        if means != IGNORE && NODES.field(means).is_none() && LINKS.field(means).is_none() {
            let [of_nodes, of_links] =
                [NODES, LINKS].map(|schema| schema.fields.iter().map(|it| it.name).collect::<Vec<_>>().join(", "));
            let cause = format!(": there is no such field. Nodes have {of_nodes}. Links have {of_links}");
            return Err(phrase!(field::COLUMNS.entry(name, means), cause).into());
        }
    }
    Ok(())
}

pub fn check_matches(options: &Options, account: &Account) -> Result<(), Fault> {
    let columns = || account.columns().filter(|(kind, _)| *kind != Kind::Other);
    let missing = |entry: Setting, what: &str, nearest: Option<&str>| {
        let hint = nearest.map(|name| format!("; did you mean {}?", quote(name))).unwrap_or_default();
        Err(phrase!(entry, format!(": there is no such {what}{hint}")).into())
    };
    // What is to be ignored may well be gone.
    for Meaning { name: given, means: kind } in options.tables.iter().filter(|entry| entry.means != IGNORE) {
        let is_file = account.files.iter().any(|file| file.name.ends_with(given.as_str()));
        if !is_file && !account.table_names(0).any(|name| means(given, name)) {
            return missing(
                field::TABLES.entry(given, kind),
                "sheet, layer or list",
                nearest(given, account.table_names(0)),
            );
        }
    }
    for Meaning { name: given, means: field } in options.columns.iter().filter(|entry| entry.means != IGNORE) {
        let schema = |kind: Kind| if kind == Kind::Nodes { NODES } else { LINKS };
        let mut fitting = columns().filter(|(kind, _)| schema(*kind).field(field).is_some());
        let hint = nearest(given, fitting.clone().map(|(_, column)| column.name.as_str()));
        if !fitting.any(|(kind, column)| schema(kind).is_meant(given, &column.name)) {
            let what = if NODES.field(field).is_some() { "column of nodes" } else { "column of links" };
            let is_of_both = NODES.field(field).is_some() && LINKS.field(field).is_some();
            return missing(field::COLUMNS.entry(given, field), if is_of_both { "column" } else { what }, hint);
        }
    }
    for Meaning { name: given, means: unit } in &options.units {
        let with_units = || columns().filter(|(_, column)| column.unit.is_some()).map(|(_, it)| it.name.as_str());
        if !with_units().any(|name| means(given, name)) {
            return missing(field::UNITS.entry(given, unit), "column of quantities", nearest(given, with_units()));
        }
    }
    Ok(())
}
