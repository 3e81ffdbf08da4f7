//! The interference models and channel overlap, written straight from their definitions.

use std::collections::{HashMap, HashSet};

use crate::model::{ChannelId, Interference, LinkId, Network, NodeId};

pub struct Rules<'a> {
    network: &'a Network,
    listed: HashSet<(LinkId, LinkId)>,
    adjacent: Vec<Vec<NodeId>>,
    /// For the hop-count model: the nodes close enough to each node that has been asked about.
    close: HashMap<NodeId, HashSet<NodeId>>,
}

impl<'a> Rules<'a> {
    pub fn new(network: &'a Network) -> Self {
        let listed = match &network.interference {
            Interference::Explicit { pairs } => pairs.iter().copied().collect(),
            _ => HashSet::new(),
        };
        let mut adjacent = vec![Vec::new(); network.nodes.len()];
        for link in network.links.iter().filter(|link| !link.wired) {
            adjacent[link.source].push(link.target);
            adjacent[link.target].push(link.source);
        }
        Self { network, listed, adjacent, close: HashMap::new() }
    }

    pub fn overlap(&self, a: ChannelId, b: ChannelId) -> bool {
        let channels = &self.network.channels;
        let with_parts = |id: ChannelId| channels[id].parts.iter().copied().chain([id]);
        let lists = |x: ChannelId, y: ChannelId| channels[x].interferes_with.contains(&y);
        with_parts(a).any(|x| with_parts(b).any(|y| x == y || lists(x, y) || lists(y, x)))
    }

    pub fn disturbs(&mut self, one: LinkId, other: LinkId) -> bool {
        let network = self.network;
        let ([p, q], [s, t]) = (network.links[one].ends(), network.links[other].ends());
        if p == s || p == t || q == s || q == t {
            return true;
        }
        let end_pairs = [(p, s), (p, t), (q, s), (q, t)];
        let hears = |a: NodeId, b: NodeId| network.distance(a, b) <= network.nodes[a].interference_range;
        match network.interference {
            Interference::RtsCts => end_pairs.into_iter().any(|(a, b)| hears(a, b)),
            Interference::FixedPowerProtocol => hears(p, t),
            Interference::Protocol { eta } => network.distance(p, t) < (1.0 + eta) * network.distance(s, t),
            Interference::Transmitter { eta } => {
                let ranges = network.nodes[p].transmission_range + network.nodes[s].transmission_range;
                network.distance(p, s) < (1.0 + eta) * ranges
            }
            Interference::HopCount { hops } => {
                end_pairs.into_iter().any(|(a, b)| self.within_hops(a, hops).contains(&b))
            }
            Interference::Explicit { .. } => self.listed.contains(&(one, other)),
        }
    }

    /// The senders of two links that conflict are no further apart than the larger of the links'
    /// horizons. Infinite without geometry.
    pub fn horizon(&self, link: LinkId, longest_link: f64) -> f64 {
        let [source, target] = self.network.links[link].ends().map(|node| &self.network.nodes[node]);
        let reach = match self.network.interference {
            Interference::RtsCts | Interference::FixedPowerProtocol => {
                source.interference_range.max(target.interference_range)
            }
            Interference::Protocol { eta } => (1.0 + eta) * longest_link,
            Interference::Transmitter { eta } => (1.0 + eta) * 2.0 * source.transmission_range,
            Interference::HopCount { .. } | Interference::Explicit { .. } => f64::INFINITY,
        };
        (reach + 2.0 * longest_link) * 1.001
    }

    fn within_hops(&mut self, start: NodeId, hops: u32) -> &HashSet<NodeId> {
        self.close.entry(start).or_insert_with(|| {
            let (mut seen, mut frontier) = (HashSet::from([start]), vec![start]);
            for _ in 0..(hops as usize).min(self.adjacent.len()) {
                let next = frontier.iter().flat_map(|&node| &self.adjacent[node]);
                frontier = next.copied().filter(|&node| seen.insert(node)).collect();
            }
            seen
        })
    }
}
