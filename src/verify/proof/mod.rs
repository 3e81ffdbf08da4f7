//! Checks proofs that no plan does better, or that there is none.

mod heaviest_set;
mod path_costs;
mod prices;
mod slot_count;
#[cfg(test)]
mod testing;

pub use prices::proven_by;
pub use slot_count::slots_needed;
