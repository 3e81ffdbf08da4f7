//! Turns a file's X and Y into positions, whatever coordinate system they are in.

use proj4rs::{Proj, adaptors::transform_xy};

use super::{Notes, places::on_globe};
use crate::api::{Fault, changed_by, field, phrase, quote, v1};

/// The EPSG codes of longitude and latitude that are WGS 84 to within a metre or two, with or without heights.
const LIKE_WGS_84: [u32; 5] = [4326, 4979, 4258, 4937, 4269];

/// Positions further than this many metres from their origin come from a map projection.
const LARGEST_LOCAL_M: f64 = 100_000.0;

/// What a file means by X and Y, if they are degrees.
#[derive(Clone, Copy, PartialEq)]
pub enum Axes {
    /// As in GIS: X is east.
    EastNorth,
    /// X is the latitude.
    NorthEast,
}

pub enum CoordinateSystem {
    Degrees(Axes),
    /// East and north of any point.
    Metres,
    /// The layout of a graph's picture, which places nothing.
    Drawing,
    Projected {
        from: Box<Proj>,
        to: Box<Proj>,
    },
}

impl CoordinateSystem {
    /// From "degrees", "metres", or an EPSG code, alone or at the end of a URN or a URL.
    pub fn named(name: &str) -> Result<Self, Fault> {
        let name = name.trim().to_lowercase();
        let code = name.rsplit([':', '/', '#', ' ']).next().unwrap_or_default().trim_start_matches("epsg");
        let unknown = || {
            Fault::new(format!("the coordinate system {} is not known", quote(&name)))
                .remedy(phrase!("name it as in ", field::CRS.text("EPSG:25832")))
        };
        let code = match code {
            "degrees" | "crs84" | "crs84h" | "wgs84" => return Ok(Self::Degrees(Axes::EastNorth)),
            "metres" | "meters" | "m" => return Ok(Self::Metres),
            // Web Mercator had these numbers before EPSG listed it.
            "900913" | "102100" => 3857,
            code => code.parse().map_err(|_| unknown())?,
        };
        if LIKE_WGS_84.contains(&code) {
            return Ok(Self::Degrees(Axes::EastNorth));
        }
        let system = |code: u32| -> Result<_, Fault> {
            let system = Proj::from_epsg_code(u16::try_from(code).map_err(|_| unknown())?);
            system
                .map(Box::new)
                .map_err(|error| format!("EPSG:{code} cannot be used ({error}); export the map in WGS 84").into())
        };
        Ok(Self::Projected { from: system(code)?, to: system(4326)? })
    }

    /// Tells degrees from metres by the look of the figures, and says which it chose.
    pub fn guess(points: &[[f64; 2]], axes: Axes, notes: &mut Notes) -> Self {
        let figures = || points.iter().flatten().copied();
        let extent = |axis: usize| {
            let values = || points.iter().map(|point| point[axis]);
            values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
        };
        let extent = extent(0).max(extent(1));
        let could_be_degrees = points.iter().all(|&it| Self::Degrees(axes).position(it).is_some() || it == [0.0; 2]);
        // Nobody places routers to the millimetre, or all of them within a metre or two.
        let is_precise = figures().any(|figure| ((figure * 100.0).round() / 100.0 - figure).abs() > 1e-9);
        let is_compact = (extent > 0.0 && extent < 1.0) || (is_precise && (extent <= 2.0 || axes == Axes::NorthEast));
        if is_precise && figures().all(|figure| figure.abs() <= 1.0) {
            notes.warn_once(changed_by(
                "X and Y lie between -1 and 1, like a drawing's, and are left out",
                [field::CRS.text("degrees"), field::CRS.text("metres")],
            ));
            return Self::Drawing;
        } else if could_be_degrees && is_compact {
            let names = if axes == Axes::EastNorth { "longitude and latitude" } else { "latitude and longitude" };
            notes.assume(changed_by(format!("X and Y are degrees of {names}"), [field::CRS.text("metres")]));
            return Self::Degrees(axes);
        } else if could_be_degrees && is_precise {
            notes.warn_once(changed_by(
                "X and Y are read as metres, but could be degrees",
                [field::CRS.text("degrees"), field::CRS.text("metres")],
            ));
        } else if figures().any(|figure| figure.abs() > LARGEST_LOCAL_M) {
            notes.warn_once(phrase!(
                "X and Y look projected, and are read as metres. ",
                "Some projections stretch distances, so name theirs, as in ",
                field::CRS.text("EPSG:3857")
            ));
        } else if !points.is_empty() {
            notes.assume(changed_by("X and Y are metres east and north", [field::CRS]));
        }
        Self::Metres
    }

    /// Nothing if there is no such place.
    pub fn position(&self, [x, y]: [f64; 2]) -> Option<v1::Position> {
        match self {
            _ if !x.is_finite() || !y.is_finite() => None,
            Self::Degrees(Axes::EastNorth) => on_globe(Some(y), Some(x)),
            Self::Degrees(Axes::NorthEast) => on_globe(Some(x), Some(y)),
            Self::Metres => Some(v1::Position { x_m: x, y_m: y, ..Default::default() }),
            Self::Drawing => None,
            // As in degrees, 0, 0 stands for no position.
            Self::Projected { .. } if [x, y] == [0.0; 2] => None,
            Self::Projected { from, to } => {
                let (x, y) = if from.is_latlong() { (x.to_radians(), y.to_radians()) } else { (x, y) };
                let (longitude, latitude) = transform_xy(from, to, x, y).ok()?;
                // Eight places are a millimetre, and keep the last bits of the arithmetic out of the scenario.
                let rounded = |radians: f64| Some((radians.to_degrees() * 1e8).round() / 1e8);
                on_globe(rounded(latitude), rounded(longitude))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn projections_are_undone() {
        // Each point follows from its projection's definition: a central meridian, or the sphere's radius.
        let quarter_turn_m = 6_378_137.0 * std::f64::consts::FRAC_PI_2;
        for (name, point, expected) in [
            ("urn:ogc:def:crs:EPSG::32632", [500_000.0, 0.0], [9.0, 0.0]),
            ("epsg:32733", [500_000.0, 10_000_000.0], [15.0, 0.0]),
            ("EPSG:900913", [quarter_turn_m, 6_378_137.0 * 1f64.asinh()], [90.0, 45.0]),
            ("http://www.opengis.net/def/crs/EPSG/0/4979", [8.0, 50.0], [8.0, 50.0]),
        ] {
            let position = CoordinateSystem::named(name).unwrap().position(point).unwrap();
            assert_eq!([position.longitude_deg, position.latitude_deg], expected.map(Some), "{name}");
        }
        assert!(CoordinateSystem::named("EPSG:1").is_err() && CoordinateSystem::named("local grid").is_err());
    }
}
