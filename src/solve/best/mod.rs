//! The best plan and the tightest bounds so far.

mod incumbent;
mod outcome;

pub use incumbent::{Event, Incumbent, Listener};
pub use outcome::Outcome;
