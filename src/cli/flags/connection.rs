//! The flags that say where to solve, and how to get in.

use std::{fs, path::PathBuf};

use anyhow::{Context, Result};
use tonic::{
    metadata::AsciiMetadataValue,
    transport::{Certificate, ClientTlsConfig, Identity},
};

use crate::{
    cli::{
        client::{Client, Credentials, Remote},
        exit::{Exit, Failure},
    },
    files::source::Source,
    service::{config::Config, worker::Pool},
};

#[derive(clap::Args)]
pub struct ConfigFlag {
    /// A TOML file of settings; outside the server, only its pool and limits apply
    #[arg(long, value_name = "FILE", env = "MESHPLAN_CONFIG")]
    config: Option<PathBuf>,
}

impl ConfigFlag {
    pub fn load(&self, flags: Vec<(&str, String)>) -> Result<Config, Failure> {
        Config::load(self.config.as_deref(), flags).map_err(Exit::Usage.because())
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Where to solve")]
pub struct OneServer {
    /// A server to use instead of this machine, as in http://localhost:50051
    #[arg(long, value_name = "URL", env = "MESHPLAN_SERVER")]
    server: Option<String>,
    #[command(flatten)]
    access: Access,
}

impl OneServer {
    pub fn config(&self) -> &ConfigFlag {
        &self.access.config
    }

    pub fn client(&self) -> Result<Client, Failure> {
        self.server.as_ref().map_or_else(|| Ok(self.access.local(Some(1))?.0), |url| self.access.remote(url))
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "The server")]
pub struct JobServer {
    /// Any server on the jobs' database, as in http://localhost:50051
    #[arg(long, value_name = "URL", env = "MESHPLAN_SERVER")]
    server: String,
    #[command(flatten)]
    access: Access,
}

impl JobServer {
    pub fn config(&self) -> &ConfigFlag {
        &self.access.config
    }

    pub fn remote(&self) -> Result<Remote, Failure> {
        self.access.server_at(&self.server)
    }
}

#[derive(clap::Args)]
pub struct Access {
    /// A bearer token; prefer the variable or --token-file, which other users cannot see
    #[arg(long, env = "MESHPLAN_TOKEN", hide_env_values = true)]
    token: Option<String>,
    /// A file whose first line is the bearer token
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,
    /// The authority that signed the server's certificate, in PEM [default: the system's]
    #[arg(long, value_name = "FILE")]
    tls_ca: Option<PathBuf>,
    /// This client's certificate for mutual TLS, in PEM
    #[arg(long, value_name = "FILE", requires = "tls_key")]
    tls_cert: Option<PathBuf>,
    /// That certificate's key, in PEM
    #[arg(long, value_name = "FILE", requires = "tls_cert")]
    tls_key: Option<PathBuf>,
    /// The name in the server's certificate [default: the URL's host]
    #[arg(long, value_name = "NAME")]
    tls_server_name: Option<String>,
    /// Compress requests and responses
    #[arg(long)]
    gzip: bool,
    #[command(flatten)]
    config: ConfigFlag,
}

impl Access {
    pub fn config(&self) -> &ConfigFlag {
        &self.config
    }

    /// A pool on this machine, and its number of workers.
    pub fn local(&self, workers: Option<u16>) -> Result<(Client, usize), Failure> {
        let config =
            self.config.load(workers.map(|count| ("pool.workers", count.to_string())).into_iter().collect())?;
        config.warn_of_stray_variables();
        Ok((Client::Local(Pool::new(&config.pool, &config.limits)), config.pool.worker_count()))
    }

    pub fn remote(&self, url: &str) -> Result<Client, Failure> {
        Ok(Client::Remote(Box::new(self.server_at(url)?)))
    }

    pub fn server_at(&self, url: &str) -> Result<Remote, Failure> {
        let remote = self.credentials().and_then(|credentials| {
            Remote::new(url, credentials, self.gzip).with_context(|| format!("--server {url}"))
        });
        remote.map_err(Exit::Usage.because())
    }

    fn credentials(&self) -> Result<Credentials> {
        let read = |path: &PathBuf| fs::read(path).with_context(|| format!("cannot read {}", path.display()));
        let mut tls = match &self.tls_ca {
            Some(authority) => ClientTlsConfig::new().ca_certificate(Certificate::from_pem(read(authority)?)),
            None => ClientTlsConfig::new().with_native_roots(),
        };
        if let Some((certificate, key)) = self.tls_cert.as_ref().zip(self.tls_key.as_ref()) {
            tls = tls.identity(Identity::from_pem(read(certificate)?, read(key)?));
        }
        if let Some(name) = &self.tls_server_name {
            tls = tls.domain_name(name);
        }
        let from_file = self.token_file.as_deref().map(|path| Source::open(path)?.logged_text()).transpose()?;
        let token = from_file.as_ref().or(self.token.as_ref()).and_then(|text| text.trim().lines().next());
        let header = token.map(|token| AsciiMetadataValue::try_from(format!("Bearer {}", token.trim()))).transpose();
        let mut authorization = header.context("the token has characters that a header cannot hold")?;
        if let Some(header) = &mut authorization {
            header.set_sensitive(true);
        }
        Ok(Credentials { authorization, tls, needs_tls: self.tls_ca.is_some() || self.tls_cert.is_some() })
    }
}
