//! What every call passes before its message is decoded: authentication, the memory budget, and counting.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use axum::{
    body::Body,
    extract::{Request, State},
    middleware::{Next, from_fn_with_state},
    response::Response,
};
use http_body_util::BodyExt;
use prost::bytes::Bytes;
use prost_reflect::{MessageDescriptor, MethodDescriptor};
use tonic::{Status, service::Routes};
use tracing::{Instrument, Span};

use super::{
    arrival::{Arrival, expiry},
    auth::Authenticator,
    call_record::CallRecord,
    intake::Intake,
    listener::Peer,
};
use crate::{
    api::Error,
    service::{
        rpc,
        telemetry::spans::call_span,
        worker::{Caller, Claim, MemoryBudget},
    },
};

/// What an open call holds beside its messages: its task, its headers and tonic's buffers.
const CALL_BYTES: usize = 32 << 10;

/// Smaller uploads say nothing about the speed of the line.
const LEAST_TIMED_BYTES: usize = 32 << 10;

pub struct Gate {
    pub authenticator: Authenticator,
    pub budget: Arc<MemoryBudget>,
    /// Anyone may watch health, so that must not take from the others.
    pub watchers: Arc<MemoryBudget>,
    pub max_message_mb: u64,
}

/// What the gate tells the handlers about a call.
pub struct Admission {
    pub caller: Caller,
    pub identity: String,
    pub deadline: Option<Instant>,
    /// How long the upload took for each MB.
    pub line: Duration,
    /// Covers the request.
    pub claim: Claim,
    pub decoded_bytes: usize,
}

/// Passed on in the request's extensions, which must be clonable.
type Handover = Arc<std::sync::Mutex<Option<Admission>>>;

impl Admission {
    /// The request is decoded by now, so its claim shrinks to that.
    pub fn of<M>(request: &tonic::Request<M>) -> Result<Self, Status> {
        let admission = request.extensions().get::<Handover>().and_then(|handover| handover.lock().ok()?.take());
        let mut admission = admission.ok_or_else(|| Error::Internal("the call has not passed the gate".to_owned()))?;
        admission.claim.resize(admission.decoded_bytes).map(|()| admission)
    }
}

/// Bytes that keep their claim until the transport has sent them.
struct Unsent(Bytes, #[expect(dead_code, reason = "it is only held")] Claim);

impl AsRef<[u8]> for Unsent {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl Gate {
    pub fn guard(self, routes: Routes) -> Routes {
        routes.into_axum_router().layer(from_fn_with_state(Arc::new(self), pass)).into()
    }

    async fn admit(
        &self,
        request: Request,
        arrival: Arrival,
        message: Option<MessageDescriptor>,
        next: Next,
    ) -> Result<Response, Status> {
        let (mut head, mut body) = request.into_parts();
        let peer = *head.extensions.get::<Peer>().ok_or_else(|| Status::internal("the call has no connection"))?;
        let (budget, identity) = if head.uri.path().starts_with("/grpc.health.v1.Health/") {
            (&self.watchers, String::new())
        } else {
            (&self.budget, self.authenticator.check(peer, &head.headers)?)
        };
        let caller = Caller { budget: Arc::clone(budget), peer: peer.address };
        let open_call = caller.claim(CALL_BYTES)?;
        if let Some(message) = message {
            let is_gzip = head.headers.get("grpc-encoding").is_some_and(|encoding| encoding == "gzip");
            let intake = Intake { caller: &caller, message, max_message_mb: self.max_message_mb };
            let received = intake.receive(body, is_gzip).await?;
            let is_timed = received.uploaded_bytes >= LEAST_TIMED_BYTES;
            let line = arrival.at.elapsed().mul_f64(if is_timed { 1e6 / received.uploaded_bytes as f64 } else { 0.0 });
            let (claim, decoded_bytes) = (received.claim, received.decoded_bytes);
            let admission =
                Admission { caller: caller.clone(), identity, deadline: arrival.deadline, line, claim, decoded_bytes };
            head.extensions.insert(Handover::new(Some(admission).into()));
            body = received.body.into();
        }
        let counted = move |bytes: Bytes| {
            let _ = &open_call;
            let claim = caller.force(bytes.len());
            Bytes::from_owner(Unsent(bytes, claim))
        };
        let response = next.run(Request::from_parts(head, body)).await;
        Ok(response.map(|body| Body::new(body.map_frame(move |frame| frame.map_data(&counted)))))
    }
}

async fn pass(State(gate): State<Arc<Gate>>, request: Request, next: Next) -> Response {
    let path = request.uri().path();
    // Probes must get through whatever the load.
    if path == "/grpc.health.v1.Health/Check" {
        return next.run(request).await;
    }
    let (method, arrival) = (rpc::method_at(path), Arrival::of(&request));
    let span = method.as_ref().map_or_else(Span::none, |method| call_span(method, request.headers()));
    let record =
        CallRecord::new(method.as_ref().map_or("other", MethodDescriptor::name), span.clone(), arrival.deadline);
    let admitting = gate.admit(request, arrival, method.map(|method| method.input()), next);
    record.follow(tokio::select! {
        biased;
        result = admitting.instrument(span) => result.unwrap_or_else(Status::into_http),
        status = expiry(arrival.deadline) => status.into_http(),
    })
}
