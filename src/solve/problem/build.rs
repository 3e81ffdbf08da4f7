//! Sorts a scenario's options into arcs and link-channels, and its constraints into side limits.

use std::{collections::HashMap, ops::Range, sync::Arc};

use super::{ArcId, FlowArc, Instance, Layout, LinkChannel, Problem, SideLimit, Signals, radios_in};
use crate::{
    conflict::{ConflictGraph, Contention, PairRule, SignalTable, Spectrum},
    model::{
        ChannelId, Commodity, Costs, Indexed, Link, LinkId, NodeId, Scarce, Scenario, Settings, Tuning, commodities,
        internet,
    },
};

impl<'a> Instance<'a> {
    /// The instance in which every radio may hop.
    pub fn new(scenario: &'a Scenario, settings: &'a Settings) -> Self {
        // A link that no demand may use can still be some node's last path, or have installed cells.
        Self::hopping(
            scenario,
            settings,
            !scenario.operation.today.is_empty() || scenario.operation.installed.is_some(),
        )
    }

    /// The same with arcs also for the links that no demand may use.
    pub fn with_all_links(scenario: &'a Scenario, settings: &'a Settings) -> Self {
        Self::hopping(scenario, settings, true)
    }

    fn hopping(scenario: &'a Scenario, settings: &'a Settings, keeps_all_links: bool) -> Self {
        let network = &scenario.network;
        let builder = Builder::new(scenario, Layout::default()).with_arcs(keeps_all_links);
        let on_air: Vec<bool> =
            builder.link_link_channels.iter().map(|link_channels| !link_channels.is_empty()).collect();
        let conflicts = Arc::new(ConflictGraph::new(network, &on_air));
        let likely =
            network.sinr.as_ref().map(|_| Arc::new(ConflictGraph::by_rule(network, &on_air, PairRule::Likely)));
        let medium = Medium {
            likely_conflicts: likely.unwrap_or_else(|| conflicts.clone()),
            conflicts,
            spectrum: Arc::new(Spectrum::new(&network.channels)),
            contention: scenario.operation.is_csma.then(|| Arc::new(Contention::new(network))),
            table: network.sinr.as_ref().map(|sinr| Arc::new(SignalTable::new(network, sinr))),
        };
        builder.finish(settings, medium)
    }

    /// The same network, held to `layout`.
    pub fn restricted(&self, layout: Layout) -> Self {
        self.derived(self.scenario, layout)
    }

    /// The same network and layout for a scenario that differs only in asking for other rates.
    pub fn asking(&self, scenario: &'a Scenario) -> Self {
        self.derived(scenario, self.problem.layout().clone())
    }

    /// The same arcs, under the same numbers, for a scenario that has lost some links, backhauls and demands.
    pub fn damaged(&self, scenario: &'a Scenario) -> Self {
        let problem = Problem::stated(scenario.rates()).held_to(self.problem.layout().clone());
        let (mut damaged, network) = (Self { scenario, problem, ..self.clone() }, &scenario.network);
        for it in &mut damaged.commodities {
            it.members.retain(|&(demand, _)| !scenario.demands[demand].skipped);
        }
        for arc in &mut damaged.arcs {
            let has_no_backhaul = || !network.nodes[arc.ends[0].min(arc.ends[1])].is_gateway();
            arc.is_down = arc.link.map_or_else(has_no_backhaul, |link| network.links[link].is_down);
        }
        damaged
    }

    fn derived(&self, scenario: &'a Scenario, layout: Layout) -> Self {
        let mut builder = Builder::new(scenario, layout).with_arcs(scenario.operation.installed.is_some());
        if let Some(contention) = &self.contention
            && builder.layout.senders.is_some()
        {
            builder.add_contention(contention, &self.spectrum);
        }
        let medium = Medium {
            conflicts: self.conflicts.clone(),
            likely_conflicts: self.likely_conflicts.clone(),
            spectrum: self.spectrum.clone(),
            contention: self.contention.clone(),
            table: self.signals.as_ref().map(|signals| signals.table.clone()),
        };
        builder.finish(self.settings, medium)
    }
}

/// Who disturbs whom. All instances of one network share it.
struct Medium {
    conflicts: Arc<ConflictGraph>,
    likely_conflicts: Arc<ConflictGraph>,
    spectrum: Arc<Spectrum>,
    contention: Option<Arc<Contention>>,
    table: Option<Arc<SignalTable>>,
}

