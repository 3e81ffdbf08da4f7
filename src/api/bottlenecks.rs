//! Turns the priced limits of a proof into bottlenecks that an operator can act on.

use std::collections::{BTreeSet, HashMap};

use super::{
    explain::{listing, plural, significant},
    quote, stage, v1,
};
use crate::model::{Bottleneck, LinkId, NodeId, Plan, Scarce, Scenario};

/// A link is weak if a quarter of the links are at least this many times as fast.
const WEAKNESS: f64 = 4.0;

/// A weak link gets the blame for a limit of whose time it takes this part.
const BLAMED_PART: f64 = 0.5;

/// Two neighbourhoods are one if they have this part of their nodes in common.
const SAME_PLACE: f64 = 0.5;

/// What a plan's links do, for telling who is to blame.
pub struct Blame<'a> {
    scenario: &'a Scenario,
    /// Each sending link's airtime.
    sending: HashMap<LinkId, f64>,
    at_node: HashMap<NodeId, Vec<LinkId>>,
    /// Links with no more capacity than this are weak.
    weak_capacity: f64,
}

impl<'a> Blame<'a> {
    pub fn new(scenario: &'a Scenario, plan: &Plan) -> Self {
        let network = &scenario.network;
        let (mut sending, mut at_node) = (HashMap::new(), HashMap::<_, Vec<_>>::new());
        for transmission in &plan.schedule.transmissions {
            let airtime = sending.entry(transmission.link).or_insert_with(|| {
                let ends = network.links[transmission.link].ends();
                for &node in &ends {
                    at_node.entry(node).or_default().push(transmission.link);
                }
                0.0
            });
            *airtime += transmission.slots.iter().map(|run| run.end - run.start).sum::<u64>() as f64
                / f64::from(plan.schedule.period);
        }
        let mut capacities: Vec<f64> = network.radio_links().map(|(_, link)| link.capacity).collect();
        capacities.sort_by(f64::total_cmp);
        let weak_capacity = capacities.get(capacities.len() * 3 / 4).map_or(0.0, |usual| usual / WEAKNESS);
        Self { scenario, sending, at_node, weak_capacity }
    }

    /// By stage, the most limiting first. Weak links stand for the limits that they fill, and the channels of
    /// one neighbourhood are merged.
    pub fn explain(&self, bottlenecks: &[Bottleneck]) -> Vec<v1::Bottleneck> {
        let mut merged: Vec<Bottleneck> = Vec::new();
        for bottleneck in bottlenecks.iter().map(|it| self.weak_link(it).unwrap_or_else(|| it.clone())) {
            if !merged.iter_mut().any(|known| known.stage == bottleneck.stage && self.absorb(known, &bottleneck)) {
                merged.push(bottleneck);
            }
        }
        merged.sort_by(|a, b| (a.stage as usize).cmp(&(b.stage as usize)).then(b.share.total_cmp(&a.share)));
        merged.iter().map(|bottleneck| describe(self.scenario, bottleneck)).collect()
    }

    fn weak_link(&self, bottleneck: &Bottleneck) -> Option<Bottleneck> {
        let network = &self.scenario.network;
        let links = match &bottleneck.scarce {
            Scarce::Radios { node, .. } => self.at_node.get(node)?,
            scarce => scarce.links(),
        };
        let airtime = |link: &LinkId| self.sending.get(link).copied().unwrap_or(0.0);
        let both_ways = |link: &LinkId| {
            let back = network.link_between(network.links[*link].target, network.links[*link].source);
            airtime(link) + back.filter(|back| links.contains(back)).map_or(0.0, |back| airtime(&back))
        };
        let link = *links
            .iter()
            .max_by(|a, b| both_ways(a).total_cmp(&both_ways(b)).then(airtime(a).total_cmp(&airtime(b))))?;
        let (part, rate) = (both_ways(&link) / links.iter().map(airtime).sum::<f64>(), network.links[link].capacity);
        let amount = if let Scarce::Radios { radios, .. } = &bottleneck.scarce { radios.len() as f64 } else { 1.0 };
        let gain_per_unit = bottleneck.gain_per_unit * amount * part / rate;
        (part >= BLAMED_PART && rate <= self.weak_capacity && rate > 0.0).then_some(Bottleneck {
            scarce: Scarce::WeakLink { link, rate },
            gain_per_unit,
            ..*bottleneck
        })
    }

    /// Adds `other` to `known` if both are the same link or the same neighbourhood.
    fn absorb(&self, known: &mut Bottleneck, other: &Bottleneck) -> bool {
        let nodes = |links: &[LinkId]| {
            links.iter().flat_map(|&it| self.scenario.network.links[it].ends()).collect::<BTreeSet<_>>()
        };
        let [here, there] = [&known.scarce, &other.scarce].map(|scarce| nodes(scarce.links()));
        match (&mut known.scarce, &other.scarce) {
            (Scarce::WeakLink { .. }, Scarce::WeakLink { .. }) if here == there => {
                known.gain_per_unit += other.gain_per_unit
            }
            (
                Scarce::Neighbourhood { links, channels },
                Scarce::Neighbourhood { links: more_links, channels: more },
            ) if channels.is_empty() == more.is_empty()
                && here.intersection(&there).count() as f64
                    >= SAME_PLACE * here.len().min(there.len()).max(1) as f64 =>
            {
                // One more channel is worth what those that are full are worth on average.
                let worth =
                    known.gain_per_unit * channels.len().max(1) as f64 + other.gain_per_unit * more.len().max(1) as f64;
                *links = BTreeSet::from_iter(links.iter().chain(more_links).copied()).into_iter().collect();
                *channels = BTreeSet::from_iter(channels.iter().chain(more).copied()).into_iter().collect();
                known.gain_per_unit = worth / channels.len().max(1) as f64;
            }
            _ => return false,
        }
        known.share += other.share;
        true
    }
}

fn describe(scenario: &Scenario, bottleneck: &Bottleneck) -> v1::Bottleneck {
    use v1::BottleneckKind as Kind;
    let network = &scenario.network;
    let name = |node: NodeId| quote(network.nodes[node].title());
    let ends = |link: LinkId| network.links[link].ends().map(name);
    let mut message = v1::Bottleneck {
        stage: stage::number(bottleneck.stage),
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
                format!("contention around {} on channel {}", ends(*link).join(" -> "), quote(&message.channels[0]));
            (Kind::Contention, network.links[*link].ends().to_vec(), "period of airtime", description)
        }
        Scarce::WeakLink { link, rate } => {
            let description = format!("the {} Mbit/s link {}", significant(*rate, 3), ends(*link).join(" - "));
            (Kind::WeakLink, network.links[*link].ends().to_vec(), "Mbit/s", description)
        }
        Scarce::Wire(link) => (
            Kind::WiredLink,
            network.links[*link].ends().to_vec(),
            "Mbit/s",
            format!("the cable {}", ends(*link).join(" -> ")),
        ),
    };
    let nodes = nodes.into_iter().map(|node| network.nodes[node].name.clone()).collect();
    v1::Bottleneck { kind: kind.into(), nodes, unit: unit.to_owned(), description, ..message }
}

/// Each node once, those that occur most often first.
fn busiest_first(mut nodes: Vec<NodeId>) -> Vec<NodeId> {
    nodes.sort_unstable();
    let mut groups: Vec<_> = nodes.chunk_by(|a, b| a == b).collect();
    groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
    groups.into_iter().map(|group| group[0]).collect()
}
