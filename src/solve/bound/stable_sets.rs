//! Inequalities that hold for every *stable set*: links that can send together on one channel.
//!
//! Cliques are the simplest of these, and miss the others. Five links in a ring, each in conflict with its two
//! neighbours, keep every clique with half of the time each, yet only two of them can send at once.

use std::cmp::Reverse;

use super::heaviest_clique::{Set, heaviest_clique, members_of};
use crate::{
    conflict::ConflictGraph,
    model::LinkId,
    solve::{
        problem::{Clock, Instance, Result},
        routing::lp::{Col, Lp, Simplex, UNBOUNDED},
        tuning::settings,
    },
};

/// Weights are whole multiples of one part in this many, so that their sums are exact.
const WEIGHT_UNITS: f64 = 65_536.0;

settings! {
    /// The search for an inequality that some links' airtime violates.
    STABLE_SETS: StableSetSettings {
        /// An inequality whose proof needs more branches is given up. Those of a neighbourhood need a few hundred.
        branches: usize = 5000,
        /// The LP is given up after this many rounds, by when it is only tailing off.
        most_rounds: usize = 60,
        /// Each round looks for this many sets, since a search costs less than solving the LP again.
        sets_per_round: usize = 4,
        /// A link with less than this part of the heaviest one's weight would only cost time.
        least_weight: f64 = 0.02,
    }
}

/// No stable set of these links weighs more than [`Self::most`].
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Inequality {
    /// The heaviest first. All weights are in parts of [`WEIGHT_UNITS`].
    terms: Vec<(LinkId, u32)>,
    most: u32,
}

impl Inequality {
    pub fn terms(&self) -> impl Iterator<Item = (LinkId, f64)> {
        self.terms.iter().map(|&(link, weight)| (link, f64::from(weight) / WEIGHT_UNITS))
    }

    pub fn most(&self) -> f64 {
        f64::from(self.most) / WEIGHT_UNITS
    }

    /// The part of its limit that these shares of the time take.
    pub fn load(&self, shares: &[f64]) -> f64 {
        self.terms().map(|(link, weight)| weight * shares[link]).sum::<f64>() / self.most()
    }

    /// The one among the links of `region` that `shares` violate most, if that is by more than the fraction `precision`.
    ///
    /// An LP chooses weights under which the shares are heaviest while no known stable set weighs more than 1, and
    /// branch and bound finds the sets that do. The result rests on that search alone, not on the LP.
    pub fn violated(
        instance: &Instance,
        region: &[LinkId],
        shares: &[f64],
        precision: f64,
        clock: &Clock,
    ) -> Result<Option<Self>> {
        let (graph, mut lp) = (&*instance.conflicts, Lp::new(clock)?);
        let columns: Vec<Col> = region.iter().map(|&link| lp.add_column(shares[link], 1.0, [])).collect();
        let mut sets: Vec<Vec<LinkId>> = region.iter().map(|&link| vec![link]).collect();
        for _ in 0..STABLE_SETS.most_rounds {
            for mut set in sets {
                extend(graph, &mut set, region);
                let members = region.iter().zip(&columns).filter(|(link, _)| set.contains(link));
                lp.add_row(-UNBOUNDED, 1.0, members.map(|(_, &column)| (column, 1.0)));
            }
            lp.solve(Simplex::Dual)?;
            let weights: Vec<(LinkId, f64)> =
                region.iter().zip(&columns).map(|(&link, &it)| (link, lp.value(it))).collect();
            let at_best: f64 = weights.iter().map(|&(link, weight)| weight * shares[link]).sum();
            if at_best <= 1.0 + precision {
                return Ok(None);
            }
            let Some((inequality, heaviest)) = Self::proven(graph, &weights) else { return Ok(None) };
            if inequality.load(shares) - 1.0 > precision {
                return Ok(Some(inequality));
            }
            sets = inequality.other_heavy_sets(graph, heaviest);
        }
        Ok(None)
    }

    /// The inequality with about these weights, and a heaviest stable set.
    fn proven(graph: &ConflictGraph, weights: &[(LinkId, f64)]) -> Option<(Self, Vec<LinkId>)> {
        let top = weights.iter().map(|&(_, weight)| weight).fold(0.0, f64::max);
        let mut terms: Vec<(LinkId, u32)> =
            weights.iter().map(|&(link, weight)| (link, (weight / top * WEIGHT_UNITS).round() as u32)).collect();
        terms.retain(|&(_, weight)| weight > 0);
        terms.sort_by_key(|&(_, weight)| Reverse(weight));
        let (set, most) = heaviest_stable_set(graph, &terms)?;
        Some((Self { terms, most }, set))
    }

