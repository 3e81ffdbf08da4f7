//! Servers that share a job database, and the job service's calls.

use meshplan::v1::{self, JobState, job_request::Call};
use tonic::Status;

use super::{
    Request,
    cli::Sandbox,
    postgres::Postgres,
    server::{Client, Server},
};

pub struct Database {
    pub sandbox: Sandbox,
    pub postgres: Option<Postgres>,
}

impl Database {
    pub fn sqlite() -> Self {
        Self { sandbox: Sandbox::new(), postgres: None }
    }

    pub fn postgres() -> Self {
        Self { sandbox: Sandbox::new(), postgres: Some(Postgres::new()) }
    }

    pub fn url(&self) -> String {
        self.postgres
            .as_ref()
            .map_or_else(|| format!("sqlite:{}", self.sandbox.path("jobs.db").display()), Postgres::url)
    }

    /// `settings` are lines of a configuration file.
    pub fn server(&self, settings: &str) -> Server {
        self.sandbox.write("settings.toml", settings);
        Server::start_in(&self.sandbox, &format!("--config settings.toml --database {}", self.url()), &[])
    }
}

/// One caller of the job service.
#[derive(Clone)]
pub struct Jobs {
    client: Client,
    token: String,
}

pub fn submission(call: Call) -> v1::SubmitJobRequest {
    let mut submission = v1::SubmitJobRequest::default();
    submission.request.get_or_insert_default().call = Some(call);
    submission
}

pub fn solving(request: &Request) -> v1::SubmitJobRequest {
    submission(Call::Solve(request.0.clone()))
}

impl Jobs {
    pub async fn at(server: &Server) -> Self {
        Self { client: server.client().await, token: String::new() }
    }

    pub fn with_token(&self, token: &str) -> Self {
        Self { client: self.client.clone(), token: token.to_owned() }
    }

    fn request<M>(&self, message: M) -> tonic::Request<M> {
        let mut request = tonic::Request::new(message);
        request.metadata_mut().insert("authorization", format!("Bearer {}", self.token).parse().unwrap());
        request
    }

    pub async fn submit(&self, submission: v1::SubmitJobRequest) -> Result<v1::Job, Status> {
        let response: v1::SubmitJobResponse = self.client.call("SubmitJob", self.request(submission)).await?;
        Ok(response.job.unwrap())
    }

    /// The job's id.
    pub async fn solve(&self, request: &Request) -> String {
        self.submit(solving(request)).await.unwrap().id
    }

    /// With request and result.
    pub async fn get(&self, id: &str) -> Result<v1::Job, Status> {
        let mut request = v1::GetJobRequest::default();
        (request.id, request.include_request) = (id.to_owned(), true);
        let response: v1::GetJobResponse = self.client.call("GetJob", self.request(request)).await?;
        Ok(response.job.unwrap())
    }

    pub async fn list(&self, change: impl FnOnce(&mut v1::ListJobsRequest)) -> Result<v1::ListJobsResponse, Status> {
        let mut request = v1::ListJobsRequest::default();
        change(&mut request);
        self.client.call("ListJobs", self.request(request)).await
    }

    /// The ids, the newest first.
    pub async fn in_state(&self, state: JobState) -> Vec<String> {
        let page = self.list(|it| (it.state, it.page_size) = (state.into(), 1000)).await.unwrap();
        page.jobs.into_iter().map(|job| job.id).collect()
    }

    pub async fn cancel(&self, id: &str) -> Result<v1::Job, Status> {
        let mut request = v1::CancelJobRequest::default();
        request.id = id.to_owned();
        let response: v1::CancelJobResponse = self.client.call("CancelJob", self.request(request)).await?;
        Ok(response.job.unwrap())
    }

    pub async fn delete(&self, id: &str) -> Result<v1::DeleteJobResponse, Status> {
        let mut request = v1::DeleteJobRequest::default();
        request.id = id.to_owned();
        self.client.call("DeleteJob", self.request(request)).await
    }
}
