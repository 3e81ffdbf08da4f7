//! The nodes that a plan serves no demand of, and why.

use std::collections::{BTreeMap, HashMap};

use super::html::escape;
use crate::{
    api::v1,
    model::{Assignment, Indexed, Network, Node, NodeId},
    present::words::shares::Shares,
};

const GATEWAY: &str = "It is a gateway, and asks for nothing itself";

/// Why a node has no share.
pub struct Reason {
    /// What it has in common with others.
    kind: &'static str,
    /// What the import found, if anything.
    cause: Option<String>,
}

impl Reason {
    pub fn in_words(&self) -> String {
        self.cause.as_ref().map_or(self.kind.to_owned(), |cause| format!("{}, since {cause}", self.kind))
    }
}

/// By node: why it has no share, if it has none.
pub fn reasons(scenario: &v1::Scenario, network: &Network, plan: &v1::Plan, shares: &Shares) -> Vec<Option<Reason>> {
    let skipped = scenario.demands.iter().zip(&plan.demands).filter(|(_, service)| service.skipped);
    let skipped: HashMap<&String, &Option<String>> =
        skipped.flat_map(|(it, _)| it.source.iter().chain(&it.target).map(|node| (node, &it.no_path_reason))).collect();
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
    let kind = |id: NodeId, node: &Node| match shares.of_node(&node.name) {
        Some(_) => None,
        None if skipped.contains_key(&node.name) => Some("Its demands have no path, and were skipped"),
        None if node.is_gateway() => Some(GATEWAY),
        None if neighbours[id].is_empty() => Some("It has no working link"),
        None if !has_path[id] => Some("Its links lead to no gateway"),
        None => Some("It asks for nothing"),
    };
    let cause = |node: &Node| skipped.get(&node.name).and_then(|&cause| cause.clone());
    network.nodes.indexed().map(|(id, node)| Some(Reason { kind: kind(id, node)?, cause: cause(node) })).collect()
}

/// A list for each reason. Gateways need none.
pub fn html(network: &Network, reasons: &[Option<Reason>]) -> String {
    let mut lists: BTreeMap<&str, Vec<String>> = Default::default();
    for (number, (node, reason)) in network.nodes.iter().zip(reasons).enumerate() {
        if let Some(Reason { kind, cause }) = reason.as_ref().filter(|reason| reason.kind != GATEWAY) {
            let cause = cause.as_ref().map(|cause| format!(": {}", escape(cause))).unwrap_or_default();
            let item = format!("<li><button data-node=\"{number}\">{}</button>{cause}</li>", escape(node.title()));
            lists.entry(kind).or_default().push(item);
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
