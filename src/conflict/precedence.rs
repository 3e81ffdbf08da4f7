//! What the paper's method needs from an interference model: I(v), an order, and C_M.

use std::{collections::BTreeSet, f64::consts::TAU};

use super::ConflictGraph;
use crate::model::{Interference, Link, LinkId, Network, NodeId};

/// Decides which of a link's conflicts count in its interference row.
pub enum Precedence {
    /// Those whose sort key is at least the link's own.
    ByKey(Vec<f64>),
    /// fPrIM: those that disturb the link.
    Disturbers,
}

impl Precedence {
    pub fn new(network: &Network, graph: &ConflictGraph) -> Self {
        let range = |node: NodeId| network.nodes[node].interference_range;
        let keys = |key: &dyn Fn(&Link) -> f64| Self::ByKey(network.links.iter().map(key).collect());
        match network.interference {
            _ if network.combines_models() => Self::ByKey(removal_steps(network, graph)),
            Interference::RtsCts => keys(&|link| f64::max(range(link.source), range(link.target))),
            Interference::FixedPowerProtocol => Self::Disturbers,
            Interference::Protocol { .. } => keys(&|link| network.distance(link.source, link.target)),
            Interference::Transmitter { .. } => keys(&|link| range(link.source)),
            Interference::HopCount { .. } | Interference::Explicit | Interference::Sinr => {
                Self::ByKey(removal_steps(network, graph))
            }
        }
    }

    /// Whether `other`, which conflicts with `link`, counts in the row of `link`.
    pub fn counts(&self, network: &Network, other: LinkId, link: LinkId) -> bool {
        match self {
            Self::ByKey(keys) => keys[other] >= keys[link],
            Self::Disturbers => {
                let (other, link) = (&network.links[other], &network.links[link]);
                other.ends().iter().any(|end| link.ends().contains(end))
                    || network.distance(other.source, link.target) <= network.nodes[other.source].interference_range
            }
        }
    }
}

/// The step at which each link goes when the one with the fewest conflicts left is removed again and again.
fn removal_steps(network: &Network, graph: &ConflictGraph) -> Vec<f64> {
    let links = || (0..network.links.len()).map(LinkId::from);
    let mut degrees: Vec<usize> = links().map(|link| graph.neighbours(link).count()).collect();
    let mut left: BTreeSet<_> = links().map(|link| (degrees[link], link)).collect();
    let mut steps = vec![0.0; degrees.len()];
    while let Some((_, link)) = left.pop_first() {
        steps[link] = (degrees.len() - left.len()) as f64;
        for other in graph.neighbours(link) {
            if left.remove(&(degrees[other], other)) {
                degrees[other] -= 1;
                left.insert((degrees[other], other));
            }
        }
    }
    steps
}

/// C_M: the most members of one link's I(v) that can send at once, by the geometry of one channel.
pub fn model_constant(network: &Network) -> Option<f64> {
    let constant = match network.interference {
        _ if network.combines_models() => return None,
        Interference::RtsCts => 120.0,
        Interference::Transmitter { .. } => 5.0,
        Interference::Protocol { eta } => (5.0 + 4.0 / eta).powi(2),
        Interference::FixedPowerProtocol => {
            // The geometry needs the smallest γ. An unknown R_T leaves γ unknown.
            let ends = network.radio_links().flat_map(|(_, link)| link.ends()).map(|node| &network.nodes[node]);
            let ratios = ends.map(|node| node.interference_range / node.transmission_range);
            let gamma = ratios.map(|ratio| if ratio.is_finite() { ratio } else { 0.0 }).reduce(f64::min)?;
            (gamma > 1.0).then(|| (TAU / ((gamma - 1.0) / (2.0 * gamma)).asin()).ceil())?
        }
        Interference::HopCount { .. } | Interference::Explicit | Interference::Sinr => return None,
    };
    constant.is_finite().then_some(constant)
}
