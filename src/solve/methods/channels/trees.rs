//! The state that annealing changes: for each destination a tree of hops, and the channels that those need.
//!
//! Where traffic may split there are several *layers* of such trees, and each demand puts a part on each. A
//! radio that no hop uses is on today's channel. Every edit is journalled, so that a move can be undone.

use std::collections::BTreeSet;

use super::space::{Edge, SearchSpace, WayId};
use crate::{
    model::{Assignment, ChannelId, DemandId, NodeId},
    solve::problem::{Layout, LinkChannel, radios_in},
};

pub const MOST_LAYERS: usize = 4;

/// In Mbit/s: what is served, and what the fairness floor alone needs.
pub type Mbps = [f64; 2];

#[derive(Clone, Copy, PartialEq)]
pub struct TreeHop {
    pub way: WayId,
    pub to: NodeId,
    /// At the link's source and at its target.
    pub radios: [u8; 2],
}

#[derive(Clone, Copy, Default)]
pub struct Vertex {
    /// Present exactly while someone's path leaves this vertex.
    pub hop: Option<TreeHop>,
    /// The paths that pass.
    pub paths: i32,
    pub traffic: Mbps,
}

/// Someone who needs a path: a demand, or a node that must stay connected.
#[derive(Clone, Copy)]
pub struct Terminal {
    pub graph: usize,
    pub vertex: NodeId,
    pub demand: Option<DemandId>,
    pub traffic: Mbps,
    /// By layer; they add up to 1.
    pub parts: [f64; MOST_LAYERS],
    pub has_path: bool,
}

#[derive(Clone, Copy)]
pub struct RadioState {
    /// Of no meaning while it has no users, or if it hops.
    pub channel: ChannelId,
    pub users: i32,
    /// It counts as one more user, and no move retunes it.
    pub is_frozen: bool,
}

/// What a move adds to one way.
#[derive(Clone, Copy)]
pub struct Change {
    pub way: WayId,
    /// The ends at which it uses a hopping radio.
    pub hops: [bool; 2],
    pub traffic: Mbps,
    pub users: i32,
}

#[derive(Clone)]
pub struct RoutingTree {
    pub graph: usize,
    pub vertices: Vec<Vertex>,
}

#[derive(Clone)]
enum Edit {
    Vertex(usize, NodeId, Vertex),
    Radio(usize, RadioState),
    Terminal(usize, Terminal),
}

#[derive(Clone)]
pub struct RoutingTrees<'a> {
    pub space: &'a SearchSpace<'a>,
    pub trees: Vec<RoutingTree>,
    /// By graph and layer. A graph of kept paths has one tree, once somebody needs it.
    trees_of: Vec<Vec<usize>>,
    pub terminals: Vec<Terminal>,
    pub radios: Vec<RadioState>,
    pub layers: usize,
    pub retunes: usize,
    /// What the move under way has changed.
    pub changes: Vec<Change>,
    journal: Vec<Edit>,
}

impl<'a> RoutingTrees<'a> {
    /// Everyone on the path of least airtime that `layout` allows; its channels must be complete. `kept` are
    /// the nodes that must keep their paths.
    pub fn quickest(space: &'a SearchSpace<'a>, layout: &Layout, kept: &BTreeSet<(usize, NodeId)>) -> Self {
        let mut radios = vec![RadioState { channel: 0.into(), users: 0, is_frozen: false }; space.today.len()];
        for (&(node, number), &channel) in &layout.channels {
            radios[space.radio(node, number)].channel = channel;
        }
        let (trees, trees_of) = (Vec::new(), vec![Vec::new(); space.graphs.len()]);
        let (terminals, changes, journal) = (Vec::new(), Vec::new(), Vec::new());
        let mut routing = Self { space, trees, trees_of, terminals, radios, layers: 1, retunes: 0, changes, journal };
        for (index, graph) in space.graphs.iter().enumerate() {
            let first = routing.terminals.len();
            for &(demand, terminal) in &graph.members {
                routing.add_terminal(index, terminal, Some(demand));
            }
            for &(_, node) in kept.range((index, 0.into())..(index + 1, 0.into())) {
                routing.add_terminal(index, node, None);
            }
            if routing.terminals.len() > first {
                routing.route_quickest(index, first, layout);
            }
        }
        routing
    }

