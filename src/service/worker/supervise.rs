//! Watches over one call on one worker, and keeps its promises about time.

use std::time::{Duration, Instant};

use prost::Message;
use tokio::sync::watch;
use tokio_util::sync::CancellationToken;
use tonic::Status;

use super::{
    Call,
    process::Process,
    protocol::{Order, Report},
};
use crate::{
    api::{Error, check, explain, v1},
    model::Limits,
    service::{status, telemetry::spans::Replay},
};

/// How long a worker may run over its time limit before its last plan is used instead.
const OVERRUN: Duration = Duration::from_millis(500);

/// The most that is kept back from a deadline, for the plan's journey.
const MARGIN: Duration = Duration::from_millis(400);

/// Allows for the events that are still ahead of the plan, and for a line that slows.
const JOURNEY_SAFETY: f64 = 1.25;

#[derive(Clone, Copy)]
pub struct Deadline {
    pub at: Instant,
    /// How long the client's line takes for each MB.
    pub line: Duration,
}

/// Hears what a worker reports before its answer.
pub trait Listener<C: Call>: Sync {
    fn progress(&self, response: C::Response);

    /// The encoded answer that would be given if the worker were stopped now.
    fn fallback(&self, _answer: &[u8]) {}
}

pub struct Terms<'a> {
    pub limits: &'a Limits,
    /// When the answer must leave.
    pub cutoff: Option<Instant>,
    /// How much earlier it must leave for each of its MB.
    pub line: Duration,
    pub stopping: &'a CancellationToken,
}

/// A little before `deadline`.
pub fn cutoff_before(deadline: Instant) -> Instant {
    deadline - MARGIN.min(deadline.saturating_duration_since(Instant::now()) / 5)
}

pub async fn sleep_until(moment: Option<Instant>) {
    match moment {
        Some(moment) => tokio::time::sleep_until(moment.into()).await,
        None => std::future::pending().await,
    }
}

/// Returns the result, and the worker if it can take another call.
pub async fn run<C: Call>(
    mut worker: Process,
    mut request: C,
    terms: Terms<'_>,
    listener: &impl Listener<C>,
) -> (Result<C::Answer, Status>, Option<Process>) {
    let (now, options) = (Instant::now(), request.options());
    let own_end = now + check::time_limit(options, terms.limits);
    let mut binding = v1::Limit::Time;
    // The worker aims to finish a little early, so that it can tidy its plan.
    if let Some(end) = terms.cutoff.map(cutoff_before).filter(|&end| end < own_end) {
        options.time_limit_s = Some(end.saturating_duration_since(now).as_secs_f64().max(1e-3));
        binding = v1::Limit::Deadline;
    }
    let latest = watch::Sender::new(None);
    let finished = tokio::select! {
        result = follow(&mut worker, request, terms.limits, listener, &latest) => Some(result),
        () = sleep_until(Some(own_end + OVERRUN)) => None,
        () = departure(&terms, latest.subscribe()) => {
            binding = v1::Limit::Deadline;
            None
        }
        () = terms.stopping.cancelled() => {
            binding = v1::Limit::Shutdown;
            None
        }
    };
    let fallback = || C::Answer::decode(latest.borrow().as_deref()?).ok();
    let (mut result, survivor) = match finished {
        Some(result) => worker.after(result).await,
        None if binding == v1::Limit::Shutdown => (fallback().ok_or_else(status::shutting_down), None),
        None => (fallback().ok_or_else(|| Error::OutOfTime.into()), None),
    };
    if let Ok(Some(termination)) = result.as_mut().map(C::termination) {
        explain::blame(termination, binding);
    }
    (result, survivor)
}

/// Ends when the latest fallback must leave to arrive before the deadline.
async fn departure(terms: &Terms<'_>, mut latest: watch::Receiver<Option<Vec<u8>>>) {
    loop {
        let is_timed = terms.cutoff.is_some() && !terms.line.is_zero();
        let bytes = latest.borrow_and_update().as_ref().filter(|_| is_timed).map_or(0, Vec::len);
        let journey = terms.line.mul_f64(JOURNEY_SAFETY * bytes as f64 / 1e6);
        tokio::select! {
            () = sleep_until(terms.cutoff.map(|cutoff| cutoff.checked_sub(journey).unwrap_or_else(Instant::now))) => return,
            Ok(()) = latest.changed() => {}
        }
    }
}

/// Passes the worker's reports on until its last. Nothing if it dies first.
async fn follow<C: Call>(
    worker: &mut Process,
    request: C,
    limits: &Limits,
    listener: &impl Listener<C>,
    fallback: &watch::Sender<Option<Vec<u8>>>,
) -> Option<Result<C::Answer, Status>> {
    let mut spans = Replay::new();
    worker.start(Order::new(C::METHOD, request, limits, spans.is_recording())).await;
    loop {
        match worker.report().await? {
            Report::Progress(response) => listener.progress(C::Response::decode(response.as_slice()).ok()?),
            Report::Fallback(answer) => {
                listener.fallback(&answer);
                fallback.send_replace(Some(answer));
            }
            Report::Span(mark) => spans.play(mark),
            Report::Answered(answer) => return C::Answer::decode(answer.as_slice()).ok().map(Ok),
            Report::Failed(failure) => return Some(Err(failure.into())),
            Report::Chunk(_) => return None,
        }
    }
}
