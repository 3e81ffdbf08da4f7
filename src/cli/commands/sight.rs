//! `meshplan sight`.

use std::path::PathBuf;

use crate::{
    api::{Phrase, v1},
    cli::{
        exit::{Exit, Failure},
        flags::{import::ImportFlags, maker::MakerFlags, terrain::TerrainFlags},
        print::remark,
        spelling::with_flags,
    },
    files::{check_writable, printable, source::Source, write_atomically},
};

#[derive(clap::Args)]
#[command(after_help = "\
A path is clear from a clearance of 0.6 on, and its ray is cut below 0.

Examples:
  meshplan sight sites.csv --terrain surface.tif --output paths.csv
  meshplan sight sites.csv --terrain tiles --frequency-mhz 2437 --max-distance-m 2000 --output paths.csv --kml paths.kml")]
#[command(mut_arg("terrain", |flag| flag.required(true)))]
pub struct Arguments {
    /// The sites, in any format that `meshplan import` reads, with their antennas' height_m
    sites: PathBuf,
    /// Where to write a row for each pair, as CSV
    #[arg(long, short, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// Also write the paths as KML
    #[arg(long, value_name = "FILE")]
    kml: Option<PathBuf>,
    /// Also write the paths as GeoJSON
    #[arg(long, value_name = "FILE")]
    geojson: Option<PathBuf>,
    /// The frequency of the Fresnel zone [default: 5500]
    #[arg(long, value_name = "MHZ")]
    frequency_mhz: Option<f64>,
    /// Leave out pairs that are further apart [default: 100000]
    #[arg(long, value_name = "METRES")]
    max_distance_m: Option<f64>,
    /// A TOML file that says what the file of sites means, as for `meshplan import`
    #[arg(long = "mapping", value_name = "FILE")]
    mapping_file: Option<PathBuf>,
    #[command(flatten)]
    terrain: TerrainFlags,
    #[command(flatten)]
    options: ImportFlags<true>,
    #[command(flatten)]
    maker: MakerFlags,
}

pub async fn run(arguments: Arguments) -> Result<(), Failure> {
    let Arguments { sites, output, kml, geojson, mapping_file, terrain, .. } = &arguments;
    let inputs: Vec<_> = [sites].into_iter().chain(mapping_file).chain(&terrain.terrain).collect();
    for path in [output].into_iter().chain(kml).chain(geojson) {
        check_writable(path, &inputs)?;
    }
    let request = v1::SightRequest {
        sites: Some(Source::open(sites)?.into()),
        mapping: mapping_file.as_deref().map(Source::open).transpose().map_err(Exit::Usage.because())?.map(Into::into),
        options: Some(arguments.options.0.clone()),
        frequency_mhz: arguments.frequency_mhz,
        max_distance_m: arguments.max_distance_m,
        omit_paths: true,
        csv: true,
        kml: kml.is_some(),
        geojson: geojson.is_some(),
        elevation: None,
    };
    let result = terrain.run(&arguments.maker.maker_without_limits()?, request).await??;
    write_atomically(output, &result.csv)?;
    for (path, file) in [(kml, &result.kml), (geojson, &result.geojson)] {
        if let Some(path) = path {
            write_atomically(path, file)?;
        }
    }
    for line in with_flags(&Phrase::from_proto(&result.summary, result.summary_wording.as_ref())).lines() {
        remark(printable(line));
    }
    Ok(())
}
