//! Solves many scenarios. Every file is written atomically and work is skipped by content, so a batch
//! may be killed, rerun, or run twice at once.

mod digest;
mod dispatch;
pub mod inputs;
mod store;
mod summary;
mod task;

use std::path::Path;

pub use dispatch::Dispatcher;
use futures_util::{StreamExt, stream};
pub use summary::{Outcome, Row};
pub use task::{RESULT_SUFFIXES, Task};

use self::{
    inputs::Input,
    store::{Entry, Fingerprint},
};
use crate::{
    api::v1,
    formats::{FileError, check_writable, message, scenario, write_atomically},
    telemetry::metrics::code_name,
};

pub struct Batch<'a, T> {
    pub dispatcher: Dispatcher,
    pub task: T,
    pub folder: &'a Path,
    pub jobs: usize,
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
        let mut rows: Vec<_> = inputs.into_iter().map(|input| Row { input, outcome: Outcome::Stopped }).collect();
        let solving = stream::iter(&mut rows).for_each_concurrent(self.jobs, async |row| {
            // Unchanged scenarios never wait, and would keep `stop` from being heard.
            tokio::task::yield_now().await;
            row.outcome = self.update(&row.input).await;
            listener(row);
        });
        tokio::select! { biased; () = stop => {}, () = solving => {} }
        rows.sort_by(|a, b| a.input.name.cmp(&b.input.name));
        write_atomically(summary, &T::summary(&rows))?;
        Ok(rows)
    }

    /// Afterwards no plan under any of the input's names is stale.
    async fn update(&self, input: &Input) -> Outcome {
        let entry = Entry::new::<T>(self.folder, &input.name);
        let others: Vec<_> = input.other_names.iter().map(|name| Entry::new::<T>(self.folder, name)).collect();
        let read = scenario::read(&input.path).map(|scenario| (Fingerprint::new(&self.task, &scenario), scenario));
        let outcome = match &read {
            Ok((fingerprint, scenario)) => self.solve(scenario, fingerprint, &entry, &others).await,
            Err(error) => Err(error.to_string()),
        };
        for other in &others {
            other.retire_unless(None::<&Fingerprint<T>>);
        }
        outcome.unwrap_or_else(|cause| {
            entry.retire_unless(read.as_ref().ok().map(|(fingerprint, _)| fingerprint));
            Outcome::Failed(cause)
        })
    }

    async fn solve(
        &self,
        scenario: &v1::Scenario,
        fingerprint: &Fingerprint<'_, T>,
        entry: &Entry,
        others: &[Entry],
    ) -> Result<Outcome, String> {
        let adopted = || others.iter().find_map(|other| entry.adopt(other, fingerprint));
        if let Some(figures) = entry.finished(fingerprint).or_else(adopted) {
            return Ok(Outcome::Unchanged(figures));
        }
        entry.prepare().map_err(|error| error.to_string())?;
        let mut request = self.task.clone();
        *request.scenario() = Some(scenario.clone());
        let result = self.dispatcher.call(&request).await;
        let (mut answer, seconds) =
            result.map_err(|status| format!("{}: {}", code_name(status.code()), status.message()))?;
        let termination = T::termination(&mut answer).clone().unwrap_or_default();
        let figures = T::figures(&answer).completed(scenario, &termination, seconds);
        let (file, extract) = (message::json_file(&answer), T::extract(scenario, &answer));
        entry.save(&file, &extract, fingerprint, &figures).map_err(|error| error.to_string())?;
        Ok(Outcome::Solved(figures))
    }
}
