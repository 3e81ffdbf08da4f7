//! The constants that steer the methods. None affects whether a plan or a bound is true.

pub mod balance;
pub mod channels;
pub mod columns;
