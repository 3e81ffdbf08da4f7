//! GeoTIFF with one band of heights.

use tiff::{
    TiffError, TiffUnsupportedError,
    decoder::{ChunkType, Decoder, DecodingResult, ifd::Value},
    tags::{ByteOrder, PhotometricInterpretation, Predictor, Tag},
};

use super::{
    Reading,
    format::{Bytes, Header, Pieces},
    geo_keys::{GeoKeys, Scale},
    grid::Grid,
};
use crate::api::Fault;

const GDAL_METADATA: Tag = Tag::Unknown(42112);
const IS_MASK: u32 = 4;

/// Overviews and masks follow the full image; GDAL writes fewer than this.
const MOST_IMAGES: usize = 64;

/// A tile or a strip is decoded whole.
const MOST_CELLS_IN_A_PIECE: u64 = 16 << 20;

const REWRITE: &str = "rewrite it with gdal_translate -co TILED=YES -co COMPRESS=DEFLATE";

type Tiff<'a> = Decoder<Box<dyn Bytes + 'a>>;

struct Chunks<'a> {
    tiff: Tiff<'a>,
    across: u32,
    /// GDAL leaves out chunks that hold only holes, and gives them no bytes.
    byte_counts: Vec<u64>,
    scale: Scale,
    hole: Option<f32>,
    /// Some versions of GDAL swap each height's bytes in a big-endian file with the floating-point predictor.
    may_be_swapped: bool,
}

pub fn open<'a>(bytes: Box<dyn Bytes + 'a>, reading: &Reading) -> Result<(Header, Box<dyn Pieces + 'a>), Fault> {
    let mut tiff = Decoder::new(bytes).map_err(explain)?;
    check_content(&mut tiff)?;
    let keys = GeoKeys {
        directory: tag(&mut tiff, Tag::GeoKeyDirectoryTag, Value::into_u16_vec)?.unwrap_or_default(),
        metadata: tag(&mut tiff, GDAL_METADATA, Value::into_string)?.unwrap_or_default(),
    };
    let grid = grid(&mut tiff, &keys, reading)?;
    let scale = keys.scale(&grid.system, reading)?;
    let hole = tag(&mut tiff, Tag::GdalNodata, Value::into_string)?.map(|text| text.trim().parse::<f64>());
    let hole =
        hole.transpose().map_err(|_| "it is damaged: its value for holes is no number")?.map(|value| value as f32);

    let (width, height) = tiff.chunk_dimensions();
    let piece_size = [width, height.min(grid.size[1])];
    if !(1..=MOST_CELLS_IN_A_PIECE).contains(&(u64::from(piece_size[0]) * u64::from(piece_size[1]))) {
        return Err(format!("its tiles or strips of {width} by {height} cells are too large to read; {REWRITE}").into());
    }
    let counts = if tiff.get_chunk_type() == ChunkType::Tile { Tag::TileByteCounts } else { Tag::StripByteCounts };
    let byte_counts = tiff.get_tag_u64_vec(counts).map_err(explain)?;
    let remark = scale.is_in_feet.then_some("its heights are in feet, and are turned into metres");
    let may_be_swapped = tiff.byte_order() == ByteOrder::BigEndian
        && tag(&mut tiff, Tag::Predictor, Value::into_u16)? == Some(Predictor::FloatingPoint.to_u16());
    let chunks = Chunks { tiff, across: grid.size[0].div_ceil(width), byte_counts, scale, hole, may_be_swapped };
    let header = Header { grid, piece_size, remark, marks_holes: hole.is_some() };
    Ok((header, Box::new(chunks)))
}

fn tag<T>(tiff: &mut Tiff, tag: Tag, convert: fn(Value) -> Result<T, TiffError>) -> Result<Option<T>, Fault> {
    tiff.find_tag(tag).and_then(|value| value.map(convert).transpose()).map_err(explain)
}

/// Refuses what would decode, but not into heights.
fn check_content(tiff: &mut Tiff) -> Result<(), Fault> {
    let bands = tag(tiff, Tag::SamplesPerPixel, Value::into_u16)?.unwrap_or(1);
    if bands != 1
        || tag(tiff, Tag::PhotometricInterpretation, Value::into_u16)?
            != Some(PhotometricInterpretation::BlackIsZero.to_u16())
    {
        return Err("it has colours or several bands, and an elevation file has one band of heights".into());
    }
    let bits = tag(tiff, Tag::BitsPerSample, Value::into_u16)?.unwrap_or(1);
    if ![8, 16, 32, 64].contains(&bits) {
        return Err(format!("its heights have {bits} bits; rewrite it with gdal_translate -ot Float32").into());
    }
    for _ in 0..MOST_IMAGES {
        if !tiff.more_images() {
            break;
        }
        tiff.next_image().map_err(explain)?;
        if tag(tiff, Tag::NewSubfileType, Value::into_u32)?.is_some_and(|kind| kind & IS_MASK != 0) {
            return Err(
                "it marks its holes by a mask, which is not read; rewrite it with gdalwarp -dstnodata -9999".into()
            );
        }
    }
    tiff.seek_to_image(0).map_err(explain)
}

