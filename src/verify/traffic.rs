//! Adds up the routes and holds them against every capacity, budget and supply.

use std::collections::{BTreeMap, HashSet};

use super::{Reception, Rule, Violations};
use crate::model::{Delays, DemandId, Hop, Indexed, LinkId, NodeId, Plan, Route, Scenario, Schedule, Tuning, exceeds};

/// What a plan's routes add up to. Rates are in Mbit/s.
#[derive(Debug)]
pub struct Delivery {
    pub fairness: f64,
    pub throughput: f64,
    pub proportional_mean: f64,
    /// By demand.
    pub served: Vec<f64>,
    /// By demand, per second.
    pub spent: Vec<f64>,
    /// By node.
    pub uplink: Vec<f64>,
    /// By node.
    pub downlink: Vec<f64>,
    /// By link.
    pub load: Vec<f64>,
    /// By link.
    pub capacity: Vec<f64>,
    /// By transmission.
    pub carried: Vec<f64>,
    /// By transmission, under SINR. Empty under the other models.
    pub receptions: Vec<Option<Reception>>,
    /// By link: the one of those with the least margin.
    pub weakest: Vec<Option<Reception>>,
    /// By route, in slots. Absent under CSMA, and for a route over a link that never sends.
    pub delays: Vec<Option<u64>>,
    /// By resource and sending node, over the lifetime.
    pub used: Vec<BTreeMap<NodeId, f64>>,
}

impl Delivery {
    pub(super) fn add_receptions(&mut self, schedule: &Schedule, receptions: Vec<Option<Reception>>) {
        for (transmission, reception) in schedule.transmissions.iter().zip(&receptions) {
            let weakest = &mut self.weakest[transmission.link];
            *weakest = weakest.iter().chain(reception).copied().min_by(|a, b| a.margin.total_cmp(&b.margin));
        }
        self.receptions = receptions;
    }
}

struct Tally<'a> {
    scenario: &'a Scenario,
    plan: &'a Plan,
    capacities: &'a [f64],
    /// For each link, its transmissions.
    sending: Vec<Vec<usize>>,
    delivery: Delivery,
}

pub fn check(
    scenario: &Scenario,
    plan: &Plan,
    capacities: &[f64],
    allow_oversupply: bool,
    violations: &mut Violations,
) -> Delivery {
    let mut tally = Tally::new(scenario, plan, capacities);
    for (index, route) in plan.routes.iter().enumerate() {
        match route_fault(scenario, plan, route) {
            Some(fault) => violations.add(Rule::BadRoute, format!("routes[{index}]"), fault),
            None => tally.add(route),
        }
    }
    tally.check_links(violations);

    let mut delivery = tally.delivery;
    let ratios = scenario.planned_demands().map(|(id, demand)| delivery.served[id] / demand.rate);
    delivery.fairness = ratios.reduce(f64::min).unwrap_or(1.0);
    let asked: f64 = scenario.planned_demands().map(|(_, demand)| demand.rate).sum();
    let powers =
        scenario.planned_demands().map(|(id, demand)| (delivery.served[id] / demand.rate).powf(demand.rate / asked));
    delivery.proportional_mean = powers.product();
    delivery.throughput = delivery.served.iter().sum();
    let delays = (!scenario.operation.is_csma).then(|| Delays::new(&scenario.network, &plan.schedule));
    delivery.delays = plan.routes.iter().map(|route| delays.as_ref()?.of(route)).collect();
    check_delays(scenario, plan, &delivery, violations);
    check_demands(scenario, &delivery, allow_oversupply, violations);
    check_shared_limits(scenario, &delivery, violations);
    delivery
}

