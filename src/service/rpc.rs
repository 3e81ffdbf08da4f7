//! The generated gRPC server, and the paths of its methods.

use prost_reflect::MethodDescriptor;

use crate::api::reflection::POOL;

include!(concat!(env!("OUT_DIR"), "/rpc/meshplan.v1.rs"));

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
