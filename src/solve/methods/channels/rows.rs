//! The limits by which annealing judges a set of trees. A row's load is 1 when its limit is just met.
//!
//! Rows are kept in blocks of eight that tend to hold the same links, so that a hop touches few blocks
//! and each is one run of vector instructions.

use std::collections::{BTreeMap, HashSet};

use super::space::{SearchSpace, WayId};
use crate::{
    model::{Indexed, LinkId, NodeId},
    solve::bound::cliques,
};

pub const WIDTH: usize = 8;
pub type RowBlock = [f32; WIDTH];

/// Contention limits only the links that send. So a link's row starts this far below 0, where no load can bring it to
/// matter, and rises by as much while the link is in use.
const DORMANT: f32 = 16.0;

/// A limit of 0 is taken as one that a typical demand overloads this many times.
const WORST_OVERLOAD: f64 = 1e4;

/// Coefficients by block.
type Footprint = Vec<(usize, RowBlock)>;

fn put(footprint: &mut Footprint, block: usize, cell: usize, coefficient: f64) {
    let place = footprint.iter().rposition(|&(known, _)| known == block).unwrap_or_else(|| {
        footprint.push((block, [0.0; WIDTH]));
        footprint.len() - 1
    });
    footprint[place].1[cell] = coefficient as f32;
}

pub struct Rows<'a> {
    space: &'a SearchSpace<'a>,
    /// Each block's loads without traffic.
    pub idle: Vec<RowBlock>,
    /// By link, per unit of airtime. The blocks are those of the first channel group, and the blocks of each further
    /// group follow directly.
    of_link: Vec<Footprint>,
    /// By arc, per Mbit/s: the side limits.
    of_arc: Vec<Footprint>,
    /// By node, per unit of airtime on its hopping radios.
    of_node: Vec<Footprint>,
    /// By node and channel, per unit of airtime: its rows for adjacent channels. Empty for a node that needs none.
    of_mast: Vec<Vec<Footprint>>,
    /// Under CSMA, the first block of the contention rows, which are in the order of the links.
    first_contention: Option<usize>,
    /// The blocks of cliques that still have room, and how many each holds.
    open: BTreeMap<usize, usize>,
    known: HashSet<Vec<LinkId>>,
}

impl<'a> Rows<'a> {
    pub fn new(space: &'a SearchSpace<'a>) -> Self {
        let (instance, network) = (space.instance, &space.instance.scenario.network);
        let mut rows = Self {
            space,
            idle: Vec::new(),
            of_link: vec![Vec::new(); network.links.len()],
            of_arc: vec![Vec::new(); instance.arcs.len()],
            of_node: vec![Vec::new(); network.nodes.len()],
            of_mast: vec![Vec::new(); network.nodes.len()],
            first_contention: None,
            open: BTreeMap::new(),
            known: HashSet::new(),
        };
        rows.add_side_limits();
        rows.add_hopping_radios();
        rows.add_masts();
        rows.add_contention();
        for link in
            (0..network.links.len()).map(LinkId::from).filter(|&it| instance.link_channels_of(it).next().is_some())
        {
            if rows.of_link[link].iter().all(|&(block, _)| rows.idle[block][0] < 0.0) {
                rows.add_clique(vec![link], |_| 0.0);
            }
        }
        rows
    }

    fn channel_groups(&self) -> usize {
        self.space.instance.spectrum.groups.len()
    }

    /// Returns the first of them.
    fn add_blocks(&mut self, count: usize, load: f32) -> usize {
        self.idle.resize(self.idle.len() + count, [load; WIDTH]);
        self.idle.len() - count
    }

