//! Proves by counting that a period is too short to give every demand anything.

use std::collections::{BTreeMap, BTreeSet};

use crate::{
    model::{LinkId, NodeId},
    solve::{problem::Instance, routing::paths},
};

/// Links of which at least one must have a slot.
type Duty = Vec<LinkId>;

/// A lower bound on the slots of any schedule that serves every demand.
pub fn slots_needed(instance: &Instance) -> usize {
    let (network, duties) = (&instance.scenario.network, duties(instance));
    let mut at_node: BTreeMap<NodeId, Vec<&Duty>> = BTreeMap::new();
    for duty in &duties {
        let is_in_all = |node: &NodeId| duty.iter().all(|&link| network.links[link].ends().contains(node));
        network.links[duty[0]]
            .ends()
            .into_iter()
            .filter(is_in_all)
            .for_each(|node| at_node.entry(node).or_default().push(duty));
    }
    let by_radios = at_node.iter().map(|(&node, duties)| duties.len().div_ceil(network.nodes[node].radios.len()));

    // Duties that all conflict share the base channels. The search for them starts at the busiest node.
    let mut clique: Vec<&Duty> = Vec::new();
    let conflict =
        |a: &Duty, b: &Duty| a.iter().all(|&a| b.iter().all(|&b| a != b && instance.conflicts.conflict(a, b)));
    for duty in at_node.values().max_by_key(|duties| duties.len()).into_iter().flatten().copied().chain(&duties) {
        if clique.iter().all(|member| conflict(member, duty)) {
            clique.push(duty);
        }
    }
    let link_channels = clique.iter().copied().flatten().flat_map(|&link| instance.link_channels_of(link));
    let channels: BTreeSet<_> =
        link_channels.flat_map(|id| &network.channels[instance.link_channels[id].channel].parts).collect();
    by_radios.fold(clique.len().div_ceil(channels.len().max(1)), usize::max)
}

/// A demand's first hop is a duty, and so is each further one for as long as it has no choice. No two share a link.
fn duties(instance: &Instance) -> Vec<Duty> {
    let mut duties = Vec::new();
    for (index, commodity) in instance.commodities.iter().enumerate() {
        let (tree, mut seen) = (paths::quickest(instance, index), BTreeSet::from([commodity.hub]));
        let mut open: Vec<NodeId> = commodity.members.iter().map(|&(_, terminal)| terminal).collect();
        while let Some(vertex) = open.pop() {
            if !seen.insert(vertex) {
                continue;
            }
            let onward = instance.arcs_at[vertex].iter().filter_map(|&arc| {
                let [from, to] = instance.orient(index, arc)?;
                (from == vertex && tree.cost[to].is_finite()).then_some((&instance.arcs[arc], to))
            });
            let (arcs, next): (Vec<_>, BTreeSet<_>) = onward.unzip();
            let links: Option<BTreeSet<_>> = arcs.iter().map(|arc| arc.link.filter(|_| arc.needs_airtime())).collect();
            duties.extend(links.filter(|links| !links.is_empty()).map(Duty::from_iter));
            open.extend(next.first().filter(|_| next.len() == 1));
        }
    }
    duties.sort_by_key(Vec::len);
    let mut taken = BTreeSet::new();
    duties.retain(|duty| duty.iter().all(|link| !taken.contains(link)) && duty.iter().all(|&link| taken.insert(link)));
    duties
}
