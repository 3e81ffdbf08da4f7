//! Runs the checks of requests in the server's own process, a few at a time.

use std::sync::Arc;

use tokio::sync::Semaphore;
use tonic::Status;
use tracing::{Instrument, info_span};

use crate::{
    api::Error,
    model::Limits,
    service::worker::{Call, Claim},
};

/// The checks of one kind that may run at once. The limits bound what each one costs.
const CHECKERS: usize = 2;

#[derive(Clone)]
pub struct Checks {
    limits: Arc<Limits>,
    /// Checks before a solve, other checks, and those of small requests take turns apart, so that no kind can hold
    /// up another.
    admissions: Arc<Semaphore>,
    inspections: Arc<Semaphore>,
    small_checks: Arc<Semaphore>,
}

impl Checks {
    pub fn new(limits: &Limits) -> Self {
        let [admissions, inspections, small_checks] = [(); 3].map(|()| Arc::new(Semaphore::new(CHECKERS)));
        Self { limits: Arc::new(limits.clone()), admissions, inspections, small_checks }
    }

    /// Refuses bad input now, and not after its wait in a queue.
    pub async fn admit<C: Call>(&self, request: C, claim: Claim) -> Result<(C, Claim), Status> {
        let checking = self.run(&self.admissions, claim, |limits| request.check(limits).map(|()| request));
        checking.instrument(info_span!("validate")).await
    }

    /// For a call that is nothing but a check.
    pub async fn inspect<T: Send + 'static>(
        &self,
        claim: Claim,
        work: impl FnOnce(&Limits) -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Status> {
        Ok(self.run(&self.inspections, claim, work).await?.0)
    }

    /// Runs `work` off the async threads, and holds `claim` until it ends, even if the client leaves.
    async fn run<T: Send + 'static>(
        &self,
        checkers: &Arc<Semaphore>,
        claim: Claim,
        work: impl FnOnce(&Limits) -> Result<T, Error> + Send + 'static,
    ) -> Result<(T, Claim), Status> {
        let checkers = if claim.is_small() { &self.small_checks } else { checkers };
        let (turn, limits) = (Arc::clone(checkers).acquire_owned().await, Arc::clone(&self.limits));
        let task = tokio::task::spawn_blocking(move || {
            let _turn = turn;
            work(&limits).map(|result| (result, claim))
        });
        Ok(task.await.map_err(|error| Error::Internal(error.to_string()))??)
    }
}
