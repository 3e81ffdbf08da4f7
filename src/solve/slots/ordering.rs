//! Reorders a frame's slots so that radios seldom switch channel.

use std::collections::BTreeMap;

use super::frame::{Frame, IndependentSet};
use crate::{
    model::{NodeId, Plan, Schedule, Transmission},
    solve::problem::Instance,
};

/// Ordering takes time in proportion to runs² × radios. Larger frames keep their greedy order.
const MOST_WORK: usize = 400_000_000;

const RELOCATION_PASSES: usize = 3;

/// Marks an idle radio, which stays on its last channel.
const IDLE: u16 = u16::MAX;

pub fn reduce_switches(instance: &Instance, plan: &mut Plan) {
    if plan.schedule.channel_switches(&instance.scenario.network) == 0 {
        return;
    }
    let frame = Frame::from_own(instance, &plan.schedule);
    let mut radios: BTreeMap<(NodeId, u8), usize> = BTreeMap::new();
    for booking in frame.bookings() {
        for radio in instance.radios_of(booking.option) {
            let next = radios.len();
            radios.entry(radio).or_insert(next);
        }
    }
    let most_runs = (2 * frame.bookings().count()).min(plan.schedule.period as usize);
    if most_runs * radios.len() > MOST_WORK / 20 {
        return;
    }
    let sets = frame.sets();
    if sets.len().pow(2) * radios.len() > MOST_WORK {
        return;
    }
    let tunings_of = |set: &IndependentSet| {
        let mut tunings = vec![IDLE; radios.len()];
        for option in set {
            let link_channel = &instance.link_channels[option.link_channel];
            let channel = usize::from(link_channel.channel) as u16;
            for radio in instance.radios_of(*option) {
                tunings[radios[&radio]] = channel;
            }
        }
        tunings
    };
    let tunings: Vec<_> = sets.iter().map(|(set, _)| tunings_of(set)).collect();

    let mut order = fewest_switches_first(&tunings);
    for _ in 0..(MOST_WORK / (4 * sets.len().pow(2) * radios.len()).max(1)).min(RELOCATION_PASSES) {
        for run in 0..tunings.len() {
            relocate(run, &mut order, &tunings);
        }
    }
    let reordered = Frame::from_sets(instance, order.into_iter().map(|run| (&sets[run].0, sets[run].1)));
    // Routes name transmissions by their places, and the plan may come from an instance with another order.
    let option = |it: &Transmission| instance.option(it.link, it.tuning);
    let places: BTreeMap<_, _> = plan.schedule.transmissions.iter().map(option).zip(0..).collect();
    let (mut schedule, _) = reordered.schedule(|_| true);
    schedule.transmissions.sort_by_key(|transmission| places.get(&option(transmission)));
    let switches = |schedule: &Schedule| schedule.channel_switches(&instance.scenario.network);
    if schedule.transmissions.len() == plan.schedule.transmissions.len()
        && switches(&schedule) < switches(&plan.schedule)
    {
        plan.schedule = schedule;
    }
}

/// Starts with the first run, and always goes on with the run that makes the fewest radios switch.
fn fewest_switches_first(tunings: &[Vec<u16>]) -> Vec<usize> {
    let mut tuned = vec![IDLE; tunings.first().map_or(0, Vec::len)];
    let (mut left, mut order): (Vec<usize>, _) = ((0..tunings.len()).collect(), Vec::new());
    let switches = |tuned: &[u16], next: &[u16]| {
        tuned.iter().zip(next).map(|(&now, &then)| u32::from(now != then && now != IDLE && then != IDLE)).sum::<u32>()
    };
    while let Some(place) = (0..left.len()).min_by_key(|&place| switches(&tuned, &tunings[left[place]])) {
        let run = left.remove(place);
        for (now, then) in tuned.iter_mut().zip(&tunings[run]).filter(|(_, then)| **then != IDLE) {
            *now = *then;
        }
        order.push(run);
    }
    order
}

/// Moves one run to the place in the cyclic order where it adds the fewest switches.
fn relocate(run: usize, order: &mut Vec<usize>, tunings: &[Vec<u16>]) {
    order.retain(|&other| other != run);
    let mut added = vec![0_u32; order.len().max(1)];
    for (radio, &own) in tunings[run].iter().enumerate().filter(|&(_, &own)| own != IDLE) {
        let tuned =
            || order.iter().map(|&other| tunings[other][radio]).enumerate().filter(|&(_, channel)| channel != IDLE);
        let (Some((_, first)), Some((_, mut before))) = (tuned().next(), tuned().next_back()) else { continue };
        let mut start = 0;
        for (place, after) in tuned().chain([(order.len() - 1, first)]) {
            let extra = u32::from(own != before) + u32::from(own != after) - u32::from(before != after);
            for switches in &mut added[start..=place] {
                *switches += extra;
            }
            (start, before) = (place + 1, after);
        }
    }
    order.insert((0..added.len()).min_by_key(|&place| added[place]).unwrap_or(0), run);
}
