//! Places on the globe, and the pairs of them that are close enough to look at.

use crate::{
    api::{Fault, field, phrase},
    model::{NodeId, Point, SpatialIndex},
};

/// All pairs of about 3,000 sites.
const MOST_PAIRS: usize = 5_000_000;

/// In degrees of WGS 84.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Place {
    pub latitude: f64,
    pub longitude: f64,
}

impl Place {
    fn point(self) -> Point {
        Point::on_globe(self.latitude, self.longitude)
    }

    pub fn distance_m(self, other: Self) -> f64 {
        self.point().distance(other.point())
    }

    /// The place at this fraction of the way along the great circle.
    pub fn toward(self, other: Self, fraction: f64) -> Self {
        let [from, to] = [self, other].map(|place| {
            let (latitude, longitude) = (place.latitude.to_radians(), place.longitude.to_radians());
            [latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin()]
        });
        let [x, y, z] = [0, 1, 2].map(|axis| from[axis] + fraction * (to[axis] - from[axis]));
        Self { latitude: z.atan2(x.hypot(y)).to_degrees(), longitude: y.atan2(x).to_degrees() }
    }
}

/// A place with its own east and north, from which the distances and bearings of many others follow quickly.
#[derive(Clone, Copy)]
pub struct Horizon {
    point: Point,
    /// On the ellipsoid of WGS 84, in units of its equator's radius. Bearings on a sphere would be up to 0.2 degrees off.
    position: [f64; 3],
    east: [f64; 3],
    north: [f64; 3],
}

impl Horizon {
    pub fn at(place: Place) -> Self {
        const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_14;
        let [(sin_lat, cos_lat), (sin_lon, cos_lon)] =
            [place.latitude, place.longitude].map(|it| it.to_radians().sin_cos());
        let radius = (1.0 - ECCENTRICITY_SQUARED * sin_lat * sin_lat).sqrt().recip();
        Self {
            point: place.point(),
            position: [cos_lat * cos_lon, cos_lat * sin_lon, (1.0 - ECCENTRICITY_SQUARED) * sin_lat]
                .map(|it| radius * it),
            east: [-sin_lon, cos_lon, 0.0],
            north: [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat],
        }
    }

    pub fn distance_m(&self, other: &Self) -> f64 {
        self.point.distance(other.point)
    }

    /// In degrees clockwise from true north, from 0 to 360.
    pub fn bearing_deg(&self, other: &Self) -> f64 {
        let along = |axis: [f64; 3]| (0..3).map(|it| axis[it] * (other.position[it] - self.position[it])).sum::<f64>();
        along(self.east).atan2(along(self.north)).to_degrees().rem_euclid(360.0)
    }
}

/// Indexes into `places`, the lower first, in ascending order.
pub fn pairs_within(places: &[Place], distance_m: f64) -> Result<Vec<[usize; 2]>, Fault> {
    let index = SpatialIndex::new(places.iter().enumerate().map(|(site, place)| (NodeId::from(site), place.point())));
    let mut pairs = Vec::new();
    for (first, place) in places.iter().enumerate() {
        let near = index.within(place.point(), distance_m).map(|(other, _)| [first, usize::from(other)]);
        pairs.extend(near.filter(|&[first, second]| first < second));
        if pairs.len() > MOST_PAIRS {
            let within = distance_m.round();
            let fault = Fault::new(format!("more than {MOST_PAIRS} pairs of sites are within {within} m"));
            return Err(fault.remedy(phrase!("lower ", field::MAX_DISTANCE_M)));
        }
    }
    pairs.sort_unstable();
    Ok(pairs)
}
