//! Searches for a valuable conflict-free set. It proves nothing.
//!
//! Iterated local search: a *kick* forces one link-channel in and throws out what is in its way, the gap is refilled
//! greedily, and the result is kept unless it is worth less. All work is near the kick, so a large graph costs no
//! more per kick than a small one.

use rand::Rng;
use rand_pcg::Pcg64Mcg;

use super::{
    NOBODY, NOISE,
    graph::{Member, SetGraph, Vertex},
    settings::LOCAL_SEARCH,
    subset::{Mask, Subset, WIDTH, vertices_in},
    weights::Weights,
};
use crate::{
    model::MAX_RADIOS,
    solve::problem::{TxOption, radios_in},
};

/// What an arc pays for Mbit/s in one slot: `price` for the first, and `decline` less for each further one.
#[derive(Clone, Copy, Default)]
pub struct Bid {
    pub price: f32,
    pub decline: f32,
}

impl Bid {
    pub fn worth(self, mbps: f32) -> f32 {
        let bought = mbps.min(self.price / self.decline).max(0.0);
        bought * (self.price - 0.5 * self.decline * bought)
    }

    /// What the arc would bid if it had this many Mbit/s less.
    pub fn without(self, mbps: f32) -> Self {
        Self { price: self.price + self.decline * mbps, ..self }
    }
}

/// What is sent from outside the graph during a slot.
#[derive(Clone, Default)]
pub struct Obstacles {
    /// By group, the vertices that may not send. Empty if all may.
    blocked: Vec<Mask>,
    /// By node, the radios that are taken. Empty if none is.
    radios: Vec<u16>,
}

impl Obstacles {
    /// `blocked` is what [`SetGraph::blocked_by`] says of `option`.
    pub fn add(&mut self, graph: &SetGraph, option: TxOption, blocked: &[Subset]) {
        self.blocked.resize(graph.groups(), 0);
        for subset in blocked {
            self.blocked[subset.group()] |= subset.mask;
        }
        for (node, radio) in graph.instance.radios_of(option) {
            if let Some(node) = graph.node_number(node) {
                self.radios.resize(graph.node_count(), 0);
                self.radios[node] |= 1 << radio;
            }
        }
    }

    pub fn admit(&self, graph: &SetGraph, Member { vertex, radios, .. }: Member) -> bool {
        let (vertex, nodes) = (vertex as usize, graph.vertices[vertex as usize].nodes);
        self.blocked.get(vertex / WIDTH).is_none_or(|mask| mask >> (vertex % WIDTH) & 1 == 0)
            && (0..2).all(|end| self.radios.get(nodes[end]).is_none_or(|taken| taken >> radios[end] & 1 == 0))
    }
}

pub struct LocalSearch<'a> {
    graph: &'a SetGraph<'a>,
    /// By arc.
    bids: Vec<Bid>,
    /// By vertex: its worth as the only one of its arc.
    weights: Weights,
    /// By vertex: the part of that weight which does not come from its arc's bid.
    bonuses: Vec<f32>,
    /// By vertex: its weight less the noise and the weight of the members adjacent to it. Only one with a positive gain
    /// can improve the set.
    gains: Weights,
    /// By group: its members.
    inside: Vec<Mask>,
    /// By vertex, if it is a member.
    radios: Vec<[u8; 2]>,
    /// By node and radio: the member that holds it.
    holders: Vec<[u32; MAX_RADIOS]>,
    busy: Vec<u16>,
    /// By arc: how many members it has, and their Mbit/s.
    granted: Vec<(u32, f32)>,
    /// The worth gained since the kick began.
    gained: f32,
    /// The vertices that the kick has touched, with their radios before it.
    journal: Vec<(usize, Option<[u8; 2]>)>,
    /// The members thrown out, around which nothing has been tried yet.
    vacated: Vec<usize>,
    /// The vertices that may improve the set, as a list and by group.
    hopeful: Vec<usize>,
    is_hopeful: Vec<Mask>,
}

/// How to get a radio at one end.
#[derive(Clone, Copy)]
struct Grant {
    radio: u8,
    /// The member that must leave for it, unless it is adjacent anyway or can move to another radio.
    ousts: u32,
}

