//! Refuses options that are out of range, or that do not go together.

use prost_reflect::Kind;

use super::{Options, signals::RECEIVED_DBM};
use crate::{
    api::{
        Fault, Field, Phrase, field, phrase,
        reflection::dynamic,
        v1::{ImportedInterference, Preset, Setting},
    },
    radio::{
        propagation,
        wifi::{rates::MOST_STREAMS, rules::Country},
    },
};

const FOR_STOCK_ROUTERS: [&str; 5] = ["country", "radar", "routing", "any_band", "current_channels"];

const FOR_SINR: [&str; 2] = ["noise_dbm", "unlisted_dbm"];

pub fn check(options: &Options, has_terrain: bool) -> Result<(), Fault> {
    let stated = dynamic(options);
    for (field, value) in stated.fields() {
        let refuse = |rule: Phrase| Err(phrase!(option(field.name()), " ", rule).into());
        let over_terrain = match field.name() {
            "height_m" => Some(propagation::HEIGHTS_M),
            "power_dbm" => Some(propagation::POWERS_DBM),
            "gain_dbi" => Some(propagation::GAINS_DBI),
            "fade_margin_db" => Some(propagation::FADE_MARGINS_DB),
            "guard_mhz" => Some(propagation::GUARDS_MHZ),
            "max_distance_m" => Some(propagation::MAX_DISTANCES_M),
            _ => None,
        };
        match (value.as_f64(), over_terrain) {
            _ if FOR_SINR.contains(&field.name()) && !options.adds_up_signals() => {
                return refuse(phrase!("goes with ", sinr()));
            }
            _ if FOR_SINR.contains(&field.name()) && has_terrain => {
                return refuse(phrase!("is for measured signals, so leave out ", field::TERRAIN));
            }
            (Some(dbm), _) if FOR_SINR.contains(&field.name()) && RECEIVED_DBM.contains(&dbm) => {}
            (Some(_), _) if FOR_SINR.contains(&field.name()) => {
                return refuse("must be from -150 to below 0, as in -90".into());
            }
            (_, Some(_)) if !(has_terrain || (field.name() == "fade_margin_db" && options.adds_up_signals())) => {
                return refuse(phrase!("goes with ", field::TERRAIN));
            }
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
    if options.streams.is_some_and(|count| options.phy().streams != count) {
        let rule = format!(" must be from 1 to {MOST_STREAMS}, and only 802.11n, ac and ax have more than one");
        return Err(phrase!(field::STREAMS, rule).into());
    }
    if let Some(country) = &options.country {
        Country::named(country)?;
    }
    let openwrt = field::PRESET.choice(Preset::Openwrt.as_str_name());
    if options.adds_up_signals() && options.is_for_stock_routers() {
        return Err(phrase!(sinr(), " is for schedules, so leave out ", openwrt).into());
    }
    if options.adds_up_signals() && options.links_by_distance() && !has_terrain {
        let cause = " needs signals, which distances do not give, so leave out ";
        return Err(phrase!(sinr(), cause, field::LINKS_BY_DISTANCE).into());
    }
    let is_off = |name: &str| stated.get_field_by_name(name).is_some_and(|value| value.as_bool() == Some(false));
    let suits_any_radios = |name: &str| ["country", "radar"].contains(&name) && (has_terrain || options.is_outdoor());
    let is_unused = |name: &&str| !stated.has_field_by_name(name) || is_off(name) || suits_any_radios(name);
    if options.is_for_stock_routers() && options.country.is_none() {
        return Err(phrase!(openwrt, " needs ", field::COUNTRY, ", as in ", field::COUNTRY.text("DE")).into());
    }
    match FOR_STOCK_ROUTERS.into_iter().find(|name| !is_unused(name)) {
        Some(name) if !options.is_for_stock_routers() => Err(phrase!(option(name), " goes with ", openwrt).into()),
        _ => Ok(()),
    }
}

fn sinr() -> Setting {
    field::INTERFERENCE.choice(ImportedInterference::Sinr.as_str_name())
}

fn option(name: &str) -> Setting {
    Field::at(format!("options.{name}"))
}
