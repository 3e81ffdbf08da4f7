//! Limits on a node's radios, by Hall's theorem.
//!
//! Link-channels name a set of radios, not one. They can be spread over the radios exactly when, for each
//! set of radios, those confined to it ask for no more time than it has. So identical radios need one
//! limit, not one variable each.

/// Nodes with very many different radios get only the first sets, which weakens a bound but keeps it true.
const MOST_SETS: usize = 256;

/// The sets of radios that can bind: unions of masks that overlap.
pub fn binding_sets(masks: impl Iterator<Item = u16>) -> Vec<u16> {
    let mut sets: Vec<u16> = masks.collect();
    sets.sort_unstable();
    sets.dedup();
    let (given, mut next) = (sets.len(), 0);
    while next < sets.len() && sets.len() < given + MOST_SETS {
        for mask in 0..given {
            let union = sets[next] | sets[mask];
            if sets[next] & sets[mask] != 0 && !sets.contains(&union) {
                sets.push(union);
            }
        }
        next += 1;
    }
    sets
}

pub fn is_confined(mask: u16, set: u16) -> bool {
    mask & !set == 0
}
