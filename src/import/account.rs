//! What became of every record and every column of the input.
//!
//! A table is entered whole before any of it is read, and each record then gets one fate. So the counts add up, and
//! a record that some step forgets shows as such.

use crate::api::{
    Fault, Field, Phrase, changed_by, v1,
    v1::{FileAccount, LeftOut, TableAccount},
};

/// No step has used the record or left it out, which is a fault of the importer.
pub const FORGOTTEN: &str = "records lost by a fault of meshplan, which should be reported";

pub const NOT_REACHED: &str = "records that the import did not come to";

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    Nodes,
    Links,
    Other,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Nodes => "nodes",
            Self::Links => "links",
            Self::Other => "other",
        }
    }

    /// The options say what a table of nodes or links means, so other tables get no such remedy.
    pub fn with_remedy(self, fault: Fault, remedy: Phrase) -> Fault {
        if self == Self::Other { fault } else { fault.remedy(remedy) }
    }
}

/// One record of one table of the account.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RecordId {
    table: usize,
    /// Its place in the table, from 0.
    pub row: usize,
}

/// A table of the account.
#[derive(Clone, Copy)]
pub struct TableId(usize);

impl TableId {
    pub fn record(self, row: usize) -> RecordId {
        RecordId { table: self.0, row }
    }
}

/// Why a record is left out.
#[derive(Clone, Copy, PartialEq)]
pub struct Reason {
    pub words: &'static str,
    /// The option that would keep it.
    pub option: Option<Field>,
}

impl From<&'static str> for Reason {
    fn from(words: &'static str) -> Self {
        Self { words, option: None }
    }
}

