//! A bounded number of workers behind a bounded queue.

use std::{
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use tokio::sync::{OwnedSemaphorePermit, Semaphore, SemaphorePermit};
use tokio_util::{sync::CancellationToken, task::TaskTracker};
use tonic::{Code, Status};
use tracing::{Instrument, info_span};

use super::{
    Call, Caller, Claim,
    content::{self, Content},
    outbox::{self, Outbox, Responses},
    places::Places,
    process::Process,
    supervise::{self, Deadline, Listener, Terms},
};
use crate::{
    api::{Error, v1},
    model::{Limits, cores},
    service::{
        config::PoolConfig,
        content::ContentCall,
        status,
        telemetry::metrics::{Counted, METRICS, code_name},
    },
    solve::threads,
};

/// A worker that has solved for longer is replaced, which returns its memory to the system.
const LONGEST_CALL_BEFORE_REUSE: Duration = Duration::from_secs(5);

pub struct Pool {
    config: PoolConfig,
    limits: Limits,
    workers: usize,
    cores: usize,
    places: Mutex<Places>,
    /// One permit for each worker, handed out in order of arrival.
    turns: Arc<Semaphore>,
    idle: Mutex<Vec<Process>>,
    solves: TaskTracker,
    draining: CancellationToken,
    stopping: CancellationToken,
}

/// The right to queue one call.
pub struct Ticket {
    pool: Arc<Pool>,
    caller: Option<Caller>,
    place: u64,
    evicted: CancellationToken,
    ahead: usize,
    accepted: Instant,
}

/// A free worker, for a call that has waited elsewhere.
pub struct Turn {
    pool: Arc<Pool>,
    place: u64,
    _permit: OwnedSemaphorePermit,
}

impl Pool {
    /// Workers start when they are first needed.
    pub fn new(config: &PoolConfig, limits: &Limits) -> Arc<Self> {
        let workers = config.worker_count();
        Arc::new(Self {
            config: config.clone(),
            limits: limits.clone(),
            workers,
            cores: cores(),
            places: Mutex::default(),
            turns: Arc::new(Semaphore::new(workers)),
            idle: Mutex::default(),
            solves: TaskTracker::new(),
            draining: CancellationToken::new(),
            stopping: CancellationToken::new(),
        })
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    pub fn workers(&self) -> usize {
        self.workers
    }

    fn places(&self) -> MutexGuard<'_, Places> {
        self.places.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Never waits.
    pub fn admit(self: &Arc<Self>, caller: Option<Caller>) -> Result<Ticket, Status> {
        if self.draining.is_cancelled() {
            return Err(status::shutting_down());
        }
        let (workers, queue, mut places) = (self.workers, self.config.queue as usize, self.places());
        let (place, evicted) = places.take(caller.as_ref().map(|it| it.peer), workers + queue).ok_or_else(|| {
            let message =
                format!("all {workers} workers are busy and the queue is full (pool.queue = {queue}); try again later");
            status::busy(status::reason::QUEUE_FULL, message)
        })?;
        let ahead = places.count().saturating_sub(workers + 1);
        Ok(Ticket { pool: Arc::clone(self), caller, place, evicted, ahead, accepted: Instant::now() })
    }

    /// Waits in line with the queued calls, however full the queue is.
    pub async fn next_turn(self: &Arc<Self>) -> Turn {
        let permit = Arc::clone(&self.turns).acquire_owned().await.expect("the semaphore is never closed");
        Turn { pool: Arc::clone(self), place: self.places().take_running(), _permit: permit }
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

    /// Waits for a free worker, until `cutoff` at most.
    async fn turn_for(&self, ticket: &Ticket, cutoff: Option<Instant>) -> Result<SemaphorePermit<'_>, Status> {
        let (queued, _waiting) = (Instant::now(), Counted::new(&METRICS.queue_depth));
        let turn = async {
            tokio::select! {
                biased;
                () = self.draining.cancelled() => Err(status::shutting_down()),
                () = ticket.evicted.cancelled() => Err(evicted()),
                () = supervise::sleep_until(cutoff) => Err(Error::OutOfTime.into()),
                turn = self.turns.acquire() => turn.map_err(|_| status::shutting_down()),
            }
        };
        let turn = turn.instrument(info_span!("queue")).await?;
        if !self.places().start(ticket.place) {
            return Err(evicted());
        }
        METRICS.queue_wait.record(queued.elapsed().as_secs_f64(), &[]);
        Ok(turn)
    }

    async fn run<C: Call>(
        &self,
        ticket: &Ticket,
        mut request: C,
        deadline: Option<Deadline>,
        outbox: &Outbox<C>,
    ) -> Result<C::Answer, Status> {
        let cutoff = deadline.map(|deadline| supervise::cutoff_before(deadline.at));
        let _turn = self.turn_for(ticket, cutoff).await?;
        self.grant_threads(ticket.place, request.options());
        let line = deadline.map_or(Duration::ZERO, |deadline| deadline.line);
        let terms = Terms { limits: &self.limits, cutoff, line, stopping: &self.stopping };
        self.work(|worker| supervise::run(worker, request, terms, outbox)).await
    }

    fn grant_threads(&self, place: u64, options: &mut v1::SolveOptions) {
        let (allowed, memory_mb) = (self.limits.max_threads as usize, self.config.worker_memory_mb as usize);
        // Stacks count towards a worker's memory cap, and may take a quarter of it.
        let most = if memory_mb > 0 { allowed.min(memory_mb / 4 / threads::STACK_MB) } else { allowed };
        // A request for more than is allowed stays as it is, so that the worker refuses it.
        if options.threads as usize <= allowed {
            options.threads = self.places().grant_threads(place, options.threads, self.cores, most);
        }
    }

    /// Lends `call` a worker, which it gives back if that is still of use.
    async fn work<T, F>(&self, call: impl FnOnce(Process) -> F) -> Result<T, Status>
    where
        F: Future<Output = (Result<T, Status>, Option<Process>)>,
    {
        let (started, _busy) = (Instant::now(), Counted::new(&METRICS.busy_workers));
        let (result, survivor) = call(self.worker()?).await;
        METRICS.solve_time.record(started.elapsed().as_secs_f64(), &[]);
        self.idle
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .extend(survivor.filter(|_| started.elapsed() < LONGEST_CALL_BEFORE_REUSE));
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
    /// Queues the call. With a `deadline`, its last response comes before that. `claim` covers the request.
    pub fn submit<C: Call>(
        self,
        request: C,
        deadline: Option<Deadline>,
        claim: Option<Claim>,
    ) -> Responses<C::Response> {
        let (outbox, responses) = outbox::channel(self.accepted, self.caller.clone());
        outbox.send(C::queued(v1::Queued { requests_ahead: self.ahead as u32 }));
        let solves = self.pool.solves.clone();
        let task = async move {
            let result = tokio::select! {
                result = self.pool.run(&self, request, deadline, &outbox) => result,
                () = outbox.abandoned() => Err(Status::cancelled("the client left")),
            };
            account::<C>(&result, self.accepted.elapsed());
            // The place is free before the client can react to the result.
            drop((self, claim));
            match result {
                Ok(answer) => outbox.send(C::answered(answer)),
                Err(status) => outbox.fail(status),
            }
        };
        solves.spawn(task.in_current_span());
        responses
    }

    /// Waits for a worker, and fills `content`. Dropping the future stops the worker.
    pub async fn make<C: ContentCall>(self, request: C, content: &mut Content) -> Result<(), Status> {
        let (pool, _counted_for_a_drain) = (&self.pool, self.pool.solves.token());
        let _turn = pool.turn_for(&self, None).await?;
        let result = pool.work(|worker| content::run(worker, request, &pool.limits, &pool.stopping, content)).await;
        let status = code_name(result.as_ref().map_or_else(Status::code, |()| Code::Ok));
        tracing::info!(seconds = self.accepted.elapsed().as_secs_f64(), method = C::METHOD, status, "answered");
        result
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        self.pool.places().release(self.place);
    }
}

impl Turn {
    /// Goes on through a drain of the pool. Dropping the future stops the worker.
    pub async fn run<C: Call>(self, mut request: C, listener: &impl Listener<C>) -> Result<C::Answer, Status> {
        self.pool.grant_threads(self.place, request.options());
        let (started, never) = (Instant::now(), CancellationToken::new());
        let terms = Terms { limits: &self.pool.limits, cutoff: None, line: Duration::ZERO, stopping: &never };
        let result = self.pool.work(|worker| supervise::run(worker, request, terms, listener)).await;
        account::<C>(&result, started.elapsed());
        result
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        self.pool.places().release(self.place);
    }
}

fn evicted() -> Status {
    let message = "the queue is full, and this client held more than its share of it; try again later";
    status::busy(status::reason::QUEUE_FULL, message.to_owned())
}

fn account<C: Call>(result: &Result<C::Answer, Status>, elapsed: Duration) {
    let seconds = elapsed.as_secs_f64();
    match result {
        Ok(answer) => C::account(answer, seconds),
        Err(status) => {
            tracing::info!(seconds, status = code_name(status.code()), cause = ?status.message(), "solve failed");
        }
    }
}
