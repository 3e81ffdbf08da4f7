//! Solves run in worker processes, because HiGHS cannot always be interrupted and can exhaust memory.
//! A process can be killed, and capped.

pub mod child;
mod outbox;
mod pool;
mod process;
mod protocol;
mod supervise;

pub use outbox::Responses;
pub use pool::Pool;
