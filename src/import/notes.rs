//! What an import assumed, dropped and doubts, beside its account of the records.

use std::collections::HashMap;

use super::account::Account;
use crate::api::{Phrase, v1::ImportNote as Note};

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
    places: HashMap<(Heading, Phrase), usize>,
}

impl Notes {
    fn note(&mut self, heading: Heading, text: Phrase) -> &mut Note {
        let place = *self.places.entry((heading, text)).or_insert_with_key(|(_, text)| {
            let (text, text_wording) = text.to_proto();
            self.notes.push((heading, Note { text, text_wording, count: 0, names: Vec::new() }));
            self.notes.len() - 1
        });
        &mut self.notes[place].1
    }

    fn add(&mut self, heading: Heading, text: Phrase, name: String) {
        let note = self.note(heading, text);
        note.count += 1;
        note.names.push(name);
    }

    /// Counts one more node or link that gets this default.
    pub fn use_default(&mut self, default: impl Into<Phrase>) {
        self.note(Heading::Default, default.into()).count += 1;
    }

    pub fn assume(&mut self, assumption: impl Into<Phrase>) {
        self.note(Heading::Assumed, assumption.into());
    }

    pub fn assume_for(&mut self, assumption: impl Into<Phrase>, name: impl ToString) {
        self.add(Heading::Assumed, assumption.into(), name.to_string());
    }

    pub fn drop(&mut self, reason: impl Into<Phrase>, name: impl ToString) {
        self.add(Heading::Dropped, reason.into(), name.to_string());
    }

    pub fn leave_unplanned(&mut self, reason: &str, name: impl ToString) {
        self.add(Heading::Unplanned, reason.into(), name.to_string());
    }

    pub fn warn(&mut self, warning: impl Into<Phrase>, name: impl ToString) {
        self.add(Heading::Warning, warning.into(), name.to_string());
    }

    pub fn warn_once(&mut self, warning: impl Into<Phrase>) {
        self.note(Heading::Warning, warning.into());
    }

    pub fn under(&self, heading: Heading) -> Vec<Note> {
        self.notes.iter().filter(|(own, _)| *own == heading).map(|(_, note)| note.clone()).collect()
    }
}
