//! The conflicts among some link-channels, laid out for vector instructions.

use std::ops::Range;

use fixedbitset::FixedBitSet;

use super::subset::{self, Subset};
use crate::{
    model::{ChannelId, LinkId, NodeId},
    solve::problem::{ArcId, Instance, LinkChannel, LinkChannelId, TxOption, threads},
};

/// A thread lists the neighbours of this many arcs at a time, in one buffer.
const ARCS_PER_JOB: usize = 16;

/// A link-channel, with its arc and its nodes numbered within the graph.
pub struct Vertex {
    pub link_channel: LinkChannelId,
    pub arc: usize,
    pub channel: ChannelId,
    pub rate: f32,
    pub nodes: [usize; 2],
    pub radios: [u16; 2],
}

/// A vertex in a set, with its radio at each end.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Member {
    pub vertex: u32,
    pub radios: [u8; 2],
    /// See [`TxOption::slowdown`].
    pub slowdown: u8,
}

/// Two vertices are adjacent if they conflict whatever radios they take. Each is adjacent to itself. Under SINR these are
/// the likely conflicts, which only say where to look.
pub struct SetGraph<'a> {
    pub instance: &'a Instance<'a>,
    /// By channel and then by link, so that a vertex's neighbours fill few groups.
    pub vertices: Vec<Vertex>,
    /// Ascending.
    pub arcs: Vec<ArcId>,
    /// By arc, as places in `by_arc`.
    arc_ranges: Vec<Range<usize>>,
    /// The vertices in the order of their link-channels.
    by_arc: Vec<usize>,
    /// By the instance's node.
    node_numbers: Vec<Option<u32>>,
    node_count: usize,
    links: FixedBitSet,
    /// By the instance's link, as places in `by_arc`.
    link_ranges: Vec<Range<u32>>,
    /// By vertex: its neighbours, as places in `subsets`.
    rows: Vec<Range<usize>>,
    subsets: Vec<Subset>,
}

/// The vertices of the links that conflict with one link.
#[derive(Default)]
struct Surroundings {
    by_channel: Vec<Vec<Subset>>,
    /// Those at a node of that link that may conflict with it on a channel that does not overlap, each with its radios at
    /// either end. They have only one radio there, or some channels are adjacent.
    at_ends: Vec<(usize, [u16; 2])>,
}

impl<'a> SetGraph<'a> {
    /// `link_channels` must be ascending.
    pub fn new(instance: &'a Instance<'a>, link_channels: &[LinkChannelId]) -> Self {
        let mut graph = Self {
            instance,
            vertices: Vec::with_capacity(link_channels.len()),
            arcs: Vec::new(),
            arc_ranges: Vec::new(),
            by_arc: vec![0; link_channels.len()],
            node_numbers: vec![None; instance.scenario.network.nodes.len()],
            node_count: 0,
            links: FixedBitSet::with_capacity(instance.link_count()),
            link_ranges: vec![0..0; instance.link_count()],
            rows: vec![0..0; link_channels.len()],
            subsets: Vec::new(),
        };
        for same_arc in link_channels.chunk_by(|&a, &b| instance.link_channels[a].arc == instance.link_channels[b].arc)
        {
            graph.add_arc(same_arc);
        }
        graph.vertices.sort_by_key(|vertex| vertex.channel);
        for (vertex, details) in graph.vertices.iter().enumerate() {
            graph.by_arc[link_channels.partition_point(|&it| it < details.link_channel)] = vertex;
        }

        let jobs: Vec<&[Range<usize>]> = graph.arc_ranges.chunks(ARCS_PER_JOB).collect();
        for (subsets, rows) in threads::map(jobs.len(), |job| graph.list_neighbours(jobs[job])) {
            let offset = graph.subsets.len();
            for (vertex, row) in rows {
                graph.rows[vertex] = offset + row.start..offset + row.end;
            }
            graph.subsets.extend(subsets);
        }
        graph
    }

    fn add_arc(&mut self, link_channels: &[LinkChannelId]) {
        let &LinkChannel { arc, link, ends, .. } = &self.instance.link_channels[link_channels[0]];
        let nodes = ends.map(|node| {
            *self.node_numbers[node].get_or_insert_with(|| {
                self.node_count += 1;
                self.node_count as u32 - 1
            }) as usize
        });
        let first = self.vertices.len();
        for &link_channel in link_channels {
            let &LinkChannel { channel, rate, radios, .. } = &self.instance.link_channels[link_channel];
            self.vertices.push(Vertex {
                link_channel,
                arc: self.arcs.len(),
                channel,
                rate: rate as f32,
                nodes,
                radios,
            });
        }
        if !self.links.put(link.into()) {
            self.link_ranges[link].start = first as u32;
        }
        self.link_ranges[link].end = self.vertices.len() as u32;
        self.arcs.push(arc);
        self.arc_ranges.push(first..self.vertices.len());
    }

    /// The neighbours of the vertices of some arcs, one after the other, and where those of each vertex are.
    fn list_neighbours(&self, arc_ranges: &[Range<usize>]) -> (Vec<Subset>, Vec<(usize, Range<usize>)>) {
        let (mut subsets, mut rows) = (Vec::new(), Vec::new());
        let (mut around, mut row) = (Surroundings::default(), Vec::new());
        let link_channel_of = |vertex: usize| &self.instance.link_channels[self.vertices[vertex].link_channel];
        for range in arc_ranges {
            self.survey(link_channel_of(self.by_arc[range.start]).link, &mut around);
            for &vertex in &self.by_arc[range.clone()] {
                self.conflicting(&around, self.vertices[vertex].channel, self.vertices[vertex].radios, &mut row);
                rows.push((vertex, subsets.len()..subsets.len() + row.len()));
                subsets.append(&mut row);
            }
        }
        (subsets, rows)
    }