    fn add_side_limits(&mut self) {
        let instance = self.space.instance;
        let first = self.add_blocks(instance.side_limits.len().div_ceil(WIDTH), 0.0);
        let largest = instance.scenario.planned_demands().map(|(_, demand)| demand.rate).fold(0.0, f64::max);
        for (arc, footprint) in instance.arcs.iter().zip(&mut self.of_arc) {
            for &(limit, charge) in &arc.charges {
                let amount = instance.side_limits[limit].amount;
                let coefficient = if amount > 0.0 { charge / amount } else { WORST_OVERLOAD / largest };
                put(footprint, first + limit / WIDTH, limit % WIDTH, coefficient);
            }
        }
    }

    fn add_hopping_radios(&mut self) {
        let nodes = &self.space.instance.scenario.network.nodes;
        let first = self.add_blocks(nodes.len().div_ceil(WIDTH), 0.0);
        for (index, node) in nodes.iter().enumerate() {
            let hopping = node.radios.iter().filter(|radio| !radio.is_fixed).count();
            if hopping > 0 {
                put(&mut self.of_node[index], first + index / WIDTH, index % WIDTH, (hopping as f64).recip());
            }
        }
    }

    fn add_masts(&mut self) {
        let (network, groups) = (&self.space.instance.scenario.network, &self.space.instance.spectrum.mast_groups);
        for node in (0..network.nodes.len()).filter(|&node| !groups.is_empty() && network.nodes[node].radios.len() > 1)
        {
            let first = self.add_blocks(groups.len().div_ceil(WIDTH), 0.0);
            self.of_mast[node].resize(network.channels.len(), Vec::new());
            for (row, group) in groups.iter().enumerate() {
                for &channel in group {
                    put(&mut self.of_mast[node][channel], first + row / WIDTH, row % WIDTH, 1.0);
                }
            }
        }
    }

    fn add_contention(&mut self) {
        let (instance, network, channel_groups) =
            (self.space.instance, &self.space.instance.scenario.network, self.channel_groups());
        let Some(contention) = &instance.contention else { return };
        let first = self.add_blocks(network.links.len().div_ceil(WIDTH) * channel_groups, -DORMANT);
        self.first_contention = Some(first);
        let demands = self.space.graphs.iter().filter(|graph| !graph.members.is_empty());
        let edges = demands.flat_map(|graph| graph.edges.iter().flatten());
        let ways = edges.filter_map(|edge| self.space.ways[edge.ways().next()?].link_channel);
        let usable: std::collections::BTreeSet<_> =
            ways.map(|link_channel| instance.link_channels[link_channel].link).collect();
        for &link in &usable {
            let (block, cell) = (first + usize::from(link) / WIDTH * channel_groups, usize::from(link) % WIDTH);
            for (rival, charge) in contention.rivals(network, link) {
                put(&mut self.of_link[rival], block, cell, charge);
            }
        }
    }

    /// Grows `links` to a maximal clique and gives it a row on every channel group. Returns whether it is new.
    fn add_clique(&mut self, mut links: Vec<LinkId>, wanted: impl Fn(LinkId) -> f64) -> bool {
        cliques::grow(&self.space.instance.likely_conflicts, &mut links, wanted);
        if !self.known.insert(links.clone()) {
            return false;
        }
        let mut shared: BTreeMap<usize, usize> = BTreeMap::new();
        for &(block, _) in links.iter().flat_map(|&link| &self.of_link[link]).filter(|it| self.open.contains_key(&it.0))
        {
            *shared.entry(block).or_default() += 1;
        }
        let closest = shared.into_iter().filter(|&(_, count)| 3 * count >= links.len()).max_by_key(|&(_, count)| count);
        let block = closest.map_or_else(|| self.add_blocks(self.channel_groups(), 0.0), |(block, _)| block);
        let cell = self.open.remove(&block).unwrap_or(0);
        if cell + 1 < WIDTH {
            self.open.insert(block, cell + 1);
        }
        for link in links {
            put(&mut self.of_link[link], block, cell, 1.0);
        }
        true
    }

