//! The best plan, with proof: a bounding LP, a colouring of its airtime, then column generation.

mod cluster;
mod exact;
mod master;
mod pricing;
mod rounding;
mod settings;
mod stage;
pub mod trial;

use tracing::info_span;

use self::settings::COLUMNS;
pub use self::{
    master::Master,
    pricing::{Pricer, Verdict},
    rounding::{Aim, Attempts, Rounder},
    stage::{StopRule, run as maximise},
};
use crate::{
    model::{Plan, Stage},
    solve::{
        best::Incumbent,
        bound::{
            proof::Prices,
            relaxation::{RelaxationLp, Relaxed},
        },
        methods::{Effort, Stop, Task},
        problem::{Clock, Goal, Instance, Result},
        routing::{
            paths,
            router::{MOST_ROUTED_FLOWS, Router},
            routes,
        },
        slots::{colouring, frame::Frame, greedy},
    },
};

/// A quick effort only rounds the relaxation, and a thorough one generates columns. `earlier` is a warm start's frame.
pub fn run<'a>(task: Task<'a, '_>, earlier: Option<&Frame<'a>>, incumbent: &mut Incumbent) -> Result<Stop> {
    let gap = task.goal.gap(task.instance.settings);
    let rule = match task.effort {
        Effort::Quick => StopRule::quick(gap),
        Effort::Thorough => StopRule::thorough(gap),
    };
    maximise(task.instance, task.goal, rule, earlier, incumbent, task.clock)
}

/// A plan at once, from the quickest paths alone; absent if it cannot hold the floor.
pub fn first_plan(instance: &Instance, goal: Goal, clock: &Clock) -> Result<Option<Plan>> {
    let _span = info_span!("first_plan").entered();
    let mut claims =
        colouring::claims(instance, &colouring::shares_for(instance, &paths::quickest_loads(instance)), |_| 0.0);
    // Only the proportions matter, and full demands may ask for any multiple of the period.
    let largest = claims.iter().map(|claim| claim.share).fold(0.0, f64::max);
    for claim in &mut claims {
        claim.share /= largest;
    }
    let scale = greedy::periods_needed(instance, &claims).max(1.0).recip();
    let frame = greedy::shrink_to_fit(instance, &claims, scale, clock)?;
    if instance.commodities.len() * claims.len() > MOST_ROUTED_FLOWS {
        return Ok(Some(routes::without_lp(&frame)));
    }
    Router::new(instance, goal, clock)?.plan(&frame)
}

/// A bound at once, without an LP.
pub fn prove_crudely(instance: &Instance, goal: Goal, incumbent: &mut Incumbent) {
    if goal.stage != Stage::Leximin && incumbent.prove(&Prices::crude(instance), instance, goal) {
        // These prices are on all radios alike, so they name no bottleneck.
        incumbent.explain(goal.stage, Vec::new());
    }
}

/// Solves the relaxation, proving a bound in every round.
pub fn relax(at_hand: &Frame, goal: Goal, incumbent: &mut Incumbent, clock: &Clock) -> Result<Relaxed> {
    let _span = tracing::info_span!("bound").entered();
    RelaxationLp::new(at_hand, goal, clock)?.solve(|prices| _ = incumbent.offer_prices(&prices, at_hand.instance, goal))
}

/// A master LP that knows the sets of these frames, and the search for more.
pub fn seeded<'a>(
    instance: &'a Instance<'a>,
    goal: Goal,
    relaxed: &Relaxed,
    seeds: &[Frame],
    clock: &Clock,
) -> Result<(Master<'a>, Pricer<'a>)> {
    let (mut master, mut pricer) = (Master::new(instance, goal, clock)?, Pricer::new(instance, relaxed, clock));
    for sets in seeds.iter().map(Frame::sets) {
        let step = sets.len().div_ceil(COLUMNS.most_seeds);
        for (set, _) in sets.into_iter().step_by(step) {
            master.add(pricer.filled(&set, &relaxed.loads));
        }
    }
    Ok((master, pricer))
}
