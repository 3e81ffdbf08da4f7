//! Checks that fixed radios keep one channel, that few enough change, and that nobody loses a path.

use std::collections::HashSet;

use super::{Rule, Violations};
use crate::model::{Assignment, Indexed, Network, NodeId, Plan, Scenario};

pub fn check(scenario: &Scenario, plan: &Plan, violations: &mut Violations) {
    let (network, operation) = (&scenario.network, &scenario.operation);
    for (&(node, number), &channel) in &plan.channels {
        let node = &network.nodes[node];
        if !node.radios.get(usize::from(number)).is_some_and(|radio| radio.has(channel)) {
            let channel = &network.channels[channel].name;
            let description = format!("{:?} has no radio {number} that can use channel {channel:?}", node.name);
            violations.add(Rule::UnusableChannel, "radios", description);
        }
    }
    for (index, transmission) in plan.schedule.transmissions.iter().enumerate() {
        let tunings = || network.tunings(transmission.link, &plan.channels);
        if network.has_primaries() && tunings().any(|it| it == transmission.tuning) {
            continue;
        }
        for radio @ (node, number) in transmission.radios(network) {
            let Some(&given) = plan.channels.get(&radio).filter(|&&it| it != transmission.tuning.channel) else {
                continue;
            };
            let [given, used] = [given, transmission.tuning.channel].map(|channel| &network.channels[channel].name);
            let node = &network.nodes[node].name;
            let description = format!("radio {number} of {node:?} is fixed on channel {given:?} but uses {used:?}");
            violations.add(Rule::FixedRadioHops, format!("schedule.transmissions[{index}]"), description);
        }
    }
    if !operation.allows_retunes(&plan.channels) {
        let (count, most) = (operation.retunes(&plan.channels), operation.max_retunes.unwrap_or_default());
        violations.add(Rule::TooManyRetunes, "radios", format!("{count} radios change channel where {most} may"));
    }
    if plan.channels != operation.today && !operation.is_unbuilt {
        for description in lost_paths(network, &operation.today, &plan.channels) {
            violations.add(Rule::PathLost, "radios", description);
        }
    }
}

/// Every node must still reach, and be reached from, the gateways if it is today. Where no link leads to or
/// from a gateway's part of the network, the first node of each part stands in for them. Returns
/// each loss in words.
pub fn lost_paths(network: &Network, today: &Assignment, planned: &Assignment) -> Vec<String> {
    let [before, after] = [today, planned].map(|channels| neighbours(network, channels));
    let either_way: Vec<Vec<NodeId>> = before[0].iter().zip(&before[1]).map(|(a, b)| [&a[..], b].concat()).collect();
    let gateways = network.nodes.indexed().filter(|(_, node)| node.is_gateway()).map(|(id, _)| id).collect();
    let firsts = (0..network.nodes.len()).map(|node| vec![NodeId::from(node)]);
    let (mut seen, mut losses) = (HashSet::new(), Vec::new());
    for anchors in [gateways].into_iter().chain(firsts) {
        let Some(&first) = anchors.first().filter(|first| !seen.contains(*first)) else { continue };
        seen.extend(flood(network, &either_way, &anchors));
        let anchor = &network.nodes[first];
        let anchor = if anchor.is_gateway() { "a gateway".to_owned() } else { format!("{:?}", anchor.name) };
        for (direction, word) in ["from", "to"].into_iter().enumerate() {
            let [had, has] = [&before, &after].map(|next| flood(network, &next[direction], &anchors));
            let mut lost: Vec<_> = had.difference(&has).collect();
            lost.sort_unstable();
            losses.extend(
                lost.into_iter().map(|&it| format!("{:?} loses its path {word} {anchor}", network.nodes[it].name)),
            );
        }
    }
    losses
}

/// Each node's neighbours along the working links, and against them.
fn neighbours(network: &Network, channels: &Assignment) -> [Vec<Vec<NodeId>>; 2] {
    let mut next = [(); 2].map(|()| vec![Vec::new(); network.nodes.len()]);
    for (_, link) in network.working_links(channels) {
        next[0][link.source].push(link.target);
        next[1][link.target].push(link.source);
    }
    next
}

fn flood(network: &Network, next: &[Vec<NodeId>], starts: &[NodeId]) -> HashSet<NodeId> {
    let (mut reached, mut open): (HashSet<_>, _) = (starts.iter().copied().collect(), starts.to_vec());
    while let Some(node) = open.pop() {
        open.extend(next[node].iter().filter(|&&other| reached.insert(other) && network.nodes[other].relays()));
    }
    reached
}
