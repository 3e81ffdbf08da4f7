//! Where a raster's cells lie on the globe.

use std::sync::Arc;

use proj4rs::{Proj, adaptors::transform_xy};

use super::Place;
use crate::api::Fault;

const WGS_84: u16 = 4326;

/// Datums on an ellipsoid of this radius lie within a few metres of WGS 84.
const MODERN_RADIUS_M: f64 = 6_378_137.0;

/// A coordinate system.
#[derive(Clone)]
pub struct System {
    pub code: u16,
    own: Arc<Proj>,
    wgs_84: Arc<Proj>,
}

impl System {
    pub fn new(code: u16) -> Result<Self, Fault> {
        let projection = |code: u16| {
            let remedy = "reproject the file, as with gdalwarp -t_srs EPSG:4326";
            Proj::from_epsg_code(code)
                .map(Arc::new)
                .map_err(|error| format!("EPSG:{code} cannot be used ({error}); {remedy}"))
        };
        Ok(Self { code, own: projection(code)?, wgs_84: projection(WGS_84)? })
    }

    pub fn degrees() -> Self {
        Self::new(WGS_84).expect("the library knows WGS 84")
    }

    pub fn is_in_degrees(&self) -> bool {
        self.own.is_latlong()
    }

    /// Of its coordinates, unless they are degrees.
    pub fn unit_m(&self) -> Option<f64> {
        (!self.is_in_degrees()).then(|| self.own.to_meter())
    }

    fn coordinates(&self, place: Place) -> Option<[f64; 2]> {
        let (longitude, latitude) = (place.longitude.to_radians(), place.latitude.to_radians());
        let (x, y) = transform_xy(&self.wgs_84, &self.own, longitude, latitude).ok()?;
        Some(if self.is_in_degrees() { [x.to_degrees(), y.to_degrees()] } else { [x, y] })
    }

    fn place(&self, [x, y]: [f64; 2]) -> Option<Place> {
        let (x, y) = if self.is_in_degrees() { (x.to_radians(), y.to_radians()) } else { (x, y) };
        let (longitude, latitude) = transform_xy(&self.own, &self.wgs_84, x, y).ok()?;
        Some(Place { latitude: latitude.to_degrees(), longitude: longitude.to_degrees() })
    }
}

/// A position on a grid is a column and a row, with fractions. The cell 0, 0 reaches from 0 to 1 in both.
#[derive(Clone)]
pub struct Grid {
    pub system: System,
    /// The coordinates of the position 0, 0.
    pub origin: [f64; 2],
    /// How the coordinates change with each column, and with each row.
    pub steps: [[f64; 2]; 2],
    pub size: [u32; 2],
}

impl Grid {
    fn coordinates(&self, [column, row]: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| self.origin[axis] + column * self.steps[0][axis] + row * self.steps[1][axis])
    }

    fn position(&self, [mut x, y]: [f64; 2]) -> Option<[f64; 2]> {
        if self.system.is_in_degrees() {
            // Longitudes may run from 0 to 360, or across the date line.
            x -= 360.0 * ((x - self.coordinates(self.middle())[0]) / 360.0).round();
        }
        let ([x, y], [by_column, by_row]) = ([x - self.origin[0], y - self.origin[1]], self.steps);
        let area = by_column[0] * by_row[1] - by_column[1] * by_row[0];
        let position = [(x * by_row[1] - y * by_row[0]) / area, (y * by_column[0] - x * by_column[1]) / area];
        position.iter().all(|it| it.is_finite()).then_some(position)
    }

    pub fn middle(&self) -> [f64; 2] {
        self.size.map(|cells| f64::from(cells) / 2.0)
    }

    pub fn position_of(&self, place: Place) -> Option<[f64; 2]> {
        self.position(self.system.coordinates(place)?)
    }

    pub fn place_of(&self, position: [f64; 2]) -> Option<Place> {
        self.system.place(self.coordinates(position))
    }

    /// Where a position on `other` lies on this grid.
    pub fn position_from(&self, other: &Self, position: [f64; 2]) -> Option<[f64; 2]> {
        if self.system.code == other.system.code {
            return self.position(other.coordinates(position));
        }
        self.position_of(other.place_of(position)?)
    }

    pub fn holds(&self, position: [f64; 2]) -> bool {
        (0..2).all(|axis| (0.0..f64::from(self.size[axis])).contains(&position[axis]))
    }

    /// Whether the datum is an old one, and the library treats it as WGS 84 because it knows no shift for it.
    pub fn lacks_datum_shift(&self) -> bool {
        let (major_m, minor_m) = self.system.own.ellipse_parameters();
        let Ok(no_datum) = Proj::from_proj_string(&format!("+proj=longlat +a={major_m} +b={minor_m}")) else {
            return false;
        };
        let unshifted = System { wgs_84: Arc::new(no_datum), ..self.system.clone() };
        let places = unshifted.place(self.coordinates(self.middle())).zip(self.place_of(self.middle()));
        (major_m - MODERN_RADIUS_M).abs() > 5.0 && places.is_some_and(|(a, b)| a.distance_m(b) < 0.01)
    }

    /// The longer side of a cell in the middle, on the ground. Nothing if the grid is nowhere on the globe.
    pub fn cell_m(&self) -> Option<f64> {
        let [column, row] = self.middle();
        let middle = self.place_of([column, row])?;
        let [across, down] =
            [[column + 1.0, row], [column, row + 1.0]].map(|next| Some(middle.distance_m(self.place_of(next)?)));
        let (across, down) = across.zip(down)?;
        (across.min(down) > 0.0 && (across + down).is_finite()).then_some(across.max(down))
    }
}
