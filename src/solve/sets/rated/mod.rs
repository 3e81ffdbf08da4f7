//! A set under SINR whose members each send at the fastest rate that the others leave them, and what that is worth.
//!
//! Changes are noted in a journal, so that a move can be tried and taken back.

mod moves;
mod radios;
mod worth;

use super::{
    NOBODY,
    crossover::Exchange,
    graph::{Member, SetGraph},
    search::Bid,
};
use crate::{
    model::MAX_RADIOS,
    solve::problem::{LinkSignal, Signals},
};

/// A member as its channel's list has it.
#[derive(Clone, Copy)]
struct Sender {
    vertex: u32,
    nodes: [usize; 2],
    signal: LinkSignal,
    interference: f64,
    max_interference: MaxInterference,
}

/// The most interference that a member's own rate bears, and that the next faster one would. The latter is negative if
/// there is none.
#[derive(Clone, Copy)]
struct MaxInterference {
    own: f64,
    faster: f64,
}

pub struct RatedSet<'a> {
    pub graph: &'a SetGraph<'a>,
    pub signals: &'a Signals,
    /// By arc: its bid, and the Mbit/s that it has in the set.
    bids: Vec<Bid>,
    granted: Vec<f32>,
    /// By vertex.
    members: Vec<Option<Member>>,
    /// By channel.
    senders: Vec<Vec<Sender>>,
    /// By node: the vertex that holds each radio, and the radios that are held.
    holders: Vec<[u32; MAX_RADIOS]>,
    busy: Vec<u16>,
    /// In a replan: the members that are installed, ascending, and what each change of a cell costs.
    installed: Vec<Member>,
    change_price: f32,
    /// Each vertex that the move has touched, as it was before.
    journal: Vec<(u32, Option<Member>)>,
    /// The worth that the move has gained.
    pub gained: f32,
    /// The vertices that have begun or ceased to send, for whoever keeps sums of their signals and empties this list.
    pub switched: Vec<(u32, bool)>,
}

impl<'a> RatedSet<'a> {
    /// Nothing unless the instance is under SINR.
    pub fn new(graph: &'a SetGraph<'a>) -> Option<Self> {
        Some(Self {
            graph,
            signals: graph.instance.signals.as_ref()?,
            bids: vec![Bid::default(); graph.arcs.len()],
            granted: vec![0.0; graph.arcs.len()],
            members: vec![None; graph.vertices.len()],
            senders: vec![Vec::new(); graph.instance.scenario.network.channels.len()],
            holders: vec![[NOBODY; MAX_RADIOS]; graph.node_count()],
            busy: vec![0; graph.node_count()],
            installed: Vec::new(),
            change_price: 0.0,
            journal: Vec::new(),
            gained: 0.0,
            switched: Vec::new(),
        })
    }

    /// Becomes `start`, which must be valid. Its arcs bid as if they had to do without it.
    pub fn load(&mut self, start: &[Member], bids: &[Bid], (installed, change_price): (&[Member], f32)) {
        for channel in 0..self.senders.len() {
            while let Some(sender) = self.senders[channel].pop() {
                self.record(sender.vertex, None);
            }
        }
        self.granted.fill(0.0);
        self.bids.copy_from_slice(bids);
        self.switched.clear();
        (self.installed, self.change_price) = (installed.to_vec(), change_price);
        for &member in start {
            let bid = &mut self.bids[self.graph.vertices[member.vertex as usize].arc];
            *bid = bid.without(self.graph.rate(member));
            self.start_sending(member, self.interference_at(member.vertex));
            self.record(member.vertex, Some(member));
        }
        self.commit();
    }

    /// In no order.
    pub fn members(&self) -> impl Iterator<Item = Member> {
        self.senders.iter().flatten().filter_map(|sender| self.members[sender.vertex as usize])
    }

    pub fn contains(&self, vertex: u32) -> bool {
        self.members[vertex as usize].is_some()
    }

