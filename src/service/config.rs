//! Settings, from defaults, then a TOML file, then `MESHPLAN_*` variables, then flags.

use std::{
    fmt,
    net::{Ipv4Addr, SocketAddr},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use config::Source as _;
use serde::{Deserialize, Serialize};

use crate::{
    files::{layers::Layers, printable, simplified, source::Source},
    model::{Limits, cores},
};

const PREFIX: &str = "MESHPLAN_";

/// Variables that the command line reads itself.
const FLAG_VARIABLES: [&str; 3] = ["CONFIG", "SERVER", "TOKEN"];

/// Durations and counts above this are mistakes, and would overflow further on.
const LARGEST_NUMBER: u64 = 1 << 40;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Config {
    pub listen: SocketAddr,
    /// Health alone, without TLS: Kubernetes' gRPC probes cannot use it.
    pub health_listen: Option<SocketAddr>,
    pub metrics_listen: Option<SocketAddr>,
    /// For jobs.
    pub database: Option<Secret>,
    pub pool: PoolConfig,
    pub jobs: JobsConfig,
    pub calls: CallsConfig,
    pub limits: Limits,
    pub tls: TlsConfig,
    pub auth: AuthConfig,
    pub connection: ConnectionConfig,
    pub shutdown: ShutdownConfig,
    pub log: LogConfig,
    /// `MESHPLAN_*` variables that are like no setting.
    #[serde(skip)]
    stray_variables: Vec<String>,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            listen: (Ipv4Addr::LOCALHOST, 50051).into(),
            health_listen: None,
            metrics_listen: None,
            database: None,
            jobs: JobsConfig {
                workers: 0,
                lease_s: 15,
                max_crashes: 3,
                max_lost_leases: 20,
                max_queued: 20_000,
                max_queued_per_caller: 5_000,
                max_stored_mb: 8192,
                max_stored_mb_per_caller: 2048,
                retention_s: 30 * 86_400,
            },
            pool: PoolConfig { workers: 0, queue: 64, worker_memory_mb: 4096 },
            calls: CallsConfig { memory_mb: 512 },
            limits: Limits::default(),
            tls: TlsConfig::default(),
            auth: AuthConfig::default(),
            connection: ConnectionConfig {
                keepalive_interval_s: 30,
                keepalive_timeout_s: 20,
                max_age_s: 0,
                handshake_timeout_s: 10,
                max_count: 4096,
            },
            shutdown: ShutdownConfig { grace_s: 20 },
            log: LogConfig { level: "info".to_owned(), format: LogFormat::Text },
            stray_variables: Vec::new(),
        }
    }
}

/// Text that may hold a password.
#[derive(Clone, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Secret(pub String);