    /// `heaviest`, and the heaviest sets without one after the other of its links.
    fn other_heavy_sets(mut self, graph: &ConflictGraph, heaviest: Vec<LinkId>) -> Vec<Vec<LinkId>> {
        let mut sets = vec![heaviest];
        while sets.len() < STABLE_SETS.sets_per_round {
            self.terms.retain(|(link, _)| Some(link) != sets[sets.len() - 1].first());
            let Some((set, _)) = heaviest_stable_set(graph, &self.terms) else { break };
            sets.push(set);
        }
        sets
    }

    /// Gives each of `links` in turn the most weight that keeps the inequality true (sequential lifting). Otherwise
    /// traffic would only move to a link just outside it.
    pub fn lift(&mut self, graph: &ConflictGraph, links: Vec<LinkId>) {
        let least = (STABLE_SETS.least_weight * WEIGHT_UNITS) as u32;
        // A link that can send beside one of these gets no weight, which saves most searches.
        let mut full_sets: Vec<Vec<LinkId>> = Vec::new();
        for link in links {
            let is_compatible = |other: LinkId| !graph.conflict(link, other);
            if self.terms.iter().any(|&(member, _)| member == link)
                || full_sets.iter().any(|set| set.iter().all(|&member| is_compatible(member)))
            {
                continue;
            }
            let beside: Vec<_> = self.terms.iter().copied().filter(|&(member, _)| is_compatible(member)).collect();
            let Some((set, taken)) = heaviest_stable_set(graph, &beside) else { continue };
            let weight = self.most - taken;
            if weight >= least {
                self.terms.insert(self.terms.partition_point(|&(_, other)| other >= weight), (link, weight));
            } else {
                full_sets.push(set);
            }
        }
    }
}

/// With its weight. `terms` must have the heaviest first. Nothing if the search is too large to finish.
fn heaviest_stable_set(graph: &ConflictGraph, terms: &[(LinkId, u32)]) -> Option<(Vec<LinkId>, u32)> {
    if terms.len() > Set::BITS as usize {
        return None;
    }
    let weights = terms.iter().map(|&(_, weight)| f64::from(weight)).collect();
    let found = heaviest_clique(weights, |a, b| !graph.conflict(terms[a].0, terms[b].0), 0.0, STABLE_SETS.branches);
    let members = members_of(found.members.unwrap_or(0)).map(|place| terms[place].0);
    Some((members.collect(), found.bound? as u32))
}

/// Adds each of `links` that can send beside all of `set`.
fn extend(graph: &ConflictGraph, set: &mut Vec<LinkId>, links: &[LinkId]) {
    for &link in links {
        if set.iter().all(|&member| !graph.conflict(member, link)) {
            set.push(link);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::testing::{network, no_time_limit};

    /// The weight of the heaviest stable set, by trying them all.
    fn heaviest(graph: &ConflictGraph, terms: &[(LinkId, f64)]) -> f64 {
        let with_first = |place: usize| {
            let (link, weight) = terms[place];
            let rest: Vec<_> = terms[place + 1..].iter().copied().filter(|it| !graph.conflict(link, it.0)).collect();
            weight + heaviest(graph, &rest)
        };
        (0..terms.len()).map(with_first).fold(0.0, f64::max)
    }

    /// Five links, each in conflict with the one before and the one after it, and with no other.
    fn ring(graph: &ConflictGraph, links: &[LinkId], chosen: &[LinkId]) -> Option<Vec<LinkId>> {
        if chosen.len() == 5 {
            return Some(chosen.to_vec());
        }
        let fits = |&&link: &&LinkId| {
            let is_next_to = |place: usize| place + 1 == chosen.len() || place + 4 == chosen.len();
            !chosen.contains(&link)
                && chosen.iter().enumerate().all(|(place, &other)| graph.conflict(link, other) == is_next_to(place))
        };
        links.iter().filter(fits).find_map(|&link| ring(graph, links, &[chosen, &[link]].concat()))
    }

    #[test]
    fn a_ring_of_five_is_held_to_two_and_stays_true_when_lifted() {
        for seed in 0..3 {
            let checked = network(seed, 50);
            let instance = Instance::new(&checked.scenario, &checked.settings);
            let (graph, all) = (&instance.conflicts, (0..instance.link_count()).map(LinkId::from));
            let links: Vec<LinkId> = all.filter(|&link| graph.conflict(link, link)).collect();
            let region = ring(graph, &links, &[]).unwrap();
            let violated = |share: f64| {
                Inequality::violated(&instance, &region, &vec![share; instance.link_count()], 1e-3, &no_time_limit())
                    .unwrap()
            };
            assert!(violated(0.4).is_none());

            let mut found = violated(0.5).unwrap();
            assert_eq!((Vec::from_iter(found.terms().map(|it| it.1)), found.most()), (vec![1.0; 5], 2.0));
            found.lift(graph, links);
            assert!(found.terms().count() > 5);
            assert_eq!(heaviest(graph, &Vec::from_iter(found.terms())), 2.0);
        }
    }
}