    /// Gives the terminals from `first` on their quickest paths.
    fn route_quickest(&mut self, graph: usize, first: usize, layout: &Layout) {
        let (space, tree) = (self.space, self.trees_of[graph][0]);
        let graph = &space.graphs[graph];
        let first_edges = graph
            .quickest(|edge| {
                if !graph.members.is_empty() && !layout.allows_hop(graph.destination, [edge.from, edge.to]) {
                    return None;
                }
                self.tuned_hops(edge).map(|hop| space.ways[hop.way].airtime).reduce(f64::min)
            })
            .steps;
        for terminal in first..self.terminals.len() {
            let edges =
                std::iter::successors(first_edges[self.terminals[terminal].vertex], |edge| first_edges[edge.to]);
            let fresh: Vec<_> = edges.take_while(|edge| self.trees[tree].vertices[edge.from].hop.is_none()).collect();
            for edge in fresh.into_iter().rev() {
                // Among equally fast channels, take one that the next hop does not, as mesh protocols do.
                let onward =
                    self.trees[tree].vertices[edge.to].hop.and_then(|hop| self.link_channel(hop)).map(|it| it.channel);
                let rank = |hop: &TreeHop| {
                    let repeats = self.link_channel(*hop).is_some_and(|it| Some(it.channel) == onward);
                    let is_barred =
                        self.link_channel(*hop).is_some_and(|it| !layout.allows_sender(it.link, it.channel));
                    (is_barred, space.ways[hop.way].airtime.to_bits(), repeats)
                };
                self.set_hop(tree, edge.from, self.tuned_hops(edge).min_by_key(rank));
            }
            if first_edges[self.terminals[terminal].vertex].is_some() {
                self.start_path(terminal);
            }
            self.keep();
        }
    }

    /// The hops over `edge` that the radios' present channels allow, whether they have users or not.
    fn tuned_hops(&self, edge: &Edge) -> impl Iterator<Item = TreeHop> {
        let (space, to) = (self.space, edge.to);
        edge.ways().filter_map(move |way| {
            let Some(link_channel) = space.ways[way].link_channel.map(|id| &space.instance.link_channels[id]) else {
                return Some(TreeHop { way, to, radios: [0; 2] });
            };
            let tuned = |end: usize| {
                radios_in(link_channel.radios[end])
                    .find(|&number| self.serves(link_channel.ends[end], number, link_channel.channel))
            };
            let radios = tuned(0).zip(tuned(1)).map(Into::into).or_else(|| self.unequal_radios(link_channel))?;
            Some(TreeHop { way, to, radios })
        })
    }

    /// A hop over `edge` between these radios, if they talk to each other on the channels that they have.
    pub fn hop_between(&self, edge: &Edge, radios: [u8; 2]) -> Option<TreeHop> {
        let talks = |hop: &TreeHop| self.link_channel(*hop).is_some_and(|it| self.talk_over(it, radios));
        edge.ways().map(|way| TreeHop { way, to: edge.to, radios }).find(talks)
    }

    /// Fixed radios of unequal widths that talk over this link-channel.
    fn unequal_radios(&self, link_channel: &LinkChannel) -> Option<[u8; 2]> {
        let mut pairs = radios_in(link_channel.radios[0])
            .flat_map(|one| radios_in(link_channel.radios[1]).map(move |other| [one, other]));
        pairs.find(|&radios| self.talk_over(link_channel, radios))
    }

    fn talk_over(&self, link_channel: &LinkChannel, radios: [u8; 2]) -> bool {
        let channel_of = |end: usize| {
            let radio = self.space.radio(link_channel.ends[end], radios[end]);
            self.space.today[radio].map_or(link_channel.channel, |_| self.radios[radio].channel)
        };
        let network = &self.space.instance.scenario.network;
        (0..2).all(|end| link_channel.radios[end] >> radios[end] & 1 == 1)
            && network.common_channel(channel_of(0), channel_of(1)) == Some(link_channel.channel)
    }

    /// Whether a fixed radio is in use on a wider channel, from which it also talks to radios on `channel`.
    pub fn is_wider(&self, node: NodeId, number: u8, channel: ChannelId) -> bool {
        let (radio, network) = (self.space.radio(node, number), &self.space.instance.scenario.network);
        let RadioState { channel: own, users, .. } = self.radios[radio];
        self.space.today[radio].is_some()
            && users > 0
            && own != channel
            && network.common_channel(own, channel) == Some(channel)
    }

    /// Whether a radio hops, or is tuned to `channel`.
    pub fn serves(&self, node: NodeId, number: u8, channel: ChannelId) -> bool {
        let radio = self.space.radio(node, number);
        self.space.today[radio].is_none() || self.radios[radio].channel == channel
    }

