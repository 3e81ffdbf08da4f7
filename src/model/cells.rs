//! Sets of cells. A *cell* is one transmission in one slot, and is what a change of schedule is counted in.

use std::collections::BTreeMap;

use rangemap::RangeSet;

use super::Slots;

/// The slots of each transmission, however that is named.
#[derive(Debug, Clone, PartialEq)]
pub struct Cells<Key>(BTreeMap<Key, RangeSet<u64>>);

impl<Key: Ord + Clone> Cells<Key> {
    /// Each transmission's runs are ascending, and do not touch.
    pub fn iter(&self) -> impl Iterator<Item = (&Key, impl Iterator<Item = Slots>)> {
        self.0.iter().map(|(key, slots)| (key, slots.iter().cloned()))
    }
}

impl<Key: Ord> FromIterator<(Key, Slots)> for Cells<Key> {
    fn from_iter<Runs: IntoIterator<Item = (Key, Slots)>>(runs: Runs) -> Self {
        let mut cells = BTreeMap::<Key, RangeSet<u64>>::new();
        for (key, run) in runs.into_iter().filter(|(_, run)| !run.is_empty()) {
            cells.entry(key).or_default().insert(run);
        }
        Self(cells)
    }
}
