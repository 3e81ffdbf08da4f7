//! The interference models, written straight from their definitions.

use std::collections::{HashMap, HashSet};

use crate::model::{Interference, Link, LinkId, Network, Node, NodeId, Sinr, Transmission};

pub struct Rules<'a> {
    network: &'a Network,
    listed: HashSet<(LinkId, LinkId)>,
    adjacent: Vec<Vec<NodeId>>,
    /// For the hop-count model: the nodes close enough to each node that has been asked about.
    close: HashMap<NodeId, HashSet<NodeId>>,
    /// Under SINR, a sender may spread its power over this many base channels.
    most_parts: usize,
}

/// Places for some items, and the distance along every axis up to which two are close.
#[derive(Default)]
struct Chart {
    places: Vec<Option<[f64; 3]>>,
    horizon: f64,
}

fn within(horizon: f64, here: [f64; 3], there: [f64; 3]) -> bool {
    (0..3).all(|axis| (there[axis] - here[axis]).abs() <= horizon)
}

impl Chart {
    fn are_close(&self, a: usize, b: usize) -> bool {
        let place = |item: usize| *self.places.get(item)?;
        place(a).zip(place(b)).is_some_and(|(here, there)| within(self.horizon, here, there))
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let mut placed: Vec<_> =
            self.places.iter().enumerate().filter_map(|(item, place)| Some((item, (*place)?))).collect();
        placed.sort_by(|a, b| a.1[0].total_cmp(&b.1[0]));
        let horizon = self.horizon;
        (0..placed.len()).flat_map(move |rank| {
            let (a, here) = placed[rank];
            let later = placed[rank + 1..].iter().take_while(|(_, there)| there[0] - here[0] <= horizon);
            later.filter(|&&(_, there)| within(horizon, here, there)).map(|&(b, _)| (a, b)).collect::<Vec<_>>()
        })
    }
}

impl<'a> Rules<'a> {
    pub fn new(network: &'a Network) -> Self {
        let listed = network.listed_conflicts.iter().copied().collect();
        let mut adjacent = vec![Vec::new(); network.nodes.len()];
        for link in network.links.iter().filter(|link| !link.wired) {
            adjacent[link.source].push(link.target);
            adjacent[link.target].push(link.source);
        }
        for &[a, b] in &network.audible_pairs {
            adjacent[a].push(b);
            adjacent[b].push(a);
        }
        let most_parts = network.channels.iter().map(|channel| channel.parts.len()).max().unwrap_or(1);
        Self { network, listed, adjacent, close: HashMap::new(), most_parts }
    }

    pub fn disturbs(&mut self, one: LinkId, other: LinkId) -> bool {
        let network = self.network;
        let ([p, q], [s, t]) = (network.links[one].ends(), network.links[other].ends());
        if p == s || p == t || q == s || q == t {
            return true;
        }
        let end_pairs = [(p, s), (p, t), (q, s), (q, t)];
        let is_unplaced = [p, q, s, t].iter().any(|&node| network.nodes[node].position.is_none());
        let hops = network.unplaced_hops.filter(|_| is_unplaced);
        if self.listed.contains(&(one, other))
            || hops.is_some_and(|hops| end_pairs.iter().any(|&(a, b)| self.within_hops(a, hops).contains(&b)))
        {
            return true;
        }
        let hears = |a: NodeId, b: NodeId| network.distance(a, b) <= network.nodes[a].interference_range;
        match network.interference {
            Interference::RtsCts => end_pairs.into_iter().any(|(a, b)| hears(a, b)),
            Interference::FixedPowerProtocol => hears(p, t),
            Interference::Protocol { eta } => {
                network.distance(s, t).is_finite() && network.distance(p, t) < (1.0 + eta) * network.distance(s, t)
            }
            Interference::Transmitter { eta } => {
                let ranges = network.nodes[p].transmission_range + network.nodes[s].transmission_range;
                network.distance(p, s) < (1.0 + eta) * ranges
            }
            Interference::HopCount { hops } => {
                end_pairs.into_iter().any(|(a, b)| self.within_hops(a, hops).contains(&b))
            }
            Interference::Explicit | Interference::Sinr => false,
        }
    }

