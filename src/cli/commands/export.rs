//! `meshplan export`.

use std::{
    collections::HashSet,
    ffi::{OsStr, OsString},
    fs,
    path::{Path, PathBuf},
};

use crate::{
    api::{list_from_proto, v1},
    cli::{exit::Failure, flags::maker::MakerFlags, print::remark, spelling::with_flags},
    files::{FileError, check_writable, file_in, message, printable, write_atomically},
    import::scenario_file,
    present::routers::openwrt::ORDER_FILE,
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  meshplan export mesh.json plan.json --openwrt routers
  meshplan export mesh.json plan.json --schedule schedule.csv --routes routes.csv --geojson mesh.geojson")]
#[command(group = clap::ArgGroup::new("outputs").required(true).multiple(true))]
pub struct Arguments {
    /// The scenario
    scenario: PathBuf,
    /// Its plan
    plan: PathBuf,
    /// Write what each node's radios do in each slot, as CSV
    #[arg(long, value_name = "FILE", group = "outputs")]
    schedule: Option<PathBuf>,
    /// Write the routes, as CSV
    #[arg(long, value_name = "FILE", group = "outputs")]
    routes: Option<PathBuf>,
    /// Write each node's next hops for each demand, with their shares, as CSV
    #[arg(long, value_name = "FILE", group = "outputs")]
    forwarding: Option<PathBuf>,
    /// Write each radio link's length, angles, signal, margin, rate and channel, as CSV
    #[arg(long, value_name = "FILE", group = "outputs")]
    link_sheet: Option<PathBuf>,
    /// Write the network with its loads, as GeoJSON
    #[arg(long, value_name = "FILE", group = "outputs")]
    geojson: Option<PathBuf>,
    /// Where the point 0, 0 lies on the globe, for GeoJSON of positions in metres
    #[arg(long, value_name = "LAT,LON", requires = "geojson", value_parser = origin, allow_hyphen_values = true)]
    origin: Option<[f64; 2]>,
    /// Write each router's settings for OpenWrt, and the order in which to apply them
    #[arg(long, value_name = "FOLDER", group = "outputs")]
    openwrt: Option<PathBuf>,
    /// The country whose radio rules the routers follow [default: the scenario's]
    #[arg(long, value_name = "CC", requires = "openwrt")]
    country: Option<String>,
    /// The 802.11s mesh id in the NetJSON files; the scripts keep each router's own
    #[arg(long, value_name = "ID", default_value = "mesh")]
    mesh_id: String,
    /// The network that the mesh interfaces join in the NetJSON files [default: mesh_radio0 and so on]
    #[arg(long, value_name = "NAME", requires = "openwrt")]
    mesh_network: Option<String>,
    /// Also hold each router's users to their planned rates, however idle the mesh is
    #[arg(long, requires = "openwrt")]
    rate_limits: bool,
    /// Also install the planned next hops as static routes, which do not fail over
    #[arg(long, requires = "openwrt")]
    static_routes: bool,
    /// The interface behind which a router's users sit, where its rate limits apply
    #[arg(long, value_name = "NAME", default_value = "br-lan")]
    client_interface: String,
    #[command(flatten)]
    maker: MakerFlags,
}

fn origin(text: &str) -> Result<[f64; 2], &'static str> {
    let degrees = |text: &str, most: f64| text.trim().parse::<f64>().ok().filter(|degrees| degrees.abs() <= most);
    let place =
        text.split_once(',').and_then(|(latitude, longitude)| degrees(latitude, 89.0).zip(degrees(longitude, 180.0)));
    place.map(Into::into).ok_or("expected a latitude and a longitude, as in 51.34,12.37")
}

impl Arguments {
    fn request(&self) -> Result<v1::ExportRequest, Failure> {
        let geojson = v1::GeoJsonOptions {
            origin_latitude_deg: self.origin.map(|[latitude, _]| latitude),
            origin_longitude_deg: self.origin.map(|[_, longitude]| longitude),
        };
        let openwrt = v1::OpenWrtOptions {
            country: self.country.clone(),
            mesh_id: Some(self.mesh_id.clone()),
            mesh_network: self.mesh_network.clone(),
            rate_limits: self.rate_limits,
            static_routes: self.static_routes,
            client_interface: Some(self.client_interface.clone()),
        };
        Ok(v1::ExportRequest {
            scenario: Some(scenario_file::read(&self.scenario)?),
            plan: Some(message::read(&self.plan)?),
            schedule: self.schedule.is_some(),
            routes: self.routes.is_some(),
            geojson: self.geojson.is_some().then_some(geojson),
            openwrt: self.openwrt.is_some().then_some(openwrt),
            forwarding: self.forwarding.is_some(),
            link_sheet: self.link_sheet.is_some(),
            ..Default::default()
        })
    }
}

pub async fn run(arguments: &Arguments) -> Result<(), Failure> {
    let result = arguments.maker.maker()?.run(arguments.request()?).await?;
    let outputs = [
        (&arguments.schedule, &result.schedule_csv),
        (&arguments.routes, &result.routes_csv),
        (&arguments.forwarding, &result.forwarding_csv),
        (&arguments.link_sheet, &result.link_sheet_csv),
        (&arguments.geojson, &result.geojson),
    ];
    let files = || outputs.iter().filter_map(|(path, content)| Some((path.as_ref()?, content)));
    for (path, _) in files() {
        check_writable(path, &[&arguments.scenario, &arguments.plan])?;
    }
    if let Some(folder) = &arguments.openwrt {
        write_routers(&result, folder)?;
    }
    for (path, content) in files() {
        write_atomically(path, content)?;
    }
    Ok(())
}

fn write_routers(result: &v1::ExportResult, folder: &Path) -> Result<(), FileError> {
    check_for_foreign_files(folder, &result.openwrt)?;
    if result.openwrt.is_empty() {
        remark("the plan changes no router, so there is nothing to install");
        return Ok(());
    }
    fs::create_dir_all(folder).map_err(|error| FileError::new(folder.display(), error))?;
    for file in &result.openwrt {
        write_atomically(&file_in(folder, &file.name)?, &file.content)?;
    }
    for warning in list_from_proto(&result.warnings, &result.warnings_wording) {
        remark(format!("warning: {}", printable(&with_flags(&warning))));
    }
    remark(printable(&format!(
        "wrote the settings of {} routers that change; start with {}",
        result.changed_routers,
        folder.join("README.txt").display()
    )));
    Ok(())
}

/// A script left from another plan would put its router on the wrong channels.
fn check_for_foreign_files(folder: &Path, files: &[v1::File]) -> Result<(), FileError> {
    let fail = |error| FileError::new(folder.display(), error);
    let mut present = Vec::new();
    if folder.exists() {
        for entry in fs::read_dir(folder).map_err(fail)? {
            present.push(entry.map_err(fail)?.file_name());
        }
    }
    let own: HashSet<_> = files.iter().map(|file| OsStr::new(&file.name)).collect();
    let is_earlier_export = folder.join(ORDER_FILE).exists();
    let is_foreign = |name: &&OsString| {
        !(name.as_encoded_bytes().starts_with(b".") || (is_earlier_export && own.contains(name.as_os_str())))
    };
    if let Some(name) = present.iter().filter(is_foreign).min() {
        let cause = format_args!("it holds {name:?}, which is no part of this export; name a new or empty folder");
        return Err(FileError::new(folder.display(), cause));
    }
    Ok(())
}