/// The worth of each vertex as the only one of its arc.
pub fn weights(graph: &SetGraph, bids: &[Bid]) -> Weights {
    let mut weights = Weights::zeros(graph.groups());
    for (vertex, &Vertex { arc, rate, .. }) in graph.vertices.iter().enumerate() {
        weights[vertex] = bids[arc].worth(rate);
    }
    weights
}

impl<'a> LocalSearch<'a> {
    pub fn new(graph: &'a SetGraph<'a>) -> Self {
        Self {
            graph,
            bids: vec![Bid::default(); graph.arcs.len()],
            weights: Weights::zeros(graph.groups()),
            bonuses: vec![0.0; graph.vertices.len()],
            gains: Weights::zeros(graph.groups()),
            inside: vec![0; graph.groups()],
            radios: vec![[0; 2]; graph.vertices.len()],
            holders: vec![[NOBODY; MAX_RADIOS]; graph.node_count()],
            busy: vec![0; graph.node_count()],
            granted: vec![(0, 0.0); graph.arcs.len()],
            gained: 0.0,
            journal: Vec::new(),
            vacated: Vec::new(),
            hopeful: Vec::new(),
            is_hopeful: vec![0; graph.groups()],
        }
    }

    /// Takes over `bids` and their [`weights`]. The arcs of `own` bid as if they had to do without those members.
    pub fn set_bids(&mut self, bids: &[Bid], weights: &Weights, own: &[Member]) {
        self.bids.copy_from_slice(bids);
        self.weights.copy_from(weights);
        for &Vertex { arc, rate, .. } in own.iter().map(|member| &self.graph.vertices[member.vertex as usize]) {
            let bid = &mut self.bids[arc];
            *bid = bid.without(rate);
            for &vertex in self.graph.vertices_of(arc) {
                self.weights[vertex] = bid.worth(self.graph.vertices[vertex].rate);
            }
        }
    }

    /// Makes these members' vertices worth `bonus` more in the next search. It follows [`Self::set_bids`].
    pub fn favour(&mut self, members: &[Member], bonus: f32) {
        self.bonuses.fill(0.0);
        for vertex in members.iter().map(|member| member.vertex as usize) {
            self.weights[vertex] += bonus;
            self.bonuses[vertex] = bonus;
        }
    }

    /// The set that so many kicks make of `start`, ascending.
    pub fn improve(
        &mut self,
        start: &[Member],
        obstacles: &Obstacles,
        kicks: usize,
        random: &mut Pcg64Mcg,
    ) -> Vec<Member> {
        let graph = self.graph;
        self.weights.clear(&obstacles.blocked);
        self.gains.scale_positive(&self.weights, 1.0 - NOISE);
        self.busy[..obstacles.radios.len()].copy_from_slice(&obstacles.radios);
        for member in start {
            self.set_radios(member.vertex as usize, Some(member.radios));
        }

        for group in 0..graph.groups() {
            self.journal.clear();
            self.gains.find_positive(&[Subset::whole(group)], &mut self.is_hopeful, &mut self.hopeful);
            if !self.hopeful.is_empty() {
                self.refill(0);
            }
        }
        if !graph.vertices.is_empty() {
            for _ in 0..kicks {
                self.kick(random);
            }
        }

        let inside =
            self.inside.iter_mut().enumerate().flat_map(|(group, mask)| vertices_in(group, std::mem::take(mask)));
        let members: Vec<_> =
            inside.map(|vertex| Member { vertex: vertex as u32, radios: self.radios[vertex], slowdown: 0 }).collect();
        for member in &members {
            let vertex = &self.graph.vertices[member.vertex as usize];
            self.granted[vertex.arc] = (0, 0.0);
            for end in 0..2 {
                self.holders[vertex.nodes[end]][usize::from(member.radios[end])] = NOBODY;
            }
        }
        self.busy.fill(0);
        members
    }

    fn is_inside(&self, vertex: usize) -> bool {
        self.inside[vertex / WIDTH] >> (vertex % WIDTH) & 1 == 1
    }

