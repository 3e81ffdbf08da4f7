//! The options of an import, between their message and the importer's own types.

use super::ContentError;
use crate::{
    api::v1,
    import::{InterferenceChoice, Mapping, Mark, OtherLinks, Preset, Profile, Routing},
};

const MARKS: [(Mark, v1::DecimalMark); 2] =
    [(Mark::Point, v1::DecimalMark::Point), (Mark::Comma, v1::DecimalMark::Comma)];
const PRESETS: [(Preset, v1::Preset); 3] =
    [(Preset::Wifi24, v1::Preset::Wifi24), (Preset::Wifi5, v1::Preset::Wifi5), (Preset::Openwrt, v1::Preset::Openwrt)];
const ROUTINGS: [(Routing, v1::Routing); 5] = [
    (Routing::Planned, v1::Routing::Planned),
    (Routing::BatmanIv, v1::Routing::BatmanIv),
    (Routing::BatmanV, v1::Routing::BatmanV),
    (Routing::Etx, v1::Routing::Etx),
    (Routing::Airtime, v1::Routing::Airtime),
];
const MODELS: [(InterferenceChoice, v1::ImportedInterference); 2] = [
    (InterferenceChoice::RtsCts, v1::ImportedInterference::RtsCts),
    (InterferenceChoice::HopCount, v1::ImportedInterference::HopCount),
];
const OTHER_LINKS: [(OtherLinks, v1::OtherLinks); 2] =
    [(OtherLinks::Cable, v1::OtherLinks::Cable), (OtherLinks::Radio, v1::OtherLinks::Radio)];

pub fn to_message(mapping: Mapping, profile: Profile, encoding: Option<String>) -> v1::ImportOptions {
    let meanings =
        |entries: Vec<(String, String)>| entries.into_iter().map(|(name, means)| v1::Meaning { name, means }).collect();
    v1::ImportOptions {
        tables: meanings(mapping.tables),
        columns: meanings(mapping.columns),
        units: meanings(mapping.units),
        words: meanings(mapping.words),
        crs: mapping.crs,
        decimal_mark: number_of(mapping.decimal_mark, &MARKS),
        encoding,
        preset: number_of(profile.preset, &PRESETS),
        routing: number_of(profile.routing, &ROUTINGS),
        interference: number_of(profile.interference, &MODELS),
        other_links: number_of(profile.other_links, &OTHER_LINKS),
        radios: profile.radios.map(Into::into),
        max_combined_width: profile.max_combined_width.map(Into::into),
        hops: profile.hops.map(Into::into),
        max_expanded_mb: profile.max_expanded_mb.map(|size| u32::try_from(size).unwrap_or(u32::MAX)),
        country: profile.country,
        height_m: profile.height_m,
        power_dbm: profile.power_dbm,
        gain_dbi: profile.gain_dbi,
        fade_margin_db: profile.fade_margin_db,
        max_distance_m: profile.max_distance_m,
        outdoor: profile.outdoor,
        radar: profile.radar,
        current_channels: profile.current_channels,
        any_band: profile.any_band,
        gateways: profile.gateways,
        backhaul_mbps: profile.backhaul_mbps,
        channels: profile.channels,
        rate_mbps: profile.rate_mbps,
        wired_mbps: profile.wired_mbps,
        transmission_range_m: profile.transmission_range_m,
        interference_range_m: profile.interference_range_m,
        uplink_mbps: profile.uplink_mbps,
        downlink_mbps: profile.downlink_mbps,
        demand_by_clients: profile.demand_by_clients,
        min_quality: profile.min_quality,
        include_planned: profile.include_planned,
        links_by_distance: profile.links_by_distance,
    }
}

pub fn from_message(options: v1::ImportOptions) -> Result<(Mapping, Profile), ContentError> {
    let entries = |meanings: Vec<v1::Meaning>| meanings.into_iter().map(|it| (it.name, it.means)).collect();
    let mapping = Mapping {
        tables: entries(options.tables),
        columns: entries(options.columns),
        units: entries(options.units),
        words: entries(options.words),
        crs: options.crs,
        decimal_mark: choice("decimal_mark", options.decimal_mark, &MARKS)?,
    };
    let profile = Profile {
        preset: choice("preset", options.preset, &PRESETS)?,
        routing: choice("routing", options.routing, &ROUTINGS)?,
        interference: choice("interference", options.interference, &MODELS)?,
        other_links: choice("other_links", options.other_links, &OTHER_LINKS)?,
        radios: small_count("radios", options.radios)?,
        max_combined_width: small_count("max_combined_width", options.max_combined_width)?,
        hops: small_count("hops", options.hops)?,
        max_expanded_mb: options.max_expanded_mb.map(Into::into),
        country: options.country,
        height_m: options.height_m,
        power_dbm: options.power_dbm,
        gain_dbi: options.gain_dbi,
        fade_margin_db: options.fade_margin_db,
        max_distance_m: options.max_distance_m,
        outdoor: options.outdoor,
        radar: options.radar,
        current_channels: options.current_channels,
        any_band: options.any_band,
        gateways: options.gateways,
        backhaul_mbps: options.backhaul_mbps,
        channels: options.channels,
        rate_mbps: options.rate_mbps,
        wired_mbps: options.wired_mbps,
        transmission_range_m: options.transmission_range_m,
        interference_range_m: options.interference_range_m,
        uplink_mbps: options.uplink_mbps,
        downlink_mbps: options.downlink_mbps,
        demand_by_clients: options.demand_by_clients,
        min_quality: options.min_quality,
        include_planned: options.include_planned,
        links_by_distance: options.links_by_distance,
    };
    Ok((mapping, profile))
}

fn number_of<T: PartialEq + Copy, E: Into<i32> + Copy>(chosen: Option<T>, pairs: &[(T, E)]) -> i32 {
    pairs.iter().find(|&&(own, _)| Some(own) == chosen).map_or(0, |&(_, value)| value.into())
}

fn choice<T: Copy, E: Into<i32> + Copy>(field: &str, number: i32, pairs: &[(T, E)]) -> Result<Option<T>, ContentError> {
    let chosen = pairs.iter().find(|&&(_, value)| value.into() == number).map(|&(own, _)| own);
    if chosen.is_none() && number != 0 {
        return Err(ContentError::bad_option(
            &format!("options.{field}"),
            format!("{field} has the unknown value {number}"),
        ));
    }
    Ok(chosen)
}

fn small_count(field: &str, count: Option<u32>) -> Result<Option<u8>, ContentError> {
    let too_large =
        |_| ContentError::bad_option(&format!("options.{field}"), format!("{field} must be at most {}", u8::MAX));
    count.map(u8::try_from).transpose().map_err(too_large)
}
