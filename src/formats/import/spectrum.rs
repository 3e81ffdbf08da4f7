//! The channels of an imported scenario, and which radios have which.

use std::collections::BTreeSet;

use super::{Notes, Profile, profile::Preset};
use crate::{
    api::{check::quote, v1},
    deploy::{
        rules::Country,
        wifi::{Band, WifiChannel},
    },
};

/// What doubling a channel's width multiplies its goodput by. It is below 2 because the same power is spread
/// over twice the noise, and because preambles and pauses do not shrink.
const GAIN_PER_DOUBLING: f64 = 1.6;

/// Few routers have 160 MHz.
const USUAL_PARTS: u8 = 4;

pub struct Spectrum {
    /// The base channels, then the combined ones.
    pub channels: Vec<v1::Channel>,
    /// For stock routers, whose radios each have one band. Absent where every radio has every channel.
    pub country: Option<Country>,
    current: Vec<WifiChannel>,
}

fn combined(parts: &[String]) -> v1::Channel {
    v1::Channel {
        id: format!("{}-{}", parts[0], parts[parts.len() - 1]),
        combines: parts.to_vec(),
        ..Default::default()
    }
}

/// `bases` with their overlaps, and the wide channels at 5 GHz that they have all parts of.
fn wifi_channels(bases: &[WifiChannel], is_wanted: impl Fn(WifiChannel) -> bool) -> Vec<v1::Channel> {
    let base = |(place, channel): (usize, &WifiChannel)| v1::Channel {
        id: channel.to_string(),
        interferes_with: bases[..place].iter().filter(|it| it.overlaps(*channel)).map(ToString::to_string).collect(),
        ..Default::default()
    };
    let wide = WifiChannel::wide().filter(|&wide| wide.parts().all(|part| bases.contains(&part)) && is_wanted(wide));
    let wide = wide.map(|wide| combined(&wide.parts().map(|part| part.to_string()).collect::<Vec<_>>()));
    bases.iter().enumerate().map(base).chain(wide).collect()
}

fn parse(ids: &[String], flag: &str) -> Result<Vec<WifiChannel>, String> {
    let one = |id: &String| {
        WifiChannel::named(id.trim())
            .ok_or_else(|| format!("{flag}: 802.11 has no channel {}; write them as in 6, 36 or 36-48", quote(id)))
    };
    ids.iter().map(one).collect()
}

impl Spectrum {
    pub fn new(profile: &Profile, notes: &mut Notes) -> Result<Self, String> {
        if profile.preset == Some(Preset::Openwrt) {
            return Self::for_stock_routers(profile, notes);
        }
        notes.assume(
            "radios hop between channels in synchronised slots; for ordinary Wi-Fi routers use --preset openwrt",
        );
        Ok(Self { channels: for_ideal_radios(profile, notes), country: None, current: Vec::new() })
    }

    fn for_stock_routers(profile: &Profile, notes: &mut Notes) -> Result<Self, String> {
        let country = Country::named(profile.country.as_deref().unwrap_or_default())?;
        let (listed, current) =
            (parse(&profile.channels, "--channels")?, parse(&profile.current_channels, "--current-channels")?);
        let is_legal =
            |channel| country.terms(channel).is_some_and(|terms| !(terms.is_indoor_only && profile.is_outdoor()));
        let place = format!("in {}{}", country.code, if profile.is_outdoor() { " outdoors" } else { "" });
        if let Some(channel) = listed.iter().chain(&current).find(|&&channel| !is_legal(channel)) {
            return Err(format!("channel {channel} is not allowed {place}"));
        }
        let is_usual = |channel: &WifiChannel| {
            let is_sound =
                country.terms(*channel).is_some_and(|it| !it.is_weak && (!it.has_radar || profile.radar == Some(true)));
            is_sound && is_legal(*channel) && (channel.band() == Band::Ghz5 || [1, 6, 11].contains(&channel.first))
        };
        let usual = WifiChannel::narrow().filter(|channel| listed.is_empty() && is_usual(channel));
        let bases: BTreeSet<_> =
            usual.chain(listed.iter().chain(&current).flat_map(|channel| channel.parts())).collect();
        let bases = Vec::from_iter(bases);
        if bases.is_empty() {
            return Err(format!("no channel is allowed {place}"));
        }
        if listed.is_empty() && bases.iter().all(|channel| channel.band() == Band::Ghz2) {
            notes.assume(format!(
                "no 5 GHz radios: {place}, no channel there has full power and no radar (--radar, --channels)"
            ));
        }
        let most_parts = usize::from(profile.max_combined_width.unwrap_or(USUAL_PARTS));
        let is_named = |wide: &WifiChannel| listed.contains(wide) || current.contains(wide);
        let mut channels =
            wifi_channels(&bases, |wide| is_named(&wide) || (wide.parts().len() <= most_parts && is_legal(wide)));
        let low_pairs: BTreeSet<_> =
            listed.iter().chain(&current).filter(|it| it.band() == Band::Ghz2 && it.first != it.last).collect();
        channels.extend(low_pairs.into_iter().map(|pair| combined(&[pair.first.to_string(), pair.last.to_string()])));
        for channel in channels.iter_mut().filter(|channel| !channel.combines.is_empty()) {
            channel.rate_factor =
                Some((GAIN_PER_DOUBLING.powi(channel.combines.len().ilog2() as i32) * 100.0).round() / 100.0);
            notes.assume(format!("twice the width carries {GAIN_PER_DOUBLING} times as much (--max-combined-width)"));
        }
        if !profile.is_outdoor() && bases.iter().any(|&it| country.terms(it).is_some_and(|terms| terms.is_indoor_only))
        {
            notes.assume(format!(
                "the routers are indoors; some of these channels are not allowed outdoors in {} (--outdoor)",
                country.code
            ));
        }
        Ok(Self { channels, country: Some(country), current })
    }

