//! A failure, and what it leaves of a network.

use std::collections::HashSet;

use crate::{
    api::{quote, v1},
    model::{Assignment, ChannelId, DemandId, Link, Network, NodeId, Scenario, unreachable_demands},
};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Fault {
    Node(NodeId),
    Backhaul(NodeId),
    /// Both directions. A cable that is laid in place of a radio link does not share its fate.
    Link {
        ends: [NodeId; 2],
        wired: [bool; 2],
    },
}

impl Fault {
    pub fn of_link(network: &Network, link: &Link) -> Self {
        let ends @ [a, b] = [link.source.min(link.target), link.source.max(link.target)];
        let is_wired =
            |(source, target)| network.link_between(source, target).is_some_and(|it| network.links[it].wired);
        Self::Link { ends, wired: [(a, b), (b, a)].map(is_wired) }
    }

    pub fn nodes(&self) -> &[NodeId] {
        match self {
            Self::Node(node) | Self::Backhaul(node) => std::slice::from_ref(node),
            Self::Link { ends, .. } => ends,
        }
    }

    /// The same failure where nodes have other ids, in the same order.
    pub fn renumbered(self, id: impl Fn(NodeId) -> NodeId) -> Self {
        match self {
            Self::Node(node) => Self::Node(id(node)),
            Self::Backhaul(node) => Self::Backhaul(id(node)),
            Self::Link { ends, wired } => Self::Link { ends: ends.map(id), wired },
        }
    }

    pub fn breaks(self, [source, target]: [NodeId; 2], is_wired: bool) -> bool {
        match self {
            Self::Node(node) => source == node || target == node,
            Self::Backhaul(_) => false,
            Self::Link { ends, wired } => {
                ([source, target] == ends && is_wired == wired[0]) || ([target, source] == ends && is_wired == wired[1])
            }
        }
    }

    /// Takes away what fails, with a failed node's own demands. Skips and returns the other demands that lose their path.
    pub fn strike(self, scenario: &mut Scenario) -> Vec<DemandId> {
        for link in &mut scenario.network.links {
            link.is_down = self.breaks(link.ends(), link.wired);
        }
        match self {
            Self::Node(node) => {
                for demand in &mut scenario.demands {
                    demand.skipped |= demand.nodes().any(|end| end == node);
                }
            }
            Self::Backhaul(node) => scenario.network.nodes[node].backhaul = None,
            Self::Link { .. } => {}
        }
        let cut_off = unreachable_demands(scenario, &Assignment::new());
        for &id in &cut_off {
            scenario.demands[id].skipped = true;
        }
        cut_off
    }

    /// An outage without figures.
    pub fn outage(self, network: &Network) -> v1::Outage {
        let title = |node: NodeId| quote(network.nodes[node].title());
        let (kind, description) = match self {
            Self::Node(node) if network.nodes[node].is_gateway() => {
                (v1::OutageKind::Node, format!("gateway {}", title(node)))
            }
            Self::Node(node) => (v1::OutageKind::Node, format!("node {}", title(node))),
            Self::Backhaul(node) => (v1::OutageKind::Backhaul, format!("the backhaul of {}", title(node))),
            Self::Link { ends: [a, b], .. } => {
                (v1::OutageKind::Link, format!("the link from {} to {}", title(a), title(b)))
            }
        };
        let nodes = self.nodes().iter().map(|&node| network.nodes[node].name.clone()).collect();
        v1::Outage { kind: kind.into(), nodes, description, ..Default::default() }
    }
}

/// Leaves each of these radios only its channel. Unless single paths are left to choose, it then counts as hopping.
pub fn freeze(scenario: &mut Scenario, channels: &Assignment) {
    let Scenario { network, operation, .. } = scenario;
    // A radio that talks to a narrower one needs that channel too, so there only a limit on retunes holds it in place.
    let narrowed = narrowed_radios(network, channels);
    let stays_fixed = operation.single_path || !narrowed.is_empty();
    let is_complete = operation.today.len() == channels.len();
    operation.max_retunes = (is_complete && !narrowed.is_empty()).then_some(0);
    for (&(node, number), &channel) in channels {
        let radio = &mut network.nodes[node].radios[usize::from(number)];
        radio.channels.retain(|&it| it == channel || narrowed.contains(&((node, number), it)));
        (radio.current, radio.is_fixed) = (Some(channel), stays_fixed);
        if stays_fixed {
            operation.today.insert((node, number), channel);
        } else {
            operation.today.remove(&(node, number));
        }
    }
}

/// The radios that talk to a neighbour over a narrower channel than their own, each with that channel.
fn narrowed_radios(network: &Network, channels: &Assignment) -> HashSet<((NodeId, u8), ChannelId)> {
    let mut narrowed = HashSet::new();
    if !network.has_primaries() {
        return narrowed;
    }
    for (id, link) in network.radio_links() {
        for tuning in network.tunings(id, channels) {
            for radio in [(link.source, tuning.source_radio), (link.target, tuning.target_radio)] {
                if channels.get(&radio).is_some_and(|&own| own != tuning.channel) {
                    narrowed.insert((radio, tuning.channel));
                }
            }
        }
    }
    narrowed
}

/// A failure that upgrades are to make harmless.
pub struct Damage<'a> {
    pub fault: Fault,
    /// The channels that today's fixed radios keep.
    pub channels: &'a Assignment,
    /// Those of its island, ascending.
    pub demands: &'a [DemandId],
}

impl Damage<'_> {
    /// Leaves only the island's demands, and returns those of them that are cut off.
    pub fn inflict(&self, scenario: &mut Scenario) -> Vec<DemandId> {
        freeze(scenario, self.channels);
        for (index, demand) in scenario.demands.iter_mut().enumerate() {
            demand.skipped = self.demands.binary_search(&index.into()).is_err();
        }
        self.fault.strike(scenario)
    }
}
