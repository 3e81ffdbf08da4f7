//! What an import assumed, dropped and doubts.

use std::fmt::Write;

use crate::formats::printable;

/// Names beyond this many are only counted, unless all are asked for.
const NAMES_SHOWN: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Heading {
    Assumed,
    Dropped,
    /// These are always named in full.
    Unplanned,
    Warning,
}

struct Note {
    heading: Heading,
    text: String,
    names: Vec<String>,
}

#[derive(Default)]
pub struct Notes(Vec<Note>);

impl Notes {
    fn add(&mut self, heading: Heading, text: &str, name: Option<String>) {
        match self.0.iter_mut().find(|note| note.heading == heading && note.text == text) {
            Some(note) => note.names.extend(name),
            None => self.0.push(Note { heading, text: text.to_owned(), names: name.into_iter().collect() }),
        }
    }

    pub fn assume(&mut self, assumption: impl AsRef<str>) {
        self.add(Heading::Assumed, assumption.as_ref(), None);
    }

    pub fn assume_for(&mut self, assumption: &str, name: impl ToString) {
        self.add(Heading::Assumed, assumption, Some(name.to_string()));
    }

    pub fn drop(&mut self, reason: &str, name: impl ToString) {
        self.add(Heading::Dropped, reason, Some(name.to_string()));
    }

    pub fn leave_unplanned(&mut self, reason: &str, name: impl ToString) {
        self.add(Heading::Unplanned, reason, Some(name.to_string()));
    }

    pub fn warn(&mut self, warning: &str, name: impl ToString) {
        self.add(Heading::Warning, warning, Some(name.to_string()));
    }

    pub fn warn_once(&mut self, warning: &str) {
        self.add(Heading::Warning, warning, None);
    }

    pub fn render(&self, all_names: bool) -> String {
        let mut out = String::new();
        let titles = [
            (Heading::Assumed, "Assumed"),
            (Heading::Dropped, "Dropped"),
            (Heading::Unplanned, "Not planned"),
            (Heading::Warning, "Warnings"),
        ];
        for (heading, title) in
            titles.into_iter().filter(|(heading, _)| self.0.iter().any(|note| note.heading == *heading))
        {
            out += title;
            out += ":\n";
            for Note { text, names, .. } in self.0.iter().filter(|note| note.heading == heading) {
                let shown =
                    if all_names || heading == Heading::Unplanned { names.len() } else { names.len().min(NAMES_SHOWN) };
                let more =
                    if shown < names.len() { format!(" and {} more", names.len() - shown) } else { String::new() };
                let line = if names.is_empty() {
                    text.clone()
                } else {
                    format!("{text} ({}): {}{more}", names.len(), names[..shown].join(", "))
                };
                writeln!(out, "  - {}", printable(&line)).ok();
            }
        }
        out
    }
}
