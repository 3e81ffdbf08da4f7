//! Checks the demands, and that each has a path.

use std::collections::HashSet;

use super::findings::{AMOUNT, Findings, Names, RATE_MBPS};
use crate::{
    api::{field, phrase, quote, v1},
    model::{Assignment, Demand, DemandId, Network, NodeId, Objective, Scenario, Settings, unreachable_demands},
};

const FIELD: &str = "scenario.demands";

/// What becomes of demands without a path.
#[derive(Clone, Copy, PartialEq)]
pub enum CutOff {
    Refused,
    Skipped,
    /// Skipped, even if no other is left.
    Expected,
}

pub fn check(
    scenario: &v1::Scenario,
    network: &Network,
    nodes: &Names<NodeId>,
    cut_off: CutOff,
    findings: &mut Findings,
) -> Vec<Demand> {
    if scenario.demands.iter().all(|demand| demand.rate_mbps == 0.0) {
        findings.problem(FIELD, "no demand asks for any traffic", "add one with a rate_mbps above 0");
    }
    let needs_gateway =
        scenario.demands.iter().any(|it| it.rate_mbps > 0.0 && it.source.is_none() != it.target.is_none());
    if needs_gateway && cut_off == CutOff::Refused && !network.nodes.iter().any(|node| node.is_gateway()) {
        let remedy = "mark the nodes that reach the Internet with `gateway`";
        findings.problem(
            "scenario.topology.nodes",
            "there is no gateway, which uplink and downlink demands need",
            remedy,
        );
    }
    let has_prices = scenario.constraints.as_ref().is_some_and(|constraints| constraints.budget.is_some());
    let check_one = |(index, demand): (usize, &v1::Demand)| {
        let field = format_args!("{FIELD}[{index}]");
        if demand.source == demand.target {
            let cause = demand
                .source
                .as_ref()
                .map_or("it has neither source nor target".to_owned(), |it| format!("both ends are {}", quote(it)));
            findings.problem(field, cause, "give a source (uplink), a target (downlink) or two different nodes");
        }
        if demand.budget_per_s.is_some() && !has_prices {
            findings.problem(
                format_args!("{field}.budget_per_s"),
                "there are no prices",
                "list them in constraints.budget.costs",
            );
        }
        let min_rate = findings.zero_or(format_args!("{field}.min_rate_mbps"), demand.min_rate_mbps, RATE_MBPS);
        if min_rate > 0.0 && (0.0..min_rate).contains(&demand.rate_mbps) {
            let cause = format_args!("{} is more than the {} Mbit/s asked for", demand.min_rate_mbps, demand.rate_mbps);
            findings.problem(format_args!("{field}.min_rate_mbps"), cause, "lower it, or raise rate_mbps");
        }
        let mut end =
            |name: &str, node: &Option<String>| nodes.find(format_args!("{field}.{name}"), node.as_ref()?, findings);
        Demand {
            source: end("source", &demand.source),
            target: end("target", &demand.target),
            rate: findings.zero_or(format_args!("{field}.rate_mbps"), demand.rate_mbps, RATE_MBPS),
            min_rate,
            budget: demand
                .budget_per_s
                .map(|budget| findings.number(format_args!("{field}.budget_per_s"), budget, AMOUNT)),
            max_delay: demand.max_delay_slots.map(u64::from),
            clients: demand.clients,
            skipped: false,
            may_lack_path: demand.no_path_reason.is_some(),
        }
    };
    scenario.demands.iter().enumerate().map(check_one).collect()
}

/// "from ... to ...".
pub fn ends(scenario: &Scenario, id: DemandId) -> String {
    let demand = &scenario.demands[id];
    let [source, target] = [demand.source, demand.target]
        .map(|end| end.map_or("any gateway".to_owned(), |node| quote(&scenario.network.nodes[node].name)));
    format!("from {source} to {target}")
}

/// Refuses or skips the demands without a path, and refuses those that nothing would limit.
pub fn check_paths(
    (scenario, stated): (&mut Scenario, &[v1::Demand]),
    settings: &Settings,
    cut_off: CutOff,
    findings: &mut Findings,
) {
    let mending = (scenario.network.sinr.is_some() || scenario.operation.replaces_sinr).then_some(
        "give each hop a shared channel, and in its own direction a signal and a capacity that suffice for the slowest rate with the margin",
    );
    let (mut named, problems) = (HashSet::new(), findings.problems.len());
    for id in unreachable_demands(scenario, &Assignment::new()) {
        let (field, cause) =
            (format!("{FIELD}[{}]", usize::from(id)), format!("there is no path {}", ends(scenario, id)));
        if let Some(reason) = &stated[id].no_path_reason {
            // A site's uplink and downlink need only one warning.
            if let Some(site) =
                stated[id].source.as_ref().or(stated[id].target.as_ref()).filter(|&site| named.insert(site))
            {
                findings.warn(
                    field,
                    format_args!("{} is left out, since {reason:.300}", quote(site)),
                    "its demands are skipped",
                );
            }
        } else if cut_off != CutOff::Refused {
            findings.warn(field, cause, "it is skipped");
        } else {
            let remedy = phrase!(
                mending.unwrap_or("add links or a shared channel"),
                ", or set ",
                field::SKIP_UNREACHABLE_DEMANDS
            );
            findings.problem(field, cause, remedy);
        }
        scenario.demands[id].skipped = true;
    }
    if cut_off != CutOff::Expected && findings.problems.len() == problems && scenario.planned_demands().next().is_none()
    {
        findings.problem(FIELD, "no demand has a path", mending.unwrap_or("add links, shared channels or gateways"));
    }

    let is_boundless = |demand: &Demand| {
        demand
            .source
            .xor(demand.target)
            .is_some_and(|node| scenario.network.nodes[node].backhaul == Some(f64::INFINITY))
    };
    let is_harmless =
        settings.objective == Objective::Fairness && !scenario.planned_demands().all(|(_, it)| is_boundless(it));
    for (id, _) in
        scenario.planned_demands().filter(|(_, it)| settings.allow_oversupply && !is_harmless && is_boundless(it))
    {
        let cause = "it sits on a gateway without a capacity, so with oversupply it could get any rate";
        findings.problem(format_args!("{FIELD}[{}]", usize::from(id)), cause, "give the gateway a capacity_mbps");
    }
}
