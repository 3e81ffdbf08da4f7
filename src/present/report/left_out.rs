//! The nodes that a plan serves no demand of, and why.

use super::html::escape;
use crate::{
    api::v1,
    model::{Assignment, Indexed, Network, NodeId},
    present::words::shares::Shares,
};

const GATEWAY: &str = "It is a gateway, and asks for nothing itself";

/// By node: why it has no share, if it has none.
pub fn reasons(
    scenario: &v1::Scenario,
    network: &Network,
    plan: &v1::Plan,
    shares: &Shares,
) -> Vec<Option<&'static str>> {
    let skipped = scenario.demands.iter().zip(&plan.demands).filter(|(_, service)| service.skipped);
    let skipped: std::collections::HashSet<&String> =
        skipped.flat_map(|(it, _)| it.source.iter().chain(&it.target)).collect();
    let mut neighbours = vec![Vec::new(); network.nodes.len()];
    for (_, link) in network.working_links(&Assignment::new()) {
        neighbours[link.source].push(link.target);
        neighbours[link.target].push(link.source);
    }
    let mut has_path: Vec<bool> = network.nodes.iter().map(|node| node.is_gateway()).collect();
    let mut open: Vec<NodeId> = has_path.indexed().filter(|(_, is_gateway)| **is_gateway).map(|(id, _)| id).collect();
    while let Some(node) = open.pop() {
        let found = neighbours[node].iter().filter(|&&next| !std::mem::replace(&mut has_path[next], true));
        open.extend(found.filter(|&&next| network.nodes[next].relays()));
    }
    let reason = |(id, node): (NodeId, &crate::model::Node)| match shares.of_node(&node.name) {
        Some(_) => None,
        None if skipped.contains(&node.name) => Some("Its demands have no path, and were skipped"),
        None if node.is_gateway() => Some(GATEWAY),
        None if neighbours[id].is_empty() => Some("It has no working link"),
        None if !has_path[id] => Some("Its links lead to no gateway"),
        None => Some("It asks for nothing"),
    };
    network.nodes.indexed().map(reason).collect()
}

/// A list for each reason. Gateways need none.
pub fn html(network: &Network, reasons: &[Option<&str>]) -> String {
    let mut lists: std::collections::BTreeMap<&str, Vec<String>> = Default::default();
    for (number, (node, reason)) in network.nodes.iter().zip(reasons).enumerate() {
        if let Some(reason) = reason.filter(|&reason| reason != GATEWAY) {
            let item = format!("<li><button data-node=\"{number}\">{}</button></li>", escape(node.title()));
            lists.entry(reason).or_default().push(item);
        }
    }
    if lists.is_empty() {
        return String::new();
    }
    let list = |(reason, items): (&str, Vec<String>)| {
        format!(
            "<details><summary>{reason}: {}</summary><ul class=\"scroll\">{}</ul></details>",
            items.len(),
            items.concat()
        )
    };
    format!(
        "<section id=\"left-out\"><h2>Nodes left out</h2>{}</section>",
        lists.into_iter().map(list).collect::<String>()
    )
}
