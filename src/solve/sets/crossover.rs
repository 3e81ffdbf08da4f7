//! The heaviest set that can be made of two others. Their conflicts form a bipartite graph, so a minimum cut finds it.

use std::iter::successors;

use super::{
    NOBODY, NOISE,
    graph::{Member, SetGraph},
    subset::{Mask, WIDTH, vertices_in},
};
use crate::model::MAX_RADIOS;

/// A conflict, over which a newcomer's weight flows to a member that it would displace.
#[derive(Clone, Copy)]
struct Edge {
    newcomer: u32,
    member: u32,
    flow: f32,
    /// The member's previous edge.
    previous: u32,
}

#[derive(Clone, Copy)]
struct Holder {
    /// The weight that it can still answer.
    room: f32,
    last_edge: u32,
    /// The search that last reached it. Those that a failed search reached must leave.
    reached: u32,
    /// By which edge, and from which member by which edge before that.
    way: [u32; 2],
}

const LEAVES: u32 = u32::MAX;

/// Members that leave a set, and those that take their place.
#[derive(Clone, Default)]
pub struct Exchange {
    pub leaving: Vec<Member>,
    pub coming: Vec<Member>,
}

impl Exchange {
    pub fn apply_to(&self, members: &mut Vec<Member>) {
        members.retain(|member| !self.leaving.contains(member));
        members.extend(&self.coming);
    }
}

pub struct Crossover<'a> {
    graph: &'a SetGraph<'a>,
    /// By group: the own set's vertices.
    inside: Vec<Mask>,
    /// By vertex, and by node and radio: the place in the own set.
    places: Vec<u32>,
    holders: Vec<[u32; MAX_RADIOS]>,
    members: Vec<Holder>,
    newcomers: Vec<Member>,
    edges: Vec<Edge>,
    /// For each newcomer, its first edge.
    starts: Vec<u32>,
    queue: Vec<u32>,
}

impl<'a> Crossover<'a> {
    pub fn new(graph: &'a SetGraph<'a>) -> Self {
        Self {
            graph,
            inside: vec![0; graph.groups()],
            places: vec![NOBODY; graph.vertices.len()],
            holders: vec![[NOBODY; MAX_RADIOS]; graph.node_count()],
            members: Vec::new(),
            newcomers: Vec::new(),
            edges: Vec::new(),
            starts: Vec::new(),
            queue: Vec::new(),
        }
    }

    /// Ties go to `own`. The result is in no order, and absent if it is `own` itself.
    pub fn best_of(
        &mut self,
        own: &[Member],
        other: impl Iterator<Item = Member>,
        weight_of: impl Fn(&Member) -> f32,
    ) -> Option<Vec<Member>> {
        self.begin(own, &weight_of);
        self.newcomers.clear();
        let mut searches = 0;
        for newcomer in other {
            let weight = if self.places[newcomer.vertex as usize] == NOBODY { weight_of(&newcomer) } else { 0.0 };
            if weight <= 0.0 {
                continue;
            }
            let index = self.newcomers.len() as u32;
            self.newcomers.push(newcomer);
            self.connect(newcomer, index);
            let mut left = weight;
            while left > NOISE * weight {
                searches += 1;
                let Some(sent) = self.augment(index, left, searches) else { break };
                left -= sent;
            }
        }
        for &member in own {
            self.register(member, NOBODY);
        }

        let mut best = Vec::new();
        for (&newcomer, range) in self.newcomers.iter().zip(self.starts.windows(2)) {
            let edges = &self.edges[range[0] as usize..range[1] as usize];
            if edges.iter().all(|edge| self.members[edge.member as usize].reached == LEAVES) {
                best.push(newcomer);
            }
        }
        if best.is_empty() {
            return None;
        }
        best.reserve(own.len());
        best.extend(own.iter().zip(&self.members).filter(|it| it.1.reached != LEAVES).map(|it| it.0));
        Some(best)
    }

    /// The difference between two sets, in parts that can each be made without the others. Members that are in
    /// nobody's way stay.
    pub fn exchanges(&mut self, own: &[Member], new: &[Member]) -> Vec<Exchange> {
        self.begin(own, |_| 0.0);
        let is_new = |member: &Member| own.get(self.places[member.vertex as usize] as usize) != Some(member);
        let mut waiting: Vec<Option<Member>> = new.iter().copied().filter(is_new).map(Some).collect();
        for (&newcomer, index) in waiting.iter().flatten().zip(0..) {
            self.connect(newcomer, index);
        }
        let mut exchanges = Vec::new();
        for first in 0..waiting.len() as u32 {
            let mut exchange = Exchange::default();
            self.queue.push(first);
            while let Some(index) = self.queue.pop().map(|it| it as usize) {
                let Some(newcomer) = waiting[index].take() else { continue };
                exchange.coming.push(newcomer);
                for edge in &self.edges[self.starts[index] as usize..self.starts[index + 1] as usize] {
                    let last = std::mem::replace(&mut self.members[edge.member as usize].last_edge, NOBODY);
                    if last != NOBODY {
                        exchange.leaving.push(own[edge.member as usize]);
                    }
                    let rivals = successors(self.edges.get(last as usize), |it| self.edges.get(it.previous as usize));
                    self.queue.extend(rivals.map(|it| it.newcomer));
                }
            }
            if !exchange.coming.is_empty() {
                exchanges.push(exchange);
            }
        }
        for &member in own {
            self.register(member, NOBODY);
        }
        exchanges
    }

