//! Finds links that all conflict and together ask for more than all of a channel group's time.

use fixedbitset::FixedBitSet;

use super::heaviest_clique::{Set, heaviest_clique, members_of};
use crate::{conflict::ConflictGraph, model::LinkId};

/// Branches that the search around one link may take.
const BRANCH_BUDGET: usize = 400;

/// Cliques heavier than `limit`, given each link's weight. Each link starts at most one.
pub fn heavy_cliques(graph: &ConflictGraph, weights: &[f64], limit: f64) -> Vec<Vec<LinkId>> {
    let mut seeds: Vec<LinkId> = (0..weights.len()).filter(|&link| weights[link] > 0.0).map(LinkId::from).collect();
    seeds.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
    let mut open = FixedBitSet::with_capacity(weights.len());
    open.extend(seeds.iter().map(|&link| usize::from(link)));
    let (mut covered, mut cliques) = (FixedBitSet::with_capacity(weights.len()), Vec::new());
    for seed in seeds {
        // Every clique is found from its heaviest link, so later searches can leave this one out.
        open.remove(seed.into());
        if covered.contains(seed.into()) {
            continue;
        }
        let mut near: Vec<LinkId> = graph.neighbours_among(seed, &open).collect();
        let needed = limit - weights[seed];
        if near.iter().map(|&link| weights[link]).sum::<f64>() <= needed {
            continue;
        }
        near.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
        near.truncate(Set::BITS as usize);
        let near_weights = near.iter().map(|&link| weights[link]).collect();
        let found = heaviest_clique(near_weights, |a, b| graph.conflict(near[a], near[b]), needed, BRANCH_BUDGET);
        if let Some(members) = found.members {
            let clique: Vec<_> = members_of(members).map(|index| near[index]).chain([seed]).collect();
            covered.extend(clique.iter().map(|&link| usize::from(link)));
            cliques.push(clique);
        }
    }
    cliques
}

/// Adds links until no other conflicts with them all, the most `wanted` first.
pub fn grow(graph: &ConflictGraph, clique: &mut Vec<LinkId>, wanted: impl Fn(LinkId) -> f64) {
    let mut common = graph.neighbour_set(clique[0]);
    for &member in &clique[1..] {
        graph.keep_neighbours(member, &mut common);
    }
    let mut candidates: Vec<_> =
        common.links().filter(|link| !clique.contains(link)).map(|link| (wanted(link), link)).collect();
    candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (_, link) in candidates {
        if common.contains(link) {
            graph.keep_neighbours(link, &mut common);
            clique.push(link);
        }
    }
    clique.sort_unstable();
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::{problem::Instance, testing::network};

    #[test]
    fn found_cliques_are_heavy_and_grow_to_maximal_ones() {
        let checked = network(1, 40);
        let instance = Instance::new(&checked.scenario, &checked.settings);
        let is_used = |link: usize| link.is_multiple_of(3) && instance.link_channels_of(link.into()).next().is_some();
        let weights: Vec<f64> = (0..instance.link_count()).map(|link| f64::from(is_used(link)) / 10.0).collect();
        let (graph, found) = (&instance.conflicts, heavy_cliques(&instance.conflicts, &weights, 1.0));
        assert!(!found.is_empty());
        for mut clique in found {
            assert!(clique.iter().map(|&link| weights[link]).sum::<f64>() > 1.0);
            grow(graph, &mut clique, |link| weights[link]);
            let fits = |&link: &LinkId| clique.iter().all(|&member| graph.conflict(member, link));
            assert_eq!((0..weights.len()).map(LinkId::from).filter(fits).collect::<Vec<_>>(), clique);
        }
    }
}
