//! What stands in a link-channel's way, slot by slot.

use rand::{Rng, seq::IteratorRandom};

use super::{
    frame::{Booking, Frame},
    summed_slot::{Newcomer, SummedSlot},
};
use crate::{
    model::{ChannelId, LinkId, MAX_RADIOS, Slots},
    solve::problem::{Instance, LinkChannelId, TxOption, radios_in},
};

struct Obstacle {
    channel: ChannelId,
    /// The radio that it holds at each end of the link, as a mask.
    holds: [u16; 2],
    cost: f64,
}

/// The bookings around one link, each with the cost per slot of displacing it.
pub struct Timeline<'a> {
    instance: &'a Instance<'a>,
    obstacles: Vec<Obstacle>,
    /// The slot, whether the obstacle begins there, and its index, packed for fast sorting.
    events: Vec<u64>,
    /// Under SINR, in place of those two: the stretches of all of the link's link-channels.
    summed: Vec<Stretch>,
}

const SAMPLED_RUNS: usize = 64;

const INDEX_BITS: u32 = 23;

/// One past the last slot that an event can hold.
pub const END_OF_TIME: u64 = 1 << (63 - INDEX_BITS);

/// Slots over which nothing in the way changes, and the cheapest radios to use in them. Under SINR the same slots
/// may come again at a faster rate, which costs more.
#[derive(Clone)]
pub struct Stretch {
    pub slots: Slots,
    pub option: TxOption,
    /// Per slot; exactly 0 if the stretch is free.
    pub cost: f64,
}

impl<'a> Timeline<'a> {
    /// Costs must be positive, and may be infinite.
    pub fn new(frame: &Frame<'a>, link: LinkId, mut cost_of: impl FnMut(&Booking) -> f64) -> Self {
        let instance = frame.instance;
        let ends = instance.scenario.network.links[link].ends();
        let (mut obstacles, mut events) = (Vec::new(), Vec::new());
        if let Some(runs) = frame.summed() {
            return Self {
                instance,
                obstacles,
                events,
                summed: summed_stretches(frame, runs.within(0..frame.period()), link, cost_of),
            };
        }
        for (index, booking) in (0..).zip(frame.bookings_near(link)) {
            let link_channel = &instance.link_channels[booking.option.link_channel];
            let holds = ends.map(|node| {
                link_channel.ends.iter().position(|&end| end == node).map_or(0, |end| 1 << booking.option.radios[end])
            });
            obstacles.push(Obstacle { channel: link_channel.channel, holds, cost: cost_of(booking) });
            events.push((booking.slots.start << 1 | 1) << INDEX_BITS | index);
            events.push(booking.slots.end << 1 << INDEX_BITS | index);
        }
        events.sort_unstable();
        Self { instance, obstacles, events, summed: Vec::new() }
    }

    /// Under SINR every member of a slot must be asked, so this looks only at a random sample of the runs of slots.
    pub fn sampled(
        frame: &Frame<'a>,
        link: LinkId,
        random: &mut impl Rng,
        cost_of: impl FnMut(&Booking) -> f64,
    ) -> Self {
        let Some(runs) = frame.summed() else { return Self::new(frame, link, cost_of) };
        let sample = runs.within(0..frame.period()).choose_multiple(random, SAMPLED_RUNS);
        let summed = summed_stretches(frame, sample.into_iter(), link, cost_of);
        Self { instance: frame.instance, obstacles: Vec::new(), events: Vec::new(), summed }
    }

    /// Visits the stretches of the period in order, for `link_channel` on any of its radios.
    pub fn scan(&self, link_channel: LinkChannelId, mut visit: impl FnMut(Stretch)) {
        let instance = self.instance;
        if instance.signals.is_some() {
            for stretch in self.summed.iter().filter(|it| it.option.link_channel == link_channel) {
                visit(stretch.clone());
            }
        } else {
            let (radios, end) = (instance.link_channels[link_channel].radios, instance.settings.period.into());
            self.scan_pairs(link_channel, radios, end, visit);
        }
    }