    fn begin(&mut self, own: &[Member], weight_of: impl Fn(&Member) -> f32) {
        for (&member, place) in own.iter().zip(0..) {
            self.register(member, place);
        }
        let holder = |it: &Member| Holder { room: weight_of(it), last_edge: NOBODY, reached: 0, way: [NOBODY; 2] };
        self.members.clear();
        self.members.extend(own.iter().map(holder));
        self.edges.clear();
        self.queue.clear();
        self.starts.clear();
        self.starts.push(0);
    }

    fn register(&mut self, Member { vertex, radios, .. }: Member, place: u32) {
        let vertex = vertex as usize;
        self.inside[vertex / WIDTH] ^= 1 << (vertex % WIDTH);
        self.places[vertex] = place;
        for (node, radio) in self.graph.vertices[vertex].nodes.into_iter().zip(radios) {
            self.holders[node][usize::from(radio)] = place;
        }
    }

    fn connect(&mut self, Member { vertex, radios, .. }: Member, newcomer: u32) {
        let Self { graph, inside, places, holders, members, edges, .. } = self;
        let mut add = |member: u32| {
            let previous = std::mem::replace(&mut members[member as usize].last_edge, edges.len() as u32);
            edges.push(Edge { newcomer, member, flow: 0.0, previous });
        };
        for near in graph.neighbours(vertex as usize) {
            for it in vertices_in(near.group(), near.mask & inside[near.group()]) {
                add(places[it]);
            }
        }
        let nodes = graph.vertices[vertex as usize].nodes;
        for (node, radio) in nodes.into_iter().zip(radios) {
            let holder = holders[node][usize::from(radio)];
            if holder != NOBODY {
                add(holder);
            }
        }
        self.starts.push(self.edges.len() as u32);
    }

    /// Sends up to `most` from a newcomer to the nearest member with room. Without one, all that it reaches leave.
    fn augment(&mut self, source: u32, most: f32, search: u32) -> Option<f32> {
        self.queue.clear();
        let (mut found, mut next) = (self.reach_from(source, NOBODY, search), 0);
        while found.is_none() {
            let Some(&member) = self.queue.get(next) else {
                for &member in &self.queue {
                    self.members[member as usize].reached = LEAVES;
                }
                return None;
            };
            let mut back = self.members[member as usize].last_edge;
            while found.is_none()
                && let Some(&edge) = self.edges.get(back as usize)
            {
                if edge.flow > 0.0 && edge.newcomer != source {
                    found = self.reach_from(edge.newcomer, back, search);
                }
                back = edge.previous;
            }
            next += 1;
        }
        let sink = found? as usize;
        let before =
            |edges: &[Edge], [_, back]: [u32; 2]| Some(self.members[edges.get(back as usize)?.member as usize].way);
        let ways = successors(Some(self.members[sink].way), |&way| before(&self.edges, way));
        let flows = ways.filter_map(|[_, back]| self.edges.get(back as usize)).map(|edge| edge.flow);
        let sent = flows.fold(most.min(self.members[sink].room), f32::min);
        let mut way = Some(self.members[sink].way);
        while let Some([forth, back]) = way {
            self.edges[forth as usize].flow += sent;
            if let Some(edge) = self.edges.get_mut(back as usize) {
                edge.flow -= sent;
            }
            way = before(&self.edges, [forth, back]);
        }
        self.members[sink].room -= sent;
        Some(sent)
    }

    /// Queues the members in a newcomer's way, until one has room.
    fn reach_from(&mut self, newcomer: u32, back: u32, search: u32) -> Option<u32> {
        for forth in self.starts[newcomer as usize]..self.starts[newcomer as usize + 1] {
            let member = self.edges[forth as usize].member;
            let holder = &mut self.members[member as usize];
            if holder.reached < search {
                (holder.reached, holder.way) = (search, [forth, back]);
                if holder.room > 0.0 {
                    return Some(member);
                }
                self.queue.push(member);
            }
        }
        None
    }
}
