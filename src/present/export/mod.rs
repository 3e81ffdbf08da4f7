//! A checked plan in the forms that other tools read.

mod geojson;
mod link_sheet;
mod outages;
pub mod paths;
mod tables;

pub use geojson::{geojson, places};
pub use link_sheet::link_sheet_csv;
pub use outages::outages_csv;
pub use tables::{forwarding_csv, routes_csv, schedule_csv};