fn route_fault(scenario: &Scenario, plan: &Plan, route: &Route) -> Option<String> {
    let (network, demand) = (&scenario.network, &scenario.demands[route.demand]);
    let path = route.nodes(network);
    let is_end =
        |wanted: Option<NodeId>, node: NodeId| wanted.map_or(network.nodes[node].is_gateway(), |it| it == node);
    let names_stranger = |hop: &Hop| {
        let is_own = |&index: &usize| plan.schedule.transmissions.get(index).is_some_and(|it| it.link == hop.link);
        !hop.transmissions.iter().all(is_own)
    };
    let relays = path.iter().take(path.len() - 1).skip(1);

    if !(route.rate.is_finite() && route.rate >= 0.0) {
        Some(format!("the rate is {}", route.rate))
    } else if !is_end(demand.source, path[0]) || !is_end(demand.target, path[path.len() - 1]) {
        Some(format!("it does not join the ends of demand {}", usize::from(route.demand)))
    } else if let Some(node) = relays.map(|&node| &network.nodes[node]).find(|node| !node.relays()) {
        let kind = if node.is_gateway() { "gateway" } else { "customer's device" };
        Some(format!("it relays through the {kind} {:?}", node.name))
    } else if path.iter().collect::<HashSet<_>>().len() < path.len() {
        Some("it visits a node twice".to_owned())
    } else {
        route.hops.iter().any(names_stranger).then(|| "a hop names a transmission that is not its link's".to_owned())
    }
}

impl<'a> Tally<'a> {
    fn new(scenario: &'a Scenario, plan: &'a Plan, capacities: &'a [f64]) -> Self {
        let network = &scenario.network;
        let mut sending = vec![Vec::new(); network.links.len()];
        let mut capacity: Vec<_> =
            network.links.iter().map(|link| if link.wired && !link.is_down { link.capacity } else { 0.0 }).collect();
        for (index, transmission) in plan.schedule.transmissions.iter().enumerate() {
            sending[transmission.link].push(index);
            capacity[transmission.link] += capacities[index];
        }
        let delivery = Delivery {
            fairness: 0.0,
            throughput: 0.0,
            proportional_mean: 0.0,
            served: vec![0.0; scenario.demands.len()],
            spent: vec![0.0; scenario.demands.len()],
            uplink: vec![0.0; network.nodes.len()],
            downlink: vec![0.0; network.nodes.len()],
            load: vec![0.0; network.links.len()],
            capacity,
            carried: vec![0.0; capacities.len()],
            receptions: Vec::new(),
            weakest: vec![None; network.links.len()],
            delays: Vec::new(),
            used: vec![BTreeMap::new(); scenario.constraints.resources.len()],
        };
        Self { scenario, plan, capacities, sending, delivery }
    }

    fn add(&mut self, route: &Route) {
        let (links, demand) = (&self.scenario.network.links, &self.scenario.demands[route.demand]);
        self.delivery.served[route.demand] += route.rate;
        if demand.source.is_none() {
            self.delivery.downlink[route.start] += route.rate;
        }
        if demand.target.is_none() {
            self.delivery.uplink[route.hops.last().map_or(route.start, |hop| links[hop.link].target)] += route.rate;
        }
        for hop in &route.hops {
            self.delivery.load[hop.link] += route.rate;
            if links[hop.link].wired {
                self.charge(route.demand, hop.link, None, route.rate);
                continue;
            }
            let chosen =
                if hop.transmissions.is_empty() { &self.sending[hop.link] } else { &hop.transmissions }.clone();
            let total: f64 = chosen.iter().map(|&index| self.capacities[index]).sum();
            for &index in &chosen {
                let share = if total > 0.0 { self.capacities[index] / total } else { 1.0 / chosen.len() as f64 };
                self.delivery.carried[index] += route.rate * share;
                let tuning = self.plan.schedule.transmissions[index].tuning;
                self.charge(route.demand, hop.link, Some(tuning), route.rate * share);
            }
        }
    }

