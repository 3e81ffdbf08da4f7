//! Gives a topology its conflicts from the terrain, and its radio links unless the map has listed them.

use std::collections::HashMap;

use super::{
    Ground,
    budget::{LinkBudget, Station},
    drawing::relief,
    survey::{Finding, places, survey},
};
use crate::{
    api::{Fault, Phrase, v1, v1::interference::Model},
    radio::terrain::pairs_within,
};

/// What a user should hear of.
#[derive(Default)]
pub struct Remarks {
    pub warnings: Vec<Phrase>,
    /// Listed links that the model finds too weak, each with its diffraction loss.
    pub doubted_links: Vec<String>,
    /// Pairs that the model would link, and that the map does not.
    pub unlisted_links: Vec<String>,
    pub modelled_links: usize,
    pub only_disturbing: usize,
}

/// With `sets_conflicts`, the topology's interference model is replaced.
pub fn apply(
    topology: &mut v1::Topology,
    terrain: &mut v1::Terrain,
    ground: &Ground,
    sets_conflicts: bool,
) -> Result<Remarks, Fault> {
    let budget = LinkBudget::new(terrain, &topology.channels)?;
    let (nodes, stations) = stations_of(&topology.nodes, &budget)?;
    let listed = listed_links(topology, &stations);
    let mut pairs = pairs_within(&places(&stations), budget.reach_m(&stations).min(terrain.max_distance_m))?;
    let is_near =
        |&[a, b]: &[usize; 2]| a < b && stations[a].place.distance_m(stations[b].place) <= terrain.max_distance_m;
    pairs.extend(listed.keys().map(|&[a, b]| [a.min(b), a.max(b)]).filter(is_near));
    pairs.sort_unstable();
    pairs.dedup();
    let is_listed = |[a, b]: [usize; 2]| listed.contains_key(&[a, b]) || listed.contains_key(&[b, a]);
    let (findings, warnings) = survey(ground, &budget, &stations, &pairs, is_listed)?;

    let mut remarks = Remarks { warnings, ..Default::default() };
    let place = if terrain.outdoor { " outdoors" } else { "" };
    for channel in budget.channels.iter().filter(|channel| !channel.is_allowed()) {
        remarks.warnings.push(
            format!("channel {} is not allowed in {}{place}, so no modelled link uses it", channel.id, terrain.country)
                .into(),
        );
    }
    for finding in findings {
        let [a, b] = finding.ends;
        if sets_conflicts {
            for ((sender, receiver), _) in [(a, b), (b, a)].into_iter().zip(finding.disturbs).filter(|&(_, it)| it) {
                topology.nodes[nodes[sender]].disturbs.push(stations[receiver].id.clone());
            }
        }
        remarks.only_disturbing += usize::from(finding.disturbs.contains(&true) && finding.links.is_none());
        if !terrain.links_are_modelled {
            compare(finding, &stations, &listed, &mut topology.links, &mut remarks);
        } else if let Some(links) =
            finding.links.filter(|_| is_in_range(&topology.nodes, [nodes[a], nodes[b]], &stations[a], &stations[b]))
        {
            topology.links.extend(*links);
            remarks.modelled_links += 1;
        }
    }
    if sets_conflicts {
        let model = Some(Model::HopCount(v1::HopCount { hops: 1 }));
        topology.interference = Some(v1::Interference { model, ..Default::default() });
    }
    terrain.relief = relief(&ground.elevation, &places(&stations));
    Ok(remarks)
}

/// Those nodes that are stations, by their indexes, and the stations.
pub(super) fn stations_of(nodes: &[v1::Node], budget: &LinkBudget) -> Result<(Vec<usize>, Vec<Station>), Fault> {
    let mut found = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        found.extend(budget.station(node)?.map(|station| (index, station)));
    }
    Ok(found.into_iter().unzip())
}

/// The index of each radio link between stations, by those.
pub(super) fn listed_links(topology: &v1::Topology, stations: &[Station]) -> HashMap<[usize; 2], usize> {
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

/// A range that a site states still holds.
fn is_in_range(nodes: &[v1::Node], ends: [usize; 2], a: &Station, b: &Station) -> bool {
    ends.iter().filter_map(|&end| nodes[end].transmission_range_m).all(|range_m| a.place.distance_m(b.place) <= range_m)
}

/// A listed link stays as it is, and only gets its profile.
fn compare(
    finding: Finding,
    stations: &[Station],
    listed: &HashMap<[usize; 2], usize>,
    links: &mut [v1::Link],
    remarks: &mut Remarks,
) {
    let (name, is_modelled) = (finding.ends.map(|end| stations[end].id.as_str()).join(" - "), finding.links.is_some());
    let Some(&index) = listed.get(&finding.ends) else {
        remarks.unlisted_links.extend(is_modelled.then_some(name));
        return;
    };
    let profile = finding.profile.map(|it| *it).or_else(|| finding.links?[0].profile.take());
    if let Some(profile) = profile.as_ref().filter(|_| !is_modelled) {
        remarks.doubted_links.push(format!(
            "{name} ({:.0} m, {:.0} dB of diffraction)",
            profile.distance_m, profile.diffraction_loss_db
        ));
    }
    links[index].profile = profile;
}
