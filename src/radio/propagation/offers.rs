//! Spells out relays, new sites and higher masts as candidates with the links that the terrain allows them.

use std::collections::{HashMap, HashSet};

use super::{
    FADE_MARGINS_DB, Ground, HEIGHTS_M, MAX_DISTANCES_M,
    budget::LinkBudget,
    finding::Finding,
    network::listed_links,
    rounded,
    station::Station,
    survey::{Survey, places, some_of},
};
use crate::{
    api::{Fault, Phrase, field, phrase, quote, v1, v1::upgrade::Kind},
    radio::terrain::pairs_within,
};

const MAST_RAISE_M: f64 = 5.0;

/// What a station stands for.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Node,
    /// A candidate that raises the node with this station.
    Mast {
        candidate: usize,
        of: usize,
    },
    /// `is_relay` if it is one of the many that `site_cost` offers.
    Site {
        candidate: usize,
        is_relay: bool,
    },
}

struct Stations {
    all: Vec<Station>,
    roles: Vec<Role>,
}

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
    let (nodes, all) = Station::all_of(&topology.nodes, &budget)?;
    let nodes: Vec<&v1::Node> = nodes.into_iter().map(|index| &topology.nodes[index]).collect();
    let listed = listed_links(topology, &all);

    let own_candidates = offers.candidates.len();
    add_masts(offers, &all);
    add_relays(offers, &nodes, &all, &listed);
    let mut stations = Stations { roles: vec![Role::Node; all.len()], all };
    for (candidate, upgrade) in offers.candidates.iter_mut().enumerate() {
        stations.add(candidate, upgrade, candidate >= own_candidates, &nodes, &budget)?;
    }
    let reach_m = budget.reach_m(&stations.all, budget.noise_dbm()).min(terrain.max_distance_m);
    let mut pairs = pairs_within(&places(&stations.all), reach_m)?;
    pairs.retain(|&[a, b]| stations.all[a].id != stations.all[b].id);
    let (findings, mut warnings) =
        Survey::new(ground, (budget, false), stations.all.clone(), pairs)?.findings(|_| false);

    let today: HashMap<[usize; 2], &Finding> =
        findings.iter().filter(|it| it.links.is_some()).map(|it| (it.ends, it)).collect();
    let mut is_useful = vec![true; offers.candidates.len()];
    for role in &stations.roles {
        if let Role::Mast { candidate, .. } | Role::Site { candidate, .. } = *role {
            is_useful[candidate] = false;
        }
    }
    for finding in &findings {
        stations.note_disturbance(finding, &mut offers.candidates, topology);
        let Some((candidate, links)) = stations.owner(finding).zip(finding.links.as_deref()) else { continue };
        // Measured links overrule the model, so there a mast offers only links that neither of them has today.
        if let (Role::Node, Role::Mast { of, .. }) = finding.ends.map(|end| stations.roles[end]).into() {
            let ends = [finding.ends[0].min(of), finding.ends[0].max(of)];
            let before = today.get(&ends).and_then(|it| it.links.as_deref());
            if !terrain.links_are_modelled && (before.is_some() || listed.contains_key(&ends)) {
                continue;
            }
            is_useful[candidate] |= before.is_none_or(|before| speed(links) > speed(before));
        } else {
            is_useful[candidate] = true;
        }
        // Between two sites, each lists one direction, since a site that lists none would be linked by distance.
        let first =
            if let Role::Site { candidate, .. } = stations.roles[finding.ends[0]] { candidate } else { candidate };
        is_useful[first] |= first != candidate;
        for (owner, link) in [first, candidate].into_iter().zip(links) {
            if let Some(Kind::Mast(v1::NewMast { links, .. }) | Kind::Site(v1::NewSite { links, .. })) =
                &mut offers.candidates[owner].kind
            {
                links.push(link.clone());
            }
        }
    }
    warnings.extend(drop_useless(offers, &is_useful, own_candidates).map(Phrase::from));

    Ok(warnings)
}

fn add_masts(offers: &mut v1::Offers, stations: &[Station]) {
    let (Some(cost), raise_m) = (offers.mast_cost.take(), offers.mast_raise_m.take().unwrap_or(MAST_RAISE_M)) else {
        return;
    };
    let has_own = |it: &v1::Upgrade| if let Some(Kind::Mast(mast)) = &it.kind { Some(mast.node.clone()) } else { None };
    let quoted: HashSet<String> = offers.candidates.iter().filter_map(has_own).collect();
    for station in stations.iter().filter(|station| !quoted.contains(&station.id)) {
        let mast =
            v1::NewMast { node: station.id.clone(), height_m: station.height_m() + raise_m, ..Default::default() };
        offers.candidates.push(v1::Upgrade { cost: Some(cost), kind: Some(Kind::Mast(mast)) });
    }
}

/// One halfway along each radio link.
fn add_relays(offers: &mut v1::Offers, nodes: &[&v1::Node], stations: &[Station], listed: &HashMap<[usize; 2], usize>) {
    let Some(cost) = offers.site_cost.take() else { return };
    let sites = offers
        .candidates
        .iter()
        .filter_map(|it| if let Some(Kind::Site(site)) = &it.kind { site.node.as_ref() } else { None });
    let taken: HashSet<String> = nodes.iter().copied().chain(sites).map(|node| node.id.clone()).collect();
    let mut pairs: Vec<[usize; 2]> = listed.keys().copied().filter(|&[a, b]| a < b).collect();
    pairs.sort_unstable();
    let ids = (1..).map(|number| format!("relay-{number}")).filter(|id| !taken.contains(id));
    for ([a, b], id) in pairs.into_iter().zip(ids) {
        let middle = stations[a].place.toward(stations[b].place, 0.5);
        let [latitude_deg, longitude_deg] =
            [middle.latitude, middle.longitude].map(|degrees| Some(rounded(degrees, 7)));
        let position = Some(v1::Position { latitude_deg, longitude_deg, ..Default::default() });
        let label = format!("relay halfway from {} to {}", nodes[a].id, nodes[b].id);
        let site =
            v1::NewSite { node: Some(v1::Node { id, label, position, ..Default::default() }), links: Vec::new() };
        offers.candidates.push(v1::Upgrade { cost: Some(cost), kind: Some(Kind::Site(site)) });
    }
}

