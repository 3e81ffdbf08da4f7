//! Finds the best routes over the schedule that goes to the user.

use std::borrow::Cow;

use tracing::info_span;

use super::{outcomes::Outcomes, solver::IslandSolver};
use crate::{
    model::{Ending, Plan, Stage},
    solve::{
        best::Incumbent,
        methods::{Stop, channels::held_to_layout, leximin},
        problem::{Clock, Goal, Instance, Result},
        routing::router::{MOST_ROUTED_FLOWS, Router},
        slots::frame::Frame,
    },
};

/// Routes are replaced only for a gain of more than this part of the gap.
const LEAST_GAIN: f64 = 0.05;

/// Balancing chooses routes without an LP. So an LP routes the final schedule once more for each stage of the objective.
pub fn run(outcomes: &mut Outcomes, solvers: &mut [IslandSolver], clock: &Clock) -> Result<()> {
    let _span = info_span!("reroute").entered();
    let (settings, least_gain) = (outcomes.settings, LEAST_GAIN * outcomes.settings.gap);
    // Each stage routes over the same slots, though its plan keeps only those that it uses.
    let mut routers: Vec<Rerouter> = solvers
        .iter_mut()
        .zip(&outcomes.latest)
        .map(|(solver, outcome)| Rerouter::new(solver, &outcome.plan))
        .collect();
    let before = outcomes.fairness();
    if settings.objective.maximises_fairness() {
        outcomes.each(&mut routers, clock, |router, incumbent, clock| {
            if incumbent.value(Stage::Fairness) < incumbent.bound(Stage::Fairness) * (1.0 - least_gain) {
                return ending_of(router.route_by_lp(Goal::FAIRNESS, clock).map(|plan| router.fairest = plan));
            }
            Ok(Ending::GapReached)
        })?;
    }
    let fairest = routers.iter().map(|router| router.fairest().fairness).fold(f64::INFINITY, f64::min);
    outcomes.each(&mut routers, clock, |router, incumbent, clock| {
        // Leximin lets each island keep its own fairness.
        let is_leximin = settings.objective.second_stage() == Some(Stage::Leximin);
        let (before, fairest) =
            if is_leximin { (router.given.fairness, router.fairest().fairness) } else { (before, fairest) };
        // The last digit of fairness can cost much throughput, so the floor rises no further than it has to.
        let floor = fairest * (1.0 - least_gain);
        let is_fairer = floor > before;
        if is_fairer && router.given.fairness < floor {
            incumbent.keep(router.fairest().clone());
            let outcome = &mut incumbent.outcome;
            outcome.fairness_alone = outcome.fairness_alone.map(|alone| alone.max(outcome.plan.fairness));
        }
        let Some(stage) = settings.objective.second_stage() else { return Ok(Ending::GapReached) };
        // A plan that was found after a failed sweep has no floor yet.
        let held = Goal::second(settings, before).filter(|_| incumbent.outcome.fairness_floor == 0.0);
        let goal = Goal {
            stage,
            floor: if is_fairer { floor } else { held.map_or(incumbent.outcome.fairness_floor, |it| it.floor) },
        };
        incumbent.pursue(goal);
        ending_of(router.improve(goal, least_gain, incumbent, clock))
    })?;
    Ok(())
}

/// An LP that gives up leaves the routes as they are.
fn ending_of(result: Result<()>) -> Result<Ending> {
    Ok(Stop::or_halt(result.map(|()| Stop::Done))?.ending())
}

/// One island, held to the schedule and the layout of its plan.
struct Rerouter<'a> {
    instance: Cow<'a, Instance<'a>>,
    given: Plan,
    /// The fairest routes, if an LP has been asked for them.
    fairest: Option<Plan>,
}

impl<'a> Rerouter<'a> {
    fn new(solver: &mut IslandSolver<'a>, plan: &Plan) -> Self {
        let instance = held_to_layout(solver.instance, solver.methods.layouts.as_mut(), plan);
        Self { instance, given: plan.clone(), fairest: None }
    }

    fn fairest(&self) -> &Plan {
        self.fairest.as_ref().filter(|plan| plan.fairness > self.given.fairness).unwrap_or(&self.given)
    }

    /// Nothing if the schedule cannot hold the floors, or the LP is too large.
    fn route_by_lp(&self, goal: Goal, clock: &Clock) -> Result<Option<Plan>> {
        let instance = &*self.instance;
        if instance.commodities.len() * self.given.schedule.transmissions.len() > MOST_ROUTED_FLOWS {
            return Ok(None);
        }
        let frame = Frame::from_own(instance, &self.given.schedule);
        let plan = if goal.stage == Stage::Leximin {
            leximin::route(&frame, goal, clock)?
        } else {
            Router::new(instance, goal, clock)?.plan(&frame)?
        };
        Ok(plan.filter(|plan| plan.holds_floors(goal.floor)))
    }

    fn improve(&self, goal: Goal, least_gain: f64, incumbent: &mut Incumbent, clock: &Clock) -> Result<()> {
        let value = incumbent.value(goal.stage);
        // Leximin's routes come from an LP already, unless fairer ones have just replaced them.
        let is_settled = if goal.stage == Stage::Leximin {
            incumbent.outcome.plan == self.given
        } else {
            value >= incumbent.bound(goal.stage) * (1.0 - least_gain)
        };
        if !is_settled
            && let Some(plan) = self.route_by_lp(goal, clock)?
            && plan.value(goal.stage) > value * (1.0 + least_gain)
        {
            incumbent.keep(plan);
        }
        Ok(())
    }
}
