//! A conflict-free schedule under construction.

use std::{collections::BTreeMap, ops::Range, sync::OnceLock};

use fixedbitset::FixedBitSet;
use rangemap::RangeSet;

use super::{summed_runs::SummedRuns, summed_slot::Newcomer};
use crate::{
    model::{LinkId, Schedule, Slots, Transmission},
    solve::problem::{ArcId, Instance, LinkChannelId, TxOption},
};

/// The fraction by which a sum of rates may be too high.
const SUM_ERROR: f64 = 1e-13;

/// Options that can all send at once, ascending.
pub type IndependentSet = Vec<TxOption>;

#[derive(Debug, Clone)]
pub struct Booking {
    pub option: TxOption,
    pub slots: Slots,
    /// It is reserved for a demand's delay, and must not be displaced.
    pub is_reserved: bool,
}

/// Callers book only slots that a [`super::timeline::Timeline`] shows to be free.
#[derive(Clone)]
pub struct Frame<'a> {
    pub instance: &'a Instance<'a>,
    /// By link.
    bookings: Vec<Vec<Booking>>,
    /// The links that have had a booking.
    busy: FixedBitSet,
    /// By link-channel: its slots, and how many slots at its top rate would carry as much.
    slot_counts: Vec<(u64, f64)>,
    /// Under SINR, the same bookings by time. They are worked out when first needed, and then kept up to date.
    summed: OnceLock<SummedRuns>,
}

impl<'a> Frame<'a> {
    pub fn new(instance: &'a Instance<'a>) -> Self {
        let links = instance.link_count();
        let (slot_counts, busy) = (vec![(0, 0.0); instance.link_channels.len()], FixedBitSet::with_capacity(links));
        Self { instance, bookings: vec![Vec::new(); links], busy, slot_counts, summed: OnceLock::new() }
    }