struct Builder<'a> {
    scenario: &'a Scenario,
    layout: Layout,
    commodities: Vec<Commodity>,
    own_budgets: Vec<Option<usize>>,
    link_link_channels: Vec<Range<usize>>,
    radio_masks: Vec<Vec<u16>>,
    /// The budget's prices, then each resource's costs.
    tariffs: Vec<Option<&'a Costs>>,
    budget: Option<usize>,
    supplies: HashMap<(usize, NodeId), usize>,
    arcs: Vec<FlowArc>,
    link_channels: Vec<LinkChannel>,
    side_limits: Vec<SideLimit>,
}

impl<'a> Builder<'a> {
    fn new(scenario: &'a Scenario, layout: Layout) -> Self {
        let constraints = &scenario.constraints;
        let prices = constraints.budget.as_ref().map(|budget| &budget.prices);
        let mut builder = Self {
            scenario,
            radio_masks: scenario.network.radio_masks_under(&layout.channels),
            layout,
            commodities: Vec::new(),
            own_budgets: Vec::new(),
            link_link_channels: Vec::new(),
            tariffs: [prices].into_iter().chain(constraints.resources.iter().map(|it| Some(&it.costs))).collect(),
            budget: None,
            supplies: HashMap::new(),
            arcs: Vec::new(),
            link_channels: Vec::new(),
            side_limits: Vec::new(),
        };
        builder.budget =
            constraints.budget.as_ref().and_then(|it| it.limit).map(|it| builder.limit(Scarce::Budget, it));
        for (resource, rules) in constraints.resources.iter().enumerate() {
            for (&node, &amount) in &rules.supplies {
                let limit = builder.limit(Scarce::Supply { resource, node }, amount);
                builder.supplies.insert((resource, node), limit);
            }
        }
        builder
    }

    fn with_arcs(mut self, keeps_all_links: bool) -> Self {
        let (scenario, commodities) = (self.scenario, commodities(self.scenario));
        self.own_budgets = commodities.iter().map(|commodity| self.own_budget(commodity)).collect();
        for (id, link) in scenario.network.links.indexed() {
            let first = self.link_channels.len();
            let is_of_use = || commodities.iter().any(|it| self.layout.orient(scenario, it, link.ends()).is_some());
            if !link.is_down && (keeps_all_links || is_of_use()) {
                self.add_link(id, link);
            }
            self.link_link_channels.push(first..self.link_channels.len());
        }
        self.add_backhauls();
        Self { commodities, ..self }
    }

