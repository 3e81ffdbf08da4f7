//! Checks proofs that no plan does better, or that there is none.
//!
//! Each Mbit of a demand costs at least its cheapest route, and all traffic together costs at most what the priced
//! limits are worth. Nothing of the solver's is taken on trust: not its limits, its branches, its routes or its sums.

mod bounds;
mod cases;
mod charges;
mod checker;
mod flaw;
mod heaviest_set;
mod islands;
mod limits;
mod pairs;
mod path_costs;
mod slot_count;
mod summed_sets;
#[cfg(test)]
mod testing;

pub use bounds::Quantity;
pub use checker::ProofChecker;
pub use flaw::{Flaw, Steps};
pub use islands::{Island, Terms, islands, whole_bound};
pub use slot_count::{least_delay, slots_needed};
