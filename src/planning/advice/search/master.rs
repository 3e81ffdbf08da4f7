//! Looks for an affordable set of upgrades that passes every cut.
//!
//! A set that fails a cut needs one more of the offers that help there, so the search branches on those of the cut
//! that has the fewest. Two equal bottlenecks are two cuts, and get an upgrade each.

use std::{collections::HashSet, mem::take};

use super::{
    cut::BendersCut,
    graph::OfferGraph,
    slack::{CutSlack, Mark},
};
use crate::{
    model::NodeId,
    planning::advice::{
        offers::{Offer, OfferId, UpgradeSet},
        settings::SEARCH,
    },
    solve::Clock,
};

pub enum MasterResult {
    Found(UpgradeSet),
    /// No set passes.
    Nothing,
    GaveUp,
}

/// What to look for.
pub struct Query<'a> {
    pub target: f64,
    /// Beyond the cost of `owned`, which every set includes.
    pub budget: f64,
    pub owned: &'a UpgradeSet,
    /// For a set that is not wanted though it passes, the nodes at which more might help.
    pub rejection: &'a dyn Fn(&UpgradeSet) -> Option<&'a [NodeId]>,
}

struct MasterSearch<'a> {
    graph: &'a OfferGraph,
    offers: &'a [Offer],
    query: &'a Query<'a>,
    slacks: Vec<CutSlack<'a>>,
    set: UpgradeSet,
    is_bought: Vec<bool>,
    /// The most branches to follow, and whether that has left any out.
    width: usize,
    was_narrow: bool,
    /// The search prunes as if gains were submodular, so that offers never gain more together than apart. That holds
    /// unless they add links; if some do, a search that finds nothing is run again without it before it counts as proof.
    assumes_submodular: bool,
    work: usize,
    clock: Clock,
}

pub fn find_set<'a>(
    graph: &'a OfferGraph,
    offers: &'a [Offer],
    cuts: &'a [BendersCut],
    query: &'a Query<'a>,
    clock: &Clock,
) -> MasterResult {
    let slacks = cuts.iter().map(|cut| CutSlack::new(graph, cut, query.target)).collect();
    let (set, is_bought) = (UpgradeSet::new(), vec![false; offers.len()]);
    let mut search = MasterSearch {
        graph,
        offers,
        query,
        slacks,
        set,
        is_bought,
        width: 0,
        was_narrow: false,
        assumes_submodular: true,
        work: 0,
        clock: clock.clone(),
    };
    let all: Vec<usize> = (0..cuts.len()).collect();
    for &offer in query.owned {
        search.buy(offer, &all);
    }
    let open: Vec<OfferId> =
        (0..offers.len()).map(OfferId::from).filter(|offer| !query.owned.contains(offer)).collect();
    if query.budget.is_infinite() && !search.could_all_suffice(&open, &all) {
        return MasterResult::Nothing;
    }
    search.run(&open, &all)
}

