//! The protobuf messages, and conversion between them and the model.

mod bottlenecks;
pub mod check;
pub mod codec;
mod error;
pub mod explain;
pub mod plan_in;
pub mod plan_out;
pub mod stage;
pub mod status;

use std::sync::LazyLock;

pub use error::{Error, Refused};
use prost::Name;
use prost_reflect::{DescriptorPool, MessageDescriptor, MethodDescriptor};

/// The messages of the protobuf package `meshplan.v1`.
///
/// They are `#[non_exhaustive]` because later releases add fields: start from `default()` and assign.
#[allow(missing_docs, clippy::large_enum_variant)]
pub mod v1 {
    include!(concat!(env!("OUT_DIR"), "/meshplan.v1.rs"));
}

/// The gRPC server.
pub mod rpc {
    include!(concat!(env!("OUT_DIR"), "/rpc/meshplan.v1.rs"));
}

pub const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.binpb"));

static POOL: LazyLock<DescriptorPool> =
    LazyLock::new(|| DescriptorPool::decode(DESCRIPTORS).expect("build.rs wrote them"));

pub fn descriptor<M: Name>() -> MessageDescriptor {
    POOL.get_message_by_name(&M::full_name()).expect("every generated message has a descriptor")
}

/// The method that a path such as `/meshplan.v1.PlannerService/Solve` names, if it is one of meshplan's own.
pub fn method_at(path: &str) -> Option<MethodDescriptor> {
    let (service, method) = path.strip_prefix('/')?.split_once('/')?;
    POOL.get_service_by_name(service)?.methods().find(|it| it.name() == method)
}

/// The reverse of [`method_at`]. No two services have a method of the same name.
pub fn path_of(method: &str) -> String {
    let service = POOL.services().find(|service| service.methods().any(|it| it.name() == method));
    format!("/{}/{method}", service.expect("the method is one of meshplan's own").full_name())
}
