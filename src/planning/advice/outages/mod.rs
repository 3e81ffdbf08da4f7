//! RankOutages, from message to message.

mod cases;
mod island;
mod ranker;
mod remedy;
mod request;

use std::time::Instant;

pub use request::check;
use tracing::info_span;

pub use self::ranker::Watcher;
use self::{
    ranker::{Call, rank_against},
    request::Request,
};
use super::settings::TIME;
use crate::{
    api::{Error, Refused, v1, v1::rank_outages_response::Event},
    model::Limits,
    planning::planner,
    solve::{Clock, NEARLY_ALL},
};

pub fn rank(
    message: &v1::RankOutagesRequest,
    limits: &Limits,
    observer: Watcher,
) -> Result<v1::OutageRanking, Refused> {
    let (started, request) = (Instant::now(), &check(message, limits)?);
    let (intact, clock) = (&request.intact, &Clock::new(started, request.intact.settings.time_limit));
    observer.event(Event::ModelBuilt(intact.model_built()));

    let mut intact_clock = clock.attempt().part(TIME.intact);
    let plan = match &message.plan {
        Some(plan) => plan.clone(),
        None => match plan_intact(request, None, &intact_clock) {
            // Without a plan there is nothing to rank, so it may take nearly all the time.
            Err(refused) if refused.error == Error::OutOfTime => {
                intact_clock = clock.attempt().part(NEARLY_ALL);
                plan_intact(request, None, &intact_clock)?
            }
            result => result?,
        },
    };
    let (ranking_started, call) = (Instant::now(), Call { message, request, limits, clock });
    let first = rank_against(call, plan, observer)?;

    // If the intact network was short of time and the failures were not, it gets what they have left.
    let spare = clock.left().saturating_sub(ranking_started.elapsed().mul_f64(TIME.ranking_reserve));
    if intact_clock.was_cut_short() && !spare.is_zero() {
        let plan = plan_intact(request, first.plan.as_ref(), &clock.attempt().at_most(spare))?;
        let second = rank_against(call, plan, observer)?;
        let with_figures = |ranking: &v1::OutageRanking| ranking.outages.iter().filter(|it| it.value.is_some()).count();
        if with_figures(&second) >= with_figures(&first) {
            return Ok(second);
        }
    }
    Ok(first)
}

fn plan_intact(request: &Request, earlier: Option<&v1::Plan>, clock: &Clock) -> Result<v1::Plan, Refused> {
    info_span!("plan_today").in_scope(|| planner::solve_within(request.intact.clone(), earlier, clock))
}
