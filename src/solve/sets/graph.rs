//! The conflicts among some link-channels, laid out for vector instructions.

use std::{collections::HashMap, ops::Range};

use fixedbitset::FixedBitSet;

use crate::{
    model::{ChannelId, LinkId, NodeId},
    solve::problem::{ArcId, Instance, LinkChannel, LinkChannelId, TxOption, threads},
};

/// Vertices are handled this many at a time.
pub const WIDTH: usize = 8;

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
}

/// Some of the [`WIDTH`] vertices of one group.
#[derive(Clone, Copy)]
pub struct Subset(u32);

impl Subset {
    pub fn group(self) -> usize {
        (self.0 >> WIDTH) as usize
    }

    pub fn mask(self) -> u8 {
        self.0 as u8
    }
}

/// The vertices of a group that a mask holds.
pub fn vertices_in(group: usize, mut mask: u8) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(group * WIDTH + bit)
    })
}

/// Two vertices are adjacent if they conflict whatever radios they take. Each is adjacent to itself.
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
    node_numbers: HashMap<NodeId, usize>,
    links: FixedBitSet,
    link_vertices: HashMap<LinkId, Range<usize>>,
    rows: Vec<Box<[Subset]>>,
}

impl<'a> SetGraph<'a> {
    /// `link_channels` must be ascending.
    pub fn new(instance: &'a Instance<'a>, link_channels: &[LinkChannelId]) -> Self {
        let (mut arcs, mut arc_ranges, mut vertices) = (Vec::new(), Vec::new(), Vec::new());
        let (mut node_numbers, mut link_vertices) = (HashMap::new(), HashMap::<_, Range<usize>>::new());
        let mut links = FixedBitSet::with_capacity(instance.link_count());
        for same_arc in link_channels.chunk_by(|&a, &b| instance.link_channels[a].arc == instance.link_channels[b].arc)
        {
            let &LinkChannel { arc, link, ends, .. } = &instance.link_channels[same_arc[0]];
            let nodes = ends.map(|node| {
                let next = node_numbers.len();
                *node_numbers.entry(node).or_insert(next)
            });
            let range = vertices.len()..vertices.len() + same_arc.len();
            vertices.extend(same_arc.iter().map(|&link_channel| {
                let &LinkChannel { channel, rate, radios, .. } = &instance.link_channels[link_channel];
                Vertex { link_channel, arc: arcs.len(), channel, rate: rate as f32, nodes, radios }
            }));
            links.insert(link.into());
            link_vertices.entry(link).or_insert(range.clone()).end = range.end;
            arcs.push(arc);
            arc_ranges.push(range);
        }
        vertices.sort_by_key(|vertex| vertex.channel);
        let mut by_arc: Vec<usize> = (0..vertices.len()).collect();
        by_arc.sort_unstable_by_key(|&vertex| vertices[vertex].link_channel);
        let mut graph =
            Self { instance, vertices, arcs, arc_ranges, by_arc, node_numbers, links, link_vertices, rows: Vec::new() };

        let rows_of_arc = |arc: usize| {
            let own = || {
                graph
                    .vertices_of(arc)
                    .iter()
                    .map(|&vertex| &instance.link_channels[graph.vertices[vertex].link_channel])
            };
            let near = own().next().map(|link_channel| graph.near(link_channel.link)).unwrap_or_default();
            own().map(|link_channel| graph.conflicting(&near, link_channel, link_channel.radios)).collect::<Vec<_>>()
        };
        let mut rows = vec![Box::default(); graph.vertices.len()];
        let found = threads::map(graph.arcs.len(), rows_of_arc).into_iter().flatten();
        for (&vertex, row) in graph.by_arc.iter().zip(found) {
            rows[vertex] = row;
        }
        graph.rows = rows;
        graph
    }

    pub fn groups(&self) -> usize {
        self.vertices.len().div_ceil(WIDTH)
    }

    pub fn node_count(&self) -> usize {
        self.node_numbers.len()
    }

    pub fn node_number(&self, node: NodeId) -> Option<usize> {
        self.node_numbers.get(&node).copied()
    }

    pub fn vertices_of(&self, arc: usize) -> &[usize] {
        &self.by_arc[self.arc_ranges[arc].clone()]
    }

    pub fn vertex_of(&self, link_channel: LinkChannelId) -> Option<usize> {
        let place =
            self.by_arc.binary_search_by_key(&link_channel, |&vertex| self.vertices[vertex].link_channel).ok()?;
        Some(self.by_arc[place])
    }

    pub fn option(&self, Member { vertex, radios }: Member) -> TxOption {
        TxOption { link_channel: self.vertices[vertex as usize].link_channel, radios }
    }

    pub fn neighbours(&self, vertex: usize) -> &[Subset] {
        &self.rows[vertex]
    }

    /// The vertices that cannot send beside an option from outside the graph.
    pub fn blocked_by(&self, option: TxOption) -> Box<[Subset]> {
        let link_channel = &self.instance.link_channels[option.link_channel];
        self.conflicting(&self.near(link_channel.link), link_channel, option.masks())
    }

    /// The vertices of the links that conflict with `link`, ascending.
    fn near(&self, link: LinkId) -> Vec<usize> {
        let links = self.instance.conflicts.neighbours_among(link, &self.links);
        let mut near: Vec<usize> =
            links.flat_map(|other| &self.by_arc[self.link_vertices[&other].clone()]).copied().collect();
        near.sort_unstable();
        near
    }

    fn conflicting(&self, near: &[usize], link_channel: &LinkChannel, radios: [u16; 2]) -> Box<[Subset]> {
        let overlapping = self.instance.spectrum.overlapping(link_channel.channel);
        let only_radios = [0, 1].map(|end| {
            self.node_number(link_channel.ends[end]).zip(Some(radios[end])).filter(|it| it.1.is_power_of_two())
        });
        let mut row: Vec<Subset> = Vec::new();
        for &index in near {
            let other = &self.vertices[index];
            let needs_same_radio = |end: usize| only_radios.contains(&Some((other.nodes[end], other.radios[end])));
            if overlapping[other.channel] || needs_same_radio(0) || needs_same_radio(1) {
                match row.last_mut().filter(|last| last.group() == index / WIDTH) {
                    Some(last) => last.0 |= 1 << (index % WIDTH),
                    None => row.push(Subset(((index / WIDTH) << WIDTH | 1 << (index % WIDTH)) as u32)),
                }
            }
        }
        row.into()
    }

    /// Whether two vertices with a node in common are adjacent.
    pub fn exclude_each_other(&self, a: &Vertex, b: &Vertex) -> bool {
        let same_radio = |(one, other): (usize, usize)| {
            a.nodes[one] == b.nodes[other] && a.radios[one] == b.radios[other] && a.radios[one].is_power_of_two()
        };
        self.instance.spectrum.overlap(a.channel, b.channel)
            || [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().any(same_radio)
    }
}
