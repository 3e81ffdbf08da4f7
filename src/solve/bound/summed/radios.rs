//! The limits on the total time of each node's radios, and of its adjacent channels.

use crate::{
    model::NodeId,
    solve::{
        bound::{limits::AirtimeLimit, masts, radios::binding_sets},
        problem::Instance,
    },
};

/// The limits at single nodes that can bind.
pub struct RadioLimits {
    pub limits: Vec<AirtimeLimit>,
    /// By link-channel: the places of the limits that it counts in.
    pub of_link_channel: Vec<Vec<usize>>,
}

impl RadioLimits {
    pub fn new(instance: &Instance) -> Self {
        let of_node = |node: NodeId| {
            let sets = binding_sets(instance.link_channels_at(node).map(|(_, mask)| mask));
            sets.into_iter().map(move |set| AirtimeLimit::Radios { node, set })
        };
        let nodes = (0..instance.scenario.network.nodes.len()).map(NodeId::from);
        let limits = Vec::from_iter(nodes.flat_map(of_node).chain(masts::all(instance).map(AirtimeLimit::of_mast)));
        let mut of_link_channel = vec![Vec::new(); instance.link_channels.len()];
        for (place, limit) in limits.iter().enumerate() {
            for (id, _) in limit.members(instance) {
                of_link_channel[id].push(place);
            }
        }
        Self { limits, of_link_channel }
    }
}
