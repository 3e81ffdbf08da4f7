//! The constants that steer the methods. None affects whether a plan or a bound is true.

pub mod balance;
pub mod channels;
pub mod columns;

/// The most of the time that `auto` gives the sweep, if the result has left that much.
pub const SWEEP_SHARE: f64 = 1.0 / 3.0;

/// The share of the time for the stages, where retunes are to be taken back or levels proven after them.
pub const STAGES_SHARE: f64 = 0.9;

/// The most of the time that the search for a plan with the minimum rates may take.
pub const MIN_RATES_SHARE: f64 = 0.7;

/// An appraisal's bound is within about this part of the requested gap from that of the relaxation.
pub const APPRAISAL_PRECISION: f64 = 0.1;
