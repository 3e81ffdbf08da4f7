//! Schedules of whole slots: frames, placing, repairing and ordering.

pub mod colouring;
pub mod frame;
pub mod greedy;
pub mod repair;

pub mod timeline;
pub mod warm_start;
