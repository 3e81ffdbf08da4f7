//! Chooses a set of upgrades. Bounds decide which sets are worth planning, and only plans decide between those.

mod connect;
mod cut;
mod estimator;
mod extend;
mod graph;
mod master;
mod pricing;
mod slack;

use self::master::MasterResult;
pub use self::{connect::connecting_offers, estimator::Estimator, graph::OfferGraph};
use super::{
    offers::{OfferId, UpgradeSet},
    settings::{SEARCH, TIME},
    variants::{Variants, value_of},
};
use crate::{
    api::{Error, Refused, check::Names, v1},
    model::{NodeId, Purpose},
    solve::{Clock, Goal},
};

/// Where nothing has a plan yet, any estimate above this is progress.
const ANYTHING: f64 = 1e-9;

/// A set of upgrades with its plan.
#[derive(Clone)]
pub struct PlannedSet {
    pub set: UpgradeSet,
    pub plan: v1::Plan,
    pub value: f64,
}

impl PlannedSet {
    pub fn new(set: UpgradeSet, plan: v1::Plan, goal: Goal) -> Self {
        Self { set, value: value_of(&plan, goal.stage), plan }
    }
}

/// Hears of each set that is planned: its value if it has a plan, and its trial if that is the best so far.
pub type Listener<'a> = &'a mut dyn FnMut(&UpgradeSet, Option<f64>, Option<&PlannedSet>);

pub struct UpgradeSearch<'a, 's> {
    variants: &'a Variants<'a>,
    goal: Goal,
    estimator: &'s mut Estimator<'a>,
    pub best: Option<PlannedSet>,
    /// Why the last set that failed had no plan.
    refusal: Option<Refused>,
    listener: Listener<'s>,
}

impl<'a, 's> UpgradeSearch<'a, 's> {
    /// `start` is the best set so far, if any has a plan. A search goes on from all that the `estimator` has learnt.
    pub fn new(estimator: &'s mut Estimator<'a>, start: Option<PlannedSet>, listener: Listener<'s>) -> Self {
        let mut search =
            Self { variants: estimator.variants, goal: estimator.goal, estimator, best: None, refusal: None, listener };
        if let Some(trial) = start {
            search.estimator.note_plan(&trial.set, search.hints(&trial.plan));
            search.best = Some(trial);
        }
        search
    }

    fn gap(&self) -> f64 {
        self.variants.today.settings.gap.clamp(1e-4, 0.2)
    }

    fn value(&self) -> f64 {
        self.best.as_ref().map_or(0.0, |best| best.value)
    }

    /// Looks for the best set that adds at most `budget` to the cost. Returns a bound on all such sets, if it proves one.
    pub fn most_within(&mut self, budget: f64, clock: &Clock) -> Option<f64> {
        let bound = self.climb(budget, &clock.part(TIME.estimating), clock);
        self.try_others(budget, &clock.part(TIME.others));
        let (most, is_full) = (self.estimator.most(), self.is_full());
        if self.estimator.is_loose() && self.best.is_some() {
            self.cheapest_reaching(self.value() * (1.0 - self.gap() / 2.0), clock);
        } else {
            self.economise(clock);
        }
        match bound {
            Some(bound) if self.estimator.is_sound => Some(bound.min(most)),
            _ => is_full.then_some(most),
        }
    }

    /// Whether the best plan serves everyone about in full.
    fn is_full(&self) -> bool {
        self.value() >= self.estimator.most() * (1.0 - self.gap())
    }

    /// Raises the best estimate in ever shorter strides, and plans its set. Returns a target that no set reaches.
    fn climb(&mut self, budget: f64, until: &Clock, clock: &Clock) -> Option<f64> {
        self.estimator.estimate(&self.estimator.owned.clone(), 0.0, until)?;
        let (least_stride, ceiling) = (SEARCH.same_estimate * self.gap(), self.estimator.ceiling());
        let (mut stride, mut bound) = (SEARCH.first_stride, None);
        let (mut planned, mut planned_at) = (self.estimator.best_estimate.clone(), 0);
        let is_open = |estimate: f64, bound: Option<f64>| {
            estimate * (1.0 + least_stride) < bound.unwrap_or(ceiling) * (1.0 - 1e-9)
        };
        while is_open(self.estimator.best_estimate.1, bound) && !self.is_full() {
            let target = (self.estimator.best_estimate.1 * (1.0 + stride)).clamp(ANYTHING, ceiling);
            let result =
                bound.is_none_or(|bound| target < bound).then(|| self.estimator.promising(target, budget, until));
            let is_missed = !matches!(result, Some(MasterResult::Found(_)));
            if let Some(MasterResult::Nothing) = result {
                bound = Some(target);
            }
            if is_missed && (stride <= least_stride || target == ANYTHING || until.is_over()) {
                break;
            }
            stride = least_stride.max(if is_missed { SEARCH.stride_shrinking * stride } else { stride });
            let is_due = is_missed || self.estimator.estimates_made() >= planned_at + SEARCH.estimates_per_plan;
            if is_due && self.estimator.best_estimate.1 > SEARCH.rise_per_plan * planned.1 {
                (planned, planned_at) = (self.estimator.best_estimate.clone(), self.estimator.estimates_made());
                self.try_for_more(&planned.0, clock);
            }
        }
        let (best_estimate, estimate) = self.estimator.best_estimate.clone();
        if best_estimate != planned.0 && !self.is_full() {
            self.try_for_more(&best_estimate, clock);
        }
        bound.or((!is_open(estimate, None)).then_some(ceiling))
    }

