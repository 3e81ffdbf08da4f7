//! Watches over one call that returns content, and keeps that content within the memory budget.

use std::time::Duration;

use tokio_util::sync::CancellationToken;
use tonic::{Code, Status};

use super::{
    Claim,
    process::Process,
    protocol::{Order, Report},
};
use crate::{
    model::Limits,
    service::{content::ContentCall, status, status::reason, telemetry::spans::Replay},
};

/// What a worker has made.
pub struct Content {
    pub chunks: Vec<Vec<u8>>,
    /// Covers the chunks. Unlike a plan, content is quick to make again, so it never overdraws the budget.
    pub claim: Claim,
}

/// Returns the result, and the worker if it can take another call.
pub async fn run<C: ContentCall>(
    mut worker: Process,
    request: C,
    limits: &Limits,
    stopping: &CancellationToken,
    content: &mut Content,
) -> (Result<(), Status>, Option<Process>) {
    let ending = tokio::select! {
        result = collect(&mut worker, request, limits, content) => result,
        () = stopping.cancelled() => Err(status::shutting_down()),
        () = tokio::time::sleep(Duration::from_secs(limits.max_time_limit_s)) => {
            let message = format!("the call passed the limit limits.max_time_limit_s = {}", limits.max_time_limit_s);
            Err(status::with_reason(Code::DeadlineExceeded, reason::OUT_OF_TIME, message))
        }
    };
    let (result, survivor) = match ending {
        Ok(reported) => worker.after(reported).await,
        Err(status) => (Err(status), None),
    };
    // Only a refusal comes with content that is whole.
    if result.as_ref().is_err_and(|status| status.code() != Code::InvalidArgument) {
        content.chunks.clear();
    }
    (result, survivor)
}

/// What the worker has reported last, or nothing if it died first. Fails if there is no room for the content.
async fn collect<C: ContentCall>(
    worker: &mut Process,
    request: C,
    limits: &Limits,
    content: &mut Content,
) -> Result<Option<Result<(), Status>>, Status> {
    let (mut spans, mut bytes) = (Replay::new(), 0);
    worker.start(Order::new(C::METHOD, request, limits, spans.is_recording())).await;
    loop {
        match worker.report().await {
            Some(Report::Chunk(chunk)) => {
                // The request has left for the worker, so its claim passes to the content.
                bytes += chunk.len();
                content.claim.resize(bytes)?;
                content.chunks.push(chunk);
            }
            Some(Report::Span(mark)) => spans.play(mark),
            Some(Report::Answered(_)) => return Ok(Some(Ok(()))),
            Some(Report::Failed(failure)) => return Ok(Some(Err(failure.into()))),
            Some(Report::Progress(_) | Report::Fallback(_)) | None => return Ok(None),
        }
    }
}
