//! `meshplan.v1.PlannerService`.

use std::sync::Arc;

use futures_util::stream::{self, BoxStream};
use tonic::{Request, Response, Status};

use super::{checks::Checks, gate::Admission};
use crate::{
    api::v1,
    planning::planner,
    service::{
        content::{Chunk, ContentCall},
        rpc::planner_service_server::PlannerService,
        worker::{Call, Content, Deadline, Pool, Responses},
    },
};

type Chunks<Response> = BoxStream<'static, Result<Response, Status>>;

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

    async fn make<C: ContentCall>(&self, request: Request<C>) -> Result<Response<Chunks<C::Response>>, Status> {
        let Admission { caller, claim, .. } = Admission::of(&request)?;
        let mut content = Content { chunks: Vec::new(), claim };
        let result = self.pool.admit(Some(caller))?.make(request.into_inner(), &mut content).await;
        let Content { chunks, claim } = content;
        if chunks.is_empty() {
            result.clone()?;
        }
        let responses = chunks.into_iter().map(move |chunk| {
            let _held_until_the_end = &claim;
            Ok(C::Response::new(chunk))
        });
        Ok(Response::new(Box::pin(stream::iter(responses.chain(result.err().map(Err))))))
    }
}

#[tonic::async_trait]
impl PlannerService for Planner {
    type SolveStream = Responses<v1::SolveResponse>;
    type ChooseUpgradesStream = Responses<v1::ChooseUpgradesResponse>;
    type RankOutagesStream = Responses<v1::RankOutagesResponse>;
    type ImportStream = Chunks<v1::ImportResponse>;
    type GenerateStream = Chunks<v1::GenerateResponse>;
    type ReportStream = Chunks<v1::ReportResponse>;
    type ExportStream = Chunks<v1::ExportResponse>;
    type AdoptStream = Chunks<v1::AdoptResponse>;
    type ConvertStream = Chunks<v1::ConvertResponse>;
    type SightStream = Chunks<v1::SightResponse>;
    type SurveyOffersStream = Chunks<v1::SurveyOffersResponse>;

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

    async fn import(&self, request: Request<v1::ImportRequest>) -> Result<Response<Self::ImportStream>, Status> {
        self.make(request).await
    }

    async fn generate(&self, request: Request<v1::GenerateRequest>) -> Result<Response<Self::GenerateStream>, Status> {
        self.make(request).await
    }

    async fn report(&self, request: Request<v1::ReportRequest>) -> Result<Response<Self::ReportStream>, Status> {
        self.make(request).await
    }

    async fn export(&self, request: Request<v1::ExportRequest>) -> Result<Response<Self::ExportStream>, Status> {
        self.make(request).await
    }

    async fn adopt(&self, request: Request<v1::AdoptRequest>) -> Result<Response<Self::AdoptStream>, Status> {
        self.make(request).await
    }

    async fn convert(&self, request: Request<v1::ConvertRequest>) -> Result<Response<Self::ConvertStream>, Status> {
        self.make(request).await
    }

    async fn sight(&self, request: Request<v1::SightRequest>) -> Result<Response<Self::SightStream>, Status> {
        self.make(request).await
    }

    async fn survey_offers(
        &self,
        request: Request<v1::SurveyOffersRequest>,
    ) -> Result<Response<Self::SurveyOffersStream>, Status> {
        self.make(request).await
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
