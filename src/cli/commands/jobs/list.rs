//! `meshplan jobs list`.

use clap::{ValueEnum, value_parser};
use prost_types::Timestamp;

use super::state_name;
use crate::{
    api::{
        v1,
        v1::{JobKind, JobState},
    },
    cli::{
        exit::Failure,
        flags::{connection::JobServer, task::TaskName},
        print::{remark, say},
    },
    files::{message::to_json, printable},
};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  meshplan jobs list --server http://localhost:50051 --state running")]
pub struct Arguments {
    /// Only jobs in this state
    #[arg(long)]
    state: Option<State>,
    /// Only jobs with this task
    #[arg(long)]
    task: Option<TaskName>,
    /// Only jobs with this label
    #[arg(long, value_name = "TEXT")]
    label: Option<String>,
    /// The most jobs to list [default: all]
    #[arg(long, value_name = "COUNT", value_parser = value_parser!(u32).range(1..))]
    limit: Option<u32>,
    /// Print each job as a line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    server: JobServer,
}

#[derive(Clone, Copy, ValueEnum)]
enum State {
    Queued,
    Running,
    Succeeded,
    Failed,
    Cancelled,
}

pub async fn run(arguments: Arguments) -> Result<(), Failure> {
    let remote = arguments.server.remote()?;
    let (mut request, mut left) = (filters(&arguments), arguments.limit.unwrap_or(u32::MAX));
    if !arguments.json {
        remark(row(["ID", "TASK", "STATE", "SUBMITTED", "SCENARIO [LABEL]"]));
    }
    while left > 0 {
        request.page_size = left;
        let page = remote.list_jobs(request.clone()).await?;
        for job in &page.jobs {
            say(if arguments.json { to_json(job).to_string() } else { line(job) });
        }
        if page.next_page_token.is_empty() {
            break;
        }
        (request.page_token, left) = (page.next_page_token, left.saturating_sub(page.jobs.len() as u32));
    }
    Ok(())
}

fn filters(arguments: &Arguments) -> v1::ListJobsRequest {
    let state = match arguments.state {
        None => JobState::Unspecified,
        Some(State::Queued) => JobState::Queued,
        Some(State::Running) => JobState::Running,
        Some(State::Succeeded) => JobState::Succeeded,
        Some(State::Failed) => JobState::Failed,
        Some(State::Cancelled) => JobState::Cancelled,
    };
    let kind = match arguments.task {
        None => JobKind::Unspecified,
        Some(TaskName::Solve) => JobKind::Solve,
        Some(TaskName::Upgrade) => JobKind::ChooseUpgrades,
        Some(TaskName::Outages) => JobKind::RankOutages,
    };
    let label = arguments.label.clone().unwrap_or_default();
    v1::ListJobsRequest { state: state.into(), kind: kind.into(), label, ..Default::default() }
}

fn line(job: &v1::Job) -> String {
    let task = match job.kind() {
        JobKind::Solve => "solve",
        JobKind::ChooseUpgrades => "upgrade",
        JobKind::RankOutages => "outages",
        JobKind::Unspecified => "unknown",
    };
    let submitted = Timestamp { nanos: 0, ..job.create_time.unwrap_or_default() }.to_string();
    let label = if job.label.is_empty() { String::new() } else { format!(" [{}]", job.label) };
    row([&job.id, task, &state_name(job), &submitted, &(job.scenario_name.clone() + &label)])
}

fn row([id, task, state, submitted, name]: [&str; 5]) -> String {
    printable(format!("{id:36}  {task:7}  {state:9}  {submitted:20}  {name}").trim_end())
}
