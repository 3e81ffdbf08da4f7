//! Finds offers that give a path to as many cut-off sites as the budget allows.

use std::{
    cmp::Reverse,
    collections::{BTreeSet, BinaryHeap, HashSet},
};

use super::graph::OfferGraph;
use crate::{
    model::{Indexed, NodeId},
    planning::advice::offers::{Catalogue, OfferId, UpgradeSet},
    solve::Clock,
};

/// What has been bought, and what the Internet's traffic then reaches.
struct Reach<'a> {
    graph: &'a OfferGraph,
    bought: UpgradeSet,
    /// The vertices that pass traffic on, and those that it ends at.
    passing: HashSet<NodeId>,
    reached: HashSet<NodeId>,
}

/// It is greedy: each step buys what connects the most of the `wanted` sites for its price.
pub fn connecting_offers(
    graph: &OfferGraph,
    catalogue: &Catalogue,
    wanted: &BTreeSet<NodeId>,
    budget: f64,
    clock: &Clock,
) -> UpgradeSet {
    let mut reach =
        Reach { graph, bought: UpgradeSet::new(), passing: HashSet::from([graph.internet()]), reached: HashSet::new() };
    reach.extend(&graph.arcs_at[graph.internet()][1], UpgradeSet::new());
    while !clock.is_over() {
        let singles = (0..catalogue.offers.len()).map(|offer| UpgradeSet::from([offer.into()]));
        let mut choices = reach.cheapest_paths(catalogue, wanted);
        choices.extend(singles.filter(|set| set.is_disjoint(&reach.bought)));
        let merit = |set: UpgradeSet| {
            let (_, reached) = reach.beyond(&reach.arcs_of(&set), &set);
            let count = reached.iter().filter(|node| wanted.contains(node)).count();
            let is_affordable = catalogue.cost(&(&set | &reach.bought)) <= budget;
            (count > 0 && is_affordable).then(|| (catalogue.cost(&set) / count as f64, set))
        };
        let Some((_, best)) = choices.into_iter().filter_map(merit).min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        reach.extend(&reach.arcs_of(&best), best);
    }
    reach.bought
}

impl Reach<'_> {
    fn arcs_of(&self, set: &UpgradeSet) -> Vec<usize> {
        set.iter().flat_map(|&offer| &self.graph.new_arcs[offer]).copied().collect()
    }

    fn extend(&mut self, arcs: &[usize], set: UpgradeSet) {
        let (passing, reached) = self.beyond(arcs, &set);
        self.passing.extend(passing);
        self.reached.extend(reached);
        self.bought.extend(set);
    }

    /// Whether traffic that comes over this arc may go on. A gateway passes on only what comes from the Internet.
    fn leads_on(&self, arc: usize) -> bool {
        let [tail, head] = self.graph.arcs[arc].ends;
        self.graph.relays[head] || tail == self.graph.internet()
    }

    /// The vertices that would also pass traffic on, and those that it would also reach, from these arcs on and with `more` bought.
    fn beyond(&self, arcs: &[usize], more: &UpgradeSet) -> (HashSet<NodeId>, HashSet<NodeId>) {
        let (mut passing, mut reached) = (HashSet::new(), HashSet::new());
        let mut open =
            Vec::from_iter(arcs.iter().copied().filter(|&arc| self.passing.contains(&self.graph.arcs[arc].ends[0])));
        while let Some(arc) = open.pop() {
            let (head, offer) = (self.graph.arcs[arc].ends[1], self.graph.arcs[arc].offer);
            if offer.is_some_and(|offer| !self.bought.contains(&offer) && !more.contains(&offer)) {
                continue;
            }
            reached.extend(Some(head).filter(|head| !self.reached.contains(head)));
            if self.leads_on(arc) && !self.passing.contains(&head) && passing.insert(head) {
                open.extend(&self.graph.arcs_at[head][1]);
            }
        }
        (passing, reached)
    }

    /// For each of the `wanted` sites that is still cut off, the offers on its cheapest path. Some sites need several at once.
    fn cheapest_paths(&self, catalogue: &Catalogue, wanted: &BTreeSet<NodeId>) -> BTreeSet<UpgradeSet> {
        let mut needs: Vec<Option<UpgradeSet>> = vec![None; self.graph.arcs_at.len()];
        let (mut passed, mut queue) =
            (HashSet::new(), BinaryHeap::from([Reverse((0, self.graph.internet(), true, UpgradeSet::new()))]));
        while let Some(Reverse((_, vertex, passes, set))) = queue.pop() {
            needs[vertex].get_or_insert_with(|| set.clone());
            if !(passes && passed.insert(vertex)) {
                continue;
            }
            for &arc in &self.graph.arcs_at[vertex][1] {
                let head = self.graph.arcs[arc].ends[1];
                if needs[head].is_none() || (self.leads_on(arc) && !passed.contains(&head)) {
                    let unbought: Option<OfferId> =
                        self.graph.arcs[arc].offer.filter(|offer| !self.bought.contains(offer));
                    let longer = UpgradeSet::from_iter(set.iter().copied().chain(unbought));
                    // Floats that are not negative order like their bits.
                    queue.push(Reverse((catalogue.cost(&longer).abs().to_bits(), head, self.leads_on(arc), longer)));
                }
            }
        }
        let open = needs.indexed::<NodeId>().filter(|(node, _)| wanted.contains(node) && !self.reached.contains(node));
        open.filter_map(|(_, set)| set.clone()).collect()
    }
}
