//! Solves run in worker processes, because HiGHS cannot always be interrupted and can exhaust memory.
//! A process can be killed, and capped.

mod call;
pub mod child;
mod content;
mod memory;
mod outbox;
mod places;
mod pool;
mod process;
mod protocol;
mod supervise;

pub use call::{Call, Envelope};
pub use content::Content;
pub use memory::{Caller, Claim, EXPANSION, MemoryBudget};
pub use outbox::Responses;
pub use pool::{Pool, Turn};
pub use supervise::{Deadline, Listener};
