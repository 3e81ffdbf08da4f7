//! One run of a job on one worker, from taking its lease to storing how it ended.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use prost::Message;
use tokio::time::sleep;
use tonic::{Code, Status};

use super::{
    JobCall, Store,
    journal::Journal,
    kinds,
    lease::{Ending, Lease, News},
};
use crate::{
    api::{explain, v1, v1::JobKind},
    service::worker::Turn,
};

const TIME_BETWEEN_RENEWALS: Duration = Duration::from_secs(1);
const LEAST_TIME_BETWEEN_SAVES: Duration = Duration::from_millis(100);
const TIME_BETWEEN_RETRIES: Duration = Duration::from_millis(500);

/// A pause is this many times as long as the save before it, so that large plans do not keep the database busy.
const PAUSE_FACTOR: u32 = 4;

pub struct Attempt {
    pub store: Arc<Store>,
    pub lease: Lease,
}

impl Attempt {
    pub async fn run(&self, turn: Turn) {
        let outcome = match self.lease.record.job.kind() {
            JobKind::Solve => self.work::<v1::SolveRequest>(turn).await,
            JobKind::ChooseUpgrades => self.work::<v1::ChooseUpgradesRequest>(turn).await,
            JobKind::RankOutages => self.work::<v1::RankOutagesRequest>(turn).await,
            JobKind::Unspecified => Some((News::default(), Ending::Failed(kinds::unknown_kind()))),
        };
        let is_held = match outcome {
            Some((news, ending)) => self.end(&news, &ending).await,
            None => false,
        };
        if !is_held {
            tracing::info!("the job was cancelled, or another server has taken it over");
        }
    }

    /// Nothing if the lease was lost.
    async fn work<C: JobCall>(&self, turn: Turn) -> Option<(News, Ending)> {
        let (mut request, inherited) = match self.load::<C>().await {
            Ok(loaded) => loaded,
            Err(status) if status.code() == Code::DataLoss => return Some((News::default(), Ending::Failed(status))),
            Err(_) => return Some((News::default(), Ending::HandedBack)),
        };
        request.options().stream_plans = false;
        if let Some(inherited) = &inherited {
            request.start_from(inherited);
        }
        let journal = Journal::<C>::new(&self.lease.record.job, request.goal(), inherited);
        let result = tokio::select! {
            result = turn.run(request, &journal) => result,
            () = self.keep_renewing() => return None,
            () = self.keep_saving(&journal) => return None,
            () = self.store.draining.cancelled() => return Some((journal.news(), Ending::HandedBack)),
        };
        Some(match best_of(result, &journal) {
            Ok(answer) => (News { answer: Some(answer.encode_to_vec()), ..journal.news() }, Ending::Succeeded),
            Err(status) => (journal.news(), self.ending_for(&status)),
        })
    }

    /// The request, and the answer that an earlier attempt has saved.
    async fn load<C: JobCall>(&self) -> Result<(C, Option<C::Answer>), Status> {
        let (record, database) = (&self.lease.record, &self.store.database);
        let request = kinds::decode(&database.run(|it| record.request(it)).await?)?;
        if record.answer_bytes == 0 {
            return Ok((request, None));
        }
        Ok((request, Some(kinds::decode(&database.run(|it| record.answer(it)).await?)?)))
    }

    /// Ends when the lease is lost. The work goes on while the database is away, since nobody else can take it then.
    async fn keep_renewing(&self) {
        loop {
            sleep(TIME_BETWEEN_RENEWALS).await;
            if let Ok(false) = self.store.database.run(|it| self.lease.save(it, News::default())).await {
                return;
            }
        }
    }

    /// Ends when the lease is lost.
    async fn keep_saving<C: JobCall>(&self, journal: &Journal<C>) {
        let mut pause = LEAST_TIME_BETWEEN_SAVES;
        loop {
            sleep(pause).await;
            let (news, started) = (journal.news(), Instant::now());
            if news.events.is_empty() && news.answer.is_none() {
                continue;
            }
            match self.store.database.run(|it| self.lease.save(it, news.clone())).await {
                Ok(true) => {
                    journal.confirm(&news);
                    self.store.announce(&self.lease.record);
                    pause = LEAST_TIME_BETWEEN_SAVES.max(PAUSE_FACTOR * started.elapsed());
                }
                Ok(false) => return,
                Err(_) => pause = TIME_BETWEEN_RETRIES,
            }
        }
    }

    fn ending_for(&self, status: &Status) -> Ending {
        // These two come of a worker that died, could not start or ran out of memory.
        if ![Code::Internal, Code::ResourceExhausted].contains(&status.code()) {
            return Ending::Failed(status.clone());
        }
        let most = self.store.config.max_crashes;
        if self.lease.record.crashes + 1 < i64::from(most) {
            return Ending::Crashed;
        }
        let message =
            format!("the job has lost as many workers as jobs.max_crashes = {most} allows: {}", status.message());
        Ending::Failed(Status::with_details(status.code(), message, status.details().to_vec().into()))
    }

    /// Tries for as long as the database is away or full. Returns whether the lease was still held.
    async fn end(&self, news: &News, ending: &Ending) -> bool {
        loop {
            if let Ok(is_held) = self.store.database.run(|it| self.lease.end(it, news.clone(), ending)).await {
                self.store.announce(&self.lease.record);
                return is_held;
            }
            sleep(TIME_BETWEEN_RETRIES).await;
        }
    }
}

/// A job never ends worse than what an earlier attempt has saved.
fn best_of<C: JobCall>(result: Result<C::Answer, Status>, journal: &Journal<C>) -> Result<C::Answer, Status> {
    let own = match &result {
        Ok(answer) => Some(answer),
        Err(status) if [Code::DeadlineExceeded, Code::FailedPrecondition].contains(&status.code()) => None,
        Err(_) => return result,
    };
    let Some(mut inherited) = journal.inherited_if_better(own) else { return result };
    if let Some(termination) = C::termination(&mut inherited) {
        explain::blame(termination, v1::Limit::Interrupted);
    }
    Ok(inherited)
}
