//! Turns map exports and spreadsheets into scenarios.
//!
//! 1. [`container`] undoes archives and encodings, within the [`budget`].
//! 2. One of the [`readers`] turns the content into tables, and holds only what is peculiar to its format.
//! 3. [`tables`] reads nodes and links from those by the user's [`mapping`], and enters them in the [`account`].
//! 4. [`assemble`] repairs that survey and adds what it lacks. It settles the fate of every record.

mod account;
mod antennas;
mod archive;
mod assemble;
mod budget;
mod candidates;
mod container;
mod context;
mod coordinates;
mod demands;
mod directions;
mod distance_rates;
mod foreign;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod json;
mod lines;
pub mod mapping;
mod mapping_check;
mod measurements;
mod notes;
mod options;
mod options_check;
mod outdoors;
mod over_terrain;
mod patterns;
mod places;
pub mod profile;
mod quantities;
mod radios;
mod readers;
mod repairs;
pub mod scenario_file;
mod selection;
mod signals;
mod sites;
mod spectrum;
mod stock;
mod summary;
mod survey;
mod tables;
mod vocabulary;
mod workbook;
mod xml;

use std::path::Path;

pub use candidates::candidates;
use encoding_rs::Encoding;
pub use mapping_check::check_meanings;
pub use notes::Notes;
pub use options::Options;
pub use options_check::check as check_options;
pub use patterns::EXTENSIONS as PATTERN_EXTENSIONS;
pub use readers::format_of;
pub use sites::{PlacedSite, placed_sites};
#[cfg(any(test, fuzzing))]
pub use summary::has_forgotten_records;
pub use summary::{account_of, summary};

use self::{account::Kind, budget::SizeBudget, context::Context, survey::Survey};
use crate::{
    api::{Fault, field, phrase, v1},
    files::{FileError, source::Source},
    radio::propagation::Ground,
};

/// The files of one import.
pub struct Inputs {
    pub map: Source,
    /// The links between the sites of `map`.
    pub links: Option<Source>,
    /// The output of the survey script, for routers of `map`.
    pub surveys: Vec<Source>,
    /// A table of router models.
    pub models: Option<Source>,
    /// The antenna patterns that `map` may name.
    pub patterns: Vec<Source>,
    pub encoding: Option<&'static Encoding>,
}

pub fn import(
    inputs: &Inputs,
    options: &Options,
    ground: Option<&Ground>,
    notes: &mut Notes,
) -> Result<v1::Scenario, FileError> {
    let budget = SizeBudget::of(options);
    // With terrain, signals are read as for the SINR model, since the link budget is fitted to them.
    let interference = if ground.is_some() { v1::ImportedInterference::Sinr.into() } else { options.interference };
    let for_reading = &Options { interference, ..options.clone() };
    let mut context = Context {
        encoding: inputs.encoding,
        reads_antennas: ground.is_some(),
        ..Context::new(for_reading, &budget, notes)
    };
    let error = |fault: Fault| inputs.map.error(fault);

    let mut survey = nodes_and_links(inputs, &mut context)?;
    mapping_check::check_matches(options, &context.notes.account).map_err(error)?;
    if survey.sites.is_empty() {
        survey.add_sites_of_links(&mut context.notes.account);
    }
    lines::join(&mut survey, &budget, context.notes).map_err(error)?;
    for file in &inputs.surveys {
        context.notes.account.begin_file(&file.name, "the survey script's output");
        let routers = readers::iw::routers(&file.text(None)?.content, Kind::Other, &mut context);
        measurements::merge(&mut survey, routers.map_err(|fault| file.error(fault))?, context.notes);
    }
    survey.patterns = patterns::resolve(&mut survey.sites, inputs, &mut context)?;
    let own_models = inputs.models.as_ref().map(|file| stock::model_tables::read(file, &mut context)).transpose()?;
    if survey.name.is_empty() {
        survey.name = Path::new(&inputs.map.name).file_name().unwrap_or_default().to_string_lossy().into_owned();
    }
    // Antennas that stand above the terrain are outdoors.
    let outdoor = options.outdoor.or(Some(ground.is_some()));
    let options = &Options { outdoor, ..signals::with_measured_channels(&survey, options) };
    assemble::scenario(survey, options, own_models.unwrap_or_default(), &budget, ground, notes).map_err(error)
}

fn nodes_and_links(inputs: &Inputs, context: &mut Context) -> Result<Survey, FileError> {
    let Some(file) = &inputs.links else { return readers::read(&inputs.map, context) };
    context.expected = Some(Kind::Nodes);
    let mut survey = readers::read(&inputs.map, context)?;
    if survey.links.as_ref().is_some_and(|links| !links.is_empty()) {
        return Err(inputs.map.error(phrase!("it has links of its own, so leave out ", field::LINKS)));
    }
    context.expected = Some(Kind::Links);
    let other = readers::read(file, context)?;
    let ends = [field::COLUMNS.entry("Here", "source"), field::COLUMNS.entry("There", "target")];
    let lacking = Fault::new("it lists no links").remedy(phrase!("name the columns of their ends as in ", ends));
    survey.links = Some(other.links.ok_or_else(|| file.error(lacking))?);
    survey.routing = survey.routing.or(other.routing);
    for site in other.sites {
        context.notes.account.leave_out(site.record, "nodes in the file of links", site.id);
    }
    Ok(survey)
}