    #[inline]
    pub fn signal(&self, vertex: u32) -> &'a LinkSignal {
        &self.signals.links[self.graph.vertices[vertex as usize].link_channel]
    }

    /// Ends a move, and keeps it.
    pub fn commit(&mut self) {
        self.journal.clear();
        self.gained = 0.0;
    }

    /// Ends a move, and takes it back.
    pub fn undo(&mut self) {
        let journal = std::mem::take(&mut self.journal);
        for &(vertex, before) in &journal {
            if before.is_none() && self.contains(vertex) {
                self.stop_sending(vertex);
            }
        }
        for &(vertex, before) in &journal {
            if let Some(member) = before.filter(|_| !self.contains(vertex)) {
                self.start_sending(member, self.interference_at(vertex));
            }
        }
        // All radios are given up first, since members may have swapped theirs.
        for &(vertex, _) in &journal {
            self.record(vertex, None);
        }
        for member in journal.iter().filter_map(|&(_, before)| before) {
            self.record(member.vertex, Some(member));
            let (signal, max_interference) = (self.signal(member.vertex), self.max_interference(member));
            if let Some(sender) = self.senders[signal.channel].iter_mut().find(|it| it.vertex == member.vertex) {
                sender.max_interference = max_interference;
            }
        }
        self.journal = journal;
        self.commit();
    }

    /// What the move has changed. A member with another rate or radio both leaves and comes.
    pub fn exchange(&self) -> Exchange {
        let changed = || self.journal.iter().filter(|&&(vertex, before)| self.members[vertex as usize] != before);
        Exchange {
            leaving: changed().filter_map(|&(_, before)| before).collect(),
            coming: changed().filter_map(|&(vertex, _)| self.members[vertex as usize]).collect(),
        }
    }

    /// The vertices that were members before the move, and no longer are.
    pub fn evicted(&self) -> impl Iterator<Item = u32> {
        self.journal.iter().filter(|&&(vertex, before)| before.is_some() && !self.contains(vertex)).map(|it| it.0)
    }

    /// The members that the move has slowed down. They may now bear more interference than they get.
    pub fn slowed(&self) -> impl Iterator<Item = u32> {
        let is_slowed = |&&(vertex, before): &&(u32, Option<Member>)| {
            before.is_some_and(|it| self.slowdown_of(vertex) > it.slowdown)
        };
        self.journal.iter().filter(is_slowed).map(|it| it.0)
    }

    /// Gives every member the rate that its interference now allows.
    pub fn adapt_all_rates(&mut self) {
        for channel in 0..self.senders.len() {
            for place in 0..self.senders[channel].len() {
                let Sender {
                    vertex, ref signal, interference, max_interference: MaxInterference { faster, own }, ..
                } = self.senders[channel][place];
                if (interference <= faster || interference > own)
                    && let Some(member) = self.members[vertex as usize]
                {
                    // Only the errors of the sums can put a member beyond its slowest rate.
                    let fastest = self.signals.slowdown_at(signal, interference).unwrap_or(signal.top);
                    let adapted = self.installed_if_as_good(Member { slowdown: fastest, ..member });
                    self.senders[channel][place].max_interference = self.max_interference(adapted);
                    self.change(vertex, Some(adapted));
                }
            }
        }
    }

    /// The members on the channels that overlap this link-channel's.
    fn around(&self, link: &LinkSignal) -> impl Iterator<Item = &Sender> {
        self.signals.table.heard_on(link.channel).iter().flat_map(|&(channel, _)| &self.senders[channel])
    }

    fn interference_at(&self, vertex: u32) -> f64 {
        let own = self.signal(vertex);
        self.around(own).map(|it| self.signals.interference(&it.signal, own)).sum()
    }

    #[inline]
    fn slowdown_of(&self, vertex: u32) -> u8 {
        self.members[vertex as usize].map_or(0, |member| member.slowdown)
    }

    fn max_interference(&self, Member { vertex, slowdown, .. }: Member) -> MaxInterference {
        let at = |slowdown: u8| self.signals.max_interference(self.signal(vertex), slowdown);
        MaxInterference { own: at(slowdown), faster: slowdown.checked_sub(1).map_or(f64::NEG_INFINITY, at) }
    }

    fn start_sending(&mut self, member: Member, interference: f64) {
        let (vertex, signal, max_interference) =
            (member.vertex, *self.signal(member.vertex), self.max_interference(member));
        self.spread(vertex, true);
        self.senders[signal.channel].push(Sender {
            vertex,
            nodes: self.graph.vertices[vertex as usize].nodes,
            signal,
            interference,
            max_interference,
        });
    }

    fn stop_sending(&mut self, vertex: u32) {
        let senders = &mut self.senders[self.graph.vertices[vertex as usize].channel];
        if let Some(place) = senders.iter().position(|sender| sender.vertex == vertex) {
            senders.swap_remove(place);
        }
        self.spread(vertex, false);
    }

    /// Adds a vertex's signal to the interference of the members, or takes it away.
    fn spread(&mut self, vertex: u32, is_sending: bool) {
        let (table, own) = (&self.signals.table, self.signal(vertex));
        for &(channel, share) in table.heard_on(own.channel) {
            let share = f64::from(if is_sending { share } else { -share });
            for sender in &mut self.senders[channel] {
                sender.interference += share * f64::from(table.signal(own.sender, sender.signal.receiver, channel));
            }
        }
        self.switched.push((vertex, is_sending));
    }

    /// [`Self::record`] as a part of the move.
    fn change(&mut self, vertex: u32, after: Option<Member>) {
        let before = self.members[vertex as usize];
        if before != after {
            if self.journal.iter().all(|&(touched, _)| touched != vertex) {
                self.journal.push((vertex, before));
            }
            self.gained += self.gain_of_changing(vertex, before, after);
            self.record(vertex, after);
        }
    }

    /// Gives a vertex its radios and its arc the Mbit/s.
    fn record(&mut self, vertex: u32, after: Option<Member>) {
        let (details, before) =
            (&self.graph.vertices[vertex as usize], std::mem::replace(&mut self.members[vertex as usize], after));
        for (member, holder, sign) in [(before, NOBODY, -1.0), (after, vertex, 1.0)] {
            let Some(member) = member else { continue };
            self.granted[details.arc] += sign * self.graph.rate(member);
            for (node, radio) in details.nodes.into_iter().zip(member.radios) {
                self.holders[node][usize::from(radio)] = holder;
                self.busy[node] ^= 1 << radio;
            }
        }
    }
}
