//! `meshplan export`.

use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

use super::{
    exit::{Exit, Failure},
    planned::{Planned, PlannedFiles},
    print::remark,
};
use crate::{
    api::plan_in,
    deploy::openwrt,
    formats::{FileError, check_writable, export, printable, stream_atomically, write_atomically},
    model::Protocol,
    wifi::rules::Country,
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  meshplan export mesh.json plan.json --openwrt routers
  meshplan export mesh.json plan.json --schedule schedule.csv --routes routes.csv --geojson mesh.geojson")]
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
    /// Write each router's settings for OpenWrt, and the order in which to apply them
    #[arg(long, value_name = "FOLDER", group = "outputs")]
    openwrt: Option<PathBuf>,
    /// The country whose radio rules the routers follow [default: the scenario's]
    #[arg(long, value_name = "CC", requires = "openwrt")]
    country: Option<String>,
    /// The 802.11s mesh id in the NetJSON files; the scripts keep each router's own
    #[arg(long, value_name = "ID", default_value = "mesh", value_parser = |text: &str| plain_word(text, 32))]
    mesh_id: String,
    /// The network that the mesh interfaces join in the NetJSON files [default: mesh_radio0 and so on]
    #[arg(long, value_name = "NAME", requires = "openwrt", value_parser = |text: &str| plain_word(text, 32))]
    mesh_network: Option<String>,
    /// Also hold each router's users to their planned rates, however idle the mesh is
    #[arg(long, requires = "openwrt")]
    rate_limits: bool,
    /// Also install the planned next hops as static routes, which do not fail over
    #[arg(long, requires = "openwrt")]
    static_routes: bool,
    /// The interface behind which a router's users sit, where its rate limits apply
    #[arg(long, value_name = "NAME", default_value = "br-lan", value_parser = |text: &str| plain_word(text, 15))]
    client_interface: String,
}

fn plain_word(text: &str, longest: usize) -> Result<String, String> {
    let is_plain = text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-:".contains(&byte));
    let is_valid = is_plain && (1..=longest).contains(&text.len());
    if is_valid {
        Ok(text.to_owned())
    } else {
        Err(format!("expected up to {longest} letters, digits, dots or dashes"))
    }
}

fn origin(text: &str) -> Result<[f64; 2], &'static str> {
    let degrees = |text: &str, most: f64| text.trim().parse::<f64>().ok().filter(|degrees| degrees.abs() <= most);
    let place =
        text.split_once(',').and_then(|(latitude, longitude)| degrees(latitude, 89.0).zip(degrees(longitude, 180.0)));
    place.map(Into::into).ok_or("expected a latitude and a longitude, as in 51.34,12.37")
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let planned = arguments.files.read()?;
    let Planned { scenario, model, plan } = &planned;
    let places = arguments.geojson.as_ref().map(|_| export::places(scenario, arguments.origin));
    let places = places.transpose().map_err(Exit::Usage.because())?.unwrap_or_default();
    type Writer<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;
    let writers: [(_, Writer); 3] = [
        (&arguments.schedule, &|out| export::schedule_csv(plan, out)),
        (&arguments.routes, &|out| export::routes_csv(scenario, plan, out)),
        (&arguments.geojson, &|out| export::geojson(scenario, &model.network, plan, &places, out)),
    ];
    let files = || writers.iter().filter_map(|(path, writer)| Some((path.as_ref()?, writer)));
    for (path, _) in files() {
        check_writable(path, &[&arguments.files.scenario, &arguments.files.plan])?;
    }
    if let Some(folder) = &arguments.openwrt {
        write_routers(arguments, &planned, folder)?;
    }
    for (path, writer) in files() {
        stream_atomically(path, writer)?;
    }
    Ok(())
}

fn write_routers(arguments: &Arguments, planned: &Planned, folder: &Path) -> Result<(), Failure> {
    let topology = planned.scenario.topology.clone().unwrap_or_default();
    let code = arguments.country.as_ref().or(Some(&topology.country).filter(|code| !code.is_empty()));
    let code = code
        .ok_or_else(|| Exit::Usage.with("the scenario names no country; give it with --country, as in --country DE"))?;
    let country = Country::named(code).map_err(Exit::Usage.because())?;
    if planned.model.operation.protocol.is_some() && (arguments.rate_limits || arguments.static_routes) {
        let remedy = "for --rate-limits and --static-routes, plan with --routing planned";
        return Err(Exit::Usage.with(format!("this plan only predicts the mesh's own routes and rates; {remedy}")));
    }
    let site = openwrt::Site {
        country,
        mesh_id: &arguments.mesh_id,
        mesh_network: arguments.mesh_network.as_deref(),
        runs_batman: planned.model.operation.protocol.is_some_and(Protocol::is_batman),
        client_interface: &arguments.client_interface,
        has_rate_limits: arguments.rate_limits,
        has_static_routes: arguments.static_routes,
    };
    let plan = plan_in::surviving(&planned.model, &planned.plan)
        .ok_or_else(|| Exit::BadPlan.with("the plan has no schedule"))?;
    let export = openwrt::export(&topology.nodes, &planned.model, &plan, &site).map_err(Exit::BadInput.because())?;

    // A script left from another plan would put its router on the wrong channels.
    let fail = |error| FileError::new(folder.display(), error);
    let mut present = Vec::new();
    if folder.exists() {
        for entry in fs::read_dir(folder).map_err(fail)? {
            present.push(entry.map_err(fail)?.file_name());
        }
    }
    let own: std::collections::HashSet<_> = export.files.iter().map(|(name, _)| std::ffi::OsStr::new(name)).collect();
    let is_earlier_export = folder.join(openwrt::ORDER_FILE).exists();
    let is_foreign = |name: &&std::ffi::OsString| {
        !(name.as_encoded_bytes().starts_with(b".") || (is_earlier_export && own.contains(name.as_os_str())))
    };
    if let Some(name) = present.iter().filter(is_foreign).min() {
        let cause = format_args!("it holds {name:?}, which is no part of this export; name a new or empty folder");
        return Err(FileError::new(folder.display(), cause).into());
    }
    if export.files.is_empty() {
        remark("the plan changes no router, so there is nothing to install");
        return Ok(());
    }
    fs::create_dir_all(folder).map_err(fail)?;
    for (name, bytes) in &export.files {
        write_atomically(&folder.join(name), bytes)?;
    }
    for warning in &export.warnings {
        remark(format!("warning: {}", printable(warning)));
    }
    remark(printable(&format!(
        "wrote the settings of {} routers that change; start with {}",
        export.routers,
        folder.join("README.txt").display()
    )));
    Ok(())
}
