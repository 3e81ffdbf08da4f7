//! Checks one proof after another on one scenario, and keeps what they have in common.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use super::{
    bounds::{Leaf, Proven},
    cases::{self, Choices},
    charges::Charges,
    flaw::{Flaw, Steps},
    limits::LimitChecker,
    pairs::Pairs,
    path_costs,
};
use crate::{
    model::{AirtimeRule, Indexed, LinkId, NodeId, PriceList, Proof, Scenario, Tuning},
    verify::interference::Rules,
};

/// The worth is raised by this factor and this amount, which cover the rounding and the underflow of the sums.
const ROUNDING: f64 = 1.0 + 2e-10;
const UNDERFLOW: f64 = 1e-290;

pub struct ProofChecker {
    pub scenario: Scenario,
    /// By link: every way to send on it, with its rate in Mbit/s.
    options: Vec<Vec<(Tuning, f64)>>,
    /// The demands between two nodes have fewer sources than targets, so it takes fewer searches to start there.
    prefers_source: bool,
    pairs: Pairs,
    /// The weights of the limits on stable sets that have passed their search, each with its `most`.
    searched: Vec<(Vec<(LinkId, f64)>, f64)>,
}

impl ProofChecker {
    pub fn new(scenario: Scenario) -> Self {
        let links = scenario.network.links.len();
        let unicasts = || scenario.planned_demands().filter_map(|(_, demand)| demand.source.zip(demand.target));
        let (sources, targets): (HashSet<NodeId>, HashSet<NodeId>) = unicasts().unzip();
        Self {
            options: (0..links).map(|link| path_costs::options(&scenario, link.into())).collect(),
            prefers_source: sources.len() < targets.len() && !scenario.operation.single_path,
            pairs: Pairs::new(links),
            searched: Vec::new(),
            scenario,
        }
    }

    pub fn check(&mut self, proof: &Arc<Proof>, steps: &mut Steps) -> Result<Proven, Flaw> {
        // Each branch goes through all options at least once, so a proof with far too many is refused at once.
        steps.spend(proof.branches.len().saturating_mul(self.size()))?;
        self.check_limits(proof, steps)?;
        let mut leaves = Vec::new();
        cases::each_leaf(&self.scenario, proof, |choices, prices| {
            leaves.push(self.leaf(choices, prices, steps)?);
            Ok(())
        })?;
        Ok(Proven { proof: proof.clone(), leaves })
    }

    fn size(&self) -> usize {
        let (network, options) = (&self.scenario.network, self.options.iter().map(Vec::len).sum::<usize>());
        options + 64 * (network.links.len() + network.nodes.len() + self.scenario.demands.len())
    }

    fn check_limits(&mut self, proof: &Proof, steps: &mut Steps) -> Result<(), Flaw> {
        let network = &self.scenario.network;
        let mut limits = LimitChecker { network, rules: Rules::new(network), pairs: &mut self.pairs, steps };
        for (rule, _) in proof.price_lists().into_iter().flat_map(|prices| &prices.airtime) {
            let AirtimeRule::StableSets { weights, channels, most } = rule else {
                limits.check(rule)?;
                continue;
            };
            // The same weights come up for several channels, and links conflict in the same way on each.
            limits.steps.spend(self.searched.len())?;
            if self.searched.iter().any(|(known, known_most)| known_most == most && known == weights) {
                limits.check_overlap(channels)?;
            } else {
                limits.check(rule)?;
                self.searched.push((weights.clone(), *most));
            }
        }
        Ok(())
    }

    /// What these prices prove of the plans that keep to `choices`.
    fn leaf(&self, choices: &Choices, prices: &PriceList, steps: &mut Steps) -> Result<Leaf, Flaw> {
        let (scenario, network) = (&self.scenario, &self.scenario.network);
        steps.spend(prices.airtime.iter().map(|(rule, _)| rule.size()).sum::<usize>() + prices.sides.len())?;
        let charges = Charges::new(scenario, prices)?;
        let link_cost = |link: LinkId, own_budget: f64| {
            if choices.channels.is_empty() {
                return charges.link_cost(link, &self.options[link], own_budget);
            }
            let options = network.tunings(link, &choices.channels).map(|it| (it, scenario.dependable_rate(link, it)));
            charges.link_cost(link, &Vec::from_iter(options), own_budget)
        };
        // Demands with the same hub have the same routes, unless one has a budget of its own with a price.
        let mut groups: HashMap<u64, HashMap<_, Vec<_>>> = HashMap::new();
        for (id, demand) in scenario.planned_demands() {
            let Some((hub, end)) = path_costs::ends(demand, self.prefers_source) else { continue };
            let own_budget = charges.own_budgets.get(&id).copied().unwrap_or(0.0);
            groups.entry(own_budget.to_bits()).or_default().entry(hub).or_default().push((id, end));
        }
        let mut costs = vec![0.0; scenario.demands.len()];
        for (own_budget, hubs) in groups {
            steps.spend(self.size() + hubs.len() * 16 * (network.links.len() + network.nodes.len()))?;
            let links =
                Vec::from_iter(network.links.indexed().map(|(id, _)| link_cost(id, f64::from_bits(own_budget))));
            for (hub, members) in hubs {
                let backhaul_cost = |node: NodeId| charges.backhauls.get(&node).copied().unwrap_or(0.0);
                let may_go = |node, next| choices.next_hops.get(&(hub, node)).is_none_or(|&chosen| chosen == next);
                let by_node = path_costs::from_hub(scenario, hub, &links, backhaul_cost, may_go);
                for (id, end) in members {
                    costs[id] = by_node[end];
                }
            }
        }
        Ok(Leaf { worth: charges.worth * ROUNDING + UNDERFLOW, costs })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        model::Scarce,
        verify::{
            Quantity,
            proof::testing::{chain, link},
        },
    };

