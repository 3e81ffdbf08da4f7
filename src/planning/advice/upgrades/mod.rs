//! ChooseUpgrades, from message to message.

mod baseline;
mod cut_off;
mod refutation;
mod request;
mod verdict;

use std::{collections::HashSet, time::Instant};

pub use request::check;
use tracing::info_span;

use self::{baseline::Baseline, request::Request, verdict::Proof};
use super::{
    offers::{OfferId, UpgradeSet},
    search::{Estimator, PlannedSet, UpgradeSearch},
    settings::{SEARCH, TIME},
    variants::{Variants, value_of},
};
use crate::{
    api::{Error, Refused, stage, v1, v1::choose_upgrades_response::Event},
    model::{Limits, Objective, Purpose, Stage, holds_floor},
    planning::planner::Observer,
    solve::{Clock, Goal, Timing},
};

pub type Watcher<'a> = &'a mut dyn Observer<Event, v1::UpgradeAdvice>;

pub fn choose(
    request: &v1::ChooseUpgradesRequest,
    limits: &Limits,
    observer: Watcher,
) -> Result<v1::UpgradeAdvice, Refused> {
    let (started, checked) = (Instant::now(), check(request, limits)?);
    observer.event(Event::ModelBuilt(checked.today.model_built()));
    let clock = Clock::new(started, checked.today.settings.time_limit);
    let budget = checked.budget.unwrap_or(f64::INFINITY);
    let Some((scenario, warnings)) =
        cut_off::require_affordable(&checked.variants(limits), budget, &clock.part(TIME.connecting))?
    else {
        return advise_on(&checked, limits, observer, &clock);
    };
    let request = v1::ChooseUpgradesRequest { scenario: Some(scenario), ..request.clone() };
    let mut checked = check(&request, limits)?;
    // The new warnings replace those about the sites that are left out.
    let demands = request.scenario.iter().flat_map(|scenario| scenario.demands.iter().enumerate());
    let excused = demands.filter(|(_, demand)| demand.no_path_reason.is_some());
    let fields: HashSet<String> = excused.map(|(index, _)| format!("scenario.demands[{index}]")).collect();
    checked.warnings.retain(|warning| !fields.contains(&warning.field));
    checked.warnings.extend(warnings);
    advise_on(&checked, limits, observer, &clock)
}

fn advise_on(
    request: &Request,
    limits: &Limits,
    observer: Watcher,
    clock: &Clock,
) -> Result<v1::UpgradeAdvice, Refused> {
    let (today, variants) = (&request.today, &request.variants(limits));
    let maximises_fairness = request.budget.is_none() || today.settings.objective.maximises_fairness();
    let goal = match Goal::second(&today.settings, 0.0) {
        Some(second) if !maximises_fairness => second,
        _ => Goal::FAIRNESS,
    };
    let (baseline, estimator) = (Baseline::unknown(goal), &mut Estimator::new(variants, goal, UpgradeSet::new())?);
    let mut adviser =
        Adviser { request, variants, goal, observer, baseline, best: None, steps: Vec::new(), clock: clock.attempt() };
    let mut result = adviser.advise(estimator);
    // Each step has a share of the time. If one was cut short, the search goes on with what the others have left.
    while adviser.clock.was_cut_short() && !clock.is_nearly_over() {
        adviser.clock = clock.attempt();
        adviser.clock.note(Timing::Disturbed);
        let next = adviser.advise(estimator);
        let is_better = match (&next, &result) {
            (Ok(next), Ok(last)) if request.budget.is_some() => next.value > last.value * (1.0 + today.settings.gap),
            (Ok(next), Ok(last)) => next.cost < last.cost,
            (next, _) => next.is_ok(),
        };
        if is_better || (!adviser.clock.was_cut_short() && (next.is_ok() || result.is_err())) {
            result = next;
        }
    }
    result
}

struct Adviser<'a> {
    request: &'a Request<'a>,
    variants: &'a Variants<'a>,
    /// What comes first.
    goal: Goal,
    observer: Watcher<'a>,
    baseline: Baseline,
    /// The best set that the search has found for `goal`.
    best: Option<PlannedSet>,
    /// Those decided so far.
    steps: Vec<v1::UpgradeStep>,
    /// That of the present pass.
    clock: Clock,
}