    pub fn link_channel(&self, hop: TreeHop) -> Option<&'a LinkChannel> {
        self.space.ways[hop.way].link_channel.map(|id| &self.space.instance.link_channels[id])
    }

    /// Without a path at first.
    pub fn add_terminal(&mut self, graph: usize, vertex: NodeId, demand: Option<DemandId>) {
        if self.trees_of[graph].is_empty() {
            self.trees_of[graph].push(self.trees.len());
            self.trees
                .push(RoutingTree { graph, vertices: vec![Vertex::default(); self.space.graphs[graph].edges.len()] });
        }
        let parts = std::array::from_fn(|layer| f64::from(layer == 0));
        self.terminals.push(Terminal { graph, vertex, demand, traffic: [0.0; 2], parts, has_path: false });
    }

    /// Starts a terminal's path in the first layer. Returns its tree, and the vertex at which its hops end.
    pub fn start_path(&mut self, terminal: usize) -> (usize, NodeId) {
        let Terminal { graph, vertex, traffic, .. } = self.terminals[terminal];
        self.journal.push(Edit::Terminal(terminal, self.terminals[terminal]));
        self.terminals[terminal].has_path = true;
        let tree = self.trees_of[graph][0];
        (tree, self.send(tree, vertex, 1, traffic))
    }

    /// Spreads the demands, which all have paths, evenly over this many copies of their one tree.
    pub fn split(&mut self, layers: usize) {
        let traffic: Vec<_> = self.terminals.iter().map(|terminal| terminal.traffic).collect();
        for terminal in 0..traffic.len() {
            self.set_traffic(terminal, [0.0; 2], self.terminals[terminal].parts);
        }
        for graph in (0..self.trees_of.len()).filter(|&graph| !self.space.graphs[graph].members.is_empty()) {
            for _ in 1..layers {
                let copy = self.trees[self.trees_of[graph][0]].clone();
                for hop in copy.vertices.iter().filter_map(|vertex| vertex.hop) {
                    self.occupy(hop, 1);
                }
                self.trees_of[graph].push(self.trees.len());
                self.trees.push(copy);
            }
        }
        self.layers = layers;
        let parts = std::array::from_fn(|layer| f64::from(layer < layers) / layers as f64);
        for (terminal, traffic) in traffic.into_iter().enumerate() {
            self.set_traffic(terminal, traffic, parts);
        }
        self.keep();
    }

    pub fn set_traffic(&mut self, terminal: usize, traffic: Mbps, parts: [f64; MOST_LAYERS]) {
        let old = self.terminals[terminal];
        self.journal.push(Edit::Terminal(terminal, old));
        self.terminals[terminal] = Terminal { traffic, parts, ..old };
        if old.has_path && old.demand.is_some() {
            for (layer, &part) in parts[..self.layers].iter().enumerate() {
                let added = [0, 1].map(|kind| traffic[kind] * part - old.traffic[kind] * old.parts[layer]);
                if added != [0.0; 2] {
                    self.send(self.trees_of[old.graph][layer], old.vertex, 0, added);
                }
            }
        }
    }

    /// A terminal's hops in one layer.
    pub fn path(&self, terminal: &Terminal, layer: usize) -> impl Iterator<Item = TreeHop> {
        self.path_from(self.trees_of[terminal.graph][layer], terminal.vertex)
    }

    pub fn path_from(&self, tree: usize, vertex: NodeId) -> impl Iterator<Item = TreeHop> {
        let vertices = &self.trees[tree].vertices;
        std::iter::successors(vertices[vertex].hop, |hop| vertices[hop.to].hop)
    }

    /// Adds paths and traffic from `at` on, and drops the hops that no path is left on. Returns where the hops end.
    pub fn send(&mut self, tree: usize, mut at: NodeId, paths: i32, traffic: Mbps) -> NodeId {
        loop {
            let vertex = &mut self.trees[tree].vertices[at];
            self.journal.push(Edit::Vertex(tree, at, *vertex));
            vertex.paths += paths;
            vertex.traffic = [0, 1].map(|kind| vertex.traffic[kind] + traffic[kind]);
            let Some(hop) = vertex.hop else { return at };
            let is_abandoned = vertex.paths == 0;
            if is_abandoned {
                *vertex = Vertex::default();
                self.occupy(hop, -1);
            }
            self.charge(tree, hop, traffic, -i32::from(is_abandoned));
            at = hop.to;
        }
    }

    /// Replaces a vertex's hop, and moves its traffic over that one link.
    pub fn set_hop(&mut self, tree: usize, at: NodeId, hop: Option<TreeHop>) {
        let old = self.trees[tree].vertices[at];
        self.journal.push(Edit::Vertex(tree, at, old));
        self.trees[tree].vertices[at].hop = hop;
        for (hop, sign) in [(old.hop, -1), (hop, 1)] {
            if let Some(hop) = hop {
                self.occupy(hop, sign);
                self.charge(tree, hop, old.traffic.map(|mbps| f64::from(sign) * mbps), sign);
            }
        }
    }

    fn occupy(&mut self, hop: TreeHop, users: i32) {
        for (&node, number) in
            self.link_channel(hop).into_iter().flat_map(|link_channel| &link_channel.ends).zip(hop.radios)
        {
            let radio = self.space.radio(node, number);
            self.set_radio(radio, RadioState { users: self.radios[radio].users + users, ..self.radios[radio] });
        }
    }

    pub fn set_radio(&mut self, radio: usize, state: RadioState) {
        self.journal.push(Edit::Radio(radio, self.radios[radio]));
        self.write_radio(radio, state);
    }

    fn write_radio(&mut self, radio: usize, state: RadioState) {
        let is_retuned =
            |it: RadioState| it.users > 0 && self.space.today[radio].is_some_and(|today| today != it.channel);
        self.retunes = self.retunes + usize::from(is_retuned(state)) - usize::from(is_retuned(self.radios[radio]));
        self.radios[radio] = state;
    }

    /// Holds these radios to their channels.
    pub fn freeze(&mut self, channels: &Assignment) {
        for (&(node, number), &channel) in channels {
            let radio = self.space.radio(node, number);
            let RadioState { users, channel: present, is_frozen } = self.radios[radio];
            if !is_frozen && (users == 0 || present == channel) {
                self.write_radio(radio, RadioState { channel, users: users + 1, is_frozen: true });
            }
        }
    }

    /// The ends at which a hop uses a hopping radio.
    pub fn hopping_ends(&self, hop: TreeHop) -> [bool; 2] {
        let hops = |link_channel: &LinkChannel, end: usize| {
            self.space.today[self.space.radio(link_channel.ends[end], hop.radios[end])].is_none()
        };
        self.link_channel(hop).map_or([false; 2], |link_channel| [0, 1].map(|end| hops(link_channel, end)))
    }

    fn charge(&mut self, tree: usize, hop: TreeHop, traffic: Mbps, users: i32) {
        if !self.carries_traffic(&self.trees[tree]) {
            return;
        }
        let hops = self.hopping_ends(hop);
        match self.changes.iter_mut().find(|change| change.way == hop.way && change.hops == hops) {
            Some(change) => {
                change.traffic = [0, 1].map(|kind| change.traffic[kind] + traffic[kind]);
                change.users += users;
            }
            None => self.changes.push(Change { way: hop.way, hops, traffic, users }),
        }
    }

    pub fn carries_traffic(&self, tree: &RoutingTree) -> bool {
        tree.graph >= self.space.kept_paths.len()
    }

    /// All that the set of trees puts on idle rows.
    pub fn whole_traffic(&self) -> Vec<Change> {
        let vertices = self.trees.iter().filter(|tree| self.carries_traffic(tree)).flat_map(|tree| &tree.vertices);
        let change = |vertex: &Vertex| {
            vertex.hop.map(|hop| Change {
                way: hop.way,
                hops: self.hopping_ends(hop),
                traffic: vertex.traffic,
                users: 1,
            })
        };
        vertices.filter_map(change).collect()
    }

    /// Ends a move, and keeps it.
    pub fn keep(&mut self) {
        self.journal.clear();
        self.changes.clear();
    }

    /// Ends a move, and takes it back.
    pub fn undo(&mut self) {
        while let Some(edit) = self.journal.pop() {
            match edit {
                Edit::Vertex(tree, at, vertex) => self.trees[tree].vertices[at] = vertex,
                Edit::Radio(radio, state) => self.write_radio(radio, state),
                Edit::Terminal(terminal, state) => self.terminals[terminal] = state,
            }
        }
        self.changes.clear();
    }

    pub fn channels(&self) -> Assignment {
        let channel = |(&(node, number), &today): (&(NodeId, u8), &ChannelId)| {
            let radio = self.radios[self.space.radio(node, number)];
            ((node, number), if radio.users > 0 { radio.channel } else { today })
        };
        self.space.instance.scenario.operation.today.iter().map(channel).collect()
    }

    /// The decisions that the scenario asks for. The rest is left to the LP.
    pub fn layout(&self) -> Layout {
        let operation = &self.space.instance.scenario.operation;
        let mut layout = Layout::of_channels(self.channels());
        layout.senders = operation.is_csma.then(BTreeSet::new);
        for tree in self.trees.iter().filter(|tree| operation.single_path && self.carries_traffic(tree)) {
            let destination = self.space.graphs[tree.graph].destination;
            for (at, hop) in tree.vertices.iter().enumerate().map(|(at, vertex)| (NodeId::from(at), vertex.hop)) {
                // A vertex that is its own next hop has none.
                layout.next_hops.insert((destination, at), hop.map_or(at, |hop| hop.to));
                if let Some((senders, link_channel)) =
                    layout.senders.as_mut().zip(hop.and_then(|hop| self.link_channel(hop)))
                {
                    senders.insert((link_channel.link, link_channel.channel));
                }
            }
        }
        layout
    }
}
