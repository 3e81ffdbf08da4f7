//! Plans routes, channels and conflict-free TDMA schedules for multi-radio wireless mesh networks.
//!
//! The library has the planning calls of the gRPC service, with the same messages ([`v1`]) and the default limits.
//!
//! ```
//! use meshplan::v1::{GenerateRequest, SolveRequest, solve_response::Event};
//!
//! let mut network = GenerateRequest::default();
//! network.nodes = Some(12);
//! let mut request = SolveRequest::default();
//! request.scenario = Some(meshplan::generate(&network)?);
//!
//! let plan = meshplan::solve(&request, |event| {
//!     if let Event::Improvement(better) = event {
//!         println!("{} of at most {:?}", better.best_value, better.upper_bound);
//!     }
//! })?;
//! assert!(plan.fairness > 0.0 && plan.fairness <= plan.fairness_upper_bound());
//! # Ok::<(), meshplan::Error>(())
//! ```
//!
//! Both features are on by default. A program that only wants plans needs neither.
//!
//! | feature | adds |
//! |---|---|
//! | `files` | `read_scenario`, `parse_scenario`, `read_plan` and `write_plan` |
//! | `cli` | the `meshplan` program with its service and importers |

// The program uses more of the shared modules than the library does. The full build finds what nobody uses.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
#[cfg(feature = "cli")]
mod cli;
mod conflict;
#[cfg(feature = "files")]
mod files;
#[cfg(feature = "cli")]
mod import;
#[cfg(feature = "files")]
mod library_files;
mod model;
mod planning;
#[cfg(feature = "cli")]
mod present;
#[cfg(feature = "cli")]
mod radio;
#[cfg(feature = "cli")]
mod service;
mod solve;
mod verify;

pub use self::api::{Error, v1};
#[cfg(fuzzing)]
pub use self::import::fuzzing;
#[cfg(feature = "files")]
pub use self::{
    files::FileError,
    library_files::{parse_scenario, read_plan, read_scenario, write_plan},
};
use self::{
    model::Limits,
    planning::{advice, planner},
    v1::solve_response::Event,
};

/// Plans a scenario, showing `progress` each event before the plan. It calls that on this thread, and searches on as many
/// others as `options.threads` says, or else on one for each core.
///
/// The plan has passed the verifier. Unlike in the server, nothing caps memory or stops an LP solve that
/// overshoots the time limit.
pub fn solve(request: &v1::SolveRequest, mut progress: impl FnMut(Event)) -> Result<v1::Plan, Error> {
    planner::solve(request, &Limits::default(), &mut progress).map_err(|refused| refused.error)
}

/// Chooses what to buy, in this process like [`solve`].
pub fn choose_upgrades(
    request: &v1::ChooseUpgradesRequest,
    mut progress: impl FnMut(v1::choose_upgrades_response::Event),
) -> Result<v1::UpgradeAdvice, Error> {
    advice::upgrades::choose(request, &Limits::default(), &mut progress).map_err(|refused| refused.error)
}

/// Fails each part of a network in turn and ranks the failures, in this process like [`solve`].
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

/// The `meshplan` binary's entry point; not part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub fn run_command_line() -> std::process::ExitCode {
    cli::run()
}