impl<'a> Adviser<'a> {
    /// One pass from the baseline to the final plan.
    fn advise(&mut self, estimator: &mut Estimator<'a>) -> Result<v1::UpgradeAdvice, Refused> {
        self.steps.clear();
        if !self.baseline.is_finished {
            self.plan_baseline()?;
        }
        let (best, order, proof) = info_span!("choose_upgrades").in_scope(|| self.search(estimator))?;
        if !self.may_advise(&best) {
            return self.advise_nothing(proof);
        }
        let mut best = info_span!("plan_steps")
            .in_scope(|| self.take_steps(self.goal, self.baseline.planned.clone(), &order, best));
        self.fall_back_on(self.steps.clone(), &best);
        if self.baseline.is_finished
            && let Some(extended) = info_span!("spend_the_rest").in_scope(|| self.spend_the_rest(&best))
        {
            best = extended;
        }

        let whole =
            || self.variants.plan(&best.set, self.request.options, Purpose::Deliver, Some(&best.plan), &self.clock);
        let result = info_span!("plan_upgraded").in_scope(whole);
        let plan = match result {
            Err(refused) if refused.error == Error::OutOfTime && self.holds_floor(&best.plan) => best.plan,
            result => result?,
        };
        let (mut steps, value) = (std::mem::take(&mut self.steps), value_of(&plan, self.goal.stage));
        if let [earlier @ .., last] = steps.as_mut_slice() {
            let (stage, gap) = (stage::number(self.goal.stage), self.request.today.settings.gap);
            let before = earlier.iter().rev().filter(|it| it.stage == stage).find_map(|it| it.value);
            let before = before.or(self.baseline.value()).unwrap_or(0.0);
            // What was chosen for the second stage may turn out to raise the first.
            if last.stage == stage || value > before * (1.0 + 2.0 * gap) {
                (last.stage, last.value, last.gain) = (stage, Some(value), Some(value - before));
            }
            last.fairness = Some(plan.fairness);
        }
        Ok(self.advice(steps, PlannedSet { set: best.set, plan, value }, proof))
    }

    /// It is planned as Solve would plan it, so that both give the same figure.
    fn plan_baseline(&mut self) -> Result<(), Refused> {
        let _span = info_span!("plan_today").entered();
        let options = v1::SolveOptions { gap: self.request.options.gap, ..self.variants.aiming_for(self.goal) };
        let (set, until) = (UpgradeSet::new(), &self.clock.part(TIME.baseline));
        match self.variants.plan(&set, options, Purpose::Deliver, self.baseline.plan(), until) {
            Err(refused) if matches!(refused.error, Error::OutOfMemory | Error::Internal(_)) => return Err(refused),
            result => self.baseline.update(result, until),
        }
        let planned = self.baseline.planned.clone();
        self.tell(self.goal, &set, self.baseline.value(), planned.as_ref());
        Ok(())
    }

    /// Whether `best` is known to do what the network cannot do without it.
    fn may_advise(&self, best: &PlannedSet) -> bool {
        let needed = if self.request.budget.is_some() { best.value } else { self.request.options.min_fairness };
        self.baseline.is_finished || (!best.set.is_empty() && self.baseline.falls_short_of(needed))
    }

    /// Gives the rest of the time to an unfinished baseline that nothing is sure to beat.
    fn advise_nothing(&mut self, proof: Proof) -> Result<v1::UpgradeAdvice, Refused> {
        let (set, options) = (UpgradeSet::new(), self.request.options);
        let rest = self.clock.part(1.0);
        let result = self.variants.plan(&set, options, Purpose::Deliver, self.baseline.plan(), &rest);
        self.baseline.update(result, &rest);
        match self.baseline.planned.clone() {
            Some(planned) if self.holds_floor(&planned.plan) => Ok(self.advice(Vec::new(), planned, proof)),
            _ => Err(Error::OutOfTime.into()),
        }
    }

