//! The gRPC service: its server, workers and jobs, its settings and telemetry, and the calls that return content.

pub mod codec;
pub mod config;
pub mod content;
pub mod jobs;
pub mod rpc;
pub mod server;
pub mod status;
pub mod telemetry;
pub mod tls;
pub mod worker;