    fn finish(self, settings: &'a Settings, medium: Medium) -> Instance<'a> {
        let Medium { conflicts, likely_conflicts, spectrum, contention, table } = medium;
        let Self {
            scenario,
            layout,
            commodities,
            own_budgets,
            link_link_channels,
            arcs,
            link_channels,
            side_limits,
            ..
        } = self;
        let mut arcs_at = vec![Vec::new(); scenario.network.nodes.len() + 1];
        for (id, arc) in arcs.indexed() {
            for &end in &arc.ends {
                arcs_at[end].push(id);
            }
        }
        let network = &scenario.network;
        let on_first_radios =
            link_channels.iter().map(|it| (it.link, it.channel, it.radios.map(|mask| mask.trailing_zeros() as u8)));
        let signals =
            network.sinr.as_ref().zip(table).map(|(sinr, table)| Signals::new(network, sinr, table, on_first_radios));
        Instance {
            scenario,
            settings,
            commodities,
            own_budgets,
            arcs,
            link_channels,
            side_limits,
            link_link_channels,
            arcs_at,
            conflicts,
            likely_conflicts,
            signals,
            spectrum,
            contention,
            problem: Problem::stated(scenario.rates()).held_to(layout),
        }
    }

    /// A limit for each link-channel on the time that the senders around it leave. Each arc has one link-channel.
    fn add_contention(&mut self, contention: &Contention, spectrum: &Spectrum) {
        for index in 0..self.link_channels.len() {
            let LinkChannel { link, channel, .. } = self.link_channels[index];
            let limit = self.limit(Scarce::Contention { link, channel }, 1.0);
            for (rival, charge) in contention.rivals(&self.scenario.network, link) {
                let link_channels = self.link_channels[self.link_link_channels[rival].clone()].iter();
                for link_channel in link_channels.filter(|link_channel| spectrum.overlap(link_channel.channel, channel))
                {
                    self.arcs[link_channel.arc].charges.push((limit, charge / link_channel.rate));
                }
            }
        }
    }

    fn limit(&mut self, scarce: Scarce, amount: f64) -> usize {
        self.side_limits.push(SideLimit { scarce, amount });
        self.side_limits.len() - 1
    }

    fn own_budget(&mut self, commodity: &Commodity) -> Option<usize> {
        let &(demand, _) = commodity.members.first()?;
        self.scenario.demands[demand].budget.map(|amount| self.limit(Scarce::DemandBudget(demand), amount))
    }

    fn costs(&self, link: &Link, tuning: Option<Tuning>) -> Vec<f64> {
        self.tariffs.iter().map(|tariff| tariff.map_or(0.0, |costs| costs.per_mbit(link, tuning))).collect()
    }

    fn add_link(&mut self, id: LinkId, link: &Link) {
        if link.wired {
            let wire = self.limit(Scarce::Wire(id), link.capacity);
            self.add_arc(id, &self.costs(link, None), Vec::new()).charges.push((wire, 1.0));
            return;
        }
        // Two wide radios could each talk to a narrow one, but they talk to each other only at their full width.
        let network = &self.scenario.network;
        let allowed: Option<Vec<Tuning>> = (network.has_primaries() && !self.layout.channels.is_empty())
            .then(|| network.tunings(id, &self.layout.channels).collect());
        let by_radio = allowed.is_some()
            || !link.radio_pairs.is_empty()
            || network.sinr.as_ref().is_some_and(|sinr| sinr.names_radios())
            || self.tariffs.iter().flatten().any(|costs| costs.names_radios());
        let split = |mask: u16| if by_radio { radios_in(mask).map(|radio| 1 << radio).collect() } else { vec![mask] };
        let mut groups: Vec<(Vec<f64>, Vec<LinkChannel>)> = Vec::new();
        for channel in (0..self.scenario.network.channels.len()).map(ChannelId::from) {
            let [senders, receivers] = link.ends().map(|node| self.radio_masks[node][channel]);
            if senders == 0 || receivers == 0 || !self.layout.allows_sender(id, channel) {
                continue;
            }
            for radios in
                split(senders).into_iter().flat_map(|one| split(receivers).into_iter().map(move |other| [one, other]))
            {
                let tuning = Tuning::new(radios.map(|mask| mask.trailing_zeros() as u8), channel);
                let (costs, rate) = (self.costs(link, Some(tuning)), self.scenario.dependable_rate(id, tuning));
                if rate <= 0.0 || allowed.as_ref().is_some_and(|allowed| !allowed.contains(&tuning)) {
                    continue;
                }
                let link_channel = LinkChannel { arc: 0.into(), link: id, ends: link.ends(), channel, rate, radios };
                match groups.iter_mut().find(|(known, _)| *known == costs && self.layout.senders.is_none()) {
                    Some((_, link_channels)) => link_channels.push(link_channel),
                    None => groups.push((costs, vec![link_channel])),
                }
            }
        }
        for (costs, link_channels) in groups {
            self.add_arc(id, &costs, link_channels);
        }
    }

    fn add_arc(&mut self, link: LinkId, costs: &[f64], link_channels: Vec<LinkChannel>) -> &mut FlowArc {
        let ends = self.scenario.network.links[link].ends();
        let uses = self.scenario.constraints.resources.iter().enumerate().filter_map(|(index, resource)| {
            Some((*self.supplies.get(&(index, ends[0]))?, resource.lifetime * costs[index + 1]))
        });
        let charges =
            self.budget.map(|limit| (limit, costs[0])).into_iter().chain(uses).filter(|it| it.1 > 0.0).collect();
        let top_rate =
            link_channels.iter().map(|link_channel| link_channel.rate).reduce(f64::max).unwrap_or(f64::INFINITY);
        let (arc, first) = (ArcId::from(self.arcs.len()), self.link_channels.len());
        self.link_channels.extend(link_channels.into_iter().map(|link_channel| LinkChannel { arc, ..link_channel }));
        self.arcs.push(FlowArc {
            ends,
            link: Some(link),
            link_channels: first..self.link_channels.len(),
            top_rate,
            price: costs[0],
            charges,
            is_down: false,
        });
        &mut self.arcs[arc]
    }

    fn add_backhauls(&mut self) {
        let internet = internet(self.scenario);
        for (id, node) in self.scenario.network.nodes.indexed() {
            let Some(backhaul) = node.backhaul else { continue };
            let limit = backhaul.is_finite().then(|| (self.limit(Scarce::Backhaul(id), backhaul), 1.0));
            for ends in [[id, internet], [internet, id]] {
                let charges = limit.into_iter().collect();
                self.arcs.push(FlowArc {
                    ends,
                    link: None,
                    link_channels: 0..0,
                    top_rate: f64::INFINITY,
                    price: 0.0,
                    charges,
                    is_down: false,
                });
            }
        }
    }
}
