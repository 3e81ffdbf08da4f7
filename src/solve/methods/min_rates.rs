//! Looks for a plan with the minimum rates alone, as a fairness problem in which each demand asks for its minimum.

use std::sync::Arc;

use super::{
    Effort, Stop, Task,
    columns::{
        StopRule,
        trial::{self, Trial},
    },
};
use crate::{
    model::{Plan, Proof, Scenario, Stage, loosened},
    solve::{
        best::Incumbent,
        problem::{Goal, Result},
        routing::router::Router,
        slots::frame::Frame,
    },
};

/// Each demand asks for this multiple of its minimum. If it asked for no more, the LPs would have no reason to leave
/// the room that whole slots need.
const HEADROOM: f64 = 2.0;

/// Leaves a `refutation` if its bound shows that the minimum rates do not fit. Where channels are to be chosen, it only
/// finds out whether hopping radios could meet them.
pub fn run(task: Task, refutation: &mut Option<Vec<Arc<Proof>>>, incumbent: &mut Incumbent) -> Result<Stop> {
    let Task { instance, goal, clock, .. } = task;
    let scenario = instance.scenario.asking(|_, demand| (HEADROOM * demand.min_rate, 0.0));
    let rule = StopRule {
        column_rounds: (task.effort == Effort::Quick).then_some(0),
        enough: (1.0 - 1e-9) / HEADROOM,
        at_least: loosened(1.0) / HEADROOM,
        ..StopRule::thorough(0.0)
    };
    let Trial { outcome, stop } = trial::solve(&instance.asking(&scenario), Goal::FAIRNESS, rule, None, clock)?;
    if outcome.bound(Stage::Fairness).is_some_and(|bound| bound < rule.at_least) {
        *refutation = outcome.proof(Stage::Fairness).map(|bound| bound.proofs().to_vec());
        return Ok(stop);
    }
    if !instance.scenario.operation.has_discrete_choices() {
        // The LP below weighs the minimum rates against the goal, and can give up a sliver of them. This plan cannot.
        incumbent.offer_quietly(&at_min_rates(instance.scenario, &outcome.plan));
        let frame = Frame::from_own(instance, &outcome.plan.schedule);
        if let Some(plan) = Router::new(instance, goal, clock)?.plan(&frame)? {
            incumbent.offer_quietly(&plan);
        }
    }
    Ok(stop)
}

/// `plan` as one of `scenario`, in which no demand gets more than its minimum rate.
fn at_min_rates(scenario: &Scenario, plan: &Plan) -> Plan {
    let mut routes = plan.routes.clone();
    for route in &mut routes {
        route.rate *= (scenario.demands[route.demand].min_rate / plan.served[route.demand]).min(1.0);
    }
    Plan::new(scenario, plan.channels.clone(), plan.schedule.clone(), routes)
}
