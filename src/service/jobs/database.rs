//! Connections to the job database, which may be away at any time, and its schema.

use std::{
    sync::{Mutex, PoisonError},
    time::{Duration, Instant},
};

use sqlx::{
    Any, AnyConnection, AnyPool, ConnectOptions, Connection, SqlSafeStr,
    any::AnyPoolOptions,
    migrate::{MigrateError, Migration, MigrationType, Migrator},
};
use tonic::{Code, Status};

use super::Location;
use crate::{
    files::printable,
    service::{
        status::{reason, with_reason},
        telemetry::metrics::METRICS,
    },
};

/// For SQLite and for PostgreSQL, from version 1 on. Databases keep a checksum of each, so a released one never changes.
const MIGRATIONS: [(&str, &str); 1] =
    [(include_str!("migrations/1.sqlite.sql"), include_str!("migrations/1.postgres.sql"))];

/// A commit is on disk before it is acknowledged, and readers do not wait for the writer.
const SQLITE_SETTINGS: &str = "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL";

/// A server that freezes within a transaction must not keep its job's row locked.
const POSTGRES_SETTINGS: &str = "SET idle_in_transaction_session_timeout = '10s'";

/// For reading, and as many again for writing to PostgreSQL.
const CONNECTIONS: u32 = 4;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
const WORK_TIMEOUT: Duration = Duration::from_secs(30);
const TIME_BETWEEN_WARNINGS: Duration = Duration::from_secs(30);

/// SQLite's SQLITE_FULL and PostgreSQL's disk_full.
const DISK_FULL_CODES: [&str; 2] = ["13", "53100"];

pub type Transaction = sqlx::Transaction<'static, Any>;

pub enum Fault {
    Database(sqlx::Error),
    /// The database works, and the answer is no.
    Refused(Status),
}

impl From<sqlx::Error> for Fault {
    fn from(error: sqlx::Error) -> Self {
        Self::Database(error)
    }
}

impl From<Status> for Fault {
    fn from(status: Status) -> Self {
        Self::Refused(status)
    }
}

#[derive(Clone)]
pub struct Connections {
    pub readers: AnyPool,
    writers: AnyPool,
    begin: &'static str,
}

impl Connections {
    pub async fn transaction(&self) -> Result<Transaction, sqlx::Error> {
        self.writers.begin_with(self.begin).await
    }
}

pub struct Database {
    pub location: Location,
    /// Absent until the first use, and after a connection has failed.
    connections: tokio::sync::Mutex<Option<Connections>>,
    last_warning: Mutex<Option<Instant>>,
}

impl Database {
    pub fn new(location: Location) -> Self {
        sqlx::any::install_default_drivers();
        Self { location, connections: None.into(), last_warning: None.into() }
    }

    /// A failure of the database is logged here. If that was during a commit, the work may have been done all the same.
    pub async fn run<T, F>(&self, work: impl FnOnce(Connections) -> F) -> Result<T, Status>
    where
        F: Future<Output = Result<T, Fault>>,
    {
        match within(WORK_TIMEOUT, async { work(self.connect().await?).await }).await {
            Ok(result) => Ok(result),
            Err(Fault::Refused(status)) => Err(status),
            Err(Fault::Database(error)) => {
                // A connection to a host that has vanished can hang for many minutes, and keeps its place in the pool.
                if error.as_database_error().is_none()
                    && let Ok(mut connections) = self.connections.try_lock()
                {
                    *connections = None;
                }
                Err(self.report(&error))
            }
        }
    }

    /// Lets SQLite move its log into the database's own file.
    pub async fn close(&self) {
        if let Some(connections) = self.connections.lock().await.take() {
            connections.readers.close().await;
            connections.writers.close().await;
        }
    }

    async fn connect(&self) -> Result<Connections, Fault> {
        let mut connections = self.connections.lock().await;
        match &*connections {
            Some(connections) => Ok(connections.clone()),
            None => Ok(connections.insert(self.open().await?).clone()),
        }
    }

    async fn open(&self) -> Result<Connections, Fault> {
        let is_sqlite = matches!(self.location, Location::Sqlite { .. });
        let (options, settings) = (
            self.location.prepare()?.disable_statement_logging(),
            if is_sqlite { SQLITE_SETTINGS } else { POSTGRES_SETTINGS },
        );
        // A pool would try again until its time is up, and then not say what is wrong.
        let mut first = within(CONNECT_TIMEOUT, async { Ok(AnyConnection::connect_with(&options).await?) }).await?;
        sqlx::query(if is_sqlite { "PRAGMA journal_mode = WAL" } else { "SET client_min_messages = warning" })
            .execute(&mut first)
            .await?;
        migrator(is_sqlite).run_direct(None, &mut first, false).await.map_err(sqlx::Error::from)?;
        first.close().await?;

        let pool = |size: u32| {
            AnyPoolOptions::new()
                .max_connections(size)
                .acquire_timeout(CONNECT_TIMEOUT)
                .after_connect(move |connection, _| {
                    Box::pin(async move { sqlx::Executor::execute(connection, settings).await.map(drop) })
                })
                .connect_lazy_with(options.clone())
        };
        // SQLite has one writer at a time. Waiting for the one connection is fairer than waiting for its lock.
        let (writers, begin) = if is_sqlite { (1, "BEGIN IMMEDIATE") } else { (CONNECTIONS, "BEGIN") };
        Ok(Connections { readers: pool(CONNECTIONS), writers: pool(writers), begin })
    }

    fn report(&self, error: &sqlx::Error) -> Status {
        let cause = match error {
            sqlx::Error::Migrate(error) if matches!(**error, MigrateError::VersionMissing(_)) => {
                "a later release of meshplan has upgraded it".to_owned()
            }
            _ => printable(&error.to_string()),
        };
        METRICS.database_errors.add(1, &[]);
        let mut last_warning = self.last_warning.lock().unwrap_or_else(PoisonError::into_inner);
        if last_warning.is_none_or(|last| last.elapsed() >= TIME_BETWEEN_WARNINGS) {
            *last_warning = Some(Instant::now());
            tracing::warn!(database = %self.location, cause, "the job database cannot be used");
        }
        let code = error.as_database_error().and_then(|error| error.code());
        if code.is_some_and(|code| DISK_FULL_CODES.contains(&&*code)) {
            return with_reason(Code::ResourceExhausted, reason::STORE_FULL, "the job database's disk is full");
        }
        with_reason(Code::Unavailable, reason::DATABASE_AWAY, format!("the job database cannot be used: {cause}"))
    }
}

async fn within<T>(time: Duration, work: impl Future<Output = Result<T, Fault>>) -> Result<T, Fault> {
    let late = || std::io::Error::new(std::io::ErrorKind::TimedOut, format!("no answer within {} s", time.as_secs()));
    tokio::time::timeout(time, work).await.map_err(|_| sqlx::Error::Io(late()))?
}

fn migrator(is_sqlite: bool) -> Migrator {
    let mut migrations = Vec::new();
    for (version, (sqlite, postgres)) in (1..).zip(MIGRATIONS) {
        let sql = if is_sqlite { sqlite } else { postgres };
        migrations.push(Migration::new(version, "meshplan".into(), MigrationType::Simple, sql.into_sql_str(), false));
    }
    Migrator::with_migrations(migrations)
}
