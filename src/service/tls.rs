//! Certificates and keys from PEM files, for the server and for its telemetry.

use std::{path::Path, sync::Arc};

use anyhow::{Context, Result, ensure};
use tokio_rustls::{
    TlsAcceptor,
    rustls::{
        RootCertStore, ServerConfig,
        crypto::{CryptoProvider, ring},
        pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
        server::WebPkiClientVerifier,
    },
};

use super::config::TlsConfig;

/// A file, with the setting that names it.
pub type Named<'a> = (&'a str, &'a Path);

pub fn read((setting, path): Named) -> Result<Vec<u8>> {
    std::fs::read(path).with_context(|| format!("{setting}: cannot read {}", path.display()))
}

fn unusable((setting, path): Named, what: &str) -> String {
    format!("{setting}: {} is not a usable PEM {what}", path.display())
}

pub fn certificates(file: Named) -> Result<Vec<CertificateDer<'static>>> {
    let found = CertificateDer::pem_slice_iter(&read(file)?).collect::<Result<Vec<_>, _>>().unwrap_or_default();
    ensure!(!found.is_empty(), unusable(file, "certificate"));
    Ok(found)
}

pub fn key(file: Named) -> Result<PrivateKeyDer<'static>> {
    PrivateKeyDer::from_pem_slice(&read(file)?).with_context(|| unusable(file, "key"))
}

#[allow(deprecated, reason = "tonic uses ring too, and the provider with post-quantum ciphers is a long C build")]
pub fn provider() -> Arc<CryptoProvider> {
    ring::default_provider().into()
}

pub fn roots(certificates: Vec<CertificateDer<'static>>) -> RootCertStore {
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(certificates);
    roots
}

/// Nothing if TLS is off.
pub fn acceptor(config: &TlsConfig) -> Result<Option<TlsAcceptor>> {
    let (Some(certificate), Some(key_file)) = (&config.cert_file, &config.key_file) else { return Ok(None) };
    let clients = match &config.client_ca_file {
        None => WebPkiClientVerifier::no_client_auth(),
        Some(path) => {
            let file = ("tls.client_ca_file", path.as_path());
            // Optional in the handshake so that health stays open; the gate demands it for everything else.
            let verifier = WebPkiClientVerifier::builder_with_provider(roots(certificates(file)?).into(), provider())
                .allow_unauthenticated();
            verifier.build().with_context(|| unusable(file, "certificate"))?
        }
    };
    let mut server = ServerConfig::builder_with_provider(provider())
        .with_safe_default_protocol_versions()?
        .with_client_cert_verifier(clients)
        .with_single_cert(certificates(("tls.cert_file", certificate))?, key(("tls.key_file", key_file))?)
        .context("tls.cert_file and tls.key_file are not a usable PEM certificate and its key")?;
    server.alpn_protocols = vec![b"h2".to_vec()];
    Ok(Some(Arc::new(server).into()))
}
