//! Elevation files of invented landscapes, in degrees, and sites on them.

use std::io::Cursor;

use tiff::{
    encoder::{TiffEncoder, colortype::Gray32Float},
    tags::Tag,
};

/// The landscapes begin at the equator, at this longitude, where a metre is nearly the same part of a degree both ways.
const WEST_DEG: f64 = 10.0;
const METRES_PER_DEGREE: [f64; 2] = [111_319.49, 110_574.27];

pub const HOLE: f32 = -9999.0;

/// A GeoTIFF of `size_m` east and north, whose heights follow from the metres east and north of each cell's middle.
pub fn geotiff(size_m: [f64; 2], cell_m: f64, height: impl Fn(f64, f64) -> f32) -> Vec<u8> {
    let [columns, rows] = size_m.map(|metres| (metres / cell_m) as u32);
    let cells = (0..rows).rev().flat_map(|row| (0..columns).map(move |column| [column, row]));
    let heights: Vec<f32> =
        cells.map(|cell| cell.map(|it| (f64::from(it) + 0.5) * cell_m)).map(|[x, y]| height(x, y)).collect();

    let mut file = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut file).unwrap();
    let mut image = encoder.new_image::<Gray32Float>(columns, rows).unwrap();
    let [width, depth] = METRES_PER_DEGREE.map(|metres| cell_m / metres);
    let tags = image.encoder();
    tags.write_tag(Tag::ModelPixelScaleTag, &[width, depth, 0.0][..]).unwrap();
    tags.write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, WEST_DEG, f64::from(rows) * depth, 0.0][..]).unwrap();
    tags.write_tag(Tag::GeoKeyDirectoryTag, &[1_u16, 1, 0, 2, 1024, 0, 1, 2, 2048, 0, 1, 4326][..]).unwrap();
    tags.write_tag(Tag::GdalNodata, "-9999").unwrap();
    image.rows_per_strip(16).unwrap();
    image.write_data(&heights).unwrap();
    file.into_inner()
}

/// As the two cells of a table.
pub fn degrees(east_m: f64, north_m: f64) -> String {
    format!("{:.8},{:.8}", north_m / METRES_PER_DEGREE[1], WEST_DEG + east_m / METRES_PER_DEGREE[0])
}

/// A table of sites, from each one's id, metres east and north, and antenna height. The first is the gateway.
pub fn sites(sites: &[(&str, f64, f64, f64)]) -> String {
    let mut table = "id,latitude,longitude,height_m,gateway\n".to_owned();
    for (number, &(id, east_m, north_m, height_m)) in sites.iter().enumerate() {
        table += &format!("{id},{},{height_m},{}\n", degrees(east_m, north_m), number == 0);
    }
    table
}

/// Blocks of houses from 6 to 30 m on a gentle slope, with streets between them.
pub fn town(east_m: f64, north_m: f64) -> f32 {
    let block = [east_m, north_m].map(|metres| (metres / 40.0) as u64);
    let storeys =
        (block[0].wrapping_mul(7919) ^ block[1].wrapping_mul(104_729)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 61;
    let is_built = east_m % 40.0 < 28.0 && north_m % 40.0 < 28.0;
    (50.0 + 0.01 * east_m) as f32 + if is_built { 6.0 + 3.4 * storeys as f32 } else { 0.0 }
}