    fn charge(&mut self, demand: DemandId, link: LinkId, tuning: Option<Tuning>, rate: f64) {
        let (link, constraints) = (&self.scenario.network.links[link], &self.scenario.constraints);
        if let Some(budget) = &constraints.budget {
            self.delivery.spent[demand] += rate * budget.prices.per_mbit(link, tuning);
        }
        for (resource, used) in constraints.resources.iter().zip(&mut self.delivery.used) {
            *used.entry(link.source).or_default() += resource.lifetime * rate * resource.costs.per_mbit(link, tuning);
        }
    }

    fn check_links(&self, violations: &mut Violations) {
        for (link, sending) in self.sending.indexed::<LinkId>() {
            let whole = (self.delivery.load[link], self.delivery.capacity[link]);
            let parts = sending.iter().map(|&index| (self.delivery.carried[index], self.capacities[index]));
            if let Some((load, capacity)) = [whole].into_iter().chain(parts).find(|&(load, most)| exceeds(load, most)) {
                let name = self.scenario.network.link_name(link);
                violations.add(
                    Rule::LinkOverload,
                    "routes",
                    format!("{name} carries {load} Mbit/s where {capacity} fit"),
                );
            }
        }
    }
}

/// A route without a delay has a hop that never sends, and so is overloaded by any traffic.
fn check_delays(scenario: &Scenario, plan: &Plan, delivery: &Delivery, violations: &mut Violations) {
    for (index, (route, delay)) in plan.routes.iter().zip(&delivery.delays).enumerate() {
        if let Some((delay, most)) =
            delay.zip(scenario.demands[route.demand].max_delay).filter(|(delay, most)| delay > most)
        {
            let description = format!("it takes {delay} slots, and demand {} allows {most}", usize::from(route.demand));
            violations.add(Rule::DelayExceeded, format_args!("routes[{index}]"), description);
        }
    }
}

fn check_demands(scenario: &Scenario, delivery: &Delivery, allow_oversupply: bool, violations: &mut Violations) {
    for (index, demand) in scenario.demands.iter().enumerate() {
        let (served, spent) = (delivery.served[index], delivery.spent[index]);
        if !allow_oversupply && exceeds(served, demand.rate) {
            let description = format!("demand {index} gets {served} Mbit/s but asks for {}", demand.rate);
            violations.add(Rule::Overserved, "routes", description);
        }
        if !demand.skipped && exceeds(demand.min_rate, served) {
            let description = format!("demand {index} gets {served} Mbit/s but must get {}", demand.min_rate);
            violations.add(Rule::BelowMinRate, "routes", description);
        }
        if let Some(budget) = demand.budget.filter(|&budget| exceeds(spent, budget)) {
            violations.add(Rule::OverBudget, "routes", format!("demand {index} spends {spent} a second of {budget}"));
        }
    }
}

fn check_shared_limits(scenario: &Scenario, delivery: &Delivery, violations: &mut Violations) {
    let nodes = &scenario.network.nodes;
    for (id, node) in nodes.indexed::<NodeId>() {
        let carried = delivery.uplink[id] + delivery.downlink[id];
        if let Some(backhaul) = node.backhaul.filter(|&backhaul| exceeds(carried, backhaul)) {
            let description = format!("gateway {:?} carries {carried} Mbit/s of {backhaul}", node.name);
            violations.add(Rule::GatewayOverload, "routes", description);
        }
    }
    let spent = delivery.spent.iter().sum();
    if let Some(limit) = scenario.constraints.budget.as_ref().and_then(|it| it.limit).filter(|&it| exceeds(spent, it)) {
        violations.add(Rule::OverBudget, "routes", format!("the network spends {spent} a second of {limit}"));
    }
    for (resource, used) in scenario.constraints.resources.iter().zip(&delivery.used) {
        for (&node, &supply) in &resource.supplies {
            if let Some(used) = used.get(&node).filter(|&&used| exceeds(used, supply)) {
                let description = format!("{:?} uses {used} of {:?} but has {supply}", nodes[node].name, resource.name);
                violations.add(Rule::OverSupply, "routes", description);
            }
        }
    }
}
