//! `meshplan outages`.

use std::path::PathBuf;

use super::report::ReportFlags;
use crate::{
    api::v1,
    cli::{
        exit::Failure,
        flags::{
            calling::{CallFlags, problems_here},
            failures::FailureFlags,
            offers::OfferFlags,
            options::OptionFlags,
            terrain::TerrainFlags,
        },
        print::printer,
        summary,
    },
    files::{check_writable, message, write_atomically},
    import::scenario_file,
    present::{
        export::outages_csv,
        report::Extras,
        words::advice::{cutting, distinct, harm, quantity, remedy},
    },
};

const OUTAGES_SHOWN: usize = 10;

#[derive(clap::Args)]
#[command(after_help = "\
Fixed radios keep their channels: those of --plan, or else the scenario's current ones, or else those of a plan made
first. --gap is for each failure, and 0.015 by default.

Examples:
  meshplan outages mesh.json --output outages.csv
  meshplan outages mesh.json --plan plan.json --links --gateway-cost 400 --cable-cost 150 --report report.html")]
pub struct Arguments {
    /// A scenario as JSON, YAML or binary protobuf; - for standard input
    scenario: PathBuf,
    /// The plan in force
    #[arg(long, value_name = "PLAN")]
    plan: Option<PathBuf>,
    /// Where to write the table, as CSV unless the name ends like that of --ranking; - for standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Where to write the whole result (.json, .yaml or .binpb)
    #[arg(long, value_name = "FILE")]
    ranking: Option<PathBuf>,
    #[command(flatten)]
    failures: FailureFlags,
    #[command(flatten)]
    report: ReportFlags,
    #[command(flatten)]
    calling: CallFlags,
    #[command(flatten)]
    offers: OfferFlags,
    #[command(flatten)]
    terrain: TerrainFlags,
    #[command(flatten)]
    options: OptionFlags,
}

pub async fn run(arguments: Arguments) -> Result<(), Failure> {
    let Arguments { output, report, calling, .. } = &arguments;
    let (client, scenario) = (calling.server.client()?, scenario_file::read(&arguments.scenario)?);
    let (plan, mut offered) = (arguments.plan.as_deref().map(message::read).transpose()?, arguments.offers.read()?);
    let inputs: Vec<_> =
        [&arguments.scenario].into_iter().chain(&arguments.plan).chain(&arguments.offers.candidates).collect();
    let outputs = || [output, &arguments.ranking, &report.report].into_iter().flatten();
    for path in outputs() {
        check_writable(path, &inputs)?;
    }

    offered.survey(&scenario, &arguments.terrain, calling.server.config()).await?;
    let request = arguments.failures.request(&arguments.options, offered.offers.clone());
    let request = v1::RankOutagesRequest { scenario: Some(scenario.clone()), plan, ..request };
    let ranking = calling
        .call(&client, &request, |_| {}, async || offered.locate(problems_here(&request, calling.server.config())))
        .await?;

    match output {
        Some(path) if message::has_known_extension(path) => message::write(path, &ranking)?,
        Some(path) => write_atomically(path, &outages_csv(&scenario, &ranking))?,
        None => {}
    }
    if let Some(path) = &arguments.ranking {
        message::write(path, &ranking)?;
    }
    printer(outputs())(describe(&ranking, offered.offers != v1::Offers::default()));
    let plan = ranking.plan.clone().unwrap_or_default();
    report.write(scenario, plan, Extras { advice: None, ranking: Some(&ranking) }, calling.server.config()).await
}

pub fn describe(ranking: &v1::OutageRanking, has_offers: bool) -> String {
    let outages = distinct(ranking);
    let cutting = cutting(&outages);
    let mut lines = vec![
        ("intact", quantity(ranking.stage(), ranking.value) + &retuned(ranking)),
        ("failures", format!("{cutting} of {} cut someone off", outages.len())),
    ];
    let shown = outages.iter().zip(1..).filter(|&(outage, rank)| rank <= OUTAGES_SHOWN || outage.remedy.is_some());
    for (outage, rank) in shown {
        lines.push((
            if rank == 1 { "worst" } else { "" },
            format!("{rank}. {} {}", outage.description, harm(ranking, outage)),
        ));
        lines.extend(outage.remedy.as_ref().map(|it| ("", format!("   remedy: {}", remedy(it)))));
    }
    lines.extend(ranking.termination.as_ref().map(|termination| ("result", termination.detail.clone())));
    let hint = "with costs such as --gateway-cost, the worst failures each get their cheapest remedy";
    lines.extend((!has_offers).then(|| ("hint", hint.to_owned())));
    summary::table(lines, ranking.warnings.iter().chain(ranking.plan.iter().flat_map(|plan| &plan.warnings)))
}

/// Says so if the intact network is not the one of today.
fn retuned(ranking: &v1::OutageRanking) -> String {
    match ranking.plan.as_ref().and_then(|plan| plan.comparison) {
        Some(v1::Comparison { retunes: 1.., today_fairness: Some(today), .. }) => {
            format!(" on the planned channels; today's give {}", quantity(v1::Stage::Fairness, today))
        }
        _ => String::new(),
    }
}
