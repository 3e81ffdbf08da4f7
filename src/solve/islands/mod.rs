//! Solves the islands of a network apart, on several threads if asked to, and reports on them as one.

mod all;
mod find;
mod join;
mod outcomes;
mod reroute;
mod solver;
pub mod whole_sweep;

pub use all::Islands;
pub use find::split;
pub use solver::solvers;
