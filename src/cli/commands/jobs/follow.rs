//! `meshplan jobs watch`, and following a job through broken connections.

use std::time::Duration;

use tonic::{Code, Status};

use super::standing;
use crate::{
    api::{
        v1,
        v1::{job_event::Response, watch_job_response::Update},
    },
    cli::{
        client::Remote,
        exit::Failure,
        flags::connection::JobServer,
        print::{remark, say},
        progress::Told,
    },
    files::{message::to_json, printable},
};

const TIME_BETWEEN_RETRIES: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
#[command(after_help = "\
Each line begins with the event's number. A connection that breaks is made again, and no event is missed.

Example:
  meshplan jobs watch $id --server http://localhost:50051 --after 120")]
pub struct Arguments {
    /// The job's id
    id: String,
    /// Leave out the events up to this number
    #[arg(long, value_name = "NUMBER", default_value_t = 0)]
    after: u32,
    /// Print each update as a line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    server: JobServer,
}

pub async fn run(arguments: Arguments) -> Result<(), Failure> {
    let show = |update: &Update| {
        if arguments.json {
            say(to_json(&v1::WatchJobResponse { update: Some(update.clone()) }).to_string());
        } else if let Some(line) = line(update) {
            say(printable(&line));
        }
    };
    let job = follow(&arguments.server.remote()?, &arguments.id, arguments.after, show).await?;
    let error = job.error.clone();
    show(&Update::Job(v1::Job { result: None, ..job }));
    error.map_or(Ok(()), |error| Err(Status::from(error).into()))
}

fn line(update: &Update) -> Option<String> {
    fn told(sequence: u32, response: &impl Told) -> Option<String> {
        Some(format!("{sequence:<5} {:7.2}s  {}", response.elapsed_s(), response.line()?.0))
    }
    match update {
        Update::Job(job) => Some(standing(job)),
        Update::Event(event) => match event.response.as_ref()? {
            Response::Solve(response) => told(event.sequence, response),
            Response::ChooseUpgrades(response) => told(event.sequence, response),
            Response::RankOutages(response) => told(event.sequence, response),
        },
    }
}

/// Returns the job when it is done. A server that has answered once is waited for without limit.
pub async fn follow(
    remote: &Remote,
    id: &str,
    after_sequence: u32,
    mut listener: impl FnMut(&Update),
) -> Result<v1::Job, Status> {
    let mut request = v1::WatchJobRequest { id: id.to_owned(), after_sequence };
    let mut has_ever_answered = false;
    loop {
        let mut has_answered = false;
        let watching = remote.watch_job(&mut request, |update| {
            has_answered = true;
            listener(update);
        });
        let status = match watching.await {
            Ok(job) => return Ok(job),
            Err(status) => status,
        };
        has_ever_answered |= has_answered;
        // Proxies end a stream that they have cut with any of these.
        let passing = [Code::Unavailable, Code::ResourceExhausted, Code::Cancelled, Code::Unknown, Code::Internal];
        if !(has_ever_answered && passing.contains(&status.code())) {
            return Err(status);
        }
        if has_answered {
            remark(printable(&format!("lost the server ({}); trying again", status.message())));
        }
        tokio::time::sleep(TIME_BETWEEN_RETRIES).await;
    }
}
