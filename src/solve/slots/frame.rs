//! A conflict-free schedule under construction.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;

use crate::{
    model::{LinkId, Schedule, Slots, Transmission},
    solve::problem::{ArcId, CarrierId, Choice, Instance},
};

/// Options that can all send at once, ascending.
pub type Pattern = Vec<Choice>;

#[derive(Debug, Clone)]
pub struct Booking {
    pub choice: Choice,
    pub slots: Slots,
}

/// Callers book only slots that a [`super::timeline::Timeline`] shows to be free.
#[derive(Clone)]
pub struct Frame<'a> {
    pub instance: &'a Instance<'a>,
    /// By link.
    bookings: Vec<Vec<Booking>>,
    /// The links that have had a booking.
    busy: FixedBitSet,
    /// By carrier.
    slot_counts: Vec<u64>,
}

impl<'a> Frame<'a> {
    pub fn new(instance: &'a Instance<'a>) -> Self {
        let links = instance.link_count();
        let slot_counts = vec![0; instance.carriers.len()];
        Self { instance, bookings: vec![Vec::new(); links], busy: FixedBitSet::with_capacity(links), slot_counts }
    }

    /// Runs each pattern for its number of slots, one after the other.
    pub fn from_patterns<'p>(instance: &'a Instance<'a>, patterns: impl Iterator<Item = (&'p Pattern, u64)>) -> Self {
        let (mut frame, mut start) = (Self::new(instance), 0);
        for (pattern, count) in patterns.filter(|&(_, count)| count > 0) {
            pattern.iter().for_each(|&choice| frame.book(choice, start..start + count));
            start += count;
        }
        frame
    }

    pub fn period(&self) -> u64 {
        self.instance.settings.period.into()
    }

    pub fn book(&mut self, choice: Choice, mut slots: Slots) {
        let link = self.instance.carriers[choice.carrier].link;
        self.slot_counts[choice.carrier] += slots.end - slots.start;
        self.busy.insert(link.into());
        self.bookings[link].retain(|old| {
            let adjoins = old.choice == choice && (old.slots.end == slots.start || old.slots.start == slots.end);
            if adjoins {
                slots = slots.start.min(old.slots.start)..slots.end.max(old.slots.end);
            }
            !adjoins
        });
        self.bookings[link].push(Booking { choice, slots });
    }

    /// Frees `slots`, which lie within one booking of `choice`.
    pub fn release(&mut self, choice: Choice, slots: &Slots) {
        let bookings = &mut self.bookings[self.instance.carriers[choice.carrier].link];
        let Some(place) = bookings.iter().position(|it| it.choice == choice && it.slots.contains(&slots.start)) else {
            return;
        };
        let whole = bookings.swap_remove(place).slots;
        let rest = [whole.start..slots.start, slots.end..whole.end].into_iter().filter(|part| !part.is_empty());
        bookings.extend(rest.map(|slots| Booking { choice, slots }));
        self.slot_counts[choice.carrier] -= slots.end - slots.start;
    }

    /// Replaces an arc's bookings by others, of which no two adjoin.
    pub fn rebook(&mut self, arc: ArcId, bookings: impl Iterator<Item = Booking>) {
        let instance = self.instance;
        let Some(link) = instance.arcs[arc].link else { return };
        self.bookings[link].retain(|old| instance.carriers[old.choice.carrier].arc != arc);
        instance.arcs[arc].carriers().for_each(|carrier| self.slot_counts[carrier] = 0);
        self.busy.insert(link.into());
        for booking in bookings {
            self.slot_counts[booking.choice.carrier] += booking.slots.end - booking.slots.start;
            self.bookings[link].push(booking);
        }
    }

    pub fn slot_count(&self, carrier: CarrierId) -> u64 {
        self.slot_counts[carrier]
    }

    pub fn bookings_of(&self, link: LinkId) -> &[Booking] {
        &self.bookings[link]
    }

    /// The bookings of every link that conflicts with `link`.
    pub fn bookings_near(&self, link: LinkId) -> impl Iterator<Item = &Booking> {
        self.instance.conflicts.neighbours_among(link, &self.busy).flat_map(|other| &self.bookings[other])
    }

    pub fn bookings(&self) -> impl Iterator<Item = &Booking> {
        self.bookings.iter().flatten()
    }

    /// Mbit/s.
    pub fn capacity(&self, arc: ArcId) -> f64 {
        let carriers = self.instance.arcs[arc].carriers();
        carriers.map(|id| self.slot_counts[id] as f64 * self.instance.carriers[id].rate).sum::<f64>()
            / self.period() as f64
    }

    /// What is sent in each run of like slots, and the run's length, in the order of time.
    pub fn patterns(&self) -> Vec<(Pattern, u64)> {
        let mut cuts: Vec<u64> =
            self.bookings().flat_map(|it| [it.slots.start, it.slots.end]).chain([0, self.period()]).collect();
        cuts.sort_unstable();
        cuts.dedup();
        let mut patterns: Vec<_> = cuts.windows(2).map(|pair| (Pattern::new(), pair[1] - pair[0])).collect();
        for booking in self.bookings() {
            let [first, end] =
                [booking.slots.start, booking.slots.end].map(|slot| cuts.partition_point(|&cut| cut < slot));
            patterns[first..end].iter_mut().for_each(|(pattern, _)| pattern.push(booking.choice));
        }
        patterns.iter_mut().for_each(|(pattern, _)| pattern.sort_unstable());
        patterns
    }

    /// The schedule of the arcs for which `keep` holds, and each of its transmissions' arc.
    pub fn schedule(&self, keep: impl Fn(ArcId) -> bool) -> (Schedule, Vec<ArcId>) {
        let instance = self.instance;
        let mut runs: BTreeMap<Choice, Vec<Slots>> = BTreeMap::new();
        for booking in self.bookings().filter(|it| keep(instance.carriers[it.choice.carrier].arc)) {
            runs.entry(booking.choice).or_default().push(booking.slots.clone());
        }
        let transmission = |(choice, mut slots): (Choice, Vec<Slots>)| {
            slots.sort_by_key(|run| run.start);
            let carrier = &instance.carriers[choice.carrier];
            (Transmission { link: carrier.link, tuning: instance.tuning(choice), slots }, carrier.arc)
        };
        let (transmissions, arcs) = runs.into_iter().map(transmission).unzip();
        (Schedule { period: instance.settings.period, transmissions }, arcs)
    }

    /// The frame of a schedule that a solve of this instance has made.
    pub fn from_own(instance: &'a Instance<'a>, schedule: &Schedule) -> Self {
        let mut frame = Self::new(instance);
        for transmission in &schedule.transmissions {
            let is_up = |choice: &Choice| !instance.arcs[instance.carriers[choice.carrier].arc].is_down;
            if let Some(choice) = instance.choice(transmission.link, transmission.tuning).filter(is_up) {
                transmission.slots.iter().for_each(|run| frame.book(choice, run.clone()));
            }
        }
        frame
    }
}
