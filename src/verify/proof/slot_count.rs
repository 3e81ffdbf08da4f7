//! Works out anew how many slots some cuts prove to be needed.

use std::collections::BTreeSet;

use super::path_costs;
use crate::{
    model::{Indexed, LinkId, Scenario, SlotCount},
    verify::interference::Rules,
};

/// The fewest slots of any schedule that serves every demand, as far as `count` proves it; 0 if it proves nothing.
pub fn slots_needed(scenario: &Scenario, count: &SlotCount) -> usize {
    let network = &scenario.network;
    let links: Vec<LinkId> = count.cuts.iter().flat_map(|(_, cut)| cut).copied().collect();
    let are_disjoint = links.iter().collect::<BTreeSet<_>>().len() == links.len();
    if links.is_empty()
        || !are_disjoint
        || links.iter().any(|&link| network.links[link].wired)
        || !all_separate(scenario, count)
    {
        return 0;
    }

    // The cuts share the radios of a node that all their links touch.
    let mut at_once = usize::MAX;
    for node in network.links[links[0]].ends() {
        if links.iter().all(|&link| network.links[link].ends().contains(&node)) {
            at_once = at_once.min(network.nodes[node].radios.len());
        }
    }
    // If they all conflict with each other, they share the base channels.
    let (mut rules, mut all_conflict) = (Rules::new(network), true);
    for (place, (_, cut)) in count.cuts.iter().enumerate() {
        for &other in count.cuts[..place].iter().flat_map(|(_, cut)| cut) {
            all_conflict &= cut.iter().all(|&link| rules.conflict(link, other));
        }
    }
    if all_conflict {
        let options = links.iter().flat_map(|&link| path_costs::options(scenario, link));
        let channels: BTreeSet<_> = options.flat_map(|(tuning, _)| &network.channels[tuning.channel].parts).collect();
        at_once = at_once.min(channels.len());
    }
    count.cuts.len().div_ceil(at_once.max(1))
}

/// Whether each cut leaves its demand without a route.
fn all_separate(scenario: &Scenario, count: &SlotCount) -> bool {
    let mut costs = Vec::new();
    for (id, link) in scenario.network.links.indexed() {
        let works = !link.is_down && (link.wired || !path_costs::options(scenario, id).is_empty());
        costs.push(if works { 0.0 } else { f64::INFINITY });
    }
    count.cuts.iter().all(|(id, cut)| {
        let mut costs = costs.clone();
        for &link in cut {
            costs[link] = f64::INFINITY;
        }
        let demand = &scenario.demands[*id];
        let is_cut_off = |(hub, end)| {
            path_costs::from_hub(scenario, hub, &costs, |_| 0.0, |_, _| true)[usize::from(end)].is_infinite()
        };
        !demand.skipped && demand.rate > 0.0 && path_costs::ends(demand, false).is_some_and(is_cut_off)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::proof::testing::{chain, link};

    #[test]
    fn only_disjoint_cuts_that_separate_their_demands_count() {
        let needed = |cuts: [(usize, [usize; 2]); 2]| {
            let cuts = cuts.map(|(demand, ends)| (demand.into(), vec![link(ends)])).to_vec();
            slots_needed(&chain(), &SlotCount { cuts })
        };
        assert_eq!(needed([(0, [1, 0]), (1, [2, 1])]), 2);
        assert_eq!(needed([(0, [1, 0]), (1, [1, 0])]), 0);
        assert_eq!(needed([(1, [1, 0]), (0, [2, 1])]), 0);
    }
}