    /// The best set with its order.
    fn search(&mut self, estimator: &mut Estimator<'a>) -> Result<(PlannedSet, Vec<OfferId>, Proof), Refused> {
        let (variants, goal, budget, clock) = (self.variants, self.goal, self.request.budget, &self.clock.clone());
        let mut start = self.baseline.planned.clone().filter(|it| budget.is_some() || self.holds_floor(&it.plan));
        let to_beat = start.as_ref().map_or(0.0, |it| it.value * (1.0 + variants.today.settings.gap));
        if let Some(earlier) = self.best.take()
            && (start.is_none() || (budget.is_some() && earlier.value > to_beat))
        {
            start = Some(earlier);
        }
        let mut listener = |set: &UpgradeSet, value, best: Option<&PlannedSet>| self.tell(goal, set, value, best);
        let mut search = UpgradeSearch::new(estimator, start, &mut listener);
        let until = &clock.part(TIME.choosing);
        let proof = match budget {
            Some(budget) => Proof::Value(search.most_within(budget, until)),
            None => Proof::Cost(search.cheapest_reaching(variants.options.min_fairness, until)),
        };
        // The bounds are those of planned routes, which say little of what a protocol's routes will give.
        let is_predicted = variants.today.scenario.operation.protocol.is_some();
        let proof = if is_predicted { Proof::Predicted } else { proof };
        let order = search.order(&clock.part(TIME.ordering));
        let (best, best_estimate) = (search.best.take(), search.best_estimate().clone());
        self.best.clone_from(&best);
        match best {
            Some(best) if self.holds_floor(&best.plan) => Ok((best, order, proof)),
            // A thorough solve of the most promising set gives a plan after all, or says why there is none.
            best => {
                let set = best.map_or(best_estimate, |best| best.set);
                let result = variants.plan(&set, variants.options, Purpose::Deliver, None, &clock.part(TIME.choosing));
                let wanted = variants.options.min_fairness;
                let refute = || {
                    if is_predicted {
                        None
                    } else {
                        refutation::bound_below(variants, budget.unwrap_or(f64::INFINITY), wanted, clock)
                    }
                };
                let plan = result.map_err(|refused| verdict::refusal(refused, wanted, refute))?;
                let order = set.iter().copied().collect();
                Ok((PlannedSet::new(set, plan, goal), order, proof))
            }
        }
    }

    /// Plans each step on the way from `start` to `best`, and stops early at one that is as good. Returns where it ends.
    fn take_steps(&mut self, goal: Goal, start: Option<PlannedSet>, order: &[OfferId], best: PlannedSet) -> PlannedSet {
        let (variants, until) = (self.variants, &self.clock.part(TIME.steps));
        let (mut set, mut last) = (&best.set - &order.iter().copied().collect(), start);
        let is_loose = self.request.today.scenario.operation.has_discrete_choices();
        let plans = order.len() * (order.len() + 1) / 2;
        let (reorders, mut rest) =
            (is_loose && plans <= variants.patience(SEARCH.planning_work, SEARCH.least_ordering_plans), order.to_vec());
        while !rest.is_empty() {
            let (rivals, before) = (if reorders { rest.len() } else { 1 }, last.as_ref().map_or(0.0, |it| it.value));
            let share = (TIME.generosity / 2.0 / (rivals * (rest.len() - 1)) as f64).min(1.0);
            let mut planned = |&offer: &OfferId| match &set | &[offer].into() {
                whole if whole == best.set => Some(best.clone()),
                part => self.trial(&part, goal, last.as_ref(), &until.part(share)),
            };
            let mut trials: Vec<_> = rest[..rivals].iter().map(&mut planned).collect();
            let merit = |place: usize| {
                let gain = trials[place].as_ref().map_or(0.0, |it| it.value - before);
                variants.catalogue.offers[rest[place]].per_cost(if gain > variants.today.settings.gap * before {
                    gain
                } else {
                    0.0
                })
            };
            let place = (1..rivals).fold(0, |first, place| if merit(place) > merit(first) { place } else { first });
            let (offer, trial) = (rest.remove(place), trials.swap_remove(place));
            set.insert(offer);
            let value = trial.as_ref().map(|it| it.value);
            self.steps.push(v1::UpgradeStep {
                fairness: if goal == self.goal { trial.as_ref().map(|it| it.plan.fairness) } else { None },
                stage: stage::number(goal.stage),
                value,
                gain: value.map(|value| value - before),
                ..variants.catalogue.step(variants.network(), offer, variants.catalogue.cost(&set))
            });
            match trial {
                Some(trial) if trial.value >= best.value => return trial,
                trial => last = trial.or(last),
            }
        }
        best
    }

    fn trial(
        &mut self,
        set: &UpgradeSet,
        goal: Goal,
        earlier: Option<&PlannedSet>,
        clock: &Clock,
    ) -> Option<PlannedSet> {
        let (options, earlier) = (self.variants.aiming_for(goal), earlier.map(|it| &it.plan));
        let result = (!clock.is_over()).then(|| self.variants.plan(set, options, Purpose::Compare, earlier, clock))?;
        result.ok().map(|plan| PlannedSet::new(set.clone(), plan, goal))
    }

