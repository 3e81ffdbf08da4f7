//! `meshplan.v1.PlannerService`.

use std::sync::Arc;

use tokio::sync::Semaphore;
use tonic::{Request, Response, Status};
use tracing::Instrument;

use super::gate::{Admission, Handover};
use crate::{
    api::{Error, rpc::planner_service_server::PlannerService, v1},
    model::Limits,
    planner,
    worker::{Call, Claim, Deadline, Pool, Responses},
};

/// The checks of one kind that may run at once. The limits bound what each one costs.
const CHECKERS: usize = 2;

pub struct Planner {
    pool: Arc<Pool>,
    /// Checks before a solve, other checks, and those of small requests take turns apart, so that no kind can hold
    /// up another.
    admissions: Arc<Semaphore>,
    inspections: Arc<Semaphore>,
    small_checks: Arc<Semaphore>,
}

impl Planner {
    pub fn new(pool: Arc<Pool>) -> Self {
        let [admissions, inspections, small_checks] = [(); 3].map(|()| Arc::new(Semaphore::new(CHECKERS)));
        Self { pool, admissions, inspections, small_checks }
    }

    async fn submit<C: Call>(&self, request: Request<C>) -> Result<Response<Responses<C::Response>>, Status> {
        let Admission { caller, deadline, line, claim, .. } = admission(&request)?;
        let ticket = self.pool.admit(Some(caller))?;
        // Bad input is refused now, not after its wait in the queue.
        let request = request.into_inner();
        let checking = self.check(&self.admissions, claim, |limits| request.check(limits).map(|()| request));
        let (request, claim) = checking.instrument(tracing::info_span!("validate")).await?;
        let deadline = deadline.map(|at| Deadline { at, line });
        Ok(Response::new(ticket.submit(request, deadline, Some(claim))))
    }

    /// Runs `work` off the async threads, and holds `claim` until it ends, even if the client leaves.
    async fn check<T: Send + 'static>(
        &self,
        checkers: &Arc<Semaphore>,
        claim: Claim,
        work: impl FnOnce(&Limits) -> Result<T, Error> + Send + 'static,
    ) -> Result<(T, Claim), Status> {
        let checkers = if claim.is_small() { &self.small_checks } else { checkers };
        let (turn, pool) = (Arc::clone(checkers).acquire_owned().await, Arc::clone(&self.pool));
        let task = tokio::task::spawn_blocking(move || {
            let _turn = turn;
            work(pool.limits()).map(|result| (result, claim))
        });
        Ok(task.await.map_err(|error| Error::Internal(error.to_string()))??)
    }
}

/// The request is decoded by now, so its claim shrinks to that.
fn admission<M>(request: &Request<M>) -> Result<Admission, Status> {
    let admission = request.extensions().get::<Handover>().and_then(|handover| handover.lock().ok()?.take());
    let mut admission = admission.ok_or_else(|| Error::Internal("the call has not passed the gate".to_owned()))?;
    admission.claim.resize(admission.decoded_bytes).map(|()| admission)
}

#[tonic::async_trait]
impl PlannerService for Planner {
    type SolveStream = Responses<v1::SolveResponse>;
    type ChooseUpgradesStream = Responses<v1::ChooseUpgradesResponse>;
    type RankOutagesStream = Responses<v1::RankOutagesResponse>;

    async fn solve(&self, request: Request<v1::SolveRequest>) -> Result<Response<Self::SolveStream>, Status> {
        self.submit(request).await
    }

    async fn choose_upgrades(
        &self,
        request: Request<v1::ChooseUpgradesRequest>,
    ) -> Result<Response<Self::ChooseUpgradesStream>, Status> {
        self.submit(request).await
    }

    async fn rank_outages(
        &self,
        request: Request<v1::RankOutagesRequest>,
    ) -> Result<Response<Self::RankOutagesStream>, Status> {
        self.submit(request).await
    }

    async fn validate(&self, request: Request<v1::ValidateRequest>) -> Result<Response<v1::ValidateResponse>, Status> {
        let claim = admission(&request)?.claim;
        let checking =
            self.check(&self.inspections, claim, move |limits| Ok(planner::validate(request.get_ref(), limits)));
        Ok(Response::new(checking.await?.0))
    }

    async fn verify(&self, request: Request<v1::VerifyRequest>) -> Result<Response<v1::VerifyResponse>, Status> {
        let claim = admission(&request)?.claim;
        let checking = self.check(&self.inspections, claim, move |limits| planner::verify(request.get_ref(), limits));
        Ok(Response::new(checking.await?.0))
    }
}
