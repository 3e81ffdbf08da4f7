//! The steps of an import that need the terrain: links and conflicts by a link budget.

use std::collections::HashMap;

use super::{
    Notes, Options,
    budget::{Item, SizeBudget},
    distance_rates::warn_of_odd_rate,
    selection::no_positions,
    survey::{Site, Survey},
};
use crate::{
    api::{Fault, changed_by, field, phrase, quote, v1},
    radio::{
        propagation,
        propagation::{Ground, Measured, NoPath, Remarks, network, network::Conflicts},
        terrain::Elevation,
        wifi::rules::Country,
    },
};

/// Refuses sites that cannot be found on the terrain.
pub fn check_positions(sites: &[Site], elevation: &Elevation) -> Result<(), Fault> {
    let positions = || sites.iter().filter_map(|site| site.position);
    if positions().next().is_none() {
        return Err(no_positions());
    }
    if positions().any(|position| propagation::place_of(position).is_none()) {
        let example = field::CRS.text(&format!("EPSG:{}", elevation.projection().unwrap_or(25832)));
        let remedy = phrase!("to find them on the terrain, name their system, as in ", example);
        return Err(Fault::new("its positions are in metres").remedy(remedy));
    }
    Ok(())
}

/// Also returns why each site that has no path to a gateway has none, by its id.
pub fn apply(
    topology: &mut v1::Topology,
    (survey, measured): (&Survey, &[Measured]),
    frequencies: Vec<v1::ChannelFrequency>,
    (ground, options, budget): (&Ground, &Options, &SizeBudget),
    notes: &mut Notes,
) -> Result<(v1::Terrain, HashMap<String, NoPath>), Fault> {
    let mut terrain = v1::Terrain {
        links_are_modelled: survey.links.is_none(),
        fade_margin_db: options.fade_margin_db.unwrap_or(propagation::FADE_MARGIN_DB),
        top_rate_mbps: options.radio_rate(),
        rates_are_goodput: options.is_for_stock_routers(),
        country: options.country.as_deref().unwrap_or_default().trim().to_uppercase(),
        max_distance_m: options.max_distance_m.unwrap_or(propagation::MAX_DISTANCE_M),
        rate_standard: options.phy().standard.into(),
        streams: Some(options.phy().streams),
        outdoor: options.is_outdoor(),
        frequencies,
        patterns: survey.patterns.clone(),
        ..Default::default()
    };
    let (conflicts, guard_mhz) =
        (conflicts(topology, &terrain, options), options.guard_mhz.unwrap_or(propagation::GUARD_MHZ));
    network::mark_adjacent_channels(&mut topology.channels, &terrain, guard_mhz)?;
    let remarks = network::apply(topology, &mut terrain, ground, (conflicts, measured))?;
    budget.spend(Item::LinksByDistance, 2 * remarks.modelled_links)?;
    budget.spend(Item::Signals, topology.sinr().map_or(0, |sinr| sinr.signals.len()))?;

    for warning in &remarks.warnings {
        notes.warn_once(warning.clone());
    }
    note_antennas(&terrain, &remarks, notes)?;
    note_conflicts(conflicts, &remarks, notes);
    note_calibration(&terrain, notes);
    if guard_mhz > 0.0 && topology.nodes.iter().any(|node| node.radios.len() > 1) {
        let rule =
            format!("radios on one mast work at once only on channels that have {guard_mhz} MHz free between them");
        notes.assume(changed_by(rule, [field::GUARD_MHZ]));
    }
    if terrain.links_are_modelled && remarks.modelled_links == 0 {
        return Err(no_link(topology, &remarks));
    }
    note_links(&terrain, &remarks, options, notes);
    if terrain.links_are_modelled && !options.is_for_stock_routers() {
        for radio in topology.nodes.iter_mut().flat_map(|node| &mut node.radios) {
            radio.unconfigured = radio.current_channel.is_none();
        }
    }
    Ok((terrain, remarks.cut_off))
}

/// Only the SINR model tells a node's radios apart, which is the point of directional antennas. It needs a schedule, and it
/// would overrule the rates of listed links.
fn conflicts(topology: &v1::Topology, terrain: &v1::Terrain, options: &Options) -> Conflicts {
    if options.has_interference_model() {
        if options.adds_up_signals() { Conflicts::Summed } else { Conflicts::Kept }
    } else if has_directional_antennas(topology) && terrain.links_are_modelled && !options.is_for_stock_routers() {
        Conflicts::Summed
    } else {
        Conflicts::ByPairs
    }
}

fn has_directional_antennas(topology: &v1::Topology) -> bool {
    topology.nodes.iter().flat_map(|node| &node.radio_antennas).any(v1::Antenna::has_beam)
}

