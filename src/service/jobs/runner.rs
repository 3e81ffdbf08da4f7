//! Takes queued jobs whenever this server has a worker for them.

use std::{
    net::{Ipv4Addr, SocketAddr},
    sync::Arc,
    time::Duration,
};

use tokio::{
    sync::{OwnedSemaphorePermit, Semaphore},
    time::timeout,
};
use tokio_util::task::TaskTracker;
use tonic::Status;
use tracing::Instrument;

use super::{
    Store,
    attempt::Attempt,
    housekeeping,
    lease::{self, Lease},
};
use crate::service::{
    telemetry::spans::job_span,
    worker::{Caller, MemoryBudget, Pool},
};

/// For jobs that were submitted to other servers. This server's own are noticed at once.
const TIME_BETWEEN_POLLS: Duration = Duration::from_millis(500);

/// After this, a job that could not be handed back waits until its lease has run out.
const TIME_TO_HAND_BACK: Duration = Duration::from_secs(3);

pub struct Runner {
    store: Arc<Store>,
    pool: Arc<Pool>,
    /// Towards the memory budget, all jobs count as one client.
    caller: Caller,
    tasks: TaskTracker,
}

impl Runner {
    pub fn start(store: Arc<Store>, pool: Arc<Pool>, budget: Arc<MemoryBudget>) -> Arc<Self> {
        let caller = Caller { budget, peer: SocketAddr::from((Ipv4Addr::UNSPECIFIED, 0)) };
        let runner = Arc::new(Self { store, pool, caller, tasks: TaskTracker::new() });
        let own = Arc::clone(&runner);
        runner.tasks.spawn(async move { own.take_jobs().await });
        let housekeeping = housekeeping::run(Arc::clone(&runner.store));
        runner.tasks.spawn(runner.store.draining.clone().run_until_cancelled_owned(housekeeping));
        runner
    }

    /// Hands the running jobs back to the queue, each with its best answer.
    pub async fn drain(&self) {
        self.store.draining.cancel();
        self.tasks.close();
        if timeout(TIME_TO_HAND_BACK, self.tasks.wait()).await.is_err() {
            tracing::warn!("the job database does not answer, so this server's jobs wait until their leases run out");
        }
    }

    async fn take_jobs(&self) {
        let most = match usize::from(self.store.config.workers) {
            0 => self.pool.workers(),
            workers => workers,
        };
        let places = Arc::new(Semaphore::new(most));
        while let Some(Ok(place)) = self.store.draining.run_until_cancelled(Arc::clone(&places).acquire_owned()).await {
            // Whatever fails has been logged, or is a lack of memory that will pass.
            let has_found_one = self.take_job(place).await.unwrap_or(false);
            if !has_found_one {
                self.store
                    .draining
                    .run_until_cancelled(timeout(TIME_BETWEEN_POLLS, self.store.queued.notified()))
                    .await;
            }
        }
    }

    /// Returns whether a job was waiting, even if another server got it.
    async fn take_job(&self, place: OwnedSemaphorePermit) -> Result<bool, Status> {
        let database = &self.store.database;
        if database.location.is_unused() || database.run(lease::next_in_line).await?.is_none() {
            return Ok(false);
        }
        // The job stays queued until a worker is free, so that another server can take it meanwhile.
        let Some(turn) = self.store.draining.run_until_cancelled(self.pool.next_turn()).await else { return Ok(false) };
        let Some(next) = database.run(lease::next_in_line).await? else { return Ok(false) };
        let claim = self.caller.claim_stored(next.decoded_bytes + next.decoded_answer_bytes())?;
        let lease_s = self.store.config.lease_s;
        let Some(lease) = database.run(|it| Lease::take(it, &next.job.id, lease_s)).await? else { return Ok(true) };

        let span = job_span(&lease.record.job, &lease.record.traceparent);
        let attempt = Attempt { store: Arc::clone(&self.store), lease };
        let task = async move {
            attempt.run(turn).await;
            drop((place, claim));
        };
        self.tasks.spawn(task.instrument(span));
        Ok(true)
    }
}
