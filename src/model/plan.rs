//! A schedule and its routes, with what they deliver.

use super::{Assignment, DemandId, Installed, Rates, Route, Scenario, Schedule, Stage, holds_floor};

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

    /// What is running, measured against the scenario's demands.
    pub fn installed(scenario: &Scenario, installed: &Installed) -> Self {
        Self::new(scenario, installed.channels.clone(), installed.schedule.clone(), installed.routes.clone())
    }

    pub fn is_installed(&self, installed: &Installed) -> bool {
        self.routes == installed.routes && self.schedule == installed.schedule
    }

    pub fn into_installed(self, is_valid: bool, max_changes: Option<u64>) -> Installed {
        let Self { channels, schedule, routes, .. } = self;
        Installed { cells: schedule.cells(), channels, schedule, routes, is_valid, max_changes }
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

    /// Whether it meets the minimum rates, and is at least this fair.
    pub fn holds_floors(&self, fairness: f64) -> bool {
        self.meets_min_rates && holds_floor(self.fairness, fairness)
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
