//! Keeps transmissions on the channels that their radios are tuned to already, where those are free and as fast.

use super::runs::{Run, Tunings};
use crate::solve::{
    problem::{Instance, Signals, TxOption, radios_in},
    slots::slot::Slot,
};

/// Goes through the period once. Every transmission keeps its link, slots, rate and costs.
pub fn keep_tuned(instance: &Instance, runs: &mut [Run], may_retune: &[bool]) {
    let mut tunings = Tunings::after(instance, runs);
    for (set, _) in runs {
        let mut slot = Slot::new(instance, set.clone());
        // A transmission that moves may make room for one before it.
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for member in set.iter_mut().filter(|member| tunings.switches_for(**member) > 0) {
                if instance.link_channels[member.link_channel].ends.iter().all(|&node| may_retune[usize::from(node)]) {
                    slot.leave(*member);
                    let best = with_fewest_switches(instance, *member, &slot, &tunings);
                    has_changed |= std::mem::replace(member, best) != best;
                    slot.join(best);
                }
            }
        }
        *set = slot.into_set();
        tunings.follow(set);
    }
}

/// The option that could take the place of `given`, which has left the slot. A tie keeps that one.
fn with_fewest_switches(instance: &Instance, given: TxOption, slot: &Slot, tunings: &Tunings) -> TxOption {
    let own = &instance.link_channels[given.link_channel];
    let option_on = |link_channel| {
        let (free, channel) = (slot.free_radios(link_channel)?, instance.link_channels[link_channel].channel);
        let radio_at = |end: usize| {
            let must_switch = |radio: u8| tunings.channel((own.ends[end], radio)) != Some(channel);
            radios_in(free[end]).min_by_key(|&radio| (must_switch(radio), radio != given.radios[end]))
        };
        let option = TxOption { link_channel, radios: [radio_at(0)?, radio_at(1)?], ..given };
        let has_same_rate =
            |it: &Signals| it.links[link_channel].top == it.links[given.link_channel].top && slot.admits(option);
        instance.signals.as_ref().is_none_or(has_same_rate).then_some(option)
    };
    let as_fast = instance.arcs[own.arc].link_channels().filter(|&it| instance.link_channels[it].rate == own.rate);
    let options = std::iter::once(given).chain(as_fast.filter_map(option_on));
    options.min_by_key(|&option| tunings.switches_for(option)).unwrap_or(given)
}
