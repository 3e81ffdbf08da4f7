//! Spells out relays, new sites and higher masts as candidates with the links that the terrain allows them.

mod aims;
mod candidates;

use std::collections::{HashMap, HashSet};

use self::{
    aims::{Aims, keep_peers},
    candidates::{Role, Today, add_masts, add_relays},
};
use super::{
    FADE_MARGINS_DB, Ground, MAX_DISTANCES_M,
    budget::LinkBudget,
    finding::Finding,
    listed::{ListedLinks, listed_links},
    station::Station,
    survey::{Survey, faintest_dbm, places, some_of},
};
use crate::{
    api::{
        Fault, Phrase, changed_by, field, phrase, quote, v1,
        v1::{interference::Model, upgrade::Kind},
    },
    radio::terrain::pairs_within,
};

/// Returns warnings. Candidates that list their own links stay as they are.
pub fn spell_out(scenario: &v1::Scenario, offers: &mut v1::Offers, ground: &Ground) -> Result<Vec<Phrase>, Fault> {
    let lacking =
        Fault::new("the scenario knows nothing of its terrain").remedy(phrase!("import it with ", field::TERRAIN));
    let (terrain, topology) = scenario.terrain.as_ref().zip(scenario.topology.as_ref()).ok_or(lacking)?;
    let is_sound =
        FADE_MARGINS_DB.contains(&terrain.fade_margin_db) && MAX_DISTANCES_M.contains(&terrain.max_distance_m);
    if !(is_sound && terrain.top_rate_mbps.is_finite()) {
        return Err("the scenario's terrain has a fade margin, a distance or a rate that is out of range".into());
    }
    let budget = LinkBudget::new(terrain, &topology.channels)?;
    let (nodes, mut stations) = Station::all_of(&topology.nodes, &budget)?;
    let nodes: Vec<&v1::Node> = nodes.into_iter().map(|index| &topology.nodes[index]).collect();
    let listed = listed_links(topology, &stations);
    keep_peers(&mut stations, &topology.links, &listed);

    let (own_candidates, mut roles) = (offers.candidates.len(), vec![Role::Node; stations.len()]);
    add_masts(offers, &stations);
    add_relays(offers, &nodes, &stations, &listed);
    for (candidate, upgrade) in offers.candidates.iter_mut().enumerate() {
        let today = Today { nodes: &nodes, stations: &stations[..nodes.len()], budget: &budget };
        if let Some((station, role)) = today.station_for(candidate, upgrade, candidate >= own_candidates)? {
            stations.push(station);
            roles.push(role);
        }
    }
    let is_summed = topology.sinr().is_some();
    let reach_m = budget.reach_m(&stations, faintest_dbm(&budget, is_summed));
    let mut pairs = pairs_within(&places(&stations), reach_m.min(terrain.max_distance_m))?;
    pairs.retain(|&[a, b]| stations[a].id != stations[b].id);
    let mut survey = Survey::new(ground, (budget, is_summed), stations, pairs)?;
    let mut aims = Aims::settle(&mut survey, &roles);
    let (findings, mut warnings) = survey.findings(|_| false);

    let model = topology.interference.as_ref().and_then(|it| it.model.as_ref());
    let reads_lists = model == Some(&Model::HopCount(v1::HopCount { hops: 1 }));
    for finding in &findings {
        match finding.ends.map(|end| roles[end]) {
            [Role::Node, Role::Node] => aims.note(finding, &survey.stations, reads_lists),
            _ => note_disturbance(finding, (&survey.stations, &roles), reads_lists, &mut offers.candidates),
        }
    }
    let measured = (!terrain.links_are_modelled).then_some(&listed);
    let is_useful = give_links(&findings, &roles, measured, &mut offers.candidates);
    for (station, role) in survey.stations.iter().zip(&roles) {
        if let Some(candidate) = role.candidate() {
            give_aims(&mut offers.candidates[candidate], station, &aims);
        }
    }
    warnings.extend(drop_useless(offers, &is_useful, own_candidates).map(Phrase::from));
    if offers.candidates.is_empty() && !is_useful.is_empty() {
        warnings
            .push(changed_by("no mast or site on offer would gain any link over the terrain", [field::MAST_RAISE_M]));
    }
    Ok(warnings)
}

