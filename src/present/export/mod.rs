//! A checked plan in the forms that other tools read.

mod geojson;
mod outages;
pub mod paths;
mod tables;

pub use geojson::{geojson, places};
pub use outages::outages_csv;
pub use tables::{forwarding_csv, routes_csv, schedule_csv};