    fn kick(&mut self, random: &mut Pcg64Mcg) {
        // Of a few outsiders, the one that makes up for most of what it throws out.
        let (mut best, count) = (None, self.graph.vertices.len() as u64);
        let mut to_beat = 1.0 - LOCAL_SEARCH.hopeless_loss;
        for _ in 0..LOCAL_SEARCH.draws_per_kick {
            let vertex = ((u64::from(random.random::<u32>()) * count) >> 32) as usize;
            let promise = self.gains[vertex] / self.weights[vertex];
            if promise > to_beat && self.weights[vertex] > 0.0 && !self.is_inside(vertex) {
                (best, to_beat) = (Some(vertex), promise);
            }
        }
        let Some((vertex, (_, grants))) = best.and_then(|it| Some((it, self.net_gain(it)?))) else { return };

        self.journal.clear();
        self.gained = 0.0;
        self.bring_in(vertex, grants);
        self.refill(self.journal.len());
        if self.gained < -NOISE * self.weights[vertex] {
            let journal = std::mem::take(&mut self.journal);
            for &(vertex, _) in &journal {
                self.set_radios(vertex, None);
            }
            for &(vertex, radios) in &journal {
                self.set_radios(vertex, radios);
            }
            self.journal = journal;
        }
    }

    /// Makes the best improving move until there is none. The first `barred` of the journal stay as they are.
    fn refill(&mut self, barred: usize) {
        for _ in 0..LOCAL_SEARCH.most_refills {
            while let Some(vertex) = self.vacated.pop() {
                self.gains.find_positive(self.graph.neighbours(vertex), &mut self.is_hopeful, &mut self.hopeful);
            }
            let Some((vertex, grants)) = self.best_move(barred) else { break };
            self.bring_in(vertex, grants);
        }
        for vertex in self.hopeful.drain(..) {
            self.is_hopeful[vertex / WIDTH] = 0;
        }
        self.vacated.clear();
    }

    /// The hopeful vertex that gains most, with its radios. Those that turn out to gain nothing are no longer hopeful.
    fn best_move(&mut self, barred: usize) -> Option<(usize, [Grant; 2])> {
        let (mut best, mut to_beat, mut kept) = (None, 0.0, 0);
        for place in 0..self.hopeful.len() {
            let vertex = self.hopeful[place];
            let mut stays = self.gains[vertex] > 0.0;
            // What cannot beat the best move so far is looked at after that move.
            if self.gains[vertex] > to_beat {
                let is_barred = || self.journal[..barred].iter().any(|&(touched, _)| touched == vertex);
                match self.net_gain(vertex) {
                    Some((gain, grants)) if gain > 0.0 && !self.is_inside(vertex) && !is_barred() => {
                        if gain > to_beat {
                            (best, to_beat) = (Some((vertex, grants)), gain);
                        }
                    }
                    _ => stays = false,
                }
            }
            self.hopeful[kept] = vertex;
            kept += usize::from(stays);
            self.is_hopeful[vertex / WIDTH] ^= Mask::from(!stays) << (vertex % WIDTH);
        }
        self.hopeful.truncate(kept);
        best
    }

    /// What bringing in an outsider would gain, and the radios that it would get. Nothing if it can get none.
    fn net_gain(&self, index: usize) -> Option<(f32, [Grant; 2])> {
        let vertex = &self.graph.vertices[index];
        let grants = [self.cheapest_radio(vertex, 0)?, self.cheapest_radio(vertex, 1)?];
        let weight = |member: u32| if member == NOBODY { 0.0 } else { self.weights[member as usize] };
        let [one, other] = grants.map(|grant| grant.ousts);
        let mut gain = self.gains[index] - weight(one) - if other == one { 0.0 } else { weight(other) };
        if self.granted[vertex.arc].0 > 0 {
            let held =
                radios_in(self.busy[vertex.nodes[0]]).map(|radio| self.holders[vertex.nodes[0]][usize::from(radio)]);
            let others =
                held.filter(|&it| it != one && it != other).filter_map(|it| self.graph.vertices.get(it as usize));
            let staying = others.filter(|it| it.arc == vertex.arc && !self.graph.exclude_each_other(vertex, it));
            let (bid, kept) = (self.bids[vertex.arc], staying.map(|it| it.rate).sum::<f32>());
            gain += bid.worth(kept + vertex.rate) - bid.worth(kept) - self.weights[index] + self.bonuses[index];
        }
        Some((gain, grants))
    }