impl From<(&'static str, Field)> for Reason {
    fn from((words, option): (&'static str, Field)) -> Self {
        Self { words, option: Some(option) }
    }
}

#[derive(Clone)]
enum Fate {
    Open,
    Used,
    LeftOut { reason: Reason, name: String },
}

/// What a column, or a property of the records, was taken for.
#[derive(Clone, Default)]
pub struct ColumnAccount {
    pub name: String,
    /// Absent if it was ignored.
    pub field: Option<&'static str>,
    /// The records that have a value in it.
    pub filled: usize,
    /// That of the figures which name none.
    pub unit: Option<&'static str>,
    /// Where the unit comes from.
    pub unit_from: Option<&'static str>,
    /// Ignored columns have none, since they may hold contact details.
    pub example: Option<String>,
    pub example_read_as: Option<String>,
}

impl From<&ColumnAccount> for v1::ColumnAccount {
    fn from(column: &ColumnAccount) -> Self {
        Self {
            name: column.name.clone(),
            field: column.field.map(str::to_owned),
            filled: column.filled as u32,
            unit: column.unit.map(str::to_owned),
            unit_from: column.unit_from.map(str::to_owned),
            example: column.example.clone(),
            example_read_as: column.example_read_as.clone(),
        }
    }
}

struct Listing {
    file: String,
    name: String,
    kind: Kind,
    fates: Vec<Fate>,
    columns: Vec<ColumnAccount>,
}

#[derive(Default)]
pub struct Account {
    pub files: Vec<FileAccount>,
    tables: Vec<Listing>,
}

impl Account {
    /// The tables that are entered from now on are this file's.
    pub fn begin_file(&mut self, name: &str, format: &'static str) {
        self.files.push(FileAccount { name: name.to_owned(), format: format.to_owned() });
    }

    pub fn enter(&mut self, name: &str, kind: Kind, records: usize, columns: Vec<ColumnAccount>) -> TableId {
        let file = self.files.last().map(|file| file.name.clone()).unwrap_or_default();
        self.tables.push(Listing { file, name: name.to_owned(), kind, fates: vec![Fate::Open; records], columns });
        TableId(self.tables.len() - 1)
    }

    /// Enters a table that holds neither nodes nor links, and is used whole, such as one of aliases.
    pub fn enter_used(&mut self, name: &str, records: usize) {
        let table = self.enter(name, Kind::Other, records, Vec::new());
        self.use_all(table);
    }

    pub fn enter_unread(&mut self, name: &str, records: usize, reason: impl Into<Reason>) {
        let TableId(table) = self.enter(name, Kind::Other, records, Vec::new());
        self.tables[table].fates.fill(Fate::LeftOut { reason: reason.into(), name: String::new() });
    }

    pub fn use_all(&mut self, TableId(table): TableId) {
        self.tables[table].fates.fill(Fate::Used);
    }

    /// A link counts as used if any part of it is in the scenario, whatever became of the rest.
    pub fn use_record(&mut self, record: RecordId) {
        self.tables[record.table].fates[record.row] = Fate::Used;
    }

    /// The first reason counts.
    pub fn leave_out(&mut self, record: RecordId, reason: impl Into<Reason>, name: impl ToString) {
        let fate = &mut self.tables[record.table].fates[record.row];
        if matches!(fate, Fate::Open) {
            *fate = Fate::LeftOut { reason: reason.into(), name: name.to_string() };
        }
    }

    pub fn leave_out_all(&mut self, kind: Kind, reason: &'static str) {
        for table in self.tables.iter_mut().filter(|table| table.kind == kind) {
            table.fates.fill(Fate::LeftOut { reason: reason.into(), name: String::new() });
        }
    }

    pub fn table_count(&self) -> usize {
        self.tables.len()
    }

    /// The names of the tables from this one on.
    pub fn table_names(&self, first: usize) -> impl Iterator<Item = &str> {
        self.tables[first..].iter().map(|table| table.name.as_str())
    }

    pub fn columns(&self) -> impl Iterator<Item = (Kind, &ColumnAccount)> + Clone {
        self.tables.iter().flat_map(|table| table.columns.iter().map(|column| (table.kind, column)))
    }

    /// Where the import `has_failed`, it may not have come to some records.
    pub fn tables(&self, has_failed: bool) -> Vec<TableAccount> {
        let unsettled = if has_failed { NOT_REACHED } else { FORGOTTEN };
        let account = |table: &Listing| TableAccount {
            file: table.file.clone(),
            name: table.name.clone(),
            holds: table.kind.name().to_owned(),
            listed: table.fates.len() as u32,
            used: table.fates.iter().filter(|fate| matches!(fate, Fate::Used)).count() as u32,
            left_out: by_reason(table.fates.iter(), Some(unsettled)).into_iter().map(|(_, group)| group).collect(),
            columns: table.columns.iter().map(Into::into).collect(),
        };
        self.tables.iter().map(account).collect()
    }

    pub fn listed(&self, kind: Kind) -> usize {
        self.fates(kind).count()
    }

    /// The records of a kind that have been left out so far, the most common reason first.
    pub fn left_out(&self, kind: Kind) -> impl Iterator<Item = (Reason, LeftOut)> {
        by_reason(self.fates(kind), None).into_iter()
    }

    fn fates(&self, kind: Kind) -> impl Iterator<Item = &Fate> {
        self.tables.iter().filter(move |table| table.kind == kind).flat_map(|table| &table.fates)
    }
}

impl LeftOut {
    pub(crate) fn phrase(&self) -> Phrase {
        Phrase::from_proto(&self.reason, self.reason_wording.as_ref())
    }
}

fn by_reason<'a>(fates: impl Iterator<Item = &'a Fate>, unsettled: Option<&'static str>) -> Vec<(Reason, LeftOut)> {
    let mut groups: Vec<(Reason, LeftOut)> = Vec::new();
    for fate in fates {
        let (reason, name) = match (fate, unsettled) {
            (Fate::LeftOut { reason, name }, _) => (*reason, name.as_str()),
            (Fate::Open, Some(reason)) => (reason.into(), ""),
            _ => continue,
        };
        let place = groups.iter().position(|(known, _)| *known == reason).unwrap_or_else(|| {
            let text = reason.option.map_or(reason.words.into(), |option| changed_by(reason.words, [option]));
            let (text, reason_wording) = text.to_proto();
            groups.push((reason, LeftOut { reason: text, reason_wording, count: 0, names: Vec::new() }));
            groups.len() - 1
        });
        groups[place].1.count += 1;
        if !name.is_empty() {
            groups[place].1.names.push(name.to_owned());
        }
    }
    groups.sort_by_key(|(_, group)| std::cmp::Reverse(group.count));
    groups
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_record_has_one_fate_and_a_forgotten_one_shows() {
        let mut account = Account::default();
        let table = account.enter("links", Kind::Links, 4, Vec::new());
        account.leave_out(table.record(0), "down", "a - b");
        account.leave_out(table.record(0), "repeated", "a - b");
        account.leave_out(table.record(1), "down", "b - c");
        account.leave_out(table.record(2), "repeated", "c - d");
        account.use_record(table.record(2));
        let [links] = &account.tables(false)[..] else { panic!() };
        let left_out: Vec<_> = links.left_out.iter().map(|it| (it.reason.as_str(), it.count)).collect();
        assert_eq!((links.listed, links.used, left_out), (4, 1, vec![("down", 2), (FORGOTTEN, 1)]));
    }
}
