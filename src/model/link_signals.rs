//! What the SINR model gives a network's links on its channels.

use super::{ChannelId, LinkId, Network, RateId, Sinr, Tuning, exceeds};

impl Network {
    /// The fastest rate that a link's capacity allows with this tuning, whatever its signal.
    pub fn fastest_allowed(&self, sinr: &Sinr, link: LinkId, tuning: Tuning) -> Option<RateId> {
        let (capacity, factor) = (self.capacity(link, tuning), self.channels[tuning.channel].rate_factor);
        sinr.rates.iter().rposition(|rate| !exceeds(rate.mbps * factor, capacity)).map(RateId::from)
    }

    /// The fastest rate that a link has with this tuning while nothing else sends.
    pub fn top_rate(&self, sinr: &Sinr, link: LinkId, tuning: Tuning) -> Option<RateId> {
        Some(self.fastest_allowed(sinr, link, tuning)?.min(sinr.fastest_at(self.own_signal(sinr, link, tuning))?))
    }

    /// A link's signal on the weakest part of its channel. A sender spreads its power evenly over the parts.
    pub fn own_signal(&self, sinr: &Sinr, link: LinkId, tuning: Tuning) -> f64 {
        let (parts, [source, target]) = (&self.channels[tuning.channel].parts, self.links[link].ends());
        let radios = [(source, tuning.source_radio), (target, tuning.target_radio)];
        parts.iter().map(|&part| sinr.signal(&self.nodes, radios, part)).fold(f64::INFINITY, f64::min)
            / parts.len() as f64
    }

    /// Whether two channels give the same signals and the same rates. Only base channels in a network without combined
    /// ones are sure to.
    pub fn have_like_signals(&self, sinr: &Sinr, a: ChannelId, b: ChannelId) -> bool {
        !sinr.names_channels()
            && self.channels[a].rate_factor == self.channels[b].rate_factor
            && self.channels.iter().all(|channel| channel.parts.len() == 1)
    }

    /// The share of its power that a sender on the channel `sent` puts on one `part` of a receiver's channel. Where
    /// channels are listed as interfering, all of the power on the one reaches the other.
    pub fn share_on_part(&self, sent: ChannelId, (received, part): (ChannelId, ChannelId)) -> f64 {
        let lists = |a: ChannelId, b: ChannelId| {
            self.channels[a].interferes_with.contains(&b) || self.channels[b].interferes_with.contains(&a)
        };
        let reaches =
            |&&own: &&ChannelId| own == part || [own, sent].iter().any(|&it| lists(it, part) || lists(it, received));
        let parts = &self.channels[sent].parts;
        parts.iter().filter(reaches).count() as f64 / parts.len() as f64
    }
}
