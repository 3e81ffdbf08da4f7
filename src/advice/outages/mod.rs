//! RankOutages, from message to message.

mod cases;
mod island;
mod remedy;
mod request;

use std::{
    collections::HashSet,
    sync::{Mutex, PoisonError},
    time::Instant,
};

use tracing::info_span;

use self::{cases::Cases, island::Island, request::Request};
use super::{
    damage::{Damage, Fault, freeze},
    tuning::*,
    variants::{Variants, hit_time_limit},
};
use crate::{
    api::{
        Error, Refused,
        check::unreachable_demands,
        explain::{gap_percent, plural},
        plan_in, stage,
        v1::{self, rank_outages_response::Event},
    },
    model::{Assignment, Limits, Objective, Settings, Stage, relative_gap},
    planner::{self, Observer},
    solve::{self, Mendable, portion},
};

pub use request::check;

pub type Watcher<'a> = &'a mut dyn Observer<Event, v1::OutageRanking>;

pub fn rank(
    message: &v1::RankOutagesRequest,
    limits: &Limits,
    observer: Watcher,
) -> Result<v1::OutageRanking, Refused> {
    let (started, request) = (Instant::now(), &check(message, limits)?);
    let (intact, deadline) = (&request.intact, started + request.intact.settings.time_limit);
    observer.event(Event::ModelBuilt(intact.model_built()));

    let planning = info_span!("plan_today").entered();
    let solved = || planner::solve_until(intact.clone(), None, portion(deadline, TODAY_SHARE));
    let plan = message.plan.clone().map_or_else(solved, Ok)?;
    let mut scenario = intact.scenario.clone();
    let mut in_force =
        plan_in::surviving(&scenario, &plan).ok_or_else(|| Error::Internal("the plan has no schedule".to_owned()))?;
    let channels = std::mem::take(&mut in_force.channels);
    freeze(&mut scenario, &channels);
    in_force.channels.clone_from(&scenario.operation.today);
    for id in unreachable_demands(&scenario, &Assignment::new()) {
        scenario.demands[id].skipped = true;
    }

    let (settings, parts) = (&island::replanning(&intact.settings, request.options.gap()), solve::split(&scenario));
    let until = portion(deadline, 2.0 * TODAY_SHARE);
    let mendables: Vec<_> = parts.iter().map(|part| Mendable::new(&part.scenario, settings)).collect();
    let shares = parts.iter().zip(&mendables).zip(scenario.split_plan(&parts, &in_force));
    let islands = shares.map(|((part, mendable), share)| Island::new(part, mendable.as_ref(), share, settings, until));
    let islands = islands.collect::<Result<Vec<_>, _>>()?;
    drop(planning);

    let stage = settings.objective.second_stage().unwrap_or(Stage::Fairness);
    let cases = Cases::new(&scenario, &islands, stage, message.include_links);
    let was_hurried =
        islands.iter().any(|island| island.was_hurried) || (message.plan.is_none() && hit_time_limit(&plan));
    let mut ranker = Ranker { request, settings, plan, cases, observer, was_hurried, next_report: started };
    info_span!("count_cut_off").in_scope(|| ranker.count_cut_off(portion(deadline, COUNTING_SHARE)));
    let open = ranker.cases.open();
    let share = if request.remedies > 0 { REPLANNING_SHARE } else { 1.0 };
    let done = info_span!("replan").in_scope(|| ranker.replan(&open, 0, portion(deadline, share)))?;
    info_span!("find_remedies").in_scope(|| ranker.find_remedies(&channels, limits, deadline))?;
    // The remedies may have left time for the rest.
    if done < open.len() {
        info_span!("replan").in_scope(|| ranker.replan(&open, done, deadline))?;
    }
    Ok(ranker.ranking(ranker.was_hurried || done < open.len()))
}

struct Ranker<'a> {
    request: &'a Request<'a>,
    /// For replanning.
    settings: &'a Settings,
    plan: v1::Plan,
    cases: Cases<'a>,
    observer: Watcher<'a>,
    was_hurried: bool,
    next_report: Instant,
}

