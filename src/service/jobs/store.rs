//! What callers do with their jobs.

use sqlx::AssertSqlSafe;
use tokio::sync::{Notify, Semaphore, broadcast, watch};
use tokio_util::sync::CancellationToken;
use tonic::{Code, Status};
use uuid::Uuid;

use super::{
    JobCall, Location, Submission,
    database::{Connections, Database, Fault, Transaction},
    kinds,
    record::{Record, kind_word, no_such_job, state_word},
    submission::{self, Encoded, check_name},
};
use crate::{
    api::{
        v1,
        v1::{JobKind, JobState},
    },
    service::{
        config::JobsConfig,
        status,
        status::{reason, with_reason},
        telemetry::metrics::METRICS,
        worker::Caller,
    },
};

const DEFAULT_PAGE_SIZE: u32 = 50;
const LARGEST_PAGE_SIZE: u32 = 1000;

/// So few that a flood of calls cannot keep the running jobs from renewing their leases.
const CALLERS_WRITING: usize = 2;

/// A watcher that has missed some reads the database anyway.
const CHANGES_KEPT: usize = 256;

pub struct Store {
    pub(super) database: Database,
    pub(super) config: JobsConfig,
    /// Tells this server's runner of a job that it need not poll for.
    pub(super) queued: Notify,
    /// The numbers of the jobs that this server has changed, for those who watch them.
    pub(super) changes: broadcast::Sender<i64>,
    /// Ends this server's attempts and watches.
    pub(super) draining: CancellationToken,
    /// Whether the database answered when it was last tried.
    pub is_usable: watch::Sender<bool>,
    callers_writing: Semaphore,
}

impl Store {
    /// Connects only when it is first used.
    pub fn new(location: Location, config: &JobsConfig) -> Self {
        Self {
            database: Database::new(location),
            config: config.clone(),
            queued: Notify::new(),
            changes: broadcast::Sender::new(CHANGES_KEPT),
            draining: CancellationToken::new(),
            is_usable: watch::Sender::new(true),
            callers_writing: Semaphore::new(CALLERS_WRITING),
        }
    }

    /// `request` has been checked.
    pub async fn submit<C: JobCall>(&self, submission: &Submission, request: C) -> Result<v1::Job, Status> {
        check_name("request_id", &submission.request_id)?;
        check_name("label", &submission.label)?;
        let encoded = Encoded::new(&request);
        drop(request);
        let _turn = self.callers_writing.acquire().await;
        let record = self.database.run(|it| submission::submit(it, &self.config, submission, encoded)).await?;
        self.queued.notify_one();
        Ok(record.job)
    }

    pub async fn get(&self, owner: &str, request: &v1::GetJobRequest, caller: &Caller) -> Result<v1::Job, Status> {
        let record = self.find(owner, &request.id).await?;
        let mut job = if request.omit_result { record.job.clone() } else { self.with_result(&record, caller).await? };
        if request.include_request {
            let _claim = caller.claim_stored(record.decoded_bytes)?;
            let stored = self.database.run(|it| record.request(it)).await?;
            job.request = Some(kinds::request(job.kind(), &stored)?);
        }
        Ok(job)
    }

    pub async fn list(&self, owner: &str, request: &v1::ListJobsRequest) -> Result<v1::ListJobsResponse, Status> {
        check_name("label", &request.label)?;
        let before = match request.page_token.as_str() {
            "" => i64::MAX,
            token => token.parse().map_err(|_| {
                status::bad_field("page_token", "no server gave it", "pass the next_page_token of the page before")
            })?,
        };
        let size = if request.page_size == 0 { DEFAULT_PAGE_SIZE } else { request.page_size.min(LARGEST_PAGE_SIZE) };
        let filters = filters(owner, request)?;
        // One more than is asked for tells whether another page follows.
        let mut records = self.database.run(|it| newest(it, filters, before, size + 1)).await?;
        let mut next_page_token = String::new();
        if records.len() > size as usize {
            records.pop();
            next_page_token = records[size as usize - 1].number.to_string();
        }
        Ok(v1::ListJobsResponse { jobs: records.into_iter().map(|record| record.job).collect(), next_page_token })
    }

    pub async fn cancel(&self, owner: &str, id: &str) -> Result<v1::Job, Status> {
        let _turn = self.callers_writing.acquire().await;
        let record = self.database.run(|it| cancel(it, owner, id)).await?;
        self.announce(&record);
        Ok(record.job)
    }

