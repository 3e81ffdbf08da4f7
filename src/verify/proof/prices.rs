//! Works out anew what a certificate's prices prove.
//!
//! Each Mbit of a demand costs at least its cheapest route, and all traffic together costs at most what the priced
//! limits are worth. Nothing of the solver's is taken on trust: not its limits, its routes or its sums.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::{heaviest_set, path_costs};
use crate::{
    model::{AirtimeRule, Certificate, ChannelId, Demand, DemandId, Indexed, LinkId, NodeId, Scarce, Scenario, Tuning},
    verify::interference::Rules,
};

/// Covers the rounding errors of the sums.
const SAFETY: f64 = 1.0 + 1e-9;

/// The solver's integer program finds the heaviest set only to within this factor.
const HEAVIEST_SLACK: f64 = 1.0 + 1e-6;

/// Prices above this could overflow in sums.
const MOST_PRICE: f64 = 1e100;

/// What no plan exceeds, in any period and with any kind of radio. Each is infinite if nothing is proven about it.
#[derive(Debug, Clone, Copy)]
pub struct Proven {
    /// Among the plans that meet the minimum rates.
    pub fairness: f64,
    /// The part of the minimum rates that all can get together.
    pub min_rates: f64,
}

/// The best of what the valid `certificates` prove.
pub fn proven_by(scenario: &Scenario, certificates: &[Certificate]) -> Proven {
    let mut best = Proven { fairness: f64::INFINITY, min_rates: f64::INFINITY };
    for prices in certificates.iter().filter_map(|certificate| Prices::checked(scenario, certificate)) {
        let proven = prices.proven();
        best = Proven { fairness: best.fairness.min(proven.fairness), min_rates: best.min_rates.min(proven.min_rates) };
    }
    best
}

struct Prices<'a> {
    scenario: &'a Scenario,
    /// Of all priced limits together.
    worth: f64,
    /// By link: each option with its rate, and the price of sending on it all the time.
    airtime: Vec<Vec<(Tuning, f64, f64)>>,
    wires: HashMap<LinkId, f64>,
    backhauls: HashMap<NodeId, f64>,
    budget: f64,
    own_budgets: HashMap<DemandId, f64>,
    supplies: HashMap<(usize, NodeId), f64>,
}

fn is_price(price: f64) -> bool {
    (0.0..=MOST_PRICE).contains(&price)
}

impl<'a> Prices<'a> {
    /// Nothing if the certificate prices a limit that the scenario does not have.
    fn checked(scenario: &'a Scenario, certificate: &Certificate) -> Option<Self> {
        let unpriced =
            |link: usize| path_costs::options(scenario, link.into()).into_iter().map(|(it, rate)| (it, rate, 0.0));
        let airtime = (0..scenario.network.links.len()).map(|link| unpriced(link).collect()).collect();
        let (wires, backhauls, own_budgets, supplies) = Default::default();
        let mut prices = Self { scenario, worth: 0.0, airtime, wires, backhauls, budget: 0.0, own_budgets, supplies };
        let mut rules = Rules::new(&scenario.network);
        for (rule, price) in &certificate.airtime {
            let amount = prices.add_airtime(rule, *price, &mut rules).filter(|_| is_price(*price))?;
            prices.worth += price * amount;
        }
        for (scarce, price) in &certificate.sides {
            let amount = prices.add_side(scarce, *price).filter(|_| is_price(*price))?;
            prices.worth += price * amount;
        }
        Some(prices)
    }

