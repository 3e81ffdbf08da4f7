//! The integration tests, in one binary so that they link once.

mod advice;
mod arithmetic;
mod awkward;
mod balancing;
mod batch;
mod command_line;
mod configuration;
mod content;
mod cross_check;
mod csma;
mod differential;
mod exports;
mod faults;
mod files;
mod fixed_channels;
mod floods;
mod generator;
mod import;
mod islands;
mod jobs;
mod min_rates;
mod objectives;
mod optimal;
mod pool;
mod protocol;
mod random_networks;
mod routers;
mod security;
mod self_routed;
mod stored_files;
mod support;
mod sweep;
mod telemetry;
mod terrain;
mod time_limits;
mod validation;
mod verifier;

/// Unless a test sets a time limit, the clock plays no part in its solves.
const TIME_LIMIT_S: Option<f64> = Some(3600.0);
