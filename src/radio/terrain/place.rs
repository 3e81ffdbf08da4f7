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
