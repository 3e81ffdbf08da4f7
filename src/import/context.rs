//! What every reader is given beside the file.

use std::collections::HashSet;

use encoding_rs::Encoding;

use super::{Options, account::Kind, budget::SizeBudget, mapping::IGNORE, notes::Notes};

pub struct Context<'a> {
    pub options: &'a Options,
    pub budget: &'a SizeBudget,
    pub notes: &'a mut Notes,
    /// The user's word on text that is not Unicode.
    pub encoding: Option<&'static Encoding>,
    /// What the file is to hold, if nodes and links come in a file each.
    pub expected: Option<Kind>,
    /// Without terrain, columns such as "height" are not read, and so cannot stop an import.
    pub reads_antennas: bool,
    /// The files in the archive that is being read.
    pub archived: HashSet<String>,
}

impl<'a> Context<'a> {
    pub fn new(options: &'a Options, budget: &'a SizeBudget, notes: &'a mut Notes) -> Self {
        Self { options, budget, notes, encoding: None, expected: None, reads_antennas: false, archived: HashSet::new() }
    }

    /// Whether the user wants a table, a sheet or a layer ignored. If so, it is entered in the account as such.
    pub fn skips(&mut self, name: &str, records: usize) -> bool {
        let is_ignored = self.options.table(name) == Some(IGNORE);
        if is_ignored {
            self.notes.account.enter_unread(name, records, "records that were to be ignored");
        }
        is_ignored
    }
}
