//! Runs many small jobs while servers are killed and PostgreSQL crashes once, and checks how each has ended.

use std::time::Duration;

use futures_util::future::join_all;
use meshplan::v1::{self, JobState};

use super::{
    Request,
    jobs::{Database, Jobs, plan_of, solving},
    networks::plain,
    server::Server,
};

/// The databases themselves note each time that a job is put into a final state.
const SQLITE_AUDIT: &str = "
    CREATE TABLE endings (id TEXT);
    CREATE TRIGGER audit AFTER UPDATE OF state ON jobs WHEN NEW.state NOT IN ('queued', 'running')
        BEGIN INSERT INTO endings VALUES (NEW.id); END";
const POSTGRES_AUDIT: &str = "
    CREATE TABLE endings (id TEXT);
    CREATE FUNCTION audit() RETURNS trigger LANGUAGE plpgsql
        AS 'BEGIN INSERT INTO endings VALUES (NEW.id); RETURN NULL; END';
    CREATE TRIGGER audit AFTER UPDATE OF state ON jobs FOR EACH ROW WHEN (NEW.state NOT IN ('queued', 'running'))
        EXECUTE FUNCTION audit()";

const SETTINGS: &str = "pool.workers = 2\njobs.lease_s = 3";

fn request(number: usize) -> Request {
    Request::new(&plain(number as u64, 8)).gap(0.05).with(|options| options.skip_unreachable_demands = true)
}

fn submission(number: usize) -> v1::SubmitJobRequest {
    let mut submission = solving(&request(number));
    submission.request_id = number.to_string();
    submission
}

/// Panics unless every job ends exactly once, with a valid plan. Returns how many needed more than one attempt.
pub async fn churn(mut database: Database, replicas: usize, count: usize, kills: usize) -> usize {
    let mut servers: Vec<Server> = (0..replicas).map(|_| database.server(SETTINGS)).collect();
    Jobs::at(&servers[0]).await.in_state(JobState::Queued).await;
    let audit = if database.postgres.is_some() { POSTGRES_AUDIT } else { SQLITE_AUDIT };
    sqlx::raw_sql(audit).execute(&mut database.connect().await).await.unwrap();

    let mut ids = Vec::new();
    for wave in 0..kills {
        let numbers = wave * count / kills..(wave + 1) * count / kills;
        let callers = join_all(servers.iter().map(Jobs::at)).await;
        let submit = |number: usize| {
            let jobs = callers[number % replicas].clone();
            tokio::spawn(async move { jobs.submit(submission(number)).await })
        };
        let mut submissions: Vec<_> = numbers.clone().map(submit).collect();
        // The blow falls while some jobs run and others are being submitted.
        let mut answers = join_all(submissions.drain(..numbers.len() / 2)).await;
        drop(servers.remove(0));
        if let Some(postgres) = database.postgres.as_mut().filter(|_| wave == kills / 2) {
            postgres.crash();
            postgres.start();
        }
        servers.push(database.server(SETTINGS));
        answers.extend(join_all(submissions).await);

        let jobs = Jobs::at(&servers[0]).await;
        for (number, answer) in numbers.zip(answers) {
            ids.push(match answer.unwrap() {
                Ok(job) => job.id,
                Err(_) => submit_until_accepted(&jobs, number).await,
            });
        }
    }

    let (jobs, mut retried) = (Jobs::at(&servers[0]).await, 0);
    for (number, id) in ids.iter().enumerate() {
        let job = jobs.done(id).await;
        assert_eq!((job.state(), request(number).violations(plan_of(&job))), (JobState::Succeeded, Vec::new()));
        retried += usize::from(job.attempts > 1);
    }
    let mut connection = database.connect().await;
    let mut endings: Vec<String> =
        sqlx::query_scalar("SELECT id FROM endings").fetch_all(&mut connection).await.unwrap();
    endings.sort();
    ids.sort();
    assert_eq!(endings, ids);
    let totals =
        "SELECT queued, running, stored_bytes - (SELECT CAST(SUM(stored_bytes) AS BIGINT) FROM jobs) FROM job_owners";
    assert_eq!(sqlx::query_as::<_, (i64, i64, i64)>(totals).fetch_one(&mut connection).await.unwrap(), (0, 0, 0));
    retried
}

async fn submit_until_accepted(jobs: &Jobs, number: usize) -> String {
    loop {
        match jobs.submit(submission(number)).await {
            Ok(job) => return job.id,
            Err(status) => assert_eq!(status.code(), tonic::Code::Unavailable, "{status}"),
        }
        tokio::time::sleep(Duration::from_millis(100)).await;
    }
}
