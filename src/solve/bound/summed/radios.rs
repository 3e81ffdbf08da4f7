//! The limits on the total time of each node's radios.

use crate::{
    model::NodeId,
    solve::{
        bound::radios::{binding_sets, is_confined},
        problem::Instance,
    },
};

/// The limits on radios that can bind, each as a node and a set of its radios.
pub struct RadioLimits {
    pub limits: Vec<(NodeId, u16)>,
    /// By link-channel: the places of the limits that it counts in.
    pub of_link_channel: Vec<Vec<usize>>,
}

impl RadioLimits {
    pub fn new(instance: &Instance) -> Self {
        let (mut limits, mut of_link_channel) = (Vec::new(), vec![Vec::new(); instance.link_channels.len()]);
        for node in (0..instance.scenario.network.nodes.len()).map(NodeId::from) {
            for set in binding_sets(instance.link_channels_at(node).map(|(_, mask)| mask)) {
                for (id, _) in instance.link_channels_at(node).filter(|&(_, mask)| is_confined(mask, set)) {
                    of_link_channel[id].push(limits.len());
                }
                limits.push((node, set));
            }
        }
        Self { limits, of_link_channel }
    }
}
