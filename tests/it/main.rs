//! The integration tests, in one binary so that they link once.

mod arithmetic;
mod batch;
mod command_line;
mod configuration;
mod csma;
mod exports;
mod faults;
mod files;
mod fixed_channels;
mod generator;
mod import;
mod islands;
mod objectives;
mod optimal;
mod pool;
mod random_networks;
mod routers;
mod security;
mod stored_files;
mod support;
mod sweep;
mod telemetry;
mod validation;
mod verifier;
