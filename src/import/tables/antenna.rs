//! What a row says of an antenna and its radio.

use std::ops::RangeInclusive;

use super::row::Row;
use crate::{
    api::{Fault, quote, v1},
    files::simplified,
    import::survey::SiteAntenna,
    model::MAX_RADIOS,
    radio::{
        propagation::{AZIMUTHS_DEG, BEAMWIDTHS_DEG, GAINS_DBI, HEIGHTS_M, POWERS_DBM, TILTS_DEG},
        wifi::{models::Standard, rates::MOST_STREAMS},
    },
};

/// The fields that say how an antenna is shaped and where it points.
pub const OF_BEAM: [&str; 6] = ["azimuth", "tilt", "downtilt", "beamwidth", "vertical_beamwidth", "pattern"];

/// The others that only a link budget needs.
pub const OF_BUDGET: [&str; 5] = ["height", "power", "gain", "standard", "streams"];

/// Clockwise, in equal steps.
const COMPASS: [&str; 16] =
    ["n", "nne", "ne", "ene", "e", "ese", "se", "sse", "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw"];

pub fn read(row: &Row) -> Result<SiteAntenna, Fault> {
    let by_downtilt = figure_within(row, "downtilt", TILTS_DEG)?.map(|down| 0.0 - down);
    let tilt_deg = match (figure_within(row, "tilt", TILTS_DEG)?, by_downtilt) {
        (Some(tilt), Some(other)) if tilt != other => {
            row.reject("downtilt", format_args!("it contradicts the tilt of {tilt}°, which counts upward"))?
        }
        (tilt, other) => tilt.or(other),
    };
    let stated = v1::Antenna {
        height_m: figure_within(row, "height", HEIGHTS_M)?,
        power_dbm: figure_within(row, "power", POWERS_DBM)?,
        gain_dbi: figure_within(row, "gain", GAINS_DBI)?,
        azimuth_deg: azimuth_deg(row)?,
        tilt_deg,
        beamwidth_deg: beamwidth_deg(row, "beamwidth")?,
        vertical_beamwidth_deg: beamwidth_deg(row, "vertical_beamwidth")?,
        ..Default::default()
    };
    let count = match row.amount("radios")? {
        Some(count) if count.fract() != 0.0 || count > MAX_RADIOS as f64 => {
            row.reject("radios", format_args!("{count} is not a whole number up to {MAX_RADIOS}"))?
        }
        count => count,
    };
    Ok(SiteAntenna {
        stated,
        pattern_name: row.meaning("pattern").map(str::to_owned),
        standard: standard(row),
        streams: streams(row)?,
        count: count.map(|count| count as usize),
        ..Default::default()
    })
}

fn figure_within(row: &Row, field: &str, allowed: RangeInclusive<f64>) -> Result<Option<f64>, Fault> {
    match row.signed(field)? {
        Some(figure) if !allowed.contains(&figure) => {
            row.reject(field, format_args!("{figure} is not from {} to {}", allowed.start(), allowed.end()))
        }
        figure => Ok(figure),
    }
}

/// In degrees, or as a point of the compass.
fn azimuth_deg(row: &Row) -> Result<Option<f64>, Fault> {
    let word = row.meaning("azimuth").map(str::to_lowercase).unwrap_or_default();
    let point = [("north", "n"), ("east", "e"), ("south", "s"), ("west", "w"), ("-", ""), (" ", "")]
        .iter()
        .fold(word, |word, (long, short)| word.replace(long, short));
    match COMPASS.iter().position(|known| *known == point) {
        Some(place) => Ok(Some(22.5 * place as f64)),
        None if ["omni", "auto"].contains(&point.as_str()) => Ok(None),
        None => Ok(figure_within(row, "azimuth", AZIMUTHS_DEG)?.map(|degrees| (degrees + 360.0) % 360.0)),
    }
}

/// Maps write 0 for a width that they do not know.
fn beamwidth_deg(row: &Row, field: &str) -> Result<Option<f64>, Fault> {
    if row.meaning(field).is_some_and(|word| simplified(word) == "omni") {
        return Ok(Some(360.0));
    }
    Ok(figure_within(row, field, 0.0..=*BEAMWIDTHS_DEG.end())?.filter(|width| BEAMWIDTHS_DEG.contains(width)))
}

/// Of a list such as "802.11a/n/ac", the last counts.
fn standard(row: &Row) -> Option<Standard> {
    let word = row.meaning("standard")?;
    let last = simplified(word.rsplit(['/', ',']).next().unwrap_or(word));
    match last.trim_start_matches("ieee").trim_start_matches("802").trim_start_matches("11").trim_start_matches("wifi")
    {
        "n" | "4" => Some(Standard::N),
        "ac" | "5" => Some(Standard::Ac),
        "ax" | "6" | "6e" => Some(Standard::Ax),
        _ => row.complain("standard", format_args!("{} is none of n, ac and ax", quote(word))),
    }
}

/// A count, or as in "2x2" and "3x3:2".
fn streams(row: &Row) -> Result<Option<u32>, Fault> {
    let Some(word) = row.meaning("streams") else { return Ok(None) };
    let counts = word.split(['x', 'X', '×', ':']).map(|count| count.trim().trim_end_matches(".0").parse::<u32>().ok());
    match counts.collect::<Option<Vec<_>>>().and_then(|counts| counts.into_iter().min()) {
        Some(count @ 1..=MOST_STREAMS) => Ok(Some(count)),
        _ => row.reject("streams", format_args!("{} is not a whole number from 1 to {MOST_STREAMS}", quote(word))),
    }
}
