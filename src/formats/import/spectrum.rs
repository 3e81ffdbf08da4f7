//! The channels of an imported scenario, and which radios have which.

use std::collections::BTreeSet;

use super::{Notes, Profile, directions::Directions, profile::Preset};
use crate::{
    api::{check::quote, v1},
    wifi::{
        channel::{Band, WifiChannel},
        rules::Country,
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
    /// Today's channels of radios for which the file states none.
    current: Vec<WifiChannel>,
    /// The channels of ideal radios for which the file states no band.
    usual: Vec<String>,
}

/// A radio before it has channels.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot {
    /// Absent for an ideal radio with the preset's channels.
    pub band: Option<Band>,
    pub current: Option<WifiChannel>,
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
    /// It includes the bands and channels that links state, as far as it may. The others are taken off the links.
    pub fn new(profile: &Profile, directions: &mut Directions, notes: &mut Notes) -> Result<Self, String> {
        if profile.preset != Some(Preset::Openwrt) {
            for leg in directions.values_mut().flat_map(|direction| &mut direction.legs) {
                leg.channel = leg.channel.map(WifiChannel::with_usual_primary);
            }
        }
        let legs = || directions.values().flat_map(|direction| &direction.legs);
        let stated: BTreeSet<_> =
            legs().filter(|leg| leg.band.is_some()).map(|leg| Slot { band: leg.band, current: leg.channel }).collect();
        let spectrum = if profile.preset == Some(Preset::Openwrt) {
            Self::for_stock_routers(profile, &stated, notes)?
        } else {
            Self::for_ideal_radios(profile, &stated, notes)
        };
        for leg in directions.values_mut().flat_map(|direction| &mut direction.legs) {
            if let Some(channel) = leg.channel.take_if(|it| !spectrum.ids(it.band()).contains(&it.to_string())) {
                notes.warn_once(&format!("links state channel {channel}, which is not on offer here; it is ignored"));
            }
            if let Some(band) = leg.band.take_if(|band| spectrum.ids(*band).is_empty()) {
                notes.warn_once(&format!(
                    "links state {} GHz, which is not on offer here; they get the other channels",
                    band.gigahertz()
                ));
            }
        }
        Ok(spectrum)
    }

    fn for_ideal_radios(profile: &Profile, stated: &BTreeSet<Slot>, notes: &mut Notes) -> Self {
        notes.assume(
            "radios hop between channels in synchronised slots; for ordinary Wi-Fi routers use --preset openwrt",
        );
        let of_band = |band: Band| match band {
            Band::Ghz2 => (["1", "6", "11"].map(String::from).to_vec(), 2),
            Band::Ghz5 => (["36", "40", "44", "48"].map(String::from).to_vec(), 4),
        };
        let own: Vec<String> = profile.channels.iter().map(|id| id.trim().to_owned()).collect();
        let (mut ids, mut parts) = match profile.preset {
            _ if !own.is_empty() => (own, 1),
            Some(Preset::Wifi5) => of_band(Band::Ghz5),
            _ => of_band(Band::Ghz2),
        };
        let most_parts = |usual: usize| profile.max_combined_width.map_or(usual, usize::from);
        let usual = ideal_channels(&ids, most_parts(parts), notes).into_iter().map(|channel| channel.id).collect();
        for slot in stated.iter().filter(|_| profile.channels.is_empty()) {
            let (more, more_parts) = slot.band.map(of_band).unwrap_or_default();
            let all = ids
                .iter()
                .cloned()
                .chain(more)
                .chain(slot.current.into_iter().flat_map(WifiChannel::parts).map(|it| it.to_string()));
            ids = BTreeSet::from_iter(all.filter_map(|id| WifiChannel::named(&id)))
                .iter()
                .map(ToString::to_string)
                .collect();
            parts = parts.max(more_parts);
        }
        Self { channels: ideal_channels(&ids, most_parts(parts), notes), country: None, current: Vec::new(), usual }
    }

    fn for_stock_routers(profile: &Profile, stated: &BTreeSet<Slot>, notes: &mut Notes) -> Result<Self, String> {
        let country = Country::named(profile.country.as_deref().unwrap_or_default())?;
        let (listed, current) =
            (parse(&profile.channels, "--channels")?, parse(&profile.current_channels, "--current-channels")?);
        let is_legal =
            |channel| country.terms(channel).is_some_and(|terms| !(terms.is_indoor_only && profile.is_outdoor()));
        let place = format!("in {}{}", country.code, if profile.is_outdoor() { " outdoors" } else { "" });
        if let Some(channel) = listed.iter().chain(&current).find(|&&channel| !is_legal(channel)) {
            return Err(format!("channel {channel} is not allowed {place}"));
        }
        let in_use = stated.iter().filter_map(|slot| slot.current).filter(|&channel| is_legal(channel));
        let named: BTreeSet<_> = listed.iter().chain(&current).copied().chain(in_use).collect();
        let is_usual = |channel: &WifiChannel| {
            let is_sound =
                country.terms(*channel).is_some_and(|it| !it.is_weak && (!it.has_radar || profile.radar == Some(true)));
            is_sound && is_legal(*channel) && (channel.band() == Band::Ghz5 || [1, 6, 11].contains(&channel.first))
        };
        let usual = WifiChannel::narrow().filter(|channel| listed.is_empty() && is_usual(channel));
        let bases: BTreeSet<_> = usual.chain(named.iter().flat_map(|channel| channel.parts())).collect();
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
        let mut channels =
            wifi_channels(&bases, |wide| named.contains(&wide) || (wide.parts().len() <= most_parts && is_legal(wide)));
        for unusual in named.iter().filter(|&&it| it.first != it.last && WifiChannel::wide().all(|wide| wide != it)) {
            let combines = unusual.parts().map(|part| part.to_string()).collect();
            channels.push(v1::Channel { id: unusual.to_string(), combines, ..Default::default() });
        }
        for channel in channels.iter_mut().filter(|channel| !channel.combines.is_empty()) {
            channel.primary = WifiChannel::named(&channel.id).map(|wide| wide.primary().to_string());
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
        Ok(Self { channels, country: Some(country), current, usual: Vec::new() })
    }

    fn ids(&self, band: Band) -> Vec<String> {
        let band_of =
            |channel: &v1::Channel| Some(WifiChannel::named(channel.combines.first().unwrap_or(&channel.id))?.band());
        self.channels
            .iter()
            .filter(|channel| band_of(channel) == Some(band))
            .map(|channel| channel.id.clone())
            .collect()
    }

    fn bands(&self) -> Vec<Band> {
        [Band::Ghz2, Band::Ghz5].into_iter().filter(|&band| !self.ids(band).is_empty()).collect()
    }

    /// How many radios a node has unless told otherwise.
    pub fn usual_radios(&self) -> usize {
        if self.country.is_some() { self.bands().len() } else { 1 }
    }

    /// Adds to the `slots` that a file states until there are `count`. On stock routers, each band gets one first and
    /// the rest are at 5 GHz. An ideal node with links that state no band gets at least one usual radio.
    pub fn complete(&self, mut slots: Vec<Slot>, count: usize, has_plain_links: bool) -> Vec<Slot> {
        let (bands, is_stock) = (self.bands(), self.country.is_some());
        while slots.len()
            < count.max(
                usize::from(has_plain_links && !is_stock) * (1 + slots.iter().filter(|it| it.band.is_some()).count()),
            )
        {
            let missing = bands.iter().find(|&&band| slots.iter().all(|slot| slot.band != Some(band)));
            slots.push(Slot { band: missing.or(bands.last()).copied().filter(|_| is_stock), current: None });
        }
        slots.sort_by_key(|slot| slot.band);
        for &channel in &self.current {
            let is_known = slots.iter().any(|slot| slot.current == Some(channel));
            let open =
                slots.iter_mut().find(|slot| !is_known && slot.band == Some(channel.band()) && slot.current.is_none());
            if let Some(slot) = open {
                slot.current = Some(channel);
            }
        }
        slots
    }

    pub fn radio(&self, slot: Slot, notes: &mut Notes) -> v1::Radio {
        let (channels, fixed) =
            (slot.band.map_or_else(|| self.usual.clone(), |band| self.ids(band)), self.country.is_some());
        notes.assume(match slot.band.map(Band::gigahertz) {
            None => format!("every radio can use the channels {} (--preset, --channels)", channels.join(", ")),
            Some(band) if fixed => {
                format!("a {band} GHz radio keeps one of the channels {} (--channels, --radar)", channels.join(", "))
            }
            Some(band) => format!("where links state {band} GHz, a radio can use the channels {}", channels.join(", ")),
        });
        if fixed && slot.current.is_none() {
            notes.assume("today's channels are a guess: the same on all routers, and 20 MHz wide. State them (--current-channels)");
        }
        v1::Radio {
            channels,
            fixed,
            current_channel: slot.current.map(|channel| channel.to_string()),
            ..Default::default()
        }
    }
}

/// The base channels `ids`, and their combinations.
fn ideal_channels(ids: &[String], most_parts: usize, notes: &mut Notes) -> Vec<v1::Channel> {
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
