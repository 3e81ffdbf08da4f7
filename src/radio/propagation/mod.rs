//! Turns the terrain into a scenario's links and conflicts, and into the links that offers would have.

mod budget;
mod drawing;
pub mod network;
pub mod offers;
mod survey;

use std::ops::RangeInclusive;

pub use self::{
    drawing::clearance_of,
    survey::{Ground, warnings},
};
use super::terrain::Place;
use crate::api::v1;

/// What a site has unless it says otherwise: a roof pole, and an outdoor router with an antenna for all directions.
pub const HEIGHT_M: f64 = 4.0;
pub const POWER_DBM: f64 = 20.0;
pub const GAIN_DBI: f64 = 8.0;

pub const FADE_MARGIN_DB: f64 = 10.0;
pub const MAX_DISTANCE_M: f64 = 100_000.0;

pub const HEIGHTS_M: RangeInclusive<f64> = 0.0..=1000.0;
pub const POWERS_DBM: RangeInclusive<f64> = -30.0..=50.0;
pub const GAINS_DBI: RangeInclusive<f64> = -20.0..=60.0;
pub const FADE_MARGINS_DB: RangeInclusive<f64> = 0.0..=60.0;
pub const MAX_DISTANCES_M: RangeInclusive<f64> = 0.0..=500_000.0;

/// Nothing for a position in metres.
pub fn place_of(position: v1::Position) -> Option<Place> {
    Some(Place { latitude: position.latitude_deg?, longitude: position.longitude_deg? })
}

/// To so many decimal places, which keeps the last bits of the arithmetic out of files.
pub fn rounded(value: f64, places: i32) -> f64 {
    (value * 10_f64.powi(places)).round() / 10_f64.powi(places)
}