impl MasterSearch<'_> {
    fn run(mut self, open: &[OfferId], cuts: &[usize]) -> MasterResult {
        let mut widths = SEARCH.widths.into_iter();
        loop {
            self.width = if self.assumes_submodular { widths.next().unwrap_or(usize::MAX) } else { usize::MAX };
            self.was_narrow = false;
            if self.descend(open.to_vec(), cuts, self.query.budget * (1.0 + 1e-12)) {
                return MasterResult::Found(self.set);
            } else if self.is_exhausted() {
                return MasterResult::GaveUp;
            } else if !self.was_narrow {
                let is_proof = !self.assumes_submodular || !open.iter().any(|&offer| self.graph.adds_links(offer));
                if is_proof {
                    return MasterResult::Nothing;
                }
                self.assumes_submodular = false;
            }
        }
    }

    fn is_exhausted(&self) -> bool {
        self.work > SEARCH.master_work || self.clock.is_over()
    }

    fn could_all_suffice(&mut self, open: &[OfferId], cuts: &[usize]) -> bool {
        let everything = vec![true; self.offers.len()];
        cuts.iter().all(|&cut| {
            let slack = &mut self.slacks[cut];
            let marks: Vec<_> =
                open.iter().map_while(|&it| slack.deficit().map(|_| slack.buy(it, &everything))).collect();
            let suffices = slack.deficit().is_none();
            if let Some(&mark) = marks.first() {
                slack.undo(mark);
            }
            suffices
        })
    }

    fn buy(&mut self, offer: OfferId, cuts: &[usize]) -> Vec<Mark> {
        self.set.insert(offer);
        self.is_bought[offer] = true;
        cuts.iter().map(|&cut| self.slacks[cut].buy(offer, &self.is_bought)).collect()
    }

    /// Adds some of the `open` offers until the set passes the `cuts`. It passes all others already.
    fn descend(&mut self, mut open: Vec<OfferId>, cuts: &[usize], budget: f64) -> bool {
        let mut failed: Vec<usize> = cuts.iter().copied().filter(|&cut| self.slacks[cut].deficit().is_some()).collect();
        failed.sort_by(|&a, &b| self.slacks[b].severity().total_cmp(&self.slacks[a].severity()));
        open.retain(|&offer| self.offers[offer].cost <= budget);
        self.work += self.offers.len();
        let mut branches = match failed.is_empty().then(|| (self.query.rejection)(&self.set)) {
            Some(None) => return true,
            Some(Some(hints)) => self.near_first(&open, hints),
            None => self.remedies(&mut open, &failed, budget),
        };
        branches.retain(|&offer| self.offers[offer].after.is_none_or(|first| self.is_bought[first]));
        self.was_narrow |= branches.len() > self.width;
        for offer in branches.into_iter().take(self.width) {
            // Every set with this offer lies below this branch, so the later ones do without it.
            open.retain(|&other| other != offer);
            let marks = self.buy(offer, &failed);
            if self.descend(open.clone(), &failed, budget - self.offers[offer].cost) {
                return true;
            }
            for (&cut, mark) in failed.iter().zip(marks) {
                self.slacks[cut].undo(mark);
            }
            self.set.remove(&offer);
            self.is_bought[offer] = false;
            if self.is_exhausted() {
                break;
            }
        }
        false
    }

    fn near_first(&self, open: &[OfferId], hints: &[NodeId]) -> Vec<OfferId> {
        let rank = |node: &NodeId| hints.iter().position(|hint| hint == node).unwrap_or(hints.len());
        let mut branches = open.to_vec();
        branches.sort_by_cached_key(|&offer| self.offers[offer].change.nodes().iter().map(rank).max());
        branches
    }

    /// The offers of which one at least is needed, the most promising first. Drops from `open` those with which too
    /// little money would be left.
    fn remedies(&mut self, open: &mut Vec<OfferId>, failed: &[usize], budget: f64) -> Vec<OfferId> {
        let (offers, mut merits, mut needs) = (self.offers, vec![0.0; self.offers.len()], Vec::new());
        for &cut in failed {
            let slack = &mut self.slacks[cut];
            let deficit = slack.deficit().unwrap_or(0.0);
            let part = |&offer: &OfferId| Some((offer, (slack.gain(offer, &mut self.is_bought)? / deficit).min(1.0)));
            let helpers: Vec<(OfferId, f64)> = open.iter().filter_map(part).collect();
            self.work += take(&mut slack.work);
            self.keep_viable(open, &helpers, budget);
            if open.is_empty() {
                return Vec::new();
            }
            for &(offer, part) in &helpers {
                merits[offer] += part;
            }
            needs.push(helpers.into_iter().map(|(offer, _)| offer).collect::<Vec<_>>());
        }
        for helpers in &mut needs {
            helpers.retain(|offer| open.binary_search(offer).is_ok());
        }
        needs.sort_by_key(Vec::len);
        if needs[0].is_empty() || least_cost(offers, &needs) > budget {
            return Vec::new();
        }
        let (mut branches, merit) = (needs.swap_remove(0), |offer: OfferId| offers[offer].per_cost(merits[offer]));
        branches.sort_by(|&a, &b| merit(b).total_cmp(&merit(a)));
        branches
    }

    /// Keeps the offers after which the rest of the money could make up for the rest of a deficit. `helpers` has the
    /// part of it that each would pay, in the order of `open`.
    fn keep_viable(&self, open: &mut Vec<OfferId>, helpers: &[(OfferId, f64)], budget: f64) {
        let (offers, mut by_merit) = (self.offers, helpers.to_vec());
        by_merit.sort_by(|a, b| offers[b.0].per_cost(b.1).total_cmp(&offers[a.0].per_cost(a.1)));
        let cheapest = open.iter().map(|&offer| offers[offer].cost).fold(f64::INFINITY, f64::min);
        let is_bounded = self.assumes_submodular || !open.iter().any(|&offer| self.graph.adds_links(offer));
        let most_for = |money: f64| {
            let (mut left, mut most) = (money, if is_bounded || money < cheapest { 0.0 } else { 1.0 });
            for (cost, part) in
                by_merit.iter().map(|&(offer, part)| (offers[offer].cost, part)).filter(|it| it.0 <= money)
            {
                if cost > left || most >= 1.0 {
                    return most + part * (left / cost).min(1.0);
                }
                (left, most) = (left - cost, most + part);
            }
            most
        };
        let (mut helpers, mut known) = (helpers.iter().peekable(), (f64::NAN, 0.0));
        open.retain(|&offer| {
            let (own, cost) = (helpers.next_if(|it| it.0 == offer).map_or(0.0, |it| it.1), offers[offer].cost);
            if cost != known.0 {
                known = (cost, most_for(budget - cost));
            }
            own + known.1 >= 1.0 - 1e-9
        });
    }
}

/// Cuts that have no helper in common need one purchase each.
fn least_cost(offers: &[Offer], needs: &[Vec<OfferId>]) -> f64 {
    let (mut claimed, mut cost) = (HashSet::new(), 0.0);
    for helpers in needs {
        if !helpers.iter().any(|offer| claimed.contains(offer)) {
            claimed.extend(helpers.iter().copied());
            cost += helpers.iter().map(|&offer| offers[offer].cost).fold(f64::INFINITY, f64::min);
        }
    }
    cost
}
