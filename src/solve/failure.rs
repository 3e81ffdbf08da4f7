//! When a solve has no plan to give, and why.

use super::{
    bound::counting,
    methods::min_rates::WITHIN_REACH,
    problem::{Goal, Halt, Instance},
    routing::paths::CheapestRouting,
};
use crate::{
    model::{Assignment, DemandId, Ending, Objective, Part, Plan, Settings, Stage},
    solve::{best::Outcome, problem::holds_floor},
};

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
    /// `needed` is present if counting proves that no fewer slots can serve every demand.
    TooFewSlots {
        needed: Option<usize>,
    },
    OutOfTime,
    OutOfMemory,
    Solver(String),
}

impl From<Halt> for Failure {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Time => Self::OutOfTime,
            Halt::Memory => Self::OutOfMemory,
            Halt::Solver(cause) => Self::Solver(cause),
        }
    }
}

/// Whether an interim plan is one that the solve could end with.
pub fn is_acceptable(plan: &Plan, settings: &Settings) -> bool {
    let holds_floors = plan.meets_min_rates && holds_floor(plan.fairness, settings.min_fairness);
    holds_floors && plan.value(Goal::first(settings).stage) > 0.0
}

/// `bounds` holds, for each island, the part of its minimum rates that is proven not to be exceeded.
pub fn check_min_rates(
    parts: &[Part],
    outcomes: &[Outcome],
    bounds: &[Option<f64>],
    ending: Ending,
) -> Result<(), Failure> {
    let unmet = (0..parts.len()).filter(|&island| !outcomes[island].plan.meets_min_rates);
    let proof = |island: usize| bounds[island].filter(|&bound| bound < WITHIN_REACH);
    let Some(island) = unmet.max_by_key(|&island| proof(island).is_some()) else { return Ok(()) };
    let guaranteed = parts[island].scenario.planned_demands().filter(|(_, demand)| demand.min_rate > 0.0);
    let demands = guaranteed.map(|(id, _)| parts[island].demands[id]).collect();
    Err(Failure::MinRatesUnmet { demands, proven_bound: proof(island), ending })
}

/// What a plan must serve, because enough slots could serve it.
#[derive(Clone, Copy, PartialEq)]
pub enum Due {
    Everyone,
    Someone,
    Nobody,
}

/// Fails at once if counting shows that the slots are too few.
pub fn due(instances: &[Instance], settings: &Settings) -> Result<Due, Failure> {
    let is_servable: Vec<bool> =
        instances.iter().flat_map(|it| CheapestRouting::new(it).costs).map(f64::is_finite).collect();
    let must_serve_all = settings.objective != Objective::Throughput || settings.min_fairness > 0.0;
    if !must_serve_all || is_servable.contains(&false) {
        return Ok(if is_servable.contains(&true) { Due::Someone } else { Due::Nobody });
    }
    let needed = instances.iter().map(counting::slots_needed).max().filter(|&needed| needed > settings.period as usize);
    if needed.is_some() { Err(Failure::TooFewSlots { needed }) } else { Ok(Due::Everyone) }
}

pub fn check_usable(outcome: &Outcome, settings: &Settings, due: Due) -> Result<(), Failure> {
    let (Outcome { plan, ending, .. }, floor) = (outcome, Goal::throughput(settings.min_fairness));
    let proven_bound = outcome.bound(Stage::Fairness).filter(|&bound| !floor.is_held_by(bound));
    let starves = (due == Due::Everyone && plan.fairness == 0.0) || (due == Due::Someone && plan.routes.is_empty());
    if starves && proven_bound.is_none() {
        let is_early = *ending == Ending::Time && plan.routes.is_empty();
        Err(if is_early { Failure::OutOfTime } else { Failure::TooFewSlots { needed: None } })
    } else if !floor.is_held_by(plan.fairness) {
        Err(Failure::FairnessUnreached { reached: plan.fairness, proven_bound, ending: *ending })
    } else {
        Ok(())
    }
}
