//! Finds radios for a transmission that joins a set.

use super::RatedSet;
use crate::solve::problem::radios_in;

impl RatedSet<'_> {
    /// The holder that would have to give up a radio at one end of an outsider, and what that would cost. It costs nothing
    /// if the holder has another radio to go to, or must leave anyway. Nothing if a radio is free.
    pub(super) fn cheapest_holder(&self, outsider: u32, end: usize) -> Option<(f32, u8)> {
        let details = &self.graph.vertices[outsider as usize];
        let node = details.nodes[end];
        if details.radios[end] & !self.busy[node] != 0 {
            return None;
        }
        let cost = |radio: u8| {
            let holder = self.holders[node][usize::from(radio)];
            let is_free = self.spare_radio(holder, node).is_some()
                || self
                    .graph
                    .instance
                    .spectrum
                    .clash_on_mast(details.channel, self.graph.vertices[holder as usize].channel);
            (if is_free { 0.0 } else { self.loss_of_slowing(holder, None) }, radio)
        };
        radios_in(details.radios[end]).map(cost).min_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// The members that have a node in common with an outsider, and an adjacent channel there.
    pub(super) fn adjacent_members(&self, outsider: u32) -> Vec<u32> {
        let (spectrum, details) = (&self.graph.instance.spectrum, &self.graph.vertices[outsider as usize]);
        if !spectrum.has_adjacent_channels() {
            return Vec::new();
        }
        let holders_at =
            |node: usize| radios_in(self.busy[node]).map(move |radio| self.holders[node][usize::from(radio)]);
        let mut members = Vec::from_iter(details.nodes.into_iter().flat_map(holders_at));
        members.retain(|&holder| spectrum.are_adjacent(details.channel, self.graph.vertices[holder as usize].channel));
        members.sort_unstable();
        members.dedup();
        members
    }

    /// A free radio of `node` that a member could use in place of its own.
    fn spare_radio(&self, vertex: u32, node: usize) -> Option<u8> {
        let details = &self.graph.vertices[vertex as usize];
        radios_in(details.radios[usize::from(details.nodes[1] == node)] & !self.busy[node]).next()
    }

    /// Frees a radio at one end of an outsider if need be, and returns it.
    pub(super) fn take_radio(&mut self, outsider: u32, end: usize) -> u8 {
        let node = self.graph.vertices[outsider as usize].nodes[end];
        let Some((_, radio)) = self.cheapest_holder(outsider, end) else {
            let installed = self.installed_as(outsider).map(|it| it.radios[end]);
            return installed
                .filter(|radio| self.busy[node] >> radio & 1 == 0)
                .or(self.spare_radio(outsider, node))
                .unwrap_or(0);
        };
        let holder = self.holders[node][usize::from(radio)];
        match self.members[holder as usize].zip(self.spare_radio(holder, node)) {
            Some((mut member, spare)) => {
                member.radios[usize::from(self.graph.vertices[holder as usize].nodes[1] == node)] = spare;
                self.change(holder, Some(member));
            }
            None => self.evict(holder),
        }
        radio
    }
}
