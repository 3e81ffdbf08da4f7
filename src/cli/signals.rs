//! The signals that end a command early.

use tokio::signal::unix::{SignalKind, signal};

use super::exit::{Exit, Failure};

/// Ends at SIGTERM or SIGINT. The first process of a container ignores both unless it asks for them.
pub fn signalled() -> Result<impl Future<Output = ()>, Failure> {
    let listen = |kind| signal(kind).map_err(Exit::Internal.because());
    let (mut terminate, mut interrupt) = (listen(SignalKind::terminate())?, listen(SignalKind::interrupt())?);
    Ok(async move {
        tokio::select! { _ = terminate.recv() => {}, _ = interrupt.recv() => {} }
    })
}
