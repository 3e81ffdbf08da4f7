//! Checks the nodes: their radios, and the positions and ranges that the scenario needs of them.

use std::collections::HashSet;

use super::findings::{Findings, LENGTH_M, Names, RATE_MBPS};
use crate::{
    api::{
        quote,
        v1::{self, interference::Model},
    },
    model::{Channel, ChannelId, Indexed, Interference, MAX_RADIOS, Node, NodeId, Point, Radio},
};

const FIELD: &str = "scenario.topology.nodes";

/// What the options ask of every radio.
#[derive(Clone, Copy)]
pub struct RadioRules {
    pub combining: bool,
    pub all_fixed: bool,
}

pub fn check(
    topology: &v1::Topology,
    channels: &[Channel],
    channel_names: &Names<ChannelId>,
    rules: RadioRules,
    findings: &mut Findings,
) -> (Vec<Node>, Names<NodeId>) {
    if topology.nodes.is_empty() {
        findings.problem(FIELD, "there are no nodes", "list the routers");
    }
    check_needs(topology, findings);
    check_one_kind_of_position(topology, findings);
    let mut names = Names::new("node");
    let mut nodes = Vec::new();
    for (index, node) in topology.nodes.iter().enumerate() {
        let field = format!("{FIELD}[{index}]");
        names.declare(format_args!("{field}.id"), &node.id, index, findings);
        if node.radios.len() > MAX_RADIOS {
            let cause = format_args!("{} radios pass the limit of {MAX_RADIOS} on one node", node.radios.len());
            findings.problem(format_args!("{field}.radios"), cause, "split the site into nodes joined by wired links");
        }
        let mut radios = Vec::new();
        for (number, radio) in node.radios.iter().enumerate().take(MAX_RADIOS) {
            let listed = listed_channels(&format!("{field}.radios[{number}].channels"), radio, channel_names, findings);
            let usable = usable_channels(listed, channels, topology.max_combined_width as usize, rules.combining);
            let is_fixed = radio.fixed || rules.all_fixed;
            let current = radio.current_channel.as_ref().filter(|_| is_fixed).and_then(|name| {
                let field = format!("{field}.radios[{number}].current_channel");
                current_channel(&field, name, &usable, channel_names, findings)
            });
            let is_current_assumed = current.is_none() || radio.current_channel_assumed;
            radios.push(Radio { channels: usable, is_fixed, current, is_current_assumed });
        }
        let mut range = |name: &str, value: Option<f64>| {
            value.map(|it| findings.number(format_args!("{field}.{name}"), it, LENGTH_M))
        };
        let transmission_range = range("transmission_range_m", node.transmission_range_m).unwrap_or(0.0);
        // TxIM needs R_I only as a sort key, for which R_T does as well.
        let interference_range = range("interference_range_m", node.interference_range_m).unwrap_or(transmission_range);
        let backhaul = node.gateway.map(|gateway| {
            let checked =
                |capacity| findings.zero_or(format_args!("{field}.gateway.capacity_mbps"), capacity, RATE_MBPS);
            gateway.capacity_mbps.map_or(f64::INFINITY, checked)
        });
        let position = node.position.map(|position| point(&format!("{field}.position"), position, findings));
        findings.known_value::<v1::Role>(&format!("{field}.role"), node.role);
        nodes.push(Node {
            name: node.id.clone(),
            label: node.label.clone(),
            position,
            transmission_range,
            interference_range,
            radios,
            backhaul,
            is_cpe: node.role() == v1::Role::Cpe,
        });
    }
    (nodes, names)
}

