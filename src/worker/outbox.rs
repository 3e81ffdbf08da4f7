//! The responses of one solve, buffered so that a slow reader never holds up a worker.

use std::{
    pin::Pin,
    sync::Arc,
    task::{Context, Poll},
    time::Instant,
};

use futures_util::Stream;
use tokio::sync::{OwnedSemaphorePermit, Semaphore, mpsc};
use tonic::Status;

use crate::api::v1::{SolveResponse, solve_response::Event};

/// Events are small and few, so only the interim plans that wait to be read need a bound.
const MOST_UNREAD_PLANS: usize = 8;

type Letter = (Result<SolveResponse, Status>, Option<OwnedSemaphorePermit>);

pub struct Outbox {
    sender: mpsc::UnboundedSender<Letter>,
    room_for_plans: Arc<Semaphore>,
    accepted: Instant,
}

/// Dropping it cancels the solve.
pub struct Responses(mpsc::UnboundedReceiver<Letter>);

pub fn channel(accepted: Instant) -> (Outbox, Responses) {
    let (sender, receiver) = mpsc::unbounded_channel();
    (Outbox { sender, room_for_plans: Arc::new(Semaphore::new(MOST_UNREAD_PLANS)), accepted }, Responses(receiver))
}

impl Outbox {
    pub fn send(&self, mut event: Event) {
        let mut permit = None;
        if let Event::Improvement(improvement) = &mut event
            && improvement.plan.is_some()
        {
            permit = Arc::clone(&self.room_for_plans).try_acquire_owned().ok();
            improvement.plan.take_if(|_| permit.is_none());
        }
        self.post((Ok(SolveResponse { elapsed_s: self.accepted.elapsed().as_secs_f64(), event: Some(event) }), permit));
    }

    pub fn fail(&self, status: Status) {
        self.post((Err(status), None));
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
        self.0.poll_recv(context).map(|letter| letter.map(|(response, _permit)| response))
    }
}
