//! The account and the notes of an import, as text for people and as JSON for programs.

use serde::Serialize;

use super::{
    account::{ColumnAccount, FileAccount, Kind, NOT_REACHED, TableAccount},
    notes::{Heading, Note, Notes},
};
use crate::{api::check::quote, formats::printable};

/// Names beyond this many are only counted, unless all are asked for.
const NAMES_SHOWN: usize = 8;

/// Its fields are the keys of the JSON.
#[derive(Serialize)]
pub struct Summary {
    /// Present if most of the listed nodes get no plan.
    lost_nodes: Option<String>,
    files: Vec<FileAccount>,
    tables: Vec<TableAccount>,
    defaults: Vec<Note>,
    assumed: Vec<Note>,
    dropped: Vec<Note>,
    not_planned: Vec<Note>,
    warnings: Vec<Note>,
    /// Why no scenario was written.
    error: Option<String>,
}

impl Summary {
    pub fn new(notes: &Notes, error: Option<String>) -> Self {
        Self {
            lost_nodes: lost_nodes(notes),
            files: notes.account.files.clone(),
            tables: notes.account.tables(error.is_some()),
            defaults: notes.under(Heading::Default),
            assumed: notes.under(Heading::Assumed),
            dropped: notes.under(Heading::Dropped),
            not_planned: notes.under(Heading::Unplanned),
            warnings: notes.under(Heading::Warning),
            error,
        }
    }

    #[cfg(any(test, fuzzing))]
    pub fn has_forgotten_records(&self) -> bool {
        self.tables.iter().flat_map(|table| &table.left_out).any(|group| group.reason == super::account::FORGOTTEN)
    }

    /// Without the error, which the caller reports.
    pub fn text(&self, all_names: bool) -> String {
        let most_names = if all_names { usize::MAX } else { NAMES_SHOWN };
        let mut lines: Vec<String> = self.lost_nodes.iter().cloned().collect();
        let mut tables = self.tables.iter().peekable();
        for file in &self.files {
            lines.push(format!("Read {} as {}:", file.name, file.format));
            while let Some(table) = tables.next_if(|table| table.file == file.name) {
                lines.extend(table_lines(table, most_names));
            }
        }
        for (title, notes, most_names) in [
            ("Defaults", &self.defaults, most_names),
            ("Assumed", &self.assumed, most_names),
            ("Dropped", &self.dropped, most_names),
            // Whoever gets no service is always named.
            ("Not planned", &self.not_planned, usize::MAX),
            ("Warnings", &self.warnings, most_names),
        ] {
            if !notes.is_empty() {
                lines.push(format!("{title}:"));
            }
            for note in notes {
                lines.push(format!("  - {}", counted(&note.text, note.count, &note.names, most_names)));
            }
        }
        lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n")
    }
}

fn lost_nodes(notes: &Notes) -> Option<String> {
    let mut losses: Vec<(usize, String)> = Vec::new();
    losses.extend(notes.account.left_out(Kind::Nodes).iter().map(|it| (it.count, it.reason.to_owned())));
    losses.extend(notes.under(Heading::Unplanned).into_iter().map(|note| (note.count, note.text)));
    let (listed, lost) = (notes.account.listed(Kind::Nodes), losses.iter().map(|(count, _)| count).sum::<usize>());
    let (count, reason) = losses.into_iter().max()?;
    (2 * lost > listed).then(|| format!("{lost} of the {listed} listed nodes get no plan; {count} are {reason}."))
}

fn table_lines(table: &TableAccount, most_names: usize) -> Vec<String> {
    let records = match table.holds {
        Kind::Nodes => "nodes",
        Kind::Links => "links",
        Kind::Other => "records",
    };
    let mut lines = vec![if table.left_out.iter().any(|group| group.reason == NOT_REACHED) {
        format!("  {}: {} {records}", table.name, table.listed)
    } else {
        format!("  {}: {} of {} {records} used", table.name, table.used, table.listed)
    }];
    let mut ignored = Vec::new();
    for column in &table.columns {
        match column.field {
            Some(field) => lines.push(format!("    {field:<12} {}", described(column, table.listed))),
            None => ignored.push(quote(&column.name)),
        }
    }
    if !ignored.is_empty() {
        // These are what a user needs for --column, so more of them are shown.
        lines.push(format!("    {:<12} {}", "ignored", listed(&ignored, most_names.saturating_mul(4))));
    }
    for group in table.left_out.iter().filter(|group| group.reason != NOT_REACHED) {
        lines.push(format!("    {:<12} {}", "left out", counted(group.reason, group.count, &group.names, most_names)));
    }
    lines
}

fn described(column: &ColumnAccount, records: usize) -> String {
    let mut text = quote(&column.name);
    // Everybody takes a quality for a fraction.
    if let Some((unit, origin)) = column.unit.filter(|&unit| unit != "fraction").zip(column.unit_from) {
        text += &format!(" in {unit} ({origin})");
    }
    if let Some(example) = &column.example {
        text += &format!(", as in {}", quote(example));
    }
    if let Some(reading) = &column.example_read_as {
        text += &format!(" = {reading}");
    }
    if column.filled < records {
        text += &format!("; {} have none", records - column.filled);
    }
    text
}

fn counted(text: &str, count: usize, names: &[String], most_names: usize) -> String {
    match (count, names) {
        (0, _) => text.to_owned(),
        (_, []) => format!("{text} ({count})"),
        _ => format!("{text} ({count}): {}", listed(names, most_names)),
    }
}

fn listed(names: &[String], most: usize) -> String {
    match names.split_at_checked(most) {
        Some((shown, rest)) if !rest.is_empty() => format!("{} and {} more", shown.join(", "), rest.len()),
        _ => names.join(", "),
    }
}
