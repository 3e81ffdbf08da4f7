//! Trades slots that cost switches for slots that cost none.
//!
//! A *stint* is what a radio does between two switches. A transmission that goes on while nothing is in its way earns
//! its arc spare slots, and those pay for leaving out the arc's short stints.

use std::collections::HashMap;

use super::runs::{Run, Tunings};
use crate::{
    model::ChannelId,
    solve::{
        problem::{ArcId, Instance},
        slots::slot::Slot,
    },
};

/// Lets every transmission go on into the next run if nothing there conflicts with it.
pub fn prolong(instance: &Instance, runs: &mut [Run]) {
    for next in 1..runs.len() {
        let mut slot = Slot::new(instance, std::mem::take(&mut runs[next].0));
        for &option in &runs[next - 1].0 {
            if slot.admits(option) {
                slot.join(option);
            }
        }
        runs[next].0 = slot.into_set();
    }
}

/// By arc, in Mbit/s times slots.
fn capacities(instance: &Instance, runs: &[Run]) -> Vec<f64> {
    let mut capacities = vec![0.0; instance.arcs.len()];
    for (set, slots) in runs {
        for &option in set {
            capacities[instance.arc_of(option)] += instance.rate(option) * *slots as f64;
        }
    }
    capacities
}

/// Leaves out the stints that save the most switches for their slots, while each arc keeps the capacity that it `needs`.
pub fn drop_short_stints(instance: &Instance, runs: &mut [Run], needs: &[f64]) {
    let mut capacities = capacities(instance, runs);
    let mut is_dropped: Vec<Vec<bool>> = runs.iter().map(|(set, _)| vec![false; set.len()]).collect();
    let mut losses: HashMap<ArcId, f64> = HashMap::new();
    'stints: for stint in stints(instance, runs) {
        losses.clear();
        for &(run, member) in stint.members.iter().filter(|&&(run, member)| !is_dropped[run][member]) {
            let (option, arc) = (runs[run].0[member], instance.arc_of(runs[run].0[member]));
            let loss = losses.entry(arc).or_default();
            *loss += instance.rate(option) * runs[run].1 as f64;
            if capacities[arc] - *loss < needs[arc] {
                continue 'stints;
            }
        }
        for (&arc, loss) in &losses {
            capacities[arc] -= loss;
        }
        for (run, member) in stint.members {
            is_dropped[run][member] = true;
        }
    }
    for ((set, _), is_dropped) in runs.iter_mut().zip(is_dropped) {
        let mut is_dropped = is_dropped.into_iter();
        set.retain(|_| is_dropped.next() == Some(false));
    }
}

/// Leaves out transmissions while their arcs keep these capacities, since an idle radio fits between any two runs.
pub fn trim(instance: &Instance, runs: &mut [Run], kept: &[f64]) {
    let mut capacities = capacities(instance, runs);
    for (set, slots) in runs {
        set.retain(|&option| {
            let arc = instance.arc_of(option);
            let left = capacities[arc] - instance.rate(option) * *slots as f64;
            let is_spare = left >= kept[arc];
            if is_spare {
                capacities[arc] = left;
            }
            !is_spare
        });
    }
}

struct Stint {
    channel: ChannelId,
    /// Each as the place of a run, and a place in it.
    members: Vec<(usize, usize)>,
    slots: u64,
    /// The switches that its radio would save without it.
    saving: u64,
}

/// Those of radios that switch, by rising slots for each switch saved.
fn stints(instance: &Instance, runs: &[Run]) -> Vec<Stint> {
    let tunings = Tunings::after(instance, &[]);
    let mut by_radio: Vec<Vec<Stint>> = (0..tunings.radio_count()).map(|_| Vec::new()).collect();
    for (run, (set, slots)) in runs.iter().enumerate() {
        for (member, &option) in set.iter().enumerate() {
            let channel = instance.link_channels[option.link_channel].channel;
            for radio in instance.radios_of(option) {
                let stints = &mut by_radio[tunings.place(radio)];
                match stints.last_mut() {
                    Some(last) if last.channel == channel => {
                        last.members.push((run, member));
                        last.slots += slots;
                    }
                    _ => stints.push(Stint { channel, members: vec![(run, member)], slots: *slots, saving: 1 }),
                }
            }
        }
    }
    let mut all = Vec::new();
    for mut stints in by_radio.into_iter().filter(|stints| stints.len() > 1) {
        let count = stints.len();
        for place in 0..count {
            let [before, after] = [place + count - 1, place + 1].map(|other| stints[other % count].channel);
            stints[place].saving = if before == after { 2 } else { 1 };
        }
        all.extend(stints);
    }
    all.sort_by_key(|stint| 2 * stint.slots / stint.saving);
    all
}
