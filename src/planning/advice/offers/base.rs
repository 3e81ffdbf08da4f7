//! What the checks of listed offers and of those made everywhere share.

use crate::{
    api::{
        Phrase,
        check::{AMOUNT, Findings, RATE_MBPS},
        field, phrase, v1,
    },
    model::{Limits, Network, NodeId},
};

/// The remedy for an offer whose links only the terrain can tell.
pub fn survey_first() -> Phrase {
    phrase!("work out its links from the elevation files, with ", field::SURVEY_OFFERS)
}

/// The network that offers are made for.
#[derive(Clone, Copy)]
pub struct Base<'a> {
    pub scenario: &'a v1::Scenario,
    pub topology: &'a v1::Topology,
    pub network: &'a Network,
    pub limits: &'a Limits,
}

pub fn cost(field: impl std::fmt::Display, cost: f64, findings: &mut Findings) -> f64 {
    findings.number(field, cost, AMOUNT)
}

/// Infinite if it is absent.
pub fn backhaul(field: impl std::fmt::Display, mbps: Option<f64>, findings: &mut Findings) -> f64 {
    mbps.map_or(f64::INFINITY, |mbps| findings.number(field, mbps, RATE_MBPS))
}

/// Whether a cable of this rate would be no better than what joins these nodes.
pub fn is_cabled(network: &Network, [a, b]: [NodeId; 2], mbps: f64) -> bool {
    let links = [network.link_between(a, b), network.link_between(b, a)];
    links.iter().all(|link| link.is_some_and(|link| network.links[link].wired && network.links[link].capacity >= mbps))
}
