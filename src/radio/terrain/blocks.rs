//! Heights on part of a grid, in square blocks, so that only the blocks that paths cross take memory.

use super::{grid::Grid, raster::Raster};
use crate::api::Fault;

/// Of a block, in cells. A path of any direction then stays within a few cache lines' reach for many steps.
pub const SIDE: usize = 64;
const CELLS: usize = SIDE * SIDE;

const FRACTION_BITS: i32 = 32;

/// The index of blocks may take 64 MiB, and the blocks themselves 1 GiB.
const MOST_INDEXED: usize = 16 << 20;
const MOST_WANTED: usize = (1 << 30) / (CELLS * size_of::<f32>());

pub struct Blocks {
    /// The grid's position of this one's cell 0, 0.
    pub origin: [f64; 2],
    across: usize,
    /// Each block's place in `heights`, row by row. The first there is all holes, and stands for those without data.
    places: Vec<u32>,
    heights: Vec<f32>,
    is_wanted: Vec<bool>,
}

impl Blocks {
    /// With room for these positions on a grid and a block more on each side. Nothing if that is too much.
    pub fn around(positions: impl Iterator<Item = [f64; 2]>) -> Option<Self> {
        let (mut least, mut most) = ([f64::INFINITY; 2], [f64::NEG_INFINITY; 2]);
        for position in positions {
            for axis in 0..2 {
                let block = (position[axis] / SIDE as f64).floor();
                (least[axis], most[axis]) = (least[axis].min(block - 1.0), most[axis].max(block + 2.0));
            }
        }
        let [across, down] = [0, 1].map(|axis| (most[axis] - least[axis]) as usize);
        let count = across.checked_mul(down).filter(|&count| count <= MOST_INDEXED)?;
        let (origin, heights) = (least.map(|block| block * SIDE as f64), vec![f32::NAN; CELLS]);
        Some(Self { origin, across, places: vec![0; count], heights, is_wanted: vec![false; count] })
    }

    /// `cell` counts from `origin`.
    #[inline]
    pub fn height(&self, [column, row]: [usize; 2]) -> f32 {
        let place = self.places[row / SIDE * self.across + column / SIDE] as usize;
        self.heights[place * CELLS + row % SIDE * SIDE + column % SIDE]
    }

    /// Those of `count` positions, a `stride` apart. Fixed-point numbers save converting each position to a cell.
    pub fn append_heights(&self, first: [f64; 2], stride: [f64; 2], count: usize, heights: &mut Vec<f32>) {
        let [mut position, stride] = [first, stride].map(|pair| pair.map(|it| (it * 2_f64.powi(FRACTION_BITS)) as i64));
        let start = heights.len();
        heights.resize(start + count, 0.0);
        for height in &mut heights[start..] {
            *height = self.height(position.map(|it| (it >> FRACTION_BITS) as usize));
            position = [position[0] + stride[0], position[1] + stride[1]];
        }
    }

    /// Asks for the blocks along a line between two positions, which count from `origin`.
    pub fn want_line(&mut self, from: [f64; 2], to: [f64; 2]) {
        let (upper, lower) = if from[1] <= to[1] { (from, to) } else { (to, from) };
        let slope = (lower[0] - upper[0]) / (lower[1] - upper[1]);
        for block_row in upper[1] as usize / SIDE..=lower[1] as usize / SIDE {
            let (top, bottom) = ((block_row * SIDE) as f64, ((block_row + 1) * SIDE) as f64);
            let entry = if top > upper[1] { upper[0] + slope * (top - upper[1]) } else { upper[0] };
            let exit = if bottom < lower[1] { upper[0] + slope * (bottom - upper[1]) } else { lower[0] };
            // The margin covers rounding at a block's corner.
            let [first, last] = [entry.min(exit) - 0.01, entry.max(exit) + 0.01].map(|column| column as usize / SIDE);
            self.is_wanted[block_row * self.across..][first..=last].fill(true);
        }
    }

    pub fn wants_too_much(&self) -> bool {
        self.is_wanted.iter().filter(|&&is_wanted| is_wanted).count() > MOST_WANTED
    }

    /// Fills the holes of the wanted blocks from `raster`, each with the cell that its middle lies in. It stops once
    /// `raster` has decoded `most_cells`. Returns how many heights it has taken, and how many of those are exactly 0.
    pub fn fill(&mut self, grid: &Grid, raster: &mut Raster, most_cells: usize) -> Result<[usize; 2], Fault> {
        let (mut taken, mut zeros) = (0, 0);
        for block in (0..self.places.len()).filter(|&block| self.is_wanted[block]) {
            let Some(corners) = self.corners_on(&raster.header.grid, grid, block) else { continue };
            if raster.decoded_cells > most_cells {
                break;
            }
            let (start, taken_before) = (self.places[block] as usize * CELLS, taken);
            let mut heights = self.heights[start..start + CELLS].to_vec();
            for (cell, height) in heights.iter_mut().enumerate().filter(|(_, height)| height.is_nan()) {
                *height = raster.height(between(corners, [cell % SIDE, cell / SIDE]))?;
                taken += usize::from(!height.is_nan());
                zeros += usize::from(*height == 0.0);
            }
            if start > 0 {
                self.heights[start..start + CELLS].copy_from_slice(&heights);
            } else if taken > taken_before {
                self.places[block] = (self.heights.len() / CELLS) as u32;
                self.heights.extend(heights);
            }
        }
        Ok([taken, zeros])
    }

    /// The positions on `other` of a block's upper and then its lower corners. Nothing if it lies outside that.
    fn corners_on(&self, other: &Grid, own: &Grid, block: usize) -> Option<[[f64; 2]; 4]> {
        let first = [block % self.across, block / self.across];
        let mut corners = [[0, 0], [1, 0], [0, 1], [1, 1]]
            .map(|corner| [0, 1].map(|axis| self.origin[axis] + ((first[axis] + corner[axis]) * SIDE) as f64));
        for corner in &mut corners {
            *corner = other.position_from(own, *corner)?;
        }
        let overlaps = |axis: usize| {
            corners.iter().any(|it| it[axis] > 0.0) && corners.iter().any(|it| it[axis] < f64::from(other.size[axis]))
        };
        (overlaps(0) && overlaps(1)).then_some(corners)
    }

    pub fn fill_holes(&mut self, height_m: f32) {
        for height in self.heights.iter_mut().filter(|height| height.is_nan()) {
            *height = height_m;
        }
    }
}

/// The middle of a block's cell. Within a block, any projection is as good as linear.
fn between([upper_left, upper_right, lower_left, lower_right]: [[f64; 2]; 4], cell: [usize; 2]) -> [f64; 2] {
    let [right, down] = cell.map(|it| (it as f64 + 0.5) / SIDE as f64);
    [0, 1].map(|axis| {
        let upper = upper_left[axis] + right * (upper_right[axis] - upper_left[axis]);
        let lower = lower_left[axis] + right * (lower_right[axis] - lower_left[axis]);
        upper + down * (lower - upper)
    })
}
