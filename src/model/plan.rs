//! A schedule and the routes over it.

use std::{collections::HashMap, ops::Range};

use super::{Assignment, ChannelId, DemandId, LinkId, Network, NodeId, Scenario, Stage, Tuning, holds_floor};
use crate::model::Rates;

/// A run of consecutive slots.
pub type Slots = Range<u64>;

#[derive(Debug, Clone, PartialEq)]
pub struct Transmission {
    pub link: LinkId,
    pub tuning: Tuning,
    pub slots: Vec<Slots>,
}

impl Transmission {
    /// The node and the radio at each end.
    pub fn radios(&self, network: &Network) -> [(NodeId, u8); 2] {
        let link = &network.links[self.link];
        [(link.source, self.tuning.source_radio), (link.target, self.tuning.target_radio)]
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Schedule {
    pub period: u32,
    pub transmissions: Vec<Transmission>,
}

impl Schedule {
    /// How often radios change channel in one period, the change into the next period included. An
    /// idle radio stays on its last channel.
    pub fn channel_switches(&self, network: &Network) -> usize {
        let mut tunings: HashMap<(NodeId, u8), Vec<(u64, ChannelId)>> = HashMap::new();
        for transmission @ Transmission { tuning, slots, .. } in &self.transmissions {
            for radio in transmission.radios(network) {
                tunings.entry(radio).or_default().extend(slots.iter().map(|run| (run.start, tuning.channel)));
            }
        }
        let switches = |mut runs: Vec<(u64, ChannelId)>| {
            runs.sort_unstable();
            runs.iter().zip(runs.iter().cycle().skip(1)).filter(|(run, next)| run.1 != next.1).count()
        };
        tunings.into_values().map(switches).sum()
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Hop {
    pub link: LinkId,
    /// The transmissions that carry the hop; empty means all of the link's.
    pub transmissions: Vec<usize>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Route {
    pub demand: DemandId,
    pub start: NodeId,
    pub hops: Vec<Hop>,
    /// Mbit/s.
    pub rate: f64,
}

impl Route {
    /// From first to last.
    pub fn nodes(&self, network: &Network) -> Vec<NodeId> {
        [self.start].into_iter().chain(self.hops.iter().map(|hop| network.links[hop.link].target)).collect()
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Plan {
    /// The channel of each fixed radio.
    pub channels: Assignment,
    pub schedule: Schedule,
    pub routes: Vec<Route>,
    /// The demands that the figures below are measured against.
    pub rates: Rates,
    /// By demand, in Mbit/s.
    pub served: Vec<f64>,
    /// Those of the planned demands, ascending.
    pub shares: Vec<f64>,
    pub fairness: f64,
    /// Mbit/s.
    pub throughput: f64,
    /// The geometric mean of the shares, weighted by the rates asked.
    pub proportional_mean: f64,
    pub meets_min_rates: bool,
}

impl Plan {
    /// With the figures that its routes add up to.
    pub fn new(scenario: &Scenario, channels: Assignment, schedule: Schedule, routes: Vec<Route>) -> Self {
        let mut served = vec![0.0; scenario.demands.len()];
        for route in &routes {
            served[route.demand] += route.rate;
        }
        let planned = || scenario.planned_demands().map(|(id, demand)| (served[id], demand));
        let mut shares: Vec<f64> = planned().map(|(served, demand)| served / demand.rate).collect();
        shares.sort_by(f64::total_cmp);
        Self {
            channels,
            schedule,
            routes,
            rates: scenario.rates(),
            fairness: shares.first().copied().unwrap_or(1.0),
            throughput: served.iter().fold(0.0, |sum, rate| sum + rate),
            proportional_mean: geometric_mean(planned().map(|(served, demand)| (served / demand.rate, demand.rate))),
            meets_min_rates: meets_min_rates(scenario, &served),
            shares,
            served,
        }
    }

    /// No traffic, on these channels.
    pub fn empty(scenario: &Scenario, period: u32, channels: Assignment) -> Self {
        Self::new(scenario, channels, Schedule { period, transmissions: Vec::new() }, Vec::new())
    }

    /// The same plan with `factor` times the traffic on every route.
    pub fn scaled(&self, scenario: &Scenario, factor: f64) -> Self {
        let routes = self.routes.iter().map(|route| Route { rate: factor * route.rate, ..route.clone() });
        Self::new(scenario, self.channels.clone(), self.schedule.clone(), routes.collect())
    }

    /// The same as [`Self::meets_min_rates`], for a plan that was made without those of `scenario`.
    pub fn meets_min_rates_of(&self, scenario: &Scenario) -> bool {
        meets_min_rates(scenario, &self.served)
    }

    /// Each stage's value for these demands alone, in the order of [`Stage::ALL`].
    pub fn values_for(&self, scenario: &Scenario, demands: &[DemandId]) -> [f64; 4] {
        let shares =
            || demands.iter().map(|&id| (self.served[id] / scenario.demands[id].rate, scenario.demands[id].rate));
        Stage::ALL.map(|stage| match stage {
            Stage::Fairness => shares().map(|(share, _)| share).fold(f64::INFINITY, f64::min),
            Stage::Throughput => demands.iter().map(|&id| self.served[id]).sum(),
            Stage::Leximin => shares().map(|(share, _)| share).sum::<f64>() / demands.len() as f64,
            Stage::Proportional => geometric_mean(shares()),
        })
    }

    pub fn value(&self, stage: Stage) -> f64 {
        match stage {
            Stage::Fairness => self.fairness,
            Stage::Throughput => self.throughput,
            Stage::Leximin => self.shares.iter().sum::<f64>() / self.shares.len() as f64,
            Stage::Proportional => self.proportional_mean,
        }
    }
}

fn meets_min_rates(scenario: &Scenario, served: &[f64]) -> bool {
    scenario.planned_demands().all(|(id, demand)| holds_floor(served[id], demand.min_rate))
}

/// Of values with their weights.
pub fn geometric_mean(weighted: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (sum, total) =
        weighted.fold((0.0, 0.0), |(sum, total), (value, weight)| (sum + weight * value.ln(), total + weight));
    if total > 0.0 { (sum / total).exp() } else { 1.0 }
}
