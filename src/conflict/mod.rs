//! Which links disturb each other, and which channels overlap.

mod contention;
mod graph;
mod precedence;
mod reach;
mod signals;
mod spectrum;

pub use contention::Contention;
pub use graph::{ConflictGraph, exceeds_pairs};
pub use precedence::{Precedence, model_constant};
pub use reach::{PairRule, STEADY_INTERFERENCE};
pub use signals::{LANES, Lanes, Port, SignalTable};
pub use spectrum::Spectrum;