    /// Where plans stay below their estimates, a set with a lower estimate may have a better plan.
    fn try_others(&mut self, budget: f64, clock: &Clock) {
        let (highest, patience) =
            (self.estimator.best_estimate.1, self.variants.patience(SEARCH.planning_work, SEARCH.least_plans));
        let (mut level, mut failures) = (0, 0);
        while failures < patience && level <= SEARCH.levels {
            let lowest = (self.value() / (1.0 - SEARCH.close_enough * self.gap())).max(ANYTHING);
            let top = highest * (1.0 - SEARCH.same_estimate * self.gap());
            if lowest >= highest || self.is_full() {
                return;
            }
            match self.estimator.promising(
                top + (lowest - top) * f64::from(level) / f64::from(SEARCH.levels),
                budget,
                clock,
            ) {
                MasterResult::Found(set) => failures = if self.try_for_more(&set, clock) { 0 } else { failures + 1 },
                MasterResult::Nothing | MasterResult::GaveUp => level += 1,
            }
        }
    }

    /// Looks for a cheaper set with as high an estimate, and drops what the best one does not need.
    fn economise(&mut self, clock: &Clock) {
        let (Some(best), enough) = (self.best.clone(), self.value() * (1.0 - self.gap())) else { return };
        let Some(estimate) = self.estimator.estimate(&best.set, 0.0, clock) else { return };
        let (target, mut set) = (estimate * (1.0 - SEARCH.same_estimate * self.gap()), best.set);
        for _ in 0..SEARCH.cheaper_plans {
            let (Some(cheaper), _) = self.estimator.cheapest(target, self.estimator.undercutting(&set), clock) else {
                break;
            };
            if self.try_set(&cheaper, self.goal.floor, |value| value >= enough, clock) {
                set = cheaper;
            }
        }
        self.drop_needless(target, self.goal.floor, enough, clock);
    }

    /// The master searches pass over sets that have been planned, and are blind to what costs nothing.
    fn drop_needless(&mut self, target: f64, floor: f64, enough: f64, clock: &Clock) {
        let offers = &self.variants.catalogue.offers;
        for &offer in self.best.as_ref().map(|best| &best.set - &self.estimator.owned).unwrap_or_default().iter().rev()
        {
            let Some(rest) = self.best.as_ref().map(|best| &best.set - &[offer].into()) else { return };
            let is_needed_first = rest.iter().any(|&other| offers[other].after == Some(offer));
            if !is_needed_first
                && self.estimator.estimate(&rest, SEARCH.hopeless * target, clock).is_some_and(|bound| bound >= target)
            {
                self.try_set(&rest, floor, |value| value >= enough, clock);
            }
        }
    }

    /// Looks for the cheapest set with a plan of this fairness. Returns a bound on its cost, if it proves one: an
    /// infinite one if no set reaches it.
    pub fn cheapest_reaching(&mut self, wanted: f64, clock: &Clock) -> Option<f64> {
        let (catalogue, patience) =
            (self.variants.catalogue, self.variants.patience(SEARCH.planning_work, SEARCH.least_plans));
        let (least, mut failures, mut bound) = (wanted.max(ANYTHING), 0, None);
        let (mut target, mut too_high) = (least, self.estimator.ceiling().max(least));
        while failures < patience {
            let budget = self.best.as_ref().map_or(f64::INFINITY, |best| self.estimator.undercutting(&best.set));
            let (found, is_cheapest) = self.estimator.cheapest(target, budget, &clock.part(TIME.estimating));
            if failures == 0 && is_cheapest && self.estimator.is_sound {
                let cheapest = found.as_ref().or(self.best.as_ref().map(|best| &best.set));
                bound = Some(cheapest.map_or(f64::INFINITY, |set| catalogue.cost(set)));
            }
            let Some(set) = found else {
                if target == least || clock.was_cut_short() {
                    break;
                }
                // Whatever is cheaper has a lower estimate.
                let is_close = target < least * (1.0 + self.gap());
                (too_high, target) =
                    if is_close { (least, least) } else { (least.midpoint(target), least.midpoint(target)) };
                continue;
            };
            if failures == 0 && self.estimator.is_loose() {
                failures = usize::from(!self.extend(&set, wanted, &clock.part(TIME.trial)));
            } else if !self.try_set(&set, wanted, |_| true, clock) {
                (target, failures) =
                    (self.estimate_needed(&set, wanted, clock).clamp(target, too_high.max(target)), failures + 1);
            }
        }
        self.drop_needless(least, wanted, 0.0, clock);
        bound
    }

