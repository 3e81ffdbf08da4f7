//! The size of an LP's numbers. HiGHS ignores what is ten million times smaller than one, and rates span more.

use std::ops::Range;

use super::paths;
use crate::{
    model::Stage,
    solve::problem::{Goal, Instance},
};

/// The most traffic of one demand, in units, is kept within these.
const LARGEST_FLOW: Range<f64> = 0.1..1e4;

/// Fewer units of traffic than this may be lost in the LP's tolerance.
pub const FAINT: f64 = 1e-5;

/// The LP is trusted if no amount that matters is this many times more, or less, than a unit.
const TRUSTED_RANGE: Range<f64> = 1e-3..1e5;

#[derive(Clone, Copy)]
pub struct Scale {
    /// The Mbit/s of one unit of traffic, chosen so that typical flows are above 1.
    pub unit: f64,
    /// The LP may overlook some traffic or some limit, so its answers are only suggestions.
    pub is_coarse: bool,
    /// How many times as much of the network one Mbit can take as another.
    pub cost_ratio: f64,
    /// See [`paths::CheapestRouting::certain_fairness`].
    pub certain_fairness: f64,
}

fn extremes(values: impl Iterator<Item = f64>) -> [f64; 2] {
    let counted = values.filter(|&value| value > 0.0 && value.is_finite());
    counted.fold([f64::INFINITY, 0.0], |[least, most], value| [least.min(value), most.max(value)])
}

impl Scale {
    pub fn new(instance: &Instance, goal: Goal) -> Self {
        let (demands, routing) = (&instance.scenario.demands, paths::CheapestRouting::new(instance));
        let planned = || instance.scenario.planned_demands();
        let mean_demand = planned().map(|(_, demand)| demand.rate).sum::<f64>() / planned().count() as f64;
        let mut rates: Vec<f64> = instance.link_channels.iter().map(|link_channel| link_channel.rate).collect();
        let middle = rates.len() / 2;
        let typical =
            if rates.is_empty() { mean_demand } else { *rates.select_nth_unstable_by(middle, f64::total_cmp).1 };
        let most_share = instance.settings.most_share();
        let usual = typical.min(most_share * mean_demand);

        let served = planned().map(|(id, demand)| match goal.stage {
            Stage::Fairness => demand.floor(routing.rough_fairness().min(most_share)),
            _ => (most_share * demand.rate).min(routing.costs[id].recip()),
        });
        let [least, most] = extremes(served);
        let unit = if most > 0.0 {
            (usual / 8.0).clamp(most / LARGEST_FLOW.end, most / LARGEST_FLOW.start)
        } else {
            usual / 8.0
        };

        let floors = demands.iter().map(|demand| demand.floor(goal.floor));
        let charges = instance.arcs.iter().flat_map(|arc| &arc.charges);
        let allowed = charges.map(|&(limit, charge)| instance.side_limits[limit].amount / charge);
        let [slowest, fastest] = extremes(rates.into_iter());
        let [faintest, _] = extremes(floors.chain(allowed).chain([least, slowest]));
        let [cheapest, dearest] = extremes(routing.costs.iter().copied());
        Self {
            unit,
            is_coarse: faintest < TRUSTED_RANGE.start * unit || fastest > TRUSTED_RANGE.end * unit,
            cost_ratio: (dearest / cheapest).max(fastest / slowest).max(1.0),
            certain_fairness: routing.certain_fairness(),
        }
    }
}
