//! Gives each site its radios, and each link the radios that it runs between.

use std::collections::BTreeSet;

use super::{
    Notes,
    directions::{Direction, Directions, Leg},
    spectrum::{Slot, Spectrum},
    survey::Medium,
};
use crate::{api::v1, model::MAX_RADIOS, wifi::channel::WifiChannel};

/// What a site's radio links show of it.
#[derive(Default)]
pub struct Evidence {
    stated: BTreeSet<Slot>,
    /// Some link states no band.
    has_plain_links: bool,
    interfaces: BTreeSet<String>,
}

/// A site's radios.
pub struct Fitting {
    pub slots: Vec<Slot>,
    /// Those that links without a band name, in the order of the radios that have no band.
    interfaces: Vec<String>,
}

/// For each site; absent if it has no radio link.
pub fn evidence(sites: usize, directions: &Directions) -> Vec<Option<Evidence>> {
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
    pub fn fit(self, count: usize, spectrum: &Spectrum) -> Fitting {
        // A radio talks at every width up to its own, so links with one primary channel share the widest's radio.
        let covers = |wide: &Slot, slot: &Slot| match (wide.current, slot.current) {
            (Some(wide), Some(own)) => wide.primary() == own.primary() && wide.width_mhz() > own.width_mhz(),
            (Some(_), None) => wide.band == slot.band,
            (None, _) => false,
        };
        let stated =
            self.stated.iter().filter(|slot| !self.stated.iter().any(|it| covers(it, slot))).copied().collect();
        let mut slots = spectrum.complete(stated, count, self.has_plain_links);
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
        match self.interfaces.iter().position(|known| Some(known) == leg.interfaces[end].as_ref()) {
            Some(place) if !plain.is_empty() => plain.get(place).copied(),
            _ => (0..self.slots.len()).find(|&number| !is_taken(number)),
        }
    }
}

/// The radios between which each leg runs, with its rate over the fastest's. Empty if any radios will do.
pub fn pairs(direction: &Direction, ends: [&Fitting; 2], name: &str, notes: &mut Notes) -> Vec<v1::RadioPair> {
    let (mut pairs, legs): (Vec<v1::RadioPair>, _) = (Vec::new(), &direction.legs);
    if direction.medium != Medium::Radio || (legs.len() == 1 && legs[0].band.is_none()) {
        return pairs;
    }
    let (stated, plain): (Vec<_>, Vec<_>) = legs.iter().partition(|leg| leg.band.is_some());
    for leg in stated.into_iter().chain(plain) {
        let radio = |end: usize| {
            ends[end].radio(leg, end, |number| {
                pairs.iter().any(|it| [it.source_radio, it.target_radio][end] as usize == number)
            })
        };
        let radios =
            radio(0).zip(radio(1)).filter(|&(source, target)| ends[0].slots[source].band == ends[1].slots[target].band);
        match radios.map(|(source, target)| (source as u32, target as u32)) {
            Some((source_radio, target_radio))
                if pairs.iter().all(|it| (it.source_radio, it.target_radio) != (source_radio, target_radio)) =>
            {
                let factor = ((leg.rate_mbps / legs[0].rate_mbps * 1e4).round() / 1e4).max(1e-3);
                pairs.push(v1::RadioPair { source_radio, target_radio, rate_factor: (factor < 1.0).then_some(factor) });
                if leg.band.is_none() && ends[0].slots[source_radio as usize].band.is_some() {
                    notes.assume("of several links between two routers that state no band, the fastest is at 2.4 GHz");
                }
            }
            _ => notes.drop("further links between two nodes that have no radios left for them (--radios)", name),
        }
    }
    pairs
}
