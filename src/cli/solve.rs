//! `meshplan solve`.

use std::path::PathBuf;

use tonic::Code;

use super::{
    connection::OneServer,
    exit::{Exit, Failure},
    options::OptionFlags,
    planned::Planned,
    progress::{Progress, Style},
    remark, report, say, signalled, summary,
};
use crate::{
    api::{Error, v1},
    client::Client,
    formats::{check_writable, is_standard_stream, message},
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
    /// Also write an HTML report
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Open the report in a browser
    #[arg(long, requires = "report")]
    open: bool,
    /// An earlier plan to start from
    #[arg(long, value_name = "PLAN")]
    warm_start: Option<PathBuf>,
    /// How to show progress on standard error
    #[arg(long, value_name = "STYLE", default_value = "brief")]
    progress: Style,
    #[command(flatten)]
    options: OptionFlags,
    #[command(flatten)]
    server: OneServer,
}

pub async fn run(arguments: Arguments) -> Result<(), Failure> {
    let client = arguments.server.client()?;
    let scenario: v1::Scenario = message::read(&arguments.scenario)?;
    let warm_start = arguments.warm_start.as_deref().map(message::read).transpose()?;
    let outputs = || arguments.output.iter().chain(&arguments.report);
    outputs().try_for_each(|path| check_writable(path, &[&arguments.scenario]))?;
    let (stop, pool) = (signalled()?, if let Client::Local(pool) = &client { Some(pool.clone()) } else { None });
    tokio::spawn(async move {
        stop.await;
        pool.map_or_else(
            || Exit::Server.with("stopped before the server had a plan").end_process(),
            |pool| pool.stop(),
        );
    });

    let options = Some((&arguments.options).into());
    let mut progress = Progress::new(arguments.progress);
    let result = client
        .solve(v1::SolveRequest { scenario: Some(scenario.clone()), options, warm_start }, |it| progress.show(it))
        .await;
    drop(progress);
    let plan = match result {
        Ok(plan) => plan,
        // A status has room for only the first problems.
        Err(status) if status.code() == Code::InvalidArgument => {
            let problems = client
                .validate(v1::ValidateRequest { scenario: Some(scenario), options })
                .await
                .unwrap_or_default()
                .problems;
            return Err(if problems.is_empty() { status.into() } else { Error::Invalid(problems).into() });
        }
        Err(status) => return Err(status.into()),
    };

    arguments.output.iter().try_for_each(|path| message::write(path, &plan))?;
    let print = if outputs().any(|path| is_standard_stream(path)) { remark } else { say };
    print(summary::of(&scenario, &plan));
    match &arguments.report {
        Some(path) => report::write(&Planned::check(scenario, plan, arguments.server.config())?, path, arguments.open),
        None => Ok(()),
    }
}
