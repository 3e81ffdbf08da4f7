//! The responses of one call, buffered so that a slow reader never holds up a worker.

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

use super::{Call, Caller, Claim, EXPANSION, Listener};

/// Events are small and few, so only the interim plans that wait to be read need a bound.
const MOST_UNREAD_PLANS: usize = 8;

type Letter<Response> = (Result<Response, Status>, Option<OwnedSemaphorePermit>, Option<Claim>);

pub struct Outbox<C: Call> {
    sender: mpsc::UnboundedSender<Letter<C::Response>>,
    room_for_plans: Arc<Semaphore>,
    accepted: Instant,
    caller: Option<Caller>,
}

/// Dropping it cancels the call.
pub struct Responses<Response>(mpsc::UnboundedReceiver<Letter<Response>>);

pub fn channel<C: Call>(accepted: Instant, caller: Option<Caller>) -> (Outbox<C>, Responses<C::Response>) {
    let (sender, receiver) = mpsc::unbounded_channel();
    (
        Outbox { sender, room_for_plans: Arc::new(Semaphore::new(MOST_UNREAD_PLANS)), accepted, caller },
        Responses(receiver),
    )
}

impl<C: Call> Outbox<C> {
    /// An interim plan is left out if there is no room for it.
    pub fn send(&self, mut response: C::Response) {
        let mut permit = None;
        if let Some(interim) = C::interim_plan(&mut response)
            && let Some(plan) = interim
        {
            let fits = self.caller.as_ref().is_none_or(|caller| caller.claim(EXPANSION * plan.encoded_len()).is_ok());
            permit = Arc::clone(&self.room_for_plans).try_acquire_owned().ok().filter(|_| fits);
            interim.take_if(|_| permit.is_none());
        }
        C::set_elapsed(&mut response, self.accepted.elapsed().as_secs_f64());
        let size = size_of::<Letter<C::Response>>() + EXPANSION * response.encoded_len();
        self.post((Ok(response), permit, self.caller.as_ref().map(|caller| caller.force(size))));
    }

    pub fn fail(&self, status: Status) {
        self.post((Err(status), None, None));
    }

    fn post(&self, letter: Letter<C::Response>) {
        // A reader that has left is noticed through `abandoned`.
        self.sender.send(letter).ok();
    }

    pub async fn abandoned(&self) {
        self.sender.closed().await;
    }
}

impl<C: Call> Listener<C> for Outbox<C> {
    fn progress(&self, response: C::Response) {
        self.send(response);
    }
}

impl<Response> Stream for Responses<Response> {
    type Item = Result<Response, Status>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<Option<Self::Item>> {
        self.0.poll_recv(context).map(|letter| letter.map(|(response, ..)| response))
    }
}
