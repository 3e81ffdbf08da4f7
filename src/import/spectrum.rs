//! The channels of ideal radios, and which radios have which.

use std::collections::BTreeSet;

use super::{
    Notes, Options,
    directions::Directions,
    outdoors,
    quantities::frequencies::{Tuning, centre_of},
};
use crate::{
    api::{Fault, changed_by, field, phrase, v1},
    model::Limits,
    radio::wifi::{
        channel::{Band, PARTS_OF_N, WifiChannel},
        rules::Country,
    },
};

pub struct Spectrum {
    /// The base channels, then the combined ones.
    pub channels: Vec<v1::Channel>,
    /// The channels of radios for which the file states no band.
    usual: Vec<String>,
    /// The channels that sites state, and that are not on offer otherwise.
    pub own: Vec<v1::ChannelFrequency>,
}

/// A radio before it has channels.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot {
    /// Absent for a radio with the preset's channels.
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

/// The id of a channel that Wi-Fi lacks.
pub fn own_channel_id(centre_mhz: f64, width_mhz: Option<f64>) -> String {
    format!("{centre_mhz}MHz/{}", width_mhz.unwrap_or(20.0))
}

/// A band's base channels, and the most of them that a combined one has.
fn usual_channels(band: Band, options: &Options, notes: &mut Notes) -> Result<(Vec<String>, usize), Fault> {
    Ok(match band {
        Band::Ghz2 => (["1", "6", "11"].map(String::from).to_vec(), 2),
        Band::Ghz5 if options.is_outdoor() => (outdoors::channels_at_5_ghz(options, notes)?, 4),
        Band::Ghz5 => (["36", "40", "44", "48"].map(String::from).to_vec(), 4),
    })
}

/// `bases` with their overlaps, and the wide channels at 5 GHz that they have all parts of.
fn wifi_channels(bases: &[WifiChannel], most_parts: usize) -> Vec<v1::Channel> {
    let base = |(place, channel): (usize, &WifiChannel)| v1::Channel {
        id: channel.to_string(),
        interferes_with: bases[..place].iter().filter(|it| it.overlaps(*channel)).map(ToString::to_string).collect(),
        ..Default::default()
    };
    let wide = WifiChannel::wide()
        .filter(|&wide| wide.parts().all(|part| bases.contains(&part)) && wide.parts().len() <= most_parts);
    let wide = wide.map(|wide| combined(&wide.parts().map(|part| part.to_string()).collect::<Vec<_>>()));
    bases.iter().enumerate().map(base).chain(wide).collect()
}

impl Spectrum {
    /// It includes the bands and channels that links and sites state, as far as it may. The others are taken off the links.
    pub fn new(
        options: &Options,
        directions: &mut Directions,
        of_sites: &[Tuning],
        notes: &mut Notes,
    ) -> Result<Self, Fault> {
        let slot_of = |tuning: &Tuning| Slot { band: tuning.band, current: tuning.wifi_channel() };
        let mut stated: BTreeSet<Slot> = of_sites.iter().map(slot_of).filter(|slot| slot.band.is_some()).collect();
        for leg in directions.values_mut().flat_map(|direction| &mut direction.legs).filter(|leg| leg.band.is_some()) {
            leg.channel = leg.channel.map(WifiChannel::with_usual_primary);
            stated.insert(Slot { band: leg.band, current: leg.channel });
        }
        for channel in stated.iter().filter_map(|slot| slot.current).filter(|&it| outdoors::is_barred(it, options)) {
            notes.warn_once(phrase!(
                format!("the file states channel {channel}, which is allowed only indoors; "),
                outdoors::if_indoors()
            ));
        }
        let mut spectrum = Self::offering(options, &stated, notes)?;
        // Outdoors, people state the channel of a sector and leave its customers to find it.
        if options.is_outdoor()
            && options.channels.is_empty()
            && let Some(channel) = spectrum.usual.first().and_then(|id| WifiChannel::named(id))
        {
            spectrum.usual = spectrum.ids(channel.band());
        }
        for leg in directions.values_mut().flat_map(|direction| &mut direction.legs) {
            if let Some(channel) = leg.channel.take_if(|it| !spectrum.ids(it.band()).contains(&it.to_string())) {
                notes.warn_once(format!("links state channel {channel}, which is not on offer here; it is ignored"));
            }
            if let Some(band) = leg.band.take_if(|band| spectrum.ids(*band).is_empty()) {
                notes.warn_once(format!(
                    "links state {} GHz, which is not on offer here; they get the other channels",
                    band.gigahertz()
                ));
            }
        }
        Ok(spectrum)
    }

