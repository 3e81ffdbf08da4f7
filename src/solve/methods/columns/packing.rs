//! Builds one conflict-free set, a link-channel at a time.

use fixedbitset::FixedBitSet;

use crate::solve::{
    problem::{Instance, LinkChannelId, TxOption, radios_in},
    slots::frame::IndependentSet,
};

pub struct Packing<'a> {
    instance: &'a Instance<'a>,
    /// For each channel group, the links that would be disturbed on it.
    blocked: Vec<FixedBitSet>,
    /// For each node, its busy radios.
    busy: Vec<u16>,
    members: IndependentSet,
}

impl<'a> Packing<'a> {
    pub fn new(instance: &'a Instance<'a>) -> Self {
        Self {
            instance,
            blocked: vec![FixedBitSet::with_capacity(instance.link_count()); instance.spectrum.groups.len()],
            busy: vec![0; instance.scenario.network.nodes.len()],
            members: IndependentSet::new(),
        }
    }

    /// Adds the option, on other radios if its own are taken.
    pub fn try_option(&mut self, option: TxOption) -> bool {
        self.try_radios(option.link_channel, option.masks()) || self.try_link_channel(option.link_channel)
    }

    pub fn try_link_channel(&mut self, link_channel: LinkChannelId) -> bool {
        self.try_radios(link_channel, self.instance.link_channels[link_channel].radios)
    }

    fn try_radios(&mut self, id: LinkChannelId, allowed: [u16; 2]) -> bool {
        let (instance, link_channel) = (self.instance, &self.instance.link_channels[id]);
        let channel_groups = &instance.spectrum.groups_of[link_channel.channel];
        if channel_groups.iter().any(|&channel_group| self.blocked[channel_group].contains(link_channel.link.into())) {
            return false;
        }
        let least_versatile = |end: usize| {
            let radios = &instance.scenario.network.nodes[link_channel.ends[end]].radios;
            radios_in(allowed[end] & !self.busy[link_channel.ends[end]])
                .min_by_key(|&radio| radios[usize::from(radio)].channels.len())
        };
        let (Some(sender), Some(receiver)) = (least_versatile(0), least_versatile(1)) else { return false };
        for &channel_group in channel_groups {
            instance.conflicts.mark_neighbours(link_channel.link, &mut self.blocked[channel_group]);
        }
        self.busy[link_channel.ends[0]] |= 1 << sender;
        self.busy[link_channel.ends[1]] |= 1 << receiver;
        self.members.push(TxOption { link_channel: id, radios: [sender, receiver] });
        true
    }

    pub fn finish(mut self) -> IndependentSet {
        self.members.sort_unstable();
        self.members
    }
}
