//! What the search never changes of one island: its radios, the legs between them, and who hears whom.

use crate::{
    conflict::{ConflictGraph, Contention, Spectrum},
    model::{
        Assignment, ChannelId, DemandId, Indexed, LinkId, NodeId, Protocol, Radio, Scenario, Settings, commodities,
        index_type,
    },
    solve::problem::{Destination, kept_paths},
};

index_type!(
    /// A place in [`Mesh::radios`].
    RadioId
);
index_type!(
    /// A place in [`Mesh::legs`].
    LegId
);

/// By radio.
pub type Channels = Vec<ChannelId>;

/// A cable, or a radio link between one pair of radios.
pub struct Leg {
    pub link: LinkId,
    pub ends: [NodeId; 2],
    /// Absent for a cable.
    pub radios: Option<[RadioId; 2]>,
    pub quality: f64,
    /// On the link's stated rate.
    rate_factor: f64,
}

/// The traffic to or from one hub, and the nodes that must keep their path there.
pub struct Hub {
    pub destination: Destination,
    /// Each demand with its other end.
    pub demands: Vec<(DemandId, NodeId)>,
    pub kept: Vec<NodeId>,
}

pub struct Mesh<'a> {
    pub scenario: &'a Scenario,
    pub settings: &'a Settings,
    pub protocol: Protocol,
    /// Each one's node and number.
    pub radios: Vec<(NodeId, u8)>,
    pub today: Channels,
    pub legs: Vec<Leg>,
    /// By node: the legs that leave it, and those that arrive.
    pub legs_at: Vec<[Vec<LegId>; 2]>,
    /// By radio: those that it has a leg to or from.
    pub peers: Vec<Vec<RadioId>>,
    /// By node: those whose sending it hears, itself included, ascending.
    pub heard: Vec<Vec<NodeId>>,
    pub hubs: Vec<Hub>,
    pub spectrum: Spectrum,
    pub conflicts: ConflictGraph,
}

impl<'a> Mesh<'a> {
    pub fn new(scenario: &'a Scenario, settings: &'a Settings, protocol: Protocol) -> Self {
        let network = &scenario.network;
        let (radios, today): (Vec<(NodeId, u8)>, Channels) = scenario.operation.today.iter().unzip();
        let legs = legs(scenario, &radios);
        let mut legs_at = vec![[Vec::new(), Vec::new()]; network.nodes.len()];
        let mut peers = vec![Vec::new(); radios.len()];
        for (id, leg) in legs.indexed() {
            for (end, node) in leg.ends.into_iter().enumerate() {
                legs_at[node][end].push(id);
            }
            if let Some([one, other]) = leg.radios
                && !peers[one].contains(&other)
            {
                peers[one].push(other);
                peers[other].push(one);
            }
        }
        let contention = Contention::new(network);
        Self {
            scenario,
            settings,
            protocol,
            radios,
            today,
            legs,
            legs_at,
            peers,
            heard: (0..network.nodes.len()).map(|node| contention.heard_by(node.into()).collect()).collect(),
            hubs: hubs(scenario),
            spectrum: Spectrum::new(&network.channels),
            conflicts: ConflictGraph::new(network, &vec![true; network.links.len()]),
        }
    }

    pub fn radio(&self, id: RadioId) -> &'a Radio {
        let (node, number) = self.radios[id];
        &self.scenario.network.nodes[node].radios[usize::from(number)]
    }

    pub fn node_of(&self, radio: RadioId) -> NodeId {
        self.radios[radio].0
    }

    pub fn node_count(&self) -> usize {
        self.legs_at.len()
    }

    /// The channel that a radio leg runs on, if its radios talk.
    pub fn channel_of(&self, [sender, receiver]: [RadioId; 2], channels: &Channels) -> Option<ChannelId> {
        if channels[sender] == channels[receiver] {
            return Some(channels[sender]);
        }
        let common = self.scenario.network.common_channel(channels[sender], channels[receiver])?;
        (self.radio(sender).has(common) && self.radio(receiver).has(common)).then_some(common)
    }

    /// By leg: its Mbit/s on these channels, which is 0 if it does not work.
    pub fn rates(&self, channels: &Channels) -> Vec<f64> {
        let network = &self.scenario.network;
        let rate = |leg: &Leg| match leg.radios.map(|radios| self.channel_of(radios, channels)) {
            None => network.links[leg.link].capacity,
            Some(Some(channel)) => leg.rate_factor * network.stated_rate(leg.link, channel),
            Some(None) => 0.0,
        };
        self.legs.iter().map(rate).collect()
    }

    pub fn assignment(&self, channels: &Channels) -> Assignment {
        self.radios.iter().copied().zip(channels.iter().copied()).collect()
    }

    /// The radios that have left today's channel.
    pub fn changed(&self, channels: &Channels) -> impl Iterator<Item = RadioId> {
        (0..self.radios.len()).filter(|&radio| channels[radio] != self.today[radio]).map(RadioId::from)
    }
}

/// `radios` are ascending.
fn legs(scenario: &Scenario, radios: &[(NodeId, u8)]) -> Vec<Leg> {
    let (network, mut legs) = (&scenario.network, Vec::new());
    let radios_of = |node: NodeId| {
        let first = radios.partition_point(|&(other, _)| other < node);
        (first..first + network.nodes[node].radios.len()).map(RadioId::from).zip(0_u8..)
    };
    for (id, link) in network.links.indexed().filter(|(_, link)| !link.is_down) {
        let (ends, nodes) = (link.ends(), link.ends().map(|node| &network.nodes[node]));
        if link.wired {
            legs.push(Leg { link: id, ends, radios: None, quality: link.quality, rate_factor: 1.0 });
            continue;
        }
        for (sender, one) in radios_of(link.source) {
            for (receiver, other) in radios_of(link.target) {
                let (rate_factor, quality) = (link.radio_factor([one, other]), link.quality_between([one, other]));
                let mut channels = nodes[0].radios[usize::from(one)].channels.iter();
                if rate_factor > 0.0 && channels.any(|&channel| nodes[1].radios[usize::from(other)].has(channel)) {
                    legs.push(Leg { link: id, ends, radios: Some([sender, receiver]), quality, rate_factor });
                }
            }
        }
    }
    legs
}

fn hubs(scenario: &Scenario) -> Vec<Hub> {
    let mut hubs: Vec<Hub> = Vec::new();
    for paths in kept_paths::today(scenario) {
        hubs.push(Hub { destination: paths.destination, demands: Vec::new(), kept: paths.nodes });
    }
    for commodity in commodities(scenario) {
        let destination = (commodity.hub, commodity.outward);
        match hubs.iter_mut().find(|hub| hub.destination == destination) {
            Some(hub) => hub.demands.extend(commodity.members),
            None => hubs.push(Hub { destination, demands: commodity.members, kept: Vec::new() }),
        }
    }
    hubs
}
