//! `meshplan serve`.

use std::{
    io,
    net::{SocketAddr, ToSocketAddrs},
    path::PathBuf,
    thread,
};

use rustix::process::{Signal, getpid, kill_process};

use crate::{
    cli::{
        exit::{Exit, Failure},
        flags::connection::ConfigFlag,
    },
    service::{server, telemetry::Telemetry},
};

#[derive(clap::Args)]
#[command(after_help = "\
Settings come from the defaults, then --config, then MESHPLAN_* variables, then these flags.

Examples:
  meshplan serve
  MESHPLAN_POOL_QUEUE=16 meshplan serve --config meshplan.toml --listen 0.0.0.0:50051")]
pub struct Arguments {
    #[command(flatten)]
    config: ConfigFlag,
    /// The address for gRPC [default: 127.0.0.1:50051]
    #[arg(long, value_name = "ADDRESS", value_parser = address)]
    listen: Option<SocketAddr>,
    /// An address for gRPC health alone, without TLS
    #[arg(long, value_name = "ADDRESS", value_parser = address)]
    health_listen: Option<SocketAddr>,
    /// An address for Prometheus' /metrics
    #[arg(long, value_name = "ADDRESS", value_parser = address)]
    metrics_listen: Option<SocketAddr>,
    /// Where jobs are stored: sqlite:FILE, postgres://USER@HOST/NAME or none [default: a file in ~/.local/state/meshplan]
    #[arg(long, value_name = "URL")]
    database: Option<String>,
    /// Worker processes [default: one for each CPU]
    #[arg(long, value_name = "COUNT")]
    workers: Option<u16>,
    /// Requests that may wait for a worker [default: 64]
    #[arg(long, value_name = "COUNT")]
    queue: Option<u32>,
    /// Each worker's memory cap; 0 for none [default: 4096]
    #[arg(long, value_name = "MIB")]
    worker_memory_mb: Option<u32>,
    /// How long running solves may go on after SIGTERM [default: 20]
    #[arg(long, value_name = "SECONDS")]
    grace: Option<u32>,
    /// The server's certificate chain, in PEM
    #[arg(long, value_name = "FILE")]
    tls_cert: Option<PathBuf>,
    /// That certificate's key, in PEM
    #[arg(long, value_name = "FILE")]
    tls_key: Option<PathBuf>,
    /// Require client certificates signed by this authority, in PEM
    #[arg(long, value_name = "FILE")]
    tls_client_ca: Option<PathBuf>,
    /// Require one of the bearer tokens in this file, one a line
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,
    /// The format of the log [default: text]
    #[arg(long, value_name = "FORMAT", value_parser = ["text", "json"])]
    log_format: Option<String>,
    /// Stop as on SIGTERM when standard input closes, so as not to outlive the program that started this
    #[arg(long)]
    until_stdin_closes: bool,
}

/// Takes names too, and prefers IPv4, which is what most clients try for "localhost".
fn address(text: &str) -> Result<SocketAddr, String> {
    let found = text.to_socket_addrs().map_err(|error| format!("{error}; expected HOST:PORT, as in 0.0.0.0:50051"))?;
    found.min_by_key(SocketAddr::is_ipv6).ok_or_else(|| "the name has no address".to_owned())
}

pub async fn run(arguments: Arguments) -> Result<(), Failure> {
    fn shown(value: Option<impl ToString>) -> Option<String> {
        value.map(|value| value.to_string())
    }
    let path = |path: Option<PathBuf>| path.map(|path| path.display().to_string());
    let flags = [
        ("listen", shown(arguments.listen)),
        ("health_listen", shown(arguments.health_listen)),
        ("metrics_listen", shown(arguments.metrics_listen)),
        ("database", arguments.database),
        ("pool.workers", shown(arguments.workers)),
        ("pool.queue", shown(arguments.queue)),
        ("pool.worker_memory_mb", shown(arguments.worker_memory_mb)),
        ("shutdown.grace_s", shown(arguments.grace)),
        ("tls.cert_file", path(arguments.tls_cert)),
        ("tls.key_file", path(arguments.tls_key)),
        ("tls.client_ca_file", path(arguments.tls_client_ca)),
        ("auth.token_file", path(arguments.token_file)),
        ("log.format", arguments.log_format),
    ];
    let config = arguments.config.load(flags.into_iter().filter_map(|(key, value)| Some((key, value?))).collect())?;
    let telemetry = Telemetry::start(&config.log).map_err(Exit::Usage.because())?;
    config.warn_of_stray_variables();
    if arguments.until_stdin_closes {
        thread::spawn(|| {
            io::copy(&mut io::stdin(), &mut io::sink()).ok();
            kill_process(getpid(), Signal::TERM)
        });
    }
    let result = server::serve(&config, telemetry.registry.clone()).await;
    tokio::task::block_in_place(|| telemetry.flush());
    result.map_err(Exit::Usage.because())
}
