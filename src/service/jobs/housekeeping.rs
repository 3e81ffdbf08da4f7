//! What every server does for the whole database: takes back the jobs of silent servers, deletes expired jobs, and
//! measures the queue. Each change locks its job first, so several servers may do this at once.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use sqlx::Row;
use tonic::{Code, Status};

use super::{
    Store,
    database::{Connections, Fault},
    record::{Record, state_word},
};
use crate::{
    api::{v1, v1::JobState},
    service::{
        status::{reason, with_reason},
        telemetry::metrics::METRICS,
    },
};

const TIME_BETWEEN_ROUNDS: Duration = Duration::from_secs(1);

/// No lease could be renewed while the database was away, so their holders get this long once it is back.
const TIME_TO_RENEW: Duration = Duration::from_secs(5);

pub async fn run(store: Arc<Store>) {
    let mut last_failure: Option<Instant> = None;
    loop {
        if !store.database.location.is_unused() {
            let may_take_back = last_failure.is_none_or(|failure| failure.elapsed() > TIME_TO_RENEW);
            let is_usable = round(&store, may_take_back).await.is_ok();
            store.is_usable.send_replace(is_usable);
            if !is_usable {
                last_failure = Some(Instant::now());
            }
        }
        tokio::time::sleep(TIME_BETWEEN_ROUNDS).await;
    }
}

async fn round(store: &Store, may_take_back: bool) -> Result<(), Status> {
    let database = &store.database;
    database.run(measure).await?;
    if may_take_back {
        let sql = "SELECT id FROM jobs WHERE state = 'running' AND lease_ends_ms < (SELECT now_ms FROM job_clock)";
        for id in database.run(|it| ids(it, sql)).await? {
            database.run(|it| take_back(it, &id, store.config.max_lost_leases)).await?;
            store.queued.notify_one();
        }
    }
    let sql = "SELECT id FROM jobs WHERE expires_ms < (SELECT now_ms FROM job_clock) ORDER BY expires_ms LIMIT 200";
    for id in database.run(|it| ids(it, sql)).await? {
        database.run(|it| delete(it, &id)).await?;
    }
    Ok(())
}

async fn ids(connections: Connections, sql: &'static str) -> Result<Vec<String>, Fault> {
    Ok(sqlx::query_scalar(sql).fetch_all(&connections.readers).await?)
}

async fn take_back(connections: Connections, id: &str, most_lost_leases: u32) -> Result<(), Fault> {
    let Some((record, mut transaction)) = Record::lock(&connections, id).await? else { return Ok(()) };
    let now_ms: i64 = sqlx::query_scalar("SELECT now_ms FROM job_clock").fetch_one(&mut *transaction).await?;
    if record.job.state() != JobState::Running || record.lease_ends_ms >= now_ms {
        return Ok(());
    }
    let query = sqlx::query("UPDATE jobs SET lost_leases = lost_leases + 1 WHERE number = $1");
    query.bind(record.number).execute(&mut *transaction).await?;
    if record.lost_leases + 1 < i64::from(most_lost_leases) {
        record.change_state(&mut transaction, JobState::Queued, None).await?;
        transaction.commit().await?;
    } else {
        // It may be the job itself that brings its servers down.
        let message = format!("the job has lost as many servers as jobs.max_lost_leases = {most_lost_leases} allows");
        let error = v1::JobError::from(&with_reason(Code::Internal, reason::SERVERS_LOST, message));
        record.change_state(&mut transaction, JobState::Failed, Some(&error)).await?;
        transaction.commit().await?;
        METRICS.count_ended_job(state_word(JobState::Failed));
    }
    METRICS.lost_leases.add(1, &[]);
    tracing::warn!(job = id, attempt = record.job.attempts, "took a job back from a server that has gone silent");
    Ok(())
}

async fn delete(connections: Connections, id: &str) -> Result<(), Fault> {
    if let Some((record, mut transaction)) = Record::lock(&connections, id).await? {
        record.delete(&mut transaction).await?;
        transaction.commit().await?;
    }
    Ok(())
}

async fn measure(connections: Connections) -> Result<(), Fault> {
    let query = sqlx::query(
        "SELECT CAST(SUM(queued) AS BIGINT), CAST(SUM(running) AS BIGINT), CAST(SUM(stored_bytes) AS BIGINT),
             (SELECT now_ms FROM job_clock) - (SELECT created_ms FROM jobs WHERE state = 'queued' ORDER BY number LIMIT 1)
         FROM job_owners",
    );
    let row = query.fetch_one(&connections.readers).await?;
    let figure = |column: usize| row.try_get::<Option<i64>, _>(column).map(Option::unwrap_or_default);
    METRICS.queued_jobs.record(figure(0)?, &[]);
    METRICS.running_jobs.record(figure(1)?, &[]);
    METRICS.stored_bytes.record(figure(2)?, &[]);
    METRICS.oldest_job_age.record(figure(3)? as f64 / 1000.0, &[]);
    Ok(())
}
