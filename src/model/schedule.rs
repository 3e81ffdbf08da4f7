//! A schedule, and the routes that traffic takes over it.

use std::{collections::HashMap, ops::Range};

use super::{ChannelId, DemandId, LinkId, Network, NodeId, Tuning};

/// A run of consecutive slots.
pub type Slots = Range<u64>;

#[derive(Debug, Clone, PartialEq)]
pub struct Transmission {
    pub link: LinkId,
    pub tuning: Tuning,
    pub slots: Vec<Slots>,
}

impl Transmission {
    /// The node and the radio at each end.
    pub fn radios(&self, network: &Network) -> [(NodeId, u8); 2] {
        let link = &network.links[self.link];
        [(link.source, self.tuning.source_radio), (link.target, self.tuning.target_radio)]
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Schedule {
    pub period: u32,
    pub transmissions: Vec<Transmission>,
}

impl Schedule {
    /// How often radios change channel in one period, the change into the next period included. An
    /// idle radio stays on its last channel.
    pub fn channel_switches(&self, network: &Network) -> usize {
        let mut tunings: HashMap<(NodeId, u8), Vec<(u64, ChannelId)>> = HashMap::new();
        for transmission @ Transmission { tuning, slots, .. } in &self.transmissions {
            for radio in transmission.radios(network) {
                tunings.entry(radio).or_default().extend(slots.iter().map(|run| (run.start, tuning.channel)));
            }
        }
        let switches = |mut runs: Vec<(u64, ChannelId)>| {
            runs.sort_unstable();
            runs.iter().zip(runs.iter().cycle().skip(1)).filter(|(run, next)| run.1 != next.1).count()
        };
        tunings.into_values().map(switches).sum()
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Hop {
    pub link: LinkId,
    /// The transmissions that carry the hop; empty means all of the link's.
    pub transmissions: Vec<usize>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Route {
    pub demand: DemandId,
    pub start: NodeId,
    pub hops: Vec<Hop>,
    /// Mbit/s.
    pub rate: f64,
}

impl Route {
    /// From first to last.
    pub fn nodes(&self, network: &Network) -> Vec<NodeId> {
        [self.start].into_iter().chain(self.hops.iter().map(|hop| network.links[hop.link].target)).collect()
    }
}
