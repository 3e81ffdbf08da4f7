//! Shortens the time that packets wait for their slots.

pub mod order;
pub mod reserve;
