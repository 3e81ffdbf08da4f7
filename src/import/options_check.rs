//! Refuses options that are out of range, or that do not go together.

use prost_reflect::Kind;

use super::Options;
use crate::{
    api::{
        Fault, Field, Phrase, field, phrase,
        reflection::dynamic,
        v1::{Preset, Setting},
    },
    radio::{propagation, wifi::rules::Country},
};

const FOR_STOCK_ROUTERS: [&str; 6] = ["country", "outdoor", "radar", "routing", "any_band", "current_channels"];

pub fn check(options: &Options, has_terrain: bool) -> Result<(), Fault> {
    let stated = dynamic(options);
    for (field, value) in stated.fields() {
        let refuse = |rule: Phrase| Err(phrase!(option(field.name()), " ", rule).into());
        let over_terrain = match field.name() {
            "height_m" => Some(propagation::HEIGHTS_M),
            "power_dbm" => Some(propagation::POWERS_DBM),
            "gain_dbi" => Some(propagation::GAINS_DBI),
            "fade_margin_db" => Some(propagation::FADE_MARGINS_DB),
            "max_distance_m" => Some(propagation::MAX_DISTANCES_M),
            _ => None,
        };
        match (value.as_f64(), over_terrain) {
            (_, Some(_)) if !has_terrain => return refuse(phrase!("goes with ", field::TERRAIN)),
            (Some(number), Some(allowed)) if !allowed.contains(&number) => {
                return refuse(format!("must be from {} to {}", allowed.start(), allowed.end()).into());
            }
            (Some(number), None) if !(number.is_finite() && number >= 0.0) => {
                return refuse("must be a number, 0 or more".into());
            }
            _ => {}
        }
        if value.as_u32() > Some(u8::MAX.into()) && field.name() != "max_expanded_mb" {
            return refuse(format!("must be at most {}", u8::MAX).into());
        }
        if let (Kind::Enum(choices), Some(number)) = (field.kind(), value.as_enum_number())
            && choices.get_value(number).is_none()
        {
            return refuse(format!("has the unknown value {number}").into());
        }
    }
    if let Some(country) = &options.country {
        Country::named(country)?;
    }
    let openwrt = field::PRESET.choice(Preset::Openwrt.as_str_name());
    let is_off = |name: &str| stated.get_field_by_name(name).is_some_and(|value| value.as_bool() == Some(false));
    let is_unused =
        |name: &&str| !stated.has_field_by_name(name) || is_off(name) || (*name == "country" && has_terrain);
    if options.is_for_stock_routers() && options.country.is_none() {
        return Err(phrase!(openwrt, " needs ", field::COUNTRY, ", as in ", field::COUNTRY.text("DE")).into());
    }
    match FOR_STOCK_ROUTERS.into_iter().find(|name| !is_unused(name)) {
        Some(name) if !options.is_for_stock_routers() => Err(phrase!(option(name), " goes with ", openwrt).into()),
        _ => Ok(()),
    }
}

fn option(name: &str) -> Setting {
    Field::at(format!("options.{name}"))
}
