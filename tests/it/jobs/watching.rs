//! A job's events, from any server and from any point on.

use meshplan::v1::{self, JobState, job_event, watch_job_response::Update};
use rustix::process::Signal;
use tonic::{Code, Streaming};

use super::tiny;
use crate::support::{
    Request, bundled,
    jobs::{Database, Jobs, plan_of},
    server::{endless, reason, signal, within},
};

on_both_databases!(a_watch_has_the_calls_events_from_any_point_on, a_watch_goes_on_elsewhere_after_a_drain);

async fn next(responses: &mut Streaming<v1::WatchJobResponse>) -> Result<Update, tonic::Status> {
    Ok(responses.message().await?.unwrap().update.unwrap())
}

async fn a_watch_has_the_calls_events_from_any_point_on(database: Database) {
    let servers = [database.server(""), database.server("")];
    let (jobs, elsewhere) = (Jobs::at(&servers[0]).await, Jobs::at(&servers[1]).await);
    let request = Request::new(&bundled("n60-prim-r2c4")).method(v1::Method::Sweep);
    let id = jobs.solve(&request.clone().with(|options| options.stream_plans = true)).await;
    let (events, job) = elsewhere.follow(&id, 0).await;

    let solve_event = |event: &v1::JobEvent| match &event.response {
        Some(job_event::Response::Solve(response)) => response.event.clone().unwrap(),
        other => panic!("{other:?}"),
    };
    let (plan, expected) = request.solve_with_events();
    assert_eq!(Vec::from_iter(events.iter().map(solve_event)), expected);
    assert_eq!(plan_of(&job).schedule, plan.schedule);
    assert!(events.iter().map(|event| event.sequence).eq(1..=job.event_count));
    assert_eq!(jobs.follow(&id, 5).await, (events[5..].to_vec(), job.clone()));
    assert_eq!(jobs.follow(&id, u32::MAX).await, (Vec::new(), job));
}

async fn a_watch_goes_on_elsewhere_after_a_drain(database: Database) {
    let first = database.server("");
    let jobs = Jobs::at(&first).await;
    let id = jobs.solve(&endless()).await;
    let (mut responses, mut sequences) = (jobs.watch(&id, 0).await.unwrap(), Vec::new());
    let ending = loop {
        match next(&mut responses).await {
            Ok(Update::Event(event)) => sequences.push(event.sequence),
            Ok(_) => continue,
            Err(status) => break status,
        }
        if sequences.len() == 1 {
            signal(first.id(), Signal::TERM);
        }
    };
    assert_eq!(reason(&ending), "SHUTTING_DOWN");

    let second = database.server("");
    let jobs = Jobs::at(&second).await;
    let mut responses = jobs.watch(&id, sequences[sequences.len() - 1]).await.unwrap();
    loop {
        if let Update::Event(event) = next(&mut responses).await.unwrap() {
            sequences.push(event.sequence);
            if event.attempt == 2 {
                break;
            }
        }
    }
    assert_eq!(sequences, Vec::from_iter(1..=sequences.len() as u32));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_watch_outlasts_a_restart_of_postgres_and_ends_at_its_deadline() {
    let mut database = Database::postgres();
    let server = database.server("pool.workers = 1");
    let (jobs, client) = (Jobs::at(&server).await, server.client().await);
    let blocking = client.occupy().await;
    let id = jobs.solve(&tiny()).await;

    let mut request = v1::WatchJobRequest::default();
    request.id = id.clone();
    let mut brief = client.stream("WatchJob", within(1, request)).await;
    while let Ok(responses) = &mut brief {
        if let Err(status) = next(responses).await {
            brief = Err(status);
        }
    }
    assert!([Code::DeadlineExceeded, Code::Cancelled].contains(&brief.unwrap_err().code()));

    let mut responses = jobs.watch(&id, u32::MAX).await.unwrap();
    assert!(matches!(next(&mut responses).await, Ok(Update::Job(job)) if job.state() == JobState::Queued));
    database.postgres.as_mut().unwrap().crash();
    client.until_health_of_jobs_is(false).await;
    database.postgres.as_mut().unwrap().start();
    drop(blocking);
    while !matches!(next(&mut responses).await.unwrap(), Update::Job(job) if job.state() == JobState::Succeeded) {}
}
