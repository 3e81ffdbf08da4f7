//! What follows from the signals of the SINR model: links, and warnings about links.

use super::{findings::Findings, sinr::FIELD};
use crate::model::{Indexed, Link, Network, Node, NodeId, Sinr, SpatialIndex, decibels, loosened};

/// The pairs of a sender and a receiver between which the signal can reach `power`. Nothing if more than `most`.
pub fn pairs_above(sinr: &Sinr, nodes: &[Node], power: f64, most: u64) -> Option<Vec<[NodeId; 2]>> {
    let (index, mut pairs) =
        (SpatialIndex::new(nodes.indexed().filter_map(|(id, node)| Some((id, node.position?)))), Vec::new());
    for (target, _) in nodes.indexed().filter(|(_, node)| !node.radios.is_empty()) {
        pairs.extend(sinr.heard_at(nodes, &index, target, power).into_iter().map(|source| [source, target]));
        if pairs.len() as u64 > most {
            return None;
        }
    }
    Some(pairs)
}

/// A link wherever the signal is strong enough for some rate. Nothing if there would be more than `most`.
pub fn derive(sinr: &Sinr, nodes: &[Node], most: u64) -> Option<Vec<Link>> {
    let link = |ends: [NodeId; 2]| {
        let fastest = sinr.fastest_at(sinr.signal_range(nodes, ends)[1])?;
        Some(Link::over_the_air(ends, sinr.rates[fastest].mbps))
    };
    Some(pairs_above(sinr, nodes, loosened(sinr.rates[0].min_sinr), most)?.into_iter().filter_map(link).collect())
}

pub fn warn_of_useless_links(network: &Network, sinr: &Sinr, findings: &mut Findings) {
    let up = || network.radio_links().filter(|(_, link)| !link.is_down);
    let signal = |link: &Link| sinr.signal_range(&network.nodes, link.ends())[1];
    let mut weak = up().filter(|(_, link)| sinr.fastest_at(signal(link)).is_none());
    if let Some((first, link)) = weak.next() {
        let lack = if signal(link) > 0.0 {
            format!("lacks {:.1} dB", decibels(sinr.rates[0].min_sinr / signal(link)))
        } else {
            "has no signal".to_owned()
        };
        let (count, name) = (1 + weak.count(), network.link_name(first));
        let cause = format_args!("the signal is too weak for the slowest rate on {count} of the links; {name} {lack}");
        findings.warn(format_args!("{FIELD}.signals"), cause, "check their signals; until then they carry nothing");
    }
    let mut slow =
        up().filter(|(_, link)| link.channel_rates.is_empty() && link.capacity < loosened(sinr.rates[0].mbps));
    if let Some((first, _)) = slow.next() {
        let (count, name) = (1 + slow.count(), network.link_name(first));
        let cause = format_args!("the capacity is below the slowest rate on {count} of the links, first {name}");
        findings.warn(format_args!("{FIELD}.rates"), cause, "add a slower rate; until then they carry nothing");
    }
}
