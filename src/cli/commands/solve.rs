//! `meshplan solve`.

use std::path::PathBuf;

use super::report::ReportFlags;
use crate::{
    api::v1,
    cli::{
        exit::Failure,
        flags::{calling::CallFlags, options::OptionFlags},
        print::printer,
        summary,
    },
    files::{check_writable, message},
    import::scenario_file,
    present::report::Extras,
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  meshplan solve mesh.json --output plan.json --report report.html --open
  meshplan solve mesh.json --objective throughput --min-fairness 0.1 --slots 200
  meshplan solve mesh.json --server http://localhost:50051 --method sweep

Without a server, Ctrl-C or SIGTERM ends the search and keeps the best plan so far.")]
pub struct Arguments {
    /// A scenario as JSON, YAML or binary protobuf; - for standard input
    scenario: PathBuf,
    /// Where to write the plan (.json, .yaml or .binpb); - for standard output
    #[arg(long, short, value_name = "PLAN")]
    output: Option<PathBuf>,
    #[command(flatten)]
    report: ReportFlags,
    /// An earlier plan to start from
    #[arg(long, value_name = "PLAN")]
    warm_start: Option<PathBuf>,
    #[command(flatten)]
    calling: CallFlags,
    #[command(flatten)]
    options: OptionFlags,
}

pub async fn run(arguments: Arguments) -> Result<(), Failure> {
    let client = arguments.calling.server.client()?;
    let scenario = scenario_file::read(&arguments.scenario)?;
    let warm_start = arguments.warm_start.as_deref().map(message::read).transpose()?;
    let outputs = || arguments.output.iter().chain(&arguments.report.report);
    for path in outputs() {
        check_writable(path, &[&arguments.scenario])?;
    }

    let options = Some((&arguments.options).into());
    let request = v1::SolveRequest { scenario: Some(scenario.clone()), options, warm_start };
    let problems = async || {
        client
            .validate(v1::ValidateRequest { scenario: Some(scenario.clone()), options })
            .await
            .unwrap_or_default()
            .problems
    };
    let plan = arguments.calling.call(&client, &request, problems).await?;

    if let Some(path) = &arguments.output {
        message::write(path, &plan)?;
    }
    printer(outputs())(summary::of(&scenario, &plan));
    arguments.report.write(scenario, plan, Extras::default(), arguments.calling.server.config()).await
}
