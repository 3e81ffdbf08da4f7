//! Solves many scenarios. Every file is written atomically and work is skipped by content, so a batch
//! may be killed, rerun, or run twice at once.

mod digest;
mod dispatch;
pub mod inputs;
mod queue;
pub mod shards;
mod store;
mod summary;
mod task;

use std::path::Path;

pub use dispatch::Dispatcher;
use futures_util::{StreamExt, stream};
pub use summary::{Row, RowOutcome};
pub use task::{RESULT_SUFFIXES, Task};
use tonic::Status;

use self::{
    inputs::Input,
    store::{Entry, Fingerprint},
};
use crate::{
    api::v1,
    cli::spelling::with_flags,
    files::{FileError, check_writable, message, write_atomically},
    import::scenario_file,
    service::{status::phrase_of, telemetry::metrics::code_name},
};

pub struct Batch<'a, T> {
    pub dispatcher: Dispatcher,
    pub task: T,
    pub folder: &'a Path,
    pub jobs: usize,
    pub way: Way,
}

/// How a scenario is solved.
#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    /// By a call that lasts as long as the solve.
    Call,
    /// As a job, which is waited for.
    Queue,
    /// As a job, which a later run collects unless it is done already.
    Detached,
}

impl<T: Task> Batch<'_, T> {
    /// Solves the inputs until `stop`, showing `listener` each row as it is done, and writes the summary.
    pub async fn run(
        &self,
        inputs: Vec<Input>,
        summary: &Path,
        stop: impl Future<Output = ()>,
        listener: impl Fn(&Row),
    ) -> Result<Vec<Row>, FileError> {
        check_writable(summary, &[])?;
        let mut rows: Vec<_> = inputs.into_iter().map(|input| Row { input, outcome: RowOutcome::Stopped }).collect();
        let solving = async {
            // All jobs are submitted before the first is waited for, so that the servers have them all.
            self.update_all(&mut rows, if self.way == Way::Queue { Way::Detached } else { self.way }, &listener).await;
            if self.way == Way::Queue {
                self.update_all(&mut rows, Way::Queue, &listener).await;
            }
        };
        tokio::select! { biased; () = stop => {}, () = solving => {} }
        rows.sort_by(|a, b| a.input.name.cmp(&b.input.name));
        write_atomically(summary, &T::summary(&rows))?;
        Ok(rows)
    }

    async fn update_all(&self, rows: &mut [Row], way: Way, listener: &impl Fn(&Row)) {
        let open = rows.iter_mut().filter(|row| matches!(row.outcome, RowOutcome::Stopped | RowOutcome::Queued));
        let solving = stream::iter(open).for_each_concurrent(self.jobs, async |row| {
            // Unchanged scenarios never wait, and would keep `stop` from being heard.
            tokio::task::yield_now().await;
            row.outcome = self.update(&row.input, way).await;
            if way == self.way || !matches!(row.outcome, RowOutcome::Queued) {
                listener(row);
            }
        });
        solving.await;
    }

    /// Afterwards no plan under any of the input's names is stale.
    async fn update(&self, input: &Input, way: Way) -> RowOutcome {
        let entry = Entry::new::<T>(self.folder, &input.name);
        let others: Vec<_> = input.other_names.iter().map(|name| Entry::new::<T>(self.folder, name)).collect();
        let read = scenario_file::read(&input.path).map(|scenario| (Fingerprint::new(&self.task, &scenario), scenario));
        let outcome = match &read {
            Ok((fingerprint, scenario)) => {
                let adopted = || others.iter().find_map(|other| entry.adopt(other, fingerprint));
                match entry.finished(fingerprint).or_else(adopted) {
                    Some(figures) => RowOutcome::Unchanged(figures),
                    None => self
                        .solve(&input.name, scenario, fingerprint, &entry, way)
                        .await
                        .unwrap_or_else(RowOutcome::Failed),
                }
            }
            Err(error) => RowOutcome::Failed(with_flags(&error.phrase())),
        };
        for other in &others {
            other.retire_unless(None::<&Fingerprint<T>>);
        }
        if matches!(outcome, RowOutcome::Failed(_) | RowOutcome::Queued) {
            entry.retire_unless(read.as_ref().ok().map(|(fingerprint, _)| fingerprint));
        }
        outcome
    }

    async fn solve(
        &self,
        name: &str,
        scenario: &v1::Scenario,
        fingerprint: &Fingerprint<'_, T>,
        entry: &Entry,
        way: Way,
    ) -> Result<RowOutcome, String> {
        entry.prepare().map_err(|error| with_flags(&error.phrase()))?;
        let mut request = self.task.clone();
        *request.scenario() = Some(scenario.clone());
        let keep = |result: Result<(T::Answer, f64), Status>| match result {
            Ok((answer, seconds)) => {
                save(scenario, answer, seconds, fingerprint, entry).map_err(|error| with_flags(&error.phrase()))
            }
            Err(status) => Ok(RowOutcome::Failed(cause(&status))),
        };
        if way == Way::Call {
            return keep(self.dispatcher.call(&request).await);
        }
        let job = queue::look_up(&self.dispatcher, name, request, way == Way::Queue).await.map_err(|it| cause(&it))?;
        if !job.done {
            return Ok(RowOutcome::Queued);
        }
        let id = job.id.clone();
        // A result that could not be written stays on the servers.
        let outcome = keep(queue::answer_of::<T>(job))?;
        queue::forget(&self.dispatcher, &id).await;
        Ok(outcome)
    }
}

fn save<T: Task>(
    scenario: &v1::Scenario,
    mut answer: T::Answer,
    seconds: f64,
    fingerprint: &Fingerprint<T>,
    entry: &Entry,
) -> Result<RowOutcome, FileError> {
    let termination = T::termination(&mut answer).clone().unwrap_or_default();
    let figures = T::figures(&answer).completed(scenario, &termination, seconds);
    entry.save(&message::json_file(&answer), &T::extract(scenario, &answer), fingerprint, &figures)?;
    Ok(RowOutcome::Solved(figures))
}

fn cause(status: &Status) -> String {
    format!("{}: {}", code_name(status.code()), with_flags(&phrase_of(status)))
}