/// Orders a pair's links by their capacities, and then by how few channels fall short of those.
fn speed(links: &[v1::Link; 2]) -> (f64, f64) {
    let shortfall =
        |link: &v1::Link| link.channel_rates.iter().filter(|it| it.rate_mbps < link.capacity_mbps).count() as f64;
    (links.iter().map(|link| link.capacity_mbps).sum(), -links.iter().map(shortfall).sum::<f64>())
}

impl Stations {
    /// Equips a site like its nearest node, as far as it does not say.
    fn add(
        &mut self,
        candidate: usize,
        upgrade: &mut v1::Upgrade,
        is_relay: bool,
        nodes: &[&v1::Node],
        budget: &LinkBudget,
    ) -> Result<(), Fault> {
        match &mut upgrade.kind {
            Some(Kind::Mast(mast)) if mast.links.is_empty() => {
                let by_label = || nodes.iter().position(|node| node.label == mast.node);
                let of = nodes.iter().position(|node| node.id == mast.node).or_else(by_label);
                let of = of.ok_or_else(|| {
                    format!("a mast is offered for {}, which is no node with radios and a position", quote(&mast.node))
                })?;
                if !(mast.height_m > self.all[of].height_m() && HEIGHTS_M.contains(&mast.height_m)) {
                    return Err(format!(
                        "the mast for {} must be higher than its antenna, and at most 1000 m",
                        quote(&mast.node)
                    )
                    .into());
                }
                let mut raised = self.all[of].clone();
                for antenna in &mut raised.antennas {
                    antenna.height_m += mast.height_m - self.all[of].height_m();
                }
                self.all.push(raised);
                self.roles.push(Role::Mast { candidate, of });
            }
            Some(Kind::Site(v1::NewSite { node: Some(node), links })) if links.is_empty() => {
                let unplaced =
                    || format!("the site {} needs a latitude and a longitude, or its links", quote(&node.id));
                let place = node.position.and_then(super::place_of).ok_or_else(unplaced)?;
                let distance = |&number: &usize| self.all[number].place.distance_m(place);
                let nearest = (0..nodes.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
                let like = nodes[nearest.ok_or("no node of the scenario has radios and a position")?];
                if node.radios.is_empty() {
                    node.radios.clone_from(&like.radios);
                }
                let (own, usual) = (node.antenna.unwrap_or_default(), like.antenna.unwrap_or_default());
                // A tower nearby does not make a new site one.
                let height_m = own.height_m.or(Some(super::HEIGHT_M));
                node.antenna = Some(v1::Antenna {
                    height_m,
                    power_dbm: own.power_dbm.or(usual.power_dbm),
                    gain_dbi: own.gain_dbi.or(usual.gain_dbi),
                    ..own
                });
                node.interference_range_m = node.interference_range_m.or(like.interference_range_m);
                if let Some(station) = Station::new(node, budget)? {
                    self.all.push(station);
                    self.roles.push(Role::Site { candidate, is_relay });
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// The candidate that gets a pair's links. None are offered that need two masts, a mast and a site, or two relays.
    fn owner(&self, finding: &Finding) -> Option<usize> {
        match finding.ends.map(|end| self.roles[end]) {
            [Role::Node, Role::Mast { candidate, .. } | Role::Site { candidate, .. }]
            | [Role::Site { is_relay: false, .. }, Role::Site { candidate, .. }] => Some(candidate),
            _ => None,
        }
    }

    /// A candidate disturbs whomever it would reach, also if that one's mast were raised too.
    fn note_disturbance(&self, finding: &Finding, candidates: &mut [v1::Upgrade], topology: &v1::Topology) {
        let reads_lists = topology.interference.as_ref().and_then(|it| it.model.as_ref())
            == Some(&v1::interference::Model::HopCount(v1::HopCount { hops: 1 }));
        let [other, own] = finding.ends;
        let (Role::Mast { candidate, .. } | Role::Site { candidate, .. }) = self.roles[own] else { return };
        if let Some(
            Kind::Mast(v1::NewMast { disturbs, .. })
            | Kind::Site(v1::NewSite { node: Some(v1::Node { disturbs, .. }), .. }),
        ) = &mut candidates[candidate].kind
            && reads_lists
            && finding.disturbs.contains(&true)
            && !disturbs.contains(&self.all[other].id)
        {
            disturbs.push(self.all[other].id.clone());
        }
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
        if let Some(
            Kind::Mast(v1::NewMast { disturbs, .. })
            | Kind::Site(v1::NewSite { node: Some(v1::Node { disturbs, .. }), .. }),
        ) = &mut candidate.kind
        {
            disturbs.retain(|id| !gone_sites.contains(id));
        }
    }
    (!own_gone.is_empty()).then(|| {
        format!("these candidates would gain no link over the terrain, and are left out: {}", some_of(&own_gone))
    })
}
