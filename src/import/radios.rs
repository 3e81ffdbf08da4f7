//! Gives each site its ideal radios, and each link the radios that it runs between.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    Notes, Options,
    directions::{Direction, Directions, Leg},
    spectrum::{Slot, Spectrum},
    survey::{Medium, Site, Survey},
};
use crate::{
    api::{Fault, changed_by, field, v1},
    model::MAX_RADIOS,
    radio::wifi::channel::WifiChannel,
};

/// The radios of all sites, whether ideal or stock.
pub struct Equipment {
    pub channels: Vec<v1::Channel>,
    /// Of the channels that Wi-Fi lacks.
    pub frequencies: Vec<v1::ChannelFrequency>,
    /// By site.
    pub radios: Vec<Vec<v1::Radio>>,
    /// By a radio link's ends. Empty if any radios will do.
    pub pairs: BTreeMap<[usize; 2], Vec<v1::RadioPair>>,
    /// Present for stock routers.
    pub country: Option<String>,
}

pub fn equip(
    survey: &Survey,
    directions: &mut Directions,
    options: &Options,
    notes: &mut Notes,
) -> Result<Equipment, Fault> {
    // Listed links carry their ends' channels themselves.
    let tunings_of =
        |site: &Site| Vec::from_iter(site.antenna_by_radio().map(|it| it.tuning.filter(|_| survey.links.is_none())));
    let sites = &survey.sites;
    let mut spectrum =
        Spectrum::new(options, directions, &Vec::from_iter(sites.iter().flat_map(tunings_of).flatten()), notes)?;
    let mut fittings = Vec::new();
    for (site, evidence) in sites.iter().zip(evidence(sites.len(), directions)) {
        let Some(evidence) = evidence.or_else(|| survey.links.is_none().then(Evidence::default)) else {
            fittings.push(Fitting::default());
            continue;
        };
        let count = site.radios.unwrap_or_else(|| {
            let usual = options.radios.unwrap_or(1) as usize;
            notes.use_default(changed_by(
                format!("radios on a wireless node: {usual}, or as many as the file shows"),
                [field::RADIOS],
            ));
            site.radios_at_least.max(usual)
        });
        fittings.push(evidence.fit(count));
    }
    let mut radios: Vec<Vec<v1::Radio>> = Vec::new();
    for (site, fitting) in sites.iter().zip(&fittings) {
        let (mut own, mut tunings) = (Vec::new(), tunings_of(site).into_iter());
        for &slot in &fitting.slots {
            own.push(match tunings.next().flatten() {
                Some(tuning) => spectrum.tuned_radio(tuning, notes)?,
                None => spectrum.radio(slot, notes),
            });
        }
        radios.push(own);
    }
    let mut all_pairs = BTreeMap::new();
    for (&ends, direction) in directions.iter_mut() {
        all_pairs.insert(ends, pairs(direction, ends.map(|end| &fittings[end]), notes));
    }
    Ok(Equipment { channels: spectrum.channels, frequencies: spectrum.own, radios, pairs: all_pairs, country: None })
}

/// One leg of `direction` between these radios, with its rate over the fastest leg's.
pub fn radio_pair([source, target]: [usize; 2], leg: &Leg, direction: &Direction) -> v1::RadioPair {
    let factor = ((leg.rate_mbps / direction.legs[0].rate_mbps * 1e4).round() / 1e4).max(1e-3);
    v1::RadioPair {
        source_radio: source as u32,
        target_radio: target as u32,
        rate_factor: (factor < 1.0).then_some(factor),
        quality: None,
    }
}

/// A radio talks at every width up to its own, so links with one primary channel share the widest's radio.
pub fn widest_per_primary(mut channels: Vec<WifiChannel>) -> Vec<WifiChannel> {
    channels.sort_by_key(|channel| (channel.primary(), std::cmp::Reverse(channel.width_mhz())));
    channels.dedup_by_key(|channel| channel.primary());
    channels
}

/// What a site's radio links show of it.
#[derive(Default)]
struct Evidence {
    stated: BTreeSet<Slot>,
    /// Some link states no band.
    has_plain_links: bool,
    interfaces: BTreeSet<String>,
}

/// A site's radios.
#[derive(Default)]
struct Fitting {
    slots: Vec<Slot>,
    /// Those that links without a band name, sorted, which is the order of the radios that have no band.
    interfaces: Vec<String>,
}

