//! The library's functions for scenario and plan files.

use std::path::Path;

use crate::{
    api::v1,
    files::{FileError, message, source::Source},
};

/// Reads a scenario from a JSON, YAML or binary protobuf file.
pub fn read_scenario(path: impl AsRef<Path>) -> Result<v1::Scenario, FileError> {
    // With the importers at hand, the error for a map says that it must be imported.
    #[cfg(feature = "cli")]
    return crate::import::scenario_file::read(path.as_ref());
    #[cfg(not(feature = "cli"))]
    message::read(path.as_ref())
}

/// Reads a scenario from the content of such a file.
///
/// ```
/// let mut request = meshplan::v1::SolveRequest::default();
/// request.scenario = Some(meshplan::parse_scenario(b"
///     topology:
///       channels: [{id: 1}]
///       nodes:
///         - {id: roof, radios: [{channels: [1]}], gateway: {}}
///         - {id: barn, radios: [{channels: [1]}]}
///       links: [{source: barn, target: roof, capacity_mbps: 12}]
///       interference: {hop_count: {hops: 1}}
///     demands: [{source: barn, rate_mbps: 48}]
/// ")?);
/// assert!((meshplan::solve(&request, drop)?.fairness - 0.25).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
