//! The one place that reads a rate, a length, a frequency, a width, a quality or a cost.

pub mod costs;
pub mod frequencies;
pub mod units;
