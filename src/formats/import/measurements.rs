//! What routers have measured, carried over to their links.

use std::collections::BTreeSet;

use super::{
    Notes,
    directions::{Directions, Leg},
    survey::{MeasuredRadio, Medium, Site},
};
use crate::{api::v1, wifi::channel::WifiChannel};

/// However busy a channel is, a radio that contends for it gets some of the time.
const LEAST_FREE_SHARE: f64 = 0.1;

/// The share of the `active` time in which a radio heard something that was not its `own` sending or receiving.
pub fn foreign_share(active: f64, busy: f64, own: f64) -> Option<f64> {
    (active > 0.0).then(|| ((busy - own) / active).clamp(0.0, 1.0))
}

/// Gives a link the channel that the radios at its ends report, where only one can be meant.
pub fn apply(sites: &[Site], directions: &mut Directions) {
    for (ends, direction) in directions.iter_mut().filter(|(_, direction)| direction.medium == Medium::Radio) {
        for leg in &mut direction.legs {
            let radios = [0, 1].map(|end| candidates(&sites[ends[end]], leg));
            if let Some(channel) = only_shared_channel(&radios) {
                (leg.band, leg.channel) = (Some(channel.band()), Some(channel));
            }
        }
    }
}

/// The measured radios of a site that a leg may run on.
fn candidates<'a>(site: &'a Site, leg: &Leg) -> Vec<&'a MeasuredRadio> {
    site.measured.iter().filter(|radio| leg.band.is_none_or(|band| band == radio.channel.band())).collect()
}

/// An end without measurements may be on any channel, but is taken for 20 MHz wide.
fn only_shared_channel([senders, receivers]: &[Vec<&MeasuredRadio>; 2]) -> Option<WifiChannel> {
    let mut shared = BTreeSet::new();
    for (own, others) in [(senders, receivers), (receivers, senders)] {
        for radio in own {
            if others.is_empty() {
                shared.insert(radio.channel.primary());
            }
            for other in others.iter().filter(|other| other.channel.primary() == radio.channel.primary()) {
                shared.insert(std::cmp::min_by_key(radio.channel, other.channel, |channel| channel.width_mhz()));
            }
        }
    }
    if shared.len() == 1 { shared.pop_first() } else { None }
}

/// A link's rates on the channels where other networks take time at either of its ends.
pub fn busy_rates(
    ends: [&Site; 2],
    capacity_mbps: f64,
    channels: &[v1::Channel],
    notes: &mut Notes,
) -> Vec<v1::ChannelRate> {
    let measured = || ends.iter().flat_map(|site| &site.measured).flat_map(|radio| &radio.busy);
    let mut rates = Vec::new();
    for channel in channels {
        let Some(own) = WifiChannel::named(&channel.id) else { continue };
        let busy = measured().filter(|(other, _)| other.overlaps(own)).map(|&(_, share)| share).fold(0.0, f64::max);
        if busy > 0.0 {
            notes.assume("the time that other networks were measured to take is lost; other channels count as free");
            let factor = channel.rate_factor.unwrap_or(channel.combines.len().max(1) as f64);
            let rate = capacity_mbps * factor * (1.0 - busy).max(LEAST_FREE_SHARE);
            rates.push(v1::ChannelRate { channel: channel.id.clone(), rate_mbps: (rate * 1e3).ceil() / 1e3 });
        }
    }
    rates
}
