//! Proves by counting that a period is too short to give every demand anything.

use std::collections::{BTreeMap, BTreeSet};

use crate::{
    model::{DemandId, LinkId, NodeId, SlotCount},
    solve::{problem::Instance, routing::paths},
};

/// Links of which at least one must have a slot, if this demand is to get anything.
#[derive(Clone)]
struct LinkCut {
    demand: DemandId,
    links: Vec<LinkId>,
}

/// A lower bound on the slots of any schedule that serves every demand, and the cuts that prove it.
pub fn slots_needed(instance: &Instance) -> (usize, SlotCount) {
    let (network, cuts) = (&instance.scenario.network, cuts(instance));
    let mut at_node: BTreeMap<NodeId, Vec<&LinkCut>> = BTreeMap::new();
    for cut in &cuts {
        let is_in_all = |node: &NodeId| cut.links.iter().all(|&link| network.links[link].ends().contains(node));
        for node in network.links[cut.links[0]].ends().into_iter().filter(is_in_all) {
            at_node.entry(node).or_default().push(cut);
        }
    }
    let by_radios = at_node.iter().map(|(&node, cuts)| (cuts.len().div_ceil(network.nodes[node].radios.len()), cuts));

    // Cuts that all conflict share the base channels. The search for them starts at the busiest node.
    let mut clique: Vec<&LinkCut> = Vec::new();
    let conflict = |a: &LinkCut, b: &LinkCut| {
        a.links.iter().all(|&a| b.links.iter().all(|&b| a != b && instance.conflicts.conflict(a, b)))
    };
    for cut in at_node.values().max_by_key(|cuts| cuts.len()).into_iter().flatten().copied().chain(&cuts) {
        if clique.iter().all(|member| conflict(member, cut)) {
            clique.push(cut);
        }
    }
    let link_channels = clique.iter().flat_map(|cut| &cut.links).flat_map(|&link| instance.link_channels_of(link));
    let channels: BTreeSet<_> =
        link_channels.flat_map(|id| &network.channels[instance.link_channels[id].channel].parts).collect();
    let by_channels = (clique.len().div_ceil(channels.len().max(1)), &clique);
    let (needed, cuts) = by_radios.fold(by_channels, |most, next| if next.0 > most.0 { next } else { most });
    (needed, SlotCount { cuts: cuts.iter().map(|cut| (cut.demand, cut.links.clone())).collect() })
}

/// A demand's first hop is a cut, and so is each further one for as long as it has no choice. No two share a link.
fn cuts(instance: &Instance) -> Vec<LinkCut> {
    let mut cuts = Vec::new();
    for (index, commodity) in instance.commodities.iter().enumerate() {
        let (tree, mut seen) = (paths::quickest(instance, index), BTreeSet::from([commodity.hub]));
        let mut open = commodity.members.clone();
        while let Some((demand, vertex)) = open.pop() {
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
            cuts.extend(
                links.filter(|links| !links.is_empty()).map(|links| LinkCut { demand, links: Vec::from_iter(links) }),
            );
            if next.len() == 1 {
                open.extend(next.into_iter().map(|vertex| (demand, vertex)));
            }
        }
    }
    cuts.sort_by_key(|cut| cut.links.len());
    let (mut taken, mut disjoint) = (BTreeSet::new(), Vec::new());
    for cut in cuts {
        if cut.links.iter().all(|link| !taken.contains(link)) {
            taken.extend(cut.links.iter().copied());
            disjoint.push(cut);
        }
    }
    disjoint
}
