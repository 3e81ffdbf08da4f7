//! The only source of the bounds that leave the service. Each is the verifier's own figure for one of the solver's proofs.

use std::{
    collections::{BTreeMap, HashMap},
    sync::Arc,
};

use super::{certificate_out, v1};
use crate::{
    model::{Claim, DemandId, Difficulty, IslandOutcome, NodeId, Plan, Proof, Scenario, Settings, exceeds},
    solve::{Goal, Outcome},
    verify::{self, Flaw, Island, Steps, Terms},
};

/// The bounds of one plan. None is infinite, and none lies below the plan.
#[derive(Default)]
pub struct Bounds {
    pub whole: BTreeMap<Claim, f64>,
    /// In the order of the outcome's islands.
    pub islands: Vec<BTreeMap<Claim, f64>>,
    /// Some proof was too large to check, so a weaker one stands in its place.
    pub is_weakened: bool,
}

/// Checks the proofs of one solve as they come, and keeps the best that has passed for each claim.
pub struct BoundChecker<'a> {
    scenario: &'a Scenario,
    settings: &'a Settings,
    islands: Vec<Island>,
    /// By its first node: each island's place in `islands`.
    places: HashMap<NodeId, usize>,
    /// By island and claim: the last proof that was looked at, so that none is checked twice.
    seen: HashMap<(usize, Claim), Arc<Proof>>,
    is_weakened: bool,
    /// The first fault in meshplan itself that made it withhold a bound.
    pub fault: Option<String>,
}

impl<'a> BoundChecker<'a> {
    pub fn new(scenario: &'a Scenario, settings: &'a Settings) -> Self {
        Self {
            scenario,
            settings,
            islands: Vec::new(),
            places: HashMap::new(),
            seen: HashMap::new(),
            is_weakened: false,
            fault: None,
        }
    }

    /// The bounds of `outcome`, by those of its proofs that are no harder to check than `most`.
    pub fn bounds(&mut self, outcome: &Outcome, most: Difficulty) -> Bounds {
        if outcome.islands.iter().all(|island| island.proofs.is_empty()) || !self.find_islands(outcome) {
            return Bounds { islands: vec![BTreeMap::new(); outcome.islands.len()], ..Default::default() };
        }
        let (plan, terms) = (&outcome.plan, terms(&outcome.plan, outcome.fairness_floor, self.settings));
        let islands = outcome.islands.iter().map(|found| self.of_island(found, &terms, most)).collect();
        let mut bounds = Bounds { whole: self.of_network(&terms), islands, is_weakened: self.is_weakened };

        self.withhold_below(&mut bounds.whole, outcome, |claim| claim.stage().map(|stage| plan.value(stage)));
        for (bounds, found) in bounds.islands.iter_mut().zip(&outcome.islands) {
            self.withhold_below(bounds, outcome, |claim| match claim {
                Claim::Level(place) => Some(found.levels[place].share),
                _ => claim.stage().map(|stage| found.values[stage as usize]),
            });
        }
        bounds
    }

    /// The proofs behind the bounds that were last asked for.
    pub fn certificate(&self) -> v1::Certificate {
        certificate_out::certificate(&self.islands)
    }

    /// The verifier splits the scenario itself, when the first proof comes. Returns whether it agrees with the solver.
    fn find_islands(&mut self, outcome: &Outcome) -> bool {
        if self.islands.is_empty() {
            let mut groups = Vec::from_iter(outcome.islands.iter().map(|island| island.nodes.clone()));
            // The outcome's order follows the plan at hand.
            groups.sort_unstable();
            self.places = groups.iter().enumerate().map(|(place, nodes)| (nodes[0], place)).collect();
            self.islands = verify::islands(self.scenario, groups).unwrap_or_else(|flaw| {
                self.note_fault(format!("the verifier rejected the solver's islands: {flaw}"));
                Vec::new()
            });
        }
        !self.islands.is_empty()
    }

    fn of_island(&mut self, found: &IslandOutcome, terms: &Terms, most: Difficulty) -> BTreeMap<Claim, f64> {
        let (place, mut bounds) = (self.places[&found.nodes[0]], BTreeMap::new());
        let lower = |claim: Claim| -> Vec<DemandId> {
            let count = if let Claim::Level(count) = claim { count } else { 0 };
            found.levels[..count].iter().flat_map(|level| &level.demands).copied().collect()
        };
        // A new plan has other levels.
        self.islands[place]
            .proven
            .retain(|claim, _| !matches!(claim, Claim::Level(_)) || found.proofs.contains_key(claim));
        for (&claim, proofs) in &found.proofs {
            self.keep_first_valid_proof(
                place,
                claim,
                proofs.iter().filter(|proof| proof.difficulty() <= most),
                terms,
                &lower(claim),
            );
        }
        let island = &self.islands[place];
        for claim in island.proven.keys().copied().chain((0..found.levels.len()).map(Claim::Level)) {
            bounds.entry(claim).or_insert_with(|| island.bound(claim, terms, &lower(claim)));
        }
        bounds
    }

