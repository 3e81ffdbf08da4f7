//! `meshplan upgrade`.

use std::path::PathBuf;

use super::report::ReportFlags;
use crate::{
    api::v1,
    cli::{
        exit::Failure,
        flags::{
            calling::{CallFlags, problems_here},
            offers::OfferFlags,
            options::OptionFlags,
            terrain::TerrainFlags,
        },
        print::printer,
        summary,
    },
    files::{check_writable, message},
    import::scenario_file,
    present::{
        report::Extras,
        words::{
            advice::{headline, price, reward},
            compare,
            shares::Shares,
        },
    },
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  meshplan upgrade mesh.json --budget 1000 --gateway-cost 400 --radio-cost 80 --output upgraded.json
  meshplan upgrade mesh.json --min-fairness 0.5 --candidates quotes.csv --report report.html

Without a server, Ctrl-C or SIGTERM ends the search and keeps the best upgrades so far.")]
pub struct Arguments {
    /// A scenario as JSON, YAML or binary protobuf; - for standard input
    scenario: PathBuf,
    /// The most to spend. Without it, the cheapest upgrades that reach --min-fairness are chosen
    #[arg(long, value_name = "X")]
    budget: Option<f64>,
    /// Where to write the scenario with the upgrades made; - for standard output
    #[arg(long, short, value_name = "SCENARIO")]
    output: Option<PathBuf>,
    /// Where to write that scenario's plan
    #[arg(long, value_name = "PLAN")]
    plan_output: Option<PathBuf>,
    /// Where to write the whole result (.json, .yaml or .binpb)
    #[arg(long, value_name = "FILE")]
    advice: Option<PathBuf>,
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
    let Arguments { output, plan_output, report, calling, .. } = &arguments;
    let (client, scenario) = (calling.server.client()?, scenario_file::read(&arguments.scenario)?);
    let mut offered = arguments.offers.read()?;
    let inputs: Vec<_> = [&arguments.scenario].into_iter().chain(&arguments.offers.candidates).collect();
    let outputs = || [output, plan_output, &arguments.advice, &report.report].into_iter().flatten();
    for path in outputs() {
        check_writable(path, &inputs)?;
    }

    offered.survey(&scenario, &arguments.terrain, calling.server.config()).await?;
    let (options, offers) = (Some((&arguments.options).into()), Some(offered.offers.clone()));
    let request = v1::ChooseUpgradesRequest { scenario: Some(scenario), options, offers, budget: arguments.budget };
    let advice = calling
        .call(&client, &request, |_| {}, async || offered.locate(problems_here(&request, calling.server.config())))
        .await?;

    let (upgraded, plan) = (advice.scenario.clone().unwrap_or_default(), advice.plan.clone().unwrap_or_default());
    if let Some(path) = output {
        message::write(path, &upgraded)?;
    }
    if let Some(path) = plan_output {
        message::write(path, &plan)?;
    }
    if let Some(path) = &arguments.advice {
        message::write(path, &advice)?;
    }
    printer(outputs())(describe(&advice, &upgraded, &plan));
    report.write(upgraded, plan, Extras { advice: Some(&advice), ranking: None }, calling.server.config()).await
}

pub fn describe(advice: &v1::UpgradeAdvice, upgraded: &v1::Scenario, plan: &v1::Plan) -> String {
    let mut lines = vec![("advice", headline(advice))];
    for (step, number) in advice.steps.iter().zip(1..) {
        let cost = price(step);
        lines.push((
            if number == 1 { "buy" } else { "" },
            format!("{number}. {} for {cost}: {}", step.description, reward(step)),
        ));
    }
    lines.extend(advice.termination.as_ref().map(|termination| ("result", termination.detail.clone())));
    let shares = Shares::new(upgraded, plan);
    lines.push(("shares", shares.spread()));
    lines.extend(shares.worst_off().map(|worst| ("worst off", worst)));
    lines.extend(compare::changes(plan).map(|changes| ("channels", changes)));
    summary::table(lines, advice.warnings.iter().chain(&plan.warnings))
}
