//! Ranks the failures of a network that runs a given plan.

use std::{
    collections::HashSet,
    sync::{Mutex, PoisonError, mpsc::Sender},
    time::Instant,
};

use tracing::info_span;

use super::{cases::Cases, island, island::Island, remedy, request::Request};
use crate::{
    api::{
        Error, Refused, explain,
        explain::{gap_percent, plural},
        plan_in, stage, v1,
        v1::{TerminationReason as Reason, rank_outages_response::Event},
    },
    model::{Assignment, Ending, Limits, Objective, Settings, Stage, relative_gap, unreachable_demands},
    planning::{
        advice::{
            damage::{Damage, Fault, freeze},
            ending::ending,
            settings::{OUTAGES, TIME},
            variants::Variants,
        },
        planner::Observer,
    },
    solve,
    solve::{Clock, Mendable, Timing},
};

pub type Watcher<'a> = &'a mut dyn Observer<Event, v1::OutageRanking>;

/// A request and what goes with it.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub message: &'a v1::RankOutagesRequest,
    pub request: &'a Request<'a>,
    pub limits: &'a Limits,
    pub clock: &'a Clock,
}

/// Ranks the failures of the network that runs `plan`.
pub fn rank_against(call: Call, plan: v1::Plan, observer: Watcher) -> Result<v1::OutageRanking, Refused> {
    let (Call { message, request, limits, clock }, intact) = (call, &call.request.intact);
    let planning = info_span!("plan_islands").entered();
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
    let until = &clock.part(2.0 * TIME.intact);
    let mendables: Vec<_> = parts.iter().map(|part| Mendable::new(&part.scenario, settings)).collect();
    let shares = parts.iter().zip(&mendables).zip(scenario.split_plan(&parts, &in_force));
    let islands = shares.map(|((part, mendable), share)| Island::new(part, mendable.as_ref(), share, settings, until));
    let islands = islands.collect::<Result<Vec<_>, _>>()?;
    drop(planning);

    let stage = settings.objective.second_stage().unwrap_or(Stage::Fairness);
    let cases = Cases::new(&scenario, &islands, stage, message.include_links);
    let mut left = cases.open();
    let (total, replanned, next_report) = (left.len(), HashSet::new(), Instant::now());
    let mut ranker = Ranker { request, settings, plan, cases, observer, total, replanned, next_report };
    ranker.count_cut_off(&left, &clock.part(TIME.counting));
    left = ranker.replan(left, &clock.part(if request.remedies > 0 { TIME.replanning } else { 1.0 }))?;
    let mut unremedied = ranker.find_remedies(ranker.worst(), &channels, limits, clock)?;

    // Each step has a share of the time. What was cut short goes on with what the others have left.
    while (!left.is_empty() || !unremedied.is_empty()) && !clock.is_over() {
        ranker.count_cut_off(&left, &clock.part(TIME.counting));
        left = ranker.replan(left, clock)?;
        unremedied = ranker.find_remedies(unremedied, &channels, limits, clock)?;
    }
    let is_unfinished =
        !left.is_empty() || !unremedied.is_empty() || (!clock.is_repeatable() && clock.is_nearly_over());
    Ok(ranker.ranking(if is_unfinished { Timing::CutShort } else { clock.timing().min(Timing::Disturbed) }))
}

/// A case that must be replanned: its index, its island, and its fault in the island's own ids.
type Open<'a> = (usize, &'a Island<'a>, Fault);

struct Ranker<'a> {
    request: &'a Request<'a>,
    /// For replanning.
    settings: &'a Settings,
    plan: v1::Plan,
    cases: Cases<'a>,
    observer: Watcher<'a>,
    /// How many cases must be replanned, and the indices of those that have been.
    total: usize,
    replanned: HashSet<usize>,
    next_report: Instant,
}

