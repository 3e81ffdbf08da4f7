//! Checks the listed links or derives them, and checks the interference model.

use std::{collections::HashSet, ops::RangeInclusive};

use super::{
    findings::{Findings, LENGTH_M, Names, RATE_MBPS},
    signal_links,
};
use crate::{
    api::{field, phrase, quote, v1, v1::interference::Model},
    model::{
        ChannelId, Indexed, Interference, Limits, Link, LinkId, Network, Node, NodeId, Point, RadioPair, Sinr,
        SpatialIndex,
    },
};

const FIELD: &str = "scenario.topology.links";

const QUALITY: RangeInclusive<f64> = 1e-4..=1.0;

/// 802.11a: the longest link in metres, and its Mbit/s.
pub const DEFAULT_RATE_TABLE: [(f64, f64); 8] =
    [(30.0, 54.0), (32.0, 48.0), (37.0, 36.0), (45.0, 24.0), (60.0, 18.0), (69.0, 12.0), (77.0, 9.0), (90.0, 6.0)];

/// Nothing if there would be too many.
pub fn check(
    topology: &v1::Topology,
    nodes: &[Node],
    names: (&Names<NodeId>, &Names<ChannelId>),
    sinr: Option<&Sinr>,
    limits: &Limits,
    findings: &mut Findings,
) -> Option<Vec<Link>> {
    let (mut links, mut seen) = (Vec::new(), HashSet::new());
    for (index, link) in topology.links.iter().enumerate() {
        let Some(link) = check_one(index, link, nodes, names, findings) else { continue };
        if seen.insert(link.ends()) {
            links.push(link);
        } else {
            let [source, target] = link.ends().map(|node| quote(&nodes[node].name));
            findings.problem(
                format_args!("{FIELD}[{index}]"),
                format_args!("duplicate link {source} -> {target}"),
                "list it once",
            );
        }
    }
    let table = rate_table(topology, findings);
    if topology.links.iter().all(|link| link.wired) {
        let senders: Vec<_> = nodes
            .iter()
            .map(|it| it.position.filter(|_| !it.radios.is_empty()).zip(Some(it.transmission_range)))
            .collect();
        let (derived, what) = match sinr {
            Some(sinr) => (signal_links::derive(sinr, nodes, limits.max_links), "the links derived from the signals"),
            None => (derive(&senders, &table, limits.max_links as usize), "the links derived from the positions"),
        };
        let Some(derived) = derived else {
            findings.over_limit(FIELD, what, ("max_links", limits.max_links));
            return None;
        };
        let share_channel = |[a, b]: [NodeId; 2]| {
            nodes[a]
                .radios
                .iter()
                .flat_map(|radio| &radio.channels)
                .any(|&channel| nodes[b].radios.iter().any(|it| it.has(channel)))
        };
        links.extend(derived.into_iter().filter(|link| !seen.contains(&link.ends()) && share_channel(link.ends())));
        // A table of rates shows that this is meant.
        if links.len() > seen.len() && topology.rate_table.is_empty() && sinr.is_none() {
            let cause = format!(
                "no radio link is listed, so {} were derived from the positions at 802.11a's rates",
                links.len() - seen.len()
            );
            findings.warn(FIELD, cause, "list the links, or give a rate_table if they should be derived");
        }
    }
    Some(links)
}

/// The links between nodes with the given positions and transmission ranges; nothing if more than `most`.
pub fn derive(nodes: &[Option<(Point, f64)>], table: &[(f64, f64)], most: usize) -> Option<Vec<Link>> {
    let placed = || nodes.indexed::<NodeId>().filter_map(|(id, node)| Some((id, (*node)?)));
    let index = SpatialIndex::new(placed().map(|(id, (point, _))| (id, point)));
    let longest = table.last().map_or(0.0, |step| step.0);
    let mut links = Vec::new();
    for (source, (point, range)) in placed() {
        for (target, distance) in index.within(point, range.min(longest)).filter(|&(target, _)| target != source) {
            links.push(Link::over_the_air([source, target], table[table.partition_point(|step| step.0 < distance)].1));
        }
        if links.len() > most {
            return None;
        }
    }
    links.sort_by_key(Link::ends);
    Some(links)
}

