//! What a user should hear of a topology's links over the terrain.

use std::collections::HashMap;

use super::{budget::LinkBudget, cut_off::NoPath, station::Station};
use crate::api::{Phrase, v1};

#[derive(Default)]
pub struct Remarks {
    pub warnings: Vec<Phrase>,
    /// Listed links that the model finds too weak, each with its diffraction loss.
    pub doubted_links: Vec<String>,
    /// Pairs that the model would link, and that the map does not.
    pub unlisted_links: Vec<String>,
    pub modelled_links: usize,
    pub only_disturbing: usize,
    /// The antennas that have been aimed, each with where it points.
    pub aimed: Vec<String>,
    /// Those of relays and gateways for which nothing was found to point at.
    pub idle: Vec<String>,
    /// By the id of each site that no gateway reaches, if the links are modelled.
    pub cut_off: HashMap<String, NoPath>,
}

pub fn warn_of_barred_channels(budget: &LinkBudget, terrain: &v1::Terrain, remarks: &mut Remarks) {
    let place = format!("{}{}", terrain.country, if terrain.outdoor { " outdoors" } else { "" });
    for channel in budget.channels.iter().filter(|channel| !channel.is_allowed()) {
        remarks
            .warnings
            .push(format!("channel {} is not allowed in {place}, so no modelled link uses it", channel.id).into());
    }
}

pub fn note_pointing(station: &Station, aimed: &[u32], remarks: &mut Remarks) {
    for (number, antenna) in (0..).zip(&station.antennas) {
        let name = antenna.radio.map_or(station.id.clone(), |radio| format!("{} radio {radio}", station.id));
        match antenna.pointing.azimuth_deg.zip(antenna.pointing.tilt_deg) {
            Some((azimuth, tilt)) if aimed.contains(&number) => {
                remarks.aimed.push(format!("{name} at {azimuth}° with a tilt of {tilt}°"))
            }
            None if !station.is_customer => remarks.idle.push(name),
            _ => {}
        }
    }
}
