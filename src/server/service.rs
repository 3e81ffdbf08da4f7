//! `meshplan.v1.PlannerService`.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use tokio::sync::Semaphore;
use tonic::{Request, Response, Status, metadata::MetadataMap};
use tracing::Instrument;

use crate::{
    api::{Error, check::check, rpc::planner_service_server::PlannerService, v1},
    model::Limits,
    planner,
    telemetry::spans::call_span,
    worker::{Pool, Responses},
};

/// The checks that may run at once. The limits bound what each one costs.
const CHECKERS: usize = 2;

pub struct Planner {
    pool: Arc<Pool>,
    /// For the checks before a solve, apart from the others so that those cannot hold solves up.
    admissions: Arc<Semaphore>,
    inspections: Arc<Semaphore>,
}

impl Planner {
    pub fn new(pool: Arc<Pool>) -> Self {
        Self { pool, admissions: Arc::new(Semaphore::new(CHECKERS)), inspections: Arc::new(Semaphore::new(CHECKERS)) }
    }

    /// Runs `work` off the async threads.
    async fn check<T: Send + 'static>(
        &self,
        checkers: &Arc<Semaphore>,
        work: impl FnOnce(&Limits) -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Status> {
        let (turn, pool) = (Arc::clone(checkers).acquire_owned().await, Arc::clone(&self.pool));
        let task = tokio::task::spawn_blocking(move || {
            let _turn = turn;
            work(pool.limits())
        });
        Ok(task.await.map_err(|error| Error::Internal(error.to_string()))??)
    }
}

#[tonic::async_trait]
impl PlannerService for Planner {
    type SolveStream = Responses;

    async fn solve(&self, request: Request<v1::SolveRequest>) -> Result<Response<Responses>, Status> {
        let (span, deadline) = (call_span("Solve", request.metadata()), deadline(request.metadata()));
        let ticket = self.pool.admit()?;
        // Bad input is refused now, not after its wait in the queue.
        let request = request.into_inner();
        let checking = self.check(&self.admissions, |limits| {
            check(request.scenario.as_ref(), request.options.as_ref(), limits)?;
            Ok(request)
        });
        let request = checking.instrument(tracing::info_span!(parent: &span, "validate")).await?;
        Ok(Response::new(span.in_scope(|| ticket.solve(request, deadline))))
    }

    async fn validate(&self, request: Request<v1::ValidateRequest>) -> Result<Response<v1::ValidateResponse>, Status> {
        let span = call_span("Validate", request.metadata());
        let checking = self.check(&self.inspections, move |limits| Ok(planner::validate(request.get_ref(), limits)));
        checking.instrument(span).await.map(Response::new)
    }

    async fn verify(&self, request: Request<v1::VerifyRequest>) -> Result<Response<v1::VerifyResponse>, Status> {
        let span = call_span("Verify", request.metadata());
        let checking = self.check(&self.inspections, move |limits| planner::verify(request.get_ref(), limits));
        checking.instrument(span).await.map(Response::new)
    }
}

/// tonic applies `grpc-timeout` to the handler but not to the stream that it returns.
fn deadline(metadata: &MetadataMap) -> Option<Instant> {
    let header = metadata.get("grpc-timeout")?.to_str().ok()?;
    let (count, unit) = header.split_at_checked(header.len().checked_sub(1)?)?;
    let unit = match unit {
        "H" => Duration::from_secs(3600),
        "M" => Duration::from_secs(60),
        "S" => Duration::from_secs(1),
        "m" => Duration::from_millis(1),
        "u" => Duration::from_micros(1),
        "n" => Duration::from_nanos(1),
        _ => return None,
    };
    Instant::now().checked_add(unit.checked_mul(count.parse().ok()?)?)
}
