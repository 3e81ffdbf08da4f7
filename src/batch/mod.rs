//! Solves many scenarios. Every file is written atomically and work is skipped by content, so a batch
//! may be killed, rerun, or run twice at once.

mod dispatch;
pub mod inputs;
mod store;
mod summary;

use std::path::Path;

pub use dispatch::Dispatcher;
use futures_util::{StreamExt, stream};
pub use summary::{Outcome, Row};

use self::{
    inputs::Input,
    store::{Entry, Fingerprint},
};
use crate::{
    api::v1,
    formats::{FileError, check_writable, message, write_atomically},
    telemetry::metrics::code_name,
};

pub struct Batch<'a> {
    pub dispatcher: Dispatcher,
    pub options: v1::SolveOptions,
    pub folder: &'a Path,
    pub jobs: usize,
}

impl Batch<'_> {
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
        write_atomically(summary, &summary::to_csv(&rows))?;
        Ok(rows)
    }

    /// Afterwards no plan under any of the input's names is stale.
    async fn update(&self, input: &Input) -> Outcome {
        let entry = Entry::new(self.folder, &input.name);
        let others: Vec<_> = input.other_names.iter().map(|name| Entry::new(self.folder, name)).collect();
        let read = message::read(&input.path).map(|scenario| {
            let request = v1::SolveRequest { scenario: Some(scenario), options: Some(self.options), warm_start: None };
            (Fingerprint::new(&request), request)
        });
        let outcome = match &read {
            Ok((fingerprint, request)) => self.solve(request, fingerprint, &entry, &others).await,
            Err(error) => Err(error.to_string()),
        };
        others.iter().for_each(|other| other.retire_unless(None));
        outcome.unwrap_or_else(|cause| {
            entry.retire_unless(read.as_ref().ok().map(|(fingerprint, _)| fingerprint));
            Outcome::Failed(cause)
        })
    }

    async fn solve(
        &self,
        request: &v1::SolveRequest,
        fingerprint: &Fingerprint,
        entry: &Entry,
        others: &[Entry],
    ) -> Result<Outcome, String> {
        let adopted = || others.iter().find_map(|other| entry.adopt(other, fingerprint));
        if let Some(figures) = entry.finished(fingerprint).or_else(adopted) {
            return Ok(Outcome::Unchanged(figures));
        }
        entry.prepare().map_err(|error| error.to_string())?;
        let result = self.dispatcher.solve(request).await;
        let (plan, seconds) = result.map_err(|status| format!("{}: {}", code_name(status.code()), status.message()))?;
        let figures = summary::Figures::new(request, &plan, seconds);
        entry.save(&plan, fingerprint, &figures).map_err(|error| error.to_string())?;
        Ok(Outcome::Solved(figures))
    }
}