    pub async fn delete(&self, owner: &str, id: &str) -> Result<(), Status> {
        let _turn = self.callers_writing.acquire().await;
        self.database.run(|it| delete(it, owner, id)).await
    }

    pub async fn close(&self) {
        self.database.close().await;
    }

    pub(super) fn announce(&self, changed: &Record) {
        // Sending fails only if nobody watches.
        self.changes.send(changed.number).ok();
    }

    pub(super) async fn find(&self, owner: &str, id: &str) -> Result<Record, Status> {
        self.database.run(|it| find(it, owner, id)).await
    }

    pub(super) async fn with_result(&self, record: &Record, caller: &Caller) -> Result<v1::Job, Status> {
        let mut job = record.job.clone();
        if record.answer_bytes > 0 {
            let _claim = caller.claim_stored(record.decoded_answer_bytes())?;
            let stored = self.database.run(|it| record.answer(it)).await?;
            job.result = Some(kinds::result(&job, &stored)?);
        }
        Ok(job)
    }
}

/// The columns to compare, with their values.
fn filters(owner: &str, request: &v1::ListJobsRequest) -> Result<Vec<(&'static str, String)>, Status> {
    let unknown = |field: &str| status::bad_field(field, "this server does not know the value", "leave it out");
    let mut filters = vec![("owner", owner.to_owned())];
    if request.state != 0 {
        filters.push(("state", state_word(JobState::try_from(request.state).map_err(|_| unknown("state"))?)));
    }
    if request.kind != 0 {
        filters.push(("kind", kind_word(JobKind::try_from(request.kind).map_err(|_| unknown("kind"))?)));
    }
    if !request.label.is_empty() {
        filters.push(("label", request.label.clone()));
    }
    Ok(filters)
}

async fn newest(
    connections: Connections,
    filters: Vec<(&'static str, String)>,
    before: i64,
    count: u32,
) -> Result<Vec<Record>, Fault> {
    let mut sql = "SELECT * FROM jobs WHERE number < $1".to_owned();
    for ((column, _), parameter) in filters.iter().zip(3..) {
        sql += &format!(" AND {column} = ${parameter}");
    }
    let mut query =
        sqlx::query(AssertSqlSafe(sql + " ORDER BY number DESC LIMIT $2")).bind(before).bind(i64::from(count));
    for (_, value) in filters {
        query = query.bind(value);
    }
    let rows = query.fetch_all(&connections.readers).await?;
    Ok(rows.iter().map(Record::read).collect::<Result<_, _>>()?)
}

/// Text that cannot be an id never reaches the database, which might take it for a fault of its own.
fn check_id(id: &str) -> Result<(), Status> {
    Uuid::try_parse(id).map(drop).map_err(|_| no_such_job())
}

async fn find(connections: Connections, owner: &str, id: &str) -> Result<Record, Fault> {
    check_id(id)?;
    let row = sqlx::query("SELECT * FROM jobs WHERE id = $1").bind(id).fetch_optional(&connections.readers).await?;
    let record = row.as_ref().map(Record::read).transpose()?;
    Ok(record.filter(|record| record.owner == owner).ok_or_else(no_such_job)?)
}

async fn lock_own(connections: &Connections, owner: &str, id: &str) -> Result<(Record, Transaction), Fault> {
    check_id(id)?;
    let locked = Record::lock(connections, id).await?;
    Ok(locked.filter(|(record, _)| record.owner == owner).ok_or_else(no_such_job)?)
}

async fn cancel(connections: Connections, owner: &str, id: &str) -> Result<Record, Fault> {
    let (record, mut transaction) = lock_own(&connections, owner, id).await?;
    if record.job.done {
        return Ok(record);
    }
    let cancelled = record.change_state(&mut transaction, JobState::Cancelled, None).await?;
    transaction.commit().await?;
    METRICS.count_ended_job(state_word(JobState::Cancelled));
    Ok(cancelled)
}

async fn delete(connections: Connections, owner: &str, id: &str) -> Result<(), Fault> {
    let (record, mut transaction) = lock_own(&connections, owner, id).await?;
    if !record.job.done {
        let message = "the job is not done; cancel it first";
        return Err(with_reason(Code::FailedPrecondition, reason::JOB_NOT_DONE, message).into());
    }
    record.delete(&mut transaction).await?;
    Ok(transaction.commit().await?)
}
