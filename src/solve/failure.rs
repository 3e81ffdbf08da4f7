//! When a solve has no plan to give, and why.

use super::{problem::Goal, solver::Solver};
use crate::model::{Assignment, DemandId, Ending, Objective, Outcome, Part, Plan, Settings, Stage};

#[derive(Debug, Clone, PartialEq)]
pub enum Failure {
    /// `proven_bound` is present if it proves that the floor cannot be reached.
    FairnessUnreached {
        reached: f64,
        proven_bound: Option<f64>,
        ending: Ending,
    },
    /// The minimum rates of these demands, which share an island, were not met together. `proven_bound` is present
    /// if it proves that no more than this part of them can be.
    MinRatesUnmet {
        demands: Vec<DemandId>,
        proven_bound: Option<f64>,
        ending: Ending,
    },
    /// The best channels found leave these demands without a path.
    Unconnected {
        demands: Vec<DemandId>,
        channels: Assignment,
    },
    TooFewSlots,
    OutOfTime,
    OutOfMemory,
    Solver(String),
}

/// Whether an interim plan is one that the solve could end with.
pub fn is_acceptable(plan: &Plan, settings: &Settings) -> bool {
    let holds_floors = plan.meets_min_rates && Goal::throughput(settings.min_fairness).is_held_by(plan.fairness);
    holds_floors && plan.value(Goal::first(settings).stage) > 0.0
}

pub fn check_min_rates(
    parts: &[Part],
    outcomes: &[Outcome],
    solvers: &[Solver],
    ending: Ending,
) -> Result<(), Failure> {
    let unmet = (0..parts.len()).filter(|&island| !outcomes[island].plan.meets_min_rates);
    let proof = |island: usize| solvers[island].shortfall.filter(|&bound| bound < 1.0 - 1e-6);
    let Some(island) = unmet.max_by_key(|&island| proof(island).is_some()) else { return Ok(()) };
    let guaranteed = parts[island].scenario.planned_demands().filter(|(_, demand)| demand.min_rate > 0.0);
    let demands = guaranteed.map(|(id, _)| parts[island].demands[id]).collect();
    Err(Failure::MinRatesUnmet { demands, proven_bound: proof(island), ending })
}

/// `trouble` is why the LP solver gave up, if it did.
pub fn check_usable(outcome: &Outcome, settings: &Settings, trouble: Option<String>) -> Result<(), Failure> {
    let (Outcome { plan, ending, .. }, floor) = (outcome, Goal::throughput(settings.min_fairness));
    let proven_bound = outcome.bound(Stage::Fairness).filter(|&bound| !floor.is_held_by(bound));
    let must_serve_all = settings.objective != Objective::Throughput || settings.min_fairness > 0.0;
    if let Some(cause) = trouble.filter(|_| plan.routes.is_empty()) {
        Err(Failure::Solver(cause))
    } else if *ending == Ending::Time && plan.routes.is_empty() && proven_bound.is_none() {
        Err(Failure::OutOfTime)
    } else if must_serve_all && plan.fairness == 0.0 && outcome.all_servable && proven_bound.is_none() {
        Err(Failure::TooFewSlots)
    } else if !floor.is_held_by(plan.fairness) {
        Err(Failure::FairnessUnreached { reached: plan.fairness, proven_bound, ending: *ending })
    } else {
        Ok(())
    }
}
