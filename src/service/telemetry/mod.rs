//! Logs, traces and metrics. Exporting happens on other threads, and drops data rather than wait.

pub mod metrics;
mod otlp;
pub mod spans;

use std::{io::IsTerminal, time::Duration};

use anyhow::Result;
use opentelemetry::{KeyValue, global, trace::TracerProvider};
use opentelemetry_otlp::SpanExporter;
use opentelemetry_sdk::{
    Resource,
    metrics::SdkMeterProvider,
    propagation::TraceContextPropagator,
    resource::{EnvResourceDetector, TelemetryResourceDetector},
    trace::{BatchConfigBuilder, BatchSpanProcessor, IdGenerator, RandomIdGenerator, SdkTracerProvider},
};
use tracing::Level;
use tracing_subscriber::{EnvFilter, Layer, filter::Targets, fmt, layer::SubscriberExt, util::SubscriberInitExt};

use self::otlp::variable;
use super::config::{LogConfig, LogFormat};

const NAME: &str = "meshplan";

/// One sweep can make thousands of spans at once.
const SPAN_QUEUE: usize = 16_384;

const FLUSH_TIME: Duration = Duration::from_secs(2);

/// A server's telemetry.
pub struct Telemetry {
    pub registry: prometheus::Registry,
    tracer: Option<SdkTracerProvider>,
    meter: SdkMeterProvider,
}

/// Warnings as plain lines on standard error, for everything but the server.
pub fn plain_logs<S: tracing::Subscriber + for<'a> tracing_subscriber::registry::LookupSpan<'a>>() -> impl Layer<S> {
    let filter = EnvFilter::try_from_default_env().unwrap_or_else(|_| EnvFilter::new("meshplan=warn"));
    fmt::layer().with_writer(std::io::stderr).with_ansi(false).with_target(false).without_time().with_filter(filter)
}

/// What tells this server's telemetry from that of other services, and of its replicas.
fn resource() -> Resource {
    let instance = RandomIdGenerator::default().new_trace_id().to_string();
    // Each step overrides those before it.
    let resource = Resource::builder_empty()
        .with_service_name(NAME)
        .with_attribute(KeyValue::new("service.version", env!("CARGO_PKG_VERSION")))
        .with_attribute(KeyValue::new("service.instance.id", instance))
        .with_detector(Box::new(TelemetryResourceDetector))
        .with_detector(Box::new(EnvResourceDetector::new()));
    match variable("OTEL_SERVICE_NAME") {
        Some(name) => resource.with_service_name(name).build(),
        None => resource.build(),
    }
}

impl Telemetry {
    /// Must run inside the async runtime.
    pub fn start(log: &LogConfig) -> Result<Self> {
        let (resource, registry) = (resource(), prometheus::Registry::new());
        let scraped =
            opentelemetry_prometheus::exporter().with_registry(registry.clone()).scope_info_enabled(false).build()?;
        let mut meter = SdkMeterProvider::builder().with_resource(resource.clone()).with_reader(scraped);
        if let Some(exporter) = otlp::metric_exporter()? {
            meter = meter.with_periodic_exporter(exporter);
        }
        let meter = meter.build();
        global::set_meter_provider(meter.clone());

        let tracer = otlp::span_exporter()?.map(|exporter| tracer_provider(exporter, resource));
        let logs = fmt::layer().with_writer(std::io::stderr);
        let logs = match log.format {
            LogFormat::Text => logs.with_ansi(std::io::stderr().is_terminal()).boxed(),
            LogFormat::Json => logs.json().flatten_event(true).with_span_list(false).boxed(),
        };
        let traces = tracer.as_ref().map(|provider| {
            tracing_opentelemetry::layer()
                .with_tracer(provider.tracer(NAME))
                .with_filter(Targets::new().with_target(NAME, Level::INFO))
        });
        tracing_subscriber::registry()
            .with(logs.with_filter(EnvFilter::try_new(&log.level)?))
            .with(traces)
            .try_init()?;
        Ok(Self { registry, tracer, meter })
    }

    /// Sends what is still buffered, but does not wait long for a collector.
    pub fn flush(self) {
        let (done, finished) = std::sync::mpsc::channel();
        std::thread::spawn(move || {
            let results = self.tracer.iter().map(SdkTracerProvider::shutdown).chain([self.meter.shutdown()]);
            for error in results.filter_map(Result::err) {
                tracing::warn!(%error, "telemetry was lost");
            }
            done.send(())
        });
        if finished.recv_timeout(FLUSH_TIME).is_err() {
            tracing::warn!("the collector did not answer in time; telemetry was lost");
        }
    }
}

fn tracer_provider(exporter: SpanExporter, resource: Resource) -> SdkTracerProvider {
    let mut batching = BatchConfigBuilder::default();
    if variable("OTEL_BSP_MAX_QUEUE_SIZE").is_none() {
        batching = batching.with_max_queue_size(SPAN_QUEUE);
    }
    let processor = BatchSpanProcessor::builder(exporter).with_batch_config(batching.build()).build();
    let provider = SdkTracerProvider::builder().with_resource(resource).with_span_processor(processor).build();
    global::set_tracer_provider(provider.clone());
    global::set_text_map_propagator(TraceContextPropagator::new());
    provider
}
