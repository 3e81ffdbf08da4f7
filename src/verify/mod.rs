//! Checks plans and proofs from the model's definitions alone. It shares no code with `solve` or `conflict`,
//! so a fault there cannot hide itself here.

mod channels;
mod contention;
mod interference;
mod proof;
mod schedule;
mod single_path;
mod sinr;
mod traffic;
mod violations;

pub use proof::{Flaw, Island, ProofChecker, Quantity, Steps, Terms, islands, least_delay, slots_needed, whole_bound};
pub use sinr::Reception;
pub use traffic::Delivery;
pub use violations::{Rule, Violation, Violations};

use crate::model::{Plan, Scenario};

/// Adds every rule that `plan` breaks to `violations`, and returns what its routes add up to.
pub fn verify(scenario: &Scenario, plan: &Plan, allow_oversupply: bool, violations: &mut Violations) -> Delivery {
    let (capacities, receptions) = schedule::check(scenario, &plan.schedule, violations);
    let mut delivery = traffic::check(scenario, plan, &capacities, allow_oversupply, violations);
    delivery.add_receptions(&plan.schedule, receptions);
    channels::check(scenario, plan, violations);
    // A protocol's routes and TCP's rates are predictions, which only have to fit the network.
    if scenario.operation.protocol.is_some() {
        return delivery;
    }
    if scenario.operation.single_path {
        single_path::check(scenario, plan, violations);
    }
    if scenario.operation.is_csma {
        contention::check(scenario, plan, &delivery.carried, violations);
    }
    delivery
}
