//! The interference models, as the nodes that each link reaches.

use crate::model::{Indexed, Interference, Link, Network, NodeId, RateId, Sinr, SpatialIndex, loosened};

/// Which end of another link must be reached for a conflict.
#[derive(Clone, Copy)]
pub enum End {
    Sender,
    Receiver,
    Either,
}

/// Which pairs of links count as conflicting under SINR. The other models have only one answer.
#[derive(Clone, Copy, PartialEq)]
pub enum PairRule {
    /// One of them alone leaves the other too little for any rate. Bounds may rest on these conflicts.
    Certain,
    /// One of them alone takes the other's *steady rate* away: its fastest that bears [`STEADY_INTERFERENCE`]. These
    /// conflicts only guide the methods that need a rule for pairs.
    Likely,
}

/// As a multiple of the noise, so that a steady rate has 3 dB to spare.
pub const STEADY_INTERFERENCE: f64 = 1.0;

/// A link that has less than this to spare even at the slowest rate would conflict with nearly the whole network.
const LEAST_LIKELY_INTERFERENCE: f64 = 0.5;

pub struct Reach<'a> {
    network: &'a Network,
    rule: PairRule,
    index: SpatialIndex,
    neighbours: Vec<Vec<NodeId>>,
    longest_transmission_range: f64,
    /// For each node, the number of the last search that found it.
    found_in: Vec<usize>,
    searches: usize,
}

impl<'a> Reach<'a> {
    pub fn new(network: &'a Network, rule: PairRule) -> Self {
        let mut neighbours = vec![Vec::new(); network.nodes.len()];
        for [a, b] in network.radio_links().map(|(_, link)| link.ends()).chain(network.audible_pairs.iter().copied()) {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        let linked = network.nodes.indexed::<NodeId>().filter(|&(id, _)| !neighbours[id].is_empty());
        Self {
            network,
            rule,
            index: SpatialIndex::new(linked.filter_map(|(id, node)| Some((id, node.position?)))),
            neighbours,
            longest_transmission_range: network.nodes.iter().map(|node| node.transmission_range).fold(0.0, f64::max),
            found_in: vec![0; network.nodes.len()],
            searches: 0,
        }
    }

    pub fn end(&self) -> End {
        match self.network.interference {
            Interference::FixedPowerProtocol => End::Receiver,
            Interference::Protocol { .. } | Interference::Transmitter { .. } | Interference::Sinr => End::Sender,
            Interference::RtsCts | Interference::HopCount { .. } | Interference::Explicit => End::Either,
        }
    }

    /// Fills `found` so that `link` conflicts with every link whose [`Self::end`] is among them. Each
    /// conflict that is not listed and not due to a shared node shows from at least one of its sides.
    pub fn nodes(&mut self, link: &Link, found: &mut Vec<NodeId>) {
        let Self { network, rule, index, found_in, .. } = self;
        self.searches += 1;
        let search = self.searches;
        let is_new = |node: &NodeId| std::mem::replace(&mut found_in[*node], search) != search;
        let around = |centre: NodeId, radius: f64| {
            network.nodes[centre].position.map(|point| index.within(point, radius)).into_iter().flatten()
        };
        let disturbed_by = |node: NodeId| around(node, network.nodes[node].interference_range).map(|(near, _)| near);

        found.clear();
        match network.interference {
            Interference::RtsCts => found.extend(link.ends().into_iter().flat_map(disturbed_by).filter(is_new)),
            Interference::FixedPowerProtocol => found.extend(disturbed_by(link.source)),
            Interference::Protocol { eta } => {
                let length = Some(network.distance(link.source, link.target)).filter(|length| length.is_finite());
                let guard = (1.0 + eta) * length.unwrap_or(0.0);
                found
                    .extend(around(link.target, guard).filter(|&(_, distance)| distance < guard).map(|(near, _)| near));
            }
            Interference::Transmitter { eta } => {
                let guard = |range: f64| (1.0 + eta) * (network.nodes[link.source].transmission_range + range);
                let close = around(link.source, guard(self.longest_transmission_range))
                    .filter(|&(near, distance)| distance < guard(network.nodes[near].transmission_range));
                found.extend(close.map(|(near, _)| near));
            }
            Interference::HopCount { hops } => self.within_hops(&link.ends(), hops, found),
            Interference::Explicit => {}
            Interference::Sinr => {
                found.extend(network.sinr.iter().flat_map(|it| interferers(network, it, index, link, *rule)))
            }
        }
    }

    /// Fills `found` with the nodes at most this many radio hops from any of `starts`.
    pub fn within_hops(&mut self, starts: &[NodeId], hops: u32, found: &mut Vec<NodeId>) {
        self.searches += 1;
        let mut is_new = |node: &NodeId| std::mem::replace(&mut self.found_in[*node], self.searches) != self.searches;
        found.clear();
        found.extend(starts.iter().copied().filter(&mut is_new));
        let mut ring = 0..found.len();
        for _ in 0..hops {
            for place in ring.clone() {
                found.extend(self.neighbours[found[place]].iter().copied().filter(&mut is_new));
            }
            ring = ring.end..found.len();
            if ring.is_empty() {
                break;
            }
        }
    }
}

/// The nodes that conflict with `link` when they send.
fn interferers(network: &Network, sinr: &Sinr, index: &SpatialIndex, link: &Link, rule: PairRule) -> Vec<NodeId> {
    let (nodes, [_, signal]) = (&network.nodes, sinr.signal_range(&network.nodes, link.ends()));
    if sinr.fastest_at(signal).is_none() {
        return Vec::new();
    }
    if rule == PairRule::Likely {
        let allowed = sinr.rates.iter().rposition(|rate| rate.mbps <= link.capacity).map(RateId::from);
        let steady = sinr.fastest_at(signal / (1.0 + STEADY_INTERFERENCE)).min(allowed).unwrap_or(0.into());
        let borne = (signal / sinr.rates[steady].min_sinr - 1.0).max(LEAST_LIKELY_INTERFERENCE);
        return sinr.heard_at(nodes, index, link.target, borne);
    }
    // A sender may spread its power over the widest channel, and a valid plan may use the tolerance.
    let most_parts = network.channels.iter().map(|channel| channel.parts.len()).max().unwrap_or(1);
    let fatal = (signal / loosened(sinr.rates[0].min_sinr) - 1.0) * most_parts as f64;
    let mut heard = sinr.heard_at(nodes, index, link.target, fatal);
    heard.retain(|&node| sinr.signal_range(nodes, [node, link.target])[0] >= fatal);
    heard
}
