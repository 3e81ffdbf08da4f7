//! The demands on their routes, as flows over hops.

use super::{
    mesh::{Channels, LegId, Mesh},
    routes::Tree,
};
use crate::model::{ChannelId, DemandId, NodeId, internet};

/// A leg or a backhaul that carries traffic.
#[derive(PartialEq)]
pub struct Hop {
    /// Absent for a backhaul.
    pub leg: Option<LegId>,
    /// Absent for a backhaul or a cable.
    pub channel: Option<ChannelId>,
    /// The Mbit/s that it carries when nothing disturbs it.
    pub rate: f64,
}

/// A demand that has a path.
#[derive(PartialEq)]
pub struct Flow {
    pub demand: DemandId,
    /// The first node of its route.
    pub start: NodeId,
    /// Places in [`Traffic::hops`]: its legs from first to last, and then any backhaul.
    pub hops: Vec<usize>,
}

#[derive(PartialEq)]
pub struct Traffic {
    pub hops: Vec<Hop>,
    pub flows: Vec<Flow>,
}

impl Traffic {
    /// `trees` has one for each of the mesh's hubs that has demands, in their order. `rates` are by leg.
    pub fn new<'a>(mesh: &Mesh, trees: impl Iterator<Item = &'a Tree>, channels: &Channels, rates: &[f64]) -> Self {
        let scenario = mesh.scenario;
        let (mut hops, mut flows) = (Vec::new(), Vec::new());
        let (mut hop_of_leg, mut hop_of_gateway) = (vec![None; mesh.legs.len()], vec![None; mesh.node_count()]);
        let mut add = |hop: Hop| {
            hops.push(hop);
            hops.len() - 1
        };
        for (hub, tree) in mesh.hubs.iter().filter(|hub| !hub.demands.is_empty()).zip(trees) {
            let (destination, outward) = hub.destination;
            for &(demand, terminal) in hub.demands.iter().filter(|&&(_, terminal)| tree.reaches(terminal)) {
                let (mut own, mut root) = (Vec::new(), terminal);
                for id in tree.legs_of(terminal) {
                    let leg = &mesh.legs[id];
                    own.push(*hop_of_leg[id].get_or_insert_with(|| {
                        let channel = leg.radios.and_then(|radios| mesh.channel_of(radios, channels));
                        let allowance = if channel.is_some() { scenario.constraints.beta1 } else { 1.0 };
                        add(Hop { leg: Some(id), channel, rate: rates[id] / allowance })
                    }));
                    root = leg.ends[usize::from(!outward)];
                }
                if outward {
                    own.reverse();
                }
                if let Some(rate) = scenario.network.nodes[root].backhaul
                    && rate.is_finite()
                    && destination == internet(scenario)
                {
                    own.push(*hop_of_gateway[root].get_or_insert_with(|| add(Hop { leg: None, channel: None, rate })));
                }
                flows.push(Flow { demand, start: if outward { root } else { terminal }, hops: own });
            }
        }
        Self { hops, flows }
    }

    /// By hop: the share of its time that these rates, by flow, take if nothing is sent twice.
    pub fn loads(&self, rates: &[f64]) -> Vec<f64> {
        let mut loads = vec![0.0; self.hops.len()];
        for (flow, &rate) in self.flows.iter().zip(rates).filter(|&(_, &rate)| rate > 0.0) {
            for &hop in &flow.hops {
                loads[hop] += rate / self.hops[hop].rate;
            }
        }
        loads
    }
}
