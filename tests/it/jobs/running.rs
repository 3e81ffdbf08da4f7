//! Jobs on servers that work.

use meshplan::v1::{self, JobState, job_request::Call, job_result::Answer};
use tonic::Code;

use super::tiny;
use crate::support::{
    assert_contains, ending,
    jobs::{Database, Jobs, plan_of, submission},
    server::{endless, finish, wait_until},
};

on_both_databases!(
    each_kind_of_job_gives_what_its_call_gives,
    a_cancelled_job_keeps_its_best_plan_and_frees_its_worker,
    callers_take_turns,
    a_job_that_is_done_expires,
);

async fn each_kind_of_job_gives_what_its_call_gives(database: Database) {
    let servers = [database.server(""), database.server("")];
    let (jobs, elsewhere) = (Jobs::at(&servers[0]).await, Jobs::at(&servers[1]).await);
    let job = elsewhere.done(&jobs.solve(&tiny()).await).await;
    assert_eq!((job.state(), job.attempts, plan_of(&job)), (JobState::Succeeded, 1, &tiny().solve()));

    let (mut outages, mut upgrades) = (v1::RankOutagesRequest::default(), v1::ChooseUpgradesRequest::default());
    (outages.scenario, outages.options) = (tiny().0.scenario, tiny().0.options);
    (upgrades.scenario, upgrades.options, upgrades.budget) = (tiny().0.scenario, tiny().0.options, Some(1.0));
    upgrades.offers.get_or_insert_default().gateway_cost = Some(1.0);
    for (call, expected) in [
        (Call::RankOutages(outages.clone()), Answer::Ranking(meshplan::rank_outages(&outages, drop).unwrap())),
        (Call::ChooseUpgrades(upgrades.clone()), Answer::Advice(meshplan::choose_upgrades(&upgrades, drop).unwrap())),
    ] {
        let job = elsewhere.done(&jobs.submit(submission(call)).await.unwrap().id).await;
        assert_eq!(job.result.unwrap().answer, Some(expected));
    }

    let impossible = tiny().with(|options| options.min_fairness = 1.0);
    let job = jobs.done(&jobs.solve(&impossible).await).await;
    let (refusal, error) =
        (servers[0].client().await.solve(impossible.0).await.unwrap_err(), job.error.clone().unwrap());
    assert_eq!((job.state(), job.attempts), (JobState::Failed, 1));
    assert_eq!((error.code, error.message.as_str()), (refusal.code().into(), refusal.message()));
    assert!(error.reason == "FAIRNESS_INFEASIBLE" && error.metadata.contains_key("fairness_upper_bound"));
}

async fn a_cancelled_job_keeps_its_best_plan_and_frees_its_worker(database: Database) {
    let server = database.server("");
    let jobs = Jobs::at(&server).await;
    let id = jobs.solve(&endless()).await;
    let running = jobs.until(&id, |job| job.result.is_some()).await;
    assert_eq!((running.state(), &plan_of(&running).termination), (JobState::Running, &None));

    let count = jobs.cancel(&id).await.unwrap().event_count;
    wait_until("the worker is stopped", || server.workers().is_empty().then_some(()));
    let job = jobs.get(&id).await.unwrap();
    assert_eq!((job.state(), job.event_count), (JobState::Cancelled, count));
    assert_eq!(ending(plan_of(&job)), (v1::TerminationReason::Feasible, v1::Limit::Cancelled));
    assert_contains(&plan_of(&job).termination.as_ref().unwrap().detail, &["cancellation"]);
    assert_eq!(endless().violations(plan_of(&job)), []);
}

async fn callers_take_turns(database: Database) {
    let server = database.server("pool.workers = 1\nauth.tokens = 'greedy,modest'");
    let greedy = Jobs::at(&server).await.with_token("greedy");
    let modest = greedy.with_token("modest");
    let first = greedy.solve(&endless()).await;
    greedy.until(&first, |job| job.state() == JobState::Running).await;
    let second = greedy.solve(&endless()).await;
    let late = modest.solve(&tiny()).await;
    server.wait_for_metric("meshplan_jobs_queued 2");
    assert_contains(&server.metrics(), &["meshplan_jobs_running 1", "meshplan_jobs_queue_age_seconds "]);

    greedy.cancel(&first).await.unwrap();
    assert_eq!(modest.done(&late).await.state(), JobState::Succeeded);
    greedy.until(&second, |job| job.state() == JobState::Running).await;
}

async fn a_job_that_is_done_expires(database: Database) {
    let server = database.server("jobs.retention_s = 1");
    let jobs = Jobs::at(&server).await;
    let id = jobs.solve(&tiny()).await;
    server.wait_for_metric("meshplan_jobs_ended_total{state=\"succeeded\"} 1");
    let other = jobs.solve(&endless()).await;
    jobs.until(&other, |job| job.result.is_some()).await;
    server.wait_for_metric("meshplan_jobs_running 1");
    jobs.cancel(&other).await.unwrap();
    server.wait_for_metric("meshplan_jobs_stored_bytes 0");
    assert_eq!(jobs.get(&id).await.unwrap_err().code(), Code::NotFound);
}

#[tokio::test(flavor = "multi_thread")]
async fn jobs_and_streaming_calls_share_the_workers() {
    let database = Database::sqlite();
    let server = database.server("pool.workers = 2\njobs.workers = 1");
    let (jobs, client) = (Jobs::at(&server).await, server.client().await);
    let (first, second) = (jobs.solve(&endless()).await, jobs.solve(&endless()).await);
    jobs.until(&first, |job| job.result.is_some()).await;
    let _beside = client.occupy().await;
    assert_eq!(jobs.get(&second).await.unwrap().state(), JobState::Queued);

    let waiting = client.start(tiny().0).await.unwrap();
    server.wait_for_metric("meshplan_queue_depth 1");
    jobs.cancel(&first).await.unwrap();
    finish(waiting).await.unwrap();
    jobs.until(&second, |job| job.state() == JobState::Running).await;
}
