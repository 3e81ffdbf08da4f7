//! What jobs survive, what they cost, and how the store scales.

use std::time::Instant;

use meshplan::v1::JobState;

use crate::{
    Suite, Verdicts, median,
    service::milliseconds_since,
    support::{
        Request,
        churn::churn,
        jobs::{Database, Jobs, plan_of},
        server::endless,
        small,
    },
};

const ROUNDS: usize = 300;

/// Copies the first job, with its request, its answer and ten of its events, 100,000 times for the same caller.
const COPY_JOBS: &str = "
    WITH RECURSIVE copies (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM copies WHERE n < 100000)
    INSERT INTO jobs (id, owner, request_id, request_sha256, kind, state, label, scenario_name, traceparent, created_ms,
                      ended_ms, retention_ms, expires_ms, decoded_bytes, answer_bytes, stored_bytes)
    SELECT substr(id, 25) || n, owner, 'copy ' || n, request_sha256, kind, state, 'copy', scenario_name, traceparent,
           created_ms, ended_ms, retention_ms, expires_ms, decoded_bytes, answer_bytes, stored_bytes
    FROM copies, jobs WHERE number = 1";
const COPY_PARTS: &str = "
    INSERT INTO job_requests SELECT number, message FROM jobs, job_requests WHERE label = 'copy' AND job = 1;
    INSERT INTO job_answers SELECT number, message FROM jobs, job_answers WHERE label = 'copy' AND job = 1;
    INSERT INTO job_events SELECT number, sequence, 1, message FROM jobs, job_events
    WHERE label = 'copy' AND job = 1 AND sequence <= 10";

pub fn run(_: &Suite, verdicts: &mut Verdicts) {
    tokio::runtime::Runtime::new().unwrap().block_on(async {
        for (name, database) in [("SQLite", Database::sqlite as fn() -> Database), ("PostgreSQL", Database::postgres)] {
            overhead(name, database(), verdicts).await;
            scale(name, database(), verdicts).await;
        }
        takeover(verdicts).await;
        for (what, database, replicas) in [
            ("three replicas killed 20 times, and PostgreSQL once", Database::postgres(), 3),
            ("SQLite, with its server killed 20 times", Database::sqlite(), 1),
        ] {
            let measured = format!("all; {} took several attempts", churn(database, replicas, 1000, 20).await);
            verdicts.add(&format!("1,000 jobs on {what}"), "each ends once, with a valid plan", measured, true);
        }
    });
}

async fn overhead(name: &str, database: Database, verdicts: &mut Verdicts) {
    let (server, request) = (database.server(""), Request::new(&small("chain")));
    let (client, jobs) = (server.client().await, Jobs::at(&server).await);
    let (mut calls, mut submitted) = (Vec::new(), Vec::new());
    for _ in 0..ROUNDS {
        let started = Instant::now();
        client.solve(request.0.clone()).await.unwrap();
        calls.push(milliseconds_since(started));
        let started = Instant::now();
        plan_of(&jobs.follow(&jobs.solve(&request).await, 0).await.1);
        submitted.push(milliseconds_since(started));
    }
    let (call, job) = (median(calls), median(submitted));
    let what = format!("a tiny job on {name} from submit to result, against the streaming call");
    verdicts.add(&what, "≤ 50 ms more", format!("{:.1} ms over {call:.1} ms", job - call), job - call <= 50.0);
}

async fn scale(name: &str, database: Database, verdicts: &mut Verdicts) {
    let server = database.server("");
    let jobs = Jobs::at(&server).await;
    let empty = median_times(&jobs).await;
    let mut connection = database.connect().await;
    sqlx::raw_sql(COPY_JOBS).execute(&mut connection).await.unwrap();
    if database.postgres.is_some() {
        // Its autovacuum does this while a store grows at any real pace.
        sqlx::raw_sql("ANALYZE jobs").execute(&mut connection).await.unwrap();
    }
    sqlx::raw_sql(COPY_PARTS).execute(&mut connection).await.unwrap();
    if database.postgres.is_some() {
        sqlx::raw_sql("ANALYZE; CHECKPOINT").execute(&mut connection).await.unwrap();
    }
    let full = median_times(&jobs).await;
    let ratios: [f64; 4] = std::array::from_fn(|call| full[call] / empty[call]);
    verdicts.add(
        &format!("submit, get, list and a list by state on {name} with 100,000 jobs, against a new store"),
        "≤ 2 times",
        ratios.map(|ratio| format!("{ratio:.2}")).join(", "),
        ratios.iter().all(|&ratio| ratio <= 2.0),
    );
}

async fn median_times(jobs: &Jobs) -> [f64; 4] {
    let (request, mut times) = (Request::new(&small("chain")), [const { Vec::new() }; 4]);
    for _ in 0..ROUNDS {
        let started = Instant::now();
        let id = jobs.solve(&request).await;
        times[0].push(milliseconds_since(started));
        jobs.follow(&id, u32::MAX).await;

        let started = Instant::now();
        jobs.get(&id).await.unwrap();
        times[1].push(milliseconds_since(started));
        // No job has failed, so a search without an index would read them all.
        for (call, state) in [(2, JobState::Unspecified), (3, JobState::Failed)] {
            let started = Instant::now();
            jobs.list(|it| it.state = state.into()).await.unwrap();
            times[call].push(milliseconds_since(started));
        }
    }
    times.map(median)
}

async fn takeover(verdicts: &mut Verdicts) {
    let database = Database::postgres();
    let first = database.server("");
    let id = Jobs::at(&first).await.solve(&endless().time_limit(10.0)).await;
    Jobs::at(&first).await.until(&id, |job| job.result.is_some()).await;
    let second = database.server("");
    let jobs = Jobs::at(&second).await;
    tokio::time::sleep(std::time::Duration::from_secs(3)).await;

    drop(first);
    let (killed, saved) = (Instant::now(), jobs.get(&id).await.unwrap());
    jobs.until(&id, |job| job.attempts == 2).await;
    let seconds = killed.elapsed().as_secs_f64();
    let [before, after] = [&saved, &jobs.done(&id).await].map(|job| plan_of(job).throughput_mbps);
    verdicts.add(
        "a replica killed during a long solve",
        "another goes on within 30 s, and ends no worse",
        format!("{seconds:.1} s; from {before:.1} to {after:.1} Mbit/s"),
        seconds <= 30.0 && after >= before,
    );
}
