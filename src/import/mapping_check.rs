//! Holds a user's mapping against the fields that exist and the file that was read.
//!
//! An entry that matches nothing is an error: next month's export may have renamed its column.

use super::{
    account::{Account, Kind},
    mapping::{IGNORE, Mapping, flag, means},
    tables::fields::{LINKS, NODES},
};
use crate::{api::check::quote, files::nearest};

pub fn check_fields(mapping: &Mapping) -> Result<(), String> {
    for (column, field) in &mapping.columns {
        if field != IGNORE && NODES.field(field).is_none() && LINKS.field(field).is_none() {
            let [of_nodes, of_links] =
                [NODES, LINKS].map(|schema| schema.fields.iter().map(|it| it.name).collect::<Vec<_>>().join(", "));
            let entry = flag("--column", column, field);
            return Err(format!("{entry}: there is no such field. Nodes have {of_nodes}. Links have {of_links}"));
        }
    }
    Ok(())
}

pub fn check_matches(mapping: &Mapping, account: &Account) -> Result<(), String> {
    let columns = || account.columns().filter(|(kind, _)| *kind != Kind::Other);
    let missing = |entry: String, what: &str, nearest: Option<&str>| {
        let hint = nearest.map(|name| format!("; did you mean {}?", quote(name))).unwrap_or_default();
        Err(format!("{entry}: there is no such {what}{hint}"))
    };
    // What is to be ignored may well be gone.
    for (given, kind) in mapping.tables.iter().filter(|(_, kind)| kind != IGNORE) {
        let is_file = account.files.iter().any(|file| file.name.ends_with(given.as_str()));
        if !is_file && !account.table_names(0).any(|name| means(given, name)) {
            return missing(
                flag("--table", given, kind),
                "sheet, layer or list",
                nearest(given, account.table_names(0)),
            );
        }
    }
    for (given, field) in mapping.columns.iter().filter(|(_, field)| field != IGNORE) {
        let schema = |kind: Kind| if kind == Kind::Nodes { NODES } else { LINKS };
        let mut fitting = columns().filter(|(kind, _)| schema(*kind).field(field).is_some());
        let hint = nearest(given, fitting.clone().map(|(_, column)| column.name.as_str()));
        if !fitting.any(|(kind, column)| schema(kind).is_meant(given, &column.name)) {
            let what = if NODES.field(field).is_some() { "column of nodes" } else { "column of links" };
            let is_of_both = NODES.field(field).is_some() && LINKS.field(field).is_some();
            return missing(flag("--column", given, field), if is_of_both { "column" } else { what }, hint);
        }
    }
    for (given, unit) in &mapping.units {
        let with_units = || columns().filter(|(_, column)| column.unit.is_some()).map(|(_, it)| it.name.as_str());
        if !with_units().any(|name| means(given, name)) {
            return missing(flag("--unit", given, unit), "column of quantities", nearest(given, with_units()));
        }
    }
    Ok(())
}