/// Gives each candidate its links, and returns by candidate whether it gains any. `measured` are the links that a map has listed.
fn give_links(
    findings: &[Finding],
    roles: &[Role],
    measured: Option<&ListedLinks>,
    candidates: &mut [v1::Upgrade],
) -> Vec<bool> {
    let today: HashMap<[usize; 2], &[v1::Link; 2]> =
        findings.iter().filter_map(|it| Some((it.ends, it.links.as_deref()?))).collect();
    let mut is_useful = vec![true; candidates.len()];
    for candidate in roles.iter().filter_map(|role| role.candidate()) {
        is_useful[candidate] = false;
    }
    for (finding, links) in findings.iter().filter_map(|finding| Some((finding, finding.links.as_deref()?))) {
        // Between two sites, each lists one direction, since a site that lists none would be linked by distance.
        // These are the pairs of `Role::may_link_to`.
        let owners = match finding.ends.map(|end| roles[end]) {
            [Role::Node, Role::Site { candidate, .. }] => [candidate; 2],
            [Role::Site { candidate: first, is_relay: false }, Role::Site { candidate, .. }] => [first, candidate],
            [Role::Node, Role::Mast { candidate, of }] => {
                let ends = [finding.ends[0].min(of), finding.ends[0].max(of)];
                // Measured links overrule the model, so there a mast offers only links that neither of them has today.
                if measured.is_some_and(|listed| today.contains_key(&ends) || listed.contains_key(&ends)) {
                    continue;
                }
                is_useful[candidate] |= today.get(&ends).is_none_or(|before| speed(links) > speed(before));
                [candidate; 2]
            }
            _ => continue,
        };
        for (owner, link) in owners.into_iter().zip(links) {
            match &mut candidates[owner].kind {
                Some(Kind::Mast(mast)) => mast.links.push(link.clone()),
                Some(Kind::Site(site)) => {
                    site.links.push(link.clone());
                    is_useful[owner] = true;
                }
                _ => {}
            }
        }
    }
    is_useful
}

/// Orders a pair's links by their capacities, and then by how few channels fall short of those.
fn speed(links: &[v1::Link; 2]) -> (f64, f64) {
    let shortfall =
        |link: &v1::Link| link.channel_rates.iter().filter(|it| it.rate_mbps < link.capacity_mbps).count() as f64;
    (links.iter().map(|link| link.capacity_mbps).sum(), -links.iter().map(shortfall).sum::<f64>())
}

/// A candidate disturbs whomever it would reach, also if that one's mast were raised too. A signal belongs to one offer, so one that
/// holds only if two masts are both bought is left out.
fn note_disturbance(
    finding: &Finding,
    (stations, roles): (&[Station], &[Role]),
    reads_lists: bool,
    candidates: &mut [v1::Upgrade],
) {
    let [other, own] = finding.ends;
    let Some(candidate) = roles[own].candidate() else { return };
    if let Some(disturbs) = disturbs_of(&mut candidates[candidate])
        && reads_lists
        && finding.disturbs.contains(&true)
        && !disturbs.contains(&stations[other].id)
    {
        disturbs.push(stations[other].id.clone());
    }
    // A signal between a mast and a site holds only if both are bought, and a mast's signals to an unbought site are dropped.
    let owner = match [roles[other], roles[own]] {
        [Role::Mast { .. }, Role::Mast { .. }] => return,
        [Role::Mast { candidate, .. }, _] => candidate,
        _ => candidate,
    };
    if let Some(Kind::Mast(v1::NewMast { signals, .. }) | Kind::Site(v1::NewSite { signals, .. })) =
        &mut candidates[owner].kind
    {
        signals.extend_from_slice(&finding.signals);
    }
}

fn disturbs_of(candidate: &mut v1::Upgrade) -> Option<&mut Vec<String>> {
    match candidate.kind.as_mut()? {
        Kind::Mast(v1::NewMast { disturbs, .. })
        | Kind::Site(v1::NewSite { node: Some(v1::Node { disturbs, .. }), .. }) => Some(disturbs),
        _ => None,
    }
}

/// A new site's own antennas are aimed in its node, and those of today's nodes by its `aims`.
fn give_aims(candidate: &mut v1::Upgrade, station: &Station, aims: &Aims) {
    match &mut candidate.kind {
        Some(Kind::Mast(mast)) => mast.aims = aims.needed_by(&mast.links),
        Some(Kind::Site(v1::NewSite { node: Some(node), links, aims: own, .. })) => {
            station.record_pointing(node);
            *own = aims.needed_by(links);
        }
        _ => {}
    }
}

/// Returns a warning if any of the user's own candidates goes.
fn drop_useless(offers: &mut v1::Offers, is_useful: &[bool], own_candidates: usize) -> Option<String> {
    let (mut gone_sites, mut own_gone) = (HashSet::new(), Vec::new());
    for (index, candidate) in std::mem::take(&mut offers.candidates).into_iter().enumerate() {
        let name = match &candidate.kind {
            Some(Kind::Site(v1::NewSite { node: Some(node), .. })) if !is_useful[index] => {
                gone_sites.insert(node.id.clone()).then_some(&node.id)
            }
            Some(Kind::Mast(mast)) if !is_useful[index] => Some(&mast.node),
            _ => {
                offers.candidates.push(candidate);
                continue;
            }
        };
        own_gone.extend(name.filter(|_| index < own_candidates).map(|name| quote(name)));
    }
    for candidate in &mut offers.candidates {
        if let Some(disturbs) = disturbs_of(candidate) {
            disturbs.retain(|id| !gone_sites.contains(id));
        }
        if let Some(Kind::Mast(v1::NewMast { signals, .. }) | Kind::Site(v1::NewSite { signals, .. })) =
            &mut candidate.kind
        {
            signals.retain(|signal| !gone_sites.contains(&signal.source) && !gone_sites.contains(&signal.target));
        }
    }
    (!own_gone.is_empty()).then(|| {
        format!("these candidates would gain no link over the terrain, and are left out: {}", some_of(&own_gone))
    })
}
