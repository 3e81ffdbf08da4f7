//! The random changes that annealing tries. Each leaves a sound forest, or reports that it must be undone.
//!
//! A hop may take a radio that others use and retune it. Their hops are then *broken*, and are mended in
//! turn: by another channel, by another next hop, or by dragging the far radio along.

use rand::{Rng, seq::IndexedRandom};
use rand_pcg::Pcg64Mcg;

use super::{
    forest::{Forest, Hop, Radio, Vertex},
    ground::{Step, WayId},
};
use crate::{
    model::{ChannelId, NodeId},
    solve::problem::radios_in,
};

/// A move that would mend more hops than this in each tree is given up.
const MOST_MENDS_PER_TREE: usize = 24;

/// The steps compared when a path is extended; the quickest wins.
const STEPS_COMPARED: usize = 3;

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
    /// Trees and vertices whose hops may be broken.
    suspects: Vec<(usize, NodeId)>,
}

impl Mover {
    pub fn new(seed: u128) -> Self {
        Self { random: Pcg64Mcg::new(seed), keeps_paths: false, suspects: Vec::new() }
    }

    /// Changes the hop of a vertex: its next hop, its channel, or the channel of one of its radios.
    pub fn change_hop(&mut self, forest: &mut Forest, tree: usize, at: NodeId) -> Option<()> {
        self.suspects.clear();
        let hop = forest.trees[tree].vertices[at].hop?;
        let force = if self.random.random() { Force::IfNeeded } else { Force::Never };
        match (self.random.random_range(0..10), forest.link_channel(hop)) {
            (0..2, Some(_)) => {
                forest.set_hop(tree, at, None);
                let new = self.hop_over(forest, step_of(forest, tree, at, hop)?, force).filter(|&new| new != hop)?;
                forest.set_hop(tree, at, Some(new));
            }
            (kind, Some(link_channel)) if kind < 4 || self.keeps_paths => {
                let end = self.random.random_range(0..2);
                let (node, number) = (link_channel.ends[end], hop.radios[end]);
                let radio = &forest.ground.instance.scenario.network.nodes[node].radios[usize::from(number)];
                let channel = *radio.channels.choose(&mut self.random)?;
                (!forest.serves(node, number, channel)).then_some(())?;
                self.retune(forest, node, number, channel)?;
            }
            _ => self.reroute(forest, tree, at, force)?,
        }
        self.mend(forest)
    }

    /// Gives a rider its first path.
    pub fn connect(&mut self, forest: &mut Forest, rider: usize) -> Option<()> {
        self.suspects.clear();
        let (tree, end) = forest.board(rider);
        self.extend(forest, tree, end, Force::IfNeeded, 1)?;
        self.mend(forest)
    }

    fn reroute(&mut self, forest: &mut Forest, tree: usize, at: NodeId, force: Force) -> Option<()> {
        let Vertex { hop, paths, traffic } = forest.trees[tree].vertices[at];
        let hop = hop.filter(|_| !self.keeps_paths)?;
        forest.set_hop(tree, at, None);
        forest.send(tree, hop.to, -paths, traffic.map(|mbps| -mbps));
        let compared = self.random.random_range(1..=2);
        self.extend(forest, tree, at, force, compared)
    }

    /// Leads the paths that end at `at` on to the hub. For the first hop, only `compared` steps are compared.
    fn extend(
        &mut self,
        forest: &mut Forest,
        tree: usize,
        mut at: NodeId,
        force: Force,
        mut compared: usize,
    ) -> Option<()> {
        let graph = &forest.ground.graphs[forest.trees[tree].graph];
        while at != graph.destination.0 {
            let (steps, first) = (&graph.steps[at], self.random.random_range(0..graph.steps[at].len().max(1)));
            let is_loop = |step: &Step| forest.path_from(tree, step.to).last().is_some_and(|hop| hop.to == at);
            let drawn = steps[first..].iter().chain(&steps[..first]).filter(|step| !is_loop(step)).take(compared);
            let airtime = |step: &Step| step.airtime + graph.distance[step.to];
            let step = drawn.min_by(|a, b| airtime(a).total_cmp(&airtime(b)))?;
            let (hop, Vertex { paths, traffic, .. }) =
                (self.hop_over(forest, step, force)?, forest.trees[tree].vertices[at]);
            forest.set_hop(tree, at, Some(hop));
            (at, compared) = (forest.send(tree, step.to, paths, traffic), STEPS_COMPARED);
        }
        Some(())
    }

