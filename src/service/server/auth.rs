//! Bearer tokens and client certificates.

use anyhow::{Context, Result, ensure};
use axum::http::HeaderMap;
use sha2::{Digest, Sha256};
use subtle::{Choice, ConstantTimeEq};
use tonic::Status;

use super::{
    identity::{Sha256Digest, identity},
    listener::Peer,
};
use crate::{files::source::Source, service::config::Config};

pub struct Authenticator {
    /// Digests, so that comparing takes the same time whatever a token's length. Empty if none is needed.
    tokens: Vec<Sha256Digest>,
    needs_certificate: bool,
}

impl Authenticator {
    pub fn new(config: &Config) -> Result<Self> {
        let auth = &config.auth;
        let file = auth
            .token_file
            .as_deref()
            .map(|path| Source::open(path)?.logged_text())
            .transpose()
            .context("auth.token_file")?;
        let listed =
            auth.tokens.iter().flat_map(|tokens| tokens.split(',')).chain(file.iter().flat_map(|text| text.lines()));
        let tokens: Vec<_> =
            listed.map(str::trim).filter(|token| !token.is_empty()).map(|token| Sha256::digest(token).into()).collect();
        // An empty secret must not leave the server open.
        ensure!(!tokens.is_empty() || auth.tokens.is_none(), "auth.tokens is set but holds no token");
        if !tokens.is_empty() && config.tls.cert_file.is_none() && !config.listen.ip().is_loopback() {
            tracing::warn!("tokens travel in the clear; set tls.cert_file unless something else encrypts the traffic");
        }
        Ok(Self { tokens, needs_certificate: config.tls.client_ca_file.is_some() })
    }

    /// Returns the caller's identity.
    pub fn check(&self, peer: Peer, headers: &HeaderMap) -> Result<String, Status> {
        if self.needs_certificate && peer.holder.is_none() {
            return Err(Status::unauthenticated("a client certificate is required"));
        }
        if self.tokens.is_empty() {
            return Ok(identity(peer.holder, None));
        }
        let header = headers.get("authorization").and_then(|value| value.to_str().ok()?.split_once(' '));
        let Some((_, token)) = header.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")) else {
            return Err(Status::unauthenticated("a bearer token is required in the `authorization` header"));
        };
        let offered: Sha256Digest = Sha256::digest(token.trim()).into();
        let is_known = self.tokens.iter().fold(Choice::from(0), |found, known| found | known.ct_eq(&offered));
        if !bool::from(is_known) {
            return Err(Status::unauthenticated("the bearer token is not valid"));
        }
        Ok(identity(peer.holder, Some(offered)))
    }
}
