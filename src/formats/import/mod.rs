//! Turns map exports and spreadsheets into scenarios.
//!
//! Each of the [`readers`] fills a survey with what its file says. [`assemble`] then cleans that up and adds what
//! it lacks, so every format gets the same repairs.

mod archive;
mod assemble;
mod candidates;
mod columns;
mod directions;
mod json;
mod notes;
mod places;
mod profile;
mod radios;
mod readers;
mod sheet;
mod spectrum;
mod survey;
mod words;
mod xml;

use std::path::Path;

pub use candidates::candidates;
use encoding_rs::Encoding;
pub use notes::Notes;
pub use profile::Profile;

use super::{FileError, source::Source};
use crate::api::v1;

/// `links` is a second file with the links between the sites of the first.
pub fn import(
    source: &Source,
    links: Option<&Source>,
    encoding: Option<&'static Encoding>,
    profile: &Profile,
    notes: &mut Notes,
) -> Result<v1::Scenario, FileError> {
    let mut survey = readers::read(source, links, encoding, notes)?;
    if survey.name.is_empty() {
        survey.name = Path::new(&source.name).file_name().unwrap_or_default().to_string_lossy().into_owned();
    }
    assemble::scenario(survey, profile, notes).map_err(|cause| source.error(cause))
}
