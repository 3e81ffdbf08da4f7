//! Upper bounds on the interference between any two radios under SINR, laid out for quick sums.
//!
//! A *port* is what has signals of its own: a node, or each of its radios if signals name radios. Ports that lie close
//! together form a *cluster*. Between two near clusters the table has every signal. Between two far ones it has only the
//! strongest that they could have, which takes 8 bytes in place of 1 KB.

use std::collections::{HashMap, HashSet};

use crate::model::{ChannelId, Extent, Indexed, Network, NodeId, Sinr, Unlisted, decibels, from_decibels};

/// The ports in a cluster. They fill one vector of the processor.
pub const LANES: usize = 16;

/// A value for each port of one cluster.
pub type Lanes = [f32; LANES];

/// Clusters are far apart once their signals are below this part of the noise.
const FAINT: f64 = 1e-3;

/// Where signals carry further than that, clusters are far apart at this many times their size. The bound then lies about
/// 1 dB above the real signals in free space.
const FAR_SIZES: f64 = 8.0;

/// Far signals are rounded up to steps of this many dB, so that many pairs of clusters share one row.
const FAR_STEP_DB: f64 = 0.25;

/// A place in the table: its cluster times [`LANES`], plus its lane.
pub type Port = u32;

pub struct SignalTable {
    /// By node and radio.
    ports: Vec<Vec<Port>>,
    clusters: usize,
    rows: Vec<Lanes>,
    /// By layer, sending cluster and receiving cluster. Channels on which no signal is listed share one layer.
    tiles: Vec<Tile>,
    /// By channel: where its layer starts in `tiles`.
    layers: Vec<usize>,
    /// By the sender's channel: the channels on which it is heard, each with the most of its power that falls on one part.
    heard_on: Vec<Vec<(ChannelId, f32)>>,
    /// The same by the sender's and the receiver's channel, with 0 for the others.
    shares: Vec<Vec<f32>>,
}

/// The signals from one cluster to another.
#[derive(Clone, Copy)]
struct Tile {
    first_row: u32,
    /// 1 if each sender has a row of its own, and 0 if they share one.
    stride: u32,
}

type Radio = (NodeId, u8);

impl SignalTable {
    pub fn new(network: &Network, sinr: &Sinr) -> Self {
        let mut radios = Vec::new();
        for (id, node) in network.nodes.indexed::<NodeId>() {
            let distinct = if sinr.names_radios() { node.radios.len() } else { node.radios.len().min(1) };
            radios.extend((0..distinct as u8).map(|radio| (id, radio)));
        }
        network.sort_into_clusters(&mut radios, LANES, &|&(node, _)| node);
        let mut ports: Vec<Vec<Port>> = network.nodes.iter().map(|node| vec![0; node.radios.len()]).collect();
        for (port, &(node, radio)) in (0..).zip(&radios) {
            if sinr.names_radios() { ports[node][usize::from(radio)] = port } else { ports[node].fill(port) }
        }
        let shares = shares(network);
        let heard = |shares: &Vec<f32>| shares.indexed().filter(|it| *it.1 > 0.0).map(|(id, &it)| (id, it)).collect();
        let mut table = Self {
            ports,
            clusters: radios.len().div_ceil(LANES),
            rows: Vec::new(),
            tiles: Vec::new(),
            layers: Vec::new(),
            heard_on: shares.iter().map(heard).collect(),
            shares,
        };

        let named: HashSet<ChannelId> = sinr.listed().keys().filter_map(|key| key.channel).collect();
        let mut starts = HashMap::new();
        for channel in &network.channels {
            // The parts for which no signal is listed are all alike, so one stands for them.
            let mut parts: Vec<_> = channel.parts.iter().map(|part| named.get(part).copied()).collect();
            parts.sort_unstable();
            parts.dedup();
            let start = *starts.entry(parts).or_insert_with(|| table.add_layer(network, sinr, &radios, &channel.parts));
            table.layers.push(start);
        }
        table
    }

