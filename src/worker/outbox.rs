//! The responses of one solve, buffered so that a slow reader never holds up a worker.

use std::{
    pin::Pin,
    sync::Arc,
    task::{Context, Poll},
    time::Instant,
};

use futures_util::Stream;
use prost::Message;
use tokio::sync::{OwnedSemaphorePermit, Semaphore, mpsc};
use tonic::Status;

use super::{Caller, Claim};
use crate::api::v1::{SolveResponse, solve_response::Event};

/// Events are small and few, so only the interim plans that wait to be read need a bound.
const MOST_UNREAD_PLANS: usize = 8;

/// About how much larger a plan is in memory than on the wire.
const EXPANSION: usize = 8;

type Letter = (Result<SolveResponse, Status>, Option<OwnedSemaphorePermit>, Option<Claim>);

pub struct Outbox {
    sender: mpsc::UnboundedSender<Letter>,
    room_for_plans: Arc<Semaphore>,
    accepted: Instant,
    caller: Option<Caller>,
}

/// Dropping it cancels the solve.
pub struct Responses(mpsc::UnboundedReceiver<Letter>);

pub fn channel(accepted: Instant, caller: Option<Caller>) -> (Outbox, Responses) {
    let (sender, receiver) = mpsc::unbounded_channel();
    (
        Outbox { sender, room_for_plans: Arc::new(Semaphore::new(MOST_UNREAD_PLANS)), accepted, caller },
        Responses(receiver),
    )
}

impl Outbox {
    /// An interim plan is left out if there is no room for it.
    pub fn send(&self, mut event: Event) {
        let mut permit = None;
        if let Event::Improvement(improvement) = &mut event
            && let Some(plan) = &improvement.plan
        {
            let fits = self.caller.as_ref().is_none_or(|caller| caller.claim(EXPANSION * plan.encoded_len()).is_ok());
            permit = Arc::clone(&self.room_for_plans).try_acquire_owned().ok().filter(|_| fits);
            improvement.plan.take_if(|_| permit.is_none());
        }
        let size = size_of::<Letter>() + EXPANSION * event.encoded_len();
        let response = SolveResponse { elapsed_s: self.accepted.elapsed().as_secs_f64(), event: Some(event) };
        self.post((Ok(response), permit, self.caller.as_ref().map(|caller| caller.force(size))));
    }

    pub fn fail(&self, status: Status) {
        self.post((Err(status), None, None));
    }

    fn post(&self, letter: Letter) {
        // A reader that has left is noticed through `abandoned`.
        self.sender.send(letter).ok();
    }

    pub async fn abandoned(&self) {
        self.sender.closed().await;
    }
}

impl Stream for Responses {
    type Item = Result<SolveResponse, Status>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<Option<Self::Item>> {
        self.0.poll_recv(context).map(|letter| letter.map(|(response, ..)| response))
    }
}
