//! The constants that steer the methods. None affects whether a plan or a bound is true.

pub mod balance;
pub mod channels;
pub mod columns;

/// An appraisal's bound is within about this part of the requested gap from that of the relaxation.
pub const APPRAISAL_PRECISION: f64 = 0.1;