fn grid(tiff: &mut Tiff, keys: &GeoKeys, reading: &Reading) -> Result<Grid, Fault> {
    let mut numbers = |name: Tag| tag(tiff, name, Value::into_f64_vec).map(Option::unwrap_or_default);
    let (scale, tie, matrix) =
        (numbers(Tag::ModelPixelScaleTag)?, numbers(Tag::ModelTiepointTag)?, numbers(Tag::ModelTransformationTag)?);
    let (mut origin, steps) = match (scale.as_slice(), tie.as_slice(), matrix.as_slice()) {
        (&[width, height, ..], &[column, row, _, x, y, _], _) => {
            ([x - column * width, y + row * height], [[width, 0.0], [0.0, -height]])
        }
        (_, _, &[x_by_column, x_by_row, _, x, y_by_column, y_by_row, _, y, ..]) => {
            ([x, y], [[x_by_column, y_by_column], [x_by_row, y_by_row]])
        }
        _ => return Err(format!("it does not say where it lies; if a file beside it does, {REWRITE}").into()),
    };
    if keys.places_centres() {
        origin = [0, 1].map(|axis| origin[axis] - (steps[0][axis] + steps[1][axis]) / 2.0);
    }
    Ok(Grid { system: keys.system(reading)?, origin, steps, size: tiff.dimensions().map_err(explain)?.into() })
}

fn explain(error: TiffError) -> Fault {
    Fault::new(match error {
        TiffError::UnsupportedError(TiffUnsupportedError::UnsupportedCompressionMethod(method)) => {
            let name = match method.to_u16() {
                7 => "JPEG".to_owned(),
                34887 => "LERC".to_owned(),
                34925 => "LZMA".to_owned(),
                number => format!("number {number}"),
            };
            format!("its compression, {name}, is not read; {REWRITE}")
        }
        TiffError::UnsupportedError(error) => format!("it uses a part of TIFF that is not read ({error}); {REWRITE}"),
        TiffError::LimitsExceeded => {
            "it claims to be too large to read; cut out the area with gdal_translate -projwin".to_owned()
        }
        error => format!("it is damaged or cut short ({error}); if GDAL still reads it, {REWRITE}"),
    })
}

/// Swapping turns round heights, and some of all others, into tiny numbers that would pass for sea level.
fn has_swapped_bytes(values: &DecodingResult) -> bool {
    let is_tiny = |value: f64| value != 0.0 && value.abs() < 1e-30;
    match values {
        DecodingResult::F32(values) => values.iter().any(|&value| is_tiny(value.into())),
        DecodingResult::F64(values) => values.iter().any(|&value| is_tiny(value)),
        _ => false,
    }
}

impl Pieces for Chunks<'_> {
    fn read(&mut self, [column, row]: [u32; 2]) -> Result<Vec<f32>, Fault> {
        let index = u32::try_from(u64::from(row) * u64::from(self.across) + u64::from(column)).unwrap_or(u32::MAX);
        if *self.byte_counts.get(index as usize).ok_or("it is damaged: it lists too few tiles")? == 0 {
            let (width, height) = self.tiff.chunk_data_dimensions(index);
            return Ok(vec![f32::NAN; width as usize * height as usize]);
        }
        let metres = |value: f64| match self.hole {
            Some(hole) if value as f32 == hole => f32::NAN,
            _ => (value * self.scale.factor + self.scale.offset_m) as f32,
        };
        fn all<T: Into<f64>>(values: Vec<T>, metres: impl Fn(f64) -> f32) -> Vec<f32> {
            values.into_iter().map(|value| metres(value.into())).collect()
        }
        let values = self.tiff.read_chunk(index).map_err(explain)?;
        if self.may_be_swapped && has_swapped_bytes(&values) {
            return Err("its heights were written with their bytes swapped, as some versions of GDAL do with \
                PREDICTOR=3 in a big-endian file; write it again from its source with -co ENDIANNESS=LITTLE"
                .into());
        }
        Ok(match values {
            DecodingResult::U8(values) => all(values, metres),
            DecodingResult::I8(values) => all(values, metres),
            DecodingResult::U16(values) => all(values, metres),
            DecodingResult::I16(values) => all(values, metres),
            DecodingResult::U32(values) => all(values, metres),
            DecodingResult::I32(values) => all(values, metres),
            DecodingResult::F16(values) => all(values, metres),
            DecodingResult::F32(values) => all(values, metres),
            DecodingResult::F64(values) => all(values, metres),
            DecodingResult::U64(values) => values.into_iter().map(|value| metres(value as f64)).collect(),
            DecodingResult::I64(values) => values.into_iter().map(|value| metres(value as f64)).collect(),
        })
    }
}
