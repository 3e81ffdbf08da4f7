//! A frame under SINR as runs of like slots. Every sender counts at every receiver, so what stands in a link's way cannot be
//! read from its neighbours' bookings.

use std::collections::{BTreeMap, BTreeSet};

use super::summed_slot::SummedSlot;
use crate::{
    model::Slots,
    solve::problem::{Instance, TxOption},
};

#[derive(Clone)]
pub struct SummedRuns {
    /// By first slot. The first run starts at 0, and the last has no end.
    runs: BTreeMap<u64, SummedSlot>,
    /// The reserved cells. The slot of each is a run of its own.
    reserved: BTreeSet<(u64, TxOption)>,
}

impl SummedRuns {
    /// `sets` are in the order of time, each with its number of slots.
    pub fn new(instance: &Instance, sets: &[(Vec<TxOption>, u64)], reserved: BTreeSet<(u64, TxOption)>) -> Self {
        let (mut runs, mut start) = (BTreeMap::new(), 0);
        for (set, count) in sets {
            runs.insert(start, SummedSlot::new(instance, set));
            start += count;
        }
        runs.insert(start, SummedSlot::default());
        Self { runs, reserved }
    }

    /// The runs that overlap `slots`, cut down to them.
    pub fn within(&self, slots: Slots) -> impl Iterator<Item = (Slots, &SummedSlot)> {
        let first = self.runs.range(..=slots.start).next_back().map_or(0, |(&start, _)| start);
        let ends = self.runs.range(first + 1..).map(|(&start, _)| start).chain([u64::MAX]);
        let runs = self.runs.range(first..).zip(ends).take_while(move |&((&start, _), _)| start < slots.end);
        runs.map(move |((&start, slot), end)| (start.max(slots.start)..end.min(slots.end), slot))
    }

    pub fn is_reserved(&self, option: TxOption, slot: u64) -> bool {
        self.reserved.contains(&(slot, option))
    }

    pub fn reserve(&mut self, option: TxOption, slot: u64) {
        self.reserved.insert((slot, option));
        self.change(&(slot..slot + 1), |_| {});
    }

    /// Does the same to each of these slots.
    pub fn change(&mut self, slots: &Slots, change: impl Fn(&mut SummedSlot)) {
        for cut in [slots.start, slots.end] {
            if let Some((_, slot)) = self.runs.range(..=cut).next_back().filter(|&(&start, _)| start < cut) {
                self.runs.insert(cut, slot.clone());
            }
        }
        for (_, slot) in self.runs.range_mut(slots.clone()) {
            change(slot);
        }
        for cut in [slots.start, slots.end] {
            self.join_if_alike(cut);
        }
    }

    /// Takes away a cut between two runs that hold the same.
    fn join_if_alike(&mut self, cut: u64) {
        let Some(((_, before), after)) = self.runs.range(..cut).next_back().zip(self.runs.get(&cut)) else { return };
        let first_option = TxOption::at_top_rate(0.into(), [0; 2]);
        let is_beside_reserved = self.reserved.range((cut - 1, first_option)..(cut + 1, first_option)).next().is_some();
        if !is_beside_reserved && before.holds_the_same(after) {
            self.runs.remove(&cut);
        }
    }
}
