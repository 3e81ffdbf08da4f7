//! What routers have measured, carried over to their links.

use std::collections::BTreeSet;

use super::{
    Notes, Options,
    directions::{Directions, Leg},
    survey::{MeasuredRadio, Medium, Peer, Site, Survey},
};
use crate::{
    api::{check::rate_factor_of, v1},
    radio::wifi::channel::WifiChannel,
};

/// However busy a channel is, a radio that contends for it gets some of the time.
const LEAST_FREE_SHARE: f64 = 0.1;

/// The share of the `active` time in which a radio heard something that was not its `own` sending or receiving.
pub fn foreign_share(active: f64, busy: f64, own: f64) -> Option<f64> {
    (active > 0.0).then(|| ((busy - own) / active).clamp(0.0, 1.0))
}

/// Gives each surveyed router's radios to its site, which is found by id, address or name.
pub fn merge(survey: &mut Survey, surveyed: Vec<Site>, notes: &mut Notes) {
    let index = survey.index();
    let place_of = |router: &Site| {
        let mut names = [&router.id].into_iter().chain(&router.addresses).chain([&router.label]);
        names.find_map(|name| *index.get(name.as_str())?)
    };
    let places: Vec<Option<usize>> = surveyed.iter().map(place_of).collect();
    for (router, place) in surveyed.into_iter().zip(places) {
        match place.map(|place| &mut survey.sites[place]) {
            Some(site) => {
                notes.account.use_record(router.record);
                site.measured = router.measured;
                site.models.extend(router.models);
            }
            None => {
                const UNMATCHED: &str = "surveyed routers that the map does not have, or has several of";
                notes.warn(UNMATCHED, &router.id);
                notes.account.leave_out(router.record, UNMATCHED, router.id);
            }
        }
    }
}

/// A channel in a table of sites is as good as one that the router has reported.
pub fn adopt_tunings(sites: &mut [Site]) {
    for site in sites.iter_mut().filter(|site| site.measured.is_empty()) {
        for tuning in site.antennas.iter().filter_map(|antenna| antenna.tuning) {
            site.measured.extend(tuning.wifi_channel().map(MeasuredRadio::on));
            site.client_bands.extend(tuning.band);
        }
    }
}

/// Gives a link the channel that the radios at its ends report, where only one can be meant, and its sender's bitrate.
pub fn apply(sites: &[Site], directions: &mut Directions, options: &Options) {
    for (ends, direction) in directions.iter_mut().filter(|(_, direction)| direction.medium == Medium::Radio) {
        for leg in &mut direction.legs {
            let radios = [0, 1].map(|end| candidates(&sites[ends[end]], leg, end));
            if let Some(channel) = only_shared_channel(&radios) {
                (leg.band, leg.channel) = (Some(channel.band()), Some(channel));
            }
            // Where the sender has not reported the link, the way back stands in for it.
            if let Some(peer) = reported(&radios, leg, 0).or_else(|| reported(&radios, leg, 1)) {
                leg.rate_mbps = options.carried(peer.phy_mbps) / options.gain_of(peer.width_mhz) * leg.quality;
            }
        }
        direction.legs.sort_by(|a, b| b.rate_mbps.total_cmp(&a.rate_mbps));
    }
}

/// The measured radios of a site that one end of a leg may be on.
fn candidates<'a>(site: &'a Site, leg: &Leg, end: usize) -> Vec<&'a MeasuredRadio> {
    let address = leg.interfaces[end].as_ref().map(|address| address.to_lowercase());
    match site.measured.iter().find(|radio| address.is_some() && radio.interface == address) {
        Some(radio) => vec![radio],
        None => site.measured.iter().filter(|it| leg.band.is_none_or(|band| band == it.channel.band())).collect(),
    }
}

/// What the radio at one end of a leg says of the other end.
fn reported<'a>(radios: &[Vec<&'a MeasuredRadio>; 2], leg: &Leg, end: usize) -> Option<&'a Peer> {
    let is_other_end = |peer: &&Peer| match &leg.interfaces[1 - end] {
        Some(address) => address.eq_ignore_ascii_case(&peer.address),
        None => radios[1 - end].iter().any(|radio| radio.interface.as_ref() == Some(&peer.address)),
    };
    let is_on_channel = |radio: &&&MeasuredRadio| leg.channel.is_some_and(|it| it.primary() == radio.channel.primary());
    radios[end].iter().filter(is_on_channel).flat_map(|radio| &radio.peers).find(is_other_end)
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
            let factor = rate_factor_of(channel);
            let rate = capacity_mbps * factor * (1.0 - busy).max(LEAST_FREE_SHARE);
            rates.push(v1::ChannelRate { channel: channel.id.clone(), rate_mbps: (rate * 1e3).ceil() / 1e3 });
        }
    }
    rates
}