    /// Adds the cliques that this traffic loads beyond `least`, unless a row already shows about as much in `loads`.
    /// Returns whether there were any.
    pub fn add_heavy_cliques(
        &mut self,
        traffic: impl Iterator<Item = (WayId, f64)>,
        loads: &[RowBlock],
        least: f64,
    ) -> bool {
        const CLEARLY: f64 = 1.02;
        let instance = self.space.instance;
        let mut in_group = vec![vec![0.0; instance.link_count()]; self.channel_groups()];
        let mut on_any = vec![0.0; instance.link_count()];
        for (way, mbps) in traffic {
            let Some(link_channel) = self.space.ways[way].link_channel.map(|id| &instance.link_channels[id]) else {
                continue;
            };
            for &channel_group in &instance.spectrum.groups_of[link_channel.channel] {
                in_group[channel_group][link_channel.link] += mbps / link_channel.rate;
            }
            on_any[link_channel.link] += mbps / link_channel.rate;
        }
        let mut is_any_new = false;
        for (channel_group, airtime) in in_group.indexed::<usize>() {
            for links in cliques::heavy_cliques(&instance.likely_conflicts, airtime, least) {
                let load: f64 = links.iter().map(|&link| airtime[link]).sum();
                let shown = |&link: &LinkId| {
                    let blocks = self.of_link[link]
                        .iter()
                        .filter_map(|(block, own)| Some((loads.get(block + channel_group)?, own)));
                    blocks.map(|(loads, own)| highest_of(loads, own)).fold(0.0, f32::max)
                };
                if links.iter().any(|link| load > CLEARLY * f64::from(shown(link))) {
                    is_any_new |= self.add_clique(links, |link| on_any[link]);
                }
            }
        }
        is_any_new
    }

    /// Shows `visit` each block that a way loads, with its coefficients and their factor per Mbit/s.
    /// `hops` tells at which ends it uses a hopping radio.
    pub fn visit(&self, way: WayId, hops: [bool; 2], mut visit: impl FnMut(usize, &RowBlock, f64)) {
        let (instance, way) = (self.space.instance, &self.space.ways[way]);
        for (block, own) in &self.of_arc[way.arc] {
            visit(*block, own, 1.0);
        }
        let Some(link_channel) = way.link_channel.map(|id| &instance.link_channels[id]) else { return };
        for &channel_group in &instance.spectrum.groups_of[link_channel.channel] {
            for (block, own) in &self.of_link[link_channel.link] {
                visit(block + channel_group, own, way.airtime);
            }
        }
        let on_mast = |&node: &NodeId| self.of_mast[node].get(usize::from(link_channel.channel));
        for (block, own) in link_channel.ends.iter().filter_map(on_mast).flatten() {
            visit(*block, own, way.airtime);
        }
        let hopping = link_channel.ends.into_iter().zip(hops).filter(|&(_, hops)| hops);
        for (block, own) in hopping.flat_map(|(node, _): (NodeId, bool)| &self.of_node[node]) {
            visit(*block, own, way.airtime);
        }
    }

    /// Shows `visit` what wakes the contention rows of a way that comes into use.
    pub fn wake(&self, way: WayId, mut visit: impl FnMut(usize, &RowBlock)) {
        let instance = self.space.instance;
        let Some((first, link_channel)) = self.first_contention.zip(self.space.ways[way].link_channel) else { return };
        let (link, channel) =
            (usize::from(instance.link_channels[link_channel].link), instance.link_channels[link_channel].channel);
        let rise = std::array::from_fn(|cell| if cell == link % WIDTH { DORMANT } else { 0.0 });
        for channel_group in &instance.spectrum.groups_of[channel] {
            visit(first + link / WIDTH * self.channel_groups() + channel_group, &rise);
        }
    }
}

/// The highest of the `loads` in which `own` has a part.
pub fn highest_of(loads: &RowBlock, own: &RowBlock) -> f32 {
    loads.iter().zip(own).map(|(&load, &part)| if part > 0.0 { load } else { 0.0 }).fold(0.0, f32::max)
}