impl Ranker<'_> {
    fn count_cut_off(&mut self, deadline: Instant) {
        for (index, island, fault) in self.cases.open().into_iter().take_while(|_| Instant::now() < deadline) {
            self.cases.set_cut_off(index, island, &island.cut_off(fault));
            self.report();
        }
    }

    /// Goes on after the first `done` of the `open` cases, and returns how many are done then. Each is replanned on its
    /// own, so that the result does not depend on the threads.
    fn replan(&mut self, open: &[(usize, &Island, Fault)], mut done: usize, deadline: Instant) -> Result<usize, Error> {
        let (settings, total, threads) = (self.settings, open.len(), self.request.intact.settings.threads);
        let counted = open.partition_point(|&(index, ..)| self.cases.cases[index].outage.cut_off_demands.is_some());
        let queue = Mutex::new(open[..counted].iter().copied().enumerate().skip(done));
        let serve = |send: &mut dyn FnMut(usize, _)| {
            let next = || {
                let mut queue = queue.lock().unwrap_or_else(PoisonError::into_inner);
                (Instant::now() < deadline).then(|| queue.next()).flatten()
            };
            while let Some((place, (index, island, fault))) = next() {
                let even = portion(deadline, (TIME_GENEROSITY * threads as f64 / (total - place) as f64).min(1.0));
                let until = even.max(Instant::now() + island.took.mul_f64(TIME_GENEROSITY)).min(deadline);
                send(index, island.replan(fault, settings, until));
            }
        };

        let mut result = Ok(());
        let mut receive = |index: usize, replanned: Result<island::Replanned, Error>| match replanned {
            Ok(replanned) => {
                if let Some(tally) = replanned.tally {
                    self.cases.set_figures(index, tally);
                }
                (done, self.was_hurried) = (done + 1, self.was_hurried || replanned.was_hurried);
                let outage = Some(self.cases.cases[index].outage.clone());
                self.observer.event(Event::Replanned(v1::OutageReplanned {
                    outage,
                    done: done as u32,
                    total: total as u32,
                }));
                self.report();
            }
            Err(error) => result = Err(error),
        };
        solve::share_out(threads, &serve, &mut receive);
        result.map(|()| done)
    }

    fn find_remedies(&mut self, channels: &Assignment, limits: &Limits, deadline: Instant) -> Result<(), Error> {
        let (request, gap) = (self.request, self.settings.gap);
        let restores_fairness = self.settings.objective.maximises_fairness();
        let wanted = |outage: &v1::Outage| {
            if restores_fairness { outage.island_fairness_before() * (1.0 - gap) } else { self.settings.min_fairness }
        };
        let is_notable = |outage: &v1::Outage| {
            let is_unfair = outage
                .island_fairness
                .is_some_and(|it| it > 0.0 && it < wanted(outage) * (1.0 - (NOTABLE_LOSS - 1.0) * gap));
            outage.cut_off_demands() > 0 || is_unfair
        };
        // A gateway and its backhaul would get much the same remedy.
        let mut named = HashSet::new();
        let notable = self.cases.ranked(gap).into_iter().filter(|&index| is_notable(&self.cases.cases[index].outage));
        let notable = notable.filter(|&index| named.insert(self.cases.cases[index].fault.nodes()));
        let worst: Vec<_> =
            notable.take(request.remedies).map(|index| (index, wanted(&self.cases.cases[index].outage))).collect();
        for (place, &(index, wanted)) in worst.iter().enumerate() {
            let case = &mut self.cases.cases[index];
            let Some((island, _)) = case.home else { continue };
            let damage =
                Some(Damage { fault: case.fault, channels, demands: &self.cases.islands[island].part.demands });
            let Request { scenario, intact, catalogue, options, .. } = request;
            let variants = Variants { scenario, today: intact, options: *options, limits, catalogue, damage };
            let until = portion(deadline, ((worst.len() - place) as f64).recip());
            let (remedy, was_hurried) = remedy::find(&variants, wanted, case.outage.cut_off_demands() > 0, until)?;
            (case.outage.remedy, self.was_hurried) = (remedy, self.was_hurried || was_hurried);
            self.report();
        }
        Ok(())
    }

    fn report(&mut self) {
        let started = Instant::now();
        if self.observer.wants_fallbacks() && started >= self.next_report {
            self.observer.fallback(self.ranking(true));
            self.next_report = Instant::now() + REPORTING_SHARE * started.elapsed();
        }
    }

    fn ranking(&self, was_hurried: bool) -> v1::OutageRanking {
        let Cases { cases, stage, intact, .. } = &self.cases;
        let outages: Vec<_> =
            self.cases.ranked(self.settings.gap).into_iter().map(|index| cases[index].outage.clone()).collect();
        v1::OutageRanking {
            termination: Some(termination(&outages, self.settings, was_hurried)),
            outages,
            stage: stage::number(*stage),
            fairness: intact.value(Stage::Fairness),
            value: intact.value(*stage),
            plan: Some(self.plan.clone()),
            warnings: self.request.warnings.clone(),
        }
    }
}

fn termination(outages: &[v1::Outage], settings: &Settings, was_hurried: bool) -> v1::Termination {
    use v1::{Limit, TerminationReason as Reason};
    let (count, planned) = (outages.len(), || outages.iter().filter(|it| it.value.is_some()));
    let gap_of = |it: &v1::Outage| {
        if it.fairness() > 0.0 { Some(relative_gap(it.fairness(), it.fairness_upper_bound?)) } else { Some(0.0) }
    };
    let gaps: Option<Vec<_>> =
        if settings.objective == Objective::Fairness { planned().map(gap_of).collect() } else { None };
    let gap = gaps.and_then(|gaps| gaps.into_iter().reduce(f64::max)).filter(|&gap| gap <= MOST_HURRIED_GAP);
    let mut detail = match planned().count() {
        done if done == count => format!("All {count} failure{} have figures", plural(count)),
        done => format!("{done} of {count} failures have figures"),
    };
    detail.extend(gap.map(|gap| format!(", each proven within {} of the optimum", gap_percent(gap))));
    let is_proven = planned().count() == count && gap.is_some_and(|gap| gap <= settings.gap * (1.0 + 1e-9));
    let (limit, why) = match (was_hurried, is_proven) {
        (true, _) => (Limit::Time, "; the time limit cut the search short."),
        (false, true) => (Limit::Unspecified, "."),
        (false, false) => (Limit::Stalled, "."),
    };
    let reason = if is_proven { Reason::GapReached } else { Reason::Feasible };
    v1::Termination { reason: reason.into(), limit: limit.into(), detail: detail + why }
}
