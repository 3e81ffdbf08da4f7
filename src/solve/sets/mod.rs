//! Conflict-free sets: what one slot can hold.

pub mod crossover;
pub mod graph;
pub mod rated;
pub mod search;
mod settings;
mod subset;
pub mod summed;
#[cfg(test)]
mod tests;
pub mod weights;

/// In place of a member's number.
const NOBODY: u32 = u32::MAX;

/// A gain below this part of a weight is rounding noise.
const NOISE: f32 = 1e-4;
