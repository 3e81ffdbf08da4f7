//! When a call came, and when its client stops waiting.

use std::time::{Duration, Instant};

use tonic::{Request, Status, metadata::MetadataMap};

#[derive(Clone, Copy)]
pub struct Arrival {
    /// When the call's headers came.
    pub at: Instant,
    pub deadline: Option<Instant>,
}

impl Arrival {
    pub fn of(request: &axum::extract::Request) -> Self {
        *request.extensions().get().expect("every listener stamps its calls")
    }
}

/// Adds the [`Arrival`] to a request. tonic has a timer of its own for `grpc-timeout`, which ends a call as CANCELLED
/// and does not cover its stream. An interceptor runs before that timer is set, so this deadline always comes first.
pub fn stamp(mut request: Request<()>) -> Result<Request<()>, Status> {
    let at = Instant::now();
    let deadline = timeout(request.metadata()).and_then(|timeout| at.checked_add(timeout));
    request.extensions_mut().insert(Arrival { at, deadline });
    Ok(request)
}

/// Ends at the deadline, with the status for that, and never if there is none.
pub async fn expiry(deadline: Option<Instant>) -> Status {
    match deadline {
        Some(deadline) => tokio::time::sleep_until(deadline.into()).await,
        None => std::future::pending().await,
    }
    Status::deadline_exceeded("the client's deadline has passed")
}

fn timeout(metadata: &MetadataMap) -> Option<Duration> {
    let header = metadata.get("grpc-timeout")?.to_str().ok()?;
    let (count, unit) = header.split_at_checked(header.len().checked_sub(1)?)?;
    let unit = match unit {
        "H" => Duration::from_secs(3600),
        "M" => Duration::from_secs(60),
        "S" => Duration::from_secs(1),
        "m" => Duration::from_millis(1),
        "u" => Duration::from_micros(1),
        "n" => Duration::from_nanos(1),
        _ => return None,
    };
    unit.checked_mul(count.parse().ok()?)
}