    /// Whether a rule for pairs forbids two links to send at once on overlapping channels.
    pub fn conflict(&mut self, one: LinkId, other: LinkId) -> bool {
        self.disturbs(one, other) || self.disturbs(other, one)
    }

    /// The same, or under SINR one of them alone leaves the other too little for even the slowest rate.
    pub fn always_conflict(&mut self, one: LinkId, other: LinkId) -> bool {
        let network = self.network;
        let drowns = |sinr: &Sinr, loud: LinkId, weak: LinkId| {
            let [source, target] = network.links[weak].ends();
            let [least, _] = sinr.signal_range(&network.nodes, [network.links[loud].source, target]);
            let [_, signal] = sinr.signal_range(&network.nodes, [source, target]);
            sinr.fastest_at(signal / (1.0 + least / self.most_parts as f64)).is_none()
        };
        network.sinr.as_ref().is_some_and(|sinr| drowns(sinr, one, other) || drowns(sinr, other, one))
            || self.conflict(one, other)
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
                Interference::Explicit | Interference::Sinr => false,
                _ if network.distance(from, to).is_infinite() => {
                    network.unplaced_hops.is_some_and(|hops| self.within_hops(from, hops).contains(&to))
                }
                _ => network.distance(from, to) <= share * network.nodes[from].interference_range,
            }
    }

    /// The pairs among the `active` transmissions that are close enough to matter to each other, on the ground
    /// or by hops. It spares comparing every transmission with every other.
    pub fn close_pairs(
        &self,
        all: &[Transmission],
        active: Vec<usize>,
    ) -> impl Iterator<Item = (usize, usize)> + use<> {
        let network = self.network;
        let links: Vec<_> = active.iter().map(|&index| &network.links[all[index].link]).collect();
        let (mut on_ground, mut by_hops) = (Chart::default(), Chart::default());
        if network.interference.is_geometric() {
            let place =
                |link: &&Link| link.ends().iter().find_map(|&node| network.nodes[node].position).map(|point| point.0);
            on_ground = Chart { places: links.iter().map(place).collect(), horizon: self.horizon(&links) };
        }
        if !network.interference.is_geometric() || network.combines_models() {
            let hops = if let Interference::HopCount { hops } = network.interference {
                Some(hops)
            } else {
                network.unplaced_hops
            };
            let (depths, horizon) = (self.depths(), f64::from(hops.unwrap_or(0).max(1)) + 2.0);
            by_hops = Chart { places: links.iter().map(|link| Some(depths[link.source])).collect(), horizon };
        }
        let near = on_ground.pairs();
        near.chain(by_hops.pairs().filter(move |&(a, b)| !on_ground.are_close(a, b)))
            .map(move |(a, b)| (active[a], active[b]))
    }

    /// No two of `links` that are further apart than this conflict by geometry, or carry to an end of the other.
    fn horizon(&self, links: &[&Link]) -> f64 {
        let network = self.network;
        let ends = || links.iter().flat_map(|link| link.ends());
        let lengths = ends().flat_map(|end| self.adjacent[end].iter().map(move |&other| network.distance(end, other)));
        let longest_link = lengths.filter(|length| length.is_finite()).fold(0.0, f64::max);
        let longest = |range: fn(&Node) -> f64| ends().map(|node| range(&network.nodes[node])).fold(0.0, f64::max);
        let reach = match network.interference {
            Interference::Protocol { eta } => (1.0 + eta) * longest_link,
            Interference::Transmitter { eta } => (1.0 + eta) * 2.0 * longest(|node| node.transmission_range),
            _ => 0.0,
        };
        (reach.max(longest(|node| node.interference_range)) + 2.0 * longest_link) * 1.001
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
