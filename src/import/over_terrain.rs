//! The steps of an import that need the terrain: antennas, and links and conflicts by a link budget.

use super::{
    Notes, Options,
    budget::{Item, SizeBudget},
    distance_rates::warn_of_odd_rate,
    selection::no_positions,
    survey::Site,
};
use crate::{
    api::{Fault, changed_by, field, phrase, v1},
    radio::{
        propagation,
        propagation::{Ground, network, network::Conflicts},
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

pub fn height_m(site: &Site, options: &Options, notes: &mut Notes) -> f64 {
    site.antenna.height_m.unwrap_or_else(|| {
        let usual = options.height_m.unwrap_or(propagation::HEIGHT_M);
        notes.use_default(changed_by(
            format!("an antenna is {usual} m above the elevation file's value"),
            [field::HEIGHT_M],
        ));
        usual
    })
}

pub fn antenna(site: &Site, options: &Options, notes: &mut Notes) -> v1::Antenna {
    let (power, gain) =
        (options.power_dbm.unwrap_or(propagation::POWER_DBM), options.gain_dbi.unwrap_or(propagation::GAIN_DBI));
    if site.antenna.power_dbm.is_none() {
        notes.use_default(changed_by(format!("a radio sends with up to {power} dBm"), [field::POWER_DBM]));
    }
    if site.antenna.gain_dbi.is_none() {
        notes.use_default(changed_by(format!("an antenna has {gain} dBi in all directions"), [field::GAIN_DBI]));
    }
    v1::Antenna {
        height_m: Some(height_m(site, options, notes)),
        power_dbm: site.antenna.power_dbm.or(Some(power)),
        gain_dbi: site.antenna.gain_dbi.or(Some(gain)),
        ..Default::default()
    }
}

/// `has_links` if the map lists them.
pub fn apply(
    topology: &mut v1::Topology,
    has_links: bool,
    frequencies: Vec<v1::ChannelFrequency>,
    (ground, options, budget): (&Ground, &Options, &SizeBudget),
    notes: &mut Notes,
) -> Result<v1::Terrain, Fault> {
    let mut terrain = v1::Terrain {
        links_are_modelled: !has_links,
        fade_margin_db: options.fade_margin_db.unwrap_or(propagation::FADE_MARGIN_DB),
        top_rate_mbps: options.radio_rate(),
        rates_are_goodput: options.is_for_stock_routers(),
        country: options.country.as_deref().unwrap_or_default().trim().to_uppercase(),
        max_distance_m: options.max_distance_m.unwrap_or(propagation::MAX_DISTANCE_M),
        rate_standard: options.phy().standard.into(),
        streams: Some(options.phy().streams),
        outdoor: options.is_outdoor(),
        frequencies,
        ..Default::default()
    };
    let sets_conflicts = !options.has_interference_model();
    let remarks = network::apply(
        topology,
        &mut terrain,
        ground,
        if sets_conflicts { Conflicts::ByPairs } else { Conflicts::Kept },
    )?;
    budget.spend(Item::LinksByDistance, 2 * remarks.modelled_links)?;

    for warning in remarks.warnings {
        notes.warn_once(warning);
    }
    notes.assume(match terrain.country.as_str() {
        "" => changed_by(
            "power with gain is held to 20 dBm at 2.4 GHz and 23 dBm at 5 GHz, as most countries allow",
            [field::COUNTRY],
        ),
        country if Country::named(country)?.limits_conducted_power() => format!(
            "power into each antenna is held to the limits of {country}, which are higher for dishes on point-to-point links"
        ).into(),
        country => format!("power with gain is held to the limits of {country}").into(),
    });
    if sets_conflicts {
        let count = remarks.only_disturbing;
        let rule = format!(
            "links conflict where an end of one hears an end of the other over the terrain; \
             {count} pairs do that without a link"
        );
        notes.assume(changed_by(rule, [field::INTERFERENCE]));
    }
    if has_links {
        notes.assume(changed_by(
            "the listed links are kept with their rates, and the model only checks them",
            [field::LINKS_BY_DISTANCE],
        ));
        for link in &remarks.doubted_links {
            notes.warn(
                changed_by("listed links that the model finds too weak to work", [field::HEIGHT_M, field::GAIN_DBI]),
                link,
            );
        }
        for pair in &remarks.unlisted_links {
            notes.warn("pairs that the model would link, and that are not listed", pair);
        }
    } else if remarks.modelled_links == 0 {
        let remedy = phrase!(
            field::SIGHT,
            " shows what is in the way, and ",
            field::HEIGHT_M,
            " and ",
            field::GAIN_DBI,
            " may help"
        );
        return Err(Fault::new("no two sites can link over this terrain").remedy(remedy));
    } else {
        notes.assume(changed_by(
            format!(
                "rates are modelled, not measured: from free-space and diffraction loss, with a margin of {} dB, \
                 up to {} Mbit/s on 20 MHz as in {}",
                terrain.fade_margin_db,
                terrain.top_rate_mbps,
                options.phy().name()
            ),
            [field::FADE_MARGIN_DB, field::RATE_STANDARD, field::STREAMS],
        ));
        warn_of_odd_rate(options, notes);
    }
    Ok(terrain)
}
