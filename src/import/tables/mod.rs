//! Reads nodes and links from tables. Every format's records become such tables, so that names, units and words mean
//! the same everywhere, a user's mapping applies to all, and every column is accounted for.

pub mod antenna;
pub mod binding;
mod columns;
pub mod fields;
pub mod headings;
pub mod links;
pub mod nodes;
pub mod pages;
pub mod positions;
pub mod records;
pub mod row;
pub mod sheet;
pub mod table;
mod tuning;
pub mod unread;
pub mod wkt;
mod words;
