//! Scenario files, and what to say when one is a map that has not been imported.

use std::path::Path;

use crate::{
    api::{Fault, field, phrase, v1},
    files::{
        FileError, message,
        source::{STANDARD_INPUT, Source},
    },
    import,
};

pub fn read(path: &Path) -> Result<v1::Scenario, FileError> {
    parse(&Source::open(path)?)
}

pub fn parse(source: &Source) -> Result<v1::Scenario, FileError> {
    let parsed = message::parse::<v1::Scenario>(source);
    // A workbook or a gzip file can pass for an empty binary message.
    if parsed.as_ref().is_ok_and(|scenario| scenario.topology.is_some()) {
        return parsed;
    }
    let Some(format) = import::format_of(source) else { return parsed };
    let file = if source.name == STANDARD_INPUT { "FILE" } else { &source.name };
    let mut remedy = phrase!("make a scenario of it with ", field::IMPORT.text(file));
    if let Err(error) = parsed {
        remedy = phrase!(remedy, " (as a scenario: ", error.fault.phrase(), ")");
    }
    Err(source.error(Fault::new(format!("this looks like {format}")).remedy(remedy)))
}