    fn offering(options: &Options, stated: &BTreeSet<Slot>, notes: &mut Notes) -> Result<Self, Fault> {
        notes.assume(phrase!(
            "radios hop between channels in synchronised slots; for ordinary Wi-Fi routers use ",
            field::PRESET.choice(v1::Preset::Openwrt.as_str_name())
        ));
        let own: Vec<String> = options.channels.iter().map(|id| id.trim().to_owned()).collect();
        if let Some((channel, code)) = own
            .iter()
            .filter_map(|id| WifiChannel::named(id))
            .find(|&it| outdoors::is_barred(it, options))
            .zip(options.country.as_ref())
        {
            return Err(outdoors::refusal(channel, &Country::named(code)?));
        }
        let (mut ids, mut parts) = match options.preset() {
            _ if !own.is_empty() => (own, 1),
            v1::Preset::Wifi5 => usual_channels(Band::Ghz5, options, notes)?,
            _ => usual_channels(Band::Ghz2, options, notes)?,
        };
        let widest = if options.rate_standard() == v1::RateStandard::WifiN { PARTS_OF_N } else { usize::MAX };
        let most_parts = |usual: usize| options.max_combined_width.map_or(usual, |most| most as usize).min(widest);
        let usual = ideal_channels(&ids, most_parts(parts), notes).into_iter().map(|channel| channel.id).collect();
        for slot in stated.iter().filter(|_| options.channels.is_empty()) {
            let (more, more_parts) =
                slot.band.map(|band| usual_channels(band, options, notes)).transpose()?.unwrap_or_default();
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
        let mut channels = ideal_channels(&ids, most_parts(parts), notes);
        for channel in channels.iter_mut().filter(|channel| !channel.combines.is_empty()) {
            let parts = channel.combines.len();
            channel.rate_factor = Some(options.phy().width_factor(parts)).filter(|&factor| factor != parts as f64);
        }
        Ok(Self { channels, usual, own: Vec::new() })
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

    /// A radio that reaches only those on its own channel, or in its own band.
    pub fn tuned_radio(&mut self, tuning: Tuning, notes: &mut Notes) -> Result<v1::Radio, Fault> {
        let is_offered = |id: &String| self.channels.iter().any(|channel| channel.id == *id);
        let wide_and_narrow = tuning.wifi_channel().into_iter().flat_map(|it| [it.with_usual_primary(), it.primary()]);
        let mut channels: Vec<String> = wide_and_narrow.map(|channel| channel.to_string()).filter(is_offered).collect();
        channels.dedup();
        match tuning.centre_mhz {
            Some(centre) if channels.is_empty() => channels.push(self.own_channel(centre, tuning.width_mhz)?),
            Some(_) => {}
            None => {
                return Ok(
                    self.radio(Slot { band: tuning.band.filter(|&it| !self.ids(it).is_empty()), current: None }, notes)
                );
            }
        }
        Ok(v1::Radio { current_channel: channels.first().cloned(), channels, ..Default::default() })
    }

    /// Adds the channel if it is new, and returns its id. It disturbs those that it overlaps.
    fn own_channel(&mut self, centre: f64, width: Option<f64>) -> Result<String, Fault> {
        let (id, width) = (own_channel_id(centre, width), width.unwrap_or(20.0));
        if self.own.iter().any(|known| known.channel == id) {
            return Ok(id);
        }
        let most = Limits::default().max_channels;
        if self.channels.len() as u64 >= most {
            return Err(format!("its sites are on more than the limit of {most} different channels").into());
        }
        let frequency =
            |id: &str, centre_mhz, width_mhz| v1::ChannelFrequency { channel: id.into(), centre_mhz, width_mhz };
        let bases = self.channels.iter().filter(|channel| channel.combines.is_empty());
        let of_wifi = bases.filter_map(|it| Some(frequency(&it.id, centre_of(WifiChannel::named(&it.id)?), 20.0)));
        let overlaps = |it: &v1::ChannelFrequency| (centre - it.centre_mhz).abs() < (width + it.width_mhz) / 2.0;
        let interferes_with = of_wifi.chain(self.own.clone()).filter(overlaps).map(|it| it.channel).collect();
        self.channels.push(v1::Channel {
            id: id.clone(),
            rate_factor: Some(width / 20.0),
            interferes_with,
            ..Default::default()
        });
        self.own.push(frequency(&id, centre, width));
        Ok(id)
    }

    pub fn radio(&self, slot: Slot, notes: &mut Notes) -> v1::Radio {
        let channels = slot.band.map_or_else(|| self.usual.clone(), |band| self.ids(band));
        notes.assume(match slot.band.map(Band::gigahertz) {
            None => changed_by(
                format!("every radio can use the channels {}", channels.join(", ")),
                [field::PRESET, field::CHANNELS],
            ),
            Some(band) => {
                format!("where links state {band} GHz, a radio can use the channels {}", channels.join(", ")).into()
            }
        });
        v1::Radio { channels, current_channel: slot.current.map(|channel| channel.to_string()), ..Default::default() }
    }
}

/// The base channels `ids`, and their combinations.
fn ideal_channels(ids: &[String], most_parts: usize, notes: &mut Notes) -> Vec<v1::Channel> {
    let narrow = |id: &String| WifiChannel::named(id).filter(|it| it.first == it.last && it.to_string() == *id);
    let Some(bases) = ids.iter().map(narrow).collect::<Option<Vec<_>>>() else {
        notes.assume(phrase!(
            "not all of ",
            field::CHANNELS,
            " are Wi-Fi channels, so none overlap and any neighbours in the list can combine"
        ));
        let runs = (2..=most_parts).flat_map(|parts| ids.windows(parts)).map(combined);
        return ids.iter().map(|id| v1::Channel { id: id.clone(), ..Default::default() }).chain(runs).collect();
    };
    let mut channels = wifi_channels(&bases, most_parts);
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
