//! Turns map exports and spreadsheets into scenarios.
//!
//! Each reader fills a [`Survey`] with what its file says. [`assemble`] then cleans that up and adds what
//! it lacks, so every format gets the same repairs.

mod assemble;
mod json;
mod meshviewer;
mod netjson;
mod notes;
mod profile;
mod sheet;
mod sites;
mod spectrum;
mod survey;

use encoding_rs::Encoding;
pub use notes::Notes;
pub use profile::Profile;

use self::survey::Survey;
use super::{FileError, source::Source};
use crate::api::v1;

/// `links` is a table that goes with a table of sites.
pub fn import(
    source: &Source,
    links: Option<&Source>,
    encoding: Option<&'static Encoding>,
    profile: &Profile,
    notes: &mut Notes,
) -> Result<v1::Scenario, FileError> {
    let mut text_of = |source: &Source| {
        let text = source.text(encoding)?;
        text.guess.into_iter().for_each(|guess| notes.assume(format!("{guess} (--encoding)")));
        Ok::<_, FileError>(text.content)
    };
    let (text, links) = (text_of(source)?, links.map(|links| Ok((links, text_of(links)?))).transpose()?);
    let is_json =
        source.extension == "json" || (source.extension != "csv" && text.trim_start().starts_with(['{', '[']));
    let survey = match links {
        Some(_) if is_json => return Err(source.error("--links goes with a CSV table of sites, and this is JSON")),
        None if is_json => from_json(&text, notes).map_err(|cause| source.error(cause))?,
        _ => {
            let mut survey = sites::read_sites(&text, notes).map_err(|cause| source.error(cause))?;
            survey.links = links
                .map(|(source, text)| sites::read_links(&text, notes).map_err(|cause| source.error(cause)))
                .transpose()?;
            survey
        }
    };
    assemble::scenario(survey, profile, notes).map_err(|cause| source.error(cause))
}

fn from_json(text: &str, notes: &mut Notes) -> Result<Survey, String> {
    let document: serde_json::Value = serde_json::from_str(text).map_err(|error| error.to_string())?;
    if netjson::recognises(&document) {
        netjson::read(&document, notes)
    } else if meshviewer::recognises(&document) {
        Ok(meshviewer::read(&document, notes))
    } else if json::member(&document, "topology").is_some() {
        Err("this is a scenario already; give it to `meshplan solve`".to_owned())
    } else {
        Err("this is neither meshviewer.json (nodes with a node_id) nor a NetJSON NetworkGraph (nodes with an id)"
            .to_owned())
    }
}
