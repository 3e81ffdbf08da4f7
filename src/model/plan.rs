//! A schedule and the routes over it.

use std::{collections::HashMap, ops::Range};

use super::{ChannelId, DemandId, LinkId, Network, NodeId, Stage};

/// A run of consecutive slots.
pub type Slots = Range<u64>;

/// The radios and the channel of a transmission. With its link, it is one of the paper's options.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tuning {
    pub source_radio: u8,
    pub target_radio: u8,
    pub channel: ChannelId,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Transmission {
    pub link: LinkId,
    pub tuning: Tuning,
    pub slots: Vec<Slots>,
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
        for Transmission { link, tuning, slots } in &self.transmissions {
            for radio in network.links[*link].ends().into_iter().zip([tuning.source_radio, tuning.target_radio]) {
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

#[derive(Debug, Clone, PartialEq)]
pub struct Plan {
    pub schedule: Schedule,
    pub routes: Vec<Route>,
    pub fairness: f64,
    /// Mbit/s.
    pub throughput: f64,
}

impl Plan {
    pub fn value(&self, stage: Stage) -> f64 {
        match stage {
            Stage::Fairness => self.fairness,
            Stage::Throughput => self.throughput,
        }
    }
}