    /// A random hop over `step`, with its radios tuned.
    fn hop_over(&mut self, forest: &mut Forest, step: &Step, force: Force) -> Option<Hop> {
        // The ends at which a radio would have to be taken from others, and those at which it is tuned already.
        let effort = |way: WayId| {
            let Some(link_channel) = forest.ground.ways[way].link_channel else { return (0, 2) };
            let link_channel = &forest.ground.instance.link_channels[link_channel];
            (0..2).fold((0, 0), |(taken, tuned), end| {
                let (mut is_tuned, mut is_spare) = (false, false);
                for number in radios_in(link_channel.radios[end]) {
                    let has_users = forest.radios[forest.ground.radio(link_channel.ends[end], number)].users > 0;
                    is_tuned |= has_users && forest.serves(link_channel.ends[end], number, link_channel.channel);
                    is_spare |= !has_users;
                }
                (taken + u32::from(!is_tuned && !is_spare), tuned + u32::from(is_tuned))
            })
        };
        let (mut chosen, mut total) = (None, 0);
        for way in step.ways() {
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
        self.tune(forest, chosen?, step.to, None)
    }

    /// Finds a radio for each end of `way`. If one must be taken from others, it is that of `held`, or any.
    fn tune(&mut self, forest: &mut Forest, way: WayId, to: NodeId, held: Option<[u8; 2]>) -> Option<Hop> {
        let (ground, mut hop) = (forest.ground, Hop { way, to, radios: [0; 2] });
        let Some(link_channel) = forest.link_channel(hop) else { return Some(hop) };
        for (end, node) in link_channel.ends.into_iter().enumerate() {
            let salt = self.random.random::<u8>();
            let rank = |&number: &u8| {
                let radio = ground.radio(node, number);
                let Radio { users, channel, is_frozen } = forest.radios[radio];
                let order = match ground.today[radio] {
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
            if !forest.serves(node, hop.radios[end], link_channel.channel) {
                self.retune(forest, node, hop.radios[end], link_channel.channel)?;
            }
        }
        Some(hop)
    }

    fn retune(&mut self, forest: &mut Forest, node: NodeId, number: u8, channel: ChannelId) -> Option<()> {
        let radio = forest.ground.radio(node, number);
        let state = Some(forest.radios[radio]).filter(|state| !state.is_frozen)?;
        forest.set_radio(radio, Radio { channel, ..state });
        for (index, tree) in forest.trees.iter().enumerate().filter(|_| state.users > 0) {
            let arrives = |other: &&NodeId| tree.vertices[**other].hop.is_some_and(|hop| hop.to == node);
            self.suspects
                .extend(forest.ground.neighbours[node].iter().filter(arrives).chain([&node]).map(|&at| (index, at)));
        }
        Some(())
    }

    fn mend(&mut self, forest: &mut Forest) -> Option<()> {
        let (tries_channels, tries_paths) = (self.random.random_ratio(2, 3), self.random.random_ratio(1, 2));
        let mut mends_left = MOST_MENDS_PER_TREE * forest.trees.len();
        while let Some((tree, at)) = self.suspects.pop() {
            let Some(hop) = forest.trees[tree].vertices[at].hop else { continue };
            let Some(link_channel) = forest.link_channel(hop) else { continue };
            let is_broken =
                |&end: &usize| !forest.serves(link_channel.ends[end], hop.radios[end], link_channel.channel);
            let Some(end) = (0..2).find(is_broken) else { continue };
            let channel = forest.radios[forest.ground.radio(link_channel.ends[end], hop.radios[end])].channel;
            mends_left = mends_left.checked_sub(1)?;

            let step = step_of(forest, tree, at, hop)?;
            forest.set_hop(tree, at, None);
            let mut mended = if tries_channels { self.hop_over(forest, step, Force::Never) } else { None };
            if mended.is_none() && tries_channels && tries_paths && self.detour(forest, tree, at, hop) {
                continue;
            }
            if mended.is_none() {
                let is_on_channel =
                    |&way: &WayId| forest.link_channel(Hop { way, ..hop }).is_some_and(|it| it.channel == channel);
                mended = self.tune(forest, step.ways().find(is_on_channel)?, hop.to, Some(hop.radios));
            }
            forest.set_hop(tree, at, Some(mended?));
        }
        Some(())
    }

    /// Joins `at`, whose `old` hop is unset, to another part of its tree without taking a radio.
    fn detour(&mut self, forest: &mut Forest, tree: usize, at: NodeId, old: Hop) -> bool {
        let graph = &forest.ground.graphs[forest.trees[tree].graph];
        let first = self.random.random_range(0..graph.steps[at].len());
        for step in graph.steps[at][first..].iter().chain(&graph.steps[at][..first]) {
            let end = forest.path_from(tree, step.to).last().map_or(step.to, |hop| hop.to);
            if self.keeps_paths || step.to == old.to || end != graph.destination.0 {
                continue;
            }
            if let Some(hop) = self.hop_over(forest, step, Force::Never) {
                let Vertex { paths, traffic, .. } = forest.trees[tree].vertices[at];
                forest.set_hop(tree, at, Some(hop));
                forest.send(tree, hop.to, paths, traffic);
                forest.send(tree, old.to, -paths, traffic.map(|mbps| -mbps));
                return true;
            }
        }
        false
    }
}

fn step_of<'a>(forest: &Forest<'a>, tree: usize, at: NodeId, hop: Hop) -> Option<&'a Step> {
    forest.ground.graphs[forest.trees[tree].graph].steps[at].iter().find(|step| step.to == hop.to)
}
