//! The SINR model in the solver's terms: how much interference each link-channel bears at each rate, and causes.
//!
//! A rate is given as a *slowdown*: the number of rows of the rate table by which it lies below the link-channel's top rate.

use std::sync::Arc;

use crate::{
    conflict::{Port, STEADY_INTERFERENCE, SignalTable},
    model::{ChannelId, LinkId, Network, Sinr, TOLERANCE, Tuning},
};

/// Fractions of the top rate are rounded down to multiples of one over this, so that their sums over slots are exact.
const FRACTION_UNITS: f64 = (1_u64 << 32) as f64;

/// One link-channel while nothing else sends.
#[derive(Clone, Copy)]
pub struct LinkSignal {
    pub sender: Port,
    pub receiver: Port,
    pub channel: ChannelId,
    /// The row of its top rate, which is also its largest slowdown.
    pub top: u8,
    /// As a multiple of the noise.
    pub power: f64,
}

#[derive(Clone)]
pub struct Signals {
    pub table: Arc<SignalTable>,
    /// By link-channel.
    pub links: Vec<LinkSignal>,
    /// By row: one over the SINR that it needs.
    inverse_thresholds: Vec<f64>,
    /// By the row of the top rate, and by slowdown.
    fractions: Vec<Vec<f64>>,
}

impl Signals {
    /// `link_channels` has each one's link, channel and first pair of radios.
    pub fn new(
        network: &Network,
        sinr: &Sinr,
        table: Arc<SignalTable>,
        link_channels: impl Iterator<Item = (LinkId, ChannelId, [u8; 2])>,
    ) -> Self {
        let link = |(link, channel, radios): (LinkId, ChannelId, [u8; 2])| {
            let ends = network.links[link].ends();
            let ([sender, receiver], tuning) =
                ([0, 1].map(|end| table.port((ends[end], radios[end]))), Tuning::new(radios, channel));
            let top = network.top_rate(sinr, link, tuning).map_or(0, usize::from) as u8;
            LinkSignal { sender, receiver, channel, top, power: network.own_signal(sinr, link, tuning) }
        };
        let fractions = |top: usize| {
            let fraction = |row: usize| {
                (sinr.rates[row].mbps / sinr.rates[top].mbps * FRACTION_UNITS).floor().max(1.0) / FRACTION_UNITS
            };
            (0..=top).rev().map(fraction).collect()
        };
        Self {
            links: link_channels.map(link).collect(),
            // Half of the tolerance makes up for the table's rounding, so that a SINR that is just enough counts as enough.
            inverse_thresholds: sinr.rates.iter().map(|rate| (1.0 + TOLERANCE / 2.0) / rate.min_sinr).collect(),
            fractions: (0..sinr.rates.len()).map(fractions).collect(),
            table,
        }
    }

    /// The rate as a fraction of the top rate.
    #[inline]
    pub fn rate_fraction(&self, link: &LinkSignal, slowdown: u8) -> f64 {
        self.fractions[usize::from(link.top)][usize::from(slowdown)]
    }

    /// The most interference at which this rate works.
    #[inline]
    pub fn max_interference(&self, link: &LinkSignal, slowdown: u8) -> f64 {
        (link.power * self.inverse_thresholds[usize::from(link.top - slowdown)] - 1.0).max(0.0)
    }

    /// The slowdown of the fastest rate that works with this interference.
    #[inline]
    pub fn slowdown_at(&self, link: &LinkSignal, interference: f64) -> Option<u8> {
        if interference > self.max_interference(link, link.top) {
            return None;
        }
        (0..=link.top).find(|&slowdown| interference <= self.max_interference(link, slowdown))
    }

    /// The slowdown of the steady rate, which leaves room for other senders to join a slot later.
    pub fn steady_slowdown(&self, link: &LinkSignal) -> u8 {
        self.slowdown_at(link, STEADY_INTERFERENCE).unwrap_or(link.top)
    }

    /// What the sender of `from` adds to the noise at the receiver of `to`.
    #[inline]
    pub fn interference(&self, from: &LinkSignal, to: &LinkSignal) -> f64 {
        self.table.interference((from.sender, from.channel), (to.receiver, to.channel))
    }
}

#[cfg(test)]
mod tests {
    use crate::{
        conflict::SignalTable,
        model::{ChannelId, NodeId},
        solve::testing::summed_network,
    };

    #[test]
    fn the_table_never_understates_a_signal_and_overstates_only_faint_ones() {
        let network = summed_network(1, 1400).scenario.network;
        let (sinr, channel, mut overstated) = (network.sinr.as_ref().unwrap(), ChannelId::from(0), 0);
        let (table, radios) =
            (SignalTable::new(&network, sinr), || (0..1400).step_by(3).map(|node| (NodeId::from(node), 0)));
        for (sender, receiver) in
            radios().flat_map(|one| radios().filter(move |&other| other != one).map(move |other| (one, other)))
        {
            let real = sinr.signal(&network.nodes, [sender, receiver], channel);
            let stated = f64::from(table.signal(table.port(sender), table.port(receiver), channel));
            assert!(real <= stated && stated <= real * 1.000_001 + 0.002, "{real} is stated as {stated}");
            overstated += usize::from(stated > 1.001 * real);
        }
        assert!(overstated > 0);
    }
}
