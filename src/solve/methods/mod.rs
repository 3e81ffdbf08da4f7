//! The methods that improve a plan or a bound. Each takes a [`Task`] and the best so far, and says why it stopped.

mod approach;
pub mod balance;
pub mod channels;
mod climb;
pub mod columns;
mod delay_bounds;
mod dispatch;
pub mod leximin;
pub mod min_rates;
pub mod one_slot_paths;
pub mod replan;
mod start;
pub mod sweep;
mod task;

pub use dispatch::{Method, Methods};
pub use task::{Effort, Stop, Task};
