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

use self::{inputs::Input, store::Entry};
use crate::{
    api::v1,
    formats::{FileError, message, write_atomically},
    telemetry::metrics::code_name,
};

pub struct Batch<'a> {
    pub dispatcher: Dispatcher,
    pub options: v1::SolveOptions,
    pub folder: &'a Path,
    pub jobs: usize,
}

impl Batch<'_> {
    /// Solves the inputs, showing `listener` each row as it is done, and writes the summary.
    pub async fn run(
        &self,
        inputs: Vec<Input>,
        summary: &Path,
        listener: impl Fn(&Row),
    ) -> Result<Vec<Row>, FileError> {
        let solving = stream::iter(inputs).map(async |input| {
            let outcome = self.solve(&input).await.unwrap_or_else(Outcome::Failed);
            Row { input, outcome }
        });
        let mut rows: Vec<Row> = solving.buffer_unordered(self.jobs).inspect(listener).collect().await;
        rows.sort_by(|a, b| a.input.name.cmp(&b.input.name));
        write_atomically(summary, &summary::to_csv(&rows))?;
        Ok(rows)
    }

    async fn solve(&self, input: &Input) -> Result<Outcome, String> {
        let entry = Entry::new(self.folder, &input.name);
        let scenario = message::read(&input.path).map_err(|error| {
            entry.retire_unless(None);
            error.to_string()
        })?;
        let request = v1::SolveRequest { scenario: Some(scenario), options: Some(self.options), warm_start: None };
        let fingerprint = store::fingerprint(&request);
        if let Some(figures) = entry.finished(&fingerprint) {
            return Ok(Outcome::Unchanged(figures));
        }
        let (plan, seconds) = self.dispatcher.solve(&request).await.map_err(|status| {
            entry.retire_unless(Some(&fingerprint));
            format!("{}: {}", code_name(status.code()), status.message())
        })?;
        let figures = summary::Figures::new(&request, &plan, seconds);
        entry.save(&plan, fingerprint, &figures).map_err(|error| error.to_string())?;
        Ok(Outcome::Solved(figures))
    }
}