impl Ranker<'_> {
    fn count_cut_off(&mut self, open: &[Open], clock: &Clock) {
        let _span = info_span!("count_cut_off").entered();
        for &(index, island, fault) in open.iter().take_while(|_| !clock.is_over()) {
            if !self.is_counted(index) {
                self.cases.set_cut_off(index, island, &island.cut_off(fault));
                self.report();
            }
        }
    }

    fn is_counted(&self, index: usize) -> bool {
        self.cases.cases[index].outage.cut_off_demands.is_some()
    }

    /// Returns the cases that were not reached, and then those that the clock cut short. Each is replanned on its own,
    /// so that the result does not depend on the threads.
    fn replan<'i>(&mut self, open: Vec<Open<'i>>, clock: &Clock) -> Result<Vec<Open<'i>>, Error> {
        let _span = info_span!("replan").entered();
        let (settings, count, threads) = (self.settings, open.len(), self.request.intact.settings.threads);
        let counted: Vec<_> = open.iter().copied().filter(|&(index, ..)| self.is_counted(index)).collect();
        let queue = Mutex::new(counted.into_iter().enumerate());
        let serve = |sender: &Sender<_>| {
            let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
            while let Some((place, (index, island, fault))) = next().filter(|_| !clock.is_over()) {
                let even = clock.left().mul_f64((TIME.generosity * threads as f64 / (count - place) as f64).min(1.0));
                let own = clock.at_most(even.max(island.took.mul_f64(TIME.generosity)));
                sender.send((index, island.replan(fault, settings, &own), !own.was_cut_short())).ok();
            }
        };

        let (mut finished, mut error) = (HashSet::new(), None);
        let mut receive = |(index, replanned, is_finished)| match replanned {
            Ok(tally) => {
                if let Some(tally) = tally {
                    self.cases.set_figures(index, tally);
                }
                if is_finished {
                    finished.insert(index);
                }

                self.replanned.insert(index);
                self.observer.event(Event::Replanned(v1::OutageReplanned {
                    outage: Some(self.cases.cases[index].outage.clone()),
                    done: self.replanned.len() as u32,
                    total: self.total as u32,
                }));
                self.report();
            }
            Err(cause) => error = Some(cause),
        };
        let serve_all = |sender: &Sender<_>| drop(solve::threads::map(threads, |_| serve(sender)));
        solve::threads::on_pool(threads, serve_all, |results| {
            for result in results {
                receive(result);
            }
        })
        .map_err(|_| Error::OutOfMemory)?;
        let mut left: Vec<_> = open.into_iter().filter(|(index, ..)| !finished.contains(index)).collect();
        left.sort_by_key(|(index, ..)| self.replanned.contains(index));
        error.map_or(Ok(left), Err)
    }

    /// The cases that get a remedy, each with the fairness that it should restore.
    fn worst(&self) -> Vec<(usize, f64)> {
        let (request, gap) = (self.request, self.settings.gap);
        let restores_fairness = self.settings.objective.maximises_fairness();
        let wanted = |outage: &v1::Outage| {
            if restores_fairness { outage.island_fairness_before() * (1.0 - gap) } else { self.settings.min_fairness }
        };
        let is_notable = |outage: &v1::Outage| {
            let is_unfair = outage
                .island_fairness
                .is_some_and(|it| it > 0.0 && it < wanted(outage) * (1.0 - (OUTAGES.notable_loss - 1.0) * gap));
            outage.cut_off_demands() > 0 || is_unfair
        };
        // A gateway and its backhaul would get much the same remedy.
        let mut named = HashSet::new();
        let notable = self.cases.ranked(gap).into_iter().filter(|&index| is_notable(&self.cases.cases[index].outage));
        let notable = notable.filter(|&index| named.insert(self.cases.cases[index].fault.nodes()));
        notable.take(request.remedies).map(|index| (index, wanted(&self.cases.cases[index].outage))).collect()
    }

    /// Returns those of the `worst` whose search the clock cut short.
    fn find_remedies(
        &mut self,
        worst: Vec<(usize, f64)>,
        channels: &Assignment,
        limits: &Limits,
        clock: &Clock,
    ) -> Result<Vec<(usize, f64)>, Error> {
        let (_span, mut left) = (info_span!("find_remedies").entered(), Vec::new());
        for (place, &(index, wanted)) in worst.iter().enumerate() {
            let case = &mut self.cases.cases[index];
            let Some((island, _)) = case.home else { continue };
            let damage =
                Some(Damage { fault: case.fault, channels, demands: &self.cases.islands[island].part.demands });
            let Request { scenario, intact, catalogue, options, .. } = self.request;
            let variants = Variants { scenario, today: intact, options: *options, limits, catalogue, damage };
            let until = &clock.part(((worst.len() - place) as f64).recip());
            let remedy = remedy::find(&variants, wanted, case.outage.cut_off_demands() > 0, until)?;
            case.outage.remedy = remedy.or(case.outage.remedy.take());

            if until.was_cut_short() {
                left.push((index, wanted));
            }
            self.report();
        }
        Ok(left)
    }

    fn report(&mut self) {
        let started = Instant::now();
        if self.observer.wants_fallbacks() && started >= self.next_report {
            self.observer.fallback(self.ranking(Timing::CutShort));
            self.next_report = Instant::now() + TIME.reporting * started.elapsed();
        }
    }

    fn ranking(&self, timing: Timing) -> v1::OutageRanking {
        let Cases { cases, stage, intact, .. } = &self.cases;
        let outages: Vec<_> =
            self.cases.ranked(self.settings.gap).into_iter().map(|index| cases[index].outage.clone()).collect();
        v1::OutageRanking {
            termination: Some(termination(&outages, self.settings, timing)),
            outages,
            stage: stage::number(*stage),
            fairness: intact.value(Stage::Fairness),
            value: intact.value(*stage),
            plan: Some(self.plan.clone()),
            warnings: self.request.warnings.clone(),
        }
    }
}

fn termination(outages: &[v1::Outage], settings: &Settings, timing: Timing) -> v1::Termination {
    let (count, planned) = (outages.len(), || outages.iter().filter(|it| it.value.is_some()));
    let gap_of = |it: &v1::Outage| {
        if it.fairness() > 0.0 { Some(relative_gap(it.fairness(), it.fairness_upper_bound?)) } else { Some(0.0) }
    };
    let gaps: Option<Vec<_>> =
        if settings.objective == Objective::Fairness { planned().map(gap_of).collect() } else { None };
    let gap = gaps.and_then(|gaps| gaps.into_iter().reduce(f64::max)).filter(|&gap| gap <= OUTAGES.most_hurried_gap);
    let mut detail = match planned().count() {
        done if done == count => format!("All {count} failure{} have figures", plural(count)),
        done => format!("{done} of {count} failures have figures"),
    };
    detail.extend(gap.map(|gap| format!(", each proven within {} of the optimum", gap_percent(gap))));
    // The figures are estimates for a ranking, so even a closed gap is not called optimal.
    let reason = match explain::reason_for(gap, settings.gap) {
        _ if planned().count() < count => Reason::Feasible,
        Reason::Optimal => Reason::GapReached,
        reason => reason,
    };
    let ending = ending(reason, timing);
    let why = if ending == Ending::Time { explain::cause(ending) } else { "" };
    explain::termination_of(reason, &detail, ending, why, timing != Timing::Repeatable)
}
