//! One file for each subcommand.

pub mod adopt;
pub mod batch;
pub mod export;
pub mod generate;
pub mod import;
pub mod jobs;
pub mod outages;
pub mod report;
pub mod serve;
pub mod sight;
pub mod solve;
pub mod upgrade;
pub mod validate;
pub mod verify;
