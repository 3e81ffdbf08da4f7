//! One elevation file, read a piece at a time.

use std::{
    collections::HashMap,
    fs::File,
    io::{BufReader, Cursor, Read, Seek},
    path::PathBuf,
    rc::Rc,
};

use super::{
    format::{Bytes, Header, Pieces, Reading},
    geotiff, hgt,
};
use crate::api::Fault;

/// Decoded pieces are forgotten when they take more than this.
const MOST_CACHED_CELLS: usize = 32 << 20;

/// No ground or roof is outside this range. Files mark their holes with such values, not always saying so.
const REAL_HEIGHTS_M: std::ops::RangeInclusive<f32> = -500.0..=9000.0;

pub enum ElevationFile {
    OnDisk(PathBuf),
    InMemory { name: String, content: Vec<u8> },
}

pub struct Raster<'a> {
    pub header: Header,
    pieces: Box<dyn Pieces + 'a>,
    cache: HashMap<[u32; 2], Rc<[f32]>>,
    cached_cells: usize,
    /// The first cell, the size and the heights of the piece that was used last.
    latest: ([u32; 2], [u32; 2], Rc<[f32]>),
    pub decoded_cells: usize,
}

impl ElevationFile {
    pub fn name(&self) -> String {
        match self {
            Self::OnDisk(path) => path.display().to_string(),
            Self::InMemory { name, .. } => name.clone(),
        }
    }

    pub(super) fn open(&self, reading: &Reading) -> Result<Raster<'_>, Fault> {
        let mut bytes: Box<dyn Bytes> = match self {
            Self::OnDisk(path) => Box::new(BufReader::new(File::open(path).map_err(|error| error.to_string())?)),
            Self::InMemory { content, .. } => Box::new(Cursor::new(content)),
        };
        let mut start = Vec::new();
        bytes
            .by_ref()
            .take(4)
            .read_to_end(&mut start)
            .and_then(|_| bytes.rewind())
            .map_err(|error| error.to_string())?;
        let (header, pieces) = match start.as_slice() {
            _ if self.name().to_lowercase().ends_with(".hgt") => hgt::open(&self.name(), bytes)?,
            [b'I', b'I', 42 | 43, 0] | [b'M', b'M', 0, 42 | 43] => geotiff::open(bytes, reading)?,
            [b'P', b'K', ..] | [0x1f, 0x8b, ..] => return Err("it is an archive; unpack it".into()),
            [] => return Err("it is empty".into()),
            _ => {
                return Err(
                    "it is neither a GeoTIFF nor an SRTM .hgt file; gdal_translate makes the first of any raster"
                        .into(),
                );
            }
        };
        let latest = ([0; 2], [0; 2], Rc::default());
        Ok(Raster { header, pieces, cache: HashMap::new(), cached_cells: 0, latest, decoded_cells: 0 })
    }
}

impl Raster<'_> {
    /// That of the cell at `position`; NaN in a hole and outside the raster.
    pub fn height(&mut self, position: [f64; 2]) -> Result<f32, Fault> {
        if !self.header.grid.holds(position) {
            return Ok(f32::NAN);
        }
        let cell = position.map(|it| it as u32);
        let (first, size, _) = self.latest;
        if (0..2).any(|axis| cell[axis].wrapping_sub(first[axis]) >= size[axis]) {
            self.fetch([0, 1].map(|axis| cell[axis] / self.header.piece_size[axis]))?;
        }
        let (first, size, heights) = &self.latest;
        let height = heights[(cell[1] - first[1]) as usize * size[0] as usize + (cell[0] - first[0]) as usize];
        Ok(if REAL_HEIGHTS_M.contains(&height) { height } else { f32::NAN })
    }

    fn fetch(&mut self, piece: [u32; 2]) -> Result<(), Fault> {
        let (first, size) = self.header.extent_of(piece);
        if !self.cache.contains_key(&piece) {
            let cells = size[0] as usize * size[1] as usize;
            if self.cached_cells + cells > MOST_CACHED_CELLS {
                (self.cache, self.cached_cells) = (HashMap::new(), 0);
            }
            let heights = self.pieces.read(piece)?;
            if heights.len() != cells {
                return Err("it is damaged: a tile has the wrong size".into());
            }
            self.cache.insert(piece, heights.into());
            self.cached_cells += cells;
            self.decoded_cells += cells;
        }
        self.latest = (first, size, Rc::clone(&self.cache[&piece]));
        Ok(())
    }
}
