//! A server's hold on a running job.
//!
//! Every write checks, with the job's row locked, that the job still runs under this attempt's number. So a server that
//! has lost its lease cannot write, however long it was frozen or cut off.

use tonic::Status;

use super::{
    database::{Connections, Fault, Transaction},
    record::{Record, state_word},
};
use crate::{
    api::{v1, v1::JobState},
    service::telemetry::metrics::METRICS,
};

pub struct Lease {
    /// As it was when the attempt began.
    pub record: Record,
    duration_ms: i64,
}

/// What an attempt has produced and not yet stored.
#[derive(Clone, Default)]
pub struct News {
    /// Each with its sequence number, so that storing them twice does no harm.
    pub events: Vec<(u32, Vec<u8>)>,
    pub answer: Option<Vec<u8>>,
}

/// How an attempt ends.
pub enum Ending {
    Succeeded,
    Failed(Status),
    /// The job waits for another attempt.
    Crashed,
    HandedBack,
}

/// The oldest job of the caller with the fewest running, and among those of the one that was served least recently.
pub async fn next_in_line(connections: Connections) -> Result<Option<Record>, Fault> {
    let query = sqlx::query(
        "SELECT * FROM jobs WHERE state = 'queued'
             AND owner = (SELECT owner FROM job_owners WHERE queued > 0 ORDER BY running, last_turn_ms LIMIT 1)
         ORDER BY number LIMIT 1",
    );
    Ok(query.fetch_optional(&connections.readers).await?.as_ref().map(Record::read).transpose()?)
}

impl Lease {
    /// Nothing if another server was quicker, or the job was cancelled.
    pub async fn take(connections: Connections, id: &str, duration_s: u32) -> Result<Option<Self>, Fault> {
        let Some((queued, mut transaction)) = Record::lock(&connections, id).await? else { return Ok(None) };
        if queued.job.state() != JobState::Queued {
            return Ok(None);
        }
        let record = queued.change_state(&mut transaction, JobState::Running, None).await?;
        let query = sqlx::query("UPDATE job_owners SET last_turn_ms = (SELECT now_ms FROM job_clock) WHERE owner = $1");
        query.bind(&record.owner).execute(&mut *transaction).await?;
        let lease = Self { record, duration_ms: 1000 * i64::from(duration_s) };
        lease.extend(&mut transaction).await?;
        transaction.commit().await?;
        Ok(Some(lease))
    }

    /// Stores `news` and renews the lease. Returns whether it was still held.
    pub async fn save(&self, connections: Connections, news: News) -> Result<bool, Fault> {
        let Some((record, mut transaction)) = self.lock(&connections).await? else { return Ok(false) };
        store(&mut transaction, &record, news).await?;
        self.extend(&mut transaction).await?;
        transaction.commit().await?;
        Ok(true)
    }

    /// Stores `news` and gives the job up. Returns whether the lease was still held.
    pub async fn end(&self, connections: Connections, news: News, ending: &Ending) -> Result<bool, Fault> {
        let Some((record, mut transaction)) = self.lock(&connections).await? else { return Ok(false) };
        store(&mut transaction, &record, news).await?;
        let (state, error) = match ending {
            Ending::Succeeded => (JobState::Succeeded, None),
            Ending::Failed(status) => (JobState::Failed, Some(v1::JobError::from(status))),
            Ending::Crashed | Ending::HandedBack => (JobState::Queued, None),
        };
        if let Ending::Crashed = ending {
            let query = sqlx::query("UPDATE jobs SET crashes = crashes + 1 WHERE number = $1");
            query.bind(record.number).execute(&mut *transaction).await?;
        }
        record.change_state(&mut transaction, state, error.as_ref()).await?;
        transaction.commit().await?;
        if state != JobState::Queued {
            METRICS.count_ended_job(state_word(state));
        }
        Ok(true)
    }

    async fn lock(&self, connections: &Connections) -> Result<Option<(Record, Transaction)>, Fault> {
        let own = &self.record.job;
        let locked = Record::lock(connections, &own.id).await?;
        Ok(locked.filter(|(record, _)| record.job.state() == JobState::Running && record.job.attempts == own.attempts))
    }

    async fn extend(&self, transaction: &mut Transaction) -> Result<(), Fault> {
        let query =
            sqlx::query("UPDATE jobs SET lease_ends_ms = (SELECT now_ms FROM job_clock) + $2 WHERE number = $1");
        query.bind(self.record.number).bind(self.duration_ms).execute(&mut **transaction).await?;
        Ok(())
    }
}

/// No limit on stored bytes applies here: a job that was accepted keeps all that it produces.
async fn store(transaction: &mut Transaction, record: &Record, news: News) -> Result<(), Fault> {
    let (mut event_count, mut answer_bytes, mut growth) = (record.job.event_count, record.answer_bytes as i64, 0);
    for (sequence, message) in news.events {
        if sequence <= event_count {
            continue;
        }
        event_count = sequence;
        growth += message.len() as i64;
        sqlx::query("INSERT INTO job_events (job, sequence, attempt, message) VALUES ($1, $2, $3, $4)")
            .bind(record.number)
            .bind(i64::from(sequence))
            .bind(i64::from(record.job.attempts))
            .bind(message)
            .execute(&mut **transaction)
            .await?;
    }
    if let Some(answer) = news.answer {
        growth += answer.len() as i64 - answer_bytes;
        answer_bytes = answer.len() as i64;
        let query = sqlx::query(
            "INSERT INTO job_answers (job, message) VALUES ($1, $2)
             ON CONFLICT (job) DO UPDATE SET message = excluded.message",
        );
        query.bind(record.number).bind(answer).execute(&mut **transaction).await?;
    }
    if growth == 0 && event_count == record.job.event_count {
        return Ok(());
    }
    sqlx::query(
        "UPDATE jobs SET event_count = $2, answer_bytes = $3, stored_bytes = stored_bytes + $4 WHERE number = $1",
    )
    .bind(record.number)
    .bind(i64::from(event_count))
    .bind(answer_bytes)
    .bind(growth)
    .execute(&mut **transaction)
    .await?;
    record.charge_owner(transaction, growth).await
}
