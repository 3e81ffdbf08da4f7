//! The integration tests, in one binary so that they link once.

mod advice;
mod batch;
mod command_line;
mod configuration;
mod content;
mod exports;
mod faults;
mod files;
mod floods;
mod generator;
mod import;
mod jobs;
mod pool;
mod protocol;
mod routers;
mod security;
mod solver;
mod stored_files;
mod support;
mod telemetry;
mod terrain;

/// Unless a test sets a time limit, the clock plays no part in its solves.
const TIME_LIMIT_S: Option<f64> = Some(3600.0);
