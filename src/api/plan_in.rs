//! Reads anybody's plan into the model.

use super::{check::Names, quote, v1};
use crate::{
    model::{Assignment, ChannelId, Hop, LinkId, NodeId, Plan, Route, Scenario, Schedule, Transmission, Tuning},
    verify::{Rule, Violations},
};

/// A node's radio, and its channel.
type Setting = ((NodeId, u8), ChannelId);

/// Finds what a message names.
pub struct Resolver<'a> {
    scenario: &'a Scenario,
    nodes: Names<NodeId>,
    channels: Names<ChannelId>,
    resources: Names<usize>,
}

impl<'a> Resolver<'a> {
    pub fn new(scenario: &'a Scenario) -> Self {
        let network = &scenario.network;
        let nodes = Names::of("node", network.nodes.iter().map(|node| &node.name));
        let channels = Names::of("channel", network.channels.iter().map(|channel| &channel.name));
        let resources = Names::of("resource", scenario.constraints.resources.iter().map(|resource| &resource.name));
        Self { scenario, nodes, channels, resources }
    }

    pub fn node(&self, name: &str) -> Result<NodeId, String> {
        self.nodes.get(name).ok_or_else(|| format!("there is no node {}", quote(name)))
    }

    pub fn channel(&self, name: &str) -> Result<ChannelId, String> {
        self.channels.get(name).ok_or_else(|| format!("there is no channel {}", quote(name)))
    }

    /// Its place in the scenario's list.
    pub fn resource(&self, name: &str) -> Result<usize, String> {
        self.resources.get(name).ok_or_else(|| format!("there is no resource {}", quote(name)))
    }

    fn setting(&self, listed: &v1::RadioSetting) -> Result<Setting, String> {
        Ok(((self.node(&listed.node)?, listed.radio.try_into().unwrap_or(u8::MAX)), self.channel(&listed.channel)?))
    }

    /// Each fixed radio's channel: as listed, else the first that it uses, else today's.
    fn assignment(&self, settings: &[Setting], transmissions: &[Transmission]) -> Assignment {
        let network = &self.scenario.network;
        let used = transmissions.iter().rev().flat_map(|it| it.radios(network).map(|radio| (radio, it.tuning.channel)));
        let mut channels = self.scenario.operation.today.clone();
        for (radio, channel) in used.chain(settings.iter().copied()) {
            channels.entry(radio).and_modify(|given| *given = channel);
        }
        channels
    }

    pub fn link(&self, source: &str, target: &str) -> Result<LinkId, String> {
        let link = self.scenario.network.link_between(self.node(source)?, self.node(target)?);
        link.ok_or_else(|| format!("there is no link {} -> {}", quote(source), quote(target)))
    }

    fn transmission(&self, listed: &v1::Transmission) -> Result<Transmission, String> {
        let channel = self.channel(&listed.channel)?;
        let radios = [listed.source_radio, listed.target_radio].map(|it| it.try_into().unwrap_or(u8::MAX));
        let slots =
            listed.slots.iter().map(|run| run.start.into()..u64::from(run.start) + u64::from(run.count)).collect();
        let link = self.link(&listed.source, &listed.target)?;
        let (network, mut tuning) = (&self.scenario.network, Tuning::new(radios, channel));
        if let Some(sinr) = &network.sinr {
            tuning.rate = Some(match listed.rate_mbps {
                Some(mbps) => {
                    sinr.rate_of(mbps).ok_or_else(|| format!("the rate table has no rate of {mbps} Mbit/s"))?
                }
                // A plan that was made under another model sends as fast as its links allow.
                None => network.fastest_allowed(sinr, link, tuning).unwrap_or(0.into()),
            });
        }
        Ok(Transmission { link, tuning, slots })
    }

    fn route(&self, listed: &v1::Route) -> Result<Route, String> {
        if listed.demand as usize >= self.scenario.demands.len() {
            return Err(format!("there is no demand {}", listed.demand));
        }
        let start = self.node(listed.nodes.first().ok_or("the route has no nodes")?)?;
        if !listed.hops.is_empty() && listed.hops.len() + 1 != listed.nodes.len() {
            return Err(format!("{} nodes do not make {} hops", listed.nodes.len(), listed.hops.len()));
        }
        let hop = |(place, ends): (usize, &[String])| {
            let named = listed.hops.get(place).into_iter().flat_map(|hop| &hop.transmissions);
            Ok(Hop {
                link: self.link(&ends[0], &ends[1])?,
                transmissions: named.map(|&index| index as usize).collect(),
            })
        };
        let hops = listed.nodes.windows(2).enumerate().map(hop).collect::<Result<_, String>>()?;
        Ok(Route { demand: (listed.demand as usize).into(), start, hops, rate: listed.rate_mbps })
    }
}

