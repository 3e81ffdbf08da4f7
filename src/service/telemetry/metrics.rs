//! The instruments. Without a meter provider, as on the command line, they do nothing.

use std::sync::LazyLock;

use opentelemetry::{
    KeyValue, global,
    metrics::{Counter, Gauge, Histogram, UpDownCounter},
};
use tonic::Code;

pub struct Metrics {
    requests: Counter<u64>,
    pub queue_depth: UpDownCounter<i64>,
    pub queue_wait: Histogram<f64>,
    pub busy_workers: UpDownCounter<i64>,
    pub solve_time: Histogram<f64>,
    pub final_gap: Histogram<f64>,
    pub worker_crashes: Counter<u64>,
    /// These four are of the whole database, and so the same on every server.
    pub queued_jobs: Gauge<i64>,
    pub running_jobs: Gauge<i64>,
    pub oldest_job_age: Gauge<f64>,
    pub stored_bytes: Gauge<i64>,
    pub ended_jobs: Counter<u64>,
    pub lost_leases: Counter<u64>,
    pub database_errors: Counter<u64>,
}

/// First used after [`super::Telemetry::start`].
pub static METRICS: LazyLock<Metrics> = LazyLock::new(|| {
    let meter = global::meter(super::NAME);
    let seconds = |name: &'static str, description: &'static str| {
        let boundaries = vec![0.005, 0.025, 0.1, 0.25, 1.0, 2.5, 10.0, 30.0, 65.0, 300.0, 1800.0];
        meter.f64_histogram(name).with_description(description).with_unit("s").with_boundaries(boundaries).build()
    };
    let gaps = vec![1e-6, 0.001, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5];
    let metrics = Metrics {
        requests: meter
            .u64_counter("meshplan.requests")
            .with_description("Finished calls, by method and status")
            .build(),
        queue_depth: meter
            .i64_up_down_counter("meshplan.queue.depth")
            .with_description("Solves waiting for a worker")
            .build(),
        queue_wait: seconds("meshplan.queue.wait", "Time spent waiting for a worker"),
        busy_workers: meter
            .i64_up_down_counter("meshplan.workers.busy")
            .with_description("Workers that are solving")
            .build(),
        solve_time: seconds("meshplan.solve.duration", "Time spent on a worker"),
        final_gap: meter
            .f64_histogram("meshplan.solve.gap")
            .with_description("Proven gap of the plans returned")
            .with_boundaries(gaps)
            .build(),
        worker_crashes: meter
            .u64_counter("meshplan.worker.crashes")
            .with_description("Workers that died during a solve")
            .build(),
        queued_jobs: meter.i64_gauge("meshplan.jobs.queued").with_description("Jobs that wait").build(),
        running_jobs: meter.i64_gauge("meshplan.jobs.running").with_description("Jobs that a server holds").build(),
        oldest_job_age: meter
            .f64_gauge("meshplan.jobs.queue.age")
            .with_description("Time since the oldest waiting job was submitted")
            .with_unit("s")
            .build(),
        stored_bytes: meter
            .i64_gauge("meshplan.jobs.stored")
            .with_description("Size of all jobs' requests, events and results")
            .with_unit("By")
            .build(),
        ended_jobs: meter
            .u64_counter("meshplan.jobs.ended")
            .with_description("Jobs that this server ended, by state")
            .build(),
        lost_leases: meter
            .u64_counter("meshplan.jobs.lost_leases")
            .with_description("Jobs that this server took back from a silent one")
            .build(),
        database_errors: meter
            .u64_counter("meshplan.jobs.database.errors")
            .with_description("Uses of the job database that failed")
            .build(),
    };
    // Alerts and autoscalers need these series before anything has happened.
    metrics.queue_depth.add(0, &[]);
    metrics.busy_workers.add(0, &[]);
    metrics.worker_crashes.add(0, &[]);
    metrics.lost_leases.add(0, &[]);
    metrics.database_errors.add(0, &[]);
    metrics
});

impl Metrics {
    pub fn count_request(&self, method: &str, code: Code) {
        self.requests.add(1, &[KeyValue::new("method", method.to_owned()), KeyValue::new("status", code_name(code))]);
    }

    pub fn count_ended_job(&self, state: String) {
        self.ended_jobs.add(1, &[KeyValue::new("state", state)]);
    }
}

/// As the gRPC specification spells it, such as `RESOURCE_EXHAUSTED`.
pub fn code_name(code: Code) -> String {
    let mut name = String::new();
    for letter in format!("{code:?}").chars() {
        name.extend((letter.is_uppercase() && !name.is_empty()).then_some('_'));
        name.push(letter.to_ascii_uppercase());
    }
    name
}

/// Counts one in a gauge for as long as it lives.
pub struct Counted(&'static UpDownCounter<i64>);

impl Counted {
    pub fn new(gauge: &'static UpDownCounter<i64>) -> Self {
        gauge.add(1, &[]);
        Self(gauge)
    }
}

impl Drop for Counted {
    fn drop(&mut self) {
        self.0.add(-1, &[]);
    }
}
