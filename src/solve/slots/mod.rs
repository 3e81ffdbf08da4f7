//! Schedules of whole slots: frames, placing and repairing.
//!
//! [`slot::Slot`] says whether a transmission may join one slot, and [`timeline::Timeline`] says it for a whole period at
//! once. The search for heavy sets has the same answers laid out for speed, in [`super::sets::graph::SetGraph`].
//! Under SINR, the first two ask a [`summed_slot::SummedSlot`].

pub mod colouring;
pub mod frame;
pub mod greedy;
pub mod rebook;
pub mod repair;
pub mod slot;
mod summed_runs;
mod summed_slot;
pub mod timeline;
pub mod warm_start;
