//! Searches for a valuable set under SINR. It proves nothing.
//!
//! This is the iterated local search of [`super::search`], with another answer to what a newcomer gains: it gets the rate
//! that the members leave it, and slows them down in turn.

use fearless_simd::{Level, dispatch};
use rand::Rng;
use rand_pcg::Pcg64Mcg;

use super::{
    NOISE,
    crossover::Exchange,
    graph::{Member, SetGraph},
    rated::RatedSet,
    search::Bid,
    settings::SUMMED_SEARCH,
    subset::{Mask, WIDTH, vertices_in},
    weights::Weights,
};
use crate::conflict::{LANES, Lanes};

/// A signal counts as at most this in [`SummedSearch::heard`], so that taking it away again leaves no error that matters.
const LOUDEST: f32 = 1e4;

pub struct SummedSearch<'a> {
    set: RatedSet<'a>,
    /// By channel and cluster: about the interference that each port would get. It rules out most outsiders at a glance.
    heard: Vec<Lanes>,
    instructions: Level,
    /// By node: the vertices that start or end there.
    at_node: Vec<Vec<u32>>,
    /// By group: the vertices whose arcs bid anything, and those that the refill has looked at.
    wanted: Vec<Mask>,
    seen: Vec<Mask>,
    /// By channel and port: [`RatedSet::loss_to_sender`], with the `version` of the set for which it was worked out.
    losses: Vec<(u32, f32)>,
    version: u32,
    /// The outsiders that would improve the set, each with its gain.
    hopeful: Vec<(u32, f32)>,
    /// The moves that have improved the set since it was loaded.
    moves: Vec<Exchange>,
}

impl<'a> SummedSearch<'a> {
    /// Nothing unless the instance is under SINR.
    pub fn new(graph: &'a SetGraph<'a>) -> Option<Self> {
        let (set, mut at_node) = (RatedSet::new(graph)?, vec![Vec::new(); graph.node_count()]);
        for (vertex, details) in (0..).zip(&graph.vertices) {
            for node in details.nodes {
                at_node[node].push(vertex);
            }
        }
        let channels = graph.instance.scenario.network.channels.len();
        Some(Self {
            heard: vec![[0.0; LANES]; channels * set.signals.table.clusters()],
            losses: vec![(0, 0.0); channels * set.signals.table.clusters() * LANES],
            version: 0,
            instructions: Level::new(),
            at_node,
            wanted: vec![0; graph.groups()],
            seen: vec![0; graph.groups()],
            hopeful: Vec::new(),
            moves: Vec::new(),
            set,
        })
    }

    /// See [`RatedSet::load`]. `weights` are those of the `bids`.
    pub fn load(&mut self, start: &[Member], (bids, weights): (&[Bid], &Weights), installed: (&[Member], f32)) {
        self.set.load(start, bids, installed);
        self.heard.fill([0.0; LANES]);
        weights.mark_positive(&mut self.wanted);
        let graph = self.set.graph;
        for member in start.iter().chain(installed.0) {
            for &vertex in graph.vertices_of(graph.vertices[member.vertex as usize].arc) {
                self.wanted[vertex / WIDTH] |= 1 << (vertex % WIDTH);
            }
        }
        self.set.adapt_all_rates();
        self.keep_if_better(0.0);
    }

    /// Ascending.
    pub fn members(&self) -> Vec<Member> {
        let mut members = Vec::from_iter(self.set.members());
        members.sort_unstable();
        members
    }

    /// Tries the `suggested` exchanges and then, if there are any `kicks`, local search. Returns the moves that have
    /// improved the set since it was loaded.
    pub fn improve(
        &mut self,
        suggested: &[Exchange],
        kicks: Option<usize>,
        weights: &Weights,
        random: &mut Pcg64Mcg,
    ) -> Vec<Exchange> {
        for exchange in suggested {
            self.try_exchange(exchange);
        }
        if let Some(kicks) = kicks {
            self.descend();
            for _ in 0..kicks {
                self.kick(weights, random);
            }
        }
        std::mem::take(&mut self.moves)
    }

    /// Makes an exchange that looks good by the likely conflicts, refills the gap, and keeps the result if it is better.
    fn try_exchange(&mut self, exchange: &Exchange) {
        self.set.imitate(exchange);
        self.set.speed_up_slowed();
        self.refill();
        self.keep_if_better(exchange.coming.first().map_or(0.0, |it| self.scale(it.vertex)));
    }

    /// Makes every single eviction and addition that pays.
    fn descend(&mut self) {
        for Member { vertex, .. } in self.members() {
            self.set.speed_up(vertex);
            self.keep_if_better(self.scale(vertex));
            if self.set.gain_of_evicting(vertex) > 0.0 {
                self.set.evict(vertex);
                self.set.adapt_all_rates();
                self.keep_if_better(self.scale(vertex));
            }
        }
        self.follow_senders();
        for group in 0..self.wanted.len() {
            for vertex in vertices_in(group, self.wanted[group]) {
                self.consider(vertex as u32);
            }
        }
        let mut hopeful = std::mem::take(&mut self.hopeful);
        hopeful.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        for (vertex, _) in hopeful.drain(..) {
            if self.gain_of_adding(vertex).is_some() {
                self.set.force(vertex, 0.0);
                self.keep_if_better(self.scale(vertex));
                self.follow_senders();
            }
        }
        self.hopeful = hopeful;
    }

