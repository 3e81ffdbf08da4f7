//! Why a file or an option cannot be used.

use std::{fmt, io};

use super::{Phrase, phrase};

/// A cause, and the remedies that set a field of the request.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fault {
    pub cause: Phrase,
    pub remedies: Vec<Phrase>,
}

impl Fault {
    pub fn new(cause: impl Into<Phrase>) -> Self {
        Self { cause: cause.into(), remedies: Vec::new() }
    }

    /// A further remedy is read as an alternative, so it needs no "or" of its own.
    pub fn remedy(mut self, remedy: Phrase) -> Self {
        self.remedies.push(remedy);
        self
    }

    /// Puts the file, sheet or line before the cause.
    pub fn within(self, place: impl fmt::Display) -> Self {
        Self { cause: phrase!(format!("{place}: "), self.cause), ..self }
    }

    pub fn phrase(&self) -> Phrase {
        let separator = if self.remedies.is_empty() { "" } else { "; " };
        phrase!(self.cause.clone(), separator, Phrase::joined(self.remedies.clone(), ", or "))
    }
}

impl<Cause: Into<Phrase>> From<Cause> for Fault {
    fn from(cause: Cause) -> Self {
        Self::new(cause)
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::new(error.to_string())
    }
}