    /// a and b ask for 12 Mbit/s each over links of 12, and b must get 2.
    fn bound(prices: PriceList, quantity: Quantity) -> Result<f64, Flaw> {
        let proven = ProofChecker::new(chain()).check(&Arc::new(Proof::of(prices)), &mut Steps::default())?;
        Ok(proven.bound(&chain(), quantity, 1.0))
    }

    fn priced(rule: AirtimeRule, price: f64) -> PriceList {
        PriceList { airtime: vec![(rule, price)], sides: Vec::new() }
    }

    fn clique(pairs: &[[usize; 2]]) -> AirtimeRule {
        AirtimeRule::Clique { links: pairs.iter().map(|&ends| link(ends)).collect(), channels: vec![0.into()] }
    }

    #[track_caller]
    fn assert_proves(prices: PriceList, quantity: Quantity, expected: f64) {
        let bound = bound(prices, quantity).unwrap();
        assert!((expected..=expected * 1.00001).contains(&bound), "{bound} is not {expected}");
    }

    #[track_caller]
    fn assert_false(prices: PriceList) {
        assert!(matches!(bound(prices, Quantity::Fairness), Err(Flaw::False(_))));
    }

    #[test]
    fn a_clique_and_a_radio_prove_what_is_worked_out_by_hand() {
        for rule in [clique(&[[1, 0], [2, 1]]), AirtimeRule::Radios { node: 1.into(), radios: vec![0] }] {
            // One Mbit/s takes a twelfth of the time for a, and two twelfths for b.
            for (quantity, expected) in [
                (Quantity::Fairness, 1.0 / 3.0),
                (Quantity::MinRates, 3.0),
                (Quantity::Throughput { fairness_floor: 0.0 }, 10.0),
                (Quantity::Throughput { fairness_floor: 0.25 }, 9.0),
                // A plan that uses the tolerance holds this floor.
                (Quantity::Throughput { fairness_floor: 1.000_000_5 / 3.0 }, 8.0),
                (Quantity::Throughput { fairness_floor: 0.34 }, 0.0),
                (Quantity::ProportionalMean { fairness_floor: 0.0 }, 0.125_f64.sqrt()),
                (Quantity::LeastShareBeside(&[(1.into(), 3.0)]), 0.5),
            ] {
                assert_proves(priced(rule.clone(), 7.0), quantity, expected);
            }
        }
    }

    #[test]
    fn false_cliques_wild_prices_and_absent_limits_prove_nothing() {
        assert_false(priced(clique(&[[1, 0], [3, 2]]), 1.0));
        assert_false(priced(clique(&[[1, 0], [1, 0]]), 1.0));
        assert_false(priced(AirtimeRule::Clique { links: vec![link([1, 0])], channels: vec![0.into(); 2] }, 1.0));
        assert_false(priced(clique(&[[1, 0]]), -1.0));
        assert_false(priced(clique(&[[1, 0]]), f64::NAN));
        assert_false(priced(AirtimeRule::Radios { node: 1.into(), radios: vec![200] }, 1.0));
        assert_false(PriceList { airtime: Vec::new(), sides: vec![(Scarce::Backhaul(0.into()), 1.0)] });
    }

    #[test]
    fn an_inequality_counts_only_if_no_stable_set_is_heavier_than_claimed() {
        let rule = |pairs: &[[usize; 2]], most: f64| {
            let weights = pairs.iter().map(|&ends| (link(ends), 0.5)).collect();
            priced(AirtimeRule::StableSets { weights, channels: vec![0.into()], most }, 7.0)
        };
        let all = [[1, 0], [2, 1], [3, 2]];
        assert_proves(rule(&all, 1.0), Quantity::Fairness, 2.0 / 3.0);
        for prices in [rule(&all, 0.99), rule(&all, f64::NAN), rule(&[[1, 0], [1, 0]], 0.5)] {
            assert_false(prices);
        }
    }

    #[test]
    fn weights_count_only_if_no_conflict_free_set_is_heavier_than_claimed() {
        let tuning = Tuning::new([0, 0], 0.into());
        let weights = [[1, 0], [2, 1], [3, 2]].map(|ends| (link(ends), tuning, 1.0));
        let rule = |most: f64| priced(AirtimeRule::OptionWeights { weights: weights.to_vec(), most }, 1.0);
        assert_proves(rule(2.0), Quantity::Fairness, 2.0 / 3.0);
        assert_false(rule(1.9));
    }

    #[test]
    fn a_proof_that_takes_too_many_steps_is_neither_true_nor_false() {
        let proof = Arc::new(Proof::of(priced(clique(&[[1, 0]]), 1.0)));
        assert_eq!(ProofChecker::new(chain()).check(&proof, &mut Steps(10)).err(), Some(Flaw::TooLarge));
    }
}