/// Ascending by length.
pub fn rate_table(topology: &v1::Topology, findings: &mut Findings) -> Vec<(f64, f64)> {
    let step = |(index, step): (usize, &v1::RateStep)| {
        let field = format_args!("scenario.topology.rate_table[{index}]");
        let length = findings.number(format_args!("{field}.up_to_m"), step.up_to_m, LENGTH_M);
        (length, findings.number(format_args!("{field}.rate_mbps"), step.rate_mbps, RATE_MBPS))
    };
    let mut table: Vec<_> = topology.rate_table.iter().enumerate().map(step).collect();
    table.sort_by(|a, b| a.0.total_cmp(&b.0));
    if table.is_empty() { DEFAULT_RATE_TABLE.to_vec() } else { table }
}

fn check_one(
    index: usize,
    link: &v1::Link,
    all_nodes: &[Node],
    (nodes, channels): (&Names<NodeId>, &Names<ChannelId>),
    findings: &mut Findings,
) -> Option<Link> {
    let field = format_args!("{FIELD}[{index}]");
    let source = nodes.find(format_args!("{field}.source"), &link.source, findings);
    let target = nodes.find(format_args!("{field}.target"), &link.target, findings);
    let capacity = findings.zero_or(format_args!("{field}.capacity_mbps"), link.capacity_mbps, RATE_MBPS);
    let is_down = link.capacity_mbps == 0.0 && link.channel_rates.is_empty();
    if is_down {
        let remedy = "the link counts as down; give its rate if it works";
        findings.warn(format_args!("{field}.capacity_mbps"), "it is 0 or missing", remedy);
    }
    if link.wired && !link.channel_rates.is_empty() {
        findings.problem(
            format_args!("{field}.channel_rates"),
            "a wired link has no channels",
            "give only capacity_mbps",
        );
    }
    let mut channel_rates = Vec::new();
    for (place, own) in link.channel_rates.iter().enumerate() {
        let field = format_args!("{field}.channel_rates[{place}]");
        let rate = findings.zero_or(format_args!("{field}.rate_mbps"), own.rate_mbps, RATE_MBPS);
        match channels.find(format_args!("{field}.channel"), &own.channel, findings) {
            Some(channel) if channel_rates.iter().any(|&(known, _)| known == channel) => {
                findings.problem(field, format_args!("channel {} has two rates", quote(&own.channel)), "keep one");
            }
            channel => channel_rates.extend(channel.map(|channel| (channel, rate))),
        }
    }
    let (source, target) = source.zip(target)?;
    if source == target {
        findings.problem(field, format_args!("it joins {} to itself", quote(&link.source)), "remove it");
        return None;
    }
    let quality = findings.number(format_args!("{field}.quality"), link.quality.unwrap_or(1.0), QUALITY);
    let radio_pairs = radio_pairs(&field, link, [&all_nodes[source], &all_nodes[target]], findings);
    Some(Link { source, target, capacity, channel_rates, wired: link.wired, radio_pairs, quality, is_down })
}

const INTERFERENCE: &str = "scenario.topology.interference";

/// The model, and the hops within which links without positions conflict.
pub fn interference(topology: &v1::Topology, findings: &mut Findings) -> (Interference, Option<u32>) {
    let remedy = "choose rts_cts, fixed_power_protocol, protocol, transmitter, hop_count, explicit or sinr";
    let model = findings.require(topology.interference.as_ref().and_then(|it| it.model.as_ref()), INTERFERENCE, remedy);
    let mut eta = |name: &str, value: f64| findings.number(format_args!("{INTERFERENCE}.{name}.eta"), value, 0.0..=1e3);
    let model = match model {
        None | Some(Model::RtsCts(_)) => Interference::RtsCts,
        Some(Model::FixedPowerProtocol(_)) => Interference::FixedPowerProtocol,
        Some(Model::Protocol(model)) => Interference::Protocol { eta: eta("protocol", model.eta) },
        Some(Model::Transmitter(model)) => Interference::Transmitter { eta: eta("transmitter", model.eta) },
        Some(Model::HopCount(model)) => Interference::HopCount { hops: model.hops },
        Some(Model::Explicit(_)) => Interference::Explicit,
        Some(Model::Sinr(_)) => Interference::Sinr,
    };
    let unplaced = topology.interference.as_ref().and_then(|it| it.where_unplaced);
    if unplaced.is_some() && !model.is_geometric() {
        findings.problem(
            format_args!("{INTERFERENCE}.where_unplaced"),
            if model == Interference::Sinr { "this model counts no hops" } else { "this model reads no positions" },
            "leave it out",
        );
    }
    (model, unplaced.map(|it| it.hops))
}

