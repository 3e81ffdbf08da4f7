//! The best plan without a large LP. Traffic on a few paths and the contents of each slot are balanced against
//! prices, first under the relaxation's limits, which proves a bound, and then in real slots.

mod flow;
mod penalties;
mod relaxation;
mod traffic;
