//! Schedules of whole slots: frames, placing, rounding and ordering.

pub mod colouring;
pub mod frame;
pub mod greedy;
pub mod ordering;
pub mod repair;
pub mod rounding;
pub mod skeleton;
pub mod timeline;
pub mod warm_start;
