//! Says why a site has no path to a gateway.

use std::collections::{HashMap, HashSet};

use super::{path::Paths, station::Station, survey::Survey};
use crate::api::{quote, v1};

/// A site's reason is sought among this many of the nearest that could serve it.
const NEAREST: usize = 24;

pub struct NoPath {
    /// What it has in common with others, as in "sites behind an obstacle".
    pub kind: &'static str,
    /// Its own, as in "the terrain blocks its best path".
    pub reason: String,
}

/// The best that a site can do toward one that could serve it.
#[derive(Clone, Copy)]
struct Miss {
    peer: usize,
    /// What the link would have to spare, if both antennas pointed along it.
    spare_db: f64,
    diffraction_db: f64,
    /// Whether the site's own antenna is set to point elsewhere.
    looks_away: bool,
}

/// By the id of each station that no gateway reaches.
pub fn explain(topology: &v1::Topology, survey: &Survey) -> HashMap<String, NoPath> {
    let (stations, reached) = (&survey.stations, reached(topology));
    let linked: HashSet<&String> = topology.links.iter().map(|link| &link.source).collect();
    let can_serve = |&peer: &usize| reached.contains(&stations[peer].id) && !stations[peer].is_customer;
    let (servers, lost) =
        (Vec::from_iter((0..stations.len()).filter(can_serve)), |site: usize| !reached.contains(&stations[site].id));
    let mut wanted = HashSet::new();
    for site in (0..stations.len()).filter(|&site| lost(site)) {
        let mut nearest = Vec::from_iter(
            servers.iter().map(|&peer| (stations[site].horizon.distance_m(&stations[peer].horizon), peer)),
        );
        nearest.sort_by(|a, b| a.0.total_cmp(&b.0));
        wanted.extend(nearest.iter().take(NEAREST).map(|&(_, peer)| [site.min(peer), site.max(peer)]));
    }

    // By site: the best miss of each of its paths, or nothing for one without a channel in common.
    let mut misses: Vec<Vec<Option<Miss>>> = vec![Vec::new(); stations.len()];
    for paths in if wanted.is_empty() { Vec::new() } else { survey.paths(|ends| wanted.contains(&ends)) } {
        let end = usize::from(lost(paths.ends[1]));
        misses[paths.ends[end]].push(best_miss(survey, &paths, end));
    }
    let explained = stations.iter().zip(&misses).enumerate().filter(|&(site, _)| lost(site));
    explained
        .map(|(_, (station, misses))| {
            (station.id.clone(), reason(station, linked.contains(&station.id), misses, stations))
        })
        .collect()
}

/// The ids of the nodes that traffic from the gateways gets to.
fn reached(topology: &v1::Topology) -> HashSet<&String> {
    let mut next: HashMap<&String, Vec<&String>> = HashMap::new();
    for link in &topology.links {
        next.entry(&link.source).or_default().push(&link.target);
    }
    let ids =
        |wanted: fn(&v1::Node) -> bool| topology.nodes.iter().filter(move |node| wanted(node)).map(|node| &node.id);
    let customers = HashSet::<&String>::from_iter(ids(|node| node.role() == v1::Role::Cpe));
    let mut open = Vec::from_iter(ids(|node| node.gateway.is_some()));
    let mut reached = HashSet::from_iter(open.iter().copied());
    while let Some(node) = open.pop() {
        open.extend(
            next.get(node)
                .into_iter()
                .flatten()
                .copied()
                .filter(|&other| reached.insert(other) && !customers.contains(other)),
        );
    }
    reached
}

fn best_miss(survey: &Survey, paths: &Paths, end: usize) -> Option<Miss> {
    let misses = paths.antenna_pairs(&survey.stations).filter_map(|pair| {
        let (own, spare_db) = (pair.antennas[end], survey.budget.prospect(&pair)?.spare_db);
        Some(Miss {
            peer: paths.ends[1 - end],
            spare_db: spare_db + pair.pattern_losses_db[0] + pair.pattern_losses_db[1],
            diffraction_db: pair.path.diffraction_db,
            looks_away: !own.covers(own.pointing, pair.path.directions[end]),
        })
    });
    misses.max_by(|a, b| a.spare_db.total_cmp(&b.spare_db))
}

fn reason(station: &Station, has_links: bool, misses: &[Option<Miss>], stations: &[Station]) -> NoPath {
    let best = misses.iter().flatten().max_by(|a, b| a.spare_db.total_cmp(&b.spare_db));
    let (kind, reason) = match best.map(|miss| (miss, quote(&stations[miss.peer].id), (-miss.spare_db).ceil())) {
        _ if station.ground_m.is_none() => {
            ("sites without a known height", "it is outside the elevation data".to_owned())
        }
        Some((miss, peer, _)) if miss.spare_db >= 0.0 && miss.looks_away => (
            "sites whose antennas point elsewhere",
            format!("its antenna does not point at {peer}, which could serve it"),
        ),
        Some((miss, peer, _)) if miss.spare_db >= 0.0 => (
            "sites that no antenna covers",
            format!("no antenna of {peer} covers it well enough, though one pointed at it would"),
        ),
        Some((miss, peer, lack_db)) if miss.diffraction_db >= -miss.spare_db => (
            "sites behind an obstacle",
            format!(
                "an obstacle takes {:.0} dB from its best path, to {peer}, which then lacks {lack_db} dB",
                miss.diffraction_db
            ),
        ),
        Some((_, peer, lack_db)) => {
            ("sites that are too far away", format!("its best path, to {peer}, is too long and lacks {lack_db} dB"))
        }
        None if !misses.is_empty() => (
            "sites on other channels",
            "it has no usable channel in common with the sites that could serve it".to_owned(),
        ),
        None if has_links => ("sites whose links lead to no gateway", "its links lead to no gateway".to_owned()),
        None => {
            ("sites that are too far away", "no site that could serve it is in reach over known terrain".to_owned())
        }
    };
    NoPath { kind, reason }
}
