//! What one slot holds, and whether a transmission may join it.

use fixedbitset::FixedBitSet;

use super::{
    frame::IndependentSet,
    summed_slot::{Newcomer, SummedSlot},
};
use crate::{
    model::LinkId,
    solve::problem::{Instance, LinkChannelId, TxOption, radios_in},
};

pub struct Slot<'a> {
    instance: &'a Instance<'a>,
    members: IndependentSet,
    /// The links that have, or have had, a member.
    sending: FixedBitSet,
    /// The same members under SINR. Empty under the other models.
    summed: SummedSlot,
}

impl<'a> Slot<'a> {
    pub fn new(instance: &'a Instance<'a>, members: IndependentSet) -> Self {
        let mut sending = FixedBitSet::with_capacity(instance.link_count());
        sending.extend(members.iter().map(|it| usize::from(instance.link_channels[it.link_channel].link)));
        let summed =
            if instance.signals.is_some() { SummedSlot::new(instance, &members) } else { SummedSlot::default() };
        Self { instance, members, sending, summed }
    }

    pub fn into_set(self) -> IndependentSet {
        self.members
    }

    /// The radios at each end with which `link_channel` may join, as masks. Nothing if it may not join at all. Under SINR, the slot
    /// must still [admit](Self::admits) its rate.
    pub fn free_radios(&self, link_channel: LinkChannelId) -> Option<[u16; 2]> {
        let (instance, own) = (self.instance, &self.instance.link_channels[link_channel]);
        let mut free = own.radios;
        for other in self.members_near(own.link) {
            if instance.spectrum.overlap(own.channel, instance.link_channels[other.link_channel].channel)
                || instance.are_adjacent(link_channel, other.link_channel)
            {
                return None;
            }
            for (node, radio) in instance.radios_of(other) {
                for end in (0..2).filter(|&end| own.ends[end] == node) {
                    free[end] &= !(1 << radio);
                }
            }
        }
        (!free.contains(&0)).then_some(free)
    }

    pub fn admits(&self, option: TxOption) -> bool {
        if let Some(newcomer) = Newcomer::new(self.instance, option.link_channel) {
            return self.summed.admits(newcomer, option);
        }
        self.free_radios(option.link_channel).is_some_and(|free| (0..2).all(|end| free[end] & option.masks()[end] != 0))
    }

    /// `option` must be one that the slot [`Self::admits`].
    pub fn join(&mut self, option: TxOption) {
        self.sending.insert(self.instance.link_channels[option.link_channel].link.into());
        self.members.insert(self.members.partition_point(|&member| member < option), option);
        self.summed.join(self.instance, option);
    }

    pub fn leave(&mut self, option: TxOption) {
        self.members.retain(|&member| member != option);
        self.summed.leave(self.instance, option);
    }

    /// Lets `link_channel` join if it may, as fast as it can, on the free radios that have the fewest channels.
    pub fn join_anyhow(&mut self, link_channel: LinkChannelId) {
        let (instance, ends) = (self.instance, self.instance.link_channels[link_channel].ends);
        let Some(free) = self.free_radios(link_channel) else { return };
        if let Some(newcomer) = Newcomer::new(instance, link_channel) {
            return self.summed.fastest(newcomer, free).map_or((), |option| self.join(option));
        }
        let radios = [0, 1].map(|end| {
            let owned = &instance.scenario.network.nodes[ends[end]].radios;
            radios_in(free[end]).min_by_key(|&radio| owned[usize::from(radio)].channels.len()).unwrap_or_default()
        });
        self.join(TxOption::at_top_rate(link_channel, radios));
    }

    /// Link-channels are numbered by link, so a link's members stand together.
    fn members_near(&self, link: LinkId) -> impl Iterator<Item = TxOption> {
        self.instance.conflicts.neighbours_among(link, &self.sending).flat_map(move |other| {
            let own = self.instance.link_channel_range(other);
            let first = self.members.partition_point(|member| usize::from(member.link_channel) < own.start);
            self.members[first..].iter().copied().take_while(move |member| usize::from(member.link_channel) < own.end)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::testing::{first_frame, is_conflict_free, network};

    #[test]
    fn it_admits_just_the_options_that_conflict_with_no_member() {
        let checked = network(1, 30);
        let instance = Instance::new(&checked.scenario, &checked.settings);
        let mut answers = [0, 0];
        for (set, _) in first_frame(&instance).sets().into_iter().step_by(5) {
            let slot = Slot::new(&instance, set.clone());
            for (id, link_channel) in instance.link_channels.iter().enumerate() {
                let radios = link_channel.radios.map(|mask| radios_in(mask).last().unwrap());
                let option = TxOption::at_top_rate(id.into(), radios);
                assert_eq!(slot.admits(option), is_conflict_free(&instance, &[&set[..], &[option]].concat()));
                answers[usize::from(slot.admits(option))] += 1;
            }
        }
        assert!(!answers.contains(&0));
    }
}
