//! The methods that improve a plan or a bound.

pub mod balance;
pub mod channels;
pub mod columns;
pub mod leximin;
pub mod one_slot_paths;
pub mod sweep;
mod task;

pub use task::Stop;
