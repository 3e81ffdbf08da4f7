//! `meshplan.v1.PlannerService`.

use std::sync::Arc;

use tonic::{Request, Response, Status};

use super::{checks::Checks, gate::Admission};
use crate::{
    api::{rpc::planner_service_server::PlannerService, v1},
    planner,
    worker::{Call, Deadline, Pool, Responses},
};

pub struct Planner {
    pub pool: Arc<Pool>,
    pub checks: Checks,
}

impl Planner {
    async fn submit<C: Call>(&self, request: Request<C>) -> Result<Response<Responses<C::Response>>, Status> {
        let Admission { caller, deadline, line, claim, .. } = Admission::of(&request)?;
        let ticket = self.pool.admit(Some(caller))?;
        let (request, claim) = self.checks.admit(request.into_inner(), claim).await?;
        let deadline = deadline.map(|at| Deadline { at, line });
        Ok(Response::new(ticket.submit(request, deadline, Some(claim))))
    }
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
        let claim = Admission::of(&request)?.claim;
        let checking = self.checks.inspect(claim, move |limits| Ok(planner::validate(request.get_ref(), limits)));
        checking.await.map(Response::new)
    }

    async fn verify(&self, request: Request<v1::VerifyRequest>) -> Result<Response<v1::VerifyResponse>, Status> {
        let claim = Admission::of(&request)?.claim;
        self.checks.inspect(claim, move |limits| planner::verify(request.get_ref(), limits)).await.map(Response::new)
    }
}
