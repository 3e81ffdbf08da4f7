//! Upper bounds: the limits on airtime, the LP that prices them, and the proof from those prices.

mod branches;
pub mod cliques;
pub mod counting;
mod heaviest_clique;
mod knapsack;
pub mod limits;
mod masts;
pub mod proof;
pub mod radios;
pub mod relaxation;
pub mod separation;
pub mod stable_sets;
pub mod summed;
mod upper;

pub use branches::{Branch, Branches};
pub use upper::Bound;