    /// Adds the strongest signals on any of these base channels, and returns where their tiles start.
    fn add_layer(&mut self, network: &Network, sinr: &Sinr, radios: &[Radio], parts: &[ChannelId]) -> usize {
        let clusters_of = |node: NodeId| self.ports[node].iter().map(|&port| port as usize / LANES);
        let mut has_listed = HashSet::new();
        for key in sinr.listed().keys().filter(|key| key.channel.is_none_or(|named| parts.contains(&named))) {
            has_listed.extend(clusters_of(key.source).flat_map(|a| clusters_of(key.target).map(move |b| (a, b))));
        }
        let parts = if sinr.names_channels() { parts } else { &parts[..1] };
        let clusters: Vec<_> =
            radios.chunks(LANES).map(|own| (own, network.extent(own.iter().map(|&(node, _)| node)))).collect();
        let (start, mut far_rows) = (self.tiles.len(), HashMap::new());
        for (from, (senders, here)) in clusters.iter().enumerate() {
            for (to, (receivers, there)) in clusters.iter().enumerate() {
                let first_row = self.rows.len() as u32;
                if let Some(level) = far_level(sinr, here, there).filter(|_| !has_listed.contains(&(from, to))) {
                    let first_row = *far_rows.entry(level.to_bits()).or_insert_with(|| {
                        self.rows.push([level; LANES]);
                        first_row
                    });
                    self.tiles.push(Tile { first_row, stride: 0 });
                    continue;
                }
                self.tiles.push(Tile { first_row, stride: 1 });
                for &sender in *senders {
                    let signal = |receiver: Radio| {
                        let on_part = |&part: &ChannelId| sinr.signal(&network.nodes, [sender, receiver], part);
                        if sender.0 == receiver.0 {
                            0.0
                        } else {
                            rounded_up(parts.iter().map(on_part).fold(0.0, f64::max))
                        }
                    };
                    self.rows.push(std::array::from_fn(|lane| receivers.get(lane).copied().map_or(0.0, signal)));
                }
            }
        }
        start
    }

    pub fn clusters(&self) -> usize {
        self.clusters
    }

    pub fn port(&self, (node, radio): Radio) -> Port {
        self.ports[node][usize::from(radio)]
    }

    /// The channels on which a sender on `channel` is heard, each with the share of its power that counts there.
    pub fn heard_on(&self, channel: ChannelId) -> &[(ChannelId, f32)] {
        &self.heard_on[channel]
    }

    /// The most that a sender adds to the noise on any one part of a receiver's channel.
    #[inline]
    pub fn interference(&self, (sender, sent): (Port, ChannelId), (receiver, received): (Port, ChannelId)) -> f64 {
        let share = self.shares[sent][received];
        if share == 0.0 { 0.0 } else { f64::from(share) * f64::from(self.signal(sender, receiver, received)) }
    }

    /// The same for a sender that puts all of its power on each part of `channel`.
    #[inline]
    pub fn signal(&self, sender: Port, receiver: Port, channel: ChannelId) -> f32 {
        self.signals_from(sender, channel)(receiver)
    }

    /// [`Self::signal`] for one receiver after another.
    #[inline]
    pub fn signals_from(&self, sender: Port, channel: ChannelId) -> impl Fn(Port) -> f32 {
        let tiles = &self.tiles[self.layers[channel] + sender as usize / LANES * self.clusters..];
        move |receiver| self.row(tiles[receiver as usize / LANES], sender)[receiver as usize % LANES]
    }

    /// [`Self::signal`] for all receivers, cluster by cluster.
    #[inline]
    pub fn signals(&self, sender: Port, channel: ChannelId) -> impl Iterator<Item = &Lanes> {
        let first = self.layers[channel] + sender as usize / LANES * self.clusters;
        self.tiles[first..first + self.clusters].iter().map(move |&tile| self.row(tile, sender))
    }

    #[inline]
    fn row(&self, Tile { first_row, stride }: Tile, sender: Port) -> &Lanes {
        &self.rows[(first_row + stride * (sender % LANES as u32)) as usize]
    }
}

/// Senders on different parts of a combined channel are added up as if they all hit the same part, which is safe.
fn shares(network: &Network) -> Vec<Vec<f32>> {
    let channels = || (0..network.channels.len()).map(ChannelId::from);
    let most = |sent: ChannelId, received: ChannelId| {
        let parts = network.channels[received].parts.iter();
        rounded_up(parts.map(|&part| network.share_on_part(sent, (received, part))).fold(0.0, f64::max))
    };
    channels().map(|sent| channels().map(|received| most(sent, received)).collect()).collect()
}

fn rounded_up(value: f64) -> f32 {
    let nearest = value as f32;
    if f64::from(nearest) < value { nearest.next_up() } else { nearest }
}

/// A bound on all signals between two clusters that have none listed. Nothing if they are too near for one.
fn far_level(sinr: &Sinr, here: &Extent, there: &Extent) -> Option<f32> {
    let (distance, size) = (here.distance(there), here.diagonal().max(there.diagonal()));
    let strongest = sinr.unlisted.at(distance);
    match sinr.unlisted {
        Unlisted::Level(level) => Some(rounded_up(level)),
        Unlisted::LogDistance { .. } => (strongest < FAINT || distance > FAR_SIZES * size)
            .then(|| rounded_up(from_decibels((decibels(strongest) / FAR_STEP_DB + 1e-6).ceil() * FAR_STEP_DB))),
    }
}
