//! Traffic over given capacities: the LP solver, the flow LP, paths and routes.

pub mod airtime;
pub mod dijkstra;
pub mod flow;
pub mod lp;
pub mod paths;
pub mod router;
pub mod routes;
pub mod scale;
pub mod service;
pub mod shortcuts;
