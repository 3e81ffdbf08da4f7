//! The integration tests, in one binary so that they link once.
//!
//! Those that run `meshplan` itself need the feature `cli`. The others also build with `--no-default-features`.

mod advice;
#[cfg(feature = "cli")]
mod batch;
#[cfg(feature = "cli")]
mod command_line;
#[cfg(feature = "cli")]
mod configuration;
#[cfg(feature = "cli")]
mod content;
#[cfg(feature = "cli")]
mod exports;
#[cfg(feature = "cli")]
mod faults;
#[cfg(feature = "cli")]
mod files;
#[cfg(feature = "cli")]
mod floods;
#[cfg(feature = "cli")]
mod generator;
#[cfg(feature = "cli")]
mod import;
#[cfg(feature = "cli")]
mod jobs;
#[cfg(feature = "cli")]
mod pool;
#[cfg(feature = "cli")]
mod protocol;
#[cfg(feature = "cli")]
mod routers;
#[cfg(feature = "cli")]
mod security;
mod solver;
#[cfg(feature = "cli")]
mod stored_files;
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
mod support;
#[cfg(feature = "cli")]
mod telemetry;
#[cfg(feature = "cli")]
mod terrain;

/// Unless a test sets a time limit, the clock plays no part in its solves.
const TIME_LIMIT_S: Option<f64> = Some(3600.0);

/// The tests run side by side, so each solve has one thread unless its test asks for more.
const THREADS: u32 = 1;
