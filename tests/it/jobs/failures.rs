//! Jobs whose workers, servers or databases fail.

use std::process::{Command, Stdio};

use meshplan::v1::{self, JobState};
use rustix::process::{Pid, Resource, Rlimit, Signal, getrlimit, prlimit};
use tonic::Code;

use super::tiny;
use crate::support::{
    Request, assert_contains,
    churn::churn,
    ending,
    jobs::{Database, Jobs, plan_of, solving},
    server::{Server, endless, reason, signal, wait_until},
};

on_both_databases!(
    another_server_goes_on_from_the_saved_plan,
    a_drain_hands_its_jobs_back_without_waiting_for_the_lease,
    a_job_that_keeps_losing_its_worker_fails_with_that_reason,
);

const SHORT_LEASE: &str = "jobs.lease_s = 3";
const LONG_LEASE: &str = "jobs.lease_s = 3600";

/// A server, and its job that has saved a plan.
async fn at_work(database: &Database, settings: &str) -> (Server, Jobs, v1::Job) {
    at_work_on(&endless(), database, settings).await
}

async fn at_work_on(request: &Request, database: &Database, settings: &str) -> (Server, Jobs, v1::Job) {
    let server = database.server(settings);
    let jobs = Jobs::at(&server).await;
    let job = jobs.until(&jobs.solve(request).await, |job| job.result.is_some()).await;
    (server, jobs, job)
}

async fn another_server_goes_on_from_the_saved_plan(database: Database) {
    let (first, _, before) = at_work(&database, SHORT_LEASE).await;
    drop(first);
    let second = database.server("");
    let jobs = Jobs::at(&second).await;
    let saved = jobs.get(&before.id).await.unwrap();
    jobs.until(&before.id, |job| job.attempts == 2 && job.event_count > saved.event_count + 1).await;
    jobs.cancel(&before.id).await.unwrap();
    let after = jobs.get(&before.id).await.unwrap();
    assert!(plan_of(&after).throughput_mbps >= plan_of(&saved).throughput_mbps);
    assert_eq!(endless().violations(plan_of(&after)), []);
    second.wait_for_metric("meshplan_jobs_lost_leases_total 1");
}

#[tokio::test(flavor = "multi_thread")]
async fn an_attempt_with_no_time_for_a_plan_ends_with_the_saved_one() {
    let database = Database::sqlite();
    let (mut first, _, job) = at_work_on(&endless().with(|it| it.time_limit_s = None), &database, LONG_LEASE).await;
    signal(first.id(), Signal::TERM);
    assert_eq!(first.exit_code(), Some(0));
    // The next worker is frozen, so its time runs out however fast the machine is.
    let second = database.server("limits.max_time_limit_s = 2");
    signal(wait_until("a worker starts", || second.workers().pop()), Signal::STOP);
    let after = Jobs::at(&second).await.done(&job.id).await;
    assert_eq!(after.state(), JobState::Succeeded);
    assert!(plan_of(&after).throughput_mbps >= plan_of(&job).throughput_mbps);
    assert_eq!(ending(plan_of(&after)).0, v1::TerminationReason::Feasible);
}

async fn a_drain_hands_its_jobs_back_without_waiting_for_the_lease(database: Database) {
    let (mut first, _, job) = at_work(&database, &format!("{LONG_LEASE}\nshutdown.grace_s = 3600")).await;
    let second = database.server("");
    signal(first.id(), Signal::TERM);
    assert_eq!(first.exit_code(), Some(0));
    let job = Jobs::at(&second).await.until(&job.id, |job| job.attempts == 2).await;
    assert!(job.result.is_some() && !job.done);
}