/// Each pair once, whichever of its nodes lists the other.
pub fn audible_pairs(
    topology: &v1::Topology,
    model: Interference,
    names: &Names<NodeId>,
    findings: &mut Findings,
) -> Vec<[NodeId; 2]> {
    let mut pairs = Vec::new();
    for (index, node) in topology.nodes.iter().enumerate().filter(|(_, node)| !node.disturbs.is_empty()) {
        // With more hops, two islands could conflict through a node that belongs to neither.
        if model != (Interference::HopCount { hops: 1 }) {
            let remedy = "use hop_count with hops 1, or leave the lists out";
            findings.problem(format_args!("{FIELD}[{index}].disturbs"), "this model does not read it", remedy);
            break;
        }
        for (place, name) in node.disturbs.iter().enumerate() {
            let (own, other) =
                (NodeId::from(index), names.find(format_args!("{FIELD}[{index}].disturbs[{place}]"), name, findings));
            pairs.extend(other.map(|other| [own.min(other), own.max(other)]));
        }
    }
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

fn listed_channels(
    field: &str,
    radio: &v1::Radio,
    names: &Names<ChannelId>,
    findings: &mut Findings,
) -> HashSet<ChannelId> {
    if radio.channels.is_empty() {
        findings.problem(field, "the radio has no channels", "list those it can use, or remove it");
    }
    radio
        .channels
        .iter()
        .enumerate()
        .filter_map(|(place, name)| names.find(format_args!("{field}[{place}]"), name, findings))
        .collect()
}

fn current_channel(
    field: &str,
    name: &str,
    usable: &[ChannelId],
    names: &Names<ChannelId>,
    findings: &mut Findings,
) -> Option<ChannelId> {
    let channel = names.find(field, name, findings)?;
    if !usable.contains(&channel) {
        let remedy = "add it to the radio's channels; a combined one also needs combining to be allowed";
        findings.problem(field, format_args!("the radio cannot use channel {}", quote(name)), remedy);
    }
    Some(channel)
}

fn usable_channels(
    listed: HashSet<ChannelId>,
    channels: &[Channel],
    generated_width: usize,
    combining: bool,
) -> Vec<ChannelId> {
    let usable = |&(id, channel): &(ChannelId, &Channel)| {
        let has_parts =
            channel.parts.len() <= generated_width && channel.parts.iter().all(|part| listed.contains(part));
        (listed.contains(&id) || has_parts) && (combining || channel.parts.len() == 1)
    };
    channels.indexed().filter(usable).map(|(id, _)| id).collect()
}

/// Nothing if it is no place.
pub fn place_of(position: v1::Position) -> Option<Point> {
    let mut findings = Findings::default();
    Some(point("", position, &mut findings)).filter(|_| findings.problems.is_empty())
}

fn point(field: &str, position: v1::Position, findings: &mut Findings) -> Point {
    match (position.latitude_deg, position.longitude_deg) {
        (None, None) => {
            let mut metres = |name: &str, value| {
                findings.number(format_args!("{field}.{name}"), value, -LENGTH_M.end()..=*LENGTH_M.end())
            };
            Point::on_plane(metres("x_m", position.x_m), metres("y_m", position.y_m))
        }
        (Some(latitude), Some(longitude)) if position.x_m == 0.0 && position.y_m == 0.0 => Point::on_globe(
            findings.number(format_args!("{field}.latitude_deg"), latitude, -90.0..=90.0),
            findings.number(format_args!("{field}.longitude_deg"), longitude, -180.0..=180.0),
        ),
        _ => {
            let remedy = "give either x_m and y_m, or latitude_deg and longitude_deg";
            findings.problem(field, "it is half a position, or two kinds at once", remedy);
            Point::on_plane(0.0, 0.0)
        }
    }
}

fn check_one_kind_of_position(topology: &v1::Topology, findings: &mut Findings) {
    let mut on_globe = topology
        .nodes
        .iter()
        .enumerate()
        .filter_map(|(index, node)| Some((index, node.position?.latitude_deg.is_some())));
    let Some((first, kind)) = on_globe.next() else { return };
    for (index, _) in on_globe.filter(|&(_, other)| other != kind) {
        let cause = format_args!("metres and degrees are mixed: nodes[{first}] uses the other kind");
        findings.problem(format_args!("{FIELD}[{index}].position"), cause, "use one kind for all nodes");
    }
}

/// Only nodes that can send or receive by radio need a position and ranges.
fn check_needs(topology: &v1::Topology, findings: &mut Findings) {
    let on_air: HashSet<&String> =
        topology.links.iter().filter(|it| !it.wired).flat_map(|it| [&it.source, &it.target]).collect();
    let deriving = (on_air.is_empty() && topology.sinr().is_none()).then_some("deriving links");
    let (position, transmission, interference) = match topology.interference.as_ref().and_then(|it| it.model.as_ref()) {
        Some(Model::RtsCts(_) | Model::FixedPowerProtocol(_)) => (true, false, true),
        Some(Model::Protocol(_)) => (true, false, false),
        Some(Model::Transmitter(_)) => (true, true, false),
        Some(Model::Sinr(v1::Sinr { unlisted: Some(v1::sinr::Unlisted::LogDistance(_)), .. })) => (true, false, false),
        Some(Model::HopCount(_) | Model::Explicit(_) | Model::Sinr(_)) | None => (false, false, false),
    };
    let remedy = match topology.sinr() {
        Some(_) => "give it, or list the signals and leave out log_distance",
        None => "give it, or list the links and use hop_count or where_unplaced",
    };
    let model = |needs: bool| needs.then_some("the interference model");
    for (index, node) in topology.nodes.iter().enumerate() {
        if node.radios.is_empty() || !(on_air.is_empty() || on_air.contains(&node.id)) {
            continue;
        }
        let may_lack_position = topology.interference.as_ref().is_some_and(|it| it.where_unplaced.is_some());
        if node.position.is_none() && may_lack_position && deriving.is_none() {
            continue;
        }
        for (name, is_given, needed_by) in [
            ("position", node.position.is_some(), model(position).or(deriving)),
            ("transmission_range_m", node.transmission_range_m.is_some(), model(transmission).or(deriving)),
            ("interference_range_m", node.interference_range_m.is_some(), model(interference)),
        ] {
            if let Some(needed_by) = needed_by.filter(|_| !is_given) {
                let cause = format_args!("node {} has no {name}, which {needed_by} needs", quote(&node.id));
                findings.problem(format_args!("{FIELD}[{index}].{name}"), cause, remedy);
            }
        }
    }
}
