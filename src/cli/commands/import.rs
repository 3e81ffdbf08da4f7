//! `meshplan import`.

use std::path::PathBuf;

use crate::{
    api::{Phrase, v1},
    cli::{
        exit::{Exit, Failure},
        flags::{import::ImportFlags, maker::MakerFlags, terrain::TerrainFlags},
        print::remark,
        spelling::with_flags,
    },
    files::{FileError, check_writable, files_among, message, source::Source, write_atomically},
    import::{PATTERN_EXTENSIONS, summary},
    service::content::ContentError,
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  meshplan import meshviewer.json --preset openwrt --country DE --output mesh.json
  meshplan import graph.netjson.json --gateway 10.0.0.1 --preset wifi-5 --output mesh.json
  meshplan import sites.csv --links links.csv --profile radios.toml --output mesh.json
  meshplan import sites.csv --terrain surface.tif --preset wifi-5 --country US --output mesh.json
  meshplan import export.xlsx --column Serial=id --unit Speed=kbit/s --word green=up --output mesh.json")]
pub struct Arguments {
    /// meshviewer, hopglass, yanic, ffmap, NetJSON, OLSR, batadv-vis, CNML, UISP, AREDN, GeoJSON, KML, KMZ, GraphML, lists in JSON, an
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
    /// With --terrain: a .ant or MSI file that the column "pattern" names, or a folder of such files; repeatable
    #[arg(long, value_name = "FILE")]
    pattern: Vec<PathBuf>,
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
    /// Name everything that was dropped, not only the first few of each kind
    #[arg(long, short)]
    verbose: bool,
    #[command(flatten)]
    options: ImportFlags<false>,
    #[command(flatten)]
    terrain: TerrainFlags,
    #[command(flatten)]
    maker: MakerFlags,
}

impl Arguments {
    fn request(&self) -> Result<v1::ImportRequest, Failure> {
        let open = |path: &PathBuf| Source::open(path).map(v1::File::from);
        let optional = |path: &Option<PathBuf>| path.as_ref().map(open).transpose();
        Ok(v1::ImportRequest {
            profile: optional(&self.profile).map_err(Exit::Usage.because())?,
            mapping: optional(&self.mapping_file).map_err(Exit::Usage.because())?,
            terrain: None,
            map: Some(open(&self.file)?),
            links: optional(&self.links)?,
            surveys: self.survey.iter().map(open).collect::<Result<_, FileError>>()?,
            models: optional(&self.models)?,
            patterns: files_among(&self.pattern, &PATTERN_EXTENSIONS)?.iter().map(open).collect::<Result<_, _>>()?,
            options: Some(self.options.0.clone()),
        })
    }

    fn check_outputs(&self) -> Result<(), Failure> {
        let others = [&self.links, &self.models, &self.mapping_file, &self.profile];
        let inputs: Vec<_> = self
            .survey
            .iter()
            .chain([&self.file])
            .chain(&self.pattern)
            .chain(&self.terrain.terrain)
            .chain(others.into_iter().flatten())
            .collect();
        check_writable(&self.output, &inputs)?;
        if let Some(path) = &self.account {
            if *path == self.output {
                return Err(Exit::Usage.with("--account and --output need a place each"));
            }
            check_writable(path, &inputs)?;
        }
        Ok(())
    }
}

fn spell_with_flags(account: &mut v1::ImportAccount) {
    let spell = |text: &mut String, wording: &mut Option<v1::Wording>| {
        *text = with_flags(&Phrase::from_proto(text, wording.take().as_ref()));
    };
    let v1::ImportAccount { defaults, assumed, dropped, not_planned, warnings, tables, error, error_wording, .. } =
        account;
    for note in [defaults, assumed, dropped, not_planned, warnings].into_iter().flatten() {
        spell(&mut note.text, &mut note.text_wording);
    }
    for group in tables.iter_mut().flat_map(|table| &mut table.left_out) {
        spell(&mut group.reason, &mut group.reason_wording);
    }
    if let Some(error) = error {
        spell(error, error_wording);
    }
}

pub async fn run(arguments: Arguments) -> Result<(), Failure> {
    let (maker, request) = (arguments.maker.maker_without_limits()?, arguments.request()?);
    arguments.check_outputs()?;
    let result = match arguments.terrain.run(&maker, request).await? {
        Err(ContentError::Unfinished { so_far, .. }) => *so_far,
        result => result?,
    };
    if let Some(mut account) = result.account {
        remark(with_flags(&summary(&account, arguments.verbose)));
        spell_with_flags(&mut account);
        if let Some(path) = &arguments.account {
            write_atomically(path, format!("{:#}\n", message::to_json_with_zeros(&account)).as_bytes())?;
        }
        // A status has room for only the start of a long question.
        if let Some(error) = &account.error {
            return Err(Exit::BadInput.with(error));
        }
    }

    let scenario = result.scenario.unwrap_or_default();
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
