//! A job's row in the database, and the changes of state that keep its owner's totals right.
//!
//! A transaction locks one job's row and then its owner's, always in that order, so that none waits for another in a circle.

use prost::Message;
use prost_types::Timestamp;
use sqlx::{Row, any::AnyRow};
use tonic::{Code, Status};

use super::database::{Connections, Fault, Transaction};
use crate::{
    api::{
        v1,
        v1::{JobKind, JobState},
    },
    service::{
        status::{reason, with_reason},
        worker::EXPANSION,
    },
};

/// What a row of `jobs` holds.
pub struct Record {
    /// Counts the submissions.
    pub number: i64,
    pub owner: String,
    pub request_sha256: String,
    pub traceparent: String,
    pub lease_ends_ms: i64,
    pub crashes: i64,
    pub lost_leases: i64,
    pub decoded_bytes: usize,
    pub answer_bytes: usize,
    /// Without request and result.
    pub job: v1::Job,
}

/// How the database spells a state, as in `queued`.
pub fn state_word(state: JobState) -> String {
    state.as_str_name().trim_start_matches("JOB_STATE_").to_lowercase()
}

pub fn kind_word(kind: JobKind) -> String {
    kind.as_str_name().trim_start_matches("JOB_KIND_").to_lowercase()
}

pub fn no_such_job() -> Status {
    let message = "there is no such job; it may have been deleted, have expired, or belong to another caller";
    with_reason(Code::NotFound, reason::NO_SUCH_JOB, message)
}

impl Record {
    pub fn read(row: &AnyRow) -> Result<Self, sqlx::Error> {
        let (text, integer) = (|name: &str| row.try_get::<String, _>(name), |name: &str| row.try_get::<i64, _>(name));
        let time = |name: &str| row.try_get::<Option<i64>, _>(name).map(|ms| ms.map(timestamp));
        let kind = JobKind::from_str_name(&format!("JOB_KIND_{}", text("kind")?.to_uppercase()));
        let state = JobState::from_str_name(&format!("JOB_STATE_{}", text("state")?.to_uppercase()));
        let error = row.try_get::<Option<Vec<u8>>, _>("error")?.map(|bytes| v1::JobError::decode(bytes.as_slice()));
        let job = v1::Job {
            id: text("id")?,
            kind: kind.unwrap_or_default().into(),
            state: state.unwrap_or_default().into(),
            done: time("ended_ms")?.is_some(),
            label: text("label")?,
            scenario_name: text("scenario_name")?,
            create_time: time("created_ms")?,
            start_time: time("started_ms")?,
            end_time: time("ended_ms")?,
            expire_time: time("expires_ms")?,
            attempts: integer("attempt")? as u32,
            event_count: integer("event_count")? as u32,
            stored_bytes: integer("stored_bytes")? as u64,
            error: error.transpose().map_err(|error| sqlx::Error::Decode(error.into()))?,
            result: None,
            request: None,
        };
        Ok(Self {
            number: integer("number")?,
            owner: text("owner")?,
            request_sha256: text("request_sha256")?,
            traceparent: text("traceparent")?,
            lease_ends_ms: integer("lease_ends_ms")?,
            crashes: integer("crashes")?,
            lost_leases: integer("lost_leases")?,
            decoded_bytes: integer("decoded_bytes")? as usize,
            answer_bytes: integer("answer_bytes")? as usize,
            job,
        })
    }

    pub fn decoded_answer_bytes(&self) -> usize {
        EXPANSION * self.answer_bytes
    }

    pub async fn request(&self, connections: Connections) -> Result<Vec<u8>, Fault> {
        let query = sqlx::query_scalar("SELECT message FROM job_requests WHERE job = $1").bind(self.number);
        Ok(query.fetch_optional(&connections.readers).await?.ok_or_else(no_such_job)?)
    }

    /// For a job that has one.
    pub async fn answer(&self, connections: Connections) -> Result<Vec<u8>, Fault> {
        let query = sqlx::query_scalar("SELECT message FROM job_answers WHERE job = $1").bind(self.number);
        Ok(query.fetch_optional(&connections.readers).await?.ok_or_else(no_such_job)?)
    }

    /// Begins a transaction in which nobody else can change the job. Nothing if there is no such job.
    pub async fn lock(connections: &Connections, id: &str) -> Result<Option<(Self, Transaction)>, Fault> {
        let mut transaction = connections.transaction().await?;
        // SQLite has no FOR UPDATE, and an update that changes nothing locks the row in both databases.
        let query = sqlx::query("UPDATE jobs SET attempt = attempt WHERE id = $1 RETURNING *").bind(id);
        let Some(row) = query.fetch_optional(&mut *transaction).await? else { return Ok(None) };
        Ok(Some((Self::read(&row)?, transaction)))
    }

    /// Puts a locked job that is not done into another state.
    pub async fn change_state(
        &self,
        transaction: &mut Transaction,
        state: JobState,
        error: Option<&v1::JobError>,
    ) -> Result<Self, Fault> {
        let sql = match state {
            JobState::Queued => "UPDATE jobs SET state = $2 WHERE number = $1 RETURNING *",
            JobState::Running => {
                "UPDATE jobs SET state = $2, attempt = attempt + 1, started_ms = (SELECT now_ms FROM job_clock)
                 WHERE number = $1 RETURNING *"
            }
            _ => {
                "UPDATE jobs SET state = $2, ended_ms = (SELECT now_ms FROM job_clock),
                     expires_ms = (SELECT now_ms FROM job_clock) + NULLIF(retention_ms, 0)
                 WHERE number = $1 RETURNING *"
            }
        };
        if let Some(error) = error {
            let query = sqlx::query("UPDATE jobs SET error = $2 WHERE number = $1");
            query.bind(self.number).bind(error.encode_to_vec()).execute(&mut **transaction).await?;
        }
        let row = sqlx::query(sql).bind(self.number).bind(state_word(state)).fetch_one(&mut **transaction).await?;

        let change = |counted: JobState| i64::from(state == counted) - i64::from(self.job.state() == counted);
        sqlx::query("UPDATE job_owners SET queued = queued + $2, running = running + $3 WHERE owner = $1")
            .bind(&self.owner)
            .bind(change(JobState::Queued))
            .bind(change(JobState::Running))
            .execute(&mut **transaction)
            .await?;
        Ok(Self::read(&row)?)
    }

    /// Deletes a locked job that is done, with all that belongs to it.
    pub async fn delete(&self, transaction: &mut Transaction) -> Result<(), Fault> {
        sqlx::query("DELETE FROM jobs WHERE number = $1").bind(self.number).execute(&mut **transaction).await?;
        self.charge_owner(transaction, -(self.job.stored_bytes as i64)).await
    }

    pub async fn charge_owner(&self, transaction: &mut Transaction, bytes: i64) -> Result<(), Fault> {
        let query = sqlx::query("UPDATE job_owners SET stored_bytes = stored_bytes + $2 WHERE owner = $1");
        query.bind(&self.owner).bind(bytes).execute(&mut **transaction).await?;
        Ok(())
    }
}

fn timestamp(unix_ms: i64) -> Timestamp {
    Timestamp { seconds: unix_ms.div_euclid(1000), nanos: unix_ms.rem_euclid(1000) as i32 * 1_000_000 }
}

pub fn seconds_between(earlier: Option<Timestamp>, later: Option<Timestamp>) -> f64 {
    let (Some(earlier), Some(later)) = (earlier, later) else { return 0.0 };
    let seconds = |time: Timestamp| time.seconds as f64 + f64::from(time.nanos) / 1e9;
    (seconds(later) - seconds(earlier)).max(0.0)
}
