//! Applies the link budget to pairs of stations.

use super::{
    budget::{LinkBudget, Station},
    drawing::path_profile,
};
use crate::{
    api::{Fault, Phrase, field, phrase, quote, v1},
    radio::terrain::{Diffraction, Elevation, Place, Profile, Surface, free_space_loss_db},
};

const NAMES_SHOWN: usize = 8;

/// The elevation files, and how many threads may work on them.
pub struct Ground {
    pub elevation: Elevation,
    pub threads: usize,
}

/// What the model says of a pair.
pub struct Finding {
    pub ends: [usize; 2],
    /// Whether the whole path has heights. If not, the pair gets no link, and disturbs as in free space.
    pub is_known: bool,
    /// Whether the first disturbs the second, and the reverse.
    pub disturbs: [bool; 2],
    /// From the first to the second, which has the profile, and back.
    pub links: Option<Box<[v1::Link; 2]>>,
    /// For a pair that has no links, and whose profile was asked for.
    pub profile: Option<Box<v1::PathProfile>>,
}

pub fn places(stations: &[Station]) -> Vec<Place> {
    stations.iter().map(|station| station.place).collect()
}

/// A finding for each pair, and warnings about the terrain.
pub fn survey(
    ground: &Ground,
    budget: &LinkBudget,
    stations: &[Station],
    pairs: &[[usize; 2]],
    needs_profile: impl Fn([usize; 2]) -> bool + Sync,
) -> Result<(Vec<Finding>, Vec<Phrase>), Fault> {
    let places = places(stations);
    let surface = Surface::load(&ground.elevation, &places, pairs)?;
    let findings =
        surface.map(ground.threads, |ends, profile| find(budget, stations, ends, profile, needs_profile(ends)));
    let unknown = findings.iter().filter(|finding| !finding.is_known).map(|finding| finding.ends);
    let warnings = warnings(&surface, &Vec::from_iter(stations.iter().map(|it| it.id.as_str())), unknown);
    Ok((findings, warnings))
}

fn find(
    budget: &LinkBudget,
    stations: &[Station],
    ends: [usize; 2],
    profile: Option<&Profile>,
    needs_profile: bool,
) -> Finding {
    let [a, b] = ends.map(|end| &stations[end]);
    let (masts_m, distance_m) = ([a.height_m, b.height_m], a.place.distance_m(b.place));
    let diffraction = profile.map(|profile| Diffraction::of(profile, masts_m));
    let loss_db = |frequency_mhz: f64| {
        free_space_loss_db(distance_m, frequency_mhz) + diffraction.as_ref().map_or(0.0, |it| it.loss_db(frequency_mhz))
    };
    let losses_db: Vec<f64> = budget.channels.iter().map(|channel| loss_db(channel.centre_mhz)).collect();
    let disturbs = [budget.disturbs(a, b, &losses_db), budget.disturbs(b, a, &losses_db)];
    let mut finding = Finding { ends, is_known: profile.is_some(), disturbs, links: None, profile: None };
    let Some(profile) = profile else { return finding };
    if let Some((mut links, frequency_mhz)) = budget.links(a, b, &losses_db) {
        links[0].profile = Some(path_profile(profile, masts_m, frequency_mhz));
        finding.links = Some(Box::new(links));
    } else if needs_profile && let Some(channel) = budget.channels.first() {
        finding.profile = Some(Box::new(path_profile(profile, masts_m, channel.centre_mhz)));
    }
    finding
}

/// Of the files, of sites without a height, and of the `unknown` pairs.
pub fn warnings(surface: &Surface, names: &[&str], unknown: impl Iterator<Item = [usize; 2]>) -> Vec<Phrase> {
    let mut warnings = Vec::from_iter(surface.warnings.iter().cloned().map(Phrase::from));
    let lacks_height = |site: &usize| surface.height_m(*site).is_none();
    let mut lost: Vec<String> = (0..names.len()).filter(lacks_height).map(|site| quote(names[site])).collect();
    lost.sort();
    lost.dedup();
    if !lost.is_empty() {
        let cause = "sites are outside the elevation data or in a hole of it, so their paths are unknown";
        warnings.push(format!("{} {cause}: {}", lost.len(), some_of(&lost)).into());
    }
    let mut crossing = unknown.filter(|ends| !ends.iter().any(lacks_height));
    if let Some([a, b]) = crossing.next() {
        let (count, [a, b]) = (1 + crossing.count(), [a, b].map(|site| quote(names[site])));
        let cause =
            format!("{count} paths cross a hole in the elevation data or leave it, and are unknown, such as {a} - {b}");
        warnings.push(phrase!(cause, "; if the holes are water, give its height with ", field::HOLE_HEIGHT_M));
    }
    warnings
}

pub fn some_of(names: &[String]) -> String {
    match names.split_at_checked(NAMES_SHOWN) {
        Some((shown, rest)) if !rest.is_empty() => format!("{} and {} more", shown.join(", "), rest.len()),
        _ => names.join(", "),
    }
}
