//! Tells a call's span, the metrics and the log how the call ended.

use std::time::Instant;

use axum::{body::Body, response::Response};
use http_body_util::BodyExt;
use tonic::{Code, Status};
use tracing::Span;

use crate::service::telemetry::{
    metrics::{METRICS, code_name},
    spans,
};

/// Reports when it is dropped, which also covers a client that leaves.
pub struct CallRecord {
    method: String,
    span: Span,
    deadline: Option<Instant>,
    code: Option<Code>,
}

impl CallRecord {
    pub fn new(method: &str, span: Span, deadline: Option<Instant>) -> Self {
        Self { method: method.to_owned(), span, deadline, code: None }
    }

    /// Waits with `response` for its status.
    pub fn follow(mut self, response: Response) -> Response {
        // A call that fails before its first response has its status in the headers.
        if let Some(status) = Status::from_header_map(response.headers()) {
            let (method, name) = (self.method.as_str(), code_name(status.code()));
            self.span.in_scope(|| tracing::info!(method, status = name, cause = ?status.message(), "call refused"));
            self.note(&status);
            return response;
        }
        response.map(|body| {
            Body::new(body.map_frame(move |frame| {
                if let Some(status) = frame.trailers_ref().and_then(Status::from_header_map) {
                    self.note(&status);
                }
                frame
            }))
        })
    }

    fn note(&mut self, status: &Status) {
        self.code = Some(status.code());
    }
}

impl Drop for CallRecord {
    fn drop(&mut self) {
        let is_late = self.deadline.is_some_and(|deadline| deadline <= Instant::now());
        let code = self.code.unwrap_or(if is_late { Code::DeadlineExceeded } else { Code::Cancelled });
        METRICS.count_request(&self.method, code);
        spans::record_status(&self.span, code);
    }
}
