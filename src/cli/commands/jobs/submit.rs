//! `meshplan jobs submit`.

use std::{path::PathBuf, time::Duration};

use tonic::Code;
use uuid::Uuid;

use crate::{
    api::{Error, v1, v1::job_request::Call},
    cli::{
        exit::{Exit, Failure},
        flags::{calling::problems_here, connection::JobServer, earlier::EarlierFlags, task::TaskFlags},
        print::say,
    },
    files::{message, printable},
    import::scenario_file,
};

/// Enough for a server that is being replaced, and soon over for a wrong address.
const RETRIES: u32 = 4;
const TIME_BETWEEN_RETRIES: Duration = Duration::from_millis(500);

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  meshplan jobs submit mesh.json --server http://localhost:50051 --time-limit 600
  meshplan jobs submit mesh.json --server http://localhost:50051 --task upgrade --budget 1000 --gateway-cost 400")]
pub struct Arguments {
    /// A scenario as JSON, YAML or binary protobuf; - for standard input
    scenario: PathBuf,
    /// Any text to find the job by
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    label: String,
    /// Makes a repetition of this command harmless: it prints the id of the same job
    #[arg(long, value_name = "TEXT")]
    request_id: Option<String>,
    #[command(flatten)]
    earlier: EarlierFlags,
    /// The plan in force, for --task outages
    #[arg(long, value_name = "PLAN")]
    plan: Option<PathBuf>,
    #[command(flatten)]
    task: TaskFlags,
    #[command(flatten)]
    server: JobServer,
}

pub async fn run(arguments: Arguments) -> Result<(), Failure> {
    let remote = arguments.server.remote()?;
    let (mut call, offered) = arguments.task.request()?;
    read_files_into(&mut call, &arguments)?;
    let submission = v1::SubmitJobRequest {
        request: Some(v1::JobRequest { call: Some(call.clone()) }),
        // With an id, it is safe to try again when an answer was lost.
        request_id: arguments.request_id.unwrap_or_else(|| Uuid::new_v4().to_string()),
        label: arguments.label,
    };

    let mut retries_left = RETRIES;
    let status = loop {
        match remote.submit_job(submission.clone()).await {
            Ok(job) => {
                say(printable(&job.id));
                return Ok(());
            }
            Err(status) if status.code() == Code::Unavailable && retries_left > 0 => retries_left -= 1,
            Err(status) => break status,
        }
        tokio::time::sleep(TIME_BETWEEN_RETRIES).await;
    };
    if status.code() != Code::InvalidArgument {
        return Err(status.into());
    }
    // A status has room for only the first problems.
    let config = arguments.server.config();
    let problems = offered.locate(match &call {
        Call::Solve(request) => problems_here(request, config),
        Call::ChooseUpgrades(request) => problems_here(request, config),
        Call::RankOutages(request) => problems_here(request, config),
    });
    Err(if problems.is_empty() { status.into() } else { Error::Invalid(problems).into() })
}

fn read_files_into(call: &mut Call, arguments: &Arguments) -> Result<(), Failure> {
    if let Some(flag) = arguments.earlier.given().filter(|_| !matches!(call, Call::Solve(_))) {
        return Err(Exit::Usage.with(format!("{flag} needs --task solve")));
    }
    if arguments.plan.is_some() && !matches!(call, Call::RankOutages(_)) {
        return Err(Exit::Usage.with("--plan needs --task outages"));
    }
    let scenario = Some(scenario_file::read(&arguments.scenario)?);
    let plan = arguments.plan.as_deref().map(message::read).transpose()?;
    match call {
        Call::Solve(request) => {
            request.scenario = scenario;
            arguments.earlier.read_into(request)?;
        }
        Call::ChooseUpgrades(request) => request.scenario = scenario,
        Call::RankOutages(request) => (request.scenario, request.plan) = (scenario, plan),
    }
    Ok(())
}