    /// Runs each set for its number of slots, one after the other.
    pub fn from_sets<'p>(instance: &'a Instance<'a>, sets: impl Iterator<Item = (&'p IndependentSet, u64)>) -> Self {
        let (mut frame, mut start) = (Self::new(instance), 0);
        for (set, count) in sets.filter(|&(_, count)| count > 0) {
            for &option in set {
                frame.append(option, start..start + count);
            }
            start += count;
        }
        frame
    }

    pub fn period(&self) -> u64 {
        self.instance.settings.period.into()
    }

    /// Nothing unless the instance is under SINR.
    pub(super) fn summed(&self) -> Option<&SummedRuns> {
        let reserved = || self.bookings().filter(|it| it.is_reserved).map(|it| (it.slots.start, it.option)).collect();
        self.instance.signals.as_ref()?;
        Some(self.summed.get_or_init(|| SummedRuns::new(self.instance, &self.sets(), reserved())))
    }

    /// Counts the slots of a booking that is made.
    fn count_in(&mut self, option: TxOption, slots: &Slots) {
        let ((count, at_top_rate), instance) = (&mut self.slot_counts[option.link_channel], self.instance);
        *count += slots.end - slots.start;
        *at_top_rate += (slots.end - slots.start) as f64 * instance.rate_fraction(option);
        if let Some(runs) = self.summed.get_mut() {
            runs.change(slots, |slot| slot.join(instance, option));
        }
    }

    fn count_out(&mut self, option: TxOption, slots: &Slots) {
        let ((count, at_top_rate), instance) = (&mut self.slot_counts[option.link_channel], self.instance);
        *count -= slots.end - slots.start;
        *at_top_rate -= (slots.end - slots.start) as f64 * instance.rate_fraction(option);
        if let Some(runs) = self.summed.get_mut() {
            runs.change(slots, |slot| slot.leave(instance, option));
        }
    }

    pub fn book(&mut self, option: TxOption, mut slots: Slots) {
        let link = self.instance.link_channels[option.link_channel].link;
        self.count_in(option, &slots);
        self.busy.insert(link.into());
        self.bookings[link].retain(|old| {
            let adjoins = old.option == option
                && !old.is_reserved
                && (old.slots.end == slots.start || old.slots.start == slots.end);
            if adjoins {
                slots = slots.start.min(old.slots.start)..slots.end.max(old.slots.end);
            }
            !adjoins
        });
        self.bookings[link].push(Booking { option, slots, is_reserved: false });
    }

    /// [`Self::book`] for many runs at once, in a time that does not grow with their square.
    pub fn book_all(&mut self, option: TxOption, mut runs: RangeSet<u64>) {
        let link = self.instance.link_channels[option.link_channel].link;
        for run in runs.iter() {
            self.count_in(option, run);
        }
        self.busy.insert(link.into());
        let bookings = &mut self.bookings[link];
        runs.extend(bookings.extract_if(.., |old| old.option == option && !old.is_reserved).map(|old| old.slots));
        bookings.extend(runs.into_iter().map(|slots| Booking { option, slots, is_reserved: false }));
    }

    /// [`Self::book`] for bookings that come in the order of time. Only a link's latest can adjoin, so a long schedule
    /// costs no more for each than a short one.
    fn append(&mut self, option: TxOption, mut slots: Slots) {
        let link = self.instance.link_channels[option.link_channel].link;
        self.count_in(option, &slots);
        self.busy.insert(link.into());
        let bookings = &mut self.bookings[link];
        let mut latest = bookings.iter().enumerate().rev().take_while(|(_, old)| old.slots.end >= slots.start);
        if let Some((place, _)) = latest.find(|(_, old)| old.option == option) {
            slots.start = bookings.remove(place).slots.start;
        }
        bookings.push(Booking { option, slots, is_reserved: false });
    }

    /// Frees `slots`, which lie within one booking of `option`.
    pub fn release(&mut self, option: TxOption, slots: &Slots) {
        let bookings = &mut self.bookings[self.instance.link_channels[option.link_channel].link];
        let Some(place) = bookings.iter().position(|it| it.option == option && it.slots.contains(&slots.start)) else {
            return;
        };
        let whole = bookings.swap_remove(place).slots;
        let rest = [whole.start..slots.start, slots.end..whole.end].into_iter().filter(|part| !part.is_empty());
        bookings.extend(rest.map(|slots| Booking { option, slots, is_reserved: false }));
        self.count_out(option, slots);
    }

    /// How many of its slots an option could give up while its arc still carries these Mbit/s.
    pub fn idle_slots(&self, option: TxOption, mbps: f64) -> u64 {
        let (arc, rate) = (self.instance.arc_of(option), self.instance.rate(option));
        let held: u64 = self.instance.arcs[arc].link_channels().map(|id| self.slot_counts[id].0).sum();
        let spare = (self.capacity(arc) - mbps * (1.0 - SUM_ERROR)) * self.period() as f64;
        // Traffic too faint to count still needs one slot.
        if mbps > 0.0 { ((spare / rate) as u64).min(held.saturating_sub(1)) } else { held }
    }

    /// Frees the slots that an arc does not need for these Mbit/s, and returns them. Short runs go first, since they
    /// cost the most channel switches.
    pub fn release_idle(&mut self, arc: ArcId, mbps: f64) -> Vec<Booking> {
        let instance = self.instance;
        let Some(link) = instance.arcs[arc].link else { return Vec::new() };
        let is_own = |it: &&Booking| instance.link_channels[it.option.link_channel].arc == arc && !it.is_reserved;
        let mut released: Vec<Booking> = self.bookings[link].iter().filter(is_own).cloned().collect();
        released.sort_by_key(|it| (it.slots.end - it.slots.start, it.slots.start));
        released.retain_mut(|Booking { option, slots, .. }| {
            slots.end = slots.end.min(slots.start + self.idle_slots(*option, mbps));
            if !slots.is_empty() {
                self.release(*option, slots);
            }
            !slots.is_empty()
        });
        released
    }

    /// Makes a cell that is booked a reserved one.
    pub fn reserve(&mut self, option: TxOption, slot: u64) {
        let link = self.instance.link_channels[option.link_channel].link;
        if self.bookings[link].iter().any(|it| it.option == option && !it.is_reserved && it.slots.contains(&slot)) {
            self.release(option, &(slot..slot + 1));
            self.count_in(option, &(slot..slot + 1));
            self.bookings[link].push(Booking { option, slots: slot..slot + 1, is_reserved: true });
            if let Some(runs) = self.summed.get_mut() {
                runs.reserve(option, slot);
            }
        }
    }

    /// Replaces an arc's bookings by others, of which no two adjoin.
    pub fn rebook(&mut self, arc: ArcId, bookings: impl Iterator<Item = Booking>) {
        let instance = self.instance;
        let Some(link) = instance.arcs[arc].link else { return };
        self.bookings[link].retain(|old| instance.link_channels[old.option.link_channel].arc != arc);
        for link_channel in instance.arcs[arc].link_channels() {
            self.slot_counts[link_channel] = (0, 0.0);
        }
        self.summed.take();
        self.busy.insert(link.into());
        for booking in bookings {
            self.count_in(booking.option, &booking.slots);
            self.bookings[link].push(booking);
        }
    }

    /// The share of the period that a link-channel would need at its top rate for what its slots carry.
    pub fn share_at_top_rate(&self, link_channel: LinkChannelId) -> f64 {
        self.slot_counts[link_channel].1 / self.period() as f64
    }

    pub fn bookings_of(&self, link: LinkId) -> &[Booking] {
        &self.bookings[link]
    }

    /// The bookings of every link that conflicts with `link`.
    pub fn bookings_near(&self, link: LinkId) -> impl Iterator<Item = &Booking> {
        self.instance.conflicts.neighbours_among(link, &self.busy).flat_map(|other| &self.bookings[other])
    }

    /// The options that send in `slot`, and must leave it for `option`.
    pub fn in_the_way(&self, option: TxOption, slot: u64) -> Vec<TxOption> {
        if let Some((runs, newcomer)) = self.summed().zip(Newcomer::new(self.instance, option.link_channel)) {
            return runs.within(slot..slot + 1).flat_map(|(_, slot)| slot.in_the_way(newcomer, option)).collect();
        }
        let near = self.bookings_near(self.instance.link_channels[option.link_channel].link);
        near.filter(|it| it.slots.contains(&slot) && self.instance.clash(option, it.option))
            .map(|it| it.option)
            .collect()
    }

    pub fn bookings(&self) -> impl Iterator<Item = &Booking> {
        self.bookings.iter().flatten()
    }

    /// Mbit/s.
    pub fn capacity(&self, arc: ArcId) -> f64 {
        let link_channels = self.instance.arcs[arc].link_channels();
        link_channels.map(|id| self.slot_counts[id].1 * self.instance.link_channels[id].rate).sum::<f64>()
            / self.period() as f64
    }

    /// The slots at which what is sent changes, with the period's start and end.
    fn cuts(&self) -> Vec<u64> {
        let mut cuts: Vec<u64> =
            self.bookings().flat_map(|it| [it.slots.start, it.slots.end]).chain([0, self.period()]).collect();
        cuts.sort_unstable();
        cuts.dedup();
        cuts
    }

    /// The members of all [`Self::sets`] together, without making them.
    pub fn member_count(&self) -> usize {
        let cuts = self.cuts();
        self.bookings().map(|booking| runs_of(booking, &cuts).len()).sum()
    }

    /// What is sent in each run of like slots, and the run's length, in the order of time.
    pub fn sets(&self) -> Vec<(IndependentSet, u64)> {
        let cuts = self.cuts();
        let mut sets: Vec<_> = cuts.windows(2).map(|pair| (IndependentSet::new(), pair[1] - pair[0])).collect();
        for booking in self.bookings() {
            for (set, _) in &mut sets[runs_of(booking, &cuts)] {
                set.push(booking.option);
            }
        }
        for (set, _) in &mut sets {
            set.sort_unstable();
        }
        sets
    }

    /// The schedule of the arcs for which `keep` holds, and each of its transmissions' arc.
    pub fn schedule(&self, keep: impl Fn(ArcId) -> bool) -> (Schedule, Vec<ArcId>) {
        let instance = self.instance;
        let mut runs: BTreeMap<TxOption, Vec<Slots>> = BTreeMap::new();
        for booking in self.bookings().filter(|it| keep(instance.link_channels[it.option.link_channel].arc)) {
            runs.entry(booking.option).or_default().push(booking.slots.clone());
        }
        let transmission = |(option, mut slots): (TxOption, Vec<Slots>)| {
            slots.sort_by_key(|run| run.start);
            // Reserved slots are booked apart from those beside them.
            slots.dedup_by(|next, kept| (kept.end == next.start).then(|| kept.end = next.end).is_some());
            let link_channel = &instance.link_channels[option.link_channel];
            (Transmission { link: link_channel.link, tuning: instance.tuning(option), slots }, link_channel.arc)
        };
        let (transmissions, arcs) = runs.into_iter().map(transmission).unzip();
        (Schedule { period: instance.settings.period, transmissions }, arcs)
    }

    /// The frame of a schedule that a solve of this instance has made.
    pub fn from_own(instance: &'a Instance<'a>, schedule: &Schedule) -> Self {
        let mut frame = Self::new(instance);
        for transmission in &schedule.transmissions {
            let is_up = |option: &TxOption| !instance.arcs[instance.link_channels[option.link_channel].arc].is_down;
            if let Some(option) = instance.option(transmission.link, transmission.tuning).filter(is_up) {
                frame.book_all(option, transmission.slots.iter().filter(|run| !run.is_empty()).cloned().collect());
            }
        }
        for &(link, tuning, slot) in &instance.problem.layout().reserved {
            if let Some(option) = instance.option(link, tuning) {
                frame.reserve(option, slot);
            }
        }
        frame
    }
}

/// The places of the runs between `cuts` that a booking spans.
fn runs_of(booking: &Booking, cuts: &[u64]) -> Range<usize> {
    let [first, end] = [booking.slots.start, booking.slots.end].map(|slot| cuts.partition_point(|&cut| cut < slot));
    first..end
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::testing::{first_frame, network};

    #[test]
    fn a_frame_comes_back_from_its_sets_with_its_runs_joined() {
        let checked = network(1, 40);
        let instance = Instance::new(&checked.scenario, &checked.settings);
        let frame = first_frame(&instance);
        let sets = frame.sets();
        let again = Frame::from_sets(&instance, sets.iter().map(|(set, slots)| (set, *slots)));
        assert!(frame.bookings().count() < frame.member_count());
        assert_eq!((again.sets(), again.bookings().count()), (sets, frame.bookings().count()));
    }
}