    /// Spends money that cannot raise the fairness on the objective's second stage. Leximin's has no prices, so the
    /// proportional mean stands in for it.
    fn spend_the_rest(&mut self, best: &PlannedSet) -> Option<PlannedSet> {
        let (variants, settings) = (self.variants, &self.request.today.settings);
        let stage = match settings.objective {
            Objective::FairnessThenThroughput => Stage::Throughput,
            Objective::Leximin => Stage::Proportional,
            _ => return None,
        };
        let left = self.request.budget? - variants.catalogue.cost(&best.set);
        let mut unbought = variants.catalogue.offers.iter().enumerate().filter(|it| !best.set.contains(&it.0.into()));
        if best.value >= settings.most_share() * (1.0 - settings.gap) || !unbought.any(|(_, offer)| offer.cost <= left)
        {
            return None;
        }
        let (goal, until) =
            (Goal { stage, floor: SEARCH.held_fairness * best.value }, &self.clock.part(TIME.second_stage));
        let start = self.trial(&best.set, goal, Some(best), &until.part(TIME.trial))?;
        let mut listener = |set: &UpgradeSet, value, best: Option<&PlannedSet>| self.tell(goal, set, value, best);
        let mut estimator = Estimator::new(variants, goal, best.set.clone()).ok()?;
        let mut search = UpgradeSearch::new(&mut estimator, Some(start.clone()), &mut listener);
        search.most_within(left, until);
        let (order, richer) = (search.order(until), search.best.take());

        if order.is_empty() {
            return None;
        }
        let known = self.steps.len();
        let richer = self.take_steps(goal, Some(start), &order, richer?);
        let as_fair = self.trial(&richer.set, self.goal, Some(best), &self.clock.part(TIME.trial));
        let as_fair = as_fair.filter(|it| it.value >= best.value * (1.0 - settings.gap) && self.holds_floor(&it.plan));
        if as_fair.is_none() {
            self.steps.truncate(known);
        }
        as_fair
    }

    fn holds_floor(&self, plan: &v1::Plan) -> bool {
        holds_floor(plan.fairness, self.request.options.min_fairness)
    }

    /// Streams a set that has been planned.
    fn tell(&mut self, goal: Goal, set: &UpgradeSet, value: Option<f64>, best: Option<&PlannedSet>) {
        let (catalogue, network) = (self.variants.catalogue, self.variants.network());
        self.observer.event(Event::Tried(v1::UpgradesTried {
            descriptions: set.iter().map(|&offer| catalogue.describe(network, offer)).collect(),
            cost: catalogue.cost(set),
            stage: stage::number(goal.stage),
            value,
            is_best: best.is_some(),
        }));
        if let Some(best) = best
            && goal == self.goal
        {
            let mut steps = catalogue.steps(network, set.iter().copied());
            for step in &mut steps {
                step.stage = stage::number(goal.stage);
            }
            if let Some(last) = steps.last_mut() {
                let gain = best.value - self.baseline.value().unwrap_or(0.0);
                (last.fairness, last.value, last.gain) = (Some(best.plan.fairness), Some(best.value), Some(gain));
            }
            self.fall_back_on(steps, best);
        }
    }

    fn fall_back_on(&mut self, steps: Vec<v1::UpgradeStep>, best: &PlannedSet) {
        if self.observer.wants_fallbacks()
            && self.holds_floor(&best.plan)
            && (best.set.is_empty() || self.may_advise(best))
        {
            let termination = Some(verdict::termination(Proof::Value(None), None, 0.0, Timing::CutShort));
            self.observer
                .fallback(v1::UpgradeAdvice { termination, ..self.advice(steps, best.clone(), Proof::Value(None)) });
        }
    }

    fn advice(
        &self,
        steps: Vec<v1::UpgradeStep>,
        PlannedSet { set, plan, value }: PlannedSet,
        proof: Proof,
    ) -> v1::UpgradeAdvice {
        let (catalogue, cost) = (self.variants.catalogue, self.variants.catalogue.cost(&set));
        let (upper_bound, cost_lower_bound, gap) = proof.figures(value, cost);
        let mut advice = v1::UpgradeAdvice {
            steps,
            cost,
            stage: stage::number(self.goal.stage),

            value,
            upper_bound,
            cost_lower_bound,
            bound_rests_on_solver: gap.is_some(),
            gap,
            termination: Some(verdict::termination(proof, gap, self.request.today.settings.gap, self.clock.timing())),
            scenario: Some(self.variants.upgraded(&set)),
            plan: Some(plan),
            offers: catalogue.offers.len() as u32,
            warnings: self.request.warnings.clone(),
            ..Default::default()
        };
        self.baseline.describe(&mut advice);
        advice
    }
}
