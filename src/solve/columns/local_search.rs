//! Searches one cluster for a heavy conflict-free set. It proves nothing.
//!
//! Iterated local search: a *kick* forces one carrier in and throws out what is in its way, the gap is
//! refilled greedily, and the result is kept unless it is clearly lighter. All work is near the kick, so
//! large clusters cost no more per kick than small ones.

use std::{collections::HashMap, ops::Range};

use fixedbitset::FixedBitSet;
use rand::Rng;
use rand_pcg::Pcg64Mcg;

use super::cluster::Cluster;
use crate::{
    model::{ChannelId, MAX_RADIOS},
    solve::{
        problem::{Choice, Instance, radios_in},
        slots::frame::Pattern,
    },
};

/// Weights become whole numbers up to this, so that adding and removing leaves no residue.
const TOP_WEIGHT: f64 = (1 << 20) as f64;

/// Channels are handled this many at a time, in one vector instruction.
const WIDTH: usize = 4;

const DRAWS_PER_KICK: usize = 4;

/// The mean loss that a kick may leave, as a fraction of the kicked carrier's weight.
const TOLERATED_LOSS: f64 = 0.01;

const VACANT: usize = usize::MAX;

struct Entrant {
    weight: i32,
    link: usize,
    channel: ChannelId,
    /// Its place in [`Search::blocked`], flattened.
    cell: usize,
    /// Cluster-local node numbers.
    nodes: [usize; 2],
    radios: [u16; 2],
}

/// What searches of one cluster share.
pub struct Landscape<'a> {
    instance: &'a Instance<'a>,
    cluster: &'a Cluster,
    entrants: Vec<Entrant>,
    /// For each link, its entrants.
    entrants_of: Vec<Range<usize>>,
    node_count: usize,
    /// For each channel and group of channels, all ones where they overlap.
    overlap_masks: Vec<Vec<[i32; WIDTH]>>,
}

struct Search<'a> {
    land: &'a Landscape<'a>,
    /// By group of channels and link: the weight of the members that interfere there.
    blocked: Vec<[i32; WIDTH]>,
    /// By node and radio: the member that holds it.
    holders: Vec<[usize; MAX_RADIOS]>,
    busy: Vec<u16>,
    /// By entrant: its radios, if it is a member.
    seats: Vec<Option<[u8; 2]>>,
    members_on: Vec<Vec<usize>>,
    total: i64,
    /// The entrants that the present kick has touched, with their seats before it.
    journal: Vec<(usize, Option<[u8; 2]>)>,
    /// The links near which something has left.
    opened: FixedBitSet,
}

/// How to get a radio at one end.
#[derive(Clone, Copy)]
struct Seat {
    radio: u8,
    /// The member that must leave for it, unless it interferes anyway or can move to another radio.
    ousts: usize,
}

impl<'a> Landscape<'a> {
    pub fn new(instance: &'a Instance<'a>, cluster: &'a Cluster) -> Self {
        let heaviest = cluster.candidates.iter().map(|candidate| candidate.weight).fold(0.0, f64::max);
        let (mut numbers, mut entrants) = (HashMap::new(), Vec::new());
        for candidate in &cluster.candidates {
            let (carrier, link) = (&instance.carriers[candidate.carrier], candidate.link);
            let nodes = carrier.ends.map(|node| {
                let next = numbers.len();
                *numbers.entry(node).or_insert(next)
            });
            let weight = (candidate.weight / heaviest * TOP_WEIGHT).round().max(1.0) as i32;
            let channel = usize::from(carrier.channel);
            let cell = (channel / WIDTH * cluster.links.len() + link) * WIDTH + channel % WIDTH;
            entrants.push(Entrant { weight, link, channel: carrier.channel, cell, nodes, radios: carrier.radios });
        }
        let first_of = |link: usize| entrants.partition_point(|entrant| entrant.link < link);
        let entrants_of = (0..cluster.links.len()).map(|link| first_of(link)..first_of(link + 1)).collect();
        let masks = |channel: usize| {
            let groups = instance.spectrum.overlapping(channel.into()).chunks(WIDTH);
            groups.map(|group| std::array::from_fn(|place| -i32::from(group.get(place) == Some(&true)))).collect()
        };
        let overlap_masks = (0..instance.scenario.network.channels.len()).map(masks).collect();
        Self { instance, cluster, entrants, entrants_of, node_count: numbers.len(), overlap_masks }
    }

