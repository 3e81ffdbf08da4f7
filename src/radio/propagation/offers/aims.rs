//! Aims the antennas that only an offer gives a peer.

use std::collections::BTreeMap;

use super::candidates::Role;
use crate::{
    api::v1,
    radio::propagation::{finding::Finding, listed::ListedLinks, station::Station, survey::Survey},
};

/// By the number of a node's station: how its antennas that are idle today would be aimed.
pub struct Aims(BTreeMap<usize, Vec<v1::Aim>>);

/// A customer's dish stays with the peer that it has a link to.
pub fn keep_peers(stations: &mut [Station], links: &[v1::Link], listed: &ListedLinks) {
    let is_customer = Vec::from_iter(stations.iter().map(|station| station.is_customer));
    for ([own, other], link) in BTreeMap::from_iter(listed).into_iter().filter(|([own, _], _)| is_customer[*own]) {
        let peer = stations[*other].clone();
        let station = &mut stations[*own];
        let places = |pair: &v1::RadioPair| {
            [station.antenna_of_radio(pair.source_radio), peer.antenna_of_radio(pair.target_radio)]
        };
        let listed_pairs = Vec::from_iter(links[*link].radio_pairs.iter().map(places));
        for (place, antenna) in station.antennas.iter_mut().enumerate().filter(|(_, antenna)| antenna.has_one_peer) {
            let serves = |&theirs: &usize| match listed_pairs.is_empty() {
                true => antenna.has_channel.iter().zip(&peer.antennas[theirs].has_channel).any(|(&a, &b)| a && b),
                false => listed_pairs.contains(&[place, theirs]),
            };
            let found = (0..peer.antennas.len()).find(serves).map(|theirs| (peer.id.clone(), theirs));
            antenna.peer = antenna.peer.take().or(found);
        }
    }
}

impl Aims {
    /// A node is among the stations as it is, and once more for each mast. Each of its antennas can point only one way, so all take
    /// the aim that connects the node most cheaply.
    pub fn settle(survey: &mut Survey, roles: &[Role]) -> Self {
        let idle_at = |station: &Station| {
            Vec::from_iter((0..station.antennas.len()).filter(|&place| !station.antennas[place].is_aimed()))
        };
        let idle = Vec::from_iter(
            survey.stations.iter().zip(roles).take_while(|(_, role)| **role == Role::Node).map(|(it, _)| idle_at(it)),
        );
        let (costs, mut aims) =
            (survey.aim(|[a, b]| roles[a].may_link_to(roles[b]), false), BTreeMap::<usize, Vec<v1::Aim>>::new());
        for (node, place) in
            idle.iter().enumerate().flat_map(|(node, places)| places.iter().map(move |&place| (node, place)))
        {
            let masts =
                (0..roles.len()).filter(|&station| matches!(roles[station], Role::Mast { of, .. } if of == node));
            let variants = Vec::from_iter([node].into_iter().chain(masts));
            let aimed = variants.iter().filter(|&&station| survey.stations[station].antennas[place].is_aimed());
            let Some(&best) = aimed.min_by_key(|&&station| costs[station].key()) else { continue };
            let chosen = survey.stations[best].antennas[place].clone();
            for station in variants {
                let antenna = &mut survey.stations[station].antennas[place];
                (antenna.pointing, antenna.peer) = (chosen.pointing, chosen.peer.clone());
            }
            aims.entry(node).or_default().push(v1::Aim {
                node: survey.stations[node].id.clone(),
                radio: place as u32,
                azimuth_deg: chosen.pointing.azimuth_deg.unwrap_or_default(),
                tilt_deg: chosen.pointing.tilt_deg.unwrap_or_default(),
                ..Default::default()
            });
        }
        Self(aims)
    }

    /// Notes how two of today's nodes would disturb each other once they are aimed. `reads_lists` if the model has `disturbs`.
    pub fn note(&mut self, finding: &Finding, stations: &[Station], reads_lists: bool) {
        for end in 0..2 {
            // The signals of all antennas of a node go with the first of its aims, since they are always bought together.
            let Some([aim, ..]) = self.0.get_mut(&finding.ends[end]).map(Vec::as_mut_slice) else { continue };
            aim.signals.extend_from_slice(&finding.signals);
            if reads_lists && finding.disturbs.contains(&true) {
                aim.disturbs.push(stations[finding.ends[1 - end]].id.clone());
            }
        }
    }

    /// Those at the ends of these links.
    pub fn needed_by(&self, links: &[v1::Link]) -> Vec<v1::Aim> {
        let is_needed = |aim: &&v1::Aim| links.iter().any(|link| link.source == aim.node || link.target == aim.node);
        self.0.values().flatten().filter(is_needed).cloned().collect()
    }
}
