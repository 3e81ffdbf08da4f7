//! `meshplan.v1.JobService`.

use std::sync::Arc;

use futures_util::stream::{self, BoxStream};
use tonic::{Code, Request, Response, Status};

use super::{arrival::expiry, checks::Checks, gate::Admission};
use crate::{
    api::{v1, v1::job_request::Call},
    service::{
        jobs::{JobCall, Store, Submission, Watch},
        rpc::job_service_server::JobService,
        status,
        status::reason,
        worker::Claim,
    },
};

pub struct Jobs {
    /// Absent if jobs are turned off.
    pub store: Option<Arc<Store>>,
    pub checks: Checks,
}

impl Jobs {
    fn store(&self) -> Result<&Arc<Store>, Status> {
        self.store.as_ref().ok_or_else(|| {
            let message = "this server takes no jobs, since its setting `database` is none";
            status::with_reason(Code::FailedPrecondition, reason::JOBS_OFF, message)
        })
    }

    async fn submit<C: JobCall>(&self, submission: &Submission, request: C, claim: Claim) -> Result<v1::Job, Status> {
        let store = self.store()?;
        let (request, _claim) = self.checks.admit(request, claim).await?;
        store.submit(submission, request).await
    }
}

#[tonic::async_trait]
impl JobService for Jobs {
    type WatchJobStream = BoxStream<'static, Result<v1::WatchJobResponse, Status>>;

    async fn submit_job(
        &self,
        request: Request<v1::SubmitJobRequest>,
    ) -> Result<Response<v1::SubmitJobResponse>, Status> {
        let Admission { identity, claim, decoded_bytes, .. } = Admission::of(&request)?;
        let v1::SubmitJobRequest { request, request_id, label } = request.into_inner();
        let submission = Submission { owner: identity, request_id, label, decoded_bytes };
        let job = match request.and_then(|request| request.call) {
            Some(Call::Solve(request)) => self.submit(&submission, request, claim).await?,
            Some(Call::ChooseUpgrades(request)) => self.submit(&submission, request, claim).await?,
            Some(Call::RankOutages(request)) => self.submit(&submission, request, claim).await?,
            None => {
                let remedy = "set solve, choose_upgrades or rank_outages in it";
                return Err(status::bad_field("request", "it names no call", remedy));
            }
        };
        tracing::info!(job = job.id, "job submitted");
        Ok(Response::new(v1::SubmitJobResponse { job: Some(job) }))
    }

    async fn get_job(&self, request: Request<v1::GetJobRequest>) -> Result<Response<v1::GetJobResponse>, Status> {
        let admission = Admission::of(&request)?;
        let job = self.store()?.get(&admission.identity, request.get_ref(), &admission.caller).await?;
        Ok(Response::new(v1::GetJobResponse { job: Some(job) }))
    }

    async fn list_jobs(&self, request: Request<v1::ListJobsRequest>) -> Result<Response<v1::ListJobsResponse>, Status> {
        let admission = Admission::of(&request)?;
        self.store()?.list(&admission.identity, request.get_ref()).await.map(Response::new)
    }

    async fn watch_job(&self, request: Request<v1::WatchJobRequest>) -> Result<Response<Self::WatchJobStream>, Status> {
        let Admission { identity, caller, deadline, .. } = Admission::of(&request)?;
        let watch = Watch::begin(Arc::clone(self.store()?), &identity, request.get_ref(), caller).await?;
        let responses = stream::try_unfold(watch, move |mut watch| async move {
            let update = tokio::select! {
                update = watch.next() => update?,
                status = expiry(deadline) => return Err(status),
            };
            Ok(update.map(|update| (v1::WatchJobResponse { update: Some(update) }, watch)))
        });
        Ok(Response::new(Box::pin(responses)))
    }

    async fn cancel_job(
        &self,
        request: Request<v1::CancelJobRequest>,
    ) -> Result<Response<v1::CancelJobResponse>, Status> {
        let admission = Admission::of(&request)?;
        let job = self.store()?.cancel(&admission.identity, &request.get_ref().id).await?;
        Ok(Response::new(v1::CancelJobResponse { job: Some(job) }))
    }

    async fn delete_job(
        &self,
        request: Request<v1::DeleteJobRequest>,
    ) -> Result<Response<v1::DeleteJobResponse>, Status> {
        let admission = Admission::of(&request)?;
        self.store()?.delete(&admission.identity, &request.get_ref().id).await?;
        Ok(Response::new(v1::DeleteJobResponse {}))
    }
}
