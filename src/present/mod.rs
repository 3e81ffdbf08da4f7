//! Results in the forms that people and other tools read: words, the report, exports and router settings.

pub mod export;
pub mod link_sheet;
pub mod report;
pub mod routers;
pub mod words;
