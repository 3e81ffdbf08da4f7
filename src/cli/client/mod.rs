//! Where the command line sends its calls: to a server, or to a pool of its own.

mod jobs;

use std::{error::Error as _, sync::Arc, time::Duration};

use futures_util::{StreamExt, stream::BoxStream};
use prost::{Message, Name};
use tonic::{
    Code, Request, Status, Streaming,
    client::Grpc,
    codec::CompressionEncoding,
    metadata::AsciiMetadataValue,
    transport::{ClientTlsConfig, Endpoint},
};

use crate::{
    api::v1,
    planning::planner,
    service::{
        codec::GuardedCodec,
        content::{Chunk, Content, ContentCall, ContentError},
        rpc,
        worker::{Call, Pool},
    },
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
    async fn send<In: Message + 'static, Out: Message + Name + Default + 'static>(
        &self,
        method: &str,
        message: In,
    ) -> Result<Streaming<Out>, Status> {
        let channel = self.endpoint.connect().await.map_err(|error| {
            let cause = std::iter::successors(error.source(), |&cause| cause.source())
                .last()
                .map_or(error.to_string(), ToString::to_string);
            Status::unavailable(format!("cannot reach {}: {cause}", self.endpoint.uri()))
        })?;
        let mut client = Grpc::new(channel).max_decoding_message_size(usize::MAX);
        if self.gzip {
            client = client.send_compressed(CompressionEncoding::Gzip).accept_compressed(CompressionEncoding::Gzip);
        }
        let mut request = Request::new(message);
        if let Some(authorization) = &self.authorization {
            request.metadata_mut().insert("authorization", authorization.clone());
        }
        let path = rpc::path_of(method).try_into().expect("method names are plain");
        client.ready().await.map_err(|error| Status::unavailable(format!("the server is not ready: {error}")))?;
        Ok(client
            .server_streaming(request, path, GuardedCodec::default())
            .await
            .map_err(blame_connection)?
            .into_inner())
    }

    pub async fn make<C: ContentCall>(&self, request: C) -> Result<C::Output, ContentError> {
        let mut content = Vec::new();
        let receiving = async {
            let mut responses = self.send::<C, C::Response>(C::METHOD, request).await?;
            while let Some(response) = responses.message().await.map_err(blame_connection)? {
                content.extend(response.into_chunk());
            }
            Ok::<_, Status>(())
        };
        let unreadable = |cause| ContentError::Remote(Status::unknown(cause));
        match receiving.await {
            Ok(()) => C::Output::from_bytes(content).map_err(unreadable),
            // Only an import sends content before its refusal.
            Err(status) if status.code() == Code::InvalidArgument && !content.is_empty() => {
                let so_far = Box::new(v1::ImportResult::from_bytes(content).map_err(unreadable)?);
                Err(ContentError::Unfinished { cause: Box::new(ContentError::Remote(status)), so_far })
            }
            Err(status) => Err(ContentError::Remote(status)),
        }
    }

    /// A call with one response.
    async fn ask<In: Message + 'static, Out: Message + Name + Default + 'static>(
        &self,
        method: &str,
        message: In,
    ) -> Result<Out, Status> {
        self.send(method, message).await?.message().await.map_err(blame_connection)?.ok_or_else(unanswered)
    }
}

/// Statuses that no server sent come from a broken connection.
fn blame_connection(status: Status) -> Status {
    match std::iter::successors(status.source(), |&cause| cause.source()).last() {
        Some(cause) => Status::unavailable(format!("the connection to the server failed: {cause}")),
        None => status,
    }
}

fn unanswered() -> Status {
    Status::unavailable("the stream ended without an answer")
}

impl Client {
    /// Shows `listener` every response but the last.
    pub async fn call<C: Call>(&self, request: C, mut listener: impl FnMut(&C::Response)) -> Result<C::Answer, Status> {
        let mut responses: BoxStream<_> = match self {
            Self::Local(pool) => pool.admit(None)?.submit(request, None, None).boxed(),
            Self::Remote(remote) => remote.send(C::METHOD, request).await?.boxed(),
        };
        while let Some(response) = responses.next().await {
            let mut response = response.map_err(blame_connection)?;
            match C::take_answer(&mut response) {
                Some(answer) => return Ok(answer),
                None => listener(&response),
            }
        }
        Err(unanswered())
    }

    pub async fn validate(&self, request: v1::ValidateRequest) -> Result<v1::ValidateResponse, Status> {
        match self {
            Self::Local(pool) => Ok(planner::validate(&request, pool.limits())),
            Self::Remote(remote) => remote.ask("Validate", request).await,
        }
    }

    pub async fn verify(&self, request: v1::VerifyRequest) -> Result<v1::VerifyResponse, Status> {
        match self {
            Self::Local(pool) => Ok(planner::verify(&request, pool.limits())?),
            Self::Remote(remote) => remote.ask("Verify", request).await,
        }
    }
}
