//! Hands a batch's scenarios to the servers' job queue, and collects their results.
//!
//! A job's request id follows from its content, so a later run finds it again without any state of its own.

use prost::Message;
use tonic::{Code, Status};

use super::{Dispatcher, Task, digest::digest};
use crate::{
    api::v1,
    cli::client::{Client, Remote},
    service::jobs::seconds_between,
};

const LABEL: &str = "batch";

/// The job for `request`, which is submitted unless it is there. If it is done, it comes with its result.
pub async fn look_up<T: Task>(dispatcher: &Dispatcher, name: &str, request: T, waits: bool) -> Result<v1::Job, Status> {
    let request = request.into_job_request();
    let request_id = digest(&[name.as_bytes(), &request.encode_to_vec()].concat());
    let submission = v1::SubmitJobRequest { request: Some(request), request_id, label: LABEL.to_owned() };
    dispatcher.retrying(async |client| submit_and_fetch(remote(client)?, &submission, waits).await).await
}

async fn submit_and_fetch(remote: &Remote, submission: &v1::SubmitJobRequest, waits: bool) -> Result<v1::Job, Status> {
    loop {
        let job = remote.submit_job(submission.clone()).await?;
        if !(job.done || waits) {
            return Ok(job);
        }
        let mut has_answered = false;
        let mut watch = v1::WatchJobRequest { id: job.id, after_sequence: u32::MAX };
        match remote.watch_job(&mut watch, |_| has_answered = true).await {
            // Another run of the batch has collected the job, or it has expired.
            Err(status) if status.code() == Code::NotFound => {}
            // A long wait may outlast many servers, which is no reason to give up.
            Err(status) if status.code() == Code::Unavailable && has_answered => {}
            result => return result,
        }
    }
}

/// The answer of a job that is done, and the seconds that its last attempt took.
pub fn answer_of<T: Task>(job: v1::Job) -> Result<(T::Answer, f64), Status> {
    if let Some(error) = job.error {
        return Err(error.into());
    }
    let (is_whole, seconds) = (job.state() == v1::JobState::Succeeded, seconds_between(job.start_time, job.end_time));
    match job.result.and_then(T::answer_in) {
        Some(answer) if is_whole => Ok((answer, seconds)),
        _ => Err(Status::cancelled("its job was cancelled")),
    }
}

/// Frees the servers' store, and lets a later run try a failed scenario again.
pub async fn forget(dispatcher: &Dispatcher, id: &str) {
    match dispatcher.retrying(async |client| remote(client)?.delete_job(id).await).await {
        Err(status) if status.code() != Code::NotFound => {
            tracing::warn!(cause = status.message(), "the job {id} stays on the servers until it expires");
        }
        _ => {}
    }
}

fn remote(client: &Client) -> Result<&Remote, Status> {
    match client {
        Client::Remote(remote) => Ok(remote),
        Client::Local(_) => Err(Status::failed_precondition("only a server has a queue of jobs")),
    }
}
