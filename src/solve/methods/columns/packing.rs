//! Builds one conflict-free set, a carrier at a time.

use fixedbitset::FixedBitSet;

use crate::solve::{
    problem::{CarrierId, Choice, Instance, radios_in},
    slots::frame::Pattern,
};

pub struct Packing<'a> {
    instance: &'a Instance<'a>,
    /// For each band, the links that would be disturbed on it.
    blocked: Vec<FixedBitSet>,
    /// For each node, its busy radios.
    busy: Vec<u16>,
    members: Pattern,
}

impl<'a> Packing<'a> {
    pub fn new(instance: &'a Instance<'a>) -> Self {
        Self {
            instance,
            blocked: vec![FixedBitSet::with_capacity(instance.link_count()); instance.spectrum.bands.len()],
            busy: vec![0; instance.scenario.network.nodes.len()],
            members: Pattern::new(),
        }
    }

    /// Adds the option, on other radios if its own are taken.
    pub fn try_choice(&mut self, choice: Choice) -> bool {
        self.try_radios(choice.carrier, choice.masks()) || self.try_carrier(choice.carrier)
    }

    pub fn try_carrier(&mut self, carrier: CarrierId) -> bool {
        self.try_radios(carrier, self.instance.carriers[carrier].radios)
    }

    fn try_radios(&mut self, id: CarrierId, allowed: [u16; 2]) -> bool {
        let (instance, carrier) = (self.instance, &self.instance.carriers[id]);
        let bands = &instance.spectrum.bands_of[carrier.channel];
        if bands.iter().any(|&band| self.blocked[band].contains(carrier.link.into())) {
            return false;
        }
        let least_versatile = |end: usize| {
            let radios = &instance.scenario.network.nodes[carrier.ends[end]].radios;
            radios_in(allowed[end] & !self.busy[carrier.ends[end]])
                .min_by_key(|&radio| radios[usize::from(radio)].channels.len())
        };
        let (Some(sender), Some(receiver)) = (least_versatile(0), least_versatile(1)) else { return false };
        bands.iter().for_each(|&band| instance.conflicts.mark_neighbours(carrier.link, &mut self.blocked[band]));
        self.busy[carrier.ends[0]] |= 1 << sender;
        self.busy[carrier.ends[1]] |= 1 << receiver;
        self.members.push(Choice { carrier: id, radios: [sender, receiver] });
        true
    }

    pub fn finish(mut self) -> Pattern {
        self.members.sort_unstable();
        self.members
    }
}
