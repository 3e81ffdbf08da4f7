//! What real equipment asks of a plan beyond ideal radios: fixed channels, single paths, CSMA.

use std::{cmp::Reverse, sync::Arc};

use super::{Assignment, ChannelId, Indexed, Installed, Network, Schedule};

#[derive(Debug, Clone, Default)]
pub struct Operation {
    /// Every fixed radio, with the channel that it is on today.
    pub today: Assignment,
    /// No fixed radio has been set up yet. `today` is then only where a search starts, and nothing is kept or compared.
    pub is_unbuilt: bool,
    pub max_retunes: Option<usize>,
    pub single_path: bool,
    /// Ordinary Wi-Fi. It implies fixed radios and single paths.
    pub is_csma: bool,
    /// The scenario has the SINR model, and for CSMA a rule for pairs has taken its place.
    pub replaces_sinr: bool,
    /// Present if the mesh chooses its own routes. It implies CSMA.
    pub protocol: Option<Protocol>,
    /// The length of a slot in milliseconds, if it is known.
    pub slot_ms: Option<f64>,
    /// Present in a replan.
    pub installed: Option<Arc<Installed>>,
}

/// A routing protocol, by what it chooses routes for. A hop penalty is out of 255.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Protocol {
    BatmanIv { hop_penalty: u8 },
    BatmanV { hop_penalty: u8 },
    Etx,
    Airtime,
}

impl Protocol {
    pub fn is_batman(self) -> bool {
        matches!(self, Self::BatmanIv { .. } | Self::BatmanV { .. })
    }
}

/// Under CSMA a link gets its traffic through if its own airtime, this much of that of the senders it
/// hears, and [`HIDDEN_CHARGE`] times that of hidden senders add up to at most 1. It is below 1 because
/// senders on opposite sides overlap. docs/wifi.md says where the three figures come from.
pub const HEARD_CHARGE: f64 = 0.55;

/// A hidden sender spoils the frames that it overlaps, which then take their time again.
pub const HIDDEN_CHARGE: f64 = 1.5;

/// The part of a sender's interference range within which others reliably hear it and wait.
pub const SENSING_SHARE: f64 = 0.85;

impl Operation {
    /// Whether there is more to choose than routes and a schedule.
    pub fn has_discrete_choices(&self) -> bool {
        self.single_path || !self.today.is_empty()
    }

    /// How many radios of `channels` have left today's channel.
    pub fn retunes(&self, channels: &Assignment) -> usize {
        channels.iter().filter(|&(radio, channel)| self.today.get(radio) != Some(channel)).count()
    }

    pub fn allows_changes(&self, schedule: &Schedule) -> bool {
        self.installed.as_ref().is_none_or(|installed| installed.allows(schedule))
    }

    pub fn allows_retunes(&self, channels: &Assignment) -> bool {
        self.max_retunes.is_none_or(|most| self.retunes(channels) <= most)
    }
}

/// Each fixed radio's stated channel. The others get the channels that nodes have in common: the most
/// widespread one that does not overlap another radio of the node.
pub fn todays_channels(network: &Network) -> Assignment {
    let (mut stated, mut usable) = (vec![0_usize; network.channels.len()], vec![0_usize; network.channels.len()]);
    for radio in network.nodes.iter().flat_map(|node| &node.radios) {
        if let Some(channel) = radio.current {
            stated[channel] += 1;
        }
        for &channel in &radio.channels {
            usable[channel] += 1;
        }
    }
    let mut today = Assignment::new();
    for (id, node) in network.nodes.indexed() {
        let fixed = || (0..).zip(&node.radios).filter(|(_, radio)| radio.is_fixed);
        let mut taken: Vec<ChannelId> = fixed().filter_map(|(_, radio)| radio.current).collect();
        for (number, radio) in fixed() {
            let rank = |&channel: &ChannelId| {
                let clashes = taken.iter().any(|&other| network.clash_on_mast(channel, other));
                (clashes, Reverse(stated[channel]), network.channels[channel].parts.len(), Reverse(usable[channel]))
            };
            let channel = radio.current.or_else(|| radio.channels.iter().copied().min_by_key(rank));
            taken.extend(channel);
            today.extend(channel.map(|channel| ((id, number), channel)));
        }
    }
    today
}
