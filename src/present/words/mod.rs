//! Results in sentences, which the command line and the report share.

pub mod advice;
pub mod compare;
pub mod figures;
pub mod margins;
pub mod shares;
pub mod speeds;
