//! `meshplan export`.

use std::path::PathBuf;

use super::{
    exit::{Exit, Failure},
    planned::{Planned, PlannedFiles},
};
use crate::formats::{check_writable, export, write_atomically};

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  meshplan export mesh.json plan.json --schedule schedule.csv --routes routes.csv --geojson mesh.geojson"
)]
#[command(group = clap::ArgGroup::new("outputs").required(true).multiple(true))]
pub struct Arguments {
    #[command(flatten)]
    files: PlannedFiles,
    /// Write what each node's radios do in each slot, as CSV
    #[arg(long, value_name = "FILE", group = "outputs")]
    schedule: Option<PathBuf>,
    /// Write the routes, as CSV
    #[arg(long, value_name = "FILE", group = "outputs")]
    routes: Option<PathBuf>,
    /// Write the network with its loads, as GeoJSON
    #[arg(long, value_name = "FILE", group = "outputs")]
    geojson: Option<PathBuf>,
    /// Where the point 0, 0 lies on the globe, for GeoJSON of positions in metres
    #[arg(long, value_name = "LAT,LON", requires = "geojson", value_parser = origin, allow_hyphen_values = true)]
    origin: Option<[f64; 2]>,
}

fn origin(text: &str) -> Result<[f64; 2], &'static str> {
    let degrees = |text: &str, most: f64| text.trim().parse::<f64>().ok().filter(|degrees| degrees.abs() <= most);
    let place =
        text.split_once(',').and_then(|(latitude, longitude)| degrees(latitude, 89.0).zip(degrees(longitude, 180.0)));
    place.map(Into::into).ok_or("expected a latitude and a longitude, as in 51.34,12.37")
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Planned { scenario, network, plan } = arguments.files.read()?;
    let mut files = Vec::new();
    files.extend(arguments.schedule.as_ref().map(|path| (path, export::schedule_csv(&plan))));
    files.extend(arguments.routes.as_ref().map(|path| (path, export::routes_csv(&scenario, &plan))));
    if let Some(path) = &arguments.geojson {
        let features = export::geojson(&scenario, &network, &plan, arguments.origin).map_err(Exit::Usage.because())?;
        files.push((path, format!("{features}\n").into_bytes()));
    }
    files.iter().try_for_each(|(path, _)| check_writable(path, &[&arguments.files.scenario, &arguments.files.plan]))?;
    Ok(files.iter().try_for_each(|(path, bytes)| write_atomically(path, bytes))?)
}
