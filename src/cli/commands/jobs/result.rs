//! `meshplan jobs get` and `meshplan jobs wait`.

use std::{path::PathBuf, time::Duration};

use tonic::Status;

use super::{follow::follow, standing};
use crate::{
    api::{
        Phrase, v1,
        v1::{job_event::Response, job_request::Call, job_result::Answer, watch_job_response::Update},
    },
    cli::{
        commands::{outages, report::ReportFlags, upgrade},
        exit::{Exit, Failure},
        flags::connection::JobServer,
        print::printer,
        progress::{Progress, Style},
        spelling::with_flags,
        summary,
    },
    files::{check_writable, message, printable},
    present::report::Extras,
};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  meshplan jobs get $id --server http://localhost:50051 --output plan-so-far.json")]
pub struct GetArguments {
    #[command(flatten)]
    fetch: FetchFlags,
}

#[derive(clap::Args)]
#[command(after_help = "\
Ctrl-C leaves the job running. A cancelled job counts as a success if it has a result.

Example:
  meshplan jobs wait $id --server http://localhost:50051 --output plan.json --report report.html")]
pub struct WaitArguments {
    /// Give up after this long, and leave the job running
    #[arg(long, value_name = "SECONDS")]
    timeout: Option<u32>,
    /// How to show progress on standard error
    #[arg(long, value_name = "STYLE", default_value = "brief")]
    progress: Style,
    #[command(flatten)]
    fetch: FetchFlags,
}

#[derive(clap::Args)]
struct FetchFlags {
    /// The job's id
    id: String,
    /// Where to write the plan, advice or ranking (.json, .yaml or .binpb); - for standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    report: ReportFlags,
    #[command(flatten)]
    server: JobServer,
}

pub async fn get(GetArguments { fetch }: GetArguments) -> Result<(), Failure> {
    fetch.check_outputs()?;
    let request = v1::GetJobRequest { id: fetch.id.clone(), omit_result: false, include_request: true };
    let job = fetch.server.remote()?.get_job(request).await?;
    let cause = job.error.as_ref().map(|error| Phrase::from_proto(&error.message, error.message_wording.as_ref()));
    let cause = cause.map(|cause| format!(": {}", with_flags(&cause))).unwrap_or_default();
    printer(fetch.outputs())(printable(&format!("{:12}{}{cause}", "job", standing(&job))));
    if job.result.is_none() && fetch.outputs().next().is_some() {
        return Err(Exit::NoPlan.with("the job has no result to write"));
    }
    fetch.deliver(job).await
}

pub async fn wait(WaitArguments { timeout, progress, fetch }: WaitArguments) -> Result<(), Failure> {
    fetch.check_outputs()?;
    let remote = fetch.server.remote()?;
    let request = v1::GetJobRequest { id: fetch.id.clone(), omit_result: true, include_request: true };
    let before = remote.get_job(request).await?;

    let mut progress = Progress::new(progress);
    let following = follow(&remote, &fetch.id, before.event_count, |update| show(&mut progress, update));
    let patience = timeout.map_or(Duration::MAX, |seconds| Duration::from_secs(seconds.into()));
    let Ok(job) = tokio::time::timeout(patience, following).await else {
        return Err(Exit::NoPlan.with("the job is not done yet; it goes on"));
    };
    drop(progress);

    let job = v1::Job { request: before.request, ..job? };
    let (error, has_result) = (job.error.clone(), job.result.is_some());
    fetch.deliver(job).await?;
    match error {
        Some(error) => Err(Status::from(error).into()),
        None if has_result => Ok(()),
        None => Err(Exit::NoPlan.with("the job was cancelled before it had a result")),
    }
}

fn show(progress: &mut Progress, update: &Update) {
    let Update::Event(v1::JobEvent { response: Some(response), .. }) = update else { return };
    match response {
        Response::Solve(response) => progress.show(response),
        Response::ChooseUpgrades(response) => progress.show(response),
        Response::RankOutages(response) => progress.show(response),
    }
}

impl FetchFlags {
    fn outputs(&self) -> impl Iterator<Item = &PathBuf> {
        self.output.iter().chain(&self.report.report)
    }

    fn check_outputs(&self) -> Result<(), Failure> {
        for path in self.outputs() {
            check_writable(path, &[])?;
        }
        Ok(())
    }

    /// Writes and sums up the job's result, if it has one.
    async fn deliver(&self, job: v1::Job) -> Result<(), Failure> {
        let Some(answer) = job.result.and_then(|result| result.answer) else { return Ok(()) };
        if let Some(path) = &self.output {
            match &answer {
                Answer::Plan(plan) => message::write(path, plan)?,
                Answer::Advice(advice) => message::write(path, advice)?,
                Answer::Ranking(ranking) => message::write(path, ranking)?,
            }
        }
        let (print, config) = (printer(self.outputs()), self.server.config());
        match (job.request.and_then(|request| request.call), answer) {
            (Some(Call::Solve(request)), Answer::Plan(plan)) => {
                let scenario = request.scenario.unwrap_or_default();
                print(summary::of(&scenario, &plan));
                self.report.write(scenario, plan, Extras::default(), config).await
            }
            (Some(Call::ChooseUpgrades(_)), Answer::Advice(advice)) => {
                let (upgraded, plan) =
                    (advice.scenario.clone().unwrap_or_default(), advice.plan.clone().unwrap_or_default());
                print(upgrade::describe(&advice, &upgraded, &plan));
                self.report.write(upgraded, plan, Extras { advice: Some(&advice), ranking: None }, config).await
            }
            (Some(Call::RankOutages(request)), Answer::Ranking(ranking)) => {
                print(outages::describe(&ranking, request.offers.is_some_and(|it| it != v1::Offers::default())));
                let (scenario, plan) = (request.scenario.unwrap_or_default(), ranking.plan.clone().unwrap_or_default());
                self.report.write(scenario, plan, Extras { advice: None, ranking: Some(&ranking) }, config).await
            }
            _ => Err(Exit::Server.with("the job's result does not fit its request")),
        }
    }
}