    pub fn groups(&self) -> usize {
        self.vertices.len().div_ceil(subset::WIDTH)
    }

    pub fn node_count(&self) -> usize {
        self.node_count
    }

    pub fn node_number(&self, node: NodeId) -> Option<usize> {
        self.node_numbers[node].map(|number| number as usize)
    }

    pub fn vertices_of(&self, arc: usize) -> &[usize] {
        &self.by_arc[self.arc_ranges[arc].clone()]
    }

    fn vertex_of(&self, link_channel: LinkChannelId) -> Option<usize> {
        let place =
            self.by_arc.binary_search_by_key(&link_channel, |&vertex| self.vertices[vertex].link_channel).ok()?;
        Some(self.by_arc[place])
    }

    pub fn option(&self, Member { vertex, radios, slowdown }: Member) -> TxOption {
        TxOption { link_channel: self.vertices[vertex as usize].link_channel, radios, slowdown }
    }

    /// Nothing if the graph lacks its link-channel.
    pub fn member(&self, TxOption { link_channel, radios, slowdown }: TxOption) -> Option<Member> {
        Some(Member { vertex: self.vertex_of(link_channel)? as u32, radios, slowdown })
    }

    #[inline]
    pub fn rate_fraction(&self, member: Member) -> f32 {
        if member.slowdown == 0 { 1.0 } else { self.instance.rate_fraction(self.option(member)) as f32 }
    }

    /// Mbit/s.
    #[inline]
    pub fn rate(&self, member: Member) -> f32 {
        self.vertices[member.vertex as usize].rate * self.rate_fraction(member)
    }

    pub fn neighbours(&self, vertex: usize) -> &[Subset] {
        &self.subsets[self.rows[vertex].clone()]
    }

    pub fn conflict(&self, a: Member, b: Member) -> bool {
        let (instance, [a, b]) = (self.instance, [a, b].map(|member| self.option(member)));
        let [one, other] = [a, b].map(|option| instance.link_channels[option.link_channel].link);
        instance.conflicts.conflict(one, other) && instance.clash(a, b)
    }

    /// The vertices that cannot send beside an option from outside the graph.
    pub fn blocked_by(&self, option: TxOption) -> Vec<Subset> {
        let link_channel = &self.instance.link_channels[option.link_channel];
        let (mut around, mut blocked) = (Surroundings::default(), Vec::new());
        self.survey(link_channel.link, &mut around);
        self.conflicting(&around, link_channel.channel, option.masks(), &mut blocked);
        blocked
    }

    /// Replaces `around` by the surroundings of `link`.
    fn survey(&self, link: LinkId, around: &mut Surroundings) {
        let network = &self.instance.scenario.network;
        around.by_channel.resize(network.channels.len(), Vec::new());
        for set in &mut around.by_channel {
            set.clear();
        }
        around.at_ends.clear();
        let has_adjacent_channels = self.instance.spectrum.has_adjacent_channels();
        let ends = network.links[link].ends();
        for other in self.instance.likely_conflicts.neighbours_among(link, &self.links) {
            let Range { start, end } = self.link_ranges[other];
            let vertices = &self.by_arc[start as usize..end as usize];
            for &vertex in vertices {
                subset::insert(&mut around.by_channel[self.vertices[vertex].channel], vertex);
            }
            let meeting = ends.map(|node| network.links[other].ends().iter().position(|&end| end == node));
            if meeting != [None; 2] {
                for &vertex in vertices {
                    let radios = meeting.map(|end| end.map_or(0, |end| self.vertices[vertex].radios[end]));
                    if has_adjacent_channels || radios.iter().any(|mask| mask.is_power_of_two()) {
                        around.at_ends.push((vertex, radios));
                    }
                }
            }
        }
    }

    /// Adds to `row` the vertices that conflict with a link's sending on `channel`, whichever of `radios` it takes.
    fn conflicting(&self, around: &Surroundings, channel: ChannelId, radios: [u16; 2], row: &mut Vec<Subset>) {
        let overlapping = self.instance.spectrum.overlapping(channel);
        for (set, &overlaps) in around.by_channel.iter().zip(overlapping) {
            if overlaps {
                subset::append(row, set);
            }
        }
        for &(vertex, theirs) in &around.at_ends {
            let needs_same_radio = |end: usize| radios[end] == theirs[end] && radios[end].is_power_of_two();
            let other = self.vertices[vertex].channel;
            if !overlapping[other]
                && (needs_same_radio(0) || needs_same_radio(1) || self.instance.spectrum.clash_on_mast(channel, other))
            {
                subset::insert(row, vertex);
            }
        }
    }

    /// Whether two vertices with a node in common have an edge between them.
    pub fn exclude_each_other(&self, a: &Vertex, b: &Vertex) -> bool {
        let same_radio = |(one, other): (usize, usize)| {
            a.nodes[one] == b.nodes[other] && a.radios[one] == b.radios[other] && a.radios[one].is_power_of_two()
        };
        self.instance.spectrum.clash_on_mast(a.channel, b.channel)
            || [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().any(same_radio)
    }
}
