//! The radios of stock Wi-Fi routers, from the best evidence there is: what the router has measured, what the
//! file states or proves, the router's model, then the user's word. Where nothing tells, a router has the least that explains its links.

mod gluon;
mod link_bands;
pub mod model_tables;
mod offer;
mod radio;
mod today;

use std::collections::{BTreeMap, BTreeSet};

use self::{
    model_tables::ModelTables,
    offer::Offer,
    radio::{StockRadio, serving},
};
use super::{
    Notes, Options,
    directions::{Direction, Directions, Leg},
    mapping::IGNORE,
    quantities::frequencies::Tuning,
    radios::{Equipment, radio_pair, widest_per_primary},
    survey::{Medium, Site, Survey},
};
use crate::{
    api::{Fault, changed_by, field, phrase, quote, v1},
    model::MAX_RADIOS,
    radio::wifi::{
        channel::Band,
        models::{Hardware, Standard},
    },
};

pub fn equip(
    survey: &Survey,
    (is_kept, has_terrain): (&[bool], bool),
    directions: &mut Directions,
    (options, models): (&Options, &ModelTables),
    notes: &mut Notes,
) -> Result<Equipment, Fault> {
    let sites = &survey.sites;
    let measured = sites.iter().filter(|site| site.is_up()).flat_map(|site| &site.measured).map(|it| it.channel);
    let stated = directions.values().flat_map(|direction| &direction.legs).filter_map(|leg| leg.channel);
    let in_use = measured.chain(stated).collect();
    let mut offer = Offer::new(options, &in_use, notes)?;
    for leg in directions.values_mut().flat_map(|direction| &mut direction.legs) {
        leg.channel.take_if(|channel| !offer.has(*channel));
    }
    let offered_bands = offer.bands();
    let hardware: Vec<Option<Hardware>> = sites.iter().map(|site| hardware_of(site, models)).collect();
    let doubtful = link_bands::settle(sites, &hardware, offered_bands[0], directions, notes);

    let mut legs_at: Vec<Vec<&Leg>> = vec![Vec::new(); sites.len()];
    for (ends, direction) in by_radio(directions) {
        for &end in ends {
            legs_at[end].extend(&direction.legs);
        }
    }
    for band in legs_at.iter().flatten().filter_map(|leg| leg.band).collect::<BTreeSet<_>>() {
        offer.keep_band(band);
    }
    let mut radios: Vec<Vec<StockRadio>> = sites.iter().map(|_| Vec::new()).collect();
    for (place, site) in sites.iter().enumerate() {
        if is_kept[place] && (survey.links.is_none() || !legs_at[place].is_empty()) {
            radios[place] =
                radios_of(site, hardware[place].as_ref(), &legs_at[place], (&offer, &offered_bands), options, notes);
        }
        if survey.links.is_none() && is_kept[place] {
            for tuning in site.antennas.iter().filter_map(|antenna| antenna.tuning) {
                keep_stated_channel(site, tuning, &mut radios[place])?;
            }
        }
        for radio in radios[place].iter_mut().filter(|radio| doubtful.contains(&(place, radio.band))) {
            radio.is_pinned = true;
            let name = format_args!("{} at {} GHz", site.id, radio.band.gigahertz());
            notes.warn("radios that keep their channel, since their links do not fit one radio of their model", name);
        }
    }
    let knows_channels = !offer.current.is_empty() || radios.iter().flatten().any(|radio| radio.today.is_some());
    if has_terrain && survey.links.is_none() && !knows_channels {
        let assumption = "the network is not built yet, so its radios are on no channel today";
        notes.assume(changed_by(assumption, [field::CURRENT_CHANNELS]));
    } else {
        settle_today(&mut radios, directions, &offer, notes);
    }

    note_channels(&radios, &offer, notes);
    if survey.links.is_some() && options.any_band != Some(true) {
        notes.assume(changed_by("a link works only in the band in which it was seen", [field::ANY_BAND]));
    }
    let mut all_pairs = BTreeMap::new();
    for (&ends, direction) in directions.iter_mut().filter(|(_, direction)| direction.medium == Medium::Radio) {
        all_pairs.insert(ends, pairs(direction, ends.map(|end| &radios[end][..]), options.any_band == Some(true)));
    }
    Ok(Equipment {
        pairs: all_pairs,
        radios: radios.iter().map(|own| own.iter().map(|radio| radio.message(&offer)).collect()).collect(),
        channels: offer.messages(notes),
        frequencies: Vec::new(),
        country: Some(offer.country.code),
    })
}

