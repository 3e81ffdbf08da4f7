//! The gRPC server: its listeners, and its life from start to drain.

mod arrival;
mod auth;
mod call_record;
mod checks;
mod gate;
mod heap;
mod identity;
mod intake;
mod job_service;
mod listener;
mod scrape;
mod service;

use std::{net::SocketAddr, sync::Arc, time::Duration};

use anyhow::{Context, Result, bail};
use axum::middleware::from_fn;
use rustix::process::{Resource, getrlimit};
use tokio::{
    net::TcpListener,
    signal::unix::{SignalKind, signal},
    sync::{mpsc::Receiver, watch},
    task::JoinSet,
    time::timeout,
};
use tokio_util::sync::CancellationToken;
use tonic::{
    codec::CompressionEncoding,
    service::{InterceptorLayer, Routes},
    transport::Server,
};
use tonic_health::{ServingStatus, server::HealthReporter};
use tracing::info;

use self::{
    auth::Authenticator,
    checks::Checks,
    gate::Gate,
    intake::MOST_SIDE_MESSAGE_BYTES,
    job_service::Jobs,
    listener::{Connection, Protocol, accept},
    service::Planner,
};
use super::{
    config::Config,
    jobs::{Location, Runner, Store},
    rpc::{
        job_service_server, job_service_server::JobServiceServer, planner_service_server,
        planner_service_server::PlannerServiceServer,
    },
    telemetry::metrics::METRICS,
    tls,
    worker::{MemoryBudget, Pool},
};
use crate::api::reflection::DESCRIPTORS;

/// How long clients get to read their last responses after the solves have ended.
const FAREWELL: Duration = Duration::from_secs(3);

const MOST_STREAMS_PER_CONNECTION: u32 = 1024;

/// For each of the ports for health and for metrics, which do not draw on the memory budget.
const MOST_SIDE_CONNECTIONS: usize = 64;
const MOST_SIDE_STREAMS: u32 = 16;

/// The open files that connections leave to the server itself, and to each worker's pipes.
const OWN_FILES: usize = 32 + 2 * MOST_SIDE_CONNECTIONS;
const FILES_PER_WORKER: usize = 8;

