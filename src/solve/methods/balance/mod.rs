//! The best plan without a large LP. Traffic on a few paths and the contents of each slot are balanced against
//! prices, first under the relaxation's limits, which proves a bound, and then in real slots.

mod adjusting;
mod blocks;
mod changes;
mod flow;
mod mending;
mod multipliers;
mod penalties;
mod progress;
mod region;
mod relaxation;
mod rounding;
mod scheduler;
pub mod settings;
mod stage;
mod tightening;
mod traffic;

pub use adjusting::{adjust, adjust_to, can_adjust};
pub use relaxation::LagrangianRelaxation;
pub use stage::{Balancer, suits};
