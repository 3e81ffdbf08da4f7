//! The flags that give a solve an earlier plan.

use std::path::PathBuf;

use crate::{api::v1, cli::exit::Failure, files::message};

#[derive(clap::Args)]
pub struct EarlierFlags {
    /// An earlier plan to start the search from
    #[arg(long, value_name = "PLAN")]
    warm_start: Option<PathBuf>,
    /// The plan that is running; the result changes few of its cells, and lists the difference
    #[arg(long, value_name = "PLAN", conflicts_with = "warm_start")]
    installed: Option<PathBuf>,
    /// Add and remove at most this many cells of the installed plan; 0 only routes over its schedule
    #[arg(long, value_name = "CELLS", requires = "installed")]
    max_changes: Option<u32>,
}

impl EarlierFlags {
    /// The one that was given, if any.
    pub fn given(&self) -> Option<&'static str> {
        self.warm_start.as_ref().map(|_| "--warm-start").or(self.installed.as_ref().map(|_| "--installed"))
    }

    pub fn read_into(&self, request: &mut v1::SolveRequest) -> Result<(), Failure> {
        request.warm_start = self.warm_start.as_deref().map(message::read).transpose()?;
        request.installed = self.installed.as_deref().map(message::read).transpose()?;
        request.max_changes = self.max_changes;
        Ok(())
    }
}
