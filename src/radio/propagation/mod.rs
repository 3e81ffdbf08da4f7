//! Turns the terrain into a scenario's links and conflicts, and into the links that offers would have.
//!
//! 1. Each node with radios becomes a [`station`] with its antennas.
//! 2. A [`survey`] follows the [`path`] between each two stations that may hear each other.
//! 3. The antennas that do not say where they point are [`aim`]ed.
//! 4. The link [`budget`] gives each pair's [`finding`]: its links, and how its ends disturb each other.

mod aim;
mod budget;
mod calibration;
mod channel;
mod cut_off;
mod drawing;
mod finding;
mod listed;
pub mod network;
pub mod offers;
mod path;
mod remarks;
mod sectors;
mod signal;
mod station;
pub mod stored;
mod survey;

use std::ops::RangeInclusive;

pub use self::{
    calibration::Measured,
    cut_off::NoPath,
    drawing::clearance_of,
    remarks::Remarks,
    survey::{Ground, warnings},
};
use super::terrain::Place;
use crate::api::v1;

/// What a site has unless it says otherwise: a roof pole, and an outdoor router with an antenna for all directions.
pub const HEIGHT_M: f64 = 4.0;
pub const POWER_DBM: f64 = 20.0;
pub const GAIN_DBI: f64 = 8.0;

/// No antenna for all directions has this much gain, so one that has is a dish.
pub const LEAST_DISH_GAIN_DBI: f64 = 20.0;

pub const FADE_MARGIN_DB: f64 = 10.0;
pub const GUARD_MHZ: f64 = 20.0;
pub const MAX_DISTANCE_M: f64 = 100_000.0;

pub const HEIGHTS_M: RangeInclusive<f64> = 0.0..=1000.0;
pub const POWERS_DBM: RangeInclusive<f64> = -30.0..=50.0;
pub const GAINS_DBI: RangeInclusive<f64> = -20.0..=60.0;
pub const AZIMUTHS_DEG: RangeInclusive<f64> = -360.0..=360.0;
pub const TILTS_DEG: RangeInclusive<f64> = -90.0..=90.0;
pub const BEAMWIDTHS_DEG: RangeInclusive<f64> = 0.1..=360.0;
pub const FADE_MARGINS_DB: RangeInclusive<f64> = 0.0..=60.0;
pub const GUARDS_MHZ: RangeInclusive<f64> = 0.0..=200.0;
pub const MAX_DISTANCES_M: RangeInclusive<f64> = 0.0..=500_000.0;

/// Nothing for a position in metres.
pub fn place_of(position: v1::Position) -> Option<Place> {
    Some(Place { latitude: position.latitude_deg?, longitude: position.longitude_deg? })
}

/// To so many decimal places, which keeps the last bits of the arithmetic out of files. Adding 0 turns -0 into 0.
pub fn rounded(value: f64, places: i32) -> f64 {
    (value * 10_f64.powi(places)).round() / 10_f64.powi(places) + 0.0
}
