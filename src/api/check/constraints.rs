//! Checks budgets, resources and uncertainty.

use std::collections::BTreeMap;

use super::findings::{AMOUNT, Findings, Names};
use crate::{
    api::{quote, v1},
    model::{Budget, ChannelId, Constraints, CostPattern, Costs, MAX_RADIOS, Network, NodeId, Resource},
};

const FIELD: &str = "scenario.constraints";

/// Each resource is looked up for every option, so their number is bounded.
const MOST_RESOURCES: usize = 32;

type AllNames<'a> = (&'a Names<NodeId>, &'a Names<ChannelId>);

pub fn check(scenario: &v1::Scenario, network: &Network, names: AllNames, findings: &mut Findings) -> Constraints {
    let none = v1::Constraints::default();
    let constraints = scenario.constraints.as_ref().unwrap_or(&none);
    let budget = constraints.budget.as_ref().map(|budget| {
        if budget.limit_per_s.is_none() && scenario.demands.iter().all(|demand| demand.budget_per_s.is_none()) {
            findings.warn(
                format_args!("{FIELD}.budget"),
                "nothing limits spending",
                "give limit_per_s, or costs are only reported",
            );
        }
        Budget {
            limit: budget
                .limit_per_s
                .map(|limit| findings.number(format_args!("{FIELD}.budget.limit_per_s"), limit, AMOUNT)),
            prices: costs(&format!("{FIELD}.budget"), &budget.costs, network, names, findings),
        }
    });

    if constraints.resources.len() > MOST_RESOURCES {
        let cause = format_args!("{} resources pass the limit of {MOST_RESOURCES}", constraints.resources.len());
        findings.problem(format_args!("{FIELD}.resources"), cause, "merge some");
    }
    let mut resource_names: Names<usize> = Names::new("resource");
    let mut resources = Vec::new();
    for (index, listed) in constraints.resources.iter().enumerate().take(MOST_RESOURCES) {
        let field = format!("{FIELD}.resources[{index}]");
        resource_names.declare(format_args!("{field}.name"), &listed.name, index, findings);
        resources.push(resource(&field, listed, network, names, findings));
    }

    let uncertainty = constraints.capacity_uncertainty.unwrap_or_default();
    let mut beta = |name: &str, value: Option<f64>| {
        findings.number(format_args!("{FIELD}.capacity_uncertainty.{name}"), value.unwrap_or(1.0), 1.0..=1e3)
    };
    Constraints { budget, resources, beta1: beta("beta1", uncertainty.beta1), beta2: beta("beta2", uncertainty.beta2) }
}

fn resource(
    field: &str,
    resource: &v1::Resource,
    network: &Network,
    names: AllNames,
    findings: &mut Findings,
) -> Resource {
    let mut supplies = BTreeMap::new();
    for (place, supply) in resource.supplies.iter().enumerate() {
        let field = format_args!("{field}.supplies[{place}]");
        let amount = findings.number(format_args!("{field}.amount"), supply.amount, AMOUNT);
        let node = names.0.find(format_args!("{field}.node"), &supply.node, findings);
        if node.is_some_and(|node| supplies.insert(node, amount).is_some()) {
            findings.problem(field, format_args!("node {} has two supplies", quote(&supply.node)), "add them up");
        }
    }
    Resource {
        name: resource.name.clone(),
        lifetime: findings.number(format_args!("{field}.lifetime_s"), resource.lifetime_s, 1e-3..=1e12),
        costs: costs(field, &resource.costs, network, names, findings),
        supplies,
    }
}

fn costs(
    field: &str,
    rules: &[v1::CostRule],
    network: &Network,
    (nodes, channels): AllNames,
    findings: &mut Findings,
) -> Costs {
    Costs::new(rules.iter().enumerate().map(|(index, rule)| {
        let field = format_args!("{field}.costs[{index}]");
        let mut end = |name: &str, node: &Option<String>, radio: Option<u32>| {
            let node = node.as_ref().and_then(|node| nodes.find(format_args!("{field}.{name}"), node, findings));
            let radios = node.map_or(MAX_RADIOS, |node| network.nodes[node].radios.len());
            if let Some(radio) = radio.filter(|&radio| radio as usize >= radios) {
                findings.problem(
                    format_args!("{field}.{name}_radio"),
                    format_args!("there is no radio {radio}"),
                    "radios count from 0",
                );
            }
            (node, radio.map(|radio| radio as u8))
        };
        let (source, source_radio) = end("source", &rule.source, rule.source_radio);
        let (target, target_radio) = end("target", &rule.target, rule.target_radio);
        let channel =
            rule.channel.as_ref().and_then(|name| channels.find(format_args!("{field}.channel"), name, findings));
        let cost = findings.zero_or(format_args!("{field}.per_mbit"), rule.per_mbit, 1e-12..=1e12);
        (CostPattern { source, target, source_radio, target_radio, channel }, cost)
    }))
}
