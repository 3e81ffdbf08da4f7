//! Chooses the channels of fixed radios, and single paths. docs/methods.md explains the method.

mod anneal;
mod branch;
mod compare;
mod loads;
mod moves;
mod revert;
mod rounds;
mod rows;
mod search;
mod settings;
mod space;
mod start;
mod trees;

pub use self::{search::LayoutSearch, space::SearchSpace};
pub use start::held_to_layout;