impl fmt::Debug for Secret {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("Secret").finish_non_exhaustive()
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct JobsConfig {
    /// How many of the pool's workers jobs may hold; 0 means all.
    pub workers: u16,
    pub lease_s: u32,
    pub max_crashes: u32,
    pub max_lost_leases: u32,
    pub max_queued: u32,
    pub max_queued_per_caller: u32,
    pub max_stored_mb: u32,
    pub max_stored_mb_per_caller: u32,
    /// 0 keeps jobs for good.
    pub retention_s: u32,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct PoolConfig {
    /// 0 means one for each CPU that the container may use.
    pub workers: u16,
    pub queue: u32,
    /// 0 means no cap.
    pub worker_memory_mb: u32,
}

impl PoolConfig {
    pub fn worker_count(&self) -> usize {
        if self.workers > 0 { self.workers.into() } else { cores() }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct CallsConfig {
    /// For requests and unread responses.
    pub memory_mb: u32,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct TlsConfig {
    pub cert_file: Option<PathBuf>,
    pub key_file: Option<PathBuf>,
    pub client_ca_file: Option<PathBuf>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct AuthConfig {
    /// Separated by commas.
    pub tokens: Option<String>,
    /// One token a line.
    pub token_file: Option<PathBuf>,
}

impl fmt::Debug for AuthConfig {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("AuthConfig").field("token_file", &self.token_file).finish_non_exhaustive()
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ConnectionConfig {
    /// 0 for no pings.
    pub keepalive_interval_s: u32,
    pub keepalive_timeout_s: u32,
    /// 0 for no limit.
    pub max_age_s: u32,
    pub handshake_timeout_s: u32,
    pub max_count: u32,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ShutdownConfig {
    pub grace_s: u32,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct LogConfig {
    /// A level, or directives as in `info,h2=debug`.
    pub level: String,
    pub format: LogFormat,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum LogFormat {
    Text,
    Json,
}

impl Config {
    /// `flags` are keys with their values.
    pub fn load(file: Option<&Path>, flags: Vec<(&str, String)>) -> Result<Self> {
        let mut layers = Layers::new()?;
        if let Some(path) = file {
            layers.add_file(&Source::open(path)?)?;
        }
        let stray_variables = add_environment(&mut layers)?;
        for (key, value) in flags {
            layers.set("the command line", key, value.into())?;
        }
        layers.settings.check().map(|()| Self { stray_variables, ..layers.settings })
    }

    /// Call it once logging has begun.
    pub fn warn_of_stray_variables(&self) {
        for variable in &self.stray_variables {
            tracing::warn!("the variable {} is no setting, and is ignored", printable(variable));
        }
    }

    fn check(&self) -> Result<()> {
        let TlsConfig { cert_file, key_file, client_ca_file } = &self.tls;
        ensure!(
            cert_file.is_some() == key_file.is_some(),
            "tls.cert_file and tls.key_file go together; set both or neither"
        );
        ensure!(
            cert_file.is_some() || client_ca_file.is_none(),
            "tls.client_ca_file needs tls.cert_file and tls.key_file"
        );
        ensure!(
            !(1..32).contains(&self.pool.worker_memory_mb),
            "pool.worker_memory_mb must be 32 or more, or 0 for no cap"
        );
        ensure!(self.jobs.lease_s >= 3, "jobs.lease_s must be 3 or more, since a lease is renewed every second");
        for (key, value) in [
            ("calls.memory_mb", self.calls.memory_mb),
            ("jobs.max_crashes", self.jobs.max_crashes),
            ("jobs.max_lost_leases", self.jobs.max_lost_leases),
            ("jobs.max_queued", self.jobs.max_queued),
            ("jobs.max_queued_per_caller", self.jobs.max_queued_per_caller),
            ("jobs.max_stored_mb", self.jobs.max_stored_mb),
            ("jobs.max_stored_mb_per_caller", self.jobs.max_stored_mb_per_caller),
            ("connection.keepalive_timeout_s", self.connection.keepalive_timeout_s),
            ("connection.handshake_timeout_s", self.connection.handshake_timeout_s),
            ("connection.max_count", self.connection.max_count),
        ] {
            ensure!(value > 0, "{key} must be 1 or more");
        }
        for (key, value) in config::Config::try_from(&self.limits)?.collect()? {
            ensure!(
                (1..=LARGEST_NUMBER).contains(&value.into_uint()?),
                "limits.{key} must be from 1 to {LARGEST_NUMBER}"
            );
        }
        // A bare word would be taken for the name of a module, and silence everything else.
        for directive in self.log.level.split(',') {
            let level = directive.rsplit('=').next().unwrap_or_default();
            let is_level = level.parse::<tracing::level_filters::LevelFilter>().is_ok();
            ensure!(is_level, "log.level: {level:?} is not one of off, error, warn, info, debug and trace");
        }
        Ok(())
    }
}

/// Returns the variables that are no setting, and too unlike one to be a slip.
fn add_environment(layers: &mut Layers<Config>) -> Result<Vec<String>> {
    let mut stray = Vec::new();
    for (variable, value) in std::env::vars_os() {
        let variable = variable.to_string_lossy();
        let Some(name) = variable.strip_prefix(PREFIX) else { continue };
        // Kubernetes defines such variables for every Service whose name starts with "meshplan".
        let is_service_link = name.split('_').any(|word| word == "PORT") || name.ends_with("SERVICE_HOST");
        if is_service_link || FLAG_VARIABLES.contains(&name) {
            continue;
        }
        let Ok(key) = layers.resolve(name) else {
            let meant = near_misses(name, layers.keys().chain(FLAG_VARIABLES).collect());
            let meant =
                Vec::from_iter(meant.iter().map(|key| PREFIX.to_owned() + &key.replace('.', "_").to_uppercase()));
            ensure!(meant.is_empty(), "unknown variable {variable}; did you mean {}?", meant.join(" or "));
            stray.push(variable.into_owned());
            continue;
        };
        layers.set(&variable, &key, value.to_str().with_context(|| format!("{variable} is not UTF-8"))?.into())?;
    }
    Ok(stray)
}

/// The nearest keys that `name` misspells, gives without its section, or gives without its ending.
fn near_misses<'a>(name: &str, mut keys: Vec<&'a str>) -> Vec<&'a str> {
    let name = simplified(name);
    let slips = |key: &str| {
        let stem = key.rsplit_once('_').map_or(key, |(stem, _)| stem);
        let spellings = [key, key.rsplit('.').next().unwrap_or(key), stem].map(simplified);
        spellings.iter().map(|spelling| strsim::osa_distance(&name, spelling)).min().unwrap_or(usize::MAX)
    };
    let most_slips = keys.iter().map(|key| slips(key)).fold((name.len() / 5).min(2), usize::min);
    keys.retain(|key| slips(key) <= most_slips);
    keys
}
