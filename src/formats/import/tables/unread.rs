//! Finds links in the columns and tables that nothing reads, so that links by distance do not silently replace them.

use std::collections::HashMap;

use super::{sheet::Sheet, table::Table};
use crate::{
    api::check::quote,
    formats::{
        import::{mapping::flag, survey::Site},
        simplified,
    },
};

/// Small numbers are ids as often as they are floors or counts, so a column of them needs such a word in its name.
const LINK_WORDS: [&str; 7] = ["parent", "peer", "neighbo", "connect", "linkto", "linked", "upstream"];

/// Of a cell that holds a list.
pub fn items(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split([';', ',', '|', '\n']).map(str::trim).filter(|item| !item.is_empty())
}

/// The row of each id and label.
fn rows_by_name(sites: &[Site]) -> HashMap<String, usize> {
    sites.iter().flat_map(|site| [&site.label, &site.id].map(|name| (name.to_lowercase(), site.record.row))).collect()
}

/// The question to ask if an unused column of a table of nodes mostly names other nodes.
pub fn in_nodes(sheet: &Sheet, sites: &[Site]) -> Option<String> {
    let (table, rows) = (&sheet.table, rows_by_name(sites));
    let mut tallies = vec![Tally::default(); table.header.len()];
    for (index, row) in table.rows.iter().enumerate() {
        for (tally, cell) in tallies.iter_mut().zip(&row.cells).filter(|(_, cell)| cell.has_value()) {
            tally.count(&cell.text, |name| rows.get(name).is_some_and(|&other| other != index));
        }
    }
    let place = sheet.unused().find(|&place| {
        let is_suggested = || LINK_WORDS.iter().any(|word| simplified(&table.header[place]).contains(word));
        tallies[place].mostly_names_nodes() && (tallies[place].has_words || is_suggested())
    })?;
    let name = &table.header[place];
    Some(format!("column {} names other nodes; read it as links with {}", quote(name), flag("--column", name, "peers")))
}

/// The question to ask if two columns of a table mostly name nodes.
pub fn in_table(table: &Table, sites: &[Site]) -> Option<String> {
    let (rows, mut tallies) = (rows_by_name(sites), vec![Tally::default(); table.header.len()]);
    for row in &table.rows {
        for (tally, cell) in tallies.iter_mut().zip(&row.cells).filter(|(_, cell)| cell.has_value()) {
            tally.count(&cell.text, |name| rows.contains_key(name));
        }
    }
    let mut ends: Vec<usize> = (0..tallies.len()).filter(|&place| tallies[place].mostly_names_nodes()).collect();
    // A running number in the first column may happen to be the nodes' ids too.
    ends.drain(..ends.len().checked_sub(2)?);
    let [source, target] =
        [(0, "source"), (1, "target")].map(|(end, field)| flag("--column", &table.header[ends[end]], field));
    let whole = flag("--table", &table.name, "links");
    Some(format!("{} seems to list links; read it with {whole} {source} {target}", quote(&table.name)))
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
