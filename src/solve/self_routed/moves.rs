//! The changes of channels that the search tries, and trying several of them in one evaluation.
//!
//! A radio that changes alone mostly loses its neighbours, so most moves take along those that depend on it.

use std::collections::VecDeque;

use rand::{Rng, seq::IndexedRandom};
use rand_pcg::Pcg64Mcg;

use super::{
    mesh::{Channels, Mesh, RadioId},
    score::Prediction,
};
use crate::model::{ChannelId, NodeId};

/// Radios, each with its new channel.
pub type Move = Vec<(RadioId, ChannelId)>;

/// Which radios talk to which on the routes. Those that are joined so form a cell.
pub struct Cells {
    /// By radio: those whose way to a hub leads through it.
    below: Vec<Vec<RadioId>>,
    above: Vec<Vec<RadioId>>,
}

impl Cells {
    pub fn of(mesh: &Mesh, prediction: &Prediction) -> Self {
        let empty = vec![Vec::new(); mesh.radios.len()];
        let mut cells = Self { below: empty.clone(), above: empty };
        for (hub, tree) in mesh.hubs.iter().zip(&prediction.trees) {
            let far_end = usize::from(hub.destination.1);
            let own_legs = (0..mesh.node_count()).filter_map(|node| tree.legs_of(node.into()).next());
            for radios in own_legs.filter_map(|leg| mesh.legs[leg].radios) {
                cells.below[radios[1 - far_end]].push(radios[far_end]);
                cells.above[radios[far_end]].push(radios[1 - far_end]);
            }
        }
        cells
    }

    /// A radio, and those that depend on it.
    pub fn branch(&self, radio: RadioId) -> Vec<RadioId> {
        flood(radio, &[&self.below])
    }

    pub fn cell(&self, radio: RadioId) -> Vec<RadioId> {
        flood(radio, &[&self.below, &self.above])
    }
}

fn flood(start: RadioId, graphs: &[&Vec<Vec<RadioId>>]) -> Vec<RadioId> {
    let (mut found, mut open) = (std::collections::BTreeSet::from([start]), vec![start]);
    while let Some(radio) = open.pop() {
        open.extend(graphs.iter().flat_map(|graph| &graph[radio]).filter(|&&next| found.insert(next)));
    }
    found.into_iter().collect()
}

/// A random change around `radio`. It is empty if it would change nothing.
pub fn draw(mesh: &Mesh, channels: &Channels, cells: &Cells, radio: RadioId, random: &mut Pcg64Mcg) -> Move {
    let peer = mesh.peers[radio].choose(random).copied().unwrap_or(radio);
    let any_channel = mesh.radio(radio).channels.choose(random).copied().unwrap_or(channels[radio]);
    let groups = match random.random_range(0..10) {
        0 => vec![(vec![radio], any_channel)],
        1 => vec![(vec![radio], channels[peer])],
        2 | 3 => vec![(cells.branch(radio), channels[peer])],
        4 => vec![(cells.branch(radio), any_channel)],
        // Two radios start a cell of their own.
        5 => vec![(cells.branch(radio), any_channel), (vec![peer], any_channel)],
        6 => vec![(vec![radio, peer], any_channel)],
        7 => vec![(cells.cell(radio), channels[peer]), (cells.cell(peer), channels[radio])],
        _ => vec![(cells.cell(radio), any_channel)],
    };
    let mut change = Move::new();
    for (radios, channel) in groups {
        change.extend(radios.into_iter().filter_map(|radio| Some((radio, widest_toward(mesh, radio, channel)?))));
    }
    change.retain(|&(radio, channel)| channels[radio] != channel);
    change
}

/// `channel`, or else the widest that the radio has of those that talk to it.
fn widest_toward(mesh: &Mesh, radio: RadioId, channel: ChannelId) -> Option<ChannelId> {
    let network = &mesh.scenario.network;
    let talking = mesh.radio(radio).channels.iter().filter(|&&own| network.common_channel(own, channel) == Some(own));
    talking.copied().max_by_key(|&own| network.channels[own].parts.len())
}

/// Narrows each changed radio to the widest channel on which it talks. More width would gain nothing, and would
/// take spectrum from networks that the scenario does not know.
pub fn narrowing(mesh: &Mesh, channels: &Channels) -> Move {
    let (network, mut change) = (&mesh.scenario.network, Move::new());
    for radio in mesh.changed(channels) {
        let in_use =
            mesh.peers[radio].iter().filter_map(|&peer| network.common_channel(channels[radio], channels[peer]));
        if let Some(widest) = in_use.max_by_key(|&channel| network.channels[channel].parts.len())
            && widest != channels[radio]
            && mesh.radio(radio).has(widest)
        {
            change.push((radio, widest));
        }
    }
    change
}

pub fn made<'a>(channels: &Channels, moves: impl IntoIterator<Item = &'a Move>) -> Channels {
    let mut channels = channels.clone();
    for &(radio, channel) in moves.into_iter().flatten() {
        channels[radio] = channel;
    }
    channels
}

/// Moves that lie far enough apart to be judged by one evaluation.
pub struct Batch {
    pub moves: Vec<Move>,
    /// By node: a move changes it, or a node that it hears.
    is_near: Vec<bool>,
}

impl Batch {
    pub fn new(mesh: &Mesh) -> Self {
        Self { moves: Vec::new(), is_near: vec![false; mesh.node_count()] }
    }

    /// Hands the move back if some node would hear both it and an earlier one.
    pub fn add(&mut self, mesh: &Mesh, change: Move) -> Result<(), Move> {
        let near: Vec<NodeId> =
            change.iter().flat_map(|&(radio, _)| &mesh.heard[mesh.node_of(radio)]).copied().collect();
        if near.iter().any(|&node| self.is_near[node]) {
            return Err(change);
        }
        for node in near {
            self.is_near[node] = true;
        }
        self.moves.push(change);
        Ok(())
    }

    /// Each move's gain from `before` to `after` all of them: that of the nodes which are nearest to it.
    pub fn gains(&self, mesh: &Mesh, before: &Prediction, after: &Prediction) -> Vec<f64> {
        if self.moves.len() == 1 {
            return vec![after.score - before.score];
        }
        let mut open = VecDeque::new();
        for (index, change) in self.moves.iter().enumerate() {
            open.extend(change.iter().map(|&(radio, _)| (mesh.node_of(radio), index)));
        }
        let (mut gains, mut is_counted) = (vec![0.0; self.moves.len()], vec![false; mesh.node_count()]);
        while let Some((node, index)) = open.pop_front() {
            if !std::mem::replace(&mut is_counted[node], true) {
                gains[index] += after.by_node[node] - before.by_node[node];
                let neighbours = mesh.legs_at[node].iter().flatten().flat_map(|&leg| mesh.legs[leg].ends);
                open.extend(neighbours.filter(|&next| !is_counted[next]).map(|next| (next, index)));
            }
        }
        gains
    }
}
