//! The gRPC server: its listeners, and its life from start to drain.

mod auth;
mod gate;
mod scrape;
mod service;

use std::{fs, net::SocketAddr, path::Path, sync::Arc, time::Duration};

use anyhow::{Context, Result, bail};
use tokio::{
    net::TcpListener,
    signal::unix::{SignalKind, signal},
    task::JoinSet,
    time::timeout,
};
use tokio_util::sync::CancellationToken;
use tonic::{
    codec::CompressionEncoding,
    service::Routes,
    transport::{Certificate, Identity, Server, ServerTlsConfig, server::TcpIncoming},
};
use tonic_health::{ServingStatus, server::HealthReporter};
use tracing::info;

use self::{auth::Authenticator, gate::Gate, service::Planner};
use crate::{
    api::{
        DESCRIPTORS,
        rpc::planner_service_server::{PlannerServiceServer, SERVICE_NAME},
    },
    config::{Config, TlsConfig},
    telemetry::metrics::METRICS,
    worker::Pool,
};

/// How long clients get to read their last responses after the solves have ended.
const FAREWELL: Duration = Duration::from_secs(3);

const MOST_STREAMS_PER_CONNECTION: u32 = 1024;

/// Serves until SIGTERM or SIGINT, then drains.
pub async fn serve(config: &Config, registry: prometheus::Registry) -> Result<()> {
    let (mut terminate, mut interrupt) = (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    let mut signalled = async || tokio::select! { _ = terminate.recv() => {}, _ = interrupt.recv() => {} };
    std::sync::LazyLock::force(&METRICS);
    let pool = Pool::new(&config.pool, &config.limits);
    let (health, health_service) = tonic_health::server::health_reporter();
    report(&health, ServingStatus::Serving).await;
    let routes = routes(config, &pool, Routes::new(health_service.clone()))?;

    let (closing, mut listeners) = (CancellationToken::new(), JoinSet::<Result<()>>::new());
    if let Some(address) = config.metrics_listen {
        let listener = bind("metrics_listen", address).await?;
        info!(address = %listener.local_addr()?, "serving metrics");
        listeners.spawn(scrape::serve(listener, registry, closing.clone()));
    }
    if let Some(address) = config.health_listen {
        let listener = bind("health_listen", address).await?;
        info!(address = %listener.local_addr()?, "serving health");
        listeners.spawn(serve_grpc(Server::builder(), Routes::new(health_service), listener, closing.clone()));
    }
    let (server, listener) = (transport(config)?, bind("listen", config.listen).await?);
    info!(address = %listener.local_addr()?, workers = config.pool.worker_count(), tls = config.tls.cert_file.is_some(), "listening");
    listeners.spawn(serve_grpc(server, routes, listener, closing.clone()));

    tokio::select! {
        () = signalled() => {}
        Some(ended) = listeners.join_next() => bail!("a listener stopped: {:?}", ended?),
    }
    info!(grace_s = config.shutdown.grace_s, "draining");
    report(&health, ServingStatus::NotServing).await;
    // A second signal skips the rest of the grace period.
    tokio::select! {
        _ = timeout(Duration::from_secs(config.shutdown.grace_s.into()), pool.drain()) => {}
        () = signalled() => {}
    }
    pool.stop();
    pool.drain().await;
    closing.cancel();
    if timeout(FAREWELL, listeners.join_all()).await.is_err() {
        info!("closing the connections that are still open");
    }
    Ok(())
}

async fn report(health: &HealthReporter, status: ServingStatus) {
    for service in ["", SERVICE_NAME] {
        health.set_service_status(service, status).await;
    }
}

fn routes(config: &Config, pool: &Arc<Pool>, health: Routes) -> Result<Routes> {
    let planner = PlannerServiceServer::new(Planner::new(Arc::clone(pool)))
        .accept_compressed(CompressionEncoding::Gzip)
        .send_compressed(CompressionEncoding::Gzip)
        .max_decoding_message_size(config.limits.max_message_bytes());
    let reflection = || {
        let builder = tonic_reflection::server::Builder::configure().register_encoded_file_descriptor_set(DESCRIPTORS);
        builder.register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
    };
    let routes =
        health.add_service(planner).add_service(reflection().build_v1()?).add_service(reflection().build_v1alpha()?);
    Ok(Gate { authenticator: Authenticator::new(config)?, max_message_mb: config.limits.max_message_mb }.guard(routes))
}

fn transport(config: &Config) -> Result<Server> {
    let seconds = |count: u32| (count > 0).then(|| Duration::from_secs(count.into()));
    let mut server = Server::builder()
        .max_concurrent_streams(MOST_STREAMS_PER_CONNECTION)
        .http2_keepalive_interval(seconds(config.connection.keepalive_interval_s))
        .http2_keepalive_timeout(seconds(config.connection.keepalive_timeout_s));
    // Without a grace period, which would cut running streams.
    if let Some(age) = seconds(config.connection.max_age_s) {
        server = server.max_connection_age(age);
    }
    match tls(&config.tls)? {
        Some(tls) => {
            server.tls_config(tls).context("the files in tls.* are not a usable PEM certificate, key and authority")
        }
        None => Ok(server),
    }
}

fn tls(config: &TlsConfig) -> Result<Option<ServerTlsConfig>> {
    let read =
        |key: &str, path: &Path| fs::read(path).with_context(|| format!("tls.{key}: cannot read {}", path.display()));
    let (Some(certificate), Some(key)) = (&config.cert_file, &config.key_file) else { return Ok(None) };
    let tls =
        ServerTlsConfig::new().identity(Identity::from_pem(read("cert_file", certificate)?, read("key_file", key)?));
    let Some(authority) = &config.client_ca_file else { return Ok(Some(tls)) };
    // Optional in the handshake so that health stays open; the gate demands it for everything else.
    Ok(Some(tls.client_ca_root(Certificate::from_pem(read("client_ca_file", authority)?)).client_auth_optional(true)))
}

async fn bind(key: &str, address: SocketAddr) -> Result<TcpListener> {
    TcpListener::bind(address).await.with_context(|| format!("{key}: cannot listen on {address}"))
}

async fn serve_grpc(
    mut server: Server,
    routes: Routes,
    listener: TcpListener,
    closing: CancellationToken,
) -> Result<()> {
    let incoming = TcpIncoming::from(listener).with_nodelay(Some(true)).with_keepalive(Some(Duration::from_secs(60)));
    Ok(server.add_routes(routes).serve_with_incoming_shutdown(incoming, closing.cancelled_owned()).await?)
}
