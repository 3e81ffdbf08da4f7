//! Positions as files write them.

use super::{Notes, survey::Site};
use crate::api::v1;

/// A position from what a file gives as latitude and longitude.
pub fn on_globe(latitude: Option<f64>, longitude: Option<f64>) -> Option<v1::Position> {
    let (latitude, longitude) = latitude.zip(longitude)?;
    // Firmware without a position often reports 0, 0.
    let is_real = latitude.abs() <= 90.0 && longitude.abs() <= 180.0 && (latitude, longitude) != (0.0, 0.0);
    is_real.then_some(v1::Position {
        latitude_deg: Some(latitude),
        longitude_deg: Some(longitude),
        ..Default::default()
    })
}

/// Decimal degrees, or degrees with minutes and seconds, with a sign or a letter for the hemisphere. Degrees are
/// below 1000, so any mark in them is a decimal mark.
pub fn degrees(text: &str) -> Option<f64> {
    let text = text.trim().replace(',', ".").replace('\u{2212}', "-").to_uppercase();
    if let Ok(degrees) = text.parse() {
        return Some(degrees);
    }
    let body = text.trim_matches(['N', 'S', 'E', 'W']).trim();
    let is_negative = body.starts_with('-') || text.starts_with(['S', 'W']) || text.ends_with(['S', 'W']);
    let marks = |it: char| it.is_whitespace() || "°º˚:'\"′″’”".contains(it);
    let parts = body.trim_start_matches(['-', '+']).split(marks).filter(|part| !part.is_empty());
    let parts: Vec<f64> = parts.map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let is_sound = (1..=3).contains(&parts.len()) && parts[1..].iter().all(|part| (0.0..=60.0).contains(part));
    let sum: f64 = parts.iter().zip([1.0, 60.0, 3600.0]).map(|(part, per_degree)| part / per_degree).sum();
    is_sound.then_some(if is_negative { -sum } else { sum })
}

/// X and Y of a point in well-known text, as in "POINT (8.0 50.0)".
pub fn well_known_point(text: &str) -> Option<[f64; 2]> {
    let (kind, rest) = text.split_once('(')?;
    let mut figures =
        rest.trim_matches(|it: char| it.is_whitespace() || "()".contains(it)).split_whitespace().map(str::parse);
    let [x, y] = [figures.next()?.ok()?, figures.next()?.ok()?];
    kind.to_uppercase().contains("POINT").then_some([x, y])
}

/// What a file means by X and Y without a unit.
#[derive(Clone, Copy, PartialEq)]
pub enum Axes {
    /// As in GIS: X is east.
    EastNorth,
    /// X is the latitude.
    NorthEast,
}

/// Turns positions that were read from X and Y as metres into degrees, if that is what they are.
pub fn settle_unit(sites: &mut [Site], axes: Axes, notes: &mut Notes) {
    let plane = || sites.iter().filter_map(|site| site.position).filter(|it| it.latitude_deg.is_none());
    let figures = || plane().flat_map(|it| [it.x_m, it.y_m]);
    let extent = |of: fn(v1::Position) -> f64| {
        plane().map(of).fold(f64::MIN, f64::max) - plane().map(of).fold(f64::MAX, f64::min)
    };
    let as_degrees = |it: v1::Position| match axes {
        Axes::EastNorth => on_globe(Some(it.y_m), Some(it.x_m)),
        Axes::NorthEast => on_globe(Some(it.x_m), Some(it.y_m)),
    };
    let could_be_degrees = plane().all(|it| as_degrees(it).is_some() || (it.x_m, it.y_m) == (0.0, 0.0));
    // Nobody places routers to the millimetre, or all of them within a metre or two.
    let is_precise = figures().any(|figure| ((figure * 100.0).round() / 100.0 - figure).abs() > 1e-9);
    let extent = extent(|it| it.x_m).max(extent(|it| it.y_m));
    if plane().next().is_none() {
        return;
    }
    if is_precise && figures().all(|figure| figure.abs() <= 1.0) {
        notes.warn_once("X and Y lie between -1 and 1, like a drawing's, and are left out; name them longitude and latitude, or x_m and y_m");
        for site in sites.iter_mut() {
            site.position = site.position.filter(|it| it.latitude_deg.is_some());
        }
    } else if could_be_degrees
        && ((extent > 0.0 && extent < 1.0) || (is_precise && (extent <= 2.0 || axes == Axes::NorthEast)))
    {
        let names = if axes == Axes::EastNorth { "longitude and latitude" } else { "latitude and longitude" };
        notes.assume(format!("X and Y are degrees of {names} (columns named x_m and y_m are metres)"));
        for site in sites.iter_mut() {
            site.position = site.position.and_then(|it| it.latitude_deg.map_or(as_degrees(it), |_| Some(it)));
        }
    } else if could_be_degrees && is_precise {
        notes.warn_once(
            "X and Y are read as metres, but could be degrees; name them longitude and latitude, or x_m and y_m",
        );
    } else {
        notes.assume("X and Y are metres east and north");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn degrees_are_read_with_minutes_seconds_and_hemispheres() {
        let read = ["-8,25", "8.25°", "8° 15' 0.0\" W", "S 8 15", "8°15′N", "8:14:60 E"].map(degrees);
        assert_eq!(read, [-8.25, 8.25, -8.25, -8.25, 8.25, 8.25].map(Some));
        assert_eq!(["TODO", "8° 75'", "1 2 3 4", "N"].map(degrees), [None; 4]);
    }
}
