//! Follows a job by reading the database, so that it does not matter which server runs it.

use std::{collections::VecDeque, sync::Arc, time::Duration};

use tokio::{sync::broadcast, time::timeout};
use tonic::{Code, Status};

use super::{
    Store,
    database::{Connections, Fault},
    kinds,
    record::Record,
};
use crate::{
    api::{
        v1,
        v1::{JobState, watch_job_response::Update},
    },
    service::{
        status,
        worker::{Caller, Claim, EXPANSION},
    },
};

/// The pause between two reads doubles while nothing happens. It is cut short if this server changes the job.
const SHORTEST_PAUSE: Duration = Duration::from_millis(10);
const LONGEST_PAUSE: Duration = Duration::from_millis(500);

const EVENTS_READ_AT_ONCE: i64 = 256;

pub struct Watch {
    store: Arc<Store>,
    caller: Caller,
    changes: broadcast::Receiver<i64>,
    /// As it was last read.
    record: Record,
    /// Of the last event that was read.
    sequence: u32,
    /// The state and the attempt that were last sent.
    told: Option<(JobState, u32)>,
    unsent: VecDeque<(Update, Claim)>,
}

impl Watch {
    pub async fn begin(
        store: Arc<Store>,
        owner: &str,
        request: &v1::WatchJobRequest,
        caller: Caller,
    ) -> Result<Self, Status> {
        let changes = store.changes.subscribe();
        let record = store.find(owner, &request.id).await?;
        Ok(Self {
            store,
            caller,
            changes,
            record,
            sequence: request.after_sequence,
            told: None,
            unsent: VecDeque::new(),
        })
    }

    /// Nothing after the job that is done.
    pub async fn next(&mut self) -> Result<Option<Update>, Status> {
        let mut pause = SHORTEST_PAUSE;
        loop {
            if let Some((update, _claim)) = self.unsent.pop_front() {
                return Ok(Some(update));
            }
            if self.record.job.done && self.told == Some(self.standing()) {
                return Ok(None);
            }
            wait_out(self.catch_up().await)?;
            if self.unsent.is_empty() {
                self.pause(pause).await?;
                pause = LONGEST_PAUSE.min(2 * pause);
                let read = self.store.find(&self.record.owner, &self.record.job.id).await;
                wait_out(read.map(|record| self.record = record))?;
            }
        }
    }

    fn standing(&self) -> (JobState, u32) {
        (self.record.job.state(), self.record.job.attempts)
    }

    /// Makes the next updates that the record calls for.
    async fn catch_up(&mut self) -> Result<(), Status> {
        let record = &self.record;
        if self.sequence < record.job.event_count {
            let events = self.store.database.run(|it| events_after(it, record.number, self.sequence)).await?;
            for (sequence, attempt, stored) in events {
                let claim = self.caller.claim_stored(size_of::<Update>() + EXPANSION * stored.len())?;
                let response = Some(kinds::response(record.job.kind(), &stored)?);
                self.sequence = sequence as u32;
                let event = v1::JobEvent { sequence: self.sequence, attempt: attempt as u32, response };
                self.unsent.push_back((Update::Event(event), claim));
            }
        } else if self.told != Some(self.standing()) {
            let job =
                if record.job.done { self.store.with_result(record, &self.caller).await? } else { record.job.clone() };
            // It is sent next, and counted as that.
            self.unsent.push_back((Update::Job(job), self.caller.force(0)));
            self.told = Some(self.standing());
        }
        Ok(())
    }

    async fn pause(&mut self, longest: Duration) -> Result<(), Status> {
        let (changes, number) = (&mut self.changes, self.record.number);
        let changed = async { while changes.recv().await.is_ok_and(|changed| changed != number) {} };
        let ended = self.store.draining.run_until_cancelled(timeout(longest, changed)).await;
        ended.map(drop).ok_or_else(status::shutting_down)
    }
}

/// A database that is away and a lack of memory will pass, so they do not end the stream.
fn wait_out(result: Result<(), Status>) -> Result<(), Status> {
    match result {
        Err(status) if [Code::Unavailable, Code::ResourceExhausted].contains(&status.code()) => Ok(()),
        result => result,
    }
}

/// Each with its sequence number and its attempt.
async fn events_after(connections: Connections, job: i64, sequence: u32) -> Result<Vec<(i64, i64, Vec<u8>)>, Fault> {
    let query = sqlx::query_as(
        "SELECT sequence, attempt, message FROM job_events WHERE job = $1 AND sequence > $2 ORDER BY sequence LIMIT $3",
    );
    Ok(query.bind(job).bind(i64::from(sequence)).bind(EVENTS_READ_AT_ONCE).fetch_all(&connections.readers).await?)
}