    /// Visits the stretches before `end` in order, for `link_channel` on any of the `radios` at each end.
    fn scan_pairs(&self, link_channel: LinkChannelId, radios: [u16; 2], end: u64, mut visit: impl FnMut(Stretch)) {
        let details = &self.instance.link_channels[link_channel];
        let overlapping = self.instance.spectrum.overlapping(details.channel);
        // Among free radios, take the one with the fewest channels and leave the versatile ones.
        let preferred = [0, 1].map(|side| {
            let owned = &self.instance.scenario.network.nodes[details.ends[side]].radios;
            let mut order: Vec<u8> = radios_in(radios[side]).collect();
            order.sort_by_key(|&radio| owned[usize::from(radio)].channels.len());
            order
        });
        let (mut on_channel, mut immovable, mut channel_cost) = (0_usize, 0_usize, 0.0);
        let mut radio_costs = [[0.0; MAX_RADIOS]; 2];
        let mut start = 0;
        let mut advance = |until: u64, channel_cost: f64, radio_costs: &[[f64; MAX_RADIOS]; 2]| {
            if until > start {
                let cheapest = [0, 1].map(|side| {
                    let costs = preferred[side].iter().map(|&radio| (radio, radio_costs[side][usize::from(radio)]));
                    costs.reduce(|best, next| if next.1 < best.1 { next } else { best }).unwrap_or((0, f64::INFINITY))
                });
                let option = TxOption::at_top_rate(link_channel, cheapest.map(|(radio, _)| radio));
                visit(Stretch { slots: start..until, option, cost: channel_cost + cheapest[0].1 + cheapest[1].1 });
                start = until;
            }
        };
        for &event in &self.events {
            let obstacle = &self.obstacles[(event & ((1 << INDEX_BITS) - 1)) as usize];
            let overlaps = overlapping[obstacle.channel]
                || (obstacle.holds != [0; 2] && self.instance.spectrum.are_adjacent(details.channel, obstacle.channel));
            if !overlaps && (0..2).all(|side| obstacle.holds[side] & radios[side] == 0) {
                continue;
            }
            advance(
                end.min(event >> (INDEX_BITS + 1)),
                if immovable > 0 { f64::INFINITY } else { channel_cost },
                &radio_costs,
            );
            let begins = event >> INDEX_BITS & 1 == 1;
            if !overlaps {
                for side in (0..2).filter(|&side| obstacle.holds[side] != 0) {
                    radio_costs[side][obstacle.holds[side].trailing_zeros() as usize] =
                        if begins { obstacle.cost } else { 0.0 };
                }
            } else if obstacle.cost.is_infinite() {
                immovable = if begins { immovable + 1 } else { immovable - 1 };
            } else if begins {
                on_channel += 1;
                channel_cost += obstacle.cost;
            } else {
                on_channel -= 1;
                // Rounding must neither leave a cost on a free stretch nor wipe one off a busy one.
                channel_cost =
                    if on_channel == 0 { 0.0 } else { (channel_cost - obstacle.cost).max(f64::MIN_POSITIVE) };
            }
        }
        advance(end, 0.0, &radio_costs);
    }
}

fn summed_stretches<'r>(
    frame: &Frame,
    runs: impl Iterator<Item = (Slots, &'r SummedSlot)>,
    link: LinkId,
    mut cost_of: impl FnMut(&Booking) -> f64,
) -> Vec<Stretch> {
    let mut stretches = Vec::new();
    for (slots, slot) in runs {
        let is_reserved = |option| frame.summed().is_some_and(|all| all.is_reserved(option, slots.start));
        for newcomer in frame.instance.link_channels_of(link).filter_map(|id| Newcomer::new(frame.instance, id)) {
            let booking = |option| Booking { option, slots: slots.clone(), is_reserved: is_reserved(option) };
            let visit = |option, cost| stretches.push(Stretch { slots: slots.clone(), option, cost });
            slot.ways_in(newcomer, |option| cost_of(&booking(option)), visit);
        }
    }
    stretches
}

/// [`free_stretches`] under SINR, each at the fastest rate that it allows. Nothing under the other models.
pub fn free_summed_stretches(
    frame: &Frame,
    link_channel: LinkChannelId,
    radios: [u16; 2],
    end: u64,
) -> Option<impl Iterator<Item = Stretch>> {
    let (runs, newcomer) = frame.summed().zip(Newcomer::new(frame.instance, link_channel))?;
    Some(
        runs.within(0..end).filter_map(move |(slots, slot)| {
            Some(Stretch { slots, option: slot.fastest(newcomer, radios)?, cost: 0.0 })
        }),
    )
}

/// The stretches before `end` in which `link_channel` could send without displacing anything.
pub fn free_stretches(frame: &Frame, link_channel: LinkChannelId, radios: [u16; 2], end: u64) -> Vec<Stretch> {
    if let Some(stretches) = free_summed_stretches(frame, link_channel, radios, end) {
        return stretches.collect();
    }
    let mut free: Vec<Stretch> = Vec::new();
    Timeline::new(frame, frame.instance.link_channels[link_channel].link, |_| 1.0).scan_pairs(
        link_channel,
        radios,
        end,
        |stretch| {
            if stretch.cost == 0.0 {
                free.push(stretch);
            }
        },
    );
    free
}
