//! Facts about 802.11 that both importers and router settings need: its channels and rates, each country's
//! rules, and the radios of common routers.

pub mod channel;
pub mod models;
pub mod rates;
pub mod rules;
