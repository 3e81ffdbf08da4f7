//! Puts endings and bottlenecks into words.

use super::{check::quote, plan_out, v1};
use crate::model::{Bottleneck, CLOSED_GAP, Ending, NodeId, Scarce, Scenario, Settings};

pub fn termination(ending: Ending, gap: Option<f64>, settings: &Settings) -> v1::Termination {
    use v1::{Limit, TerminationReason as Reason};
    let (limit, why) = match ending {
        Ending::GapReached | Ending::SweepFinished => (Limit::Unspecified, String::new()),
        Ending::Time => (Limit::Time, "; the time limit cut the search short".to_owned()),
        Ending::Slots => (
            Limit::Slots,
            format!("; rounding to {} slots holds the gap open, and more slots would narrow it", settings.period),
        ),
        Ending::Stalled => (Limit::Stalled, "; the search for better channels and paths has stalled".to_owned()),
        Ending::Precision => {
            (Limit::Precision, "; the search can do no better at the LP solver's precision".to_owned())
        }
    };
    let (reason, what) = match gap {
        Some(gap) if gap <= CLOSED_GAP => (Reason::Optimal, "Proven optimal".to_owned()),
        Some(gap) => {
            let reason = if gap <= settings.gap * (1.0 + 1e-9) { Reason::GapReached } else { Reason::Feasible };
            (reason, format!("Proven within {} of the optimum", gap_percent(gap)))
        }
        None if ending == Ending::SweepFinished => {
            (Reason::SweepFinished, "The sweep ran to its end; it proves no bound".to_owned())
        }
        None => (Reason::Feasible, "Valid, but without a bound on the whole objective".to_owned()),
    };
    v1::Termination { reason: reason.into(), limit: limit.into(), detail: format!("{what}{why}.") }
}

/// Marks a plan that the time limit ended as ended by `limit` instead.
pub fn blame(plan: &mut v1::Plan, limit: v1::Limit) {
    let Some(termination) = plan.termination.as_mut().filter(|it| it.limit() == v1::Limit::Time) else { return };
    let culprit = match limit {
        v1::Limit::Deadline => "the client's deadline",
        v1::Limit::Shutdown => "a shutdown",
        _ => return,
    };
    termination.limit = limit.into();
    termination.detail = termination.detail.replace("the time limit", culprit);
}

pub fn bottleneck(scenario: &Scenario, bottleneck: &Bottleneck) -> v1::Bottleneck {
    use v1::BottleneckKind as Kind;
    let network = &scenario.network;
    let name = |node: NodeId| quote(&network.nodes[node].name);
    let mut message = v1::Bottleneck {
        stage: plan_out::stage(bottleneck.stage),
        share: bottleneck.share,
        gain_per_unit: bottleneck.gain_per_unit,
        ..Default::default()
    };
    let (kind, nodes, unit, description) = match &bottleneck.scarce {
        Scarce::Radios { node, radios } => {
            message.radios = radios.iter().map(|&radio| radio.into()).collect();
            let numbers = listing(radios.iter().map(u8::to_string));
            (Kind::Radio, vec![*node], "radio", format!("radio{} {numbers} of {}", plural(radios.len()), name(*node)))
        }
        Scarce::Neighbourhood { links, channels } => {
            message.channels = channels.iter().map(|&channel| network.channels[channel].name.clone()).collect();
            let nodes = busiest_first(links.iter().flat_map(|&link| network.links[link].ends()).collect());
            let (unit, what) = match channels.len() {
                0 => ("period of airtime", "airtime".to_owned()),
                count => (
                    "channel",
                    format!("channel{} {}", plural(count), listing(message.channels.iter().map(|it| quote(it)))),
                ),
            };
            let description = format!("{what} around {}", listing(nodes.iter().map(|&node| name(node))));
            (Kind::Neighbourhood, nodes, unit, description)
        }
        Scarce::Backhaul(node) => {
            (Kind::Gateway, vec![*node], "Mbit/s", format!("the backhaul of gateway {}", name(*node)))
        }
        Scarce::Budget => (Kind::Budget, Vec::new(), "cost unit per second", "the network's budget".to_owned()),
        Scarce::DemandBudget(id) => {
            let (demand, index) = (&scenario.demands[*id], usize::from(*id));
            message.demand = Some(index as u32);
            let ends = demand.source.into_iter().chain(demand.target).collect();
            (Kind::DemandBudget, ends, "cost unit per second", format!("the budget of demand {index}"))
        }
        Scarce::Supply { resource, node } => {
            message.resource.clone_from(&scenario.constraints.resources[*resource].name);
            (
                Kind::Supply,
                vec![*node],
                "unit of supply",
                format!("the supply of {} at {}", quote(&message.resource), name(*node)),
            )
        }
        Scarce::Contention { link, channel } => {
            message.channels = vec![network.channels[*channel].name.clone()];
            let description =
                format!("contention around {} on channel {}", network.link_name(*link), quote(&message.channels[0]));
            (Kind::Contention, network.links[*link].ends().to_vec(), "period of airtime", description)
        }
        Scarce::Wire(link) => (
            Kind::WiredLink,
            network.links[*link].ends().to_vec(),
            "Mbit/s",
            format!("the cable {}", network.link_name(*link)),
        ),
    };
    let nodes = nodes.into_iter().map(|node| network.nodes[node].name.clone()).collect();
    v1::Bottleneck { kind: kind.into(), nodes, unit: unit.to_owned(), description, ..message }
}

