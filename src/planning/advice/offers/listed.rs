//! Checks the particular candidates of a request.

use std::collections::HashMap;

use super::{
    Catalogue, Change,
    base::{Base, backhaul, cost, is_cabled, survey_first},
    catalogue::Mast,
};
use crate::{
    api::{
        Phrase,
        check::{Findings, Names, RATE_MBPS},
        quote, v1,
        v1::upgrade::Kind,
    },
    model::{Indexed, MAX_RADIOS, Network, NodeId},
};

/// They become the first offers, in their order.
pub fn add(
    catalogue: &mut Catalogue,
    candidates: &[v1::Upgrade],
    cable_mbps: f64,
    base: Base,
    findings: &mut Findings,
) {
    let names = Names::of("node", base.network.nodes.iter().map(|node| &node.name));
    let mut labels = HashMap::new();
    for (id, node) in base.network.nodes.indexed().filter(|(_, node)| !node.label.is_empty()) {
        labels.entry(node.label.as_str()).and_modify(|only| *only = None).or_insert(Some(id));
    }
    for (index, candidate) in candidates.iter().enumerate() {
        let field = format!("offers.candidates[{index}]");
        let price = findings.require(candidate.cost, format_args!("{field}.cost"), "give its price, or 0");
        let price = cost(format_args!("{field}.cost"), price.unwrap_or(0.0), findings);
        let remedy = "choose gateway, radio, backhaul, cable, site or mast";
        let Some(kind) = findings.require(candidate.kind.as_ref(), format_args!("{field}.kind"), remedy) else {
            continue;
        };
        let mut checker = Checker { network: base.network, names: &names, labels: &labels, field, findings };
        let change = match kind {
            Kind::Gateway(stated) => checker.backhaul("gateway", stated, false),
            Kind::Backhaul(stated) => checker.backhaul("backhaul", stated, true),
            Kind::Radio(stated) => checker.radio(stated),
            Kind::Cable(stated) => checker.cable(stated, cable_mbps),
            Kind::Mast(stated) => checker.mast(stated).map(|(node, mast)| {
                catalogue.masts.push(mast);
                Change::Mast { node, number: catalogue.masts.len() - 1 }
            }),
            Kind::Site(stated) => {
                catalogue.push_site(price, stated.clone(), None, base.network);
                continue;
            }
        };
        if let Some(change) = change {
            catalogue.push(price, change, None);
        }
    }
}

struct Checker<'a> {
    network: &'a Network,
    names: &'a Names<NodeId>,
    /// The node with each label, unless several have it.
    labels: &'a HashMap<&'a str, Option<NodeId>>,
    field: String,
    findings: &'a mut Findings,
}

impl Checker<'_> {
    fn node(&mut self, field: &str, name: &str) -> Option<NodeId> {
        let field = format!("{}.{field}", self.field);
        let is_id = self.names.get(name).is_some();
        let by_label = if is_id { None } else { self.labels.get(name) };
        match by_label {
            Some(None) => {
                self.findings.problem(field, format_args!("several nodes are called {}", quote(name)), "give its id")
            }
            Some(&node) => return node,
            None => return self.names.find(field, name, self.findings),
        }
        None
    }

    fn refuse(&mut self, field: &str, cause: String, remedy: impl Into<Phrase>) -> Option<Change> {
        self.findings.problem(format_args!("{}.{field}", self.field), cause, remedy);
        None
    }

    fn backhaul(&mut self, kind: &str, stated: &v1::NewBackhaul, is_raised: bool) -> Option<Change> {
        let mbps = backhaul(format_args!("{}.{kind}.capacity_mbps", self.field), stated.capacity_mbps, self.findings);
        let (node, name) = (self.node(&format!("{kind}.node"), &stated.node)?, quote(&stated.node));
        match (self.network.nodes[node].backhaul, is_raised) {
            (Some(_), false) => self.refuse(kind, format!("{name} is a gateway already"), "offer a backhaul instead"),
            (None, true) => self.refuse(kind, format!("{name} is no gateway"), "offer a gateway instead"),
            (Some(today), true) if today >= mbps => {
                self.refuse(kind, format!("the backhaul of {name} is as fast today"), "give its new capacity in full")
            }
            _ => Some(Change::Backhaul { node, mbps }),
        }
    }

    fn radio(&mut self, stated: &v1::NewRadio) -> Option<Change> {
        let (node, name) = (self.node("radio.node", &stated.node)?, quote(&stated.node));
        match self.network.nodes[node].radios.len() {
            MAX_RADIOS => {
                self.refuse("radio", format!("{name} has {MAX_RADIOS} radios, the most allowed"), "remove it")
            }
            count if stated.like_radio as usize >= count => self.refuse(
                "radio.like_radio",
                format!("{name} has no radio {} to copy", stated.like_radio),
                "radios count from 0",
            ),
            _ => Some(Change::Radio { node, like: stated.like_radio as u8 }),
        }
    }

    /// Its links' rates and channels are checked later, with all masts in the network.
    fn mast(&mut self, stated: &v1::NewMast) -> Option<(NodeId, Mast)> {
        let node = self.node("mast.node", &stated.node)?;
        if stated.links.is_empty() {
            self.refuse("mast.links", "a mast needs its links".to_owned(), survey_first());
        }
        let mut ends = Vec::new();
        for (place, link) in stated.links.iter().enumerate() {
            match [&link.source, &link.target].map(|end| self.names.get(end)) {
                [Some(a), Some(b)] if [a, b].contains(&node) && !link.wired => ends.push([a, b]),
                _ => {
                    let cause = "it is no radio link between this node and another of the network".to_owned();
                    self.refuse(&format!("mast.links[{place}]"), cause, "remove it");
                }
            }
        }
        Some((node, Mast { stated: stated.clone(), ends }))
    }

    fn cable(&mut self, stated: &v1::NewCable, usual_mbps: f64) -> Option<Change> {
        let mbps = stated.capacity_mbps.unwrap_or(usual_mbps);
        let mbps = self.findings.number(format_args!("{}.cable.capacity_mbps", self.field), mbps, RATE_MBPS);
        let ends: [NodeId; 2] =
            self.node("cable.node", &stated.node).zip(self.node("cable.peer", &stated.peer))?.into();
        if ends[0] == ends[1] {
            self.refuse("cable", format!("it joins {} to itself", quote(&stated.node)), "name two nodes")
        } else if is_cabled(self.network, ends, mbps) {
            let cause = format!("{} and {} have as fast a cable today", quote(&stated.node), quote(&stated.peer));
            self.refuse("cable", cause, "give a higher capacity_mbps, or remove it")
        } else {
            Some(Change::Cable { ends, mbps })
        }
    }
}
