//! Scenario files, and what to say when one is a map that has not been imported.

use std::path::Path;

use crate::{
    api::v1,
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
    let file = if source.name == STANDARD_INPUT { "FILE".to_owned() } else { import::shell_word(&source.name) };
    let hint =
        format!("this looks like {format}; make a scenario of it with `meshplan import {file} --output scenario.json`");
    Err(source.error(match parsed {
        Ok(_) => hint,
        Err(error) => format!("{hint} (as a scenario: {})", error.cause),
    }))
}
