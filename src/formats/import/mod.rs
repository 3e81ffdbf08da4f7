//! Turns map exports and spreadsheets into scenarios.
//!
//! Each of the [`readers`] fills a survey with what its file says. [`assemble`] then cleans that up and adds what
//! it lacks, so every format gets the same repairs.

mod account;
mod archive;
mod assemble;
mod budget;
mod candidates;
mod columns;
mod container;
mod context;
mod coordinates;
mod directions;
mod foreign;
mod json;
mod lines;
mod mapping;
mod measurements;
mod notes;
mod places;
mod profile;
mod quantities;
mod radios;
mod readers;
mod sheet;
mod spectrum;
mod stock;
mod summary;
mod survey;
mod tables;
mod vocabulary;
mod words;
mod workbook;
mod xml;

use std::path::Path;

pub use candidates::candidates;
use encoding_rs::Encoding;
pub use notes::Notes;
pub use profile::{Profile, Routing};
pub use summary::Summary;

use self::budget::Budget;
use super::{FileError, source::Source};
use crate::api::v1;

/// The files of one import.
pub struct Inputs {
    pub map: Source,
    /// The links between the sites of `map`.
    pub links: Option<Source>,
    /// The output of the survey script, for routers of `map`.
    pub surveys: Vec<Source>,
    /// A table of router models.
    pub models: Option<Source>,
    pub encoding: Option<&'static Encoding>,
}

pub fn import(inputs: &Inputs, profile: &Profile, notes: &mut Notes) -> Result<v1::Scenario, FileError> {
    let (source, encoding) = (&inputs.map, inputs.encoding);
    let budget = Budget::new(profile.max_expanded_mb.unwrap_or(budget::DEFAULT_MB));
    let mut survey = readers::read(source, inputs.links.as_ref(), encoding, &budget, notes)?;
    for file in &inputs.surveys {
        let surveyed = readers::read_surveyed(file, notes)?;
        measurements::merge(&mut survey, surveyed, notes);
    }
    let own_models =
        inputs.models.as_ref().map(|file| readers::read_models(file, encoding, &budget, notes)).transpose()?;
    if survey.name.is_empty() {
        survey.name = Path::new(&source.name).file_name().unwrap_or_default().to_string_lossy().into_owned();
    }
    assemble::scenario(survey, profile, own_models.unwrap_or_default(), notes).map_err(|cause| source.error(cause))
}
