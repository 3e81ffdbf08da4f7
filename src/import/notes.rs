//! What an import assumed, dropped and doubts, beside its account of the records.

use std::collections::HashMap;

use super::account::Account;
use crate::api::v1::ImportNote as Note;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Heading {
    /// Values that the file lacks.
    Default,
    Assumed,
    /// Parts of records, and things that are no records.
    Dropped,
    /// Nodes that are kept without their demands.
    Unplanned,
    Warning,
}

#[derive(Default)]
pub struct Notes {
    pub account: Account,
    /// In the order in which they first came up.
    notes: Vec<(Heading, Note)>,
    places: HashMap<(Heading, String), usize>,
}

impl Notes {
    fn note(&mut self, heading: Heading, text: &str) -> &mut Note {
        let place = *self.places.entry((heading, text.to_owned())).or_insert_with(|| {
            self.notes.push((heading, Note { text: text.to_owned(), count: 0, names: Vec::new() }));
            self.notes.len() - 1
        });
        &mut self.notes[place].1
    }

    fn add(&mut self, heading: Heading, text: &str, name: impl ToString) {
        let note = self.note(heading, text);
        note.count += 1;
        note.names.push(name.to_string());
    }

    /// Counts one more node or link that gets this default.
    pub fn use_default(&mut self, default: impl AsRef<str>) {
        self.note(Heading::Default, default.as_ref()).count += 1;
    }

    pub fn assume(&mut self, assumption: impl AsRef<str>) {
        self.note(Heading::Assumed, assumption.as_ref());
    }

    pub fn assume_for(&mut self, assumption: &str, name: impl ToString) {
        self.add(Heading::Assumed, assumption, name);
    }

    pub fn drop(&mut self, reason: &str, name: impl ToString) {
        self.add(Heading::Dropped, reason, name);
    }

    pub fn leave_unplanned(&mut self, reason: &str, name: impl ToString) {
        self.add(Heading::Unplanned, reason, name);
    }

    pub fn warn(&mut self, warning: &str, name: impl ToString) {
        self.add(Heading::Warning, warning, name);
    }

    pub fn warn_once(&mut self, warning: &str) {
        self.note(Heading::Warning, warning);
    }

    pub fn under(&self, heading: Heading) -> Vec<Note> {
        self.notes.iter().filter(|(own, _)| *own == heading).map(|(_, note)| note.clone()).collect()
    }
}
