//! What happens to a running network between two plans.

use std::collections::BTreeSet;

use meshplan::v1::{Plan, Scenario, ValidateRequest};
use rand::Rng;
use rand_pcg::Pcg64Mcg;

use super::Request;

/// Every demand rises or falls by up to 10%.
pub fn drift(scenario: &mut Scenario, random: &mut Pcg64Mcg) {
    for demand in &mut scenario.demands {
        demand.rate_mbps *= random.random_range(0.9..=1.1);
        demand.min_rate_mbps = demand.min_rate_mbps.min(demand.rate_mbps);
    }
}

/// The same request with `factor` times every demand.
pub fn scaled(request: &Request, factor: f64) -> Request {
    let mut request = request.clone();
    for demand in &mut request.0.scenario.as_mut().unwrap().demands {
        demand.rate_mbps *= factor;
    }
    request
}

/// Three of the ten links that carry the most lose half of their rate.
pub fn fade(scenario: &mut Scenario, plan: &Plan, random: &mut Pcg64Mcg) {
    let mut busy = plan.links.clone();
    busy.sort_by(|a, b| b.load_mbps.total_cmp(&a.load_mbps));
    busy.truncate(10);
    for _ in 0..3 {
        let chosen = busy.swap_remove(random.random_range(0..busy.len()));
        let links = &mut scenario.topology.as_mut().unwrap().links;
        links
            .iter_mut()
            .find(|it| (&it.source, &it.target) == (&chosen.source, &chosen.target))
            .unwrap()
            .capacity_mbps /= 2.0;
    }
}

/// A node that relays traffic leaves the scenario with its links and demands. Nobody else loses their last path.
pub fn fail(scenario: &mut Scenario, plan: &Plan, random: &mut Pcg64Mcg) {
    let relays = BTreeSet::from_iter(plan.routes.iter().flat_map(|it| it.nodes.iter().skip(1).rev().skip(1)));
    let mut relays = Vec::from_iter(relays);
    loop {
        let mut request = ValidateRequest::default();
        request.scenario = Some(without(scenario, relays.swap_remove(random.random_range(0..relays.len()))));
        if meshplan::validate(&request).problems.is_empty() {
            *scenario = request.scenario.unwrap();
            return;
        }
    }
}

fn without(scenario: &Scenario, node: &str) -> Scenario {
    let mut scenario = scenario.clone();
    let topology = scenario.topology.as_mut().unwrap();
    topology.nodes.retain(|it| it.id != node);
    topology.links.retain(|it| it.source != node && it.target != node);
    scenario.demands.retain(|it| it.source() != node && it.target() != node);
    for resource in scenario.constraints.iter_mut().flat_map(|it| &mut it.resources) {
        resource.supplies.retain(|it| it.node != node);
    }
    scenario
}

/// The cells added and removed, also those that had become impossible, as a part of those installed.
pub fn changed_part(plan: &Plan) -> f64 {
    let changes = plan.changes.as_ref().unwrap();
    (changes.added_cells + changes.removed_cells + changes.dropped_cells) as f64 / changes.installed_cells as f64
}
