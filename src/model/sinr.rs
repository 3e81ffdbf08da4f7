//! The SINR model: how strongly each node receives each other, and the SINR that each rate needs.
//!
//! Powers are multiples of the noise on one base channel, and ratios are plain numbers, not decibels.

use std::collections::BTreeMap;

use super::{ChannelId, Indexed, Node, NodeId, RateId, SpatialIndex, exceeds, holds_floor};

pub fn decibels(ratio: f64) -> f64 {
    10.0 * ratio.log10()
}

pub fn from_decibels(decibels: f64) -> f64 {
    10_f64.powf(decibels / 10.0)
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rate {
    /// On a channel whose rate factor is 1.
    pub mbps: f64,
    /// With the scenario's margin.
    pub min_sinr: f64,
}

/// What a listed signal applies to. Whatever it does not name may be anything.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct SignalKey {
    /// It comes first, so that all that one node hears stands together.
    pub target: NodeId,
    pub source: NodeId,
    /// The sending and the receiving radio.
    pub radios: [Option<u8>; 2],
    /// A base channel.
    pub channel: Option<ChannelId>,
}

impl SignalKey {
    pub fn between([source, target]: [NodeId; 2]) -> Self {
        Self { target, source, radios: [None; 2], channel: None }
    }
}

/// The signal between two nodes for which none is listed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Unlisted {
    /// 0 if they do not hear each other.
    Level(f64),
    LogDistance {
        at_1m: f64,
        exponent: f64,
    },
}

impl Unlisted {
    pub fn at(self, metres: f64) -> f64 {
        match self {
            Self::Level(power) => power,
            Self::LogDistance { at_1m, exponent } => at_1m * metres.max(1.0).powf(-exponent),
        }
    }
}

#[derive(Debug)]
pub struct Sinr {
    /// Ascending, both in rate and in the SINR that they need. There is at least one.
    pub rates: Vec<Rate>,
    pub unlisted: Unlisted,
    listed: BTreeMap<SignalKey, f64>,
    names_radios: bool,
    names_channels: bool,
}

/// Whether a key names the sending radio, the receiving radio and the channel, in the order in which keys win.
const PRECEDENCE: [[bool; 3]; 8] = [
    [true, true, true],
    [true, true, false],
    [true, false, true],
    [false, true, true],
    [true, false, false],
    [false, true, false],
    [false, false, true],
    [false, false, false],
];

impl Sinr {
    pub fn new(rates: Vec<Rate>, listed: BTreeMap<SignalKey, f64>, unlisted: Unlisted) -> Self {
        let names_radios = listed.keys().any(|key| key.radios != [None; 2]);
        let names_channels = listed.keys().any(|key| key.channel.is_some());
        Self { rates, unlisted, listed, names_radios, names_channels }
    }

    pub fn listed(&self) -> &BTreeMap<SignalKey, f64> {
        &self.listed
    }

    /// Whether any signal differs between the radios of a node.
    pub fn names_radios(&self) -> bool {
        self.names_radios
    }

    pub fn names_channels(&self) -> bool {
        self.names_channels
    }

    /// What the second radio receives on a base channel, if the first sends there with all of its power.
    pub fn signal(&self, nodes: &[Node], [sender, receiver]: [(NodeId, u8); 2], part: ChannelId) -> f64 {
        let ends = [sender.0, receiver.0];
        let lookup = |&[names_sender, names_receiver, names_channel]: &[bool; 3]| {
            let can_exist =
                (self.names_radios || !(names_sender || names_receiver)) && (self.names_channels || !names_channel);
            let radios = [names_sender.then_some(sender.1), names_receiver.then_some(receiver.1)];
            let key = SignalKey { radios, channel: names_channel.then_some(part), ..SignalKey::between(ends) };
            can_exist.then(|| self.listed.get(&key).copied())?
        };
        PRECEDENCE.iter().find_map(lookup).unwrap_or_else(|| self.unlisted_between(nodes, ends))
    }

    /// The weakest and the strongest signal from the first node to the second, over all radios and channels.
    pub fn signal_range(&self, nodes: &[Node], ends: [NodeId; 2]) -> [f64; 2] {
        let general = SignalKey::between(ends);
        let usual = self.listed.get(&general).copied().unwrap_or_else(|| self.unlisted_between(nodes, ends));
        let listed = self.listed.range(general..).take_while(|(key, _)| [key.source, key.target] == ends);
        listed.fold([usual; 2], |[least, most], (_, &power)| [least.min(power), most.max(power)])
    }

    fn unlisted_between(&self, nodes: &[Node], [a, b]: [NodeId; 2]) -> f64 {
        self.unlisted.at(nodes[a].position.zip(nodes[b].position).map_or(f64::INFINITY, |(a, b)| a.distance(b)))
    }

    /// The other nodes with a radio whose signal at `target` can reach `power`, ascending. `index` has the nodes' positions.
    pub fn heard_at(&self, nodes: &[Node], index: &SpatialIndex, target: NodeId, power: f64) -> Vec<NodeId> {
        let listed = self.listed.range(SignalKey::between([0.into(), target])..);
        let mut heard: Vec<NodeId> = listed.take_while(|(key, _)| key.target == target).map(|it| it.0.source).collect();
        match (self.unlisted, nodes[target].position) {
            (Unlisted::Level(level), _) if level >= power => heard.extend((0..nodes.len()).map(NodeId::from)),
            (Unlisted::LogDistance { at_1m, exponent }, Some(point)) => {
                let range = (at_1m / power).powf(exponent.recip()) * (1.0 + 1e-9);
                heard.extend(index.within(point, range).map(|(node, _)| node));
            }
            _ => {}
        }
        heard.sort_unstable();
        heard.dedup();
        heard.retain(|&node| {
            node != target && !nodes[node].radios.is_empty() && self.signal_range(nodes, [node, target])[1] >= power
        });
        heard
    }

    /// The fastest rate that works at this SINR.
    pub fn fastest_at(&self, sinr: f64) -> Option<RateId> {
        self.rates.iter().rposition(|rate| holds_floor(sinr, rate.min_sinr)).map(RateId::from)
    }

    /// The row with this rate.
    pub fn rate_of(&self, mbps: f64) -> Option<RateId> {
        let is_same = |rate: &Rate| !exceeds(mbps, rate.mbps) && !exceeds(rate.mbps, mbps);
        self.rates.indexed().find(|(_, rate)| is_same(rate)).map(|(id, _)| id)
    }

    /// The same model for each of some parts of the network. `place` gives each node's part, and its id there.
    pub(super) fn split(&self, parts: usize, place: &[Option<(usize, NodeId)>]) -> Vec<Self> {
        let mut listed = vec![BTreeMap::new(); parts];
        for (key, &power) in &self.listed {
            if let Some(((part, source), (other_part, target))) = place[key.source].zip(place[key.target])
                && part == other_part
            {
                listed[part].insert(SignalKey { source, target, ..*key }, power);
            }
        }
        listed.into_iter().map(|listed| Self::new(self.rates.clone(), listed, self.unlisted)).collect()
    }
}
