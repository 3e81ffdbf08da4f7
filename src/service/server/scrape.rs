//! The Prometheus endpoint.

use anyhow::Result;
use axum::{
    Router,
    http::{
        StatusCode,
        header::{CONNECTION, CONTENT_TYPE},
    },
    routing::get,
};
use prometheus::{Registry, TEXT_FORMAT, TextEncoder};
use tokio::sync::mpsc::Receiver;
use tokio_util::sync::CancellationToken;

use super::listener::Connection;

struct Accepted(Receiver<Connection>);

impl axum::serve::Listener for Accepted {
    type Io = Connection;
    type Addr = ();

    async fn accept(&mut self) -> (Connection, ()) {
        match self.0.recv().await {
            Some(connection) => (connection, ()),
            None => std::future::pending().await,
        }
    }

    fn local_addr(&self) -> std::io::Result<()> {
        Ok(())
    }
}

pub async fn serve(connections: Receiver<Connection>, registry: Registry, closing: CancellationToken) -> Result<()> {
    let metrics = async move || match TextEncoder::new().encode_to_string(&registry.gather()) {
        Ok(text) => Ok(([(CONTENT_TYPE, TEXT_FORMAT), (CONNECTION, "close")], text)),
        Err(error) => Err((StatusCode::INTERNAL_SERVER_ERROR, error.to_string())),
    };
    let router = Router::new().route("/metrics", get(metrics));
    Ok(axum::serve(Accepted(connections), router).with_graceful_shutdown(closing.cancelled_owned()).await?)
}
