//! Works out anew how many slots are needed: in the period, as some cuts prove, or along a demand's path.

use std::collections::BTreeSet;

use super::path_costs;
use crate::{
    model::{Demand, Indexed, Link, LinkId, Scenario, SlotCount},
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
            all_conflict &= cut.iter().all(|&link| rules.always_conflict(link, other));
        }
    }
    if all_conflict {
        let options = links.iter().flat_map(|&link| path_costs::options(scenario, link));
        let channels: BTreeSet<_> = options.flat_map(|(tuning, _)| &network.channels[tuning.channel].parts).collect();
        at_once = at_once.min(channels.len());
    }
    count.cuts.len().div_ceil(at_once.max(1))
}

/// The fewest radio hops of any route of `demand`. Each takes a slot.
pub fn least_delay(scenario: &Scenario, demand: &Demand) -> f64 {
    let costs = link_costs(scenario, 1.0);
    let hops = |(hub, end)| path_costs::from_hub(scenario, hub, &costs, |_| 0.0, |_, _| true)[usize::from(end)];
    path_costs::ends(demand, false).map_or(0.0, hops)
}

/// A cable is free, and a link that does not work costs infinitely much.
fn link_costs(scenario: &Scenario, of_radio_link: f64) -> Vec<f64> {
    let cost = |(id, link): (LinkId, &Link)| match link.wired {
        true if !link.is_down => 0.0,
        false if !link.is_down && !path_costs::options(scenario, id).is_empty() => of_radio_link,
        _ => f64::INFINITY,
    };
    scenario.network.links.indexed().map(cost).collect()
}

/// Whether each cut leaves its demand without a route.
fn all_separate(scenario: &Scenario, count: &SlotCount) -> bool {
    let costs = link_costs(scenario, 0.0);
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
