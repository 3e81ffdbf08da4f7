//! Backups as the manual describes them, and databases of other releases.

use std::process::{Command, Stdio};

use meshplan::v1::JobState;

use super::tiny;
use crate::support::{
    assert_contains,
    jobs::{Database, Jobs},
    server::endless,
};

on_both_databases!(a_backup_of_a_running_server_has_its_jobs, a_database_of_a_later_release_is_refused);

fn restored_backup(database: &Database) -> Database {
    let Some(postgres) = &database.postgres else {
        let copy = Database::sqlite();
        let statement = format!("VACUUM INTO '{}'", copy.sandbox.path("jobs.db").display());
        assert!(
            Command::new("sqlite3").arg(database.sandbox.path("jobs.db")).arg(statement).status().unwrap().success()
        );
        return copy;
    };
    let copy = Database::postgres();
    let mut dump = postgres.command("pg_dump").args(["--format", "custom"]).stdout(Stdio::piped()).spawn().unwrap();
    let mut restore = copy.postgres.as_ref().unwrap().command("pg_restore");
    restore.args(["--no-owner", "--dbname", "postgres"]).stdin(dump.stdout.take().unwrap());
    assert!(restore.status().unwrap().success() && dump.wait().unwrap().success());
    copy
}

async fn a_backup_of_a_running_server_has_its_jobs(database: Database) {
    let server = database.server("jobs.lease_s = 3");
    let jobs = Jobs::at(&server).await;
    let done = jobs.done(&jobs.solve(&tiny()).await).await;
    let running = jobs.until(&jobs.solve(&endless()).await, |job| job.result.is_some()).await;
    let copy = restored_backup(&database);
    drop(server);

    let server = copy.server("");
    let jobs = Jobs::at(&server).await;
    assert_eq!(jobs.get(&done.id).await.unwrap(), done);
    assert!(jobs.until(&running.id, |job| job.attempts > running.attempts).await.result.is_some());
    jobs.cancel(&running.id).await.unwrap();
    assert_eq!(jobs.done(&jobs.solve(&tiny()).await).await.state(), JobState::Succeeded);
}

async fn a_database_of_a_later_release_is_refused(database: Database) {
    let id = Jobs::at(&database.server("")).await.solve(&tiny()).await;
    let later = "INSERT INTO _sqlx_migrations (version, description, success, checksum, execution_time)
                 SELECT 999, description, success, checksum, 0 FROM _sqlx_migrations WHERE version = 1";
    sqlx::query(later).execute(&mut database.connect().await).await.unwrap();
    let server = database.server("");
    assert_contains(Jobs::at(&server).await.get(&id).await.unwrap_err().message(), &["a later release"]);
}