    fn cheapest_radio(&self, vertex: &Vertex, end: usize) -> Option<Grant> {
        let node = vertex.nodes[end];
        if let Some(radio) = radios_in(vertex.radios[end] & !self.busy[node]).next() {
            return Some(Grant { radio, ousts: NOBODY });
        }
        let (mut cheapest, mut to_beat) = (None, f32::INFINITY);
        for radio in radios_in(vertex.radios[end]) {
            let ousts = self.holders[node][usize::from(radio)];
            let Some(holder) = self.graph.vertices.get(ousts as usize) else { continue };
            let can_move = holder.radios[usize::from(holder.nodes[1] == node)] & !self.busy[node] != 0;
            if can_move || self.graph.exclude_each_other(vertex, holder) {
                return Some(Grant { radio, ousts: NOBODY });
            }
            if self.weights[ousts as usize] < to_beat {
                (cheapest, to_beat) = (Some(Grant { radio, ousts }), self.weights[ousts as usize]);
            }
        }
        cheapest
    }

    fn bring_in(&mut self, index: usize, grants: [Grant; 2]) {
        let graph = self.graph;
        for near in graph.neighbours(index) {
            for it in vertices_in(near.group(), near.mask & self.inside[near.group()]) {
                self.throw_out(it);
            }
        }
        for grant in grants.iter().filter(|grant| grant.ousts != NOBODY) {
            self.throw_out(grant.ousts as usize);
        }
        for (node, grant) in graph.vertices[index].nodes.into_iter().zip(grants) {
            self.free_radio(node, grant.radio);
        }
        self.change(index, Some(grants.map(|grant| grant.radio)));
    }

    fn throw_out(&mut self, member: usize) {
        if self.is_inside(member) {
            self.change(member, None);
            self.vacated.push(member);
        }
    }

    /// Moves the radio's holder, if it still has one, to a free radio.
    fn free_radio(&mut self, node: usize, radio: u8) {
        let member = self.holders[node][usize::from(radio)] as usize;
        let Some(holder) = self.graph.vertices.get(member) else { return };
        let (end, mut radios) = (usize::from(holder.nodes[1] == node), self.radios[member]);
        if let Some(free) = radios_in(holder.radios[end] & !self.busy[node]).next() {
            radios[end] = free;
            self.change(member, Some(radios));
        }
    }

    fn change(&mut self, vertex: usize, radios: Option<[u8; 2]>) {
        if self.journal.iter().all(|&(touched, _)| touched != vertex) {
            self.journal.push((vertex, self.is_inside(vertex).then_some(self.radios[vertex])));
        }
        self.set_radios(vertex, radios);
    }

    fn set_radios(&mut self, index: usize, radios: Option<[u8; 2]>) {
        let (vertex, old) = (&self.graph.vertices[index], self.is_inside(index).then_some(self.radios[index]));
        for (radios, holder) in [(old, NOBODY), (radios, index as u32)] {
            let Some(radios) = radios else { continue };
            for (node, radio) in vertex.nodes.into_iter().zip(radios) {
                self.holders[node][usize::from(radio)] = holder;
                self.busy[node] ^= 1 << radio;
            }
        }
        self.radios[index] = radios.unwrap_or_default();
        if old.is_some() == radios.is_some() {
            return;
        }
        self.inside[index / WIDTH] ^= 1 << (index % WIDTH);
        let ((count, mbps), bid) = (&mut self.granted[vertex.arc], self.bids[vertex.arc]);
        let (before, sign) = (bid.worth(*mbps), if radios.is_some() { 1.0 } else { -1.0 });
        *count = count.wrapping_add_signed(sign as i32);
        *mbps = if *count == 0 { 0.0 } else { *mbps + sign * vertex.rate };
        self.gained += bid.worth(*mbps) - before + sign * self.bonuses[index];
        let change = sign * self.weights[index];
        if change != 0.0 {
            self.gains.subtract(self.graph.neighbours(index), change);
        }
    }
}
