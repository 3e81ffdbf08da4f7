//! The job databases of released versions. Each has a job of every kind, one that failed, one that was cancelled, and one
//! that waits, all labelled so.

use std::fs::{self, File};

use meshplan::v1::{JobState, job_request::Call, job_result::Answer};

use crate::support::{
    Request,
    jobs::{Database, Jobs, plan_of},
    project_path,
};

on_both_databases!(the_database_of_release_0_3_opens_whole);

async fn the_database_of_release_0_3_opens_whole(database: Database) {
    let folder = project_path("tests/data/stored/0.3");
    if let Some(postgres) = &database.postgres {
        let mut restore = postgres.command("pg_restore");
        restore.args(["--no-owner", "--dbname", "postgres"]).stdin(File::open(folder.join("jobs.dump")).unwrap());
        assert!(restore.status().unwrap().success());
    } else {
        fs::copy(folder.join("jobs.db"), database.sandbox.path("jobs.db")).unwrap();
    }
    let request = Request::of(meshplan::read_scenario(folder.join("scenario.json")).unwrap());
    let server = database.server("");
    let jobs = Jobs::at(&server).await;

    let listed = jobs.list(|_| {}).await.unwrap().jobs;
    let labels: Vec<_> = listed.iter().rev().map(|job| job.label.as_str()).collect();
    assert_eq!(labels, ["solve", "upgrade", "outages", "failed", "cancelled", "waiting"]);
    for job in &listed {
        let (events, _) = jobs.follow(&job.id, 0).await;
        let job = jobs.get(&job.id).await.unwrap();
        assert_eq!(events.len(), job.event_count as usize);
        let answer = job.result.as_ref().and_then(|result| result.answer.as_ref());
        match (job.label.as_str(), job.request.as_ref().and_then(|it| it.call.as_ref()), answer) {
            ("solve" | "waiting", Some(Call::Solve(stored)), _) => {
                assert_eq!(stored.scenario, request.0.scenario);
                assert_eq!(request.violations(plan_of(&job)), []);
            }
            ("upgrade", Some(Call::ChooseUpgrades(_)), Some(Answer::Advice(advice))) => {
                assert_eq!(Request::of(advice.scenario.clone().unwrap()).violations(advice.plan.as_ref().unwrap()), []);
            }
            ("outages", Some(Call::RankOutages(_)), Some(Answer::Ranking(ranking))) => {
                assert!(!ranking.outages.is_empty());
            }
            ("failed", _, None) => assert!(job.error.unwrap().reason.starts_with("FAIRNESS_")),
            ("cancelled", _, None) => assert_eq!(job.state(), JobState::Cancelled),
            _ => panic!("{} has the wrong request or result", job.label),
        }
    }
}
