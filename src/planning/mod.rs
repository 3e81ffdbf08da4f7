//! The calls that solve, from message to message: plans, upgrades, outages and random networks.

pub mod advice;
pub mod generate;
mod installed;
mod observer;
pub mod planner;
mod reporter;
mod warm_start;
