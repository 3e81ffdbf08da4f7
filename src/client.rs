//! Where the command line sends its solves: to a server, or to a pool of its own.

use std::{error::Error as _, sync::Arc, time::Duration};

use futures_util::{StreamExt, stream::BoxStream};
use tonic::{
    Request, Status,
    codec::CompressionEncoding,
    metadata::AsciiMetadataValue,
    transport::{Channel, ClientTlsConfig, Endpoint},
};

use crate::{
    api::{
        rpc::planner_service_client::PlannerServiceClient,
        v1::{self, solve_response::Event},
    },
    planner,
    worker::Pool,
};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);

/// How soon a server that vanished without closing its connections is noticed.
const KEEPALIVE: Duration = Duration::from_secs(20);

pub enum Client {
    Local(Arc<Pool>),
    Remote(Box<Remote>),
}

/// How to prove who the client is, and whom to trust.
#[derive(Clone)]
pub struct Credentials {
    /// The whole `authorization` header.
    pub authorization: Option<AsciiMetadataValue>,
    pub tls: ClientTlsConfig,
    /// The user gave certificates, so plain HTTP would be a mistake.
    pub needs_tls: bool,
}

pub struct Remote {
    endpoint: Endpoint,
    authorization: Option<AsciiMetadataValue>,
    gzip: bool,
}

impl Remote {
    /// A `url` without a scheme gets the one that suits the credentials.
    pub fn new(url: &str, credentials: Credentials, gzip: bool) -> anyhow::Result<Self> {
        let scheme = if credentials.needs_tls { "https" } else { "http" };
        let url = if url.contains("://") { url.to_owned() } else { format!("{scheme}://{url}") };
        let is_secure = url.starts_with("https://");
        anyhow::ensure!(is_secure || url.starts_with("http://"), "it must start with http:// or https://");
        anyhow::ensure!(is_secure || !credentials.needs_tls, "certificates need an https:// address");
        let endpoint = Endpoint::from_shared(url)?
            .connect_timeout(CONNECT_TIMEOUT)
            .http2_keep_alive_interval(KEEPALIVE)
            .keep_alive_timeout(KEEPALIVE);
        let endpoint = if is_secure { endpoint.tls_config(credentials.tls)? } else { endpoint };
        Ok(Self { endpoint, authorization: credentials.authorization, gzip })
    }

    /// Each call has its own connection, so that a load balancer can spread the calls.
    async fn connect<M>(&self, message: M) -> Result<(PlannerServiceClient<Channel>, Request<M>), Status> {
        let channel = self.endpoint.connect().await.map_err(|error| {
            let cause = std::iter::successors(error.source(), |&cause| cause.source())
                .last()
                .map_or(error.to_string(), ToString::to_string);
            Status::unavailable(format!("cannot reach {}: {cause}", self.endpoint.uri()))
        })?;
        let mut client = PlannerServiceClient::new(channel).max_decoding_message_size(usize::MAX);
        if self.gzip {
            client = client.send_compressed(CompressionEncoding::Gzip).accept_compressed(CompressionEncoding::Gzip);
        }
        let mut request = Request::new(message);
        if let Some(authorization) = &self.authorization {
            request.metadata_mut().insert("authorization", authorization.clone());
        }
        Ok((client, request))
    }
}

/// Statuses that no server sent come from a broken connection.
fn blame_connection(status: Status) -> Status {
    match std::iter::successors(status.source(), |&cause| cause.source()).last() {
        Some(cause) => Status::unavailable(format!("the connection to the server failed: {cause}")),
        None => status,
    }
}

impl Client {
    /// Shows `listener` every response but the plan.
    pub async fn solve(
        &self,
        request: v1::SolveRequest,
        mut listener: impl FnMut(&v1::SolveResponse),
    ) -> Result<v1::Plan, Status> {
        let mut responses: BoxStream<_> = match self {
            Self::Local(pool) => pool.admit(None)?.solve(request, None, None).boxed(),
            Self::Remote(remote) => {
                let (mut client, request) = remote.connect(request).await?;
                client.solve(request).await.map_err(blame_connection)?.into_inner().boxed()
            }
        };
        while let Some(response) = responses.next().await {
            match response.map_err(blame_connection)? {
                v1::SolveResponse { event: Some(Event::Plan(plan)), .. } => return Ok(plan),
                response => listener(&response),
            }
        }
        Err(Status::unavailable("the stream ended without a plan"))
    }

    pub async fn validate(&self, request: v1::ValidateRequest) -> Result<v1::ValidateResponse, Status> {
        match self {
            Self::Local(pool) => Ok(planner::validate(&request, pool.limits())),
            Self::Remote(remote) => {
                let (mut client, request) = remote.connect(request).await?;
                Ok(client.validate(request).await.map_err(blame_connection)?.into_inner())
            }
        }
    }

    pub async fn verify(&self, request: v1::VerifyRequest) -> Result<v1::VerifyResponse, Status> {
        match self {
            Self::Local(pool) => Ok(planner::verify(&request, pool.limits())?),
            Self::Remote(remote) => {
                let (mut client, request) = remote.connect(request).await?;
                Ok(client.verify(request).await.map_err(blame_connection)?.into_inner())
            }
        }
    }
}