/// For each site; absent if it has no radio link.
fn evidence(sites: usize, directions: &Directions) -> Vec<Option<Evidence>> {
    let mut all: Vec<Option<Evidence>> = (0..sites).map(|_| None).collect();
    for (ends, direction) in directions.iter().filter(|(_, direction)| direction.medium == Medium::Radio) {
        for (end, leg) in (0..2).flat_map(|end| direction.legs.iter().map(move |leg| (end, leg))) {
            let evidence = all[ends[end]].get_or_insert_default();
            if leg.band.is_some() {
                evidence.stated.insert(Slot { band: leg.band, current: leg.channel });
            } else {
                evidence.has_plain_links = true;
                evidence.interfaces.extend(leg.interfaces[end].clone());
            }
        }
    }
    all
}

impl Evidence {
    /// `count` radios, or as many more as the stated bands and channels need.
    fn fit(self, count: usize) -> Fitting {
        let tuned = widest_per_primary(self.stated.iter().filter_map(|slot| slot.current).collect());
        let mut slots: Vec<Slot> =
            tuned.into_iter().map(|it| Slot { band: Some(it.band()), current: Some(it) }).collect();
        for slot in self.stated {
            if slots.iter().all(|known| known.band != slot.band) {
                slots.push(slot);
            }
        }
        slots.sort();
        // Links that state no band need a radio with the usual channels.
        let count = count.max(if self.has_plain_links { slots.len() + 1 } else { slots.len() });
        slots.resize(count, Slot { band: None, current: None });
        slots.sort_by_key(|slot| slot.band);
        slots.truncate(MAX_RADIOS);
        Fitting { slots, interfaces: self.interfaces.into_iter().collect() }
    }
}

impl Fitting {
    /// The radio at one end of a leg. Of several that would do, it is the first that is not `taken`.
    fn radio(&self, leg: &Leg, end: usize, is_taken: impl Fn(usize) -> bool) -> Option<usize> {
        let slots = || self.slots.iter().enumerate();
        if leg.band.is_some() {
            let is_on =
                |slot: &Slot, channel: WifiChannel| slot.current.map(WifiChannel::primary) == Some(channel.primary());
            return slots().position(|(_, slot)| slot.band == leg.band && leg.channel.is_none_or(|it| is_on(slot, it)));
        }
        let plain: Vec<usize> = slots().filter(|(_, slot)| slot.band.is_none()).map(|(number, _)| number).collect();
        match leg.interfaces[end].as_ref().and_then(|name| self.interfaces.binary_search(name).ok()) {
            Some(place) if !plain.is_empty() => plain.get(place).copied(),
            _ => (0..self.slots.len()).find(|&number| !is_taken(number)),
        }
    }
}

/// The radios between which each leg runs, with its rate over the fastest's. Empty if any radios will do.
fn pairs(direction: &mut Direction, ends: [&Fitting; 2], notes: &mut Notes) -> Vec<v1::RadioPair> {
    let (mut pairs, legs): (Vec<v1::RadioPair>, _) = (Vec::new(), &direction.legs);
    if direction.medium != Medium::Radio || (legs.len() == 1 && legs[0].band.is_none()) {
        return pairs;
    }
    let (stated, plain): (Vec<_>, Vec<_>) = (0..legs.len()).partition(|&place| legs[place].band.is_some());
    for place in stated.into_iter().chain(plain) {
        let leg = &direction.legs[place];
        let radio = |end: usize| {
            ends[end].radio(leg, end, |number| {
                pairs.iter().any(|it| [it.source_radio, it.target_radio][end] as usize == number)
            })
        };
        let radios =
            radio(0).zip(radio(1)).filter(|&(source, target)| ends[0].slots[source].band == ends[1].slots[target].band);
        match radios.map(|radios| radio_pair(radios.into(), leg, direction)) {
            Some(pair @ v1::RadioPair { source_radio, target_radio, .. })
                if pairs.iter().all(|it| (it.source_radio, it.target_radio) != (source_radio, target_radio)) =>
            {
                pairs.push(pair);
                if leg.band.is_none() && ends[0].slots[source_radio as usize].band.is_some() {
                    notes.assume("of several links between two routers that state no band, the fastest is at 2.4 GHz");
                }
            }
            _ => direction.legs[place].is_in_scenario = false,
        }
    }
    pairs
}
