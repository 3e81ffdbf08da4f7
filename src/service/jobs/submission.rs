//! Stores a new job, unless it is a repetition or passes a limit.

use sha2::{Digest, Sha256};
use sqlx::Row;
use tonic::{Code, Status};
use uuid::Uuid;

use super::{
    JobCall,
    database::{Connections, Fault, Transaction},
    record::{Record, kind_word},
};
use crate::{
    api::v1::JobKind,
    service::{
        config::JobsConfig,
        status,
        status::{reason, with_reason},
        telemetry::spans,
    },
};

const MOST_NAME_CHARACTERS: usize = 200;

/// What a job's row and its indexes count towards the limit on stored bytes.
const ROW_BYTES: usize = 1 << 10;

pub struct Submission {
    pub owner: String,
    pub request_id: String,
    pub label: String,
    /// What the request takes in memory.
    pub decoded_bytes: usize,
}

/// A checked request, as it is stored.
pub struct Encoded {
    kind: JobKind,
    scenario_name: String,
    bytes: Vec<u8>,
    sha256: String,
}

impl Encoded {
    pub fn new<C: JobCall>(request: &C) -> Self {
        let bytes = request.encode_to_vec();
        // PostgreSQL's text cannot hold a NUL.
        let scenario_name =
            request.scenario_name().chars().filter(|&it| it != '\0').take(MOST_NAME_CHARACTERS).collect();
        Self { kind: C::KIND, scenario_name, sha256: format!("{:x}", Sha256::digest(&bytes)), bytes }
    }

    fn stored_bytes(&self) -> i64 {
        (ROW_BYTES + self.bytes.len()) as i64
    }
}

/// For a label or a request id.
pub fn check_name(field: &str, text: &str) -> Result<(), Status> {
    if text.chars().count() > MOST_NAME_CHARACTERS {
        let cause = format!("it has more than {MOST_NAME_CHARACTERS} characters");
        return Err(status::bad_field(field, cause, "shorten it"));
    }
    if text.contains('\0') {
        return Err(status::bad_field(field, "it holds a NUL character", "leave that out"));
    }
    Ok(())
}

pub async fn submit(
    connections: Connections,
    config: &JobsConfig,
    submission: &Submission,
    request: Encoded,
) -> Result<Record, Fault> {
    let mut transaction = connections.transaction().await?;
    // This locks the owner's row, so a repetition that comes at the same moment waits and then finds the job.
    let own = sqlx::query(
        "INSERT INTO job_owners (owner) VALUES ($1)
         ON CONFLICT (owner) DO UPDATE SET queued = job_owners.queued RETURNING queued, stored_bytes",
    );
    let own = own.bind(&submission.owner).fetch_one(&mut *transaction).await?;
    if let Some(earlier) = earlier_job(&mut transaction, submission, &request).await? {
        return Ok(earlier);
    }

    let all = sqlx::query("SELECT CAST(SUM(queued) AS BIGINT), CAST(SUM(stored_bytes) AS BIGINT) FROM job_owners");
    let all = all.fetch_one(&mut *transaction).await?;
    let size = request.stored_bytes();
    check_room(own.try_get::<i64, _>(1)? + size, "max_stored_mb_per_caller", config.max_stored_mb_per_caller)?;
    check_room(all.try_get::<i64, _>(1)? + size, "max_stored_mb", config.max_stored_mb)?;
    check_queue(own.try_get(0)?, "max_queued_per_caller", config.max_queued_per_caller)?;
    check_queue(all.try_get(0)?, "max_queued", config.max_queued)?;

    let record = insert(&mut transaction, config, submission, request).await?;
    transaction.commit().await?;
    Ok(record)
}

async fn earlier_job(
    transaction: &mut Transaction,
    submission: &Submission,
    request: &Encoded,
) -> Result<Option<Record>, Fault> {
    let query = sqlx::query("SELECT * FROM jobs WHERE owner = $1 AND request_id = $2 AND request_id <> ''");
    let row = query.bind(&submission.owner).bind(&submission.request_id).fetch_optional(&mut **transaction).await?;
    let Some(earlier) = row.as_ref().map(Record::read).transpose()? else { return Ok(None) };
    if earlier.request_sha256 != request.sha256 || earlier.job.kind() != request.kind {
        let message = format!("the job {} has this request id and another request", earlier.job.id);
        return Err(with_reason(Code::AlreadyExists, reason::REQUEST_ID_TAKEN, message).into());
    }
    Ok(Some(earlier))
}

fn check_room(bytes: i64, key: &str, most_mb: u32) -> Result<(), Status> {
    if bytes > i64::from(most_mb) << 20 {
        let message = format!("the job would pass the limit jobs.{key} = {most_mb}; delete jobs that are done");
        return Err(with_reason(Code::ResourceExhausted, reason::STORE_FULL, message));
    }
    Ok(())
}

fn check_queue(queued: i64, key: &str, most: u32) -> Result<(), Status> {
    if queued >= i64::from(most) {
        let message = format!("the queue of jobs is full (jobs.{key} = {most}); try again later");
        return Err(status::busy(reason::QUEUE_FULL, message));
    }
    Ok(())
}

async fn insert(
    transaction: &mut Transaction,
    config: &JobsConfig,
    submission: &Submission,
    request: Encoded,
) -> Result<Record, Fault> {
    let size = request.stored_bytes();
    let row = sqlx::query(
        "INSERT INTO jobs (id, owner, request_id, request_sha256, kind, label, scenario_name, traceparent,
                           retention_ms, decoded_bytes, stored_bytes, state, created_ms)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, 'queued', (SELECT now_ms FROM job_clock)) RETURNING *",
    )
    .bind(Uuid::new_v4().to_string())
    .bind(&submission.owner)
    .bind(&submission.request_id)
    .bind(request.sha256)
    .bind(kind_word(request.kind))
    .bind(&submission.label)
    .bind(request.scenario_name)
    .bind(spans::traceparent())
    .bind(1000 * i64::from(config.retention_s))
    .bind(submission.decoded_bytes as i64)
    .bind(size)
    .fetch_one(&mut **transaction)
    .await?;
    let record = Record::read(&row)?;

    let query = sqlx::query("INSERT INTO job_requests (job, message) VALUES ($1, $2)");
    query.bind(record.number).bind(request.bytes).execute(&mut **transaction).await?;
    let query =
        sqlx::query("UPDATE job_owners SET queued = queued + 1, stored_bytes = stored_bytes + $2 WHERE owner = $1");
    query.bind(&submission.owner).bind(size).execute(&mut **transaction).await?;
    Ok(record)
}
