//! The flags for elevation files.

use std::path::PathBuf;

use clap::ValueEnum;

use super::maker::Maker;
use crate::{
    api::v1,
    cli::exit::Failure,
    files::{files_among, source::Source},
    model::{Limits, cores},
    radio::terrain::ElevationFile,
    service::content::{ContentError, TerrainCall},
};

const EXTENSIONS: [&str; 3] = ["tif", "tiff", "hgt"];

#[derive(clap::Args)]
#[command(next_help_heading = "With --terrain")]
pub struct TerrainFlags {
    /// Elevation files as GeoTIFF or SRTM .hgt, or folders of them; best with buildings and trees
    #[arg(long, value_name = "FILE", num_args = 1..)]
    pub terrain: Vec<PathBuf>,
    /// The coordinate system of elevation files that name no EPSG code, as in EPSG:25832
    #[arg(long, value_name = "SYSTEM", requires = "terrain")]
    terrain_crs: Option<String>,
    /// The unit of heights in elevation files that name none [default: m]
    #[arg(long, value_name = "UNIT", requires = "terrain")]
    terrain_unit: Option<Unit>,
    /// The height to take where the files have none, as for water [default: paths over holes are unknown]
    #[arg(long, value_name = "METRES", allow_negative_numbers = true, requires = "terrain")]
    hole_height_m: Option<f64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Unit {
    M,
    Ft,
}

impl TerrainFlags {
    /// Runs `request` with these files, if there are any. On this machine it uses all cores, and reads only the tiles
    /// that it needs; a server is sent the files whole. The outer error is that of a file that cannot be sent.
    pub async fn run<C: TerrainCall>(
        &self,
        maker: &Maker,
        mut request: C,
    ) -> Result<Result<C::Output, ContentError>, Failure> {
        if self.terrain.is_empty() {
            return Ok(maker.run(request).await);
        }
        let unit = match self.terrain_unit {
            None => v1::HeightUnit::Unspecified,
            Some(Unit::M) => v1::HeightUnit::Metres,
            Some(Unit::Ft) => v1::HeightUnit::Feet,
        };
        let (crs, hole_height_m) = (self.terrain_crs.clone(), self.hole_height_m);
        let elevation =
            request.elevation().insert(v1::Elevation { crs, unit: unit.into(), hole_height_m, ..Default::default() });
        let paths = files_among(&self.terrain, &EXTENSIONS)?;
        let Maker::Here(limits) = maker else {
            for path in &paths {
                elevation.files.push(Source::open(path)?.into());
            }
            return Ok(maker.run(request).await);
        };
        elevation.threads = cores() as u32;
        let limits = Limits { max_threads: elevation.threads.into(), ..limits.clone() };
        Ok(request.run_over(paths.into_iter().map(ElevationFile::OnDisk).collect(), &limits))
    }
}
