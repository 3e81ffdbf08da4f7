//! Exporters to an OpenTelemetry collector, set up by the standard variables.

use std::{env, path::PathBuf, time::Duration};

use anyhow::{Context, Result, anyhow, ensure};
use opentelemetry_otlp::{MetricExporter, SpanExporter, WithExportConfig, WithHttpConfig, WithTonicConfig};
use tokio_rustls::rustls::ClientConfig;
use tonic::transport::{Certificate, ClientTlsConfig, Identity};

use crate::service::tls;

/// The standard's defaults, for one request and for one export.
const REQUEST_TIMEOUT: Duration = Duration::from_secs(10);
const EXPORT_TIMEOUT: Duration = Duration::from_secs(30);

struct Signal {
    name: &'static str,
    /// The SDK documents this variable, but does not apply it.
    export_timeout: &'static str,
}

const TRACES: Signal = Signal { name: "TRACES", export_timeout: "OTEL_BSP_EXPORT_TIMEOUT" };
const METRICS: Signal = Signal { name: "METRICS", export_timeout: "OTEL_METRIC_EXPORT_TIMEOUT" };

pub fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

/// The two builders have the same methods, but no trait in common.
macro_rules! exporter {
    ($builder:expr, $signal:expr) => {
        Ok(match ($signal.is_exported(), $signal.uses_http()) {
            (false, _) => None,
            (true, true) => Some(
                $builder
                    .with_http()
                    .with_timeout($signal.timeout())
                    .with_http_client($signal.http_client()?)
                    .build()?,
            ),
            (true, false) => Some(
                $builder.with_tonic().with_timeout($signal.timeout()).with_tls_config($signal.grpc_tls()?).build()?,
            ),
        })
    };
}

/// Nothing if traces are not to be exported.
pub fn span_exporter() -> Result<Option<SpanExporter>> {
    exporter!(SpanExporter::builder(), TRACES)
}

pub fn metric_exporter() -> Result<Option<MetricExporter>> {
    exporter!(MetricExporter::builder(), METRICS)
}

impl Signal {
    /// The signal's own OTLP variable, or else the general one: its name and its value.
    fn named_setting(&self, name: &str) -> Option<(String, String)> {
        let names = [format!("OTEL_EXPORTER_OTLP_{}_{name}", self.name), format!("OTEL_EXPORTER_OTLP_{name}")];
        names.into_iter().find_map(|name| variable(&name).map(|value| (name, value)))
    }

    fn setting(&self, name: &str) -> Option<String> {
        self.named_setting(name).map(|(_, value)| value)
    }

    fn is_exported(&self) -> bool {
        let is_disabled = variable("OTEL_SDK_DISABLED").is_some_and(|value| value.eq_ignore_ascii_case("true"));
        let exporters = variable(&format!("OTEL_{}_EXPORTER", self.name));
        let chosen = exporters.map(|names| names.split(',').any(|name| name.trim().eq_ignore_ascii_case("otlp")));
        !is_disabled && chosen.unwrap_or_else(|| self.setting("ENDPOINT").is_some())
    }

    fn uses_http(&self) -> bool {
        self.setting("PROTOCOL").is_some_and(|protocol| protocol.trim().to_ascii_lowercase().starts_with("http"))
    }

    fn timeout(&self) -> Duration {
        let duration = |text: Option<String>| text?.trim().parse().ok().filter(|&it| it > 0).map(Duration::from_millis);
        let request = duration(self.setting("TIMEOUT")).unwrap_or(REQUEST_TIMEOUT);
        request.min(duration(variable(self.export_timeout)).unwrap_or(EXPORT_TIMEOUT.max(request)))
    }

    /// What `read` makes of the file that a variable names.
    fn file<T>(&self, name: &str, read: impl Fn(tls::Named) -> Result<T>) -> Result<Option<T>> {
        self.named_setting(name).map(|(name, path)| read((&name, &PathBuf::from(path)))).transpose()
    }

    fn identity<C, K>(certificate: Option<C>, key: Option<K>) -> Result<Option<(C, K)>> {
        ensure!(
            certificate.is_some() == key.is_some(),
            "OTEL_EXPORTER_OTLP_CLIENT_CERTIFICATE and OTEL_EXPORTER_OTLP_CLIENT_KEY go together; set both or neither"
        );
        Ok(certificate.zip(key))
    }

    fn grpc_tls(&self) -> Result<ClientTlsConfig> {
        let config = match self.file("CERTIFICATE", tls::read)? {
            Some(authority) => ClientTlsConfig::new().ca_certificate(Certificate::from_pem(authority)),
            // A system without roots can still export in the clear.
            None if rustls_native_certs::load_native_certs().certs.is_empty() => ClientTlsConfig::new(),
            None => ClientTlsConfig::new().with_native_roots(),
        };
        Ok(match Self::identity(self.file("CLIENT_CERTIFICATE", tls::read)?, self.file("CLIENT_KEY", tls::read)?)? {
            Some((certificate, key)) => config.identity(Identity::from_pem(certificate, key)),
            None => config,
        })
    }

    fn http_client(&self) -> Result<reqwest::blocking::Client> {
        let authorities = self.file("CERTIFICATE", tls::certificates)?;
        let roots = tls::roots(authorities.unwrap_or_else(|| rustls_native_certs::load_native_certs().certs));
        let config = ClientConfig::builder_with_provider(tls::provider())
            .with_safe_default_protocol_versions()?
            .with_root_certificates(roots);
        let certificate = self.file("CLIENT_CERTIFICATE", tls::certificates)?;
        let config = match Self::identity(certificate, self.file("CLIENT_KEY", tls::key)?)? {
            Some((certificate, key)) => {
                config.with_client_auth_cert(certificate, key).context("OTEL_EXPORTER_OTLP_CLIENT_KEY")?
            }
            None => config.with_no_client_auth(),
        };
        let builder = reqwest::blocking::Client::builder().timeout(self.timeout()).tls_backend_preconfigured(config);
        // A blocking client cannot be built inside the async runtime.
        Ok(std::thread::spawn(|| builder.build()).join().map_err(|_| anyhow!("no HTTP client could be built"))??)
    }
}
