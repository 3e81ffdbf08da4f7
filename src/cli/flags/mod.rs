//! Groups of flags that several subcommands share.

pub mod calling;
pub mod connection;
pub mod earlier;
pub mod failures;
pub mod import;
pub mod maker;
pub mod offers;
pub mod options;
pub mod task;
pub mod terrain;
