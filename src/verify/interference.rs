//! The interference models, written straight from their definitions.

use std::collections::{HashMap, HashSet};

use crate::model::{Interference, LinkId, Network, Node, NodeId, Transmission};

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

    pub fn are_listed(&self, one: LinkId, other: LinkId) -> bool {
        self.listed.contains(&(one, other)) || self.listed.contains(&(other, one))
    }

    /// Whether what `from` sends carries to `to`, given this `share` of its interference range.
    pub fn carries(&mut self, from: NodeId, to: NodeId, share: f64) -> bool {
        let network = self.network;
        self.adjacent[from].contains(&to)
            || match network.interference {
                Interference::HopCount { hops } => self.within_hops(from, hops).contains(&to),
                Interference::Explicit { .. } => false,
                _ => network.distance(from, to) <= share * network.nodes[from].interference_range,
            }
    }

    /// The pairs among the `active` transmissions that are close enough to matter to each other. It spares
    /// comparing every transmission with every other.
    pub fn close_pairs(
        &self,
        all: &[Transmission],
        active: Vec<usize>,
    ) -> impl Iterator<Item = (usize, usize)> + use<> {
        let (chart, horizon) = self.chart(&active.iter().map(|&index| all[index].link).collect::<Vec<_>>());
        let place = |index: usize| (index, chart[self.network.links[all[index].link].source]);
        let mut placed: Vec<_> = active.into_iter().map(place).collect();
        placed.sort_by(|a, b| a.1[0].total_cmp(&b.1[0]));
        (0..placed.len()).flat_map(move |rank| {
            let (a, here) = placed[rank];
            let later = placed[rank + 1..].iter().take_while(|(_, there)| there[0] - here[0] <= horizon);
            let close = later.filter(|(_, there)| (1..3).all(|axis| (there[axis] - here[axis]).abs() <= horizon));
            close.map(|&(b, _)| (a, b)).collect::<Vec<_>>()
        })
    }

    /// A place for each node, and a horizon: the senders of two of `links` that conflict, or that carry to
    /// an end of the other, are no further apart than that along any axis.
    fn chart(&self, links: &[LinkId]) -> (Vec<[f64; 3]>, f64) {
        let network = self.network;
        let ends = || links.iter().map(|&link| network.links[link].ends());
        let longest_link = ends().map(|[source, target]| network.distance(source, target)).fold(0.0, f64::max);
        let longest =
            |range: fn(&Node) -> f64| ends().flatten().map(|node| range(&network.nodes[node])).fold(0.0, f64::max);
        let reach = match network.interference {
            Interference::RtsCts | Interference::FixedPowerProtocol => 0.0,
            Interference::Protocol { eta } => (1.0 + eta) * longest_link,
            Interference::Transmitter { eta } => (1.0 + eta) * 2.0 * longest(|node| node.transmission_range),
            Interference::HopCount { hops } => return (self.depths(), f64::from(hops.max(1)) + 2.0),
            Interference::Explicit { .. } => return (self.depths(), 2.0),
        };
        let linked =
            ends().flat_map(|[sender, _]| self.adjacent[sender].iter().map(move |&to| network.distance(sender, to)));
        let reach = linked.fold(reach.max(longest(|node| node.interference_range)), f64::max);
        let places = network.nodes.iter().map(|node| node.position.map_or([0.0; 3], |point| point.0));
        (places.collect(), (reach + 2.0 * longest_link) * 1.001)
    }

    /// Breadth-first depths, which differ by at most 1 across a link or a listed conflict. Each
    /// component goes on where the last one ended.
    fn depths(&self) -> Vec<[f64; 3]> {
        let mut adjacent = self.adjacent.clone();
        for [one, other] in self.listed.iter().map(|&(a, b)| [a, b].map(|link| self.network.links[link].source)) {
            adjacent[one].push(other);
            adjacent[other].push(one);
        }
        let (mut depths, mut depth): (Vec<Option<[f64; 3]>>, _) = (vec![None; adjacent.len()], 0.0);
        for root in 0..adjacent.len() {
            let mut frontier = vec![NodeId::from(root)];
            loop {
                frontier.retain(|&node| depths[node].is_none() && depths[node].replace([depth, 0.0, 0.0]).is_none());
                if frontier.is_empty() {
                    break;
                }
                frontier = frontier.iter().flat_map(|&node| &adjacent[node]).copied().collect();
                depth += 1.0;
            }
        }
        depths.into_iter().flatten().collect()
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