    fn ids(&self, band: Band) -> Vec<String> {
        let ids = self.channels.iter().map(|channel| channel.id.clone());
        ids.filter(|id| WifiChannel::named(id).is_some_and(|channel| channel.band() == band)).collect()
    }

    fn bands(&self) -> Vec<Band> {
        [Band::Ghz2, Band::Ghz5].into_iter().filter(|&band| !self.ids(band).is_empty()).collect()
    }

    /// How many radios a node has unless told otherwise.
    pub fn usual_radios(&self) -> usize {
        if self.country.is_some() { self.bands().len() } else { 1 }
    }

    /// On stock routers the first is at 2.4 GHz and the others at 5, as far as those bands have channels.
    pub fn radios(&self, count: usize, notes: &mut Notes) -> Vec<v1::Radio> {
        if self.country.is_none() {
            let ids: Vec<_> = self.channels.iter().map(|channel| channel.id.clone()).collect();
            notes.assume(format!("every radio can use the channels {} (--preset, --channels)", ids.join(", ")));
            return vec![v1::Radio { channels: ids, ..Default::default() }; count];
        }
        let (bands, mut unclaimed) = (self.bands(), self.current.clone());
        let radio = |number: usize| {
            let band = bands[number.min(bands.len() - 1)];
            let (name, channels) = (if band == Band::Ghz2 { "2.4" } else { "5" }, self.ids(band));
            notes.assume(format!(
                "a {name} GHz radio keeps one of the channels {} (--channels, --radar)",
                channels.join(", ")
            ));
            let current =
                unclaimed.iter().position(|channel| channel.band() == band).map(|place| unclaimed.remove(place));
            if current.is_none() {
                notes.assume("today all routers are on the same channels, 20 MHz wide (--current-channels)");
            }
            v1::Radio { channels, fixed: true, current_channel: current.map(|channel| channel.to_string()) }
        };
        (0..count).map(radio).collect()
    }
}

fn for_ideal_radios(profile: &Profile, notes: &mut Notes) -> Vec<v1::Channel> {
    let own: Vec<String> = profile.channels.iter().map(|id| id.trim().to_owned()).collect();
    let (ids, usual_parts) = match profile.preset {
        _ if !own.is_empty() => (own, 1),
        Some(Preset::Wifi5) => (["36", "40", "44", "48"].map(String::from).to_vec(), 4),
        _ => (["1", "6", "11"].map(String::from).to_vec(), 2),
    };
    let most_parts = profile.max_combined_width.map_or(usual_parts, usize::from);
    let narrow = |id: &String| WifiChannel::named(id).filter(|it| it.first == it.last && it.to_string() == *id);
    let Some(bases) = ids.iter().map(narrow).collect::<Option<Vec<_>>>() else {
        notes.assume(
            "not all of --channels are Wi-Fi channels, so none overlap and any neighbours in the list can combine",
        );
        let runs = (2..=most_parts).flat_map(|parts| ids.windows(parts)).map(combined);
        return ids.iter().map(|id| v1::Channel { id: id.clone(), ..Default::default() }).chain(runs).collect();
    };
    let mut channels = wifi_channels(&bases, |wide| wide.parts().len() <= most_parts);
    if channels.iter().any(|channel| !channel.interferes_with.is_empty()) {
        notes.assume("at 2.4 GHz, channels less than five apart overlap");
    }
    // At 2.4 GHz, 40 MHz take two channels four apart, and so block any two that are four or five apart.
    let low = || bases.iter().filter(|channel| channel.band() == Band::Ghz2 && most_parts > 1);
    let pairs = low().flat_map(|one| {
        low().filter(|it| (one.first + 4..=one.first + 5).contains(&it.first)).map(move |it| [one, it])
    });
    channels.extend(pairs.map(|pair| combined(&pair.map(ToString::to_string))));
    channels
}
