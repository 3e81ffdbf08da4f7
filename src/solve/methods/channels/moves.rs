//! The random changes that annealing tries. Each leaves sound trees, or reports that it must be undone.
//!
//! A hop may take a radio that others use and retune it. Their hops are then *broken*, and are repaired in
//! turn: by another channel, by another next hop, or by dragging the far radio along.

use rand::{Rng, seq::IndexedRandom};
use rand_pcg::Pcg64Mcg;

use super::{
    space::{Edge, WayId},
    trees::{RadioState, RoutingTrees, TreeHop, Vertex},
};
use crate::{
    model::{ChannelId, NodeId},
    solve::problem::radios_in,
};

/// A move that would repair more hops than this in each tree is given up.
const MOST_REPAIRS_PER_TREE: usize = 24;

/// The edges compared when a path is extended; the quickest wins.
const EDGES_COMPARED: usize = 3;

/// Whether radios that have users may be retuned.
#[derive(Clone, Copy, PartialEq)]
enum Force {
    Never,
    IfNeeded,
}

pub struct Mover {
    pub random: Pcg64Mcg,
    /// Next hops stay as they are.
    pub keeps_paths: bool,
    /// In the present move, radios of unequal widths may talk over the narrower channel. Otherwise one is retuned.
    mixes_widths: bool,
    /// Trees and vertices whose hops may be broken.
    suspects: Vec<(usize, NodeId)>,
}

impl Mover {
    pub fn new(seed: u128) -> Self {
        Self { random: Pcg64Mcg::new(seed), keeps_paths: false, mixes_widths: false, suspects: Vec::new() }
    }

    fn begin(&mut self, routing: &RoutingTrees) {
        self.suspects.clear();
        self.mixes_widths = routing.space.has_primaries && self.random.random();
    }

    /// Changes the hop of a vertex: its next hop, its channel, or the channel of one of its radios.
    pub fn change_hop(&mut self, routing: &mut RoutingTrees, tree: usize, at: NodeId) -> Option<()> {
        self.begin(routing);
        let hop = routing.trees[tree].vertices[at].hop?;
        let force = if self.random.random() { Force::IfNeeded } else { Force::Never };
        match (self.random.random_range(0..10), routing.link_channel(hop)) {
            (0..2, Some(_)) => {
                routing.set_hop(tree, at, None);
                let new = self.hop_over(routing, edge_of(routing, tree, at, hop)?, force).filter(|&new| new != hop)?;
                routing.set_hop(tree, at, Some(new));
            }
            (kind, Some(link_channel)) if kind < 4 || self.keeps_paths => {
                let end = self.random.random_range(0..2);
                let (node, number) = (link_channel.ends[end], hop.radios[end]);
                let radio = &routing.space.instance.scenario.network.nodes[node].radios[usize::from(number)];
                let channel = *radio.channels.choose(&mut self.random)?;
                if routing.serves(node, number, channel) {
                    return None;
                }
                self.retune(routing, node, number, channel)?;
            }
            _ => self.reroute(routing, tree, at, force)?,
        }
        self.repair(routing)
    }

    /// Gives a terminal its first path.
    pub fn connect(&mut self, routing: &mut RoutingTrees, terminal: usize) -> Option<()> {
        self.begin(routing);
        let (tree, end) = routing.start_path(terminal);
        self.extend(routing, tree, end, Force::IfNeeded, 1)?;
        self.repair(routing)
    }

    fn reroute(&mut self, routing: &mut RoutingTrees, tree: usize, at: NodeId, force: Force) -> Option<()> {
        let Vertex { hop, paths, traffic } = routing.trees[tree].vertices[at];
        if self.keeps_paths {
            return None;
        }
        let hop = hop?;
        routing.set_hop(tree, at, None);
        routing.send(tree, hop.to, -paths, traffic.map(|mbps| -mbps));
        let compared = self.random.random_range(1..=2);
        self.extend(routing, tree, at, force, compared)
    }

