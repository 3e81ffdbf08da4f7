//! Gives a topology its conflicts from the terrain, and its radio links unless the map has listed them.

use std::collections::BTreeSet;

use super::{
    Ground,
    budget::LinkBudget,
    calibration::{Measured, Measurements},
    cut_off,
    drawing::relief,
    listed::{compare, listed_links},
    remarks::{Remarks, note_pointing, warn_of_barred_channels},
    rounded,
    station::Station,
    survey::{Survey, faintest_dbm, places},
};
use crate::{
    api::{Fault, v1, v1::interference::Model},
    radio::terrain::pairs_within,
};

/// What becomes of the topology's model of interference.
#[derive(Clone, Copy, PartialEq)]
pub enum Conflicts {
    /// It stays as it is.
    Kept,
    /// Links conflict where an end of one hears an end of the other.
    ByPairs,
    /// The SINR model, with the signals between all antennas.
    Summed,
}

pub fn apply(
    topology: &mut v1::Topology,
    terrain: &mut v1::Terrain,
    ground: &Ground,
    (conflicts, measured): (Conflicts, &[Measured]),
) -> Result<Remarks, Fault> {
    let (mut budget, is_summed) = (LinkBudget::new(terrain, &topology.channels)?, conflicts == Conflicts::Summed);
    let (nodes, stations) = Station::all_of(&topology.nodes, &budget)?;
    let listed = listed_links(topology, &stations);
    let is_listed = |[a, b]: [usize; 2]| listed.contains_key(&[a, b]) || listed.contains_key(&[b, a]);
    let measurements = Measurements::new(measured, &stations);
    let mut pairs = near_pairs(&stations, measurements.pairs(), terrain.max_distance_m);
    // The offset decides how far signals reach and where antennas point, so a first fit comes before both.
    if !pairs.is_empty() {
        let first =
            measurements.fit(&Survey::new(ground, (budget.clone(), is_summed), stations.clone(), pairs.clone())?);
        budget.offset_db = first.map_or(0.0, |(calibration, _)| calibration.offset_db);
    }
    let reach_m = budget.reach_m(&stations, faintest_dbm(&budget, is_summed));
    pairs.extend(near_pairs(&stations, listed.keys().copied(), terrain.max_distance_m));
    pairs.extend(pairs_within(&places(&stations), reach_m.min(terrain.max_distance_m))?);
    pairs.sort_unstable();
    pairs.dedup();
    let mut survey = Survey::new(ground, (budget, is_summed), stations, pairs)?;

    survey.aim(|ends| terrain.links_are_modelled || is_listed(ends), !terrain.links_are_modelled);
    let (calibration, residuals) = measurements.fit(&survey).unzip();
    (terrain.calibration, survey.budget.offset_db) = (calibration, calibration.map_or(0.0, |it| it.offset_db));
    let (findings, warnings) = survey.findings(is_listed);
    let mut remarks = Remarks { warnings, ..Default::default() };
    warn_of_barred_channels(&survey.budget, terrain, &mut remarks);
    for (station, &node) in survey.stations.iter().zip(&nodes) {
        note_pointing(station, &station.record_pointing(&mut topology.nodes[node]), &mut remarks);
    }

    let (stations, mut signals) = (&survey.stations, Vec::new());
    for mut finding in findings {
        let [a, b] = finding.ends;
        if conflicts == Conflicts::ByPairs {
            for ((sender, receiver), _) in [(a, b), (b, a)].into_iter().zip(finding.disturbs).filter(|&(_, it)| it) {
                topology.nodes[nodes[sender]].disturbs.push(stations[receiver].id.clone());
            }
        }
        for mut signal in std::mem::take(&mut finding.signals) {
            let ends = if signal.source == stations[a].id { [a, b] } else { [b, a] };
            // Where a signal has been measured, that counts, and not the model's.
            if let Some(residual_db) = residuals.as_ref().and_then(|all| all.get(&ends)) {
                signal.dbm = Some(rounded(signal.dbm() + residual_db, 2).clamp(-250.0, 30.0));
            }
            signals.push(signal);
        }
        remarks.only_disturbing += usize::from(finding.disturbs.contains(&true) && finding.links.is_none());
        if !terrain.links_are_modelled {
            compare(finding, &survey.judge(), &listed, &mut topology.links, &mut remarks);
        } else if let Some(links) =
            finding.links.filter(|_| is_in_range(&topology.nodes, [nodes[a], nodes[b]], &stations[a], &stations[b]))
        {
            topology.links.extend(*links);
            remarks.modelled_links += 1;
        }
    }
    for (ends, link) in listed_links(topology, stations) {
        topology.links[link].measured_dbm = measurements.dbm(ends);
    }
    let model = match conflicts {
        Conflicts::Kept => None,
        Conflicts::ByPairs => Some(Model::HopCount(v1::HopCount { hops: 1 })),
        Conflicts::Summed => Some(Model::Sinr(sinr_model(&survey, signals, &mut remarks))),
    };
    if model.is_some() {
        topology.interference = Some(v1::Interference { model, ..Default::default() });
    }
    if terrain.links_are_modelled {
        remarks.cut_off = cut_off::explain(topology, &survey);
    }
    terrain.relief = relief(&ground.elevation, &places(stations));
    Ok(remarks)
}

/// Those of `pairs` that are at most `max_distance_m` apart, each once and with its lower number first.
fn near_pairs(stations: &[Station], pairs: impl Iterator<Item = [usize; 2]>, max_distance_m: f64) -> Vec<[usize; 2]> {
    let is_near = |&[a, b]: &[usize; 2]| a < b && stations[a].place.distance_m(stations[b].place) <= max_distance_m;
    Vec::from_iter(BTreeSet::from_iter(pairs.map(|[a, b]| [a.min(b), a.max(b)]).filter(is_near)))
}

/// Lists as adjacent each two base channels that have less than `guard_mhz` between them.
pub fn mark_adjacent_channels(
    channels: &mut [v1::Channel],
    terrain: &v1::Terrain,
    guard_mhz: f64,
) -> Result<(), Fault> {
    let known = LinkBudget::new(terrain, channels)?.channels;
    for (place, channel) in channels.iter_mut().enumerate().filter(|&(place, _)| known[place].is_base()) {
        let near = known[..place].iter().filter(|other| other.is_base() && other.gap_mhz(&known[place]) < guard_mhz);
        channel.adjacent_to =
            near.map(|other| other.id.clone()).filter(|id| !channel.interferes_with.contains(id)).collect();
    }
    Ok(())
}

/// The model has one table of rates, so it takes what all radios have in common.
fn sinr_model(survey: &Survey, signals: Vec<v1::Signal>, remarks: &mut Remarks) -> v1::Sinr {
    let phys = || survey.stations.iter().flat_map(|station| &station.antennas).map(|antenna| antenna.phy);
    let common = phys().reduce(|one, other| one.shared_with(other)).unwrap_or(survey.budget.phy);
    if phys().any(|phy| phy != common) {
        let cause = "the radios differ in their standards or streams, and the SINR model has one table of rates";
        remarks.warnings.push(format!("{cause}, so all are planned as {}", common.name()).into());
    }
    v1::Sinr { margin_db: survey.budget.fade_margin_db, signals, ..common.sinr_model() }
}

/// A range that a site states still holds.
fn is_in_range(nodes: &[v1::Node], ends: [usize; 2], a: &Station, b: &Station) -> bool {
    ends.iter().filter_map(|&end| nodes[end].transmission_range_m).all(|range_m| a.place.distance_m(b.place) <= range_m)
}
