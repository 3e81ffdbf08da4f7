//! When a solve has no plan to give, and why.

use std::sync::Arc;

use super::{
    bound::counting,
    delay::reserve,
    problem::{Goal, Halt, Instance},
    routing::paths::CheapestRouting,
};
use crate::{
    model::{Assignment, DemandId, Ending, IslandProofs, Objective, Part, Plan, Proof, Settings, SlotCount},
    solve::best::Outcome,
};

/// A failure claims nothing by itself: what its proofs show is for the verifier to say.
#[derive(Debug, Clone, PartialEq)]
pub enum Failure {
    /// No plan was found that holds `min_fairness`.
    FairnessUnreached {
        reached: f64,
        refutation: Option<IslandProofs>,
        ending: Ending,
    },
    /// The minimum rates of these demands, which share an island, were not met together.
    MinRatesUnmet {
        demands: Vec<DemandId>,
        refutation: Option<IslandProofs>,
        ending: Ending,
    },
    /// No slots were found that keep these demands within their delays.
    DelaysUnmet(Vec<DemandId>),
    /// The best channels found leave these demands without a path.
    Unconnected {
        demands: Vec<DemandId>,
        channels: Assignment,
    },
    /// No schedule was found that serves every demand, or counting shows that there is none.
    TooFewSlots(Option<SlotCount>),
    OutOfTime,
    OutOfMemory,
    Solver(String),
}

impl Failure {
    pub fn is_for_lack_of_time(&self) -> bool {
        match self {
            Self::FairnessUnreached { ending, .. } | Self::MinRatesUnmet { ending, .. } => *ending == Ending::Time,
            other => *other == Self::OutOfTime,
        }
    }
}

impl From<Halt> for Failure {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Time | Halt::Work => Self::OutOfTime,
            Halt::Memory => Self::OutOfMemory,
            Halt::Solver(cause) => Self::Solver(cause),
        }
    }
}

/// Whether an interim plan is one that the solve could end with.
pub fn is_acceptable(plan: &Plan, settings: &Settings) -> bool {
    plan.holds_floors(settings.min_fairness) && plan.value(Goal::first(settings).stage) > 0.0
}

/// `refutations` holds, for each island, the proofs that its minimum rates do not fit, if it has any.
pub fn check_min_rates(
    parts: &[Part],
    outcomes: &[Outcome],
    refutations: &[Option<&[Arc<Proof>]>],
    ending: Ending,
) -> Result<(), Failure> {
    let unmet = (0..parts.len()).filter(|&island| !outcomes[island].plan.meets_min_rates);
    let Some(island) = unmet.max_by_key(|&island| refutations[island].is_some()) else { return Ok(()) };
    let part = &parts[island];
    let guaranteed = part.scenario.planned_demands().filter(|(_, demand)| demand.min_rate > 0.0);
    let demands = guaranteed.map(|(id, _)| part.demands[id]).collect();
    let refutation =
        refutations[island].map(|proofs| IslandProofs { nodes: part.nodes.clone(), proofs: proofs.to_vec() });
    Err(Failure::MinRatesUnmet { demands, refutation, ending })
}

/// Fails at once if some demand has more hops to go than its delay allows.
pub fn check_hops(parts: &[Part], instances: &[Instance]) -> Result<(), Failure> {
    let mut too_far = Vec::new();
    for (part, instance) in parts.iter().zip(instances) {
        too_far.extend(reserve::too_far(instance).map(|id| part.demands[id]));
    }
    if too_far.is_empty() { Ok(()) } else { Err(Failure::DelaysUnmet(too_far)) }
}

/// What a plan must serve, because enough slots could serve it.
#[derive(Clone, Copy, PartialEq)]
pub enum Due {
    Everyone,
    Someone,
    Nobody,
}

/// Fails at once if counting shows that the slots are too few.
pub fn due(parts: &[Part], instances: &[Instance], settings: &Settings) -> Result<Due, Failure> {
    // With few changes allowed, the user wants to see what they give, also if someone gets nothing.
    if parts.iter().filter_map(|part| part.scenario.operation.installed.as_ref()).any(|it| it.max_changes.is_some()) {
        return Ok(Due::Nobody);
    }
    let is_servable: Vec<bool> =
        instances.iter().flat_map(|it| CheapestRouting::new(it).costs).map(f64::is_finite).collect();
    let must_serve_all = settings.objective != Objective::Throughput || settings.min_fairness > 0.0;
    if !must_serve_all || is_servable.contains(&false) {
        return Ok(if is_servable.contains(&true) { Due::Someone } else { Due::Nobody });
    }
    match parts.iter().zip(instances.iter().map(counting::slots_needed)).max_by_key(|(_, (needed, _))| *needed) {
        Some((part, (needed, count))) if needed > settings.period as usize => {
            Err(Failure::TooFewSlots(Some(part.whole_slot_count(&count))))
        }
        _ => Ok(Due::Everyone),
    }
}

pub fn check_usable(outcome: &Outcome, settings: &Settings, due: Due) -> Result<(), Failure> {
    let (Outcome { plan, ending, .. }, floor) = (outcome, Goal::throughput(settings.min_fairness));
    let starves = (due == Due::Everyone && plan.fairness == 0.0) || (due == Due::Someone && plan.routes.is_empty());
    if starves && outcome.refutation.is_none() {
        Err(if *ending == Ending::Time { Failure::OutOfTime } else { Failure::TooFewSlots(None) })
    } else if !floor.is_held_by(plan.fairness) {
        Err(Failure::FairnessUnreached {
            reached: plan.fairness,
            refutation: outcome.refutation.clone(),
            ending: *ending,
        })
    } else {
        Ok(())
    }
}
