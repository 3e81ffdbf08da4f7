//! Facts about 802.11 that both importers and router settings need: its channels, and each country's rules.

pub mod channel;
pub mod rules;
