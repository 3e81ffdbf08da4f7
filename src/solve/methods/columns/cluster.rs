//! The link-channels with a price, split into groups that cannot conflict with each other.

use fixedbitset::FixedBitSet;

use crate::{
    model::{AirtimeRule, Indexed, LinkId, Tuning},
    solve::problem::{Instance, LinkChannelId, radios_in},
};

pub struct Cluster {
    pub links: Vec<LinkId>,
    /// For each link, the places in `links` of those that conflict with it, itself included.
    pub neighbours: Vec<Vec<usize>>,
    /// Ascending by link-channel.
    pub candidates: Vec<Candidate>,
}

pub struct Candidate {
    pub link_channel: LinkChannelId,
    /// A place in [`Cluster::links`].
    pub link: usize,
    pub weight: f64,
}

impl Cluster {
    /// Its weights for each option of its link-channels, given the `most` that any set weighs.
    pub fn rule(&self, instance: &Instance, most: f64) -> AirtimeRule {
        let mut weights = Vec::new();
        for &Candidate { link_channel, link, weight } in &self.candidates {
            let [senders, receivers] = instance.link_channels[link_channel].radios;
            for sender in radios_in(senders) {
                for receiver in radios_in(receivers) {
                    let tuning = Tuning::new([sender, receiver], instance.link_channels[link_channel].channel);
                    weights.push((self.links[link], tuning, weight));
                }
            }
        }
        AirtimeRule::OptionWeights { weights, most }
    }
}

/// The clusters of the link-channels with a positive weight.
pub fn clusters(instance: &Instance, weight_of: impl Fn(LinkChannelId) -> f64) -> Vec<Cluster> {
    let mut priced = FixedBitSet::with_capacity(instance.link_count());
    priced.extend(
        instance
            .link_channels
            .indexed()
            .filter(|&(id, _)| weight_of(id) > 0.0)
            .map(|(_, link_channel)| usize::from(link_channel.link)),
    );
    let (mut unvisited, mut place_of) = (priced.clone(), vec![0; instance.link_count()]);
    let mut clusters = Vec::new();
    while let Some(first) = unvisited.minimum() {
        unvisited.remove(first);
        let (mut links, mut next) = (vec![LinkId::from(first)], 0);
        while let Some(&link) = links.get(next) {
            let found = links.len();
            links.extend(instance.conflicts.neighbours_among(link, &unvisited));
            for &other in &links[found..] {
                unvisited.remove(other.into());
            }
            next += 1;
        }
        links.sort_unstable();
        for (place, &link) in links.iter().enumerate() {
            place_of[link] = place;
        }
        let places_near =
            |&link: &LinkId| instance.conflicts.neighbours_among(link, &priced).map(|other| place_of[other]).collect();
        let link_channels = links
            .iter()
            .enumerate()
            .flat_map(|(link, &id)| instance.link_channels_of(id).map(move |link_channel| (link, link_channel)));
        let candidates =
            link_channels.map(|(link, link_channel)| Candidate { link_channel, link, weight: weight_of(link_channel) });
        clusters.push(Cluster {
            neighbours: links.iter().map(places_near).collect(),
            candidates: candidates.filter(|candidate| candidate.weight > 0.0).collect(),
            links,
        });
    }
    clusters
}
