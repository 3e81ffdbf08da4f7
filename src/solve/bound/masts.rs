//! The limits that adjacent channels put on a node with several radios.

use crate::{
    model::{Indexed, NodeId},
    solve::problem::{Instance, LinkChannelId},
};

/// Each node and clique of [`crate::conflict::Spectrum::mast_cliques`], for each radio if the clique tells one apart.
pub fn all(instance: &Instance) -> impl Iterator<Item = (NodeId, usize, u8)> {
    let nodes = instance.scenario.network.nodes.indexed().filter(|(_, node)| node.radios.len() > 1);
    nodes.flat_map(|(id, node)| {
        instance.spectrum.mast_cliques.iter().enumerate().flat_map(move |(place, clique)| {
            let radios = if clique.radio_channels.is_empty() { 1 } else { node.radios.len() as u8 };
            (0..radios).map(move |radio| (id, place, radio))
        })
    })
}

/// Whether a link-channel counts in such a limit, given the `mask` of the radios that it may use at that node.
pub fn counts(instance: &Instance, (clique, radio): (usize, u8), (id, mask): (LinkChannelId, u16)) -> bool {
    let (clique, channel) = (&instance.spectrum.mast_cliques[clique], instance.link_channels[id].channel);
    clique.channels.contains(&channel) || (mask == 1 << radio && clique.radio_channels.contains(&channel))
}

/// Those that these shares exceed by more than the fraction `precision`.
pub fn overused(instance: &Instance, shares: &[(LinkChannelId, f64)], precision: f64) -> Vec<(NodeId, usize, u8)> {
    if !instance.spectrum.has_adjacent_channels() {
        return Vec::new();
    }
    let mut at_node = vec![Vec::new(); instance.scenario.network.nodes.len()];
    for &(id, share) in shares {
        for (node, mask) in instance.link_channels[id].ends.into_iter().zip(instance.link_channels[id].radios) {
            at_node[node].push(((id, mask), share));
        }
    }
    let is_overused = |&(node, clique, radio): &(NodeId, usize, u8)| {
        let members = at_node[node].iter().filter(|&&(member, _)| counts(instance, (clique, radio), member));
        members.map(|&(_, share)| share).sum::<f64>() > 1.0 + precision
    };
    all(instance).filter(is_overused).collect()
}
