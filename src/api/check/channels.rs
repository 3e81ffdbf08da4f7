//! Checks the listed channels and generates the combined ones.

use std::collections::BTreeSet;

use super::findings::{Findings, Names};
use crate::{
    api::{quote, v1},
    model::{Channel, ChannelId, Limits},
};

const FIELD: &str = "scenario.topology.channels";

/// The channels, listed ones first. Nothing if there would be too many.
pub fn check(
    topology: &v1::Topology,
    limits: &Limits,
    findings: &mut Findings,
) -> Option<(Vec<Channel>, Names<ChannelId>)> {
    let bases = topology.channels.iter().filter(|channel| channel.combines.is_empty()).count() as u64;
    let runs: u64 = (2..=u64::from(topology.max_combined_width).min(bases)).map(|width| bases - width + 1).sum();
    let (field, limit) = ("scenario.topology.max_combined_width", ("max_channels", limits.max_channels));
    findings.within_limit(field, bases + runs, "channels, generated ones included,", limit)?;
    let all = expand(topology);
    findings.within_limit(field, all.len() as u64, "channels, generated ones included,", limit)?;

    let mut names = Names::new("channel");
    for (index, channel) in all.iter().enumerate() {
        let field = if index < topology.channels.len() { format!("{FIELD}[{index}].id") } else { field.to_owned() };
        names.declare(field, &channel.id, index, findings);
    }
    let channels = (0..all.len()).map(|index| check_one(&all, index, &names, findings)).collect();
    Some((channels, names))
}

/// The listed channels, then the runs up to `max_combined_width` that are not listed.
fn expand(topology: &v1::Topology) -> Vec<v1::Channel> {
    let bases: Vec<&String> = topology.channels.iter().filter(|it| it.combines.is_empty()).map(|it| &it.id).collect();
    let is_listed = |run: &[&String]| {
        topology
            .channels
            .iter()
            .any(|it| it.combines.len() == run.len() && run.iter().all(|part| it.combines.contains(part)))
    };
    let runs = (2..=(topology.max_combined_width as usize).min(bases.len())).flat_map(|width| bases.windows(width));
    let generated = runs.filter(|run| !is_listed(run)).map(|run| v1::Channel {
        id: format!("{}-{}", run[0], run[run.len() - 1]),
        combines: run.iter().map(|&part| part.clone()).collect(),
        ..Default::default()
    });
    topology.channels.iter().cloned().chain(generated).collect()
}

/// Writes out what `max_combined_width` stands for, in the channel list and on each radio.
pub fn list_combinations(topology: &mut v1::Topology) {
    topology.channels = expand(topology);
    let width = std::mem::take(&mut topology.max_combined_width) as usize;
    for radio in topology.nodes.iter_mut().flat_map(|node| &mut node.radios) {
        for channel in topology.channels.iter().filter(|channel| (2..=width).contains(&channel.combines.len())) {
            if !radio.channels.contains(&channel.id)
                && channel.combines.iter().all(|part| radio.channels.contains(part))
            {
                radio.channels.push(channel.id.clone());
            }
        }
    }
}

fn check_one(all: &[v1::Channel], index: usize, names: &Names<ChannelId>, findings: &mut Findings) -> Channel {
    let channel = &all[index];
    let mut parts = Vec::new();
    for (place, name) in channel.combines.iter().enumerate() {
        let field = format_args!("{FIELD}[{index}].combines[{place}]");
        match names.find(field, name, findings) {
            Some(part) if !all[part].combines.is_empty() => {
                findings.problem(field, format_args!("{} is itself combined", quote(name)), "list its base channels");
            }
            Some(part) if parts.contains(&part) => {
                findings.problem(field, format_args!("{} is listed twice", quote(name)), "list it once")
            }
            part => parts.extend(part),
        }
    }
    if channel.combines.len() == 1 {
        findings.problem(format_args!("{FIELD}[{index}].combines"), "it has one part", "combine two or more, or none");
    }
    let base_rank = |part: &ChannelId| all[..usize::from(*part)].iter().filter(|it| it.combines.is_empty()).count();
    let ranks = || parts.iter().map(base_rank);
    if ranks().max().zip(ranks().min()).is_some_and(|(last, first)| last - first >= parts.len()) {
        let remedy = "check that the radios can bond these channels";
        findings.warn(format_args!("{FIELD}[{index}].combines"), "its parts are not consecutive", remedy);
    }
    if parts.is_empty() {
        parts.push(index.into());
    }
    let rate_factor = rate_factor_of(channel);
    let rate_factor = findings.number(format_args!("{FIELD}[{index}].rate_factor"), rate_factor, 1e-3..=1e3);
    let mut related = |field: &str, ids: &[String]| {
        let find = |(place, name): (usize, &String)| {
            names.find(format_args!("{FIELD}[{index}].{field}[{place}]"), name, findings)
        };
        Vec::from_iter(BTreeSet::from_iter(ids.iter().enumerate().filter_map(find)))
    };
    let interferes_with = related("interferes_with", &channel.interferes_with);
    let adjacent_to = related("adjacent_to", &channel.adjacent_to);
    let primary = channel.primary.as_ref().and_then(|name| {
        let field = format_args!("{FIELD}[{index}].primary");
        if !channel.combines.contains(name) {
            findings.problem(field, format_args!("{} is not among its parts", quote(name)), "name one of `combines`");
        }
        names.get(name)
    });
    Channel { name: channel.id.clone(), parts, rate_factor, interferes_with, adjacent_to, primary }
}

/// As stated, or else the number of its base channels.
pub fn rate_factor_of(channel: &v1::Channel) -> f64 {
    channel.rate_factor.unwrap_or(channel.combines.len().max(1) as f64)
}
