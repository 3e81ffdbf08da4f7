//! A network with its demands and constraints.

use std::sync::Arc;

use super::{Constraints, DemandId, LinkId, Network, NodeId, Operation, Tuning};
use crate::model::Indexed;

/// A planning problem that has passed validation.
#[derive(Debug, Clone)]
pub struct Scenario {
    pub network: Network,
    pub demands: Vec<Demand>,
    pub constraints: Constraints,
    pub operation: Operation,
}

/// Traffic to carry. An absent end is the Internet.
#[derive(Debug, Clone)]
pub struct Demand {
    pub source: Option<NodeId>,
    pub target: Option<NodeId>,
    /// ℓ, in Mbit/s.
    pub rate: f64,
    /// What it must get, in Mbit/s.
    pub min_rate: f64,
    pub budget: Option<f64>,
    /// In slots.
    pub max_delay: Option<u64>,
    /// The users behind it, if they are known.
    pub clients: Option<u32>,
    /// It has no path, and the user chose to plan without it.
    pub skipped: bool,
    /// The scenario says that it had no path, so it is skipped without the option for that.
    pub may_lack_path: bool,
}

impl Demand {
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        self.source.into_iter().chain(self.target)
    }

    /// The Mbit/s that it must get while this fairness is held.
    pub fn floor(&self, fairness: f64) -> f64 {
        self.min_rate.max(fairness * self.rate)
    }
}

impl Scenario {
    /// The demands that count toward fairness.
    pub fn planned_demands(&self) -> impl Iterator<Item = (DemandId, &Demand)> {
        self.demands.indexed().filter(|(_, demand)| demand.rate > 0.0 && !demand.skipped)
    }

    pub fn rates(&self) -> Rates {
        Rates(self.demands.iter().map(|it| if it.skipped { [0.0; 2] } else { [it.rate, it.min_rate] }).collect())
    }

    pub fn has_min_rates(&self) -> bool {
        self.planned_demands().any(|(_, demand)| demand.min_rate > 0.0)
    }

    pub fn has_delay_bounds(&self) -> bool {
        self.planned_demands().any(|(_, demand)| demand.max_delay.is_some())
    }

    /// The same network with other demands, given each one's rate and minimum rate.
    pub fn asking(&self, rates: impl Fn(DemandId, &Demand) -> (f64, f64)) -> Self {
        let mut scenario = self.clone();
        for (id, demand) in self.planned_demands() {
            (scenario.demands[id].rate, scenario.demands[id].min_rate) = rates(id, demand);
        }
        scenario
    }

    /// The rate that plans may count on: the stated one over β₁.
    pub fn dependable_rate(&self, link: LinkId, tuning: Tuning) -> f64 {
        self.network.rate(link, tuning) / self.constraints.beta1
    }
}

/// What each demand asks for and must get, in Mbit/s. The methods also solve scenarios that differ only in these.
#[derive(Debug, Clone, PartialEq)]
pub struct Rates(Arc<[[f64; 2]]>);

impl Rates {
    /// What all demands ask for together.
    pub fn total(&self) -> f64 {
        self.0.iter().map(|[asked, _]| asked).sum()
    }
}
