//! The routes that a protocol chooses, by Dijkstra's algorithm from a hub outward.
//!
//! batman-adv penalises traffic that leaves by the radio it came in on, and keeps a table for each interface. So there
//! a path's state is the radio at which it ends, and one router may send two neighbours' traffic different ways.

use super::mesh::{Channels, Leg, LegId, Mesh, RadioId};
use crate::{
    model::{NodeId, Protocol, internet},
    solve::{problem::Destination, routing::dijkstra::Dijkstra},
};

/// In Babel a cable costs 96, and a perfect radio link 256.
const ETX_OF_A_CABLE: f64 = 96.0 / 256.0;

/// 802.11s times a frame of this many bits, and adds a microsecond for the rest.
const TEST_FRAME_BITS: f64 = 8192.0;

/// Small enough to decide only exact ties. They go to the faster link, and then to another channel than the last hop's.
const TIE_PER_AIRTIME: f64 = 1e-6;
const TIE_PER_REPEAT: f64 = 1e-10;

/// Above the logarithm of any rate, so that BATMAN_V's costs are positive.
const LOG_OF_FASTEST: f64 = 50.0;

/// The best way from the hub to one state.
#[derive(Clone, Copy)]
struct Label {
    node: NodeId,
    /// The last leg, and the state before it. Absent at the hub.
    step: Option<(LegId, usize)>,
    /// The node's own radio on that leg.
    radio: Option<RadioId>,
    /// Lower is better. For batman-adv it is a logarithm, so that its penalties add up.
    cost: f64,
    /// The penalties of the forwarders so far.
    penalties: f64,
}

/// Every node's route to or from one hub.
pub struct Tree {
    /// By state, but for those at the hub.
    labels: Vec<Option<Label>>,
    /// By node: its best state.
    best: Vec<Option<usize>>,
}

/// What a protocol sees of the legs.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub channels: &'a Channels,
    /// By leg, in Mbit/s.
    pub rates: &'a [f64],
    /// By leg: the factor, at most 1, by which its measurement is off.
    pub noise: Option<&'a [f64]>,
}

impl Tree {
    pub fn new(mesh: &Mesh, (hub, outward): Destination, view: View) -> Self {
        let (nodes, far_end) = (&mesh.scenario.network.nodes, usize::from(outward));
        let is_root = |node: NodeId| node == hub || (hub == internet(mesh.scenario) && nodes[node].is_gateway());
        let roots = (0..nodes.len()).filter(|&node| is_root(node.into()));
        let (mut search, mut best) = (Dijkstra::new(nodes.len() + mesh.radios.len(), roots), vec![None; nodes.len()]);
        while let Some((state, cost)) = search.settle() {
            let at_hub = Label { node: state.into(), step: None, radio: None, cost, penalties: 0.0 };
            let label = search.steps[state].unwrap_or(at_hub);
            best[label.node].get_or_insert(state);
            if !nodes[label.node].relays() && !is_root(label.node) {
                continue;
            }
            for &id in mesh.legs_at[label.node][1 - far_end].iter().filter(|&&id| view.rates[id] > 0.0) {
                let leg = &mesh.legs[id];
                let (node, radio) = (leg.ends[far_end], leg.radios.map(|radios| radios[far_end]));
                let next = match radio {
                    Some(radio) if mesh.protocol.is_batman() => nodes.len() + usize::from(radio),
                    _ => node.into(),
                };
                let (cost, penalties) = extend(mesh, &label, (id, leg), outward, view);
                let is_loop =
                    || best[node].is_some() && back_from(&search.steps, Some(state)).any(|it| it.node == node);
                if cost < search.costs[next] && !is_root(node) && !is_loop() {
                    search.offer(next, cost, Label { node, step: Some((id, state)), radio, cost, penalties });
                }
            }
        }
        Self { labels: search.steps, best }
    }

    pub fn reaches(&self, node: NodeId) -> bool {
        self.best[node].is_some()
    }

    /// The legs of a node's route, beginning with its own.
    pub fn legs_of(&self, node: NodeId) -> impl Iterator<Item = LegId> {
        back_from(&self.labels, self.best[node]).filter_map(|label| Some(label.step?.0))
    }
}

fn back_from(labels: &[Option<Label>], state: Option<usize>) -> impl Iterator<Item = Label> {
    std::iter::successors(state.and_then(|state| labels[state]), |label| labels[label.step?.1])
}

/// The cost and the penalties of a path that goes on from `label` over one more leg.
fn extend(mesh: &Mesh, label: &Label, (id, leg): (LegId, &Leg), outward: bool, view: View) -> (f64, f64) {
    let (rate, noise) = (view.rates[id], view.noise.map_or(1.0, |noise| noise[id]));
    let near_radio = leg.radios.map(|radios| radios[usize::from(!outward)]);
    let is_same_radio = near_radio.is_some() && near_radio == label.radio;
    let is_same_channel = near_radio.zip(label.radio).is_some_and(|(a, b)| view.channels[a] == view.channels[b]);
    let tie = TIE_PER_AIRTIME / rate.max(0.1) + if is_same_channel { TIE_PER_REPEAT } else { 0.0 };
    let forwarding = |hop_penalty: u8| -(1.0 - f64::from(hop_penalty.min(254)) / 255.0).ln();
    let penalty = match mesh.protocol {
        _ if label.step.is_none() => 0.0,
        Protocol::BatmanIv { hop_penalty } if is_same_radio => 2.0 * forwarding(hop_penalty),
        Protocol::BatmanV { .. } if is_same_radio => std::f64::consts::LN_2,
        Protocol::BatmanIv { hop_penalty } | Protocol::BatmanV { hop_penalty } => forwarding(hop_penalty),
        Protocol::Etx | Protocol::Airtime => 0.0,
    };
    let penalties = label.penalties + penalty;
    let cost = match mesh.protocol {
        Protocol::BatmanIv { .. } => label.cost + penalty - (leg.quality * noise).ln(),
        // A forwarder's penalty falls on the part of the path that lies between it and the traffic's destination.
        Protocol::BatmanV { .. } if outward => label.cost.max(LOG_OF_FASTEST - (rate * noise).ln() + penalties),
        Protocol::BatmanV { .. } => (label.cost + penalty).max(LOG_OF_FASTEST - (rate * noise).ln()),
        Protocol::Etx if leg.radios.is_none() => label.cost + ETX_OF_A_CABLE,
        Protocol::Etx => label.cost + 1.0 / (leg.quality * noise),
        Protocol::Airtime => label.cost + 1.0 + TEST_FRAME_BITS / (rate * noise),
    };
    (cost + tie, penalties)
}