/// What relieving a bottleneck would bring.
pub fn gain(bottleneck: &v1::Bottleneck) -> String {
    let quantity = if bottleneck.stage() == v1::Stage::Throughput { "Mbit/s" } else { "fairness" };
    format!("up to +{} {quantity} per {}", significant(bottleneck.gain_per_unit, 2), bottleneck.unit)
}

pub fn stage_name(stage: v1::Stage) -> &'static str {
    if stage == v1::Stage::Throughput { "throughput" } else { "fairness" }
}

/// A stage's quantity, without its unit.
pub fn amount(stage: v1::Stage, value: f64) -> String {
    significant(value, digits(stage))
}

/// The significant digits shown of a stage's quantity.
pub fn digits(stage: v1::Stage) -> i32 {
    if stage == v1::Stage::Throughput { 5 } else { 4 }
}

/// With this many significant digits, or all that come before the point.
pub fn significant(value: f64, digits: i32) -> String {
    let magnitude = if value == 0.0 { 0 } else { value.abs().log10().floor() as i32 };
    format!("{value:.*}", (digits - 1).saturating_sub(magnitude).clamp(0, 15) as usize)
}

/// A bound, rounded up to this many significant digits so that it stays one.
pub fn rounded_up(bound: f64, digits: i32) -> f64 {
    let step = 10_f64.powi(bound.max(1e-15).log10().floor() as i32 + 1 - digits);
    (bound / step - 1e-4).ceil().max(0.0) * step
}

/// Rounded up, so that it stays true.
pub fn gap_percent(gap: f64) -> String {
    format!("{:.2}%", (gap * 1e4 - 1e-6).ceil().max(0.0) / 100.0)
}

/// Each node once, those that occur most often first.
fn busiest_first(mut nodes: Vec<NodeId>) -> Vec<NodeId> {
    nodes.sort_unstable();
    let mut groups: Vec<_> = nodes.chunk_by(|a, b| a == b).collect();
    groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
    groups.into_iter().map(|group| group[0]).collect()
}

fn plural(count: usize) -> &'static str {
    if count == 1 { "" } else { "s" }
}

/// The first few items, and how many more there are.
pub fn listing(items: impl ExactSizeIterator<Item = String>) -> String {
    const SHOWN: usize = 3;
    let more = items.len().saturating_sub(SHOWN);
    let shown = items.take(SHOWN).collect::<Vec<_>>().join(", ");
    if more == 0 { shown } else { format!("{shown} and {more} more") }
}
