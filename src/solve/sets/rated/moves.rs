//! The changes that a search can make to a set.

use super::{RatedSet, Sender};
use crate::solve::sets::{crossover::Exchange, graph::Member};

impl RatedSet<'_> {
    /// Makes the same vertices leave and come as an exchange that was found for a similar set. The rates follow anew.
    pub fn imitate(&mut self, Exchange { leaving, coming }: &Exchange) {
        for member in leaving.iter().filter(|old| coming.iter().all(|new| new.vertex != old.vertex)) {
            self.evict(member.vertex);
        }
        for member in coming.iter().filter(|new| leaving.iter().all(|old| old.vertex != new.vertex)) {
            self.force(member.vertex, 0.0);
        }
        self.adapt_all_rates();
    }

    /// The rates must be adapted afterwards.
    pub fn evict(&mut self, vertex: u32) {
        if self.contains(vertex) {
            self.stop_sending(vertex);
            self.change(vertex, None);
        }
    }

    /// Brings in an outsider, and evicts whoever cannot stay beside it. Members are also evicted until it has `min_fraction` of
    /// its top rate, and so are those that would keep less than that fraction of their own rates. If it cannot send even
    /// alone, it stays out, and the move should be undone.
    pub fn force(&mut self, vertex: u32, min_fraction: f64) {
        if self.contains(vertex) {
            return;
        }
        let (signals, own) = (self.signals, self.signal(vertex));
        for &(channel, _) in signals.table.heard_on(own.channel) {
            for place in (0..self.senders[channel].len()).rev() {
                let sender = self.senders[channel][place];
                let fraction = |slowdown| signals.rate_fraction(&sender.signal, slowdown);
                let slowdown = self.slowdown_beside(&sender, vertex);
                if slowdown.is_none_or(|it| fraction(it) < min_fraction * fraction(self.slowdown_of(sender.vertex))) {
                    self.evict(sender.vertex);
                }
            }
        }
        for member in self.adjacent_members(vertex) {
            self.evict(member);
        }
        let radios = [0, 1].map(|end| self.take_radio(vertex, end));
        loop {
            let interference = self.interference_at(vertex);
            let slowdown =
                signals.slowdown_at(own, interference).filter(|&it| signals.rate_fraction(own, it) >= min_fraction);
            if let Some(slowdown) = slowdown {
                let member = Member { vertex, radios, slowdown };
                self.start_sending(member, interference);
                self.change(vertex, Some(member));
                return self.adapt_all_rates();
            }
            let slowest = (0..=own.top).rev().find(|&it| signals.rate_fraction(own, it) >= min_fraction).unwrap_or(0);
            let excess = interference - signals.max_interference(own, slowest);
            let (evicted, _) = self.cheapest_interferers(vertex, excess, f32::INFINITY);
            if evicted.is_empty() {
                return self.adapt_all_rates();
            }
            for other in evicted {
                self.evict(other);
            }
        }
    }

    /// Evicts a member's cheapest interferers for as long as its next faster rate is worth more than they are. Rates rise
    /// in steps, so no single eviction may gain anything.
    pub fn speed_up(&mut self, vertex: u32) {
        while let Some(excess) = self.excess_for_faster_rate(vertex) {
            let gain = -self.loss_of_slowing(vertex, self.slowdown_of(vertex).checked_sub(1));
            let (evicted, left) = self.cheapest_interferers(vertex, excess, gain);
            if left > 0.0 {
                return;
            }
            for other in evicted {
                self.evict(other);
            }
            self.adapt_all_rates();
        }
    }

    /// [`Self::speed_up`] for the members that the move has brought in or slowed down.
    pub fn speed_up_slowed(&mut self) {
        for place in 0..self.journal.len() {
            let (vertex, before) = self.journal[place];
            if self.slowdown_of(vertex) > before.map_or(0, |it| it.slowdown) {
                self.speed_up(vertex);
            }
        }
    }

    /// The interference that a member would have to lose for its next faster rate, if it has one.
    fn excess_for_faster_rate(&self, vertex: u32) -> Option<f64> {
        let own = self.senders[self.signal(vertex).channel].iter().find(|it| it.vertex == vertex)?;
        (0.0..own.interference)
            .contains(&own.max_interference.faster)
            .then_some(own.interference - own.max_interference.faster)
    }

    /// Members whose eviction would take `excess` off the interference at a vertex, and that are together worth less than
    /// `most`. Also returns what would be left of the excess.
    fn cheapest_interferers(&self, vertex: u32, mut excess: f64, mut most: f32) -> (Vec<u32>, f64) {
        struct Offer {
            vertex: u32,
            relief: f64,
            loss: f32,
        }
        let offer = |other: &Sender| {
            let loss = self.loss_of_slowing(other.vertex, None).max(0.0);
            let relief = if loss < most && other.vertex != vertex {
                self.signals.interference(&other.signal, self.signal(vertex))
            } else {
                0.0
            };
            (relief > 0.0).then_some(Offer { vertex: other.vertex, relief, loss })
        };
        let (mut offers, mut evicted) =
            (Vec::from_iter(self.around(self.signal(vertex)).filter_map(offer)), Vec::new());
        while excess > 0.0 {
            let price = |place: &usize| f64::from(offers[*place].loss) / offers[*place].relief.min(excess);
            let cheapest = (0..offers.len()).min_by(|a, b| price(a).total_cmp(&price(b)));
            let Some(offer) = cheapest.map(|place| offers.swap_remove(place)).filter(|it| it.loss < most) else {
                break;
            };
            (excess, most) = (excess - offer.relief, most - offer.loss);
            evicted.push(offer.vertex);
        }
        (evicted, excess)
    }

    /// The rate of a member on an overlapping channel if an outsider came. Nothing if it could not stay.
    #[inline]
    fn slowdown_beside(&self, sender: &Sender, outsider: u32) -> Option<u8> {
        let instance = self.graph.instance;
        let link = |vertex: u32| instance.link_channels[self.graph.vertices[vertex as usize].link_channel].link;
        if instance.conflicts.conflict(link(outsider), link(sender.vertex)) {
            return None;
        }
        let interference = sender.interference + self.signals.interference(self.signal(outsider), &sender.signal);
        if interference <= sender.max_interference.own {
            return Some(self.slowdown_of(sender.vertex));
        }
        self.signals.slowdown_at(&sender.signal, interference)
    }
}
