//! Long calls that are stored in a database, and run by whichever server has a free worker.

mod database;
mod kinds;
mod location;
mod record;
mod store;
mod submission;

pub use kinds::JobCall;
pub use location::Location;
pub use store::Store;
pub use submission::Submission;