/// Links by distance join all radios that can share a channel, so one that is to reach only its own must keep it.
fn keep_stated_channel(site: &Site, tuning: Tuning, radios: &mut [StockRadio]) -> Result<(), Fault> {
    if tuning.centre_mhz.is_none() {
        return Ok(());
    }
    let Some(channel) = tuning.wifi_channel() else {
        let fault = Fault::new(format!("{} is on a channel or a width that ordinary Wi-Fi lacks", quote(&site.id)))
            .remedy(phrase!("plan it without ", field::PRESET.choice(v1::Preset::Openwrt.as_str_name())))
            .remedy(phrase!("leave its columns out with ", field::COLUMNS.entry("NAME", IGNORE)));
        return Err(fault);
    };
    for radio in radios.iter_mut().filter(|radio| radio.today == Some(channel)) {
        radio.is_pinned = true;
    }
    Ok(())
}

/// A router that reports its radios meshes on no others, whatever its model has.
fn hardware_of(site: &Site, models: &ModelTables) -> Option<Hardware> {
    let of_model = models.find(&site.models);
    if site.measured.is_empty() {
        return of_model;
    }
    let bands = site.measured.iter().map(|radio| radio.channel.band()).collect();
    Some(Hardware { bands, ..of_model.unwrap_or(Hardware { bands: BTreeSet::new(), standard: None, radio0: None }) })
}

fn by_radio(directions: &Directions) -> impl Iterator<Item = (&[usize; 2], &Direction)> {
    directions.iter().filter(|(_, direction)| direction.medium == Medium::Radio)
}

/// A router's radios, those at 2.4 GHz first.
fn radios_of(
    site: &Site,
    hardware: Option<&Hardware>,
    legs: &[&Leg],
    (offer, offered_bands): (&Offer, &[Band]),
    options: &Options,
    notes: &mut Notes,
) -> Vec<StockRadio> {
    let standard = site.antennas.iter().find_map(|antenna| antenna.standard).or(hardware.and_then(|it| it.standard));
    let mut stated: Vec<_> = legs.iter().filter_map(|leg| leg.channel).collect();
    stated.extend(site.measured.iter().map(|radio| radio.channel).filter(|&channel| offer.has(channel)));
    let mut radios: Vec<StockRadio> = Vec::new();
    for channel in widest_per_primary(stated) {
        let measured = site.measured.iter().find(|radio| radio.channel.primary() == channel.primary());
        let radio = StockRadio::new(channel.band(), measured.and_then(|it| it.standard).or(standard));
        let usable = measured.map(|it| it.usable.clone()).unwrap_or_default();
        radios.push(StockRadio { today: Some(channel), usable, ..radio });
    }
    // A site with antennas of its own has a radio for each, whatever its model.
    let of_model = hardware.filter(|_| !site.has_own_antennas()).into_iter().flat_map(|it| &it.bands);
    let owned = site.client_bands.iter().chain(of_model).copied();
    for band in legs.iter().filter_map(|leg| leg.band).chain(owned.filter(|band| offered_bands.contains(band))) {
        if radios.iter().all(|radio| radio.band != band) {
            radios.push(StockRadio::new(band, standard));
        }
    }

    if site.has_own_antennas() {
        add_for_antennas(site, &mut radios, (standard, offered_bands));
    } else if hardware.is_none() {
        let count = site.radios.or(options.radios.map(|count| count as usize));
        if count.is_none() {
            let model = site.models.first().map(|model| format!(" ({model})")).unwrap_or_default();
            notes.assume_for(
                changed_by(
                    "routers of an unknown model have only the radios that the file shows, or else one",
                    [field::MODELS, field::SURVEYS, field::RADIOS],
                ),
                format_args!("{}{model}", site.id),
            );
        }
        // Each band gets one radio first, and the rest are at 5 GHz.
        while radios.len() < count.unwrap_or(1) {
            let missing = offered_bands.iter().find(|&&band| radios.iter().all(|radio| radio.band != band));
            let band = *missing.unwrap_or(&offered_bands[offered_bands.len() - 1]);
            radios.push(StockRadio { is_spare: true, ..StockRadio::new(band, None) });
        }
    }
    radios.sort_by_key(|radio| radio.band);
    radios.truncate(MAX_RADIOS);
    radios
}