async fn a_job_that_keeps_losing_its_worker_fails_with_that_reason(database: Database) {
    let (server, jobs, job) = at_work(&database, LONG_LEASE).await;
    let mut killed = Vec::new();
    for attempt in 1..=3 {
        jobs.until(&job.id, |job| job.attempts == attempt).await;
        killed.push(wait_until("a worker starts", || server.workers().into_iter().find(|it| !killed.contains(it))));
        signal(killed[killed.len() - 1], Signal::KILL);
    }
    let job = jobs.done(&job.id).await;
    let error = job.error.clone().unwrap();
    assert_eq!((job.state(), job.attempts, error.reason.as_str()), (JobState::Failed, 3, "WORKER_CRASHED"));
    assert_contains(&error.message, &["jobs.max_crashes = 3", "signal 9"]);
    assert_eq!(ending(plan_of(&job)).1, v1::Limit::Interrupted);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_job_that_keeps_losing_its_server_fails_with_that_reason() {
    let database = Database::sqlite();
    let (first, _, job) = at_work(&database, SHORT_LEASE).await;
    drop(first);
    let second = database.server("jobs.max_lost_leases = 1");
    assert_eq!(Jobs::at(&second).await.done(&job.id).await.error.unwrap().reason, "SERVERS_LOST");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_server_that_has_lost_its_lease_cannot_write_to_postgres() {
    let database = Database::postgres();
    let (first, _, job) = at_work(&database, &format!("{SHORT_LEASE}\npool.workers = 1")).await;
    signal(first.id(), Signal::STOP);
    let second = database.server(LONG_LEASE);
    let jobs = Jobs::at(&second).await;
    signal(wait_until("the job is taken over", || second.workers().pop()), Signal::STOP);

    signal(first.id(), Signal::CONT);
    wait_until("it gives up", || first.log().contains("another server has taken it over").then_some(()));
    wait_until("its worker is stopped", || first.workers().is_empty().then_some(()));
    let job = jobs.get(&job.id).await.unwrap();
    assert_eq!((job.state(), job.attempts), (JobState::Running, 2));
}

#[tokio::test(flavor = "multi_thread")]
async fn while_postgres_is_away_calls_go_on_and_no_job_is_lost() {
    let mut database = Database::postgres();
    let (server, jobs, running) =
        at_work(&database, &format!("{LONG_LEASE}\npool.workers = 2\njobs.workers = 1")).await;
    let queued = jobs.solve(&tiny()).await;

    database.postgres.as_mut().unwrap().crash();
    let refusal = jobs.submit(solving(&tiny())).await.unwrap_err();
    assert_eq!((refusal.code(), reason(&refusal).as_str()), (Code::Unavailable, "DATABASE_AWAY"));
    let client = server.client().await;
    client.solve(tiny().0).await.unwrap();
    client.until_health_of_jobs_is(false).await;

    database.postgres.as_mut().unwrap().start();
    client.until_health_of_jobs_is(true).await;
    assert_eq!(jobs.until(&running.id, |_| true).await.attempts, 1);
    jobs.cancel(&running.id).await.unwrap();
    assert_eq!(jobs.done(&queued).await.state(), JobState::Succeeded);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_database_that_cannot_grow_refuses_new_jobs_and_loses_none() {
    let database = Database::sqlite();
    // With that signal ignored, a limit on the size of files makes writes fail as a full disk does.
    let script =
        format!("trap '' XFSZ; exec \"$0\" serve --listen 127.0.0.1:0 --workers 1 --database {}", database.url());
    let mut command = Command::new("/bin/sh");
    command.args(["-c", &script, env!("CARGO_BIN_EXE_meshplan")]).env_clear().stderr(Stdio::piped());
    let server = Server::spawn(&mut command);
    let (jobs, client) = (Jobs::at(&server).await, server.client().await);
    let blocking = client.occupy().await;
    let accepted = jobs.solve(&tiny()).await;

    let (process, usual) = (Pid::from_raw(server.id() as i32), getrlimit(Resource::Fsize));
    prlimit(process, Resource::Fsize, Rlimit { current: Some(1), ..usual }).unwrap();
    assert_contains(jobs.submit(solving(&tiny())).await.unwrap_err().message(), &["the job database"]);
    drop(blocking);
    client.solve(tiny().0).await.unwrap();
    assert_eq!(jobs.get(&accepted).await.unwrap().state(), JobState::Queued);

    prlimit(process, Resource::Fsize, usual).unwrap();
    assert_eq!(jobs.done(&accepted).await.state(), JobState::Succeeded);
    assert_eq!(jobs.in_state(JobState::Unspecified).await, [accepted]);
}

#[tokio::test(flavor = "multi_thread")]
async fn every_job_ends_once_on_three_replicas_that_are_killed_while_postgres_crashes() {
    churn(Database::postgres(), 3, 100, 5).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn every_job_ends_once_on_sqlite_with_its_server_killed_again_and_again() {
    churn(Database::sqlite(), 1, 100, 5).await;
}
