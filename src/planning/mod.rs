//! The calls that solve, from message to message: plans, upgrades, outages and random networks.

pub mod advice;
pub mod generate;
pub mod planner;
