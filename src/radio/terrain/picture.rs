//! The surface around the sites as a shaded relief, for a map's background.

use super::{
    Elevation, Place,
    blocks::Blocks,
    grid::{Grid, System},
};

/// Along the longer side.
const PIXELS: f64 = 384.0;

/// Around the sites: a share of their extent, and at least about 100 m.
const MARGIN: f64 = 0.08;
const LEAST_MARGIN_DEG: f64 = 0.001;

/// The picture is not worth decoding more of one file than this. What is left stays blank.
const MOST_CELLS: usize = 256 << 20;

/// Gentle land is drawn steeper, so that a tenth of it has this slope, but at most so many times.
const VISIBLE_SLOPE: f32 = 0.7;
const MOST_EXAGGERATION: f32 = 10.0;

pub struct Picture {
    pub north_west: Place,
    pub south_east: Place,
    pub columns: u32,
    /// Row by row from the north: 0 for no data, and else from 1, the darkest, to 255.
    pub shades: Vec<u8>,
}

impl Elevation {
    /// Nothing if no site is within the files.
    pub fn picture(&self, sites: &[Place]) -> Option<Picture> {
        let grid = grid_around(&Vec::from_iter(sites.iter().copied().filter(|&site| self.may_hold(site))))?;
        let [columns, rows] = grid.size.map(|cells| cells as usize);
        let mut blocks = Blocks::around([[0.0; 2], grid.size.map(f64::from)].into_iter())?;
        let [left, top] = blocks.origin.map(|it| -it as usize);
        for row in top..top + rows {
            blocks.want_line([left as f64 + 0.5, row as f64], [(left + columns) as f64, row as f64]);
        }
        // A damaged tile that no path crosses only leaves a blank.
        self.fill(&mut blocks, &grid, MOST_CELLS).ok();

        let pixel_m = grid.cell_m()? as f32;
        let mut slopes = Vec::new();
        for row in top..top + rows {
            for column in left..left + columns {
                let [here, east, south] =
                    [[column, row], [column + 1, row], [column, row + 1]].map(|it| blocks.height(it));
                let slope = |next: f32| if next.is_nan() { 0.0 } else { (next - here) / pixel_m };
                slopes.push((!here.is_nan()).then(|| [slope(east), slope(south)]));
            }
        }
        let factor = exaggeration(&slopes);
        let shades =
            slopes.iter().map(|it| it.map_or(0, |[east, south]| shade(factor * east, factor * south))).collect();
        let (north_west, south_east) = (grid.place_of([0.0; 2])?, grid.place_of(grid.size.map(f64::from))?);
        Some(Picture { north_west, south_east, columns: grid.size[0], shades })
    }
}

/// In degrees, with pixels that are square on the ground.
fn grid_around(sites: &[Place]) -> Option<Grid> {
    let first = *sites.first()?;
    let narrowing = first.latitude.to_radians().cos().max(0.01);
    let east = |site: &Place| ((site.longitude - first.longitude + 180.0).rem_euclid(360.0) - 180.0) * narrowing;
    let range = |values: Vec<f64>| {
        (values.iter().copied().fold(f64::MAX, f64::min), values.into_iter().fold(f64::MIN, f64::max))
    };
    let ((west, east), (south, north)) =
        (range(sites.iter().map(east).collect()), range(sites.iter().map(|it| it.latitude).collect()));
    let margin = LEAST_MARGIN_DEG.max(MARGIN * (east - west).max(north - south));
    let extent = [east - west + 2.0 * margin, north - south + 2.0 * margin];
    let step = extent[0].max(extent[1]) / PIXELS;
    Some(Grid {
        system: System::degrees(),
        origin: [first.longitude + (west - margin) / narrowing, north + margin],
        steps: [[step / narrowing, 0.0], [0.0, -step]],
        size: extent.map(|degrees| (degrees / step).round() as u32),
    })
}

fn exaggeration(slopes: &[Option<[f32; 2]>]) -> f32 {
    let mut steepness: Vec<f32> = slopes.iter().flatten().map(|[east, south]| east.hypot(*south)).collect();
    steepness.sort_by(f32::total_cmp);
    let steep = steepness.get(steepness.len() * 9 / 10);
    steep.map_or(1.0, |steep| (VISIBLE_SLOPE / steep).clamp(1.0, MOST_EXAGGERATION))
}

/// Lit from the north-west at 45 degrees, as maps are. Slopes are rises per metre.
fn shade(eastward: f32, southward: f32) -> u8 {
    let light = (std::f32::consts::FRAC_1_SQRT_2 + (eastward + southward) / 2.0) / eastward.hypot(southward).hypot(1.0);
    1 + (254.0 * light.clamp(0.0, 1.0)) as u8
}
