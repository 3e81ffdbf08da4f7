//! Today's channels of the radios for which the file states none.

use std::collections::BTreeMap;

use super::{offer::Offer, radio::StockRadio};
use crate::{
    api::{changed_by, field},
    import::Notes,
    radio::wifi::channel::WifiChannel,
};

/// A site, and the number of one of its radios.
pub type RadioPlace = (usize, usize);

/// Radios that talk share their primary channel, so one that is stated tells those of all that are linked to it.
pub fn follow_links(radios: &mut [Vec<StockRadio>], links: &[[RadioPlace; 2]]) {
    let mut peers: BTreeMap<RadioPlace, Vec<RadioPlace>> = BTreeMap::new();
    for &[one, other] in links {
        peers.entry(one).or_default().push(other);
    }
    let mut open: Vec<RadioPlace> = peers.keys().copied().collect();
    while let Some(place @ (site, number)) = open.pop() {
        let Some(channel) = radios[site][number].today else { continue };
        for &peer in peers.get(&place).into_iter().flatten() {
            let today = &mut radios[peer.0][peer.1].today;
            if today.is_none() {
                *today = Some(channel.primary());
                open.push(peer);
            }
        }
    }
}

/// Deals out the channels that the user says are in use, one for each radio of a router.
pub fn take_users_word(radios: &mut [StockRadio], offer: &Offer) {
    for &channel in &offer.current {
        let is_taken = radios.iter().any(|radio| radio.today.map(WifiChannel::primary) == Some(channel.primary()));
        let open = radios.iter_mut().find(|radio| radio.band == channel.band() && radio.today.is_none());
        if let Some(radio) = open
            && !is_taken
        {
            radio.today = Some(if offer.suits(channel, radio.standard) { channel } else { channel.primary() });
        }
    }
}

/// Puts the rest on the channel that most others are on, or else on the first, clear of the router's other radios.
pub fn guess(radios: &mut [Vec<StockRadio>], offer: &Offer, notes: &mut Notes) {
    let mut stated: BTreeMap<WifiChannel, usize> = BTreeMap::new();
    for channel in radios.iter().flatten().filter_map(|radio| radio.today) {
        *stated.entry(channel.primary()).or_default() += 1;
    }
    let mut guesses: BTreeMap<WifiChannel, usize> = BTreeMap::new();
    for own in radios {
        for number in 0..own.len() {
            let rank = |channel: &WifiChannel| {
                let clashes = own.iter().any(|radio| radio.today.is_some_and(|it| it.overlaps(*channel)));
                (channel.width_mhz(), clashes, std::cmp::Reverse(stated.get(channel)))
            };
            if own[number].today.is_none()
                && let Some(channel) = offer.of_band(own[number].band).min_by_key(rank)
            {
                (own[number].today, own[number].is_guess) = (Some(channel), true);
                *guesses.entry(channel).or_default() += 1;
            }
        }
    }
    if !guesses.is_empty() {
        let channels: Vec<String> = guesses.keys().map(ToString::to_string).collect();
        notes.warn_once(changed_by(format!(
            "today's channels are a guess for {} radios: {}, 20 MHz wide. No guess is written to a router, but if it is \
             wrong a plan may gain nothing. State them",
            guesses.values().sum::<usize>(),
            channels.join(" and ")
        ), [field::CURRENT_CHANNELS, field::SURVEYS]));
    }
}