    /// Leads the paths that end at `at` on to the hub. For the first hop, only `compared` edges are compared.
    fn extend(
        &mut self,
        routing: &mut RoutingTrees,
        tree: usize,
        mut at: NodeId,
        force: Force,
        mut compared: usize,
    ) -> Option<()> {
        let graph = &routing.space.graphs[routing.trees[tree].graph];
        while at != graph.destination.0 {
            let (edges, first) = (&graph.edges[at], self.random.random_range(0..graph.edges[at].len().max(1)));
            let is_loop = |edge: &Edge| routing.path_from(tree, edge.to).last().is_some_and(|hop| hop.to == at);
            let drawn = edges[first..].iter().chain(&edges[..first]).filter(|edge| !is_loop(edge)).take(compared);
            let airtime = |edge: &Edge| edge.airtime + graph.distance[edge.to];
            let edge = drawn.min_by(|a, b| airtime(a).total_cmp(&airtime(b)))?;
            let (hop, Vertex { paths, traffic, .. }) =
                (self.hop_over(routing, edge, force)?, routing.trees[tree].vertices[at]);
            routing.set_hop(tree, at, Some(hop));
            (at, compared) = (routing.send(tree, edge.to, paths, traffic), EDGES_COMPARED);
        }
        Some(())
    }

    /// A random hop over `edge`, with its radios tuned.
    fn hop_over(&mut self, routing: &mut RoutingTrees, edge: &Edge, force: Force) -> Option<TreeHop> {
        // The ends at which a radio would have to be taken from others, and those at which it is tuned already.
        let effort = |way: WayId| {
            let Some(link_channel) = routing.space.ways[way].link_channel else { return (0, 2) };
            let link_channel = &routing.space.instance.link_channels[link_channel];
            (0..2).fold((0, 0), |(taken, tuned), end| {
                let (mut is_tuned, mut is_spare) = (false, false);
                for number in radios_in(link_channel.radios[end]) {
                    let has_users = routing.radios[routing.space.radio(link_channel.ends[end], number)].users > 0;
                    is_tuned |= has_users && routing.serves(link_channel.ends[end], number, link_channel.channel);
                    is_spare |= !has_users;
                }
                (taken + u32::from(!is_tuned && !is_spare), tuned + u32::from(is_tuned))
            })
        };
        let (mut chosen, mut total) = (None, 0);
        for way in edge.ways() {
            let weight = match (effort(way), force) {
                ((0, _), Force::Never) => 1,
                (_, Force::Never) => continue,
                ((_, tuned), Force::IfNeeded) => 1 + 4 * tuned.min(1),
            };
            total += weight;
            if total == weight || self.random.random_range(0..total) < weight {
                chosen = Some(way);
            }
        }
        self.tune(routing, chosen?, edge.to, None)
    }

    /// Finds a radio for each end of `way`. If one must be taken from others, it is that of `held`, or any.
    fn tune(&mut self, routing: &mut RoutingTrees, way: WayId, to: NodeId, held: Option<[u8; 2]>) -> Option<TreeHop> {
        let (space, mut hop) = (routing.space, TreeHop { way, to, radios: [0; 2] });
        let Some(link_channel) = routing.link_channel(hop) else { return Some(hop) };
        let mut may_stay_wide = self.mixes_widths;
        for (end, node) in link_channel.ends.into_iter().enumerate() {
            let salt = self.random.random::<u8>();
            let rank = |&number: &u8| {
                let radio = space.radio(node, number);
                let RadioState { users, channel, is_frozen } = routing.radios[radio];
                let order = match space.today[radio] {
                    Some(_) if users > 0 && channel == link_channel.channel => 0,
                    Some(today) if users == 0 && today == link_channel.channel => 1,
                    None => 2,
                    Some(_) if users == 0 => 2,
                    Some(_) if is_frozen => 5,
                    Some(_) => 4 - u8::from(held.is_some_and(|held| held[end] == number)),
                };
                (order, number ^ salt)
            };
            hop.radios[end] = radios_in(link_channel.radios[end]).min_by_key(rank)?;
            // Two wide radios would talk at their full width, so only one end may stay wide.
            if may_stay_wide
                && !routing.serves(node, hop.radios[end], link_channel.channel)
                && let Some(number) =
                    radios_in(link_channel.radios[end]).find(|&it| routing.is_wider(node, it, link_channel.channel))
            {
                (hop.radios[end], may_stay_wide) = (number, false);
            } else if !routing.serves(node, hop.radios[end], link_channel.channel) {
                self.retune(routing, node, hop.radios[end], link_channel.channel)?;
            }
        }
        Some(hop)
    }

