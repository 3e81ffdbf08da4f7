//! Why a file or an option cannot be used.

use super::phrase::{Phrase, phrase};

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