    /// The estimate at which a plan would reach `wanted`, if it fell as far short as the last one did.
    fn estimate_needed(&mut self, failed: &UpgradeSet, wanted: f64, clock: &Clock) -> f64 {
        match (self.refusal.as_ref().map(|it| &it.error), self.estimator.estimate(failed, 0.0, clock)) {
            (Some(&Error::FairnessUnreached { reached, .. }), Some(estimate)) if (estimate / reached).is_finite() => {
                estimate * wanted / reached
            }
            _ => wanted,
        }
    }

    /// The highest estimate seen, and its set.
    pub fn best_estimate(&self) -> &UpgradeSet {
        &self.estimator.best_estimate.0
    }

    /// The purchases of the best set, the most rewarding first.
    pub fn order(&mut self, clock: &Clock) -> Vec<OfferId> {
        self.best.as_ref().map(|best| self.estimator.order(&best.set, clock)).unwrap_or_default()
    }

    fn try_for_more(&mut self, set: &UpgradeSet, clock: &Clock) -> bool {
        let cost = |set: &UpgradeSet| self.variants.catalogue.cost(set);
        // What plans differ by in any case is not worth money.
        let margin = self.best.as_ref().map_or(0.0, |best| if cost(set) > cost(&best.set) { self.gap() } else { 0.0 });
        let to_beat = self.best.as_ref().map_or(-1.0, |best| best.value * (1.0 + margin));
        self.try_set(set, self.goal.floor, |value| value > to_beat, clock)
    }

    /// Plans a set with this floor, and makes it the best if its value is acceptable.
    fn try_set(&mut self, set: &UpgradeSet, floor: f64, accepts: impl Fn(f64) -> bool, clock: &Clock) -> bool {
        let earlier = self.best.as_ref().map(|best| best.plan.clone());
        self.attempt(set, floor, Purpose::Compare, earlier.as_ref(), &accepts, clock)
            .is_some_and(|trial| accepts(trial.value))
    }

    /// The same from an `earlier` plan. Returns the trial, acceptable or not.
    fn attempt(
        &mut self,
        set: &UpgradeSet,
        floor: f64,
        purpose: Purpose,
        earlier: Option<&v1::Plan>,
        accepts: impl Fn(f64) -> bool,
        clock: &Clock,
    ) -> Option<PlannedSet> {
        let options = self.variants.aiming_for(Goal { floor, ..self.goal });
        let result = self.variants.plan(set, options, purpose, earlier, &clock.part(TIME.trial));
        self.estimator.note_plan(set, result.as_ref().map(|plan| self.hints(plan)).unwrap_or_default());
        let plan = result.map_err(|refused| self.refusal = Some(refused)).ok().filter(|plan| !self.skips_more(plan));
        let trial = plan.map(|plan| PlannedSet::new(set.clone(), plan, self.goal));
        let accepted = trial.as_ref().filter(|trial| accepts(trial.value));
        (self.listener)(set, trial.as_ref().map(|trial| trial.value), accepted);
        self.best = accepted.cloned().or(self.best.take());
        trial
    }

    /// Leaving out demands that fixed channels could connect would be an easy way to a higher value.
    fn skips_more(&self, plan: &v1::Plan) -> bool {
        let skipped = |plan: &v1::Plan| plan.demands.iter().filter(|demand| demand.skipped).count();
        let pathless = self.variants.today.scenario.demands.iter().filter(|demand| demand.skipped).count();
        self.best.as_ref().is_some_and(|best| skipped(plan) > pathless.max(skipped(&best.plan)))
    }

    /// The nodes at a plan's leading bottlenecks. A prediction names none, so there its worst route stands in for them.
    fn hints(&self, plan: &v1::Plan) -> Vec<NodeId> {
        let names = Names::of("node", self.variants.network().nodes.iter().map(|node| &node.name));
        let nodes: Vec<&String> = if self.variants.today.scenario.operation.protocol.is_some() {
            let share = |route: &&v1::Route| route.rate_mbps / plan.demands[route.demand as usize].asked_mbps;
            plan.routes
                .iter()
                .min_by(|a, b| share(a).total_cmp(&share(b)))
                .into_iter()
                .flat_map(|it| &it.nodes)
                .collect()
        } else {
            plan.bottlenecks.iter().take(SEARCH.most_hints).flat_map(|it| &it.nodes).collect()
        };
        nodes.into_iter().filter_map(|name| names.get(name)).collect()
    }
}
