//! Upper bounds: the limits on airtime, the LP that prices them, and the proof from those prices.

pub mod cliques;
pub mod counting;
pub mod limits;
pub mod proof;
mod purse;
pub mod radios;
pub mod relaxation;
