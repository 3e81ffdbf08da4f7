//! Replaces the SINR model by a rule for pairs, for ordinary Wi-Fi.

use std::collections::BTreeSet;

use super::{findings::Findings, signal_links::pairs_above, sinr::FIELD};
use crate::model::{ChannelId, Indexed, Interference, Limits, LinkId, Network, RadioPair, Sinr, Tuning};

/// Under CSMA, two nodes disturb each other if one receives the other at this multiple of the noise or more.
const AUDIBLE: f64 = 1.0;

/// Ordinary Wi-Fi has no slots in which to add up the senders. So each link gets the rate that its signal gives it alone,
/// and nodes that hear each other count as neighbours under the hop-count model.
pub fn replace_by_pairs(network: &mut Network, sinr: &Sinr, limits: &Limits, findings: &mut Findings) -> Option<()> {
    // Each pair of nodes stands for many pairs of links.
    let Some(mut pairs) = pairs_above(sinr, &network.nodes, AUDIBLE, limits.max_conflict_pairs / 64) else {
        findings.over_limit(FIELD, "the pairs of conflicting links", ("max_conflict_pairs", limits.max_conflict_pairs));
        return None;
    };
    for pair in &mut pairs {
        pair.sort_unstable();
    }
    pairs.sort_unstable();
    pairs.dedup();
    (network.interference, network.audible_pairs, network.sinr) = (Interference::HopCount { hops: 1 }, pairs, None);
    for link in Vec::from_iter(network.radio_links().map(|(link, _)| link)) {
        fix_rates(network, sinr, link);
    }
    let cause = "ordinary Wi-Fi runs no schedule, so signals are not added up, and nodes conflict if one hears the other above the noise";
    findings.warn(FIELD, cause, "give rates that are goodput, since a PHY rate promises too much under CSMA");
    Some(())
}

/// Leaves a link only the pairs of radios that hear each other, and on each channel the rate that all of those reach.
fn fix_rates(network: &mut Network, sinr: &Sinr, link: LinkId) {
    let rate_alone = |tuning: Tuning| {
        let row = sinr.fastest_at(network.own_signal(sinr, link, tuning));
        let by_signal = row.map_or(0.0, |row| sinr.rates[row].mbps * network.channels[tuning.channel].rate_factor);
        ([tuning.source_radio, tuning.target_radio], tuning.channel, by_signal.min(network.capacity(link, tuning)))
    };
    let rates = Vec::from_iter(network.tunings(link, &Default::default()).map(rate_alone));
    let working = BTreeSet::from_iter(rates.iter().filter(|&&(.., rate)| rate > 0.0).map(|&(radios, ..)| radios));
    let least_on = |channel: ChannelId| {
        let own = rates.iter().filter(|(radios, on, _)| *on == channel && working.contains(radios));
        (channel, own.map(|&(.., rate)| rate).reduce(f64::min).unwrap_or(0.0))
    };
    let link = &mut network.links[link];
    link.channel_rates = network.channels.indexed().map(|(channel, _)| least_on(channel)).collect();
    if sinr.names_radios() || !link.radio_pairs.is_empty() {
        let pair = |&radios: &[u8; 2]| RadioPair { radios, rate_factor: 1.0, quality: link.quality_between(radios) };
        link.radio_pairs = working.iter().map(pair).collect();
    }
}
