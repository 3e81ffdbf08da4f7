//! The worker process: solves the jobs on standard input, one after another.

use std::{
    io::{self, Read, Write},
    process,
    sync::{
        atomic::{AtomicBool, Ordering},
        mpsc,
    },
    thread,
};

use anyhow::Result;
use prost::Message;
use rustix::process::{Resource, Rlimit, Signal, getpid, getrlimit, kill_process, setrlimit};
use tokio::signal::unix::{SignalKind, signal};
use tonic::Status;
use tracing::Level;
use tracing_subscriber::{Layer, filter::Targets, layer::SubscriberExt, util::SubscriberInitExt};

use super::protocol::{Frame, Job, Report, frame};
use crate::{
    api::v1::{self, solve_response::Event},
    planner::{self, Observer},
    telemetry::{plain_logs, spans::Marker},
};

static IS_TRACED: AtomicBool = AtomicBool::new(false);

/// `memory_mb` caps the heap; 0 means no cap.
pub fn run(memory_mb: u32) -> Result<()> {
    if memory_mb > 0 {
        let most = (u64::from(memory_mb) << 20).min(getrlimit(Resource::Data).maximum.unwrap_or(u64::MAX));
        setrlimit(Resource::Data, Rlimit { current: Some(most), maximum: Some(most) })?;
    }
    // Running out of memory aborts, which must not leave a dump of that size behind.
    setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) })?;
    ignore_termination()?;
    let marker = Marker(|mark| {
        if IS_TRACED.load(Ordering::Relaxed) {
            send(Report::Span(mark));
        }
    });
    let marker = marker.with_filter(Targets::new().with_target("meshplan", Level::INFO));
    tracing_subscriber::registry().with(plain_logs()).with(marker).try_init()?;

    // The input closes when the pool's process ends, however it ends, and that ends this one at once.
    let (sender, jobs) = mpsc::channel();
    thread::spawn(move || {
        while read_job().is_ok_and(|job| sender.send(job).is_ok()) {}
        // `exit` would run HiGHS's destructors beside a running solve.
        kill_process(getpid(), Signal::KILL)
    });
    for job in jobs {
        IS_TRACED.store(job.is_traced, Ordering::Relaxed);
        send(match planner::solve(&job.request, &serde_json::from_str(&job.limits)?, &mut Reporter) {
            Ok(plan) => Report::Solved(plan),
            Err(error) => Report::Failed(Status::from(error).into()),
        });
    }
    Ok(())
}

/// systemd sends SIGTERM to every process of a service, but the pool alone decides when a worker stops.
fn ignore_termination() -> Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_io().build()?;
    let _inside = runtime.enter();
    // A handler stays for the life of the process, also when nobody listens.
    Ok([SignalKind::terminate(), SignalKind::interrupt()].into_iter().try_for_each(|kind| signal(kind).map(drop))?)
}

fn read_job() -> Result<Job> {
    let mut length = [0; 4];
    io::stdin().read_exact(&mut length)?;
    let mut bytes = vec![0; u32::from_be_bytes(length) as usize];
    io::stdin().read_exact(&mut bytes)?;
    Ok(Job::decode(bytes.as_slice())?)
}

fn send(report: Report) {
    let mut pipe = io::stdout().lock();
    if pipe.write_all(&frame(&Frame { report: Some(report) })).and_then(|()| pipe.flush()).is_err() {
        process::exit(1);
    }
}

struct Reporter;

impl Observer for Reporter {
    fn event(&mut self, event: Event) {
        send(Report::Progress(v1::SolveResponse { elapsed_s: 0.0, event: Some(event) }));
    }

    fn wants_fallbacks(&self) -> bool {
        true
    }

    fn fallback(&mut self, plan: v1::Plan) {
        send(Report::Fallback(plan));
    }
}
