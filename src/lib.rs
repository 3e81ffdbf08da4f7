//! Plans routes, channels and conflict-free TDMA schedules for multi-radio wireless mesh networks.
//!
//! The library has the calls of the gRPC service, with the same messages ([`v1`]) and the default
//! limits, and readers for scenario and plan files.
//!
//! ```
//! use meshplan::v1::{SolveRequest, solve_response::Event};
//!
//! let mut request = SolveRequest::default();
//! request.scenario = Some(meshplan::parse_scenario(b"
//!     topology:
//!       channels: [{id: 1}]
//!       nodes:
//!         - {id: roof, radios: [{channels: [1]}], gateway: {}}
//!         - {id: barn, radios: [{channels: [1]}]}
//!       links: [{source: barn, target: roof, capacity_mbps: 12}]
//!       interference: {hop_count: {hops: 1}}
//!     demands: [{source: barn, rate_mbps: 48}]
//! ")?);
//!
//! let plan = meshplan::solve(&request, |event| {
//!     if let Event::Improvement(better) = event {
//!         println!("{} of at most {:?}", better.best_value, better.upper_bound);
//!     }
//! })?;
//! assert!((plan.fairness - 0.25).abs() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod api;
mod cli;
mod conflict;
mod files;
mod import;
mod model;
mod planning;
mod present;
mod radio;
mod service;
mod solve;
mod verify;

use std::path::Path;

#[cfg(fuzzing)]
pub use self::import::fuzzing;
pub use self::{
    api::{Error, v1},
    files::FileError,
};
use self::{
    files::{message, source::Source},
    model::Limits,
    planning::{advice, planner},
    v1::solve_response::Event,
};

/// Plans a scenario on this thread, showing `progress` each event before the plan.
///
/// The plan has passed the verifier. Unlike in the server, nothing caps memory or stops an LP solve that
/// overshoots the time limit.
pub fn solve(request: &v1::SolveRequest, mut progress: impl FnMut(Event)) -> Result<v1::Plan, Error> {
    planner::solve(request, &Limits::default(), &mut progress).map_err(|refused| refused.error)
}

/// Chooses what to buy, on this thread like [`solve`].
pub fn choose_upgrades(
    request: &v1::ChooseUpgradesRequest,
    mut progress: impl FnMut(v1::choose_upgrades_response::Event),
) -> Result<v1::UpgradeAdvice, Error> {
    advice::upgrades::choose(request, &Limits::default(), &mut progress).map_err(|refused| refused.error)
}

/// Fails each part of a network in turn and ranks the failures, on this thread like [`solve`].
pub fn rank_outages(
    request: &v1::RankOutagesRequest,
    mut progress: impl FnMut(v1::rank_outages_response::Event),
) -> Result<v1::OutageRanking, Error> {
    advice::outages::rank(request, &Limits::default(), &mut progress).map_err(|refused| refused.error)
}

/// Makes a seeded random network, as in the experiments of Li et al.
pub fn generate(request: &v1::GenerateRequest) -> Result<v1::Scenario, Error> {
    planning::generate::generate(request.clone()).map_err(|problem| Error::Invalid(vec![problem]))
}

/// Lists a request's problems and warnings, and the size of its model.
pub fn validate(request: &v1::ValidateRequest) -> v1::ValidateResponse {
    planner::validate(request, &Limits::default())
}

/// Checks anybody's plan. It fails only if the scenario is invalid or the plan is missing.
pub fn verify(request: &v1::VerifyRequest) -> Result<v1::VerifyResponse, Error> {
    planner::verify(request, &Limits::default())
}

/// Reads a scenario from a JSON, YAML or binary protobuf file.
pub fn read_scenario(path: impl AsRef<Path>) -> Result<v1::Scenario, FileError> {
    import::scenario_file::read(path.as_ref())
}

/// Reads a scenario from the content of such a file.
pub fn parse_scenario(bytes: &[u8]) -> Result<v1::Scenario, FileError> {
    message::parse(&Source { name: "scenario".to_owned(), extension: String::new(), bytes: bytes.to_vec() })
}

/// Reads a plan from a JSON, YAML or binary protobuf file.
pub fn read_plan(path: impl AsRef<Path>) -> Result<v1::Plan, FileError> {
    message::read(path.as_ref())
}

/// Writes a plan atomically: as YAML or binary protobuf if the extension is `.yaml` or `.binpb`, else as JSON.
pub fn write_plan(path: impl AsRef<Path>, plan: &v1::Plan) -> Result<(), FileError> {
    message::write(path.as_ref(), plan)
}

/// The `meshplan` binary's entry point; not part of the library's interface.
#[doc(hidden)]
pub fn run_command_line() -> std::process::ExitCode {
    cli::run()
}