/// Adds a radio for each antenna that has none yet. One that states no band is in the highest.
fn add_for_antennas(site: &Site, radios: &mut Vec<StockRadio>, (standard, offered_bands): (Option<Standard>, &[Band])) {
    let offered = |band: &Band| offered_bands.contains(band);
    let mut wanted = Vec::from_iter(site.antenna_by_radio().map(|antenna| antenna.tuning?.band.filter(offered)));
    for radio in radios.iter() {
        if let Some(own) =
            [Some(radio.band), None].into_iter().find_map(|band| wanted.iter().position(|&it| it == band))
        {
            wanted.remove(own);
        }
    }
    let highest = offered_bands[offered_bands.len() - 1];
    radios.extend(
        wanted
            .into_iter()
            .map(|band| StockRadio { is_spare: true, ..StockRadio::new(band.unwrap_or(highest), standard) }),
    );
}

fn settle_today(radios: &mut [Vec<StockRadio>], directions: &Directions, offer: &Offer, notes: &mut Notes) {
    let mut links = Vec::new();
    for (&[source, target], direction) in by_radio(directions) {
        for leg in &direction.legs {
            if let Some((sender, receiver)) = serving(&radios[source], leg).zip(serving(&radios[target], leg)) {
                links.push([(source, sender), (target, receiver)]);
            }
        }
    }
    today::follow_links(radios, &links);
    for own in radios.iter_mut() {
        today::take_users_word(own, offer);
    }
    today::guess(radios, offer, notes);
}

fn note_channels(radios: &[Vec<StockRadio>], offer: &Offer, notes: &mut Notes) {
    for band in radios.iter().flatten().map(|radio| radio.band).collect::<BTreeSet<_>>() {
        let ids: Vec<String> = offer.of_band(band).map(|channel| channel.to_string()).collect();
        notes.assume(changed_by(
            format!("a {} GHz radio keeps one of the channels {}", band.gigahertz(), ids.join(", ")),
            [field::CHANNELS, field::RADAR],
        ));
    }
    let is_held_back =
        |radio: &StockRadio| radio.standard.is_none() && offer.of_band(radio.band).any(|it| !offer.suits(it, None));
    if radios.iter().flatten().any(is_held_back) {
        notes.assume(changed_by(
            "radios of an unknown model have at most 40 MHz",
            [field::MAX_COMBINED_WIDTH.number(4)],
        ));
    }
}

/// The radios between which a direction's legs run. Empty if there is no choice.
fn pairs(direction: &mut Direction, ends: [&[StockRadio]; 2], in_any_band: bool) -> Vec<v1::RadioPair> {
    // The fastest leg comes first, and keeps a pair that a slower one would also take.
    let mut legs: BTreeMap<[usize; 2], usize> = BTreeMap::new();
    for (place, leg) in direction.legs.iter().enumerate() {
        let [senders, receivers] = ends.map(|radios| {
            let is_spare = |&number: &usize| radios[number].is_spare && Some(radios[number].band) == leg.band;
            serving(radios, leg).into_iter().chain((0..radios.len()).filter(is_spare)).collect::<Vec<_>>()
        });
        for &sender in &senders {
            for &receiver in &receivers {
                legs.entry([sender, receiver]).or_insert(place);
            }
        }
    }
    for (place, leg) in direction.legs.iter_mut().enumerate().skip(1) {
        leg.is_in_scenario = legs.values().any(|&chosen| chosen == place);
    }
    if ends.iter().all(|radios| radios.len() == 1) {
        return Vec::new();
    }
    if in_any_band {
        for (sender, one) in ends[0].iter().enumerate() {
            for receiver in (0..ends[1].len()).filter(|&receiver| ends[1][receiver].band == one.band) {
                legs.entry([sender, receiver]).or_insert(0);
            }
        }
    }
    let pair = |(radios, place): ([usize; 2], usize)| {
        let leg = &direction.legs[place];
        let differs = leg.stated_quality() != direction.legs[0].stated_quality();
        v1::RadioPair { quality: differs.then(|| leg.stated_quality()), ..radio_pair(radios, leg, direction) }
    };
    legs.into_iter().map(pair).collect()
}