fn no_link(topology: &v1::Topology, remarks: &Remarks) -> Fault {
    let remedy = phrase!(
        field::SIGHT,
        " shows what is in the way, and ",
        field::HEIGHT_M,
        " and ",
        field::GAIN_DBI,
        " may help"
    );
    let first = topology.nodes.iter().find_map(|node| Some((quote(&node.id), &remarks.cut_off.get(&node.id)?.reason)));
    let example = first.map_or(String::new(), |(site, reason)| format!("; as for {site}, {reason}"));
    let fault = Fault::new(format!("no two sites can link over this terrain{example}")).remedy(remedy);
    if has_directional_antennas(topology) {
        fault.remedy("check the azimuths and tilts, or leave them empty to have the antennas aimed".into())
    } else {
        fault
    }
}

fn note_antennas(terrain: &v1::Terrain, remarks: &Remarks, notes: &mut Notes) -> Result<(), Fault> {
    notes.assume(match terrain.country.as_str() {
        "" => changed_by(
            "power with gain is held to 20 dBm at 2.4 GHz and 23 dBm at 5 GHz, as most countries allow",
            [field::COUNTRY],
        ),
        country if Country::named(country)?.limits_conducted_power() => format!(
            "power into each antenna is held to the limits of {country}, which are higher for dishes on point-to-point links"
        )
        .into(),
        country => format!("power with gain is held to the limits of {country}").into(),
    });
    for antenna in &remarks.aimed {
        notes.assume_for(
            "antennas without an azimuth or a tilt are aimed, clockwise from true north and upward",
            antenna,
        );
    }
    for antenna in &remarks.idle {
        notes.warn("antennas that have nobody to serve, and are left off the air", antenna);
    }
    Ok(())
}

fn note_conflicts(conflicts: Conflicts, remarks: &Remarks, notes: &mut Notes) {
    let rule = match conflicts {
        Conflicts::Kept => return,
        Conflicts::ByPairs => format!(
            "links conflict where an end of one hears an end of the other over the terrain; {} pairs do that without a link",
            remarks.only_disturbing
        ),
        Conflicts::Summed => {
            "interference adds up, from the signals that the terrain and the antennas' patterns give".to_owned()
        }
    };
    notes.assume(changed_by(rule, [field::INTERFERENCE]));
}

fn note_calibration(terrain: &v1::Terrain, notes: &mut Notes) {
    let Some(v1::Calibration { offset_db, spread_db, pairs }) = terrain.calibration else { return };
    let left = spread_db
        .map_or("one pair cannot tell how far others are off".to_owned(), |db| format!("a spread of {db} dB is left"));
    notes.assume(format!(
        "modelled signals get {offset_db:+} dB, to fit those measured between {pairs} pairs of sites; {left}"
    ));
    if let Some(spread_db) = spread_db.filter(|&db| db > terrain.fade_margin_db) {
        let warning = format!("signals miss the fitted model by {spread_db} dB, which is more than the fade margin");
        notes.warn_once(changed_by(warning, [field::FADE_MARGIN_DB]));
    }
}

fn note_links(terrain: &v1::Terrain, remarks: &Remarks, options: &Options, notes: &mut Notes) {
    if terrain.links_are_modelled {
        let rule = format!(
            "rates are modelled, not measured: from free-space and diffraction loss, with a margin of {} dB, \
             up to {} Mbit/s on 20 MHz as in {}",
            terrain.fade_margin_db,
            terrain.top_rate_mbps,
            options.phy().name()
        );
        notes.assume(changed_by(rule, [field::FADE_MARGIN_DB, field::RATE_STANDARD, field::STREAMS]));
        return warn_of_odd_rate(options, notes);
    }
    let rule = if options.adds_up_signals() {
        "the listed links are kept, and carry what their signals allow"
    } else {
        "the listed links are kept with their rates, and the model only checks them"
    };
    notes.assume(changed_by(rule, [field::LINKS_BY_DISTANCE]));
    if terrain.calibration.is_some() && !options.adds_up_signals() {
        let warning = "measured signals only fit the model here, and set the rate of no link";
        notes.warn_once(changed_by(warning, [field::INTERFERENCE, field::LINKS_BY_DISTANCE]));
    }
    for link in &remarks.doubted_links {
        notes.warn(
            changed_by("listed links that the model finds too weak to work", [field::HEIGHT_M, field::GAIN_DBI]),
            link,
        );
    }
    for pair in &remarks.unlisted_links {
        notes.warn("pairs that the model would link, and that are not listed", pair);
    }
}
