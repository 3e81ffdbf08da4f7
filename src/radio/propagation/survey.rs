//! Follows the paths between stations over the terrain.

use super::{
    aim,
    budget::LinkBudget,
    finding::{FAINTEST_DB, Finding, Judge},
    path::Paths,
    station::Station,
};
use crate::{
    api::{Fault, Phrase, field, phrase, quote},
    radio::terrain::{Elevation, Place, Surface},
};

const NAMES_SHOWN: usize = 8;

/// The elevation files, and how many threads may work on them.
pub struct Ground {
    pub elevation: Elevation,
    pub threads: usize,
}

/// Some stations, and the surface between those pairs of them that may matter.
pub struct Survey<'a> {
    pub budget: LinkBudget,
    pub stations: Vec<Station>,
    /// Whether findings list the signals that the SINR model needs.
    lists_signals: bool,
    surface: Surface,
    ground: &'a Ground,
}

pub fn places(stations: &[Station]) -> Vec<Place> {
    stations.iter().map(|station| station.place).collect()
}

/// The weakest signal that is of any interest.
pub fn faintest_dbm(budget: &LinkBudget, lists_signals: bool) -> f64 {
    budget.noise_dbm() - if lists_signals { FAINTEST_DB } else { 0.0 }
}

impl<'a> Survey<'a> {
    pub fn new(
        ground: &'a Ground,
        (mut budget, lists_signals): (LinkBudget, bool),
        mut stations: Vec<Station>,
        pairs: Vec<[usize; 2]>,
    ) -> Result<Self, Fault> {
        let surface = Surface::load(&ground.elevation, places(&stations), pairs)?;
        for (site, station) in stations.iter_mut().enumerate() {
            station.ground_m = surface.height_m(site).map(f64::from);
        }
        if lists_signals {
            budget.level_bands();
        }
        Ok(Self { budget, stations, lists_signals, surface, ground })
    }

    /// The paths of the pairs that are `wanted`, as far as the whole of each has heights.
    pub fn paths(&self, wanted: impl Fn([usize; 2]) -> bool + Sync) -> Vec<Paths> {
        let (stations, channels) = (&self.stations, &self.budget.channels);
        self.surface.map_some(self.ground.threads, wanted, |ends, profile| {
            Some(Paths::new(stations, ends, Some(profile?), channels))
        })
    }

    /// Aims the antennas that need it, along the `wanted` pairs. With `trusts_links`, those are linked whatever the model says.
    /// Returns what it takes to reach a gateway from each station, or nothing if no antenna needs aiming.
    pub fn aim(&mut self, wanted: impl Fn([usize; 2]) -> bool + Sync, trusts_links: bool) -> Vec<aim::Cost> {
        let (stations, budget) = (&self.stations, &self.budget);
        if stations.iter().flat_map(|station| &station.antennas).all(|antenna| antenna.is_aimed()) {
            return Vec::new();
        }
        let may_link = |ends: [usize; 2]| {
            let [a, b] = ends.map(|end| &stations[end]);
            !(a.is_customer && b.is_customer) && budget.may_reach([a, b], budget.least_link_dbm())
        };
        let paths = self.paths(|ends| wanted(ends) && (trusts_links || may_link(ends)));
        aim::aim(&mut self.stations, &paths, &self.budget, trusts_links)
    }

    pub fn judge(&self) -> Judge<'_> {
        Judge { budget: &self.budget, stations: &self.stations, lists_signals: self.lists_signals }
    }

    /// A finding for each pair that is listed or may be heard, and warnings about the terrain.
    pub fn findings(&self, is_listed: impl Fn([usize; 2]) -> bool + Sync) -> (Vec<Finding>, Vec<Phrase>) {
        let (judge, faintest_dbm) = (self.judge(), faintest_dbm(&self.budget, self.lists_signals));
        let matters = |ends: [usize; 2]| {
            let stations = ends.map(|end| &judge.stations[end]);
            let is_on_air = |station: &&Station| station.antennas.iter().any(|antenna| antenna.is_aimed());
            is_listed(ends) || (stations.iter().all(is_on_air) && judge.budget.may_reach(stations, faintest_dbm))
        };
        let findings = self
            .surface
            .map_some(self.ground.threads, matters, |ends, profile| Some(judge.find(ends, profile, is_listed(ends))));
        let unknown = findings.iter().filter(|finding| !finding.is_known).map(|finding| finding.ends);
        let warnings = warnings(&self.surface, &Vec::from_iter(self.stations.iter().map(|it| it.id.as_str())), unknown);
        (findings, warnings)
    }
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