    /// Returns the rule's amount, or nothing if it does not hold.
    fn add_airtime(&mut self, rule: &AirtimeRule, price: f64, rules: &mut Rules) -> Option<f64> {
        let network = &self.scenario.network;
        let all_overlap =
            |channels: &[ChannelId]| channels.iter().all(|&a| channels.iter().all(|&b| network.overlap(a, b)));
        match rule {
            AirtimeRule::Radios { node, radios } => {
                for (id, link) in network.radio_links().filter(|(_, link)| link.ends().contains(node)) {
                    let radio = |it: Tuning| if link.source == *node { it.source_radio } else { it.target_radio };
                    self.charge(id, price, |tuning| radios.contains(&radio(tuning)));
                }
                Some(radios.len() as f64)
            }
            AirtimeRule::Senders(nodes) => {
                let nodes: BTreeSet<NodeId> = nodes.iter().copied().collect();
                for (id, _) in network.radio_links().filter(|(_, link)| nodes.contains(&link.source)) {
                    self.charge(id, price, |_| true);
                }
                Some(nodes.iter().map(|&node| network.nodes[node].radios.len() as f64).sum())
            }
            AirtimeRule::Clique { links, channels } => {
                let mut is_clique = all_overlap(channels);
                for (place, &link) in links.iter().enumerate() {
                    is_clique &= links[..place].iter().all(|&other| other != link && rules.conflict(link, other));
                    self.charge(link, price, |tuning| channels.contains(&tuning.channel));
                }
                is_clique.then_some(1.0)
            }
            AirtimeRule::StableSets { weights, channels, most } => {
                let mut seen = HashSet::new();
                for &(link, weight) in weights {
                    if !is_price(weight) || !seen.insert(link) {
                        return None;
                    }
                    self.charge(link, price * weight, |tuning| channels.contains(&tuning.channel));
                }
                let holds = is_price(*most)
                    && all_overlap(channels)
                    && heaviest_set::links_weigh_at_most(rules, weights, *most);
                holds.then_some(*most)
            }
            AirtimeRule::Weights(options) => {
                let mut seen = HashSet::new();
                for &(link, tuning, weight) in options {
                    if !is_price(weight) || !seen.insert((link, tuning)) {
                        return None;
                    }
                    self.charge(link, weight, |other| other == tuning);
                }
                heaviest_set::options_weigh_at_most(network, rules, options, price * HEAVIEST_SLACK)
                    .then_some(HEAVIEST_SLACK)
            }
        }
    }

    fn charge(&mut self, link: LinkId, price: f64, applies: impl Fn(Tuning) -> bool) {
        for (tuning, _, sum) in &mut self.airtime[link] {
            if applies(*tuning) {
                *sum += price;
            }
        }
    }

    /// Returns the limit's amount, or nothing if there is no such limit.
    fn add_side(&mut self, scarce: &Scarce, price: f64) -> Option<f64> {
        let Scenario { network, demands, constraints, .. } = self.scenario;
        let (sum, amount) = match *scarce {
            Scarce::Wire(link) if network.links[link].wired => {
                (self.wires.entry(link).or_default(), network.links[link].capacity)
            }
            Scarce::Backhaul(node) => (self.backhauls.entry(node).or_default(), network.nodes[node].backhaul?),
            Scarce::Budget => (&mut self.budget, constraints.budget.as_ref()?.limit?),
            Scarce::DemandBudget(demand) => (self.own_budgets.entry(demand).or_default(), demands[demand].budget?),
            Scarce::Supply { resource, node } => (
                self.supplies.entry((resource, node)).or_default(),
                *constraints.resources[resource].supplies.get(&node)?,
            ),
            _ => return None,
        };
        *sum += price;
        amount.is_finite().then_some(amount)
    }

    /// What one Mbit/s costs on a link at least, for a demand whose own budget has the price `own_budget`.
    fn link_cost(&self, id: LinkId, own_budget: f64) -> f64 {
        let (link, constraints) = (&self.scenario.network.links[id], &self.scenario.constraints);
        let charges = |tuning: Option<Tuning>| {
            let money = constraints.budget.as_ref().map_or(0.0, |budget| budget.prices.per_mbit(link, tuning));
            let mut cost = money * (self.budget + own_budget);
            for (index, resource) in constraints.resources.iter().enumerate() {
                let price = self.supplies.get(&(index, link.source)).unwrap_or(&0.0);
                cost += price * resource.lifetime * resource.costs.per_mbit(link, tuning);
            }
            cost
        };
        if link.is_down {
            f64::INFINITY
        } else if link.wired {
            self.wires.get(&id).unwrap_or(&0.0) + charges(None)
        } else {
            let costs = self.airtime[id].iter().map(|&(tuning, rate, price)| price / rate + charges(Some(tuning)));
            costs.fold(f64::INFINITY, f64::min)
        }
    }

    /// Each planned demand with the cost of one Mbit/s on its cheapest route.
    fn demand_costs(&self) -> Vec<(&'a Demand, f64)> {
        let (mut trees, mut costs) = (HashMap::new(), Vec::new());
        for (id, demand) in self.scenario.planned_demands() {
            let Some((hub, end)) = path_costs::ends(demand) else { continue };
            let own_budget = self.own_budgets.get(&id).copied().unwrap_or(0.0);
            let tree = trees.entry((hub, own_budget.to_bits())).or_insert_with(|| {
                let links = self.scenario.network.links.indexed().map(|(link, _)| self.link_cost(link, own_budget));
                let backhaul_cost = |node: NodeId| self.backhauls.get(&node).copied().unwrap_or(0.0);
                path_costs::from_hub(self.scenario, hub, &links.collect::<Vec<_>>(), backhaul_cost)
            });
            costs.push((demand, tree[end]));
        }
        costs
    }