    /// The heaviest set met in so many kicks per link, starting from the cluster's part of `start`.
    pub fn search(&self, start: &Pattern, kicks_per_link: f64, random: &mut Pcg64Mcg) -> Pattern {
        let links = self.cluster.links.len();
        let mut search = Search {
            land: self,
            blocked: vec![[0; WIDTH]; links * self.overlap_masks.len().div_ceil(WIDTH)],
            holders: vec![[VACANT; MAX_RADIOS]; self.node_count],
            busy: vec![0; self.node_count],
            seats: vec![None; self.entrants.len()],
            members_on: vec![Vec::new(); links],
            total: 0,
            journal: Vec::new(),
            opened: FixedBitSet::with_capacity(links),
        };
        for choice in start {
            if let Ok(entrant) = self.cluster.candidates.binary_search_by_key(&choice.carrier, |it| it.carrier) {
                search.set_seats(entrant, Some(choice.radios));
            }
        }
        search.journal.clear();
        search.opened.insert_range(..);
        search.refill(0);

        let mut best = (search.total, search.pattern());
        for _ in 0..(kicks_per_link * links as f64).ceil() as usize {
            search.kick(random);
            if search.total > best.0 {
                best = (search.total, search.pattern());
            }
        }
        best.1
    }
}

impl Search<'_> {
    fn pattern(&self) -> Pattern {
        let choice = |&member: &usize| {
            Some(Choice { carrier: self.land.cluster.candidates[member].carrier, radios: self.seats[member]? })
        };
        self.members_on.iter().flatten().filter_map(choice).collect()
    }

    fn kick(&mut self, random: &mut Pcg64Mcg) {
        let (land, before) = (self.land, self.total);
        // Of a few outsiders, the one that makes up for most of what it throws out.
        let outsiders = (0..DRAWS_PER_KICK)
            .map(|_| random.random_range(0..land.entrants.len()))
            .filter(|&it| self.seats[it].is_none());
        let promise = |index: usize| f64::from(land.entrants[index].weight) / f64::from(self.cost(index).0.max(1));
        let Some((_, index)) = outsiders.map(|it| (promise(it), it)).max_by(|a, b| a.0.total_cmp(&b.0)) else { return };

        self.journal.clear();
        self.bring_in(index);
        self.refill(self.journal.len());
        let tolerated = TOLERATED_LOSS * f64::from(land.entrants[index].weight) * -(1.0 - random.random::<f64>()).ln();
        if ((before - self.total) as f64) > tolerated {
            let journal = std::mem::take(&mut self.journal);
            journal.iter().for_each(|&(entrant, _)| self.set_seats(entrant, None));
            journal.iter().for_each(|&(entrant, seats)| self.set_seats(entrant, seats));
            self.opened.clear();
        }
    }

    /// Makes the best improving move until there is none. The first `barred` of the journal stay out.
    fn refill(&mut self, barred: usize) {
        let (land, mut hopeful) = (self.land, Vec::new());
        loop {
            let blocked = self.blocked.as_flattened();
            let near = self.opened.ones().flat_map(|link| land.entrants_of[link].clone());
            hopeful.extend(near.filter(|&index| land.entrants[index].weight > blocked[land.entrants[index].cell]));
            self.opened.clear();
            let mut best = (0, VACANT);
            hopeful.retain(|&index| {
                let weight = land.entrants[index].weight;
                // What cannot beat the best move so far is looked at after that move.
                match weight - blocked[land.entrants[index].cell] {
                    ..=0 => return false,
                    most if most <= best.0 => return true,
                    _ => {}
                }
                let gain = weight - self.cost(index).0;
                let is_open = gain > 0 && self.journal[..barred].iter().all(|&(touched, _)| touched != index);
                if is_open && gain > best.0 {
                    best = (gain, index);
                }
                is_open
            });
            if best.1 == VACANT {
                return;
            }
            self.bring_in(best.1);
        }
    }

    /// The weight that must leave for an outsider, and the seats that it would get.
    fn cost(&self, index: usize) -> (i32, [Seat; 2]) {
        let (land, entrant) = (self.land, &self.land.entrants[index]);
        let seats = [0, 1].map(|end| self.cheapest_seat(entrant, end));
        let weight = |member: usize| land.entrants.get(member).map_or(0, |it| it.weight);
        let ousted = weight(seats[0].ousts) + if seats[1].ousts == seats[0].ousts { 0 } else { weight(seats[1].ousts) };
        (self.blocked.as_flattened()[entrant.cell].saturating_add(ousted), seats)
    }

    fn cheapest_seat(&self, entrant: &Entrant, end: usize) -> Seat {
        let (land, node) = (self.land, entrant.nodes[end]);
        if let Some(radio) = radios_in(entrant.radios[end] & !self.busy[node]).next() {
            return Seat { radio, ousts: VACANT };
        }
        let mut cheapest = (i32::MAX, Seat { radio: 0, ousts: VACANT });
        for radio in radios_in(entrant.radios[end]) {
            let ousts = self.holders[node][usize::from(radio)];
            let holder = &land.entrants[ousts];
            let can_move = holder.radios[usize::from(holder.nodes[1] == node)] & !self.busy[node] != 0;
            if can_move || land.instance.spectrum.overlap(entrant.channel, holder.channel) {
                return Seat { radio, ousts: VACANT };
            }
            if holder.weight < cheapest.0 {
                cheapest = (holder.weight, Seat { radio, ousts });
            }
        }
        cheapest.1
    }

    fn bring_in(&mut self, index: usize) {
        let (land, entrant, (_, seats)) = (self.land, &self.land.entrants[index], self.cost(index));
        let overlapping = land.instance.spectrum.overlapping(entrant.channel);
        for &link in &land.cluster.neighbours[entrant.link] {
            if self.blocked.as_flattened()[entrant.cell] == 0 {
                break;
            }
            while let Some(&member) = self.members_on[link].iter().find(|&&it| overlapping[land.entrants[it].channel]) {
                self.throw_out(member);
            }
        }
        seats.iter().filter(|seat| seat.ousts != VACANT).for_each(|seat| self.throw_out(seat.ousts));
        (0..2).for_each(|end| self.vacate(entrant.nodes[end], seats[end].radio));
        self.change(index, Some(seats.map(|seat| seat.radio)));
    }

    fn throw_out(&mut self, member: usize) {
        self.change(member, None);
        self.opened.extend(self.land.cluster.neighbours[self.land.entrants[member].link].iter().copied());
    }

    /// Moves the radio's holder, if it still has one, to a free radio.
    fn vacate(&mut self, node: usize, radio: u8) {
        let member = self.holders[node][usize::from(radio)];
        let (Some(holder), Some(&Some(mut seats))) = (self.land.entrants.get(member), self.seats.get(member)) else {
            return;
        };
        let end = usize::from(holder.nodes[1] == node);
        if let Some(free) = radios_in(holder.radios[end] & !self.busy[node]).next() {
            seats[end] = free;
            self.change(member, Some(seats));
        }
    }

    fn change(&mut self, index: usize, seats: Option<[u8; 2]>) {
        if self.journal.iter().all(|&(touched, _)| touched != index) {
            self.journal.push((index, self.seats[index]));
        }
        self.set_seats(index, seats);
    }

    fn set_seats(&mut self, index: usize, seats: Option<[u8; 2]>) {
        let (land, entrant) = (self.land, &self.land.entrants[index]);
        let old = std::mem::replace(&mut self.seats[index], seats);
        for (radios, holder) in [(old, VACANT), (seats, index)] {
            for (node, radio) in entrant.nodes.into_iter().zip(radios.into_iter().flatten()) {
                self.holders[node][usize::from(radio)] = holder;
                self.busy[node] ^= 1 << radio;
            }
        }
        let change = match (old, seats) {
            (None, Some(_)) => {
                self.members_on[entrant.link].push(index);
                entrant.weight
            }
            (Some(_), None) => {
                self.members_on[entrant.link].retain(|&member| member != index);
                -entrant.weight
            }
            _ => return,
        };
        self.total += i64::from(change);
        let groups = self.blocked.chunks_exact_mut(land.cluster.links.len()).zip(&land.overlap_masks[entrant.channel]);
        for (rows, mask) in groups.filter(|(_, mask)| **mask != [0; WIDTH]) {
            let changes = mask.map(|mask| mask & change);
            for &link in &land.cluster.neighbours[entrant.link] {
                rows[link] = std::array::from_fn(|place| rows[link][place].wrapping_add(changes[place]));
            }
        }
    }
}
