//! Finds links that all conflict and together ask for more than all of a channel group's time.

use fixedbitset::FixedBitSet;

use crate::{conflict::ConflictGraph, model::LinkId};

/// The search around one link looks at its heaviest neighbours, as many as fit a word.
type Set = u128;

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
        if let Some(members) = HeaviestClique::heaviest(graph, &near, weights, needed) {
            let clique: Vec<_> = members_of(members).map(|index| near[index]).chain([seed]).collect();
            covered.extend(clique.iter().map(|&link| usize::from(link)));
            cliques.push(clique);
        }
    }
    cliques
}

/// Adds links until no other conflicts with them all, the most `wanted` first.
pub fn grow(graph: &ConflictGraph, clique: &mut Vec<LinkId>, wanted: impl Fn(LinkId) -> f64) {
    let joins =
        |clique: &[LinkId], link: LinkId| clique.iter().all(|&member| member != link && graph.conflict(member, link));
    let mut candidates: Vec<_> =
        graph.neighbours(clique[0]).filter(|&link| joins(clique, link)).map(|link| (wanted(link), link)).collect();
    candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
    let given = clique.len();
    for (_, link) in candidates {
        if joins(&clique[given..], link) {
            clique.push(link);
        }
    }
    clique.sort_unstable();
}

fn members_of(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(member)
    })
}

/// Branch and bound over vertices numbered by falling weight.
struct HeaviestClique {
    adjacent: Vec<Set>,
    weights: Vec<f64>,
    best: Option<Set>,
    to_beat: f64,
    branches_left: usize,
}

impl HeaviestClique {
    fn heaviest(graph: &ConflictGraph, links: &[LinkId], weights: &[f64], to_beat: f64) -> Option<Set> {
        let mut adjacent = vec![0; links.len()];
        for (a, &link) in links.iter().enumerate() {
            for b in (0..a).filter(|&b| graph.conflict(link, links[b])) {
                adjacent[a] |= 1 << b;
                adjacent[b] |= 1 << a;
            }
        }
        let weights = links.iter().map(|&link| weights[link]).collect();
        let mut search = Self { adjacent, weights, best: None, to_beat, branches_left: BRANCH_BUDGET };
        search.extend(0, 0.0, (0..links.len()).fold(0, |all, vertex| all | 1 << vertex));
        search.best
    }

    fn extend(&mut self, clique: Set, weight: f64, mut candidates: Set) {
        if candidates == 0 && weight > self.to_beat {
            (self.best, self.to_beat) = (Some(clique), weight);
        }
        while candidates != 0 && self.branches_left > 0 && weight + self.colour_bound(candidates) > self.to_beat {
            self.branches_left -= 1;
            let vertex = candidates.trailing_zeros() as usize;
            candidates &= candidates - 1;
            self.extend(clique | 1 << vertex, weight + self.weights[vertex], candidates & self.adjacent[vertex]);
        }
    }

    /// A clique has at most one vertex of each independent set, at best its first.
    fn colour_bound(&self, mut uncoloured: Set) -> f64 {
        let mut bound = 0.0;
        while uncoloured != 0 {
            bound += self.weights[uncoloured.trailing_zeros() as usize];
            let mut compatible = uncoloured;
            while compatible != 0 {
                let vertex = compatible.trailing_zeros() as usize;
                uncoloured &= !(1 << vertex);
                compatible &= !(self.adjacent[vertex] | 1 << vertex);
            }
        }
        bound
    }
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