    /// Keeps the first of `proofs` that passes, if it proves more than the one at hand.
    fn keep_first_valid_proof<'p>(
        &mut self,
        place: usize,
        claim: Claim,
        proofs: impl Iterator<Item = &'p Arc<Proof>>,
        terms: &Terms,
        lower: &[DemandId],
    ) {
        for proof in proofs {
            if self.seen.insert((place, claim), proof.clone()).is_some_and(|last| Arc::ptr_eq(&last, proof)) {
                return;
            }
            let island = &mut self.islands[place];
            match island.checker.check(proof, &mut Steps::default()) {
                Ok(proven) => {
                    let bound_by = |proven| island.bound_by(proven, claim, terms, lower);
                    if island.proven.get(&claim).is_none_or(|known| bound_by(&proven) <= bound_by(known)) {
                        island.proven.insert(claim, proven);
                    }
                    return;
                }
                Err(Flaw::TooLarge) => self.is_weakened = true,
                Err(Flaw::False(cause)) => {
                    self.note_fault(format!("the verifier rejected a proof of the solver: {cause}"))
                }
            }
        }
    }

    fn of_network(&self, terms: &Terms) -> BTreeMap<Claim, f64> {
        let is_proven = |claim: &Claim| {
            let mut by_island = self.islands.iter().map(|island| island.proven.contains_key(claim));
            if *claim == Claim::Fairness { by_island.any(|it| it) } else { by_island.all(|it| it) }
        };
        let claims = Claim::OF_NETWORK.into_iter().filter(is_proven);
        claims.map(|claim| (claim, verify::whole_bound(self.scenario, &self.islands, claim, terms))).collect()
    }

    /// A bound below a plan that it covers can only come from a fault. It is left out, and never raised to fit.
    fn withhold_below(
        &mut self,
        bounds: &mut BTreeMap<Claim, f64>,
        outcome: &Outcome,
        delivered: impl Fn(Claim) -> Option<f64>,
    ) {
        let is_covered = outcome.plan.holds_floors(outcome.fairness_floor);
        bounds.retain(|&claim, &mut bound| match delivered(claim).filter(|&it| is_covered && exceeds(it, bound)) {
            Some(delivered) => {
                self.note_fault(format!("a bound of {bound} lies below the {delivered} that the plan delivers"));
                false
            }
            None => bound.is_finite(),
        });
    }

    fn note_fault(&mut self, fault: String) {
        tracing::error!(fault, "withholding a bound");
        self.fault.get_or_insert(fault);
    }
}

fn terms<'p>(plan: &'p Plan, fairness_floor: f64, settings: &Settings) -> Terms<'p> {
    Terms::new(&plan.served, plan.fairness, [fairness_floor, Goal::traded(fairness_floor).floor], settings.most_share())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        model::{AirtimeRule, PriceList},
        solve::{
            self,
            testing::{network, no_time_limit},
        },
    };

    /// The bounds of a solve's outcome after `falsify`, and the fault that was noted.
    fn checked_after(falsify: impl FnOnce(&mut Outcome)) -> (Bounds, Option<String>) {
        let request = network(1, 16);
        let mut outcome = solve::solve(&request.scenario, &request.settings, None, &no_time_limit(), &|_| {}).unwrap();
        falsify(&mut outcome);
        let mut checker = BoundChecker::new(&request.scenario, &request.settings);
        (checker.bounds(&outcome, Difficulty::Cases), checker.fault)
    }

    #[test]
    fn a_bound_below_its_plan_is_withheld_and_not_raised() {
        let (honest, fault) = checked_after(|_| {});
        assert!(fault.is_none() && honest.whole.contains_key(&Claim::Throughput));
        let (bounds, fault) = checked_after(|outcome| outcome.plan.throughput *= 2.0);
        assert!(fault.unwrap().contains("lies below") && !bounds.whole.contains_key(&Claim::Throughput));
        assert_eq!(bounds.whole[&Claim::Fairness], honest.whole[&Claim::Fairness]);
    }

    #[test]
    fn a_false_proof_of_the_solver_gives_no_bound() {
        let twice = AirtimeRule::Clique { links: vec![0.into(); 2], channels: vec![0.into()] };
        let proof = Arc::new(Proof::of(PriceList { airtime: vec![(twice, 1.0)], sides: Vec::new() }));
        let (bounds, fault) = checked_after(|outcome| {
            for island in &mut outcome.islands {
                island.proofs.insert(Claim::Fairness, vec![proof.clone()]);
            }
        });
        assert!(fault.unwrap().contains("twice") && !bounds.whole.contains_key(&Claim::Fairness));
    }
}
