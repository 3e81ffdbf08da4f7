//! Logs, traces and metrics. Exporting happens on other threads, and drops data rather than wait.

pub mod metrics;
pub mod spans;

use std::{env, io::IsTerminal, time::Duration};

use anyhow::Result;
use opentelemetry::{global, trace::TracerProvider};
use opentelemetry_otlp::{MetricExporter, SpanExporter};
use opentelemetry_sdk::{
    Resource,
    metrics::SdkMeterProvider,
    propagation::TraceContextPropagator,
    trace::{BatchConfigBuilder, BatchSpanProcessor, SdkTracerProvider},
};
use tracing::Level;
use tracing_subscriber::{EnvFilter, Layer, filter::Targets, fmt, layer::SubscriberExt, util::SubscriberInitExt};

use crate::config::{LogConfig, LogFormat};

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

fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

/// A signal's own OTLP variable, or else the general one.
fn otlp_variable(signal: &str, name: &str) -> Option<String> {
    variable(&format!("OTEL_EXPORTER_OTLP_{signal}_{name}")).or_else(|| variable(&format!("OTEL_EXPORTER_OTLP_{name}")))
}

fn is_exported(signal: &str) -> bool {
    let is_disabled = variable("OTEL_SDK_DISABLED").is_some_and(|value| value.eq_ignore_ascii_case("true"));
    let chosen =
        variable(&format!("OTEL_{signal}_EXPORTER")).map(|names| names.split(',').any(|name| name.trim() == "otlp"));
    !is_disabled && chosen.unwrap_or_else(|| otlp_variable(signal, "ENDPOINT").is_some())
}

fn uses_http(signal: &str) -> bool {
    otlp_variable(signal, "PROTOCOL").is_some_and(|protocol| protocol.starts_with("http"))
}

impl Telemetry {
    /// Must run inside the async runtime.
    pub fn start(log: &LogConfig) -> Result<Self> {
        let mut resource = Resource::builder()
            .with_attribute(opentelemetry::KeyValue::new("service.version", env!("CARGO_PKG_VERSION")));
        let is_named = variable("OTEL_SERVICE_NAME").is_some()
            || variable("OTEL_RESOURCE_ATTRIBUTES").is_some_and(|it| it.contains("service.name="));
        if !is_named {
            resource = resource.with_service_name(NAME);
        }
        let resource = resource.build();

        let registry = prometheus::Registry::new();
        let scraped =
            opentelemetry_prometheus::exporter().with_registry(registry.clone()).scope_info_enabled(false).build()?;
        let mut meter = SdkMeterProvider::builder().with_resource(resource.clone()).with_reader(scraped);
        if is_exported("METRICS") {
            let exporter = MetricExporter::builder();
            meter = meter.with_periodic_exporter(if uses_http("METRICS") {
                exporter.with_http().build()
            } else {
                exporter.with_tonic().build()
            }?);
        }
        let meter = meter.build();
        global::set_meter_provider(meter.clone());

        let tracer = is_exported("TRACES").then(|| tracer_provider(resource)).transpose()?;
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
            results.filter_map(Result::err).for_each(|error| tracing::warn!(%error, "telemetry was lost"));
            done.send(())
        });
        if finished.recv_timeout(FLUSH_TIME).is_err() {
            tracing::warn!("the collector did not answer in time; telemetry was lost");
        }
    }
}

fn tracer_provider(resource: Resource) -> Result<SdkTracerProvider> {
    let exporter = SpanExporter::builder();
    let exporter = if uses_http("TRACES") { exporter.with_http().build() } else { exporter.with_tonic().build() }?;
    let mut batching = BatchConfigBuilder::default();
    if variable("OTEL_BSP_MAX_QUEUE_SIZE").is_none() {
        batching = batching.with_max_queue_size(SPAN_QUEUE);
    }
    let processor = BatchSpanProcessor::builder(exporter).with_batch_config(batching.build()).build();
    let provider = SdkTracerProvider::builder().with_resource(resource).with_span_processor(processor).build();
    global::set_tracer_provider(provider.clone());
    global::set_text_map_propagator(TraceContextPropagator::new());
    Ok(provider)
}
