//! What the reader of each file format takes and gives.

use std::io::{Read, Seek};

use super::grid::Grid;
use crate::api::Fault;

/// What files may leave unsaid.
#[derive(Clone, Copy, Default)]
pub struct Reading {
    pub epsg_code: Option<u16>,
    /// Of heights.
    pub unit_m: Option<f64>,
    /// Without it, a path over a hole stays unknown.
    pub hole_height_m: Option<f32>,
}

pub trait Bytes: Read + Seek {}

impl<T: Read + Seek> Bytes for T {}

/// What a file says of itself.
pub struct Header {
    pub grid: Grid,
    /// The columns and rows of each tile or strip.
    pub piece_size: [u32; 2],
    /// What a user should know of how it is read.
    pub remark: Option<&'static str>,
    pub marks_holes: bool,
}

impl Header {
    /// Its first cell, and its columns and rows.
    pub fn extent_of(&self, piece: [u32; 2]) -> ([u32; 2], [u32; 2]) {
        let first = [0, 1].map(|axis| piece[axis] * self.piece_size[axis]);
        (first, [0, 1].map(|axis| self.piece_size[axis].min(self.grid.size[axis] - first[axis])))
    }
}

pub trait Pieces {
    /// The heights of the piece in this column and row of pieces, in metres and row by row, with NaN for holes.
    /// Pieces at the edge are cut to the raster.
    fn read(&mut self, piece: [u32; 2]) -> Result<Vec<f32>, Fault>;
}
