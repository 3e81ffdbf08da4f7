//! The channels on offer to stock routers.

use std::collections::BTreeSet;

use crate::{
    api::{Fault, Field, changed_by, field, phrase, quote, v1},
    import::{Notes, Options, options::GAIN_PER_DOUBLING, outdoors},
    radio::wifi::{
        channel::{Band, PARTS_OF_N, WifiChannel},
        models::Standard,
        rules::Country,
    },
};

/// Few routers have 160 MHz.
const USUAL_PARTS: u32 = 4;

pub struct Offer<'a> {
    options: &'a Options,
    pub country: Country,
    /// The base channels, then the wide ones.
    channels: Vec<WifiChannel>,
    /// The listed channels and the current ones, which the user says the routers have.
    vouched_for: Vec<WifiChannel>,
    /// Those that the user says the routers are on today.
    pub current: Vec<WifiChannel>,
}

fn parse(ids: &[String], option: Field) -> Result<Vec<WifiChannel>, Fault> {
    let one = |id: &String| {
        let cause = || format!(": 802.11 has no channel {}; write them as in 6, 36 or 36-48", quote(id));
        WifiChannel::named(id.trim()).ok_or_else(|| phrase!(option, cause()).into())
    };
    ids.iter().map(one).collect()
}

impl<'a> Offer<'a> {
    /// It includes the channels that are `in_use`, as far as they are allowed.
    pub fn new(options: &'a Options, in_use: &BTreeSet<WifiChannel>, notes: &mut Notes) -> Result<Self, Fault> {
        let country = Country::named(options.country.as_deref().unwrap_or_default())?;
        let (listed, current) =
            (parse(&options.channels, field::CHANNELS)?, parse(&options.current_channels, field::CURRENT_CHANNELS)?);
        let is_legal = |channel| country.allows(channel, options.is_outdoor());
        let place = format!("in {}{}", country.code, if options.is_outdoor() { " outdoors" } else { "" });
        let vouched_for = [&listed[..], &current].concat();
        if let Some(channel) = vouched_for.iter().find(|&&channel| !is_legal(channel)) {
            return Err(outdoors::refusal(*channel, &country));
        }
        for channel in in_use.iter().filter(|&&channel| !is_legal(channel)) {
            notes.warn_once(format!("the file states channel {channel}, which is not allowed {place}; it is ignored"));
        }
        let named: BTreeSet<_> = vouched_for.iter().chain(in_use).copied().filter(|&it| is_legal(it)).collect();
        let is_usual = |channel: &WifiChannel| {
            let is_sound =
                country.terms(*channel).is_some_and(|it| !it.is_weak && (!it.has_radar || options.radar == Some(true)));
            is_sound && is_legal(*channel) && (channel.band() == Band::Ghz5 || [1, 6, 11].contains(&channel.first))
        };
        let usual = WifiChannel::narrow().filter(|channel| listed.is_empty() && is_usual(channel));
        let bases: BTreeSet<_> = usual.chain(named.iter().flat_map(|channel| channel.parts())).collect();
        if bases.is_empty() {
            return Err(format!("no channel is allowed {place}").into());
        }
        if listed.is_empty() && bases.iter().all(|channel| channel.band() == Band::Ghz2) {
            notes.assume(changed_by(
                format!("nothing changes at 5 GHz: {place}, no channel there has full power and no radar"),
                [field::RADAR, field::CHANNELS],
            ));
        }
        if !options.is_outdoor() && bases.iter().any(|&it| country.terms(it).is_some_and(|terms| terms.is_indoor_only))
        {
            notes.assume(changed_by(
                format!("the routers are indoors; some of these channels are not allowed outdoors in {}", country.code),
                [field::OUTDOOR],
            ));
        }

        let most_parts = options.max_combined_width.unwrap_or(USUAL_PARTS) as usize;
        let fits = |wide: &WifiChannel| {
            wide.parts().len() <= most_parts && is_legal(*wide) && wide.parts().all(|part| bases.contains(&part))
        };
        let named_wide = named.iter().copied().filter(|channel| channel.width_mhz() > 20);
        let wide: BTreeSet<_> = WifiChannel::wide().filter(fits).chain(named_wide).collect();
        let mut channels: Vec<WifiChannel> = bases.into_iter().chain(wide).collect();
        channels.sort_by_key(|channel| channel.width_mhz());
        Ok(Self { options, country, channels, vouched_for, current })
    }

    pub fn has(&self, channel: WifiChannel) -> bool {
        self.channels.contains(&channel)
    }

    /// Narrowest first.
    pub fn of_band(&self, band: Band) -> impl Iterator<Item = WifiChannel> {
        self.channels.iter().copied().filter(move |channel| channel.band() == band)
    }

    /// At least one.
    pub fn bands(&self) -> Vec<Band> {
        Band::ALL.into_iter().filter(|&band| self.of_band(band).next().is_some()).collect()
    }

    /// Gives a band that links use, but that has nothing on offer, one channel for its radios to stay on.
    pub fn keep_band(&mut self, band: Band) {
        if !self.bands().contains(&band) {
            let of_band = || WifiChannel::narrow().filter(|channel| channel.band() == band);
            self.channels.extend(of_band().find(|&it| self.country.terms(it).is_some()).or(of_band().next()));
            self.channels.sort_by_key(|&channel| (channel.width_mhz(), channel));
        }
    }

    /// Whether a radio of this standard can use a channel's width. An unknown one is taken for 802.11n, unless the user
    /// says more.
    pub fn suits(&self, channel: WifiChannel, standard: Option<Standard>) -> bool {
        match standard {
            _ if channel.parts().len() <= PARTS_OF_N => true,
            Some(standard) => standard >= Standard::Ac,
            None => match self.options.rate_standard() {
                v1::RateStandard::WifiAc | v1::RateStandard::WifiAx => true,
                _ => self.options.max_combined_width.is_some() || self.vouched_for.contains(&channel),
            },
        }
    }

    pub fn messages(&self, notes: &mut Notes) -> Vec<v1::Channel> {
        let mut messages = Vec::new();
        for (place, &channel) in self.channels.iter().enumerate() {
            let mut message = v1::Channel { id: channel.to_string(), ..Default::default() };
            if channel.width_mhz() == 20 {
                let overlapping = self.channels[..place].iter().filter(|other| other.overlaps(channel));
                message.interferes_with = overlapping.map(ToString::to_string).collect();
            } else {
                message.combines = channel.parts().map(|part| part.to_string()).collect();
                message.primary = Some(channel.primary().to_string());
                message.rate_factor = Some((self.options.gain_of(channel.width_mhz()) * 100.0).round() / 100.0);
                notes.assume(changed_by(
                    format!("twice the width carries {GAIN_PER_DOUBLING} times as much"),
                    [field::MAX_COMBINED_WIDTH],
                ));
            }
            messages.push(message);
        }
        messages
    }
}
