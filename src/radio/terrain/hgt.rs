//! SRTM's `.hgt`: a square degree of big-endian 16-bit heights, placed by the file's name.

use std::{io::SeekFrom, path::Path};

use super::{
    format::{Bytes, Header, Pieces},
    grid::{Grid, System},
};
use crate::api::Fault;

/// For three arc-seconds and for one. The outer rows and columns lie on whole degrees.
const SIDES: [u32; 2] = [1201, 3601];
const ROWS_PER_PIECE: u32 = 64;
const HOLE: i16 = i16::MIN;

struct Rows<'a> {
    bytes: Box<dyn Bytes + 'a>,
    side: u32,
}

pub fn open<'a>(name: &str, mut bytes: Box<dyn Bytes + 'a>) -> Result<(Header, Box<dyn Pieces + 'a>), Fault> {
    let [south, west] = corner(name).ok_or("its name must give its south-west corner, as N43W003.hgt does")?;
    let length = bytes.seek(SeekFrom::End(0)).map_err(|error| error.to_string())?;
    let side = SIDES.into_iter().find(|&side| 2 * u64::from(side).pow(2) == length);
    let side =
        side.ok_or_else(|| format!("it is damaged: {length} bytes are not 1201 or 3601 rows of as many heights"))?;
    let step = 1.0 / f64::from(side - 1);
    let grid = Grid {
        system: System::degrees(),
        origin: [west - step / 2.0, south + 1.0 + step / 2.0],
        steps: [[step, 0.0], [0.0, -step]],
        size: [side; 2],
    };
    let header = Header { grid, piece_size: [side, ROWS_PER_PIECE], remark: None, marks_holes: true };
    Ok((header, Box::new(Rows { bytes, side })))
}

fn corner(name: &str) -> Option<[f64; 2]> {
    let name = Path::new(name).file_name()?.to_str()?.to_ascii_uppercase();
    let degrees = |text: &str, positive: char, negative: char, most: u8| {
        let (digits, sign) =
            text.strip_prefix(positive).zip(Some(1.0)).or(text.strip_prefix(negative).zip(Some(-1.0)))?;
        digits.parse::<u8>().ok().filter(|&degrees| degrees <= most).map(|degrees| sign * f64::from(degrees))
    };
    Some([degrees(name.get(..3)?, 'N', 'S', 90)?, degrees(name.get(3..7)?, 'E', 'W', 180)?])
}

impl Pieces for Rows<'_> {
    fn read(&mut self, [_, piece]: [u32; 2]) -> Result<Vec<f32>, Fault> {
        let first_row = piece * ROWS_PER_PIECE;
        let mut raw = vec![0; (2 * self.side * ROWS_PER_PIECE.min(self.side - first_row)) as usize];
        let start = SeekFrom::Start(u64::from(2 * self.side * first_row));
        self.bytes.seek(start).and_then(|_| self.bytes.read_exact(&mut raw)).map_err(|error| error.to_string())?;
        let heights = raw.as_chunks().0.iter().map(|&pair| i16::from_be_bytes(pair));
        Ok(heights.map(|height| if height == HOLE { f32::NAN } else { height.into() }).collect())
    }
}
