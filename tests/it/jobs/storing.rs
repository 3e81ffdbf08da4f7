//! Submitting, finding, cancelling and deleting, with the only worker kept busy so that jobs stay queued.

use futures_util::future::join_all;
use meshplan::v1::{self, JobKind, JobState, job_request::Call};
use tonic::Code;

use super::tiny;
use crate::support::{
    assert_contains,
    cli::Sandbox,
    jobs::{Database, Jobs, solving, submission},
    postgres::PASSWORD,
    server::{Responses, Server, reason},
};

on_both_databases!(
    a_job_is_whole_after_its_server_is_killed,
    a_request_id_makes_a_repetition_harmless,
    pages_and_filters_list_each_job_once,
    odd_text_is_stored_or_refused_by_name,
    limits_refuse_by_name_until_there_is_room,
);

async fn busy_server(database: &Database, settings: &str) -> (Server, Jobs, Responses) {
    let server = database.server(&format!("pool.workers = 1\n{settings}"));
    let (jobs, solve) = (Jobs::at(&server).await, server.client().await.occupy().await);
    (server, jobs, solve)
}

async fn a_job_is_whole_after_its_server_is_killed(database: Database) {
    let (server, jobs, _solve) = busy_server(&database, "").await;
    let id = jobs.solve(&tiny()).await;
    assert_eq!(reason(&jobs.delete(&id).await.unwrap_err()), "JOB_NOT_DONE");
    let cancelled = jobs.cancel(&id).await.unwrap();
    assert_eq!((cancelled.state(), cancelled.done, cancelled.attempts), (JobState::Cancelled, true, 0));
    assert_eq!(cancelled.expire_time.unwrap().seconds - cancelled.end_time.unwrap().seconds, 30 * 86_400);
    drop(server);

    let server = database.server("");
    let jobs = Jobs::at(&server).await;
    assert_eq!(jobs.get(&id).await.unwrap().request, solving(&tiny()).request);
    assert_eq!(jobs.cancel(&id).await.unwrap(), cancelled);
    jobs.delete(&id).await.unwrap();
    assert_eq!(jobs.get(&id).await.unwrap_err().code(), Code::NotFound);
}

async fn a_request_id_makes_a_repetition_harmless(database: Database) {
    let servers = [database.server(""), database.server("")];
    let callers = [Jobs::at(&servers[0]).await, Jobs::at(&servers[1]).await];
    let mut repeated = solving(&tiny());
    repeated.request_id = "once".to_owned();
    let answers = join_all(callers.iter().cycle().take(10).map(|jobs| jobs.submit(repeated.clone()))).await;
    let listed = callers[0].in_state(JobState::Unspecified).await;
    assert!(listed.len() == 1 && answers.into_iter().all(|job| job.unwrap().id == listed[0]));

    repeated.request = solving(&tiny().slots(7)).request;
    assert_eq!(callers[1].submit(repeated).await.unwrap_err().code(), Code::AlreadyExists);
}

async fn pages_and_filters_list_each_job_once(database: Database) {
    let (_server, jobs, _solve) = busy_server(&database, "").await;
    let mut outages = v1::RankOutagesRequest::default();
    outages.scenario = tiny().0.scenario;
    let mut ids = Vec::new();
    for number in 0..7 {
        let mut next = if number == 2 { submission(Call::RankOutages(outages.clone())) } else { solving(&tiny()) };
        next.label = format!("group {}", number % 2);
        ids.insert(0, jobs.submit(next).await.unwrap().id);
    }
    jobs.cancel(&ids[1]).await.unwrap();
    assert_eq!(jobs.in_state(JobState::Cancelled).await, ids[1..2]);
    let page = jobs.list(|it| (it.kind, it.label) = (JobKind::RankOutages.into(), "group 0".to_owned())).await.unwrap();
    assert_eq!(Vec::from_iter(page.jobs.into_iter().map(|job| job.id)), ids[4..5]);
    assert_eq!(jobs.list(|it| it.label = "group 1".to_owned()).await.unwrap().jobs.len(), 3);

    let (mut listed, mut token) = (Vec::new(), String::new());
    for _ in 0..3 {
        let page = jobs.list(|it| (it.page_size, it.page_token) = (3, token)).await.unwrap();
        listed.extend(page.jobs.into_iter().map(|job| job.id));
        token = page.next_page_token;
        // A newer job does not shift the pages.
        jobs.solve(&tiny()).await;
    }
    assert_eq!((listed, token), (ids, String::new()));
}