    fn retune(&mut self, routing: &mut RoutingTrees, node: NodeId, number: u8, channel: ChannelId) -> Option<()> {
        let radio = routing.space.radio(node, number);
        let state = Some(routing.radios[radio]).filter(|state| !state.is_frozen)?;
        routing.set_radio(radio, RadioState { channel, ..state });
        if state.users > 0 {
            for (index, tree) in routing.trees.iter().enumerate() {
                let arrives = |other: &&NodeId| tree.vertices[**other].hop.is_some_and(|hop| hop.to == node);
                self.suspects.extend(
                    routing.space.neighbours[node].iter().filter(arrives).chain([&node]).map(|&at| (index, at)),
                );
            }
        }
        Some(())
    }

    fn repair(&mut self, routing: &mut RoutingTrees) -> Option<()> {
        let (tries_channels, tries_paths) = (self.random.random_ratio(2, 3), self.random.random_ratio(1, 2));
        let mut repairs_left = MOST_REPAIRS_PER_TREE * routing.trees.len();
        while let Some((tree, at)) = self.suspects.pop() {
            let Some(hop) = routing.trees[tree].vertices[at].hop else { continue };
            let Some(link_channel) = routing.link_channel(hop) else { continue };
            let is_broken =
                |&end: &usize| !routing.serves(link_channel.ends[end], hop.radios[end], link_channel.channel);
            let Some(end) = (0..2).find(is_broken) else { continue };
            let channel = routing.radios[routing.space.radio(link_channel.ends[end], hop.radios[end])].channel;
            let edge = edge_of(routing, tree, at, hop)?;
            if self.mixes_widths
                && let Some(narrower) = routing.hop_between(edge, hop.radios)
            {
                routing.set_hop(tree, at, Some(narrower));
                continue;
            }
            repairs_left = repairs_left.checked_sub(1)?;
            routing.set_hop(tree, at, None);
            let mut repaired = if tries_channels { self.hop_over(routing, edge, Force::Never) } else { None };
            if repaired.is_none() && tries_channels && tries_paths && self.detour(routing, tree, at, hop) {
                continue;
            }
            if repaired.is_none() {
                let is_on_channel =
                    |&way: &WayId| routing.link_channel(TreeHop { way, ..hop }).is_some_and(|it| it.channel == channel);
                repaired = self.tune(routing, edge.ways().find(is_on_channel)?, hop.to, Some(hop.radios));
            }
            routing.set_hop(tree, at, Some(repaired?));
        }
        Some(())
    }

    /// Joins `at`, whose `old` hop is unset, to another part of its tree without taking a radio.
    fn detour(&mut self, routing: &mut RoutingTrees, tree: usize, at: NodeId, old: TreeHop) -> bool {
        let graph = &routing.space.graphs[routing.trees[tree].graph];
        let first = self.random.random_range(0..graph.edges[at].len());
        for edge in graph.edges[at][first..].iter().chain(&graph.edges[at][..first]) {
            let end = routing.path_from(tree, edge.to).last().map_or(edge.to, |hop| hop.to);
            if self.keeps_paths || edge.to == old.to || end != graph.destination.0 {
                continue;
            }
            if let Some(hop) = self.hop_over(routing, edge, Force::Never) {
                let Vertex { paths, traffic, .. } = routing.trees[tree].vertices[at];
                routing.set_hop(tree, at, Some(hop));
                routing.send(tree, hop.to, paths, traffic);
                routing.send(tree, old.to, -paths, traffic.map(|mbps| -mbps));
                return true;
            }
        }
        false
    }
}

fn edge_of<'a>(routing: &RoutingTrees<'a>, tree: usize, at: NodeId, hop: TreeHop) -> Option<&'a Edge> {
    routing.space.graphs[routing.trees[tree].graph].edges[at].iter().find(|edge| edge.to == hop.to)
}
