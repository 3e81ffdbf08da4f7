//! Positions, distances and range queries.

use rstar::{RTree, primitives::GeomWithData};

use super::NodeId;

/// A place in space, in metres. Places on the globe are earth-centred, so distances are straight
/// lines and need no projection.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Point(pub [f64; 3]);

impl Point {
    pub fn on_plane(x: f64, y: f64) -> Self {
        Self([x, y, 0.0])
    }

    /// A place on the WGS 84 ellipsoid, from degrees.
    pub fn on_globe(latitude: f64, longitude: f64) -> Self {
        const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
        const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;
        let (sin_lat, cos_lat) = latitude.to_radians().sin_cos();
        let (sin_lon, cos_lon) = longitude.to_radians().sin_cos();
        let radius = EQUATORIAL_RADIUS / (1.0 - ECCENTRICITY_SQUARED * sin_lat * sin_lat).sqrt();
        Self([radius * cos_lat * cos_lon, radius * cos_lat * sin_lon, radius * (1.0 - ECCENTRICITY_SQUARED) * sin_lat])
    }

    pub fn distance(self, other: Self) -> f64 {
        let [x, y, z] = [0, 1, 2].map(|axis| self.0[axis] - other.0[axis]);
        if z == 0.0 { x.hypot(y) } else { x.hypot(y).hypot(z) }
    }
}

/// The box around some points: its lowest and highest coordinate along each axis.
pub struct Extent([[f64; 2]; 3]);

impl Extent {
    pub fn around(points: impl Iterator<Item = Point> + Clone) -> Self {
        Self([0, 1, 2].map(|axis| {
            let places = points.clone().map(|point| point.0[axis]);
            places.fold([f64::MAX, f64::MIN], |[low, high], place| [low.min(place), high.max(place)])
        }))
    }

    pub fn longest_axis(&self) -> usize {
        let lengths = self.0.map(|[low, high]| high - low);
        (0..3).max_by(|&a, &b| lengths[a].total_cmp(&lengths[b])).unwrap_or(0)
    }

    pub fn diagonal(&self) -> f64 {
        self.0.iter().map(|[low, high]| (high - low).powi(2)).sum::<f64>().sqrt()
    }

    /// No two of their points are closer than this.
    pub fn distance(&self, other: &Self) -> f64 {
        let gap = |(a, b): (&[f64; 2], &[f64; 2])| f64::max(a[0] - b[1], b[0] - a[1]).max(0.0);
        self.0.iter().zip(&other.0).map(gap).map(|gap| gap * gap).sum::<f64>().sqrt()
    }
}

/// Finds the nodes near a point.
pub struct SpatialIndex(RTree<GeomWithData<[f64; 3], NodeId>>);

impl SpatialIndex {
    pub fn new(nodes: impl Iterator<Item = (NodeId, Point)>) -> Self {
        Self(RTree::bulk_load(nodes.map(|(node, point)| GeomWithData::new(point.0, node)).collect()))
    }

    pub fn nearest(&self, point: Point) -> Option<NodeId> {
        self.0.nearest_neighbor(&point.0).map(|found| found.data)
    }

    /// The nodes at most `radius` from `centre`, with their distances.
    pub fn within(&self, centre: Point, radius: f64) -> impl Iterator<Item = (NodeId, f64)> {
        // The tree compares squares, which round differently; `Point::distance` has the last word.
        self.0
            .locate_within_distance(centre.0, radius * radius * (1.0 + 1e-9))
            .map(move |found| (found.data, centre.distance(Point(*found.geom()))))
            .filter(move |&(_, distance)| distance <= radius)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_thousandth_of_a_degree_on_the_equator_is_111_metres_also_across_the_date_line() {
        for (west, east) in [(10.0, 10.001), (179.9995, -179.9995)] {
            let distance = Point::on_globe(0.0, west).distance(Point::on_globe(0.0, east));
            assert!((distance - 111.319).abs() < 0.001, "{distance}");
        }
    }

    #[test]
    fn a_range_query_includes_its_boundary() {
        let places = [(3.0, 4.0), (3.0, 4.001)].map(|(x, y)| Point::on_plane(x, y));
        let index = SpatialIndex::new(places.into_iter().enumerate().map(|(node, point)| (node.into(), point)));
        let found: Vec<_> = index.within(Point::on_plane(0.0, 0.0), 5.0).collect();
        assert_eq!(found, [(NodeId::from(0), 5.0)]);
    }
}
