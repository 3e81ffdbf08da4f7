//! Spreads solves over the servers, and tries again elsewhere when one fails.

use std::{
    cell::Cell,
    hash::{BuildHasher, RandomState},
    time::{Duration, Instant},
};

use tonic::{Code, Status};

use crate::{
    api::v1,
    cli::client::Client,
    service::{status, status::reason, worker::Call},
};

const FIRST_BACKOFF: Duration = Duration::from_millis(200);
const LONGEST_BACKOFF: Duration = Duration::from_secs(15);

/// A full queue or memory is no fault, so it is waited out for this long without using up the retries.
const PATIENCE_WITH_QUEUES: Duration = Duration::from_secs(1800);

/// How long a server that failed is used only if all have.
const DISFAVOUR: Duration = Duration::from_secs(10);

struct Server {
    client: Client,
    running: Cell<usize>,
    failed_at: Cell<Option<Instant>>,
}

pub struct Dispatcher {
    servers: Vec<Server>,
    retries: u32,
}

impl Dispatcher {
    /// `clients` is not empty.
    pub fn new(clients: Vec<Client>, retries: u32) -> Self {
        let server = |client| Server { client, running: Cell::new(0), failed_at: Cell::new(None) };
        Self { servers: clients.into_iter().map(server).collect(), retries }
    }

    /// The answer, and the seconds that its successful attempt took.
    pub async fn call<C: Call>(&self, request: &C) -> Result<(C::Answer, f64), Status> {
        self.retrying(async |client| {
            let started = Instant::now();
            let mut answer = client.call(request.clone(), |_| {}).await?;
            // Another server can give the whole answer.
            if C::termination(&mut answer).as_ref().is_some_and(|it| it.limit() == v1::Limit::Shutdown) {
                return Err(status::shutting_down());
            }
            Ok((answer, started.elapsed().as_secs_f64()))
        })
        .await
    }

    /// Makes `attempt` with the least busy server, and again after each failure that may pass.
    pub async fn retrying<T>(&self, attempt: impl AsyncFn(&Client) -> Result<T, Status>) -> Result<T, Status> {
        let (first_try, mut backoff, mut retries_left) = (Instant::now(), FIRST_BACKOFF, self.retries);
        loop {
            let preference =
                |server: &&Server| (server.failed_at.get().filter(|at| at.elapsed() < DISFAVOUR), server.running.get());
            let server =
                self.servers.iter().min_by_key(preference).ok_or_else(|| Status::unavailable("there is no server"))?;
            server.running.update(|running| running + 1);
            let result = attempt(&server.client).await;
            server.running.update(|running| running - 1);

            let Err(status) = &result else { return result };
            match status::reason_of(status).as_deref() {
                Some(reason::QUEUE_FULL | reason::MEMORY_FULL) if first_try.elapsed() < PATIENCE_WITH_QUEUES => {}
                cause if retries_left > 0 && is_transient(status.code(), cause) => retries_left -= 1,
                _ => return result,
            }
            server.failed_at.set(Some(Instant::now()));
            // Jitter keeps the shards of a job from retrying in step.
            let jitter = (RandomState::new().hash_one(()) % 500) as f64 / 1000.0;
            tokio::time::sleep(backoff.mul_f64(0.5 + jitter)).await;
            backoff = LONGEST_BACKOFF.min(2 * backoff);
        }
    }
}

/// A failure with one of meshplan's reasons would only repeat, unless it is about the server itself.
fn is_transient(code: Code, cause: Option<&str>) -> bool {
    match cause {
        Some(cause) => [reason::SHUTTING_DOWN, reason::WORKER_CRASHED, reason::DATABASE_AWAY].contains(&cause),
        None => [Code::Unavailable, Code::Unknown, Code::Internal, Code::Cancelled, Code::Aborted].contains(&code),
    }
}
