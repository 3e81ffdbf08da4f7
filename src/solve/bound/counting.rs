//! Proves by counting that a period is too short to give every demand anything.

use std::collections::{BTreeMap, BTreeSet};

use crate::{
    model::{LinkId, NodeId},
    solve::{problem::Instance, routing::paths},
};

/// Links of which at least one must have a slot.
type LinkCut = Vec<LinkId>;

/// A lower bound on the slots of any schedule that serves every demand.
pub fn slots_needed(instance: &Instance) -> usize {
    let (network, cuts) = (&instance.scenario.network, cuts(instance));
    let mut at_node: BTreeMap<NodeId, Vec<&LinkCut>> = BTreeMap::new();
    for cut in &cuts {
        let is_in_all = |node: &NodeId| cut.iter().all(|&link| network.links[link].ends().contains(node));
        for node in network.links[cut[0]].ends().into_iter().filter(is_in_all) {
            at_node.entry(node).or_default().push(cut);
        }
    }
    let by_radios = at_node.iter().map(|(&node, cuts)| cuts.len().div_ceil(network.nodes[node].radios.len()));

    // Cuts that all conflict share the base channels. The search for them starts at the busiest node.
    let mut clique: Vec<&LinkCut> = Vec::new();
    let conflict =
        |a: &LinkCut, b: &LinkCut| a.iter().all(|&a| b.iter().all(|&b| a != b && instance.conflicts.conflict(a, b)));
    for cut in at_node.values().max_by_key(|cuts| cuts.len()).into_iter().flatten().copied().chain(&cuts) {
        if clique.iter().all(|member| conflict(member, cut)) {
            clique.push(cut);
        }
    }
    let link_channels = clique.iter().copied().flatten().flat_map(|&link| instance.link_channels_of(link));
    let channels: BTreeSet<_> =
        link_channels.flat_map(|id| &network.channels[instance.link_channels[id].channel].parts).collect();
    by_radios.fold(clique.len().div_ceil(channels.len().max(1)), usize::max)
}

/// A demand's first hop is a cut, and so is each further one for as long as it has no choice. No two share a link.
fn cuts(instance: &Instance) -> Vec<LinkCut> {
    let mut cuts = Vec::new();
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
            let links: Option<BTreeSet<_>> =
                arcs.iter().map(|arc| if arc.needs_airtime() { arc.link } else { None }).collect();
            cuts.extend(links.filter(|links| !links.is_empty()).map(LinkCut::from_iter));
            if next.len() == 1 {
                open.extend(next);
            }
        }
    }
    cuts.sort_by_key(Vec::len);
    let mut taken = BTreeSet::new();
    cuts.retain(|cut| cut.iter().all(|link| !taken.contains(link)) && cut.iter().all(|&link| taken.insert(link)));
    cuts
}
