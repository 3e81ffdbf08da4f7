//! Servers that share a job database, and the job service's calls.

use std::time::{Duration, Instant};

use meshplan::v1::{self, JobState, job_request::Call, job_result::Answer, watch_job_response::Update};
use sqlx::{AnyConnection, Connection};
use tonic::{Status, Streaming};

use super::{
    Request,
    cli::Sandbox,
    postgres::Postgres,
    server::{Client, PATIENCE, Server},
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

    /// Once a server has made the tables.
    pub async fn connect(&self) -> AnyConnection {
        sqlx::any::install_default_drivers();
        AnyConnection::connect(&self.url()).await.unwrap()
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

#[track_caller]
pub fn plan_of(job: &v1::Job) -> &v1::Plan {
    match job.result.as_ref().and_then(|result| result.answer.as_ref()) {
        Some(Answer::Plan(plan)) => plan,
        _ => panic!("the job has no plan: {:?}, {:?}", job.state(), job.error),
    }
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

    pub async fn watch(&self, id: &str, after_sequence: u32) -> Result<Streaming<v1::WatchJobResponse>, Status> {
        let mut request = v1::WatchJobRequest::default();
        (request.id, request.after_sequence) = (id.to_owned(), after_sequence);
        let mut request = self.request(request);
        request.set_timeout(PATIENCE);
        self.client.stream("WatchJob", request).await
    }

    /// Watches to the end.
    pub async fn follow(&self, id: &str, after_sequence: u32) -> (Vec<v1::JobEvent>, v1::Job) {
        let (mut responses, mut events) = (self.watch(id, after_sequence).await.unwrap(), Vec::new());
        loop {
            match responses.message().await.unwrap().unwrap().update.unwrap() {
                Update::Event(event) => events.push(event),
                Update::Job(job) if job.done => {
                    assert_eq!(responses.message().await.unwrap(), None);
                    return (events, job);
                }
                _ => {}
            }
        }
    }

    /// Asks again and again until the job is as wanted.
    pub async fn until(&self, id: &str, is_wanted: impl Fn(&v1::Job) -> bool) -> v1::Job {
        let started = Instant::now();
        loop {
            let answer = self.get(id).await;
            match answer {
                Ok(job) if is_wanted(&job) => return job,
                _ => assert!(
                    started.elapsed() < PATIENCE,
                    "gave up waiting, at {:?}",
                    answer.map(|job| (job.state(), job.error))
                ),
            }
            tokio::time::sleep(Duration::from_millis(20)).await;
        }
    }

    pub async fn done(&self, id: &str) -> v1::Job {
        self.until(id, |job| job.done).await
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