    fn proven(&self) -> Proven {
        let (costs, worth) = (self.demand_costs(), self.worth * SAFETY);
        let cost_at = |fairness: f64| -> f64 {
            let floors = costs.iter().map(|&(demand, cost)| (demand.floor(fairness), cost));
            floors.filter(|&(mbps, cost)| mbps > 0.0 && cost > 0.0).map(|(mbps, cost)| mbps * cost).sum()
        };
        // Bisection over the bits of the fairness, whose upper end always costs too much or is infinite.
        let (mut low, mut high) = (0, f64::INFINITY.to_bits());
        while high - low > 1 {
            let middle = u64::midpoint(low, high);
            if cost_at(f64::from_bits(middle)) > worth { high = middle } else { low = middle }
        }
        let min_rates = if cost_at(0.0) > 0.0 { worth / cost_at(0.0) } else { f64::INFINITY };
        Proven { fairness: f64::from_bits(high), min_rates }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::proof::testing::{chain, link};

    /// a and b ask for 12 Mbit/s each over links of 12, and b must get 2.
    fn proven(airtime: Vec<(AirtimeRule, f64)>) -> Proven {
        proven_by(&chain(), &[Certificate { airtime, sides: Vec::new() }])
    }

    fn clique(pairs: &[[usize; 2]]) -> AirtimeRule {
        AirtimeRule::Clique { links: pairs.iter().map(|&ends| link(ends)).collect(), channels: vec![0.into()] }
    }

    #[test]
    fn a_clique_and_a_radio_prove_what_is_worked_out_by_hand() {
        for rule in [clique(&[[1, 0], [2, 1]]), AirtimeRule::Radios { node: 1.into(), radios: vec![0] }] {
            let Proven { fairness, min_rates } = proven(vec![(rule, 7.0)]);
            assert!((fairness - 1.0 / 3.0).abs() < 1e-8 && (min_rates - 3.0).abs() < 1e-8, "{fairness}, {min_rates}");
        }
    }

    #[test]
    fn false_cliques_wild_prices_and_absent_limits_prove_nothing() {
        for (rule, price) in [
            (clique(&[[1, 0], [3, 2]]), 1.0),
            (clique(&[[1, 0], [1, 0]]), 1.0),
            (clique(&[[1, 0]]), -1.0),
            (clique(&[[1, 0]]), f64::NAN),
        ] {
            assert_eq!(proven(vec![(rule, price)]).fairness, f64::INFINITY);
        }
        let sides = vec![(Scarce::Backhaul(0.into()), 1.0)];
        assert_eq!(proven_by(&chain(), &[Certificate { airtime: Vec::new(), sides }]).fairness, f64::INFINITY);
    }

    #[test]
    fn an_inequality_counts_only_if_no_stable_set_is_heavier_than_claimed() {
        let rule = |pairs: &[[usize; 2]], most: f64| {
            let weights = pairs.iter().map(|&ends| (link(ends), 0.5)).collect();
            vec![(AirtimeRule::StableSets { weights, channels: vec![0.into()], most }, 7.0)]
        };
        let all = [[1, 0], [2, 1], [3, 2]];
        assert!((proven(rule(&all, 1.0)).fairness - 2.0 / 3.0).abs() < 1e-8);
        for false_rule in [rule(&all, 0.99), rule(&all, f64::NAN), rule(&[[1, 0], [1, 0]], 0.5)] {
            assert_eq!(proven(false_rule).fairness, f64::INFINITY);
        }
    }

    #[test]
    fn weights_count_only_if_no_conflict_free_set_is_heavier_than_claimed() {
        let tuning = Tuning { source_radio: 0, target_radio: 0, channel: 0.into() };
        let weights = AirtimeRule::Weights([[1, 0], [2, 1], [3, 2]].map(|ends| (link(ends), tuning, 1.0)).to_vec());
        assert!((proven(vec![(weights.clone(), 2.0)]).fairness - 2.0 / 3.0).abs() < 1e-5);
        assert_eq!(proven(vec![(weights, 1.9)]).fairness, f64::INFINITY);
    }
}
