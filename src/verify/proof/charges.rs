//! Adds up a price list: what its limits are worth together, and what one Mbit/s pays on each link.

use std::collections::HashMap;

use super::flaw::{Flaw, check_price};
use crate::model::{
    AirtimeRule, ChannelId, DemandId, LinkId, MAX_RADIOS, NodeId, PriceList, Scarce, Scenario, Tuning, WeightedRates,
};

/// A link, a channel, and any radios that are named.
type RatedKey = (LinkId, ChannelId, Option<[u8; 2]>);

pub struct Charges<'a> {
    scenario: &'a Scenario,
    pub worth: f64,
    /// The prices of sending all the time: by link and channel, by node and radio, by sending node, and by option.
    channels: Vec<Vec<f64>>,
    radios: Vec<[f64; MAX_RADIOS]>,
    senders: Vec<f64>,
    options: HashMap<(LinkId, Tuning), f64>,
    /// The same by node, radio and channel.
    masts: HashMap<(NodeId, u8, ChannelId), f64>,
    /// Under SINR: by the row of the rate table.
    rates: HashMap<RatedKey, Vec<f64>>,
    /// The prices of the other limits, each in its own unit.
    wires: HashMap<LinkId, f64>,
    pub backhauls: HashMap<NodeId, f64>,
    budget: f64,
    pub own_budgets: HashMap<DemandId, f64>,
    supplies: HashMap<(usize, NodeId), f64>,
}

impl<'a> Charges<'a> {
    /// The limits on airtime must have been checked.
    pub fn new(scenario: &'a Scenario, prices: &PriceList) -> Result<Self, Flaw> {
        let (nodes, links) = (scenario.network.nodes.len(), scenario.network.links.len());
        let (channels, radios, senders) = (vec![Vec::new(); links], vec![[0.0; MAX_RADIOS]; nodes], vec![0.0; nodes]);
        let (worth, options, masts, rates, wires, backhauls, budget, own_budgets, supplies) = Default::default();
        let mut charges = Self {
            scenario,
            worth,
            channels,
            radios,
            senders,
            options,
            masts,
            rates,
            wires,
            backhauls,
            budget,
            own_budgets,
            supplies,
        };
        for (rule, price) in &prices.airtime {
            check_price(*price)?;
            charges.worth += price * charges.add_airtime(rule, *price);
        }
        for (scarce, price) in &prices.sides {
            check_price(*price)?;
            let absent = || {
                Flaw::False("a cable, backhaul, budget or supply has a price, but no limit in the scenario".to_owned())
            };
            charges.worth += price * charges.add_traffic_limit(scarce, *price).ok_or_else(absent)?;
        }
        Ok(charges)
    }

    /// Returns the limit's amount.
    fn add_airtime(&mut self, rule: &AirtimeRule, price: f64) -> f64 {
        match rule {
            AirtimeRule::Radios { node, radios } => {
                for &radio in radios.iter() {
                    self.radios[*node][usize::from(radio)] += price;
                }
                radios.len() as f64
            }
            AirtimeRule::Mast { node, channels, radio, radio_channels } => {
                let radios = 0..self.scenario.network.nodes[*node].radios.len() as u8;
                let of_all = radios.flat_map(|radio| channels.iter().map(move |&channel| (radio, channel)));
                for (radio, channel) in of_all.chain(radio_channels.iter().map(|&channel| (*radio, channel))) {
                    *self.masts.entry((*node, radio, channel)).or_default() += price;
                }
                1.0
            }
            AirtimeRule::Senders(nodes) => {
                for &node in nodes.iter() {
                    self.senders[node] += price;
                }
                nodes.iter().map(|&node| self.scenario.network.nodes[node].radios.len() as f64).sum()
            }
            AirtimeRule::Clique { links, channels } => {
                for &link in links.iter() {
                    self.charge_channels(link, channels, price);
                }
                1.0
            }
            AirtimeRule::StableSets { weights, channels, most } => {
                for &(link, weight) in weights.iter() {
                    self.charge_channels(link, channels, price * weight);
                }
                *most
            }
            AirtimeRule::OptionWeights { weights, most } => {
                for &(link, tuning, weight) in weights {
                    *self.options.entry((link, tuning)).or_default() += price * weight;
                }
                *most
            }
            AirtimeRule::Summed { weights, most, .. } => {
                for WeightedRates { link, channel, radios, weights } in weights {
                    let sums = self.rates.entry((*link, *channel, *radios)).or_default();
                    sums.resize(sums.len().max(weights.len()), 0.0);
                    for (sum, weight) in sums.iter_mut().zip(weights) {
                        *sum += price * weight;
                    }
                }
                *most
            }
        }
    }

