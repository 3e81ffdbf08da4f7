//! The calls of a server's job service.

use tonic::Status;

use super::{Remote, blame_connection, unanswered};
use crate::api::v1::{self, watch_job_response::Update};

impl Remote {
    pub async fn submit_job(&self, request: v1::SubmitJobRequest) -> Result<v1::Job, Status> {
        self.ask::<_, v1::SubmitJobResponse>("SubmitJob", request).await?.job.ok_or_else(unanswered)
    }

    pub async fn get_job(&self, request: v1::GetJobRequest) -> Result<v1::Job, Status> {
        self.ask::<_, v1::GetJobResponse>("GetJob", request).await?.job.ok_or_else(unanswered)
    }

    pub async fn list_jobs(&self, request: v1::ListJobsRequest) -> Result<v1::ListJobsResponse, Status> {
        self.ask("ListJobs", request).await
    }

    pub async fn cancel_job(&self, id: &str) -> Result<v1::Job, Status> {
        let request = v1::CancelJobRequest { id: id.to_owned() };
        self.ask::<_, v1::CancelJobResponse>("CancelJob", request).await?.job.ok_or_else(unanswered)
    }

    pub async fn delete_job(&self, id: &str) -> Result<(), Status> {
        self.ask::<_, v1::DeleteJobResponse>("DeleteJob", v1::DeleteJobRequest { id: id.to_owned() }).await.map(drop)
    }

    /// Shows `listener` every update but the last, and returns the job that is done. `request` keeps up with the
    /// events, so that it can be sent again if the stream breaks.
    pub async fn watch_job(
        &self,
        request: &mut v1::WatchJobRequest,
        mut listener: impl FnMut(&Update),
    ) -> Result<v1::Job, Status> {
        let mut responses = self.send::<_, v1::WatchJobResponse>("WatchJob", request.clone()).await?;
        while let Some(response) = responses.message().await.map_err(blame_connection)? {
            match response.update {
                Some(Update::Job(job)) if job.done => return Ok(job),
                Some(update) => {
                    if let Update::Event(event) = &update {
                        request.after_sequence = event.sequence;
                    }
                    listener(&update);
                }
                None => {}
            }
        }
        Err(unanswered())
    }
}
