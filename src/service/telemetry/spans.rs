//! Carries traces across the two boundaries of a solve: in from the caller, and back from the worker.

use std::{
    collections::HashMap,
    fmt,
    time::{Duration, SystemTime},
};

use opentelemetry::{
    Context, KeyValue, global,
    trace::{SpanBuilder, TraceContextExt},
};
use prost_reflect::MethodDescriptor;
use tonic::{Code, codegen::http::HeaderMap};
use tracing::{Span, Subscriber, field, span};
use tracing_opentelemetry::OpenTelemetrySpanExt;
use tracing_subscriber::{Layer, layer, registry::LookupSpan};

use super::metrics::code_name;
use crate::api::v1;

/// A call's span, which continues the caller's `traceparent`.
pub fn call_span(method: &MethodDescriptor, headers: &HeaderMap) -> Span {
    let span = tracing::info_span!(
        "call",
        otel.name = format!("{}/{}", method.parent_service().full_name(), method.name()),
        otel.kind = "server",
        rpc.method = method.name(),
        trace_id = tracing::field::Empty
    );
    let header = |name: &str| Some((name.to_owned(), headers.get(name)?.to_str().ok()?.to_owned()));
    let headers: HashMap<_, _> = ["traceparent", "tracestate"].into_iter().filter_map(header).collect();
    // Setting a parent fails only when nothing is traced.
    if span.set_parent(global::get_text_map_propagator(|propagator| propagator.extract(&headers))).is_ok() {
        span.record("trace_id", span.context().span().span_context().trace_id().to_string());
    }
    span.set_attribute("rpc.system", "grpc");
    span.set_attribute("rpc.service", method.parent_service().full_name().to_owned());
    span
}

/// Names the present span, so that another can link to it later. Empty if nothing is traced.
pub fn traceparent() -> String {
    let mut headers = HashMap::new();
    global::get_text_map_propagator(|propagator| propagator.inject_context(&Span::current().context(), &mut headers));
    headers.remove("traceparent").unwrap_or_default()
}

/// The span of one attempt at a job. It has a trace of its own, with a link to the call that submitted the job.
pub fn job_span(job: &v1::Job, traceparent: &str) -> Span {
    let span = tracing::info_span!(
        parent: None,
        "job",
        otel.kind = "consumer",
        job = job.id,
        attempt = job.attempts,
        trace_id = tracing::field::Empty
    );
    let headers = HashMap::from([("traceparent".to_owned(), traceparent.to_owned())]);
    let submission = global::get_text_map_propagator(|propagator| propagator.extract(&headers));
    span.add_link(submission.span().span_context().clone());
    let own = span.context().span().span_context().clone();
    if own.is_valid() {
        span.record("trace_id", own.trace_id().to_string());
    }
    span
}

pub fn record_status(span: &Span, code: Code) {
    span.set_attribute("rpc.grpc.status_code", code as i64);
    // OpenTelemetry's conventions blame the client for the other codes, and leave the server's span unmarked.
    let faults =
        [Code::Unknown, Code::DeadlineExceeded, Code::Unimplemented, Code::Internal, Code::Unavailable, Code::DataLoss];
    if faults.contains(&code) {
        span.set_status(opentelemetry::trace::Status::error(code_name(code)));
    }
}

/// The start or the end of a span in a worker.
#[derive(Clone, prost::Message)]
pub struct Mark {
    /// Empty for an end.
    #[prost(string, tag = "1")]
    name: String,
    #[prost(map = "string, string", tag = "2")]
    attributes: HashMap<String, String>,
    #[prost(uint64, tag = "3")]
    unix_nanos: u64,
    #[prost(uint64, tag = "4")]
    id: u64,
    #[prost(uint64, optional, tag = "5")]
    parent: Option<u64>,
}

impl Mark {
    fn now(name: &str, id: &span::Id) -> Self {
        let unix_nanos = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos() as u64;
        Self { name: name.to_owned(), attributes: HashMap::new(), unix_nanos, id: id.into_u64(), parent: None }
    }
}

/// In a worker: turns spans into marks.
pub struct Marker(pub fn(Mark));

impl<S: Subscriber + for<'a> LookupSpan<'a>> Layer<S> for Marker {
    fn on_new_span(&self, span: &span::Attributes, id: &span::Id, context: layer::Context<S>) {
        let parent = context.span(id).and_then(|it| it.parent()).map(|it| it.id().into_u64());
        let mut mark = Mark { parent, ..Mark::now(span.metadata().name(), id) };
        span.record(&mut |field: &field::Field, value: &dyn fmt::Debug| {
            drop(mark.attributes.insert(field.to_string(), format!("{value:?}")))
        });
        self.0(mark);
    }

    fn on_close(&self, id: span::Id, _: layer::Context<S>) {
        self.0(Mark::now("", &id));
    }
}

/// In the server: turns marks into spans below the present one. Those still open end when it is dropped.
pub struct Replay {
    root: Context,
    open: HashMap<u64, Context>,
}

impl Replay {
    pub fn new() -> Self {
        Self { root: Span::current().context(), open: HashMap::new() }
    }

    pub fn is_recording(&self) -> bool {
        self.root.span().span_context().is_sampled()
    }

    pub fn play(&mut self, mark: Mark) {
        let time = SystemTime::UNIX_EPOCH + Duration::from_nanos(mark.unix_nanos);
        if mark.name.is_empty() {
            if let Some(context) = self.open.remove(&mark.id) {
                context.span().end_with_timestamp(time);
            }
            return;
        }
        let attributes = mark.attributes.into_iter().map(|(key, value)| match value.parse::<i64>() {
            Ok(number) => KeyValue::new(key, number),
            Err(_) => KeyValue::new(key, value),
        });
        let parent = mark.parent.and_then(|id| self.open.get(&id)).unwrap_or(&self.root);
        let builder = SpanBuilder::from_name(mark.name).with_start_time(time).with_attributes(attributes);
        self.open.insert(mark.id, parent.with_span(builder.start_with_context(&global::tracer(super::NAME), parent)));
    }
}
