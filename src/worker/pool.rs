//! A bounded number of workers behind a bounded queue.

use std::{
    sync::{Arc, Mutex, PoisonError},
    time::{Duration, Instant},
};

use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio_util::{sync::CancellationToken, task::TaskTracker};
use tonic::{Code, Status};
use tracing::{Instrument, info_span};

use super::{
    outbox::{self, Outbox, Responses},
    process::Process,
    supervise::{self, Terms},
};
use crate::{
    api::{
        Error, status,
        v1::{self, solve_response::Event},
    },
    config::PoolConfig,
    model::Limits,
    telemetry::{
        metrics::{Counted, METRICS, code_name},
        spans,
    },
};

/// A worker that has solved for longer is replaced, which returns its memory to the system.
const LONGEST_JOB_BEFORE_REUSE: Duration = Duration::from_secs(5);

pub struct Pool {
    config: PoolConfig,
    limits: Limits,
    workers: usize,
    /// One permit for each solve that may run or wait.
    places: Arc<Semaphore>,
    /// One permit for each worker, handed out in order of arrival.
    turns: Semaphore,
    idle: Mutex<Vec<Process>>,
    solves: TaskTracker,
    draining: CancellationToken,
    stopping: CancellationToken,
}

/// The right to queue one solve.
pub struct Ticket {
    pool: Arc<Pool>,
    _place: OwnedSemaphorePermit,
    ahead: usize,
    accepted: Instant,
}

impl Pool {
    /// Workers start when they are first needed.
    pub fn new(config: &PoolConfig, limits: &Limits) -> Arc<Self> {
        let workers = config.worker_count();
        Arc::new(Self {
            config: config.clone(),
            limits: limits.clone(),
            workers,
            places: Arc::new(Semaphore::new(workers + config.queue as usize)),
            turns: Semaphore::new(workers),
            idle: Mutex::default(),
            solves: TaskTracker::new(),
            draining: CancellationToken::new(),
            stopping: CancellationToken::new(),
        })
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Never waits.
    pub fn admit(self: &Arc<Self>) -> Result<Ticket, Status> {
        if self.draining.is_cancelled() {
            return Err(status::shutting_down());
        }
        let queue = self.config.queue as usize;
        let ahead = queue.saturating_sub(self.places.available_permits());
        let place = Arc::clone(&self.places).try_acquire_owned().map_err(|_| {
            status::queue_full(format!(
                "all {} workers are busy and the queue is full (pool.queue = {queue}); try again later",
                self.workers
            ))
        })?;
        Ok(Ticket { pool: Arc::clone(self), _place: place, ahead, accepted: Instant::now() })
    }

    /// Refuses new and waiting solves, and waits for the running ones.
    pub async fn drain(&self) {
        self.draining.cancel();
        self.solves.close();
        self.solves.wait().await;
    }

    /// Makes the running solves return their best plan now.
    pub fn stop(&self) {
        self.draining.cancel();
        self.stopping.cancel();
    }

    async fn solve(
        &self,
        request: v1::SolveRequest,
        deadline: Option<Instant>,
        outbox: &Outbox,
    ) -> Result<v1::Plan, Status> {
        let (queued, waiting) = (Instant::now(), Counted::new(&METRICS.queue_depth));
        let cutoff = deadline.map(supervise::cutoff_before);
        let turn = async {
            tokio::select! {
                biased;
                () = self.draining.cancelled() => Err(status::shutting_down()),
                () = supervise::sleep_until(cutoff) => Err(Error::OutOfTime.into()),
                turn = self.turns.acquire() => turn.map_err(|_| status::shutting_down()),
            }
        };
        let _turn = turn.instrument(info_span!("queue")).await?;
        METRICS.queue_wait.record(queued.elapsed().as_secs_f64(), &[]);
        drop(waiting);

        let (started, _busy) = (Instant::now(), Counted::new(&METRICS.busy_workers));
        let terms = Terms { limits: &self.limits, cutoff, stopping: &self.stopping };
        let (result, survivor) = supervise::run(self.worker()?, request, terms, outbox).await;
        METRICS.solve_time.record(started.elapsed().as_secs_f64(), &[]);
        self.idle
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .extend(survivor.filter(|_| started.elapsed() < LONGEST_JOB_BEFORE_REUSE));
        result
    }

    fn worker(&self) -> Result<Process, Status> {
        let mut idle = self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        idle.retain_mut(Process::is_alive);
        let worker = idle.pop().map_or_else(|| Process::spawn(self.config.worker_memory_mb), Ok);
        worker.map_err(|error| Error::Internal(format!("a worker could not be started: {error}")).into())
    }
}

impl Ticket {
    /// Queues the solve. With a `deadline`, its last response comes before that.
    pub fn solve(self, request: v1::SolveRequest, deadline: Option<Instant>) -> Responses {
        let (outbox, responses) = outbox::channel(self.accepted);
        outbox.send(Event::Queued(v1::Queued { requests_ahead: self.ahead as u32 }));
        let solves = self.pool.solves.clone();
        let task = async move {
            let result = tokio::select! {
                result = self.pool.solve(request, deadline, &outbox) => result,
                () = outbox.abandoned() => Err(Status::cancelled("the client left")),
            };
            account(&result, self.accepted.elapsed());
            // The place is free before the client can react to the result.
            drop(self);
            match result {
                Ok(plan) => outbox.send(Event::Plan(plan)),
                Err(status) => outbox.fail(status),
            }
        };
        solves.spawn(task.in_current_span());
        responses
    }
}

fn account(result: &Result<v1::Plan, Status>, elapsed: Duration) {
    let seconds = elapsed.as_secs_f64();
    METRICS.count_request("Solve", result.as_ref().map_or_else(Status::code, |_| Code::Ok));
    match result {
        Ok(plan) => {
            plan.gap.inspect(|&gap| METRICS.final_gap.record(gap, &[]));
            tracing::info!(seconds, plan.fairness, plan.throughput_mbps, plan.gap, "solved");
        }
        Err(status) => {
            spans::mark_failed(code_name(status.code()));
            tracing::info!(seconds, status = code_name(status.code()), cause = ?status.message(), "solve failed");
        }
    }
}
