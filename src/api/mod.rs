//! The protobuf messages, and conversion between them and the model.

mod antennas;
pub mod audit;
mod bottlenecks;
pub mod bounds;
mod certificate_in;
pub mod certificate_out;
pub mod changes;
pub mod check;
mod claims;
mod confirmation;
mod error;
pub mod explain;
mod fault;
pub mod field;
mod figures;
pub mod margins;
mod phrase;
pub mod plan_in;
pub mod plan_out;
pub mod rate_tables;
#[cfg(any(feature = "files", test))]
pub mod reflection;
pub mod refutation;
pub mod stage;
pub mod tables;

pub use error::{Error, Refused};
pub use fault::Fault;
pub(crate) use phrase::phrase;
pub use phrase::{Field, Phrase, changed_by, list_from_proto, list_to_proto, quote};

/// The messages of the protobuf package `meshplan.v1`.
///
/// They are `#[non_exhaustive]` because later releases add fields: start from `default()` and assign.
#[allow(missing_docs, clippy::large_enum_variant)]
pub mod v1 {
    include!(concat!(env!("OUT_DIR"), "/meshplan.v1.rs"));
}
