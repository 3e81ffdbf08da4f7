//! Finds links in the columns and tables that nothing reads, so that links by distance do not silently replace them.

use std::collections::HashMap;

use super::{sheet::Sheet, table::TableRow};
use crate::{
    api::{Fault, field, phrase, quote},
    files::simplified,
    import::survey::Site,
};

/// Small numbers are ids as often as they are floors or counts, so a column of them needs such a word in its name.
const LINK_WORDS: [&str; 7] = ["parent", "peer", "neighbo", "connect", "linkto", "linked", "upstream"];

/// Of a cell that holds a list.
pub fn items(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split([';', ',', '|', '\n']).map(str::trim).filter(|item| !item.is_empty())
}

/// The row of each node's id and label, in lower case.
pub struct Names(HashMap<String, usize>);

impl Names {
    pub fn of(sites: &[Site]) -> Self {
        let names_of = |site: &Site| [&site.label, &site.id].map(|name| (name.to_lowercase(), site.record.row));
        Self(sites.iter().flat_map(names_of).collect())
    }

    /// The question to ask if an unused column of these nodes' own table mostly names other nodes.
    pub fn in_nodes(&self, sheet: &Sheet) -> Option<Fault> {
        let header = &sheet.table.header;
        let tallies = tallies(&sheet.table.rows, |name, row| self.0.get(name).is_some_and(|&other| other != row));
        let place = sheet.unused().find(|&place| {
            let is_suggested = || LINK_WORDS.iter().any(|word| simplified(&header[place]).contains(word));
            tallies.get(place).is_some_and(|tally| tally.mostly_names_nodes() && (tally.has_words || is_suggested()))
        })?;
        let remedy = phrase!("read it as links with ", field::COLUMNS.entry(&header[place], "peers"));
        Some(Fault::new(format!("column {} names other nodes", quote(&header[place]))).remedy(remedy))
    }

    /// The question to ask if two columns of a sheet mostly name nodes.
    pub fn in_page(&self, rows: &[TableRow], name: &str) -> Option<Fault> {
        let first = rows.iter().position(|row| row.cells.iter().filter(|cell| cell.has_value()).count() > 1)?;
        let mut header: Vec<String> = rows[first].cells.iter().map(|cell| cell.text.clone()).collect();
        if header.iter().filter(|cell| self.0.contains_key(&cell.to_lowercase())).count() < 2 {
            return self.in_rows(&header, &rows[first + 1..], name);
        }
        header = (1..=header.len()).map(|number| number.to_string()).collect();
        self.in_rows(&header, &rows[first..], name)
    }

    /// The same for a table.
    pub fn in_rows(&self, header: &[String], rows: &[TableRow], name: &str) -> Option<Fault> {
        let tallies = tallies(rows, |name, _| self.0.contains_key(name));
        let ends: Vec<&String> =
            header.iter().zip(tallies).filter(|(_, it)| it.mostly_names_nodes()).map(|(name, _)| name).collect();
        // A running number in the first column may happen to be the nodes' ids too.
        let [source, target] = ends.last_chunk()?;
        let entries = [
            field::TABLES.entry(name, "links"),
            field::COLUMNS.entry(source, "source"),
            field::COLUMNS.entry(target, "target"),
        ];
        Some(Fault::new(format!("{} seems to list links", quote(name))).remedy(phrase!("read it with ", entries)))
    }
}

/// For each column. `is_node` is given a name and the index of its row.
fn tallies(rows: &[TableRow], is_node: impl Fn(&str, usize) -> bool) -> Vec<Tally> {
    let mut tallies = vec![Tally::default(); rows.iter().map(|row| row.cells.len()).max().unwrap_or(0)];
    for (index, row) in rows.iter().enumerate() {
        for (tally, cell) in tallies.iter_mut().zip(&row.cells).filter(|(_, cell)| cell.has_value()) {
            tally.count(&cell.text, |name| is_node(name, index));
        }
    }
    tallies
}

#[derive(Clone, Default)]
struct Tally {
    filled: usize,
    naming_nodes: usize,
    /// Some names are not numbers.
    has_words: bool,
}

impl Tally {
    fn count(&mut self, text: &str, is_node: impl Fn(&str) -> bool) {
        let text = text.to_lowercase();
        let name = [text.as_str()].into_iter().chain(items(&text).next()).find(|name| is_node(name));
        self.filled += 1;
        self.naming_nodes += usize::from(name.is_some());
        self.has_words |= name.is_some_and(|name| name.parse::<f64>().is_err());
    }

    fn mostly_names_nodes(&self) -> bool {
        2 * self.naming_nodes > self.filled
    }
}
