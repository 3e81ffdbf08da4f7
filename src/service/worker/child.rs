//! The worker process: carries out the orders on standard input, one after another.

use std::{
    io::{self, Read, Write},
    marker::PhantomData,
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

use super::{
    Call,
    protocol::{Frame, Order, Report, frame},
};
use crate::{
    api::v1,
    planning::planner::Observer,
    service::{
        content::{Content, ContentCall, ContentError},
        telemetry::{plain_logs, spans::Marker},
    },
};

/// Well below the 4 MiB that clients accept by default.
const CHUNK_BYTES: usize = 1 << 20;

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
    let (sender, orders) = mpsc::channel();
    thread::spawn(move || {
        while read_order().is_ok_and(|order| sender.send(order).is_ok()) {}
        // `exit` would run HiGHS's destructors beside a running solve.
        kill_process(getpid(), Signal::KILL)
    });
    for order in orders {
        IS_TRACED.store(order.is_traced, Ordering::Relaxed);
        send(match order.method.as_str() {
            v1::ChooseUpgradesRequest::METHOD => answer::<v1::ChooseUpgradesRequest>(&order),
            v1::RankOutagesRequest::METHOD => answer::<v1::RankOutagesRequest>(&order),
            v1::ImportRequest::METHOD => make::<v1::ImportRequest>(&order),
            v1::GenerateRequest::METHOD => make::<v1::GenerateRequest>(&order),
            v1::ReportRequest::METHOD => make::<v1::ReportRequest>(&order),
            v1::ExportRequest::METHOD => make::<v1::ExportRequest>(&order),
            v1::AdoptRequest::METHOD => make::<v1::AdoptRequest>(&order),
            v1::ConvertRequest::METHOD => make::<v1::ConvertRequest>(&order),
            v1::SightRequest::METHOD => make::<v1::SightRequest>(&order),
            v1::SurveyOffersRequest::METHOD => make::<v1::SurveyOffersRequest>(&order),
            _ => answer::<v1::SolveRequest>(&order),
        }?);
    }
    Ok(())
}

fn answer<C: Call>(order: &Order) -> Result<Report> {
    let (request, limits) = (C::decode(order.request.as_slice())?, serde_json::from_str(&order.limits)?);
    Ok(match request.run(&limits, &mut Reporter::<C>(PhantomData)) {
        Ok(answer) => Report::Answered(answer.encode_to_vec()),
        Err(error) => Report::Failed(Status::from(error).into()),
    })
}

fn make<C: ContentCall>(order: &Order) -> Result<Report> {
    let (request, limits) = (C::decode(order.request.as_slice())?, serde_json::from_str(&order.limits)?);
    let (content, ending) = tracing::info_span!("make").in_scope(|| match request.run(&limits) {
        Ok(output) => (output.into_bytes(), Ok(())),
        Err(ContentError::Unfinished { cause, so_far }) => (so_far.encode_to_vec(), Err(*cause)),
        Err(error) => (Vec::new(), Err(error)),
    });
    for chunk in content.chunks(CHUNK_BYTES) {
        send(Report::Chunk(chunk.to_vec()));
    }
    Ok(ending.map_or_else(|error| Report::Failed(Status::from(error).into()), |()| Report::Answered(Vec::new())))
}

/// systemd sends SIGTERM to every process of a service, but the pool alone decides when a worker stops.
fn ignore_termination() -> Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_io().build()?;
    let _inside = runtime.enter();
    // A handler stays for the life of the process, also when nobody listens.
    for kind in [SignalKind::terminate(), SignalKind::interrupt()] {
        drop(signal(kind)?);
    }
    Ok(())
}

fn read_order() -> Result<Order> {
    let mut length = [0; 4];
    io::stdin().read_exact(&mut length)?;
    let mut bytes = vec![0; u32::from_be_bytes(length) as usize];
    io::stdin().read_exact(&mut bytes)?;
    Ok(Order::decode(bytes.as_slice())?)
}

fn send(report: Report) {
    let mut pipe = io::stdout().lock();
    if pipe.write_all(&frame(&Frame { report: Some(report) })).and_then(|()| pipe.flush()).is_err() {
        process::exit(1);
    }
}

struct Reporter<C>(PhantomData<C>);

impl<C: Call> Observer<C::Event, C::Answer> for Reporter<C> {
    fn event(&mut self, event: C::Event) {
        send(Report::Progress(C::response(event).encode_to_vec()));
    }

    fn wants_fallbacks(&self) -> bool {
        true
    }

    fn fallback(&mut self, answer: C::Answer) {
        send(Report::Fallback(answer.encode_to_vec()));
    }
}
