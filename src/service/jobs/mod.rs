//! Long calls that are stored in a database, and run by whichever server has a free worker.

mod attempt;
mod database;
mod housekeeping;
mod journal;
mod kinds;
mod lease;
mod location;
mod record;
mod resuming;
mod runner;
mod store;
mod submission;
mod watch;

pub use kinds::JobCall;
pub use location::Location;
pub use record::seconds_between;
pub use runner::Runner;
pub use store::Store;
pub use submission::Submission;
pub use watch::Watch;
