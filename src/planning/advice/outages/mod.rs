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
use super::{
    settings::TIME,
    variants::{hit_time_limit, is_timing_dependent},
};
use crate::{
    api::{Error, Refused, v1, v1::rank_outages_response::Event},
    model::Limits,
    planning::planner,
    solve::{NEARLY_ALL, portion},
};

pub fn rank(
    message: &v1::RankOutagesRequest,
    limits: &Limits,
    observer: Watcher,
) -> Result<v1::OutageRanking, Refused> {
    let (started, request) = (Instant::now(), &check(message, limits)?);
    let (intact, deadline) = (&request.intact, started + request.intact.settings.time_limit);
    observer.event(Event::ModelBuilt(intact.model_built()));

    let plan = match &message.plan {
        Some(plan) => plan.clone(),
        None => match plan_intact(request, None, portion(deadline, TIME.intact)) {
            // Without a plan there is nothing to rank, so it may take nearly all the time.
            Err(refused) if refused.error == Error::OutOfTime => {
                plan_intact(request, None, portion(deadline, NEARLY_ALL))?
            }
            result => result?,
        },
    };
    let is_cut_short = message.plan.is_none() && hit_time_limit(&plan);
    let (ranking_started, felt_clock) = (Instant::now(), message.plan.is_none() && is_timing_dependent(&plan));
    let call = Call { message, request, limits, deadline };
    let first = rank_against(call, plan, felt_clock, observer)?;

    // If the intact network was short of time and the failures were not, it gets what they have left.
    let reserve = ranking_started.elapsed().mul_f64(TIME.ranking_reserve);
    let until = deadline.checked_sub(reserve).filter(|&until| until > Instant::now());
    if let Some(until) = until
        && is_cut_short
    {
        let plan = plan_intact(request, first.plan.as_ref(), until)?;
        let second = rank_against(call, plan, true, observer)?;
        let with_figures = |ranking: &v1::OutageRanking| ranking.outages.iter().filter(|it| it.value.is_some()).count();
        if with_figures(&second) >= with_figures(&first) {
            return Ok(second);
        }
    }
    Ok(first)
}

fn plan_intact(request: &Request, earlier: Option<&v1::Plan>, deadline: Instant) -> Result<v1::Plan, Refused> {
    info_span!("plan_today").in_scope(|| planner::solve_until(request.intact.clone(), earlier, deadline))
}
