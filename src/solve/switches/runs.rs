//! A schedule as runs of like slots, and what its radios are tuned to meanwhile.

use crate::{
    model::{ChannelId, NodeId},
    solve::{
        problem::{Instance, TxOption},
        slots::frame::IndependentSet,
    },
};

/// What is sent, in the order of its links, and for how many slots.
pub type Run = (IndependentSet, u64);

/// The channel of every radio at one moment. An idle radio stays on its last one.
pub struct Tunings<'a> {
    instance: &'a Instance<'a>,
    /// By node, the place of its first radio.
    first_radios: Vec<usize>,
    /// Absent for a radio that never sends or receives.
    channels: Vec<Option<ChannelId>>,
}

impl<'a> Tunings<'a> {
    /// What the radios are left on after these runs, and so begin the next period with.
    pub fn after(instance: &'a Instance<'a>, runs: &[Run]) -> Self {
        let (mut first_radios, mut channels) = (Vec::new(), Vec::new());
        for node in &instance.scenario.network.nodes {
            first_radios.push(channels.len());
            channels.resize(channels.len() + node.radios.len(), None);
        }
        let mut tunings = Self { instance, first_radios, channels };
        for (set, _) in runs {
            tunings.follow(set);
        }
        tunings
    }

    /// A radio's number in the whole network.
    pub fn place(&self, (node, radio): (NodeId, u8)) -> usize {
        self.first_radios[node] + usize::from(radio)
    }

    pub fn radio_count(&self) -> usize {
        self.channels.len()
    }

    pub fn channel(&self, radio: (NodeId, u8)) -> Option<ChannelId> {
        self.channels[self.place(radio)]
    }

    /// How many of its two radios would have to switch for `option`.
    pub fn switches_for(&self, option: TxOption) -> usize {
        let channel = self.instance.link_channels[option.link_channel].channel;
        self.instance.radios_of(option).into_iter().filter(|&radio| self.channel(radio) != Some(channel)).count()
    }

    /// Tunes the radios of `set`, and returns how many had to switch.
    pub fn follow(&mut self, set: &IndependentSet) -> usize {
        let mut switches = 0;
        for &option in set {
            let channel = Some(self.instance.link_channels[option.link_channel].channel);
            for radio in self.instance.radios_of(option) {
                let place = self.place(radio);
                switches += usize::from(std::mem::replace(&mut self.channels[place], channel) != channel);
            }
        }
        switches
    }
}

/// How often radios switch channel in a period of these runs.
pub fn switches(instance: &Instance, runs: &[Run]) -> usize {
    let mut tunings = Tunings::after(instance, runs);
    runs.iter().map(|(set, _)| tunings.follow(set)).sum()
}