    /// Forces an outsider in, refills the gap, and keeps the result if it is better.
    fn kick(&mut self, weights: &Weights, random: &mut Pcg64Mcg) {
        let count = self.set.graph.vertices.len() as u64;
        let draws =
            (0..SUMMED_SEARCH.draws_per_kick).map(|_| ((u64::from(random.random::<u32>()) * count) >> 32) as u32);
        let outsiders = draws.filter(|&it| count > 0 && weights[it as usize] > 0.0 && !self.set.contains(it));
        let Some(vertex) = outsiders.max_by(|&a, &b| weights[a as usize].total_cmp(&weights[b as usize])) else {
            return;
        };
        self.set.force(vertex, random.random());
        self.set.speed_up_slowed();
        let weight = weights[vertex as usize];
        if self.set.gained > -SUMMED_SEARCH.hopeless_loss * weight {
            self.refill();
        }
        self.keep_if_better(weight);
    }

    /// The size of a vertex's worth, which tells what gains are only noise.
    fn scale(&self, vertex: u32) -> f32 {
        self.set.worth_of_adding(vertex, 0).abs()
    }

    fn keep_if_better(&mut self, scale: f32) {
        if self.set.gained > NOISE * scale {
            self.moves.push(self.set.exchange());
            self.set.commit();
        } else {
            self.set.undo();
        }
    }

    /// Adds the best outsider near what the move has evicted or slowed, again and again. The evicted themselves stay out.
    fn refill(&mut self) {
        self.follow_senders();
        let graph = self.set.graph;
        for vertex in self.set.evicted().chain(self.set.slowed()) {
            for near in graph.neighbours(vertex as usize) {
                self.seen[near.group()] |= near.mask;
            }
            for &other in graph.vertices[vertex as usize].nodes.iter().flat_map(|&node| &self.at_node[node]) {
                self.seen[other as usize / WIDTH] |= 1 << (other as usize % WIDTH);
            }
        }
        for vertex in self.set.evicted() {
            self.seen[vertex as usize / WIDTH] &= !(1 << (vertex as usize % WIDTH));
        }
        for group in 0..self.seen.len() {
            for vertex in vertices_in(group, std::mem::take(&mut self.seen[group]) & self.wanted[group]) {
                self.consider(vertex as u32);
            }
        }
        let mut hopeful = std::mem::take(&mut self.hopeful);
        for _ in 0..SUMMED_SEARCH.most_refills {
            let Some(&(best, _)) = hopeful.iter().max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
            self.set.force(best, 0.0);
            self.follow_senders();
            hopeful.retain_mut(|(vertex, gain)| self.gain_of_adding(*vertex).map(|now| *gain = now).is_some());
        }
        hopeful.clear();
        self.hopeful = hopeful;
    }

    #[inline]
    fn consider(&mut self, vertex: u32) {
        if let Some(gain) = self.gain_of_adding(vertex) {
            self.hopeful.push((vertex, gain));
        }
    }

    /// About what forcing a vertex in would gain, at the rate that the interference at its receiver leaves it. Nothing
    /// unless that is a gain.
    #[inline]
    fn gain_of_adding(&mut self, vertex: u32) -> Option<f32> {
        let (set, signal) = (&self.set, self.set.signal(vertex));
        let first_port = usize::from(signal.channel) * set.signals.table.clusters() * LANES;
        let heard = self.heard.as_flattened()[first_port + signal.receiver as usize];
        let slowdown = set.signals.slowdown_at(signal, f64::from(heard)).filter(|_| !set.contains(vertex))?;
        let worth = Some(set.worth_of_adding(vertex, slowdown)).filter(|&worth| worth > 0.0)?;
        let (version, loss) = &mut self.losses[first_port + signal.sender as usize];
        if *version != self.version {
            (*version, *loss) = (self.version, set.loss_to_sender(vertex));
        }
        let pays = |gain: &f32| *gain > NOISE * worth;
        Some(Some(worth - *loss).filter(pays)? - set.loss_at_ends(vertex)).filter(pays)
    }

    /// Brings `heard` up to date, and forgets the `losses`.
    fn follow_senders(&mut self) {
        self.version += 1;
        let (table, clusters) = (&self.set.signals.table, self.set.signals.table.clusters());
        let mut switched = std::mem::take(&mut self.set.switched);
        // A move that was taken back has switched each of its vertices twice.
        switched.sort_unstable();
        dispatch!(self.instructions, _simd => {
            for same in switched.chunk_by(|a, b| a.0 == b.0) {
                let times: f32 = same.iter().map(|&(_, is_sending)| if is_sending { 1.0 } else { -1.0 }).sum();
                let own = self.set.signal(same[0].0);
                for &(channel, share) in table.heard_on(own.channel).iter().filter(|_| times != 0.0) {
                    let sums = &mut self.heard[usize::from(channel) * clusters..][..clusters];
                    for (sums, signals) in sums.iter_mut().zip(table.signals(own.sender, channel)) {
                        for (sum, &signal) in sums.iter_mut().zip(signals) {
                            *sum += times * share * if signal < LOUDEST { signal } else { LOUDEST };
                        }
                    }
                }
            }
        });
        switched.clear();
        self.set.switched = switched;
    }
}
