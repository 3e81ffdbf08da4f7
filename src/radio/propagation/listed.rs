//! The radio links that a topology lists, and what the model adds to them.

use std::collections::HashMap;

use super::{
    finding::{Finding, Judge},
    remarks::Remarks,
    station::Station,
};
use crate::api::v1;

/// The index of each radio link between stations, by those.
pub type ListedLinks = HashMap<[usize; 2], usize>;

pub fn listed_links(topology: &v1::Topology, stations: &[Station]) -> ListedLinks {
    let numbers: HashMap<&str, usize> =
        stations.iter().enumerate().map(|(number, it)| (it.id.as_str(), number)).collect();
    let ends = |link: &v1::Link| Some([*numbers.get(link.source.as_str())?, *numbers.get(link.target.as_str())?]);
    topology
        .links
        .iter()
        .enumerate()
        .filter(|(_, link)| !link.wired)
        .filter_map(|(index, link)| Some((ends(link)?, index)))
        .collect()
}

/// A listed link stays as it is. It only gets its profile, and where its ends have directional antennas, the radios that face
/// each other.
pub fn compare(finding: Finding, judge: &Judge, listed: &ListedLinks, links: &mut [v1::Link], remarks: &mut Remarks) {
    let (stations, [a, b]) = (finding.ends.map(|end| &judge.stations[end]), finding.ends);
    let (name, is_modelled) = (stations.map(|it| it.id.as_str()).join(" - "), finding.links.is_some());
    let Some(&index) = listed.get(&[a, b]) else {
        remarks.unlisted_links.extend(is_modelled.then_some(name));
        return;
    };
    let Some((radios, profile)) = finding.listed.map(|it| *it) else { return };
    if !is_modelled {
        remarks.doubted_links.push(format!(
            "{name} ({:.0} m, {:.0} dB of diffraction)",
            profile.distance_m, profile.diffraction_loss_db
        ));
    }
    links[index].profile = Some(profile);
    if stations.iter().any(|it| it.radios > 1 && it.antennas.iter().any(|antenna| antenna.beam.is_directional())) {
        for (sender, &index) in
            [[a, b], [b, a]].iter().enumerate().filter_map(|(sender, ends)| Some((sender, listed.get(ends)?)))
        {
            keep_radios(&mut links[index], judge.radio_pairs(finding.ends, radios, sender));
        }
    }
}

/// What the map says of a link's radios overrules the model.
fn keep_radios(link: &mut v1::Link, facing: Vec<v1::RadioPair>) {
    let is_facing = |pair: &v1::RadioPair| {
        facing.iter().any(|it| (it.source_radio, it.target_radio) == (pair.source_radio, pair.target_radio))
    };
    if link.radio_pairs.is_empty() {
        link.radio_pairs = facing;
    } else if link.radio_pairs.iter().any(is_facing) {
        link.radio_pairs.retain(is_facing);
    }
}
