//! Divides the senders into groups that are small enough for an exact search.
//!
//! The bound ignores the interference between groups. So each group grows from the sender whose capacity is worth most,
//! and takes in the valuable senders that hear it well. The borders then run where little is at stake.

use super::settings::SUMMED_BOUND;
use crate::{
    model::{Indexed, NodeId},
    solve::{
        problem::{ArcId, LinkSignal, Signals},
        slots::frame::Frame,
    },
};

struct Candidate {
    node: NodeId,
    /// One of its links, whose sending port stands for the node.
    link: LinkSignal,
    worth: f64,
    /// How strongly the group's members are heard here, weighted by their worth.
    closeness: f64,
}

/// By node: the number of its group. A sender's worth is that of its capacity in `frame`, at the `arc_prices`.
pub fn groups(frame: &Frame, signals: &Signals, arc_prices: &[f64]) -> Vec<usize> {
    let mut left = candidates(frame, signals, arc_prices);
    let mut group_of = vec![0; frame.instance.scenario.network.nodes.len()];
    for joined in 0..left.len() {
        let is_first = joined % SUMMED_BOUND.region_nodes == 0;
        let rank = |place: &usize| left[*place].worth * if is_first { 1.0 } else { left[*place].closeness };
        let Some(best) = (0..left.len()).max_by(|a, b| rank(a).total_cmp(&rank(b))) else { break };
        let member = left.swap_remove(best);
        group_of[member.node] = joined / SUMMED_BOUND.region_nodes;
        let signal_at = signals.table.signals_from(member.link.sender, member.link.channel);
        for other in &mut left {
            let loudness = f64::from(signal_at(other.link.sender).ln_1p());
            other.closeness = member.worth * loudness + if is_first { 0.0 } else { other.closeness };
        }
    }
    group_of
}

fn candidates(frame: &Frame, signals: &Signals, arc_prices: &[f64]) -> Vec<Candidate> {
    let instance = frame.instance;
    let mut by_node = Vec::from_iter(instance.scenario.network.nodes.iter().map(|_| None));
    for (arc, details) in instance.arcs.indexed::<ArcId>() {
        let Some(first) = details.link_channels().next() else { continue };
        let (node, link) = (instance.link_channels[first].ends[0], signals.links[first]);
        by_node[node].get_or_insert(Candidate { node, link, worth: 0.0, closeness: 0.0 }).worth +=
            arc_prices[arc] * frame.capacity(arc);
    }
    let mut candidates = Vec::from_iter(by_node.into_iter().flatten());
    let mean = candidates.iter().map(|it| it.worth).sum::<f64>() / candidates.len() as f64;
    for candidate in &mut candidates {
        candidate.worth = SUMMED_BOUND.least_worth + if mean > 0.0 { candidate.worth / mean } else { 0.0 };
    }
    candidates
}
