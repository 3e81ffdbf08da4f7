//! Sight, links and advice over invented landscapes. tests/system/test_terrain.py has the files that GDAL writes.

mod advice;
mod links;
mod sight;

use crate::support::{cli::Sandbox, rasters};

/// A plain at 100 m of 6 by 1 km, with a ridge of this height across it from 1,000 to 1,040 m east.
fn with_ridge(ridge_m: f32, sites: &[(&str, f64, f64, f64)]) -> Sandbox {
    let sandbox = Sandbox::new();
    let height = |east_m: f64, _| 100.0 + if (1000.0..1040.0).contains(&east_m) { ridge_m } else { 0.0 };
    sandbox
        .write("land.tif", rasters::geotiff([6000.0, 1000.0], 10.0, height))
        .write("sites.csv", rasters::sites(sites));
    sandbox
}