/// Serves until SIGTERM or SIGINT, then drains.
pub async fn serve(config: &Config, registry: prometheus::Registry) -> Result<()> {
    let (mut terminate, mut interrupt) = (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    let mut signalled = async || tokio::select! { _ = terminate.recv() => {}, _ = interrupt.recv() => {} };
    heap::return_large_blocks();
    std::sync::LazyLock::force(&METRICS);
    let pool = Pool::new(&config.pool, &config.limits);
    let budget = MemoryBudget::new(config.calls.memory_mb);
    let location = Location::parse(config.database.as_ref().map(|secret| secret.0.as_str())).context("database")?;
    let store = location.map(|location| Arc::new(Store::new(location, &config.jobs)));
    let (health, health_service) = tonic_health::server::health_reporter();
    let health_routes = Routes::new(health_service).into_axum_router();
    let health_routes = Routes::from(health_routes.route_layer(from_fn(intake::receive_health)));
    let patience = Duration::from_secs(config.connection.handshake_timeout_s.into());
    report(&health, ServingStatus::Serving).await;
    let routes = routes(config, &pool, &budget, store.clone(), health_routes.clone())?;

    let (closing, mut listeners) = (CancellationToken::new(), JoinSet::<Result<()>>::new());
    if let Some(address) = config.metrics_listen {
        let listener = bind("metrics_listen", address).await?;
        info!(address = %listener.local_addr()?, "serving metrics");
        let connections = accept(listener, Protocol::PlainHttp, MOST_SIDE_CONNECTIONS, patience);
        listeners.spawn(scrape::serve(connections, registry, closing.clone()));
    }
    if let Some(address) = config.health_listen {
        let listener = bind("health_listen", address).await?;
        info!(address = %listener.local_addr()?, "serving health");
        let connections = accept(listener, Protocol::Grpc(None), MOST_SIDE_CONNECTIONS, patience);
        let server = transport(config).max_concurrent_streams(MOST_SIDE_STREAMS);
        listeners.spawn(serve_grpc(server, health_routes, connections, closing.clone()));
    }
    let (tls, listener) = (tls::acceptor(&config.tls)?, bind("listen", config.listen).await?);
    info!(address = %listener.local_addr()?, workers = config.pool.worker_count(), tls = config.tls.cert_file.is_some(), "listening");
    let connections = accept(listener, Protocol::Grpc(tls), most_connections(config), patience);
    listeners.spawn(serve_grpc(transport(config), routes, connections, closing.clone()));

    let runner = store.clone().map(|store| Runner::start(store, Arc::clone(&pool), budget));

    tokio::select! {
        () = signalled() => {}
        () = report_on_jobs(&health, store.as_deref()) => {}
        Some(ended) = listeners.join_next() => bail!("a listener stopped: {:?}", ended?),
    }
    info!(grace_s = config.shutdown.grace_s, "draining");
    report(&health, ServingStatus::NotServing).await;
    let ending_calls = async {
        // A second signal skips the rest of the grace period.
        tokio::select! {
            _ = timeout(Duration::from_secs(config.shutdown.grace_s.into()), pool.drain()) => {}
            () = signalled() => {}
        }
        pool.stop();
        pool.drain().await;
    };
    let ending_jobs = async {
        if let Some(runner) = runner {
            runner.drain().await;
        }
    };
    tokio::join!(biased; ending_calls, ending_jobs);
    closing.cancel();
    if timeout(FAREWELL, listeners.join_all()).await.is_err() {
        info!("closing the connections that are still open");
    }
    if let Some(store) = store {
        timeout(FAREWELL, store.close()).await.ok();
    }
    Ok(())
}

async fn report(health: &HealthReporter, status: ServingStatus) {
    for service in ["", planner_service_server::SERVICE_NAME, job_service_server::SERVICE_NAME] {
        health.set_service_status(service, status).await;
    }
}

/// Never ends. The server as a whole stays healthy without its database, since streaming calls need none.
async fn report_on_jobs(health: &HealthReporter, store: Option<&Store>) {
    let is_off = watch::Sender::new(false);
    let mut is_usable = store.map_or(&is_off, |store| &store.is_usable).subscribe();
    loop {
        let status = if *is_usable.borrow_and_update() { ServingStatus::Serving } else { ServingStatus::NotServing };
        health.set_service_status(job_service_server::SERVICE_NAME, status).await;
        is_usable.wait_for(|&now| now != (status == ServingStatus::Serving)).await.expect("the sender outlives this");
    }
}

fn routes(
    config: &Config,
    pool: &Arc<Pool>,
    budget: &Arc<MemoryBudget>,
    store: Option<Arc<Store>>,
    health: Routes,
) -> Result<Routes> {
    let checks = Checks::new(&config.limits);
    let jobs = JobServiceServer::new(Jobs { store, checks: checks.clone() })
        .accept_compressed(CompressionEncoding::Gzip)
        .send_compressed(CompressionEncoding::Gzip)
        .max_decoding_message_size(config.limits.max_message_bytes());
    let planner = PlannerServiceServer::new(Planner { pool: Arc::clone(pool), checks })
        .accept_compressed(CompressionEncoding::Gzip)
        .send_compressed(CompressionEncoding::Gzip)
        .max_decoding_message_size(config.limits.max_message_bytes());
    let reflection = || {
        let builder = tonic_reflection::server::Builder::configure().register_encoded_file_descriptor_set(DESCRIPTORS);
        builder.register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
    };
    let routes = health
        .add_service(planner)
        .add_service(jobs)
        .add_service(reflection().build_v1()?.max_decoding_message_size(MOST_SIDE_MESSAGE_BYTES))
        .add_service(reflection().build_v1alpha()?.max_decoding_message_size(MOST_SIDE_MESSAGE_BYTES));
    Ok(Gate {
        authenticator: Authenticator::new(config)?,
        budget: Arc::clone(budget),
        watchers: MemoryBudget::new(config.calls.memory_mb.div_ceil(4)),
        max_message_mb: config.limits.max_message_mb,
    }
    .guard(routes))
}

fn transport(config: &Config) -> Server {
    let seconds = |count: u32| (count > 0).then(|| Duration::from_secs(count.into()));
    let server = Server::builder()
        .max_concurrent_streams(MOST_STREAMS_PER_CONNECTION)
        .http2_keepalive_interval(seconds(config.connection.keepalive_interval_s))
        .http2_keepalive_timeout(seconds(config.connection.keepalive_timeout_s));
    // Without a grace period, which would cut running streams.
    match seconds(config.connection.max_age_s) {
        Some(age) => server.max_connection_age(age),
        None => server,
    }
}

/// Few enough that workers can still be started.
fn most_connections(config: &Config) -> usize {
    let files = getrlimit(Resource::Nofile).current.map_or(usize::MAX, |files| files as usize);
    let spare = files.saturating_sub(OWN_FILES + FILES_PER_WORKER * config.pool.worker_count());
    spare.max(files / 4).min(config.connection.max_count as usize)
}

async fn bind(key: &str, address: SocketAddr) -> Result<TcpListener> {
    TcpListener::bind(address).await.with_context(|| format!("{key}: cannot listen on {address}"))
}

async fn serve_grpc(
    server: Server,
    routes: Routes,
    mut connections: Receiver<Connection>,
    closing: CancellationToken,
) -> Result<()> {
    let incoming = futures_util::stream::poll_fn(move |context| {
        connections.poll_recv(context).map(|connection| connection.map(Ok::<_, std::convert::Infallible>))
    });
    let mut server = server.layer(InterceptorLayer::new(arrival::stamp));
    Ok(server.add_routes(routes).serve_with_incoming_shutdown(incoming, closing.cancelled_owned()).await?)
}
