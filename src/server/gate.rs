//! What every call passes before its message is read: authentication, and counting.

use std::sync::Arc;

use axum::{
    extract::{Request, State},
    middleware::{Next, from_fn_with_state},
    response::Response,
};
use tonic::{Code, Status, service::Routes};

use super::auth::Authenticator;
use crate::telemetry::metrics::{METRICS, code_name};

pub struct Gate {
    pub authenticator: Authenticator,
    pub max_message_mb: u64,
}

impl Gate {
    pub fn guard(self, routes: Routes) -> Routes {
        routes.into_axum_router().layer(from_fn_with_state(Arc::new(self), pass)).into()
    }
}

async fn pass(State(gate): State<Arc<Gate>>, request: Request, next: Next) -> Response {
    let path = request.uri().path();
    if path.starts_with("/grpc.health.v1.Health/") {
        return next.run(request).await;
    }
    let named = path.strip_prefix("/meshplan.v1.PlannerService/");
    let method = ["Solve", "Validate", "Verify"].into_iter().find(|&method| Some(method) == named).unwrap_or("other");
    let response = match gate.authenticator.check(&request) {
        Ok(()) => next.run(request).await,
        Err(status) => status.into_http(),
    };

    // A call that fails before its first response has its status in the headers.
    let Some(status) = Status::from_header_map(response.headers()).filter(|status| status.code() != Code::Ok) else {
        // The pool counts a solve when its stream ends.
        if method != "Solve" {
            METRICS.count_request(method, Code::Ok);
        }
        return response;
    };
    METRICS.count_request(method, status.code());
    tracing::info!(method, status = code_name(status.code()), cause = ?status.message(), "call refused");
    // tonic's own refusals of a message's size, plain or unpacked, do not say how to change the limit.
    if status.details().is_empty() && [Code::OutOfRange, Code::ResourceExhausted].contains(&status.code()) {
        let message = format!("the message passes the limit limits.max_message_mb = {}", gate.max_message_mb);
        return Status::out_of_range(message).into_http();
    }
    response
}