async fn odd_text_is_stored_or_refused_by_name(database: Database) {
    let server = database.server("");
    let jobs = Jobs::at(&server).await;
    let mut request = tiny();
    request.0.scenario.as_mut().unwrap().name = format!("a\0{}", "ü".repeat(300));
    let mut odd = solving(&request);
    odd.label = "'); DROP TABLE jobs; -- $1 ☃".to_owned();
    let job = jobs.submit(odd.clone()).await.unwrap();
    assert_eq!((&job.label, job.scenario_name.chars().count()), (&odd.label, 200));

    for label in ["a\0".to_owned(), "x".repeat(201)] {
        odd.label = label;
        assert_contains(jobs.submit(odd.clone()).await.unwrap_err().message(), &["label"]);
    }
    assert_contains(jobs.submit(Default::default()).await.unwrap_err().message(), &["names no call"]);
    assert_contains(jobs.submit(solving(&tiny().gap(-1.0))).await.unwrap_err().message(), &["options.gap"]);
    assert_contains(jobs.list(|it| it.page_token = "x".to_owned()).await.unwrap_err().message(), &["page_token"]);
    assert_contains(jobs.list(|it| it.state = 99).await.unwrap_err().message(), &["state"]);
    assert_eq!(jobs.get("\0").await.unwrap_err().code(), Code::NotFound);
}

async fn limits_refuse_by_name_until_there_is_room(database: Database) {
    let (_server, jobs, _solve) = busy_server(&database, "jobs = {max_queued = 3, max_stored_mb = 1}").await;
    let mut large = tiny();
    large.0.scenario.as_mut().unwrap().name = "x".repeat(600_000);
    let first = jobs.solve(&large).await;
    let refusal = jobs.submit(solving(&large)).await.unwrap_err();
    assert_eq!((refusal.code(), reason(&refusal).as_str()), (Code::ResourceExhausted, "STORE_FULL"));
    assert_contains(refusal.message(), &["jobs.max_stored_mb = 1"]);

    jobs.solve(&tiny()).await;
    jobs.solve(&tiny()).await;
    assert_contains(jobs.submit(solving(&tiny())).await.unwrap_err().message(), &["jobs.max_queued = 3"]);
    jobs.cancel(&first).await.unwrap();
    jobs.delete(&first).await.unwrap();
    jobs.solve(&large).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_caller_sees_only_its_own_jobs_and_fills_only_its_own_share() {
    let database = Database::sqlite();
    let server = database.server("auth.tokens = 'north,south'\njobs.max_stored_mb_per_caller = 1");
    let north = Jobs::at(&server).await.with_token("north");
    let south = north.with_token("south");
    let mut large = tiny();
    large.0.scenario.as_mut().unwrap().name = "x".repeat(600_000);
    let mut same = solving(&large);
    same.request_id = "shared".to_owned();

    let id = north.submit(same.clone()).await.unwrap().id;
    assert_contains(north.submit(solving(&large)).await.unwrap_err().message(), &["max_stored_mb_per_caller"]);
    let other = south.submit(same).await.unwrap().id;
    assert_ne!(id, other);
    assert_eq!(south.in_state(JobState::Unspecified).await, [other]);
    for refusal in [south.get(&id).await.err(), south.cancel(&id).await.err(), south.delete(&id).await.err()] {
        assert_eq!(refusal.unwrap().code(), Code::NotFound);
    }
    assert_eq!(south.watch(&id, 0).await.unwrap_err().code(), Code::NotFound);
    assert_eq!(north.with_token("west").get(&id).await.unwrap_err().code(), Code::Unauthenticated);
}

#[tokio::test(flavor = "multi_thread")]
async fn the_default_database_is_made_by_the_first_job_and_none_turns_jobs_off() {
    let sandbox = Sandbox::new();
    let server = Server::start_in(&sandbox, "", &[("HOME", sandbox.path("home").to_str().unwrap())]);
    server.client().await.solve(tiny().0).await.unwrap();
    assert!(!sandbox.path("home").exists());
    Jobs::at(&server).await.solve(&tiny()).await;
    assert!(sandbox.path("home/.local/state/meshplan/jobs.db").exists());

    let server = Server::start("--database none");
    assert_eq!(reason(&Jobs::at(&server).await.submit(solving(&tiny())).await.unwrap_err()), "JOBS_OFF");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_wrong_postgres_password_is_named_as_the_cause_and_never_shown() {
    let database = Database::postgres();
    let wrong = database.url().replace(PASSWORD, &format!("{PASSWORD}-wrong"));
    let server =
        Server::start_in(&database.sandbox, "", &[("MESHPLAN_DATABASE", &wrong), ("MESHPLAN_LOG_LEVEL", "trace")]);
    let refusal = Jobs::at(&server).await.submit(solving(&tiny())).await.unwrap_err();
    assert_eq!(refusal.code(), Code::Unavailable);
    assert_contains(refusal.message(), &["password authentication failed"]);
    server.client().await.solve(tiny().0).await.unwrap();
    assert!(!(server.log() + refusal.message()).contains(PASSWORD));

    let run =
        database.sandbox.run(&format!("serve --database mysql://me:{PASSWORD}@host/jobs")).fails(2, &["database"]);
    assert!(!run.stderr.contains(PASSWORD));
}
