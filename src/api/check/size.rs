//! Measures a request, and refuses it before anything too large is built.

use super::{findings::Findings, sinr};
use crate::{
    api::v1,
    conflict::exceeds_pairs,
    model::{Limits, Network, Node, Scenario, commodities},
};

pub fn check_listed(
    scenario: &v1::Scenario,
    topology: &v1::Topology,
    limits: &Limits,
    findings: &mut Findings,
) -> Option<()> {
    let checks = [
        ("scenario.topology.channels", topology.channels.len(), "channels", ("max_channels", limits.max_channels)),
        ("scenario.topology.nodes", topology.nodes.len(), "nodes", ("max_nodes", limits.max_nodes)),
        ("scenario.topology.links", topology.links.len(), "links", ("max_links", limits.max_links)),
        ("scenario.demands", scenario.demands.len(), "demands", ("max_demands", limits.max_demands)),
    ];
    checks
        .map(|(field, count, what, limit)| findings.within_limit(field, count as u64, what, limit))
        .into_iter()
        .collect()
}

/// Checks what the listed things multiply out to.
pub fn check_expansion(scenario: &Scenario, limits: &Limits, findings: &mut Findings) -> Option<()> {
    let network = &scenario.network;
    check_options(network, limits, findings)?;

    let variables = commodities(scenario).len() as u64 * (network.links.len() + network.nodes.len()) as u64;
    let what = "flow variables (separately routed demands times links and nodes)";
    findings.within_limit("scenario.demands", variables, what, ("max_flow_variables", limits.max_flow_variables))?;

    if exceeds_pairs(network, limits.max_conflict_pairs) {
        let limit = ("max_conflict_pairs", limits.max_conflict_pairs);
        findings.over_limit("scenario.topology.interference", "the pairs of conflicting links", limit);
        return None;
    }
    Some(())
}

pub fn check_options(network: &Network, limits: &Limits, findings: &mut Findings) -> Option<()> {
    let what = "options (links times radio pairs times channels)";
    findings.within_limit("scenario.topology", options(network), what, ("max_options", limits.max_options))
}

/// Under SINR, any node with a radio can disturb any other.
pub fn check_senders(nodes: &[Node], limits: &Limits, findings: &mut Findings) -> Option<()> {
    let pairs = (nodes.iter().filter(|node| !node.radios.is_empty()).count() as u64).pow(2);
    let limit = ("max_conflict_pairs", limits.max_conflict_pairs);
    findings.within_limit(sinr::FIELD, pairs, "pairs of nodes with a radio", limit)
}

fn options(network: &Network) -> u64 {
    let masks = network.radio_masks();
    network.radio_links().map(|(link, _)| network.option_count(&masks, link)).sum()
}

pub fn of(scenario: &Scenario) -> v1::ModelSize {
    let network = &scenario.network;
    v1::ModelSize {
        nodes: network.nodes.len() as u32,
        radios: network.nodes.iter().map(|node| node.radios.len() as u32).sum(),
        channels: network.channels.len() as u32,
        links: network.links.len() as u32,
        options: options(network),
        demands: scenario.planned_demands().count() as u32,
        gateways: network.nodes.iter().filter(|node| node.is_gateway()).count() as u32,
    }
}
