//! Keeps transmissions on the channels that their radios are tuned to already, where those are free and as fast.

use fixedbitset::FixedBitSet;

use super::runs::{Run, Tunings, mark_links, members_near};
use crate::{
    model::{ChannelId, NodeId},
    solve::{
        problem::{Instance, TxOption, radios_in},
        slots::frame::IndependentSet,
    },
};

/// Goes through the period once. Every transmission keeps its link, slots, rate and costs.
pub fn keep_tuned(instance: &Instance, runs: &mut [Run], may_retune: &[bool]) {
    let mut tunings = Tunings::after(instance, runs);
    let mut sending = FixedBitSet::with_capacity(instance.link_count());
    for (set, _) in runs {
        mark_links(instance, set, &mut sending);
        // A transmission that moves may make room for one before it.
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for member in 0..set.len() {
                let ends = instance.link_channels[set[member].link_channel].ends;
                if tunings.switches_for(set[member]) > 0
                    && ends.iter().all(|&node| may_retune[usize::from(node)])
                    && let Some(better) = with_fewer_switches(instance, set, member, &sending, &tunings)
                {
                    (set[member], has_changed) = (better, true);
                }
            }
        }
        tunings.follow(set);
    }
}

/// The option that could take a member's place with the fewest switches, if those are fewer than its own.
fn with_fewer_switches(
    instance: &Instance,
    set: &IndependentSet,
    member: usize,
    sending: &FixedBitSet,
    tunings: &Tunings,
) -> Option<TxOption> {
    let own = &instance.link_channels[set[member].link_channel];
    let (mut taken_channels, mut taken_radios) = (Vec::<ChannelId>::new(), [0_u16; 2]);
    for other in members_near(instance, set, sending, own.link).filter(|&other| other != set[member]) {
        taken_channels.push(instance.link_channels[other.link_channel].channel);
        for (node, radio) in instance.radios_of(other) {
            if let Some(end) = own.ends.iter().position(|&end| end == node) {
                taken_radios[end] |= 1 << radio;
            }
        }
    }

    let (mut best, mut to_beat) = (None, tunings.switches_for(set[member]));
    for link_channel in instance.arcs[own.arc].link_channels() {
        let candidate = &instance.link_channels[link_channel];
        if candidate.rate != own.rate
            || taken_channels.iter().any(|&it| instance.spectrum.overlap(it, candidate.channel))
        {
            continue;
        }
        let radio_at = |end: usize| {
            let (node, free): (NodeId, u16) = (own.ends[end], candidate.radios[end] & !taken_radios[end]);
            let must_switch = |radio: u8| tunings.channel((node, radio)) != Some(candidate.channel);
            radios_in(free).min_by_key(|&radio| (must_switch(radio), radio != set[member].radios[end]))
        };
        let (Some(sender), Some(receiver)) = (radio_at(0), radio_at(1)) else { continue };
        let option = TxOption { link_channel, radios: [sender, receiver] };
        if tunings.switches_for(option) < to_beat {
            (best, to_beat) = (Some(option), tunings.switches_for(option));
        }
    }
    best
}
