//! What stands between two antennas, from elevation files. It knows nothing of scenarios or of solving.
//!
//! 1. [`Elevation`] reads the headers of GeoTIFF and SRTM files.
//! 2. A [`Surface`] holds the heights along the paths between some sites, on the grid of the finest file.
//! 3. Each path's [`Profile`] gives its [`Sight`] and its [`Diffraction`].

mod blocks;
mod diffraction;
mod elevation;
mod format;
mod geo_keys;
mod geotiff;
mod grid;
mod hgt;
mod picture;
mod place;
mod raster;
mod sight;
mod surface;

pub use diffraction::{Diffraction, free_space_loss_db, free_space_range_m};
pub use elevation::Elevation;
pub use format::Reading;
pub use geo_keys::FOOT_M;
pub use place::{Horizon, Place, pairs_within};
pub use raster::ElevationFile;
pub use sight::{CLEAR, Sight};
pub use surface::{Profile, Surface};

/// Refraction bends rays as if the earth had 4/3 of its radius.
const EFFECTIVE_RADIUS_M: f64 = 4.0 / 3.0 * 6_371_000.0;

/// The angle in degrees at which a ray leaves, to arrive this far away and this much higher.
pub fn elevation_deg(distance_m: f64, rise_m: f64) -> f64 {
    (rise_m.atan2(distance_m) - distance_m / (2.0 * EFFECTIVE_RADIUS_M)).to_degrees()
}

/// With the speed of light as ITU-R P.1812 rounds it.
fn wavelength_m(frequency_mhz: f64) -> f64 {
    299.8 / frequency_mhz
}
