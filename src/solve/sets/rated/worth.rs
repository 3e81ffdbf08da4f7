//! What a change to a set would gain or lose, at the arcs' bids and the price of changing an installed cell.

use super::RatedSet;
use crate::solve::{problem::radios_in, sets::graph::Member};

impl RatedSet<'_> {
    /// What an outsider would add to its own arc at this rate.
    #[inline]
    pub fn worth_of_adding(&self, vertex: u32, slowdown: u8) -> f32 {
        let (details, member) = (&self.graph.vertices[vertex as usize], Member { vertex, radios: [0; 2], slowdown });
        let (bid, granted) = (self.bids[details.arc], self.granted[details.arc]);
        let is_installed = self.installed_as(vertex).is_some_and(|it| it.slowdown >= slowdown);
        let change = if is_installed { self.change_price } else { -self.change_price };
        bid.without(-granted).worth(self.graph.rate(member)) + change
    }

    /// What the members would lose if an outsider's sender joined them. It is the same for all of that sender's links on
    /// that channel.
    pub fn loss_to_sender(&self, outsider: u32) -> f32 {
        let (table, own, node) =
            (&self.signals.table, self.signal(outsider), self.graph.vertices[outsider as usize].nodes[0]);
        let mut loss = 0.0;
        for &(channel, share) in table.heard_on(own.channel) {
            let signal_at = table.signals_from(own.sender, channel);
            for sender in &self.senders[channel] {
                let interference = sender.interference + f64::from(share * signal_at(sender.signal.receiver));
                if sender.nodes.contains(&node) {
                    loss += self.loss_of_slowing(sender.vertex, None);
                } else if interference > sender.max_interference.own {
                    loss += self.loss_of_slowing(sender.vertex, self.signals.slowdown_at(&sender.signal, interference));
                }
            }
        }
        loss
    }

    /// What else it would cost to make room for an outsider: the holders of its radios, whoever sends at its receiver,
    /// and the members on adjacent channels.
    pub fn loss_at_ends(&self, outsider: u32) -> f32 {
        let details = &self.graph.vertices[outsider as usize];
        let [source, target] = details.nodes;
        let is_in_the_way = |&holder: &u32| {
            let theirs = &self.graph.vertices[holder as usize];
            theirs.nodes[0] == target
                && theirs.nodes[1] != source
                && self.graph.instance.spectrum.overlap(details.channel, theirs.channel)
        };
        let senders =
            radios_in(self.busy[target]).map(|radio| self.holders[target][usize::from(radio)]).filter(is_in_the_way);
        let for_radios = (0..2).filter_map(|end| self.cheapest_holder(outsider, end)).map(|(loss, _)| loss);
        senders
            .chain(self.adjacent_members(outsider))
            .map(|holder| self.loss_of_slowing(holder, None))
            .chain(for_radios)
            .sum()
    }

    /// About what evicting a member would gain by the faster rates of the others.
    pub fn gain_of_evicting(&self, vertex: u32) -> f32 {
        let (own, mut gain) = (self.signal(vertex), -self.loss_of_slowing(vertex, None));
        for sender in self.around(own).filter(|it| it.max_interference.faster >= 0.0 && it.vertex != vertex) {
            let interference = sender.interference - self.signals.interference(own, &sender.signal);
            if interference <= sender.max_interference.faster {
                gain -= self.loss_of_slowing(sender.vertex, self.signals.slowdown_at(&sender.signal, interference));
            }
        }
        gain
    }

    /// What it costs if a member gets this rate, or none.
    pub(super) fn loss_of_slowing(&self, vertex: u32, slowdown: Option<u8>) -> f32 {
        let before = self.members[vertex as usize];
        -self.gain_of_changing(
            vertex,
            before,
            before.zip(slowdown).map(|(member, slowdown)| Member { slowdown, ..member }),
        )
    }

    pub(super) fn gain_of_changing(&self, vertex: u32, before: Option<Member>, after: Option<Member>) -> f32 {
        let arc = self.graph.vertices[vertex as usize].arc;
        let rate = |member: Option<Member>| member.map_or(0.0, |it| self.graph.rate(it));
        let (bid, granted) = (self.bids[arc], self.granted[arc]);
        let bonus = |member: Option<Member>| match member {
            Some(_) if member == self.installed_as(vertex) => self.change_price,
            Some(_) => -self.change_price,
            None => 0.0,
        };
        bid.worth(granted + rate(after) - rate(before)) - bid.worth(granted) + bonus(after) - bonus(before)
    }

    #[inline]
    pub(super) fn installed_as(&self, vertex: u32) -> Option<Member> {
        self.installed.binary_search_by_key(&vertex, |it| it.vertex).ok().map(|place| self.installed[place])
    }

    /// `fastest`, or the same at its slower installed rate if going faster is not worth the changes.
    pub(super) fn installed_if_as_good(&self, fastest: Member) -> Member {
        let gain = |member| self.gain_of_changing(fastest.vertex, self.members[fastest.vertex as usize], Some(member));
        let installed = self.installed_as(fastest.vertex).filter(|it| it.radios == fastest.radios);
        installed.filter(|&it| it.slowdown > fastest.slowdown && gain(it) >= gain(fastest)).unwrap_or(fastest)
    }
}
