//! A plan of fixed channels or single paths beside the other ways to run its network.

use std::collections::HashSet;

use crate::api::{explain::plural, v1};

/// One way to run the network. Each figure comes with its proven bound, if that is worth showing.
pub struct Alternative {
    /// A word or two.
    pub title: &'static str,
    pub description: &'static str,
    pub fairness: Option<(f64, Option<f64>)>,
    pub throughput: Option<(f64, Option<f64>)>,
}

/// Those that the plan has figures for.
pub fn alternatives(plan: &v1::Plan) -> Vec<Alternative> {
    let known = plan.comparison.unwrap_or_default();
    let plain = |figure: Option<f64>| figure.map(|figure| (figure, None));
    let is_assumed = plan.radios.iter().all(|radio| radio.current_channel_assumed);
    let all = [
        Alternative {
            title: "today",
            description: match (is_assumed, known.today_unfinished) {
                (true, false) => "with all nodes on the same channels",
                (true, true) => "or more with all nodes on the same channels; that search is unfinished",
                (false, false) if plan.changes.is_some() => "with a wholly new schedule on today's channels",
                (false, false) => "on today's channels",
                (false, true) => "or more on today's channels; that search is unfinished",
            },
            fairness: plain(known.today_fairness),
            throughput: plain(known.today_throughput_mbps),
        },
        Alternative {
            title: "own routes",
            description: "on the planned channels, if each node takes its path of least airtime",
            fairness: plain(known.least_airtime_fairness),
            throughput: None,
        },
        Alternative {
            title: "own routes",
            description: "on today's channels, likewise",
            fairness: plain(known.today_least_airtime_fairness),
            throughput: None,
        },
        Alternative {
            title: "hopping",
            description: "if radios could hop in synchronised slots, and routes split",
            fairness: known.hopping_fairness.map(|figure| (figure, known.hopping_fairness_upper_bound)),
            throughput: known.hopping_throughput_mbps.map(|figure| (figure, known.hopping_throughput_upper_bound_mbps)),
        },
    ];
    all.into_iter().filter(|it| it.fairness.or(it.throughput).is_some()).collect()
}

/// Whether it is for a network that is not built yet.
pub fn is_unbuilt(plan: &v1::Plan) -> bool {
    plan.radios.first().is_some_and(|radio| radio.current_channel.is_empty())
}

/// How many radios change, in words. Nothing if none is fixed.
pub fn changes(plan: &v1::Plan) -> Option<String> {
    if is_unbuilt(plan) {
        let (count, channels) =
            (plan.radios.len(), HashSet::<_>::from_iter(plan.radios.iter().map(|radio| &radio.channel)).len());
        return Some(format!(
            "{count} new radio{} to set up, on {channels} channel{}",
            plural(count),
            plural(channels)
        ));
    }
    let changed: Vec<_> = plan.radios.iter().filter(|radio| radio.channel != radio.current_channel).collect();
    let nodes = changed.chunk_by(|a, b| a.node == b.node).count();
    let (changed, all) = (changed.len(), plan.radios.len());
    (all > 0).then(|| format!("{changed} of {all} fixed radios change channel, on {nodes} node{}", plural(nodes)))
}

/// A caution for meshes whose routing protocol will not follow the plan.
pub fn own_routes_caution(plan: &v1::Plan) -> Option<&'static str> {
    let known = plan.comparison?;
    (known.least_airtime_fairness? < 0.99 * known.today_least_airtime_fairness?)
        .then_some("if the nodes choose their own routes, the planned channels are worse than today's")
}