/// The part of a plan that names things which still exist.
pub fn surviving(scenario: &Scenario, listed: &v1::Plan) -> Option<Plan> {
    let (schedule, resolver) = (listed.schedule.as_ref()?, Resolver::new(scenario));
    let transmissions: Vec<_> = schedule.transmissions.iter().filter_map(|it| resolver.transmission(it).ok()).collect();
    let settings: Vec<_> = listed.radios.iter().filter_map(|it| resolver.setting(it).ok()).collect();
    let channels = resolver.assignment(&settings, &transmissions);
    let routes = listed.routes.iter().filter_map(|it| resolver.route(it).ok()).collect();
    Some(Plan::new(scenario, channels, Schedule { period: schedule.period_slots, transmissions }, routes))
}

/// Makes today's channels those that a replan says it started from. The scenario need not know them.
pub fn take_current_channels(scenario: &mut Scenario, listed: &v1::Plan) {
    let resolver = Resolver::new(scenario);
    let current = |it: &v1::RadioSetting| v1::RadioSetting { channel: it.current_channel.clone(), ..it.clone() };
    let settings: Vec<_> = listed.radios.iter().filter_map(|it| resolver.setting(&current(it)).ok()).collect();
    (scenario.operation.today, scenario.operation.is_unbuilt) = (resolver.assignment(&settings, &[]), false);
}

pub fn resolve(scenario: &Scenario, listed: &v1::Plan, violations: &mut Violations) -> Option<Plan> {
    fn all<T>(field: &str, results: impl Iterator<Item = Result<T, String>>, violations: &mut Violations) -> Vec<T> {
        let report = |(index, result): (usize, Result<T, String>)| {
            result.map_err(|cause| violations.add(Rule::UnknownReference, format!("{field}[{index}]"), cause)).ok()
        };
        results.enumerate().filter_map(report).collect()
    }
    let (resolver, none) = (Resolver::new(scenario), v1::Schedule::default());
    let schedule = listed.schedule.as_ref().unwrap_or(&none);
    let transmissions =
        all("schedule.transmissions", schedule.transmissions.iter().map(|it| resolver.transmission(it)), violations);
    let routes = all("routes", listed.routes.iter().map(|it| resolver.route(it)), violations);
    let settings = all("radios", listed.radios.iter().map(|it| resolver.setting(it)), violations);
    let (channels, is_resolved) = (resolver.assignment(&settings, &transmissions), violations.0.is_empty());
    for (index, (radio, channel)) in settings.iter().enumerate() {
        let (field, name) = (format!("radios[{index}]"), &scenario.network.nodes[radio.0].name);
        match channels.get(radio) {
            None => {
                violations.add(Rule::UnknownReference, field, format!("{} has no fixed radio {}", quote(name), radio.1))
            }
            Some(given) if given != channel => {
                violations.add(
                    Rule::FixedRadioHops,
                    field,
                    format!("radio {} of {} has two channels", radio.1, quote(name)),
                );
            }
            Some(_) => {}
        }
    }
    let schedule = Schedule { period: schedule.period_slots, transmissions };
    is_resolved.then(|| Plan::new(scenario, channels, schedule, routes))
}

/// The routing of a plan that states these options. One that names no protocol has its own routes, whatever the
/// scenario says by now.
pub fn routing(stated: &v1::SolveOptions) -> i32 {
    stated.routing.max(v1::Routing::Planned.into())
}

/// Gives each transmission the rate at which it counts as sending in this scenario, and none under a rule for pairs. Its
/// cells can then be compared with those of a new plan.
pub fn state_rates(scenario: &Scenario, schedule: &mut v1::Schedule) {
    let (resolver, sinr) = (Resolver::new(scenario), scenario.network.sinr.as_ref());
    for listed in &mut schedule.transmissions {
        if let Ok(known) = resolver.transmission(listed) {
            listed.rate_mbps = sinr.zip(known.tuning.rate).map(|(sinr, row)| sinr.rates[row].mbps);
        }
    }
}
