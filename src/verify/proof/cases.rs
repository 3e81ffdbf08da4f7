//! Checks that the branches of a proof cover every layout.

use std::{collections::HashMap, rc::Rc};

use super::flaw::Flaw;
use crate::{
    model::{Assignment, Branch, ChannelId, Hub, Indexed, NodeId, PriceList, Proof, Scenario},
    verify::channels::lost_paths,
};

/// The choices that lead from the root to a branch. The fixed radios without a choice may hop, which allows all that
/// they could do on any one channel.
#[derive(Clone, Default)]
pub struct Choices {
    pub channels: Assignment,
    pub next_hops: HashMap<(Hub, NodeId), Option<NodeId>>,
}

enum Choice {
    Channel((NodeId, u8), ChannelId),
    NextHop((Hub, NodeId), Option<NodeId>),
}

/// Shows `visit` each branch that has prices. If this returns `Ok`, every valid plan keeps to the choices of one of
/// them, or has a twin that does: the same plan with interchangeable channels swapped.
pub fn each_leaf(
    scenario: &Scenario,
    proof: &Proof,
    mut visit: impl FnMut(&Choices, &PriceList) -> Result<(), Flaw>,
) -> Result<(), Flaw> {
    // Cases share the choices above them until it is their turn, so that a long list of cases takes little memory.
    let mut open: Vec<(usize, Rc<Choices>, Option<Choice>)> = vec![(0, Rc::default(), None)];
    let mut unvisited = Vec::from_iter(proof.branches.iter().map(Some));
    while let Some((place, mut choices, choice)) = open.pop() {
        match choice {
            Some(Choice::Channel(radio, channel)) => _ = Rc::make_mut(&mut choices).channels.insert(radio, channel),
            Some(Choice::NextHop(at, next)) => _ = Rc::make_mut(&mut choices).next_hops.insert(at, next),
            None => {}
        }
        let missing = || Flaw::False(format!("branch {place} does not exist, or two cases lead to it"));
        match unvisited.get_mut(place).and_then(Option::take).ok_or_else(missing)? {
            Branch::Priced(prices) => visit(&choices, prices)?,
            Branch::Channel { radio, cases } => {
                check_channels(scenario, &choices.channels, *radio, &Vec::from_iter(cases.iter().map(|case| case.0)))?;
                open.extend(
                    cases
                        .iter()
                        .map(|&(channel, place)| (place, choices.clone(), Some(Choice::Channel(*radio, channel)))),
                );
            }
            Branch::NextHop { hub, node, cases } => {
                check_next_hops(scenario, &choices, (*hub, *node), &Vec::from_iter(cases.iter().map(|case| case.0)))?;
                open.extend(
                    cases
                        .iter()
                        .map(|&(next, place)| (place, choices.clone(), Some(Choice::NextHop((*hub, *node), next)))),
                );
            }
        }
    }
    Ok(())
}

/// A channel needs no case if no valid plan can choose it, or if its twin has one.
fn check_channels(
    scenario: &Scenario,
    chosen: &Assignment,
    radio: (NodeId, u8),
    listed: &[ChannelId],
) -> Result<(), Flaw> {
    let (network, operation) = (&scenario.network, &scenario.operation);
    let (node, number) = (&network.nodes[radio.0], radio.1);
    let is_open = operation.today.contains_key(&radio) && !chosen.contains_key(&radio);
    Flaw::unless(is_open, format_args!("radio {number} of {:?} is not fixed, or has its channel already", node.name))?;
    let is_unused = |channel: ChannelId| chosen.values().all(|&taken| taken != channel);
    for &channel in node.radios[usize::from(number)].channels.iter().filter(|channel| !listed.contains(channel)) {
        let mut channels = chosen.clone();
        channels.insert(radio, channel);
        let is_twin = |&other: &ChannelId| is_unused(other) && are_interchangeable(scenario, channel, other);
        let is_covered = !operation.allows_retunes(&channels)
            || (is_unused(channel) && listed.iter().any(is_twin))
            || !(operation.is_unbuilt || lost_paths(network, &operation.today, &channels).is_empty());
        let name = &network.channels[channel].name;
        Flaw::unless(is_covered, format_args!("no case puts radio {number} of {:?} on channel {name:?}", node.name))?;
    }
    Ok(())
}

/// Whether swapping two channels everywhere turns each valid plan into one that is valid and just as good.
fn are_interchangeable(scenario: &Scenario, a: ChannelId, b: ChannelId) -> bool {
    let (network, constraints) = (&scenario.network, &scenario.constraints);
    let swapped = |channel: ChannelId| {
        if channel == a {
            b
        } else if channel == b {
            a
        } else {
            channel
        }
    };
    let channels = || network.channels.indexed::<ChannelId>().map(|(id, _)| id);
    let is_alike = |one: ChannelId, other: ChannelId| {
        network.overlap(one, other) == network.overlap(swapped(one), swapped(other))
            && network.clash_on_mast(one, other) == network.clash_on_mast(swapped(one), swapped(other))
            && network.common_channel(one, other).map(swapped) == network.common_channel(swapped(one), swapped(other))
    };
    let mut costs =
        constraints.budget.iter().map(|it| &it.prices).chain(constraints.resources.iter().map(|it| &it.costs));
    // Swapping changes which radios stay on today's channels.
    scenario.operation.max_retunes.is_none()
        && channels().all(|other| is_alike(a, other))
        && network.nodes.iter().flat_map(|node| &node.radios).all(|radio| radio.has(a) == radio.has(b))
        && network.radio_links().all(|(link, _)| network.stated_rate(link, a) == network.stated_rate(link, b))
        && !costs.any(|costs| costs.names_channels())
        && network.sinr.as_ref().is_none_or(|sinr| network.have_like_signals(sinr, a, b))
}

/// Every neighbour to which a route could go on needs a case. Any one case also covers the plans that avoid the node.
fn check_next_hops(
    scenario: &Scenario,
    choices: &Choices,
    (hub, node): (Hub, NodeId),
    listed: &[Option<NodeId>],
) -> Result<(), Flaw> {
    let (network, name) = (&scenario.network, &scenario.network.nodes[node].name);
    // Single paths agree for each target, and for the traffic from the Internet.
    let is_single = scenario.operation.single_path && !(hub.is_source && hub.node.is_some());
    let is_open = is_single && !choices.next_hops.contains_key(&(hub, node));
    Flaw::unless(is_open && !listed.is_empty(), format_args!("{name:?} has no single next hop to choose"))?;
    let neighbours = network.working_links(&choices.channels).filter_map(|(_, link)| {
        let (near, far) = if hub.is_source { (link.source, link.target) } else { (link.target, link.source) };
        let ends_route = hub.node.map_or(network.nodes[near].is_gateway(), |hub| hub == near);
        (far == node && (ends_route || network.nodes[near].relays())).then_some(Some(near))
    });
    let internet = (hub.node.is_none() && network.nodes[node].is_gateway()).then_some(None);
    match neighbours.chain(internet).find(|next| !listed.contains(next)) {
        Some(next) => {
            let next = next.map_or("the Internet".to_owned(), |next| format!("{:?}", network.nodes[next].name));
            Err(Flaw::False(format!("no case has {next} as the next hop of {name:?}")))
        }
        None => Ok(()),
    }
}
