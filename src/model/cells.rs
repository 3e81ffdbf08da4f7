//! Sets of cells. A *cell* is one transmission in one slot, and is what a change of schedule is counted in.

use std::collections::BTreeMap;

use rangemap::RangeSet;

use super::{LinkId, Schedule, Slots, Tuning};

/// The slots of each transmission, however that is named.
#[derive(Debug, Clone, PartialEq)]
pub struct Cells<Key>(BTreeMap<Key, RangeSet<u64>>);

impl<Key: Ord + Clone> Cells<Key> {
    /// Each transmission's runs are ascending, and do not touch.
    pub fn iter(&self) -> impl Iterator<Item = (&Key, impl Iterator<Item = Slots>)> {
        self.0.iter().map(|(key, slots)| (key, slots.iter().cloned()))
    }

    pub fn count(&self) -> u64 {
        self.0.values().flat_map(RangeSet::iter).map(|run| run.end - run.start).sum()
    }

    /// Those that `other` lacks.
    pub fn without(&self, other: &Self) -> Self {
        let none = RangeSet::new();
        let mut left = Vec::new();
        for (key, slots) in &self.0 {
            let theirs = other.0.get(key).unwrap_or(&none);
            left.extend(slots.iter().flat_map(|run| theirs.gaps(run)).map(|run| (key.clone(), run)));
        }
        left.into_iter().collect()
    }

    /// The cells to add and to remove on the way to `other`.
    pub fn changes_to(&self, other: &Self) -> u64 {
        self.without(other).count() + other.without(self).count()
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

impl Schedule {
    pub fn cells(&self) -> Cells<(LinkId, Tuning)> {
        let transmissions = self.transmissions.iter();
        transmissions.flat_map(|it| it.slots.iter().map(|run| ((it.link, it.tuning), run.clone()))).collect()
    }
}
