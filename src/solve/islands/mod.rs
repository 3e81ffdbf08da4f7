//! Solves the islands of a network apart, on several threads if asked to, and reports on them as one.

mod all;
mod delivery;
mod find;
mod join;
mod outcomes;
mod solver;
pub mod whole_sweep;

pub use all::Islands;
pub use find::split;
pub use solver::solvers;