pub fn listed_conflicts(
    topology: &v1::Topology,
    network: &Network,
    nodes: &Names<NodeId>,
    findings: &mut Findings,
) -> Vec<(LinkId, LinkId)> {
    let Some(interference) = &topology.interference else { return Vec::new() };
    let explicit = if let Some(Model::Explicit(list)) = &interference.model { Some(list) } else { None };
    let mut pairs = Vec::new();
    for (list_name, list) in [("explicit", explicit), ("also", interference.also.as_ref())] {
        for (index, pair) in list.iter().flat_map(|list| &list.conflicts).enumerate() {
            let mut link = |name: &str, ends| {
                radio_link(
                    &format!("{INTERFERENCE}.{list_name}.conflicts[{index}].{name}"),
                    ends,
                    network,
                    nodes,
                    findings,
                )
            };
            pairs.extend(link("first", pair.first.as_ref()).zip(link("second", pair.second.as_ref())));
        }
    }
    pairs
}

/// Those that name radios which exist.
fn radio_pairs(
    field: &dyn std::fmt::Display,
    link: &v1::Link,
    ends: [&Node; 2],
    findings: &mut Findings,
) -> Vec<RadioPair> {
    let mut pairs: Vec<RadioPair> = Vec::new();
    for (place, pair) in link.radio_pairs.iter().enumerate() {
        let (field, numbers) = (format!("{field}.radio_pairs[{place}]"), [pair.source_radio, pair.target_radio]);
        let factor = findings.number(format_args!("{field}.rate_factor"), pair.rate_factor.unwrap_or(1.0), 1e-3..=1e3);
        let own_quality = pair.quality.map(|it| findings.number(format_args!("{field}.quality"), it, QUALITY));
        let radios = numbers.map(|number| number as u8);
        if link.wired {
            findings.problem(field, "a wired link has no radios", "give only capacity_mbps");
        } else if let Some(end) = (0..2).find(|&end| numbers[end] as usize >= ends[end].radios.len()) {
            findings.problem(
                field,
                format_args!("{} has no radio {}", quote(&ends[end].name), numbers[end]),
                "radios count from 0",
            );
        } else if pairs.iter().any(|known| known.radios == radios) {
            findings.problem(field, "this pair is listed twice", "keep one");
        } else {
            pairs.push(RadioPair { radios, rate_factor: factor, quality: own_quality.or(link.quality).unwrap_or(1.0) });
        }
    }
    pairs
}

fn radio_link(
    field: &str,
    ends: Option<&v1::LinkEnds>,
    network: &Network,
    nodes: &Names<NodeId>,
    findings: &mut Findings,
) -> Option<LinkId> {
    let ends = findings.require(ends, field, "name a link by its source and target")?;
    let link = nodes
        .get(&ends.source)
        .zip(nodes.get(&ends.target))
        .and_then(|(source, target)| network.link_between(source, target));
    let link = link.filter(|&link| !network.links[link].wired);
    if link.is_none() {
        let cause = format_args!("there is no radio link {} -> {}", quote(&ends.source), quote(&ends.target));
        findings.problem(field, cause, "name a listed radio link, in its direction");
    }
    link
}

pub fn warn_of_oddities(network: &Network, findings: &mut Findings) {
    let masks = network.radio_masks();
    let up = network.radio_links().filter(|(_, link)| !link.is_down).map(|(id, _)| id);
    let mut dead = up.filter(|&link| network.option_count(&masks, link) == 0);
    if let Some(first) = dead.next() {
        let cause = format_args!(
            "{} links have no channel that both ends can use, first {}",
            1 + dead.count(),
            network.link_name(first)
        );
        findings.warn(FIELD, cause, "give their radios a channel in common; until then they carry nothing");
    }
    if network.radio_links().next().is_none() && (network.sinr.is_none() || !network.links.is_empty()) {
        let as_radio = field::OTHER_LINKS.choice(v1::OtherLinks::Radio.as_str_name());
        let remedy = phrase!("if some are radio links, unset their `wired`, or import again with ", as_radio);
        findings.warn(FIELD, "no link is a radio link, so there are no channels or slots to plan", remedy);
    }
    let mut short =
        network.nodes.iter().enumerate().filter(|(_, node)| node.interference_range < node.transmission_range);
    if let Some((first, _)) = short.next() {
        let cause = format_args!("{} nodes disturb less far than they send", 1 + short.count());
        findings.warn(
            format_args!("scenario.topology.nodes[{first}].interference_range_m"),
            cause,
            "check that the ranges are not swapped",
        );
    }
}
