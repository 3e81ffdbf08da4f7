//! The calls that can be jobs, and how their stored bytes become a job's messages.

use prost::Message;
use tonic::Status;

use super::resuming::Resumable;
use crate::api::{
    explain,
    v1::{self, JobKind, JobState, job_event, job_request, job_result},
};

pub trait JobCall: Resumable {
    const KIND: JobKind;

    fn scenario_name(&self) -> &str;
    fn into_job_request(self) -> v1::JobRequest;
    fn job_result(answer: Self::Answer) -> v1::JobResult;
    fn answer_in(result: v1::JobResult) -> Option<Self::Answer>;
}

macro_rules! job_call {
    ($request:ident, $kind:ident, $answer:ident) => {
        impl JobCall for v1::$request {
            const KIND: JobKind = JobKind::$kind;

            fn scenario_name(&self) -> &str {
                self.scenario.as_ref().map_or("", |scenario| &scenario.name)
            }

            fn into_job_request(self) -> v1::JobRequest {
                v1::JobRequest { call: Some(job_request::Call::$kind(self)) }
            }

            fn job_result(answer: Self::Answer) -> v1::JobResult {
                v1::JobResult { answer: Some(job_result::Answer::$answer(answer)) }
            }

            fn answer_in(result: v1::JobResult) -> Option<Self::Answer> {
                if let job_result::Answer::$answer(answer) = result.answer? { Some(answer) } else { None }
            }
        }
    };
}

job_call!(SolveRequest, Solve, Plan);
job_call!(ChooseUpgradesRequest, ChooseUpgrades, Advice);
job_call!(RankOutagesRequest, RankOutages, Ranking);

pub fn decode<M: Message + Default>(stored: &[u8]) -> Result<M, Status> {
    M::decode(stored).map_err(|error| Status::data_loss(format!("the job is damaged in the database: {error}")))
}

pub fn unknown_kind() -> Status {
    Status::unimplemented("the job is of a kind that this release of meshplan does not know")
}

pub fn request(kind: JobKind, stored: &[u8]) -> Result<v1::JobRequest, Status> {
    match kind {
        JobKind::Solve => decode(stored).map(v1::SolveRequest::into_job_request),
        JobKind::ChooseUpgrades => decode(stored).map(v1::ChooseUpgradesRequest::into_job_request),
        JobKind::RankOutages => decode(stored).map(v1::RankOutagesRequest::into_job_request),
        JobKind::Unspecified => Err(unknown_kind()),
    }
}

pub fn response(kind: JobKind, stored: &[u8]) -> Result<job_event::Response, Status> {
    match kind {
        JobKind::Solve => decode(stored).map(job_event::Response::Solve),
        JobKind::ChooseUpgrades => decode(stored).map(job_event::Response::ChooseUpgrades),
        JobKind::RankOutages => decode(stored).map(job_event::Response::RankOutages),
        JobKind::Unspecified => Err(unknown_kind()),
    }
}

pub fn result(job: &v1::Job, stored: &[u8]) -> Result<v1::JobResult, Status> {
    match job.kind() {
        JobKind::Solve => result_of::<v1::SolveRequest>(job.state(), stored),
        JobKind::ChooseUpgrades => result_of::<v1::ChooseUpgradesRequest>(job.state(), stored),
        JobKind::RankOutages => result_of::<v1::RankOutagesRequest>(job.state(), stored),
        JobKind::Unspecified => Err(unknown_kind()),
    }
}

/// An interim answer is stored as if the time limit had ended it. Only the job's state says what really did.
fn result_of<C: JobCall>(state: JobState, stored: &[u8]) -> Result<v1::JobResult, Status> {
    let mut answer = decode(stored)?;
    let termination = C::termination(&mut answer);
    match (state, termination.as_mut()) {
        (JobState::Queued | JobState::Running, _) => *termination = None,
        (JobState::Cancelled, Some(termination)) => explain::blame(termination, v1::Limit::Cancelled),
        (JobState::Failed, Some(termination)) => explain::blame(termination, v1::Limit::Interrupted),
        _ => {}
    }
    Ok(C::job_result(answer))
}
