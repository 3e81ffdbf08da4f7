//! The account and the notes of an import, as a message for programs and as text for people.

use super::{
    account::{Kind, NOT_REACHED},
    notes::{Heading, Notes},
};
use crate::{
    api::{
        Phrase, phrase, quote,
        v1::{ColumnAccount, ImportAccount, TableAccount},
    },
    files::printable,
};

/// Names beyond this many are only counted, unless all are asked for.
const NAMES_SHOWN: usize = 8;

/// `error` says why there is no scenario.
pub fn account_of(notes: &Notes, error: Option<Phrase>) -> ImportAccount {
    let (error, error_wording) = error.as_ref().map(Phrase::to_proto).unzip();
    ImportAccount {
        lost_nodes: lost_nodes(notes),
        files: notes.account.files.clone(),
        tables: notes.account.tables(error.is_some()),
        defaults: notes.under(Heading::Default),
        assumed: notes.under(Heading::Assumed),
        dropped: notes.under(Heading::Dropped),
        not_planned: notes.under(Heading::Unplanned),
        warnings: notes.under(Heading::Warning),
        error,
        error_wording: error_wording.flatten(),
    }
}

#[cfg(any(test, fuzzing))]
pub fn has_forgotten_records(account: &ImportAccount) -> bool {
    account.tables.iter().flat_map(|table| &table.left_out).any(|group| group.reason == super::account::FORGOTTEN)
}

/// Without the error, which the caller reports.
pub fn summary(account: &ImportAccount, all_names: bool) -> Phrase {
    let most_names = if all_names { usize::MAX } else { NAMES_SHOWN };
    let mut lines = Vec::from_iter(account.lost_nodes.as_deref().map(Phrase::from));
    let mut tables = account.tables.iter().peekable();
    for file in &account.files {
        let end = if tables.peek().is_some_and(|table| table.file == file.name) { ':' } else { '.' };
        lines.push(format!("Read {} as {}{end}", file.name, file.format).into());
        while let Some(table) = tables.next_if(|table| table.file == file.name) {
            lines.extend(table_lines(table, most_names));
        }
    }
    for (title, notes, most_names) in [
        ("Defaults", &account.defaults, most_names),
        ("Assumed", &account.assumed, most_names),
        ("Dropped", &account.dropped, most_names),
        // Whoever gets no service is always named.
        ("Not planned", &account.not_planned, usize::MAX),
        ("Warnings", &account.warnings, most_names),
    ] {
        if !notes.is_empty() {
            lines.push(format!("{title}:").into());
        }
        for note in notes {
            let text = Phrase::from_proto(&note.text, note.text_wording.as_ref());
            lines.push(phrase!("  - ", text, counted(note.count, &note.names, most_names)));
        }
    }
    Phrase::joined(lines.into_iter().map(|line| line.map_words(printable)), "\n")
}

fn lost_nodes(notes: &Notes) -> Option<String> {
    let mut losses =
        Vec::from_iter(notes.account.left_out(Kind::Nodes).map(|(reason, it)| (it.count, reason.words.to_owned())));
    losses.extend(notes.under(Heading::Unplanned).into_iter().map(|note| (note.count, note.text)));
    let (listed, lost) =
        (notes.account.listed(Kind::Nodes), losses.iter().map(|(count, _)| count).sum::<u32>() as usize);
    let (count, reason) = losses.into_iter().max()?;
    (2 * lost > listed).then(|| format!("{lost} of the {listed} listed nodes get no plan; {count} are {reason}."))
}

fn table_lines(table: &TableAccount, most_names: usize) -> Vec<Phrase> {
    let records = if table.holds == Kind::Other.name() { "records" } else { &table.holds };
    let mut lines = vec![if table.left_out.iter().any(|group| group.reason == NOT_REACHED) {
        format!("  {}: {} {records}", table.name, table.listed)
    } else {
        format!("  {}: {} of {} {records} used", table.name, table.used, table.listed)
    }];
    let mut ignored = Vec::new();
    for column in &table.columns {
        match &column.field {
            Some(field) => lines.push(format!("    {field:<12} {}", described(column, table.listed))),
            None => ignored.push(quote(&column.name)),
        }
    }
    if !ignored.is_empty() {
        // These are what a user needs to say what the columns mean, so more of them are shown.
        lines.push(format!("    {:<12} {}", "ignored", listed(&ignored, most_names.saturating_mul(4))));
    }
    let mut lines = Vec::from_iter(lines.into_iter().map(Phrase::from));
    for group in table.left_out.iter().filter(|group| group.reason != NOT_REACHED) {
        lines.push(phrase!("    left out     ", group.phrase(), counted(group.count, &group.names, most_names)));
    }
    lines
}

fn described(column: &ColumnAccount, records: u32) -> String {
    let mut text = quote(&column.name);
    // Everybody takes a quality for a fraction.
    if let Some((unit, origin)) = column.unit.as_ref().filter(|&unit| unit != "fraction").zip(column.unit_from.as_ref())
    {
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

fn counted(count: u32, names: &[String], most_names: usize) -> String {
    match (count, names) {
        (0, _) => String::new(),
        (_, []) => format!(" ({count})"),
        _ => format!(" ({count}): {}", listed(names, most_names)),
    }
}

fn listed(names: &[String], most: usize) -> String {
    match names.split_at_checked(most) {
        Some((shown, rest)) if !rest.is_empty() => format!("{} and {} more", shown.join(", "), rest.len()),
        _ => names.join(", "),
    }
}