    fn charge_channels(&mut self, link: LinkId, channels: &[ChannelId], price: f64) {
        let sums = &mut self.channels[link];
        sums.resize(self.scenario.network.channels.len(), 0.0);
        for &channel in channels.iter() {
            sums[channel] += price;
        }
    }

    /// Returns the limit's amount, or nothing if there is no such limit.
    fn add_traffic_limit(&mut self, scarce: &Scarce, price: f64) -> Option<f64> {
        let Scenario { network, demands, constraints, .. } = self.scenario;
        let (sum, amount) = match *scarce {
            Scarce::Wire(link) if network.links[link].wired => {
                (self.wires.entry(link).or_default(), network.links[link].capacity)
            }
            Scarce::Backhaul(node) => (self.backhauls.entry(node).or_default(), network.nodes[node].backhaul?),
            Scarce::Budget => (&mut self.budget, constraints.budget.as_ref()?.limit?),
            Scarce::DemandBudget(demand) => (self.own_budgets.entry(demand).or_default(), demands[demand].budget?),
            Scarce::Supply { resource, node } => (
                self.supplies.entry((resource, node)).or_default(),
                *constraints.resources[resource].supplies.get(&node)?,
            ),
            _ => return None,
        };
        *sum += price;
        amount.is_finite().then_some(amount)
    }

    /// The least that one Mbit/s pays on a link with these options and rates, for a demand whose own budget has the
    /// price `own_budget`. Infinite if the link carries nothing.
    pub fn link_cost(&self, id: LinkId, options: &[(Tuning, f64)], own_budget: f64) -> f64 {
        let link = &self.scenario.network.links[id];
        if link.is_down {
            return f64::INFINITY;
        }
        if link.wired {
            return self.wires.get(&id).unwrap_or(&0.0) + self.side_cost(id, None, own_budget);
        }
        let cost = |&(tuning, rate): &(Tuning, f64)| {
            let airtime = self.channels[id].get(usize::from(tuning.channel)).unwrap_or(&0.0)
                + self.radios[link.source][usize::from(tuning.source_radio)]
                + self.radios[link.target][usize::from(tuning.target_radio)]
                + self.senders[link.source]
                + self.masts.get(&(link.source, tuning.source_radio, tuning.channel)).unwrap_or(&0.0)
                + self.masts.get(&(link.target, tuning.target_radio, tuning.channel)).unwrap_or(&0.0)
                + self.options.get(&(id, tuning)).unwrap_or(&0.0);
            self.at_cheapest_rate(id, tuning, airtime).unwrap_or(airtime / rate)
                + self.side_cost(id, Some(tuning), own_budget)
        };
        options.iter().map(cost).fold(f64::INFINITY, f64::min)
    }

    /// The least that one Mbit/s pays for airtime at any of an option's rates, if those have prices of their own.
    fn at_cheapest_rate(&self, link: LinkId, tuning: Tuning, airtime: f64) -> Option<f64> {
        let network = &self.scenario.network;
        let sinr = network.sinr.as_ref().filter(|_| !self.rates.is_empty())?;
        let lists = [None, Some([tuning.source_radio, tuning.target_radio])]
            .map(|it| self.rates.get(&(link, tuning.channel, it)));
        let cost = |row: usize| {
            let own: f64 = lists.iter().flatten().filter_map(|prices| prices.get(row)).sum();
            (airtime + own) / self.scenario.dependable_rate(link, Tuning { rate: Some(row.into()), ..tuning })
        };
        (0..=usize::from(network.top_rate(sinr, link, tuning)?)).map(cost).reduce(f64::min)
    }

    /// What one Mbit/s pays for the money that it spends and the supplies that it uses.
    fn side_cost(&self, link: LinkId, tuning: Option<Tuning>, own_budget: f64) -> f64 {
        let (link, constraints) = (&self.scenario.network.links[link], &self.scenario.constraints);
        let money = constraints.budget.as_ref().filter(|_| self.budget + own_budget > 0.0);
        let mut cost = money.map_or(0.0, |budget| (self.budget + own_budget) * budget.prices.per_mbit(link, tuning));
        for (index, resource) in constraints.resources.iter().enumerate() {
            if let Some(price) = self.supplies.get(&(index, link.source)) {
                cost += price * resource.lifetime * resource.costs.per_mbit(link, tuning);
            }
        }
        cost
    }
}
