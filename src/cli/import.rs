//! `meshplan import`.

use std::path::PathBuf;

use encoding_rs::Encoding;

use super::{
    exit::{Exit, Failure},
    print::remark,
};
use crate::formats::{
    check_writable,
    import::{Inputs, Mapping, Notes, Profile, account_of, check_fields, import, summary},
    message,
    source::Source,
    write_atomically,
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  meshplan import meshviewer.json --preset openwrt --country DE --output mesh.json
  meshplan import graph.netjson.json --gateway 10.0.0.1 --preset wifi-5 --output mesh.json
  meshplan import sites.csv --links links.csv --profile radios.toml --output mesh.json
  meshplan import export.xlsx --column Serial=id --unit Speed=kbit/s --word green=up --output mesh.json")]
pub struct Arguments {
    /// meshviewer, hopglass, yanic, ffmap, NetJSON, OLSR, batadv-vis, CNML, UISP, GeoJSON, KML, KMZ, GraphML, lists in JSON, an
    /// edge list, k7, CSV or xlsx, also in gzip or zip; - for standard input
    file: PathBuf,
    /// The links between those sites, in any of these formats [default: derive them from the positions]
    #[arg(long, value_name = "FILE")]
    links: Option<PathBuf>,
    /// What examples/survey.sh has printed on routers of the map: their channels, rates and busy time; repeatable
    #[arg(long, value_name = "FILE")]
    survey: Vec<PathBuf>,
    /// With --preset openwrt: the radios of further router models, as a table or as OpenWrt's toh.json
    #[arg(long, value_name = "FILE")]
    models: Option<PathBuf>,
    /// Where to write the scenario (.json, .yaml or .binpb)
    #[arg(long, short, value_name = "SCENARIO", default_value = "-")]
    output: PathBuf,
    /// Where to write the account of every record and column as JSON, also if the import fails
    #[arg(long, value_name = "FILE")]
    account: Option<PathBuf>,
    /// A TOML file that says what the file means, with the sections tables, columns, units and words
    #[arg(long = "mapping", value_name = "FILE")]
    mapping_file: Option<PathBuf>,
    /// A TOML file with values for what the file lacks, named like the flags but with underscores
    #[arg(long, value_name = "FILE")]
    profile: Option<PathBuf>,
    /// The code page of a file that is not Unicode, as in windows-1250 [default: windows-1252]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static Encoding>,
    /// Name everything that was dropped, not only the first few of each kind
    #[arg(long, short)]
    verbose: bool,
    #[command(flatten)]
    mapping: Mapping,
    #[command(flatten)]
    flags: Profile,
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("unknown encoding; try a name such as windows-1250 or shift_jis")
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let settings =
        |path: &Option<PathBuf>| path.as_deref().map(Source::open).transpose().map_err(Exit::Usage.because());
    let profile = arguments.flags.over(settings(&arguments.profile)?.as_ref()).map_err(Exit::Usage.because())?;
    let mapping = arguments.mapping.over(settings(&arguments.mapping_file)?.as_ref()).map_err(Exit::Usage.because())?;
    check_fields(&mapping).map_err(Exit::Usage.because())?;
    if arguments.models.is_some() && !profile.is_for_stock_routers() {
        return Err(Exit::Usage.with("--models goes with --preset openwrt"));
    }
    let open = |path: &Option<PathBuf>| path.as_deref().map(Source::open).transpose();
    let inputs = Inputs {
        map: Source::open(&arguments.file)?,
        links: open(&arguments.links)?,
        surveys: arguments.survey.iter().map(|path| Source::open(path)).collect::<Result<_, _>>()?,
        models: open(&arguments.models)?,
        encoding: arguments.encoding,
    };
    let others = [&arguments.links, &arguments.models, &arguments.mapping_file, &arguments.profile];
    let paths: Vec<_> = arguments.survey.iter().chain([&arguments.file]).chain(others.into_iter().flatten()).collect();
    check_writable(&arguments.output, &paths)?;
    if let Some(path) = &arguments.account {
        if *path == arguments.output {
            return Err(Exit::Usage.with("--account and --output need a place each"));
        }
        check_writable(path, &paths)?;
    }
    let mut notes = Notes::default();
    let result = import(&inputs, &mapping, &profile, &mut notes);
    let account = account_of(&notes, result.as_ref().err().map(ToString::to_string));
    remark(summary(&account, arguments.verbose));
    if let Some(path) = &arguments.account {
        let json = message::to_json_with_zeros(&account);
        write_atomically(path, format!("{json:#}\n").as_bytes())?;
    }

    let scenario = result?;
    message::write(&arguments.output, &scenario)?;
    let topology = scenario.topology.unwrap_or_default();
    let (gateways, wired) = (
        topology.nodes.iter().filter(|it| it.gateway.is_some()).count(),
        topology.links.iter().filter(|it| it.wired).count(),
    );
    let links = if topology.rate_table.is_empty() {
        format!("{} directed links ({wired} wired)", topology.links.len())
    } else {
        "links by distance".to_owned()
    };
    remark(format!(
        "Imported {} nodes ({gateways} gateways), {links} and {} demands.",
        topology.nodes.len(),
        scenario.demands.len()
    ));
    Ok(())
}
