//! The best plan and bounds so far, and the events that announce them.

use super::Outcome;
use crate::{
    model::{Bottleneck, CLOSED_GAP, Objective, Plan, Settings, Stage, Step, SweepIteration},
    solve::{
        bound::proof::Prices,
        problem::{Goal, Instance, LP_NOISE, threads},
    },
};

/// The methods lend their outcome with an event, and the solve hands one over.
pub enum Event<O = Outcome> {
    ModelBuilt,
    Sweep(SweepIteration),
    /// There is a better plan to fall back on, but nothing to tell the client.
    Checkpoint(O),
    Improved {
        stage: Stage,
        new_plan: bool,
        outcome: O,
    },
}

/// Hears a solve's events, from any of its threads.
pub type Listener<'a> = &'a (dyn Fn(Event) + Sync);

/// Hears the events of one incumbent.
type OwnListener<'a> = &'a (dyn Fn(Event<&Outcome>) + Sync);

pub struct Incumbent<'a> {
    pub outcome: Outcome,
    settings: &'a Settings,
    /// Set once the second stage's quantity is all that is left to improve.
    held: Option<Goal>,
    is_trial: bool,
    /// The bound last announced.
    announced: Option<(Stage, f64)>,
    listener: OwnListener<'a>,
}

impl<'a> Incumbent<'a> {
    /// Goes on from `outcome`.
    pub fn new(outcome: Outcome, settings: &'a Settings, listener: OwnListener<'a>) -> Self {
        let held = Goal::second(settings, 0.0).filter(|_| !settings.objective.maximises_fairness());
        Self { outcome, settings, held, is_trial: false, announced: None, listener }
    }

    pub fn value(&self, stage: Stage) -> f64 {
        self.outcome.plan.value(stage)
    }

    pub fn emit(&self, event: Event<&Outcome>) {
        (self.listener)(event);
    }

    /// From now on, plans are ranked for `goal`.
    pub fn pursue(&mut self, goal: Goal) {
        if goal.stage != Stage::Fairness {
            (self.held, self.outcome.fairness_floor) = (Some(goal), goal.floor);
        }
    }

    /// Makes this the incumbent of a side computation, for which only `goal` counts.
    pub fn pursue_only(&mut self, goal: Goal) {
        (self.held, self.is_trial) = (None, true);
        self.pursue(goal);
    }

    pub fn prefers(&self, new: &Plan) -> bool {
        let old = &self.outcome.plan;
        if new.rates != self.outcome.problem().rates {
            tracing::error!("withholding a plan that was made for other demands");
            return false;
        }
        if !new.meets_min_rates || !old.meets_min_rates {
            return new.meets_min_rates;
        }
        let is_raised = |goal: Goal, new: &Plan, old: &Plan| goal.is_raised(self.settings, new, old);
        let holds = |plan: &Plan| self.held.is_some_and(|goal| goal.is_held_by(plan.fairness));
        match self.held.filter(|_| holds(new) && holds(old)) {
            Some(goal) if is_raised(goal, new, old) || is_raised(goal, old, new) => is_raised(goal, new, old),
            None if holds(new) != holds(old) => holds(new),
            None if is_raised(Goal::FAIRNESS, new, old) || is_raised(Goal::FAIRNESS, old, new) => {
                new.fairness > old.fairness
            }
            _ => is_raised(Goal::throughput(0.0), new, old),
        }
    }

    /// What was worked out about the last plan does not hold for the new one.
    pub fn keep(&mut self, plan: Plan) {
        self.outcome.levels.clear();
        self.outcome.comparison.least_airtime = None;
        self.outcome.plan = plan;
    }

    /// Keeps `plan` if it is the best so far, without a word to the client.
    pub fn offer_quietly(&mut self, plan: &Plan) {
        if self.prefers(plan) {
            self.keep(plan.clone());
            (self.listener)(Event::Checkpoint(&self.outcome));
        }
    }

    /// Keeps and announces `plan` if it is the best so far.
    pub fn offer(&mut self, stage: Stage, plan: Plan) {
        if self.prefers(&plan) {
            self.keep(plan);
            self.announce(stage, true);
        }
    }

    /// Keeps and announces `plan` if it holds the floors of `goal`, for a method that has a better way to rank plans.
    pub fn replace(&mut self, goal: Goal, plan: Plan) {
        if plan.rates == self.outcome.problem().rates && plan.holds_floors(goal.floor) {
            self.keep(plan);
            self.announce(goal.stage, true);
        }
    }

    /// Keeps and announces `plan` though it may be a little worse, and lowers the floor to what it holds.
    pub fn settle_for(&mut self, stage: Stage, plan: Plan) {
        self.outcome.fairness_floor = self.outcome.fairness_floor.min(plan.fairness);
        self.held = self.held.map(|goal| Goal { floor: goal.floor.min(plan.fairness), ..goal });
        self.keep(plan);
        self.announce(stage, true);
    }

    /// Keeps the bound that `prices` prove if it is the tightest so far, and returns whether it is.
    pub fn prove(&mut self, prices: &Prices, instance: &Instance, goal: Goal) -> bool {
        let Some((bound, slope)) = prices.bound_below(self.bound(goal.stage), instance, goal) else { return false };
        let is_tightest = self.outcome.tighten(bound);
        if is_tightest {
            self.explain(goal.stage, prices.bottlenecks(instance, goal.stage, slope));
        }
        // Any prices bound any floor, and those on the way to the best for this one suit a lower floor well.
        if self.reports_trade(instance, goal)
            && let Some((traded, _)) = prices.bound_below(f64::INFINITY, instance, Goal::traded(goal.floor))
        {
            self.outcome.tighten_trade(traded);
        }
        is_tightest
    }

    /// The same, and announces a bound that has fallen.
    pub fn offer_prices(&mut self, prices: &Prices, instance: &Instance, goal: Goal) -> bool {
        let is_tightest = self.prove(prices, instance, goal);
        if is_tightest {
            self.announce_bound(goal.stage);
        }
        is_tightest
    }

    /// Runs `bounds` on a copy of this incumbent, beside `plans` on this one, and then takes over the copy's bounds.
    /// Neither hears of the other before that, so the result is the same whether or not they really run at once.
    pub fn fork<P: Send, B: Send>(
        &mut self,
        stage: Stage,
        plans: impl FnOnce(&mut Incumbent) -> P + Send,
        bounds: impl FnOnce(&mut Incumbent) -> B + Send,
    ) -> (P, B) {
        let mut copy = Incumbent { outcome: self.outcome.clone(), listener: &|_| {}, ..*self };
        let results = threads::join(|| plans(self), threads::traced(|| bounds(&mut copy)));
        self.outcome.take_bounds(copy.outcome);
        self.announce_bound(stage);
        results
    }

    /// Whether the user is to hear what the last percent of fairness costs. Fixed radios get their bounds from side
    /// computations, so here they would have only a crude one.
    fn reports_trade(&self, instance: &Instance, goal: Goal) -> bool {
        goal.stage == Stage::Throughput
            && self.settings.objective == Objective::FairnessThenThroughput
            && Goal::traded(goal.floor).floor > self.settings.min_fairness
            && !self.is_trial
            && !instance.scenario.operation.has_discrete_choices()
    }

    /// Replaces the bottlenecks of `stage`.
    pub fn explain(&mut self, stage: Stage, bottlenecks: Vec<Bottleneck>) {
        self.outcome.bottlenecks.retain(|bottleneck| bottleneck.stage != stage);
        self.outcome.bottlenecks.extend(bottlenecks);
    }

    pub fn bound(&self, stage: Stage) -> f64 {
        self.outcome.bound(stage).unwrap_or(f64::INFINITY)
    }

    /// The value of serving everyone in full, if that is the most there is and the bound allows it.
    pub fn full_service(&self, stage: Stage) -> Option<f64> {
        let in_full = if stage == Stage::Throughput { self.outcome.plan.rates.total() } else { 1.0 };
        (!self.settings.allow_oversupply && self.bound(stage) >= in_full).then_some(in_full)
    }

    /// The value at which a stage that aims for `gap` may stop. While the bound allows everyone to be served in full,
    /// no less will do: users read 99.1% as a shortage, however close to the optimum it is.
    pub fn enough(&self, stage: Stage, gap: f64) -> f64 {
        let within_gap = match self.full_service(stage) {
            Some(in_full) => in_full * (1.0 - LP_NOISE),
            None => self.bound(stage) * (1.0 - gap.max(CLOSED_GAP)),
        };
        // Even without a floor, a plan that leaves someone without traffic is not enough.
        let floor = (self.settings.min_fairness * (1.0 - LP_NOISE / 2.0)).max(f64::MIN_POSITIVE);
        match (stage == Stage::Fairness && floor <= self.bound(stage), self.is_trial) {
            (true, false) if !self.settings.objective.maximises_fairness() => floor,
            (true, false) => within_gap.max(floor),
            _ => within_gap,
        }
    }

    /// Announces the bound if it has fallen by enough to matter beside the gap. Each announcement is checked by the verifier.
    pub fn announce_bound(&mut self, stage: Stage) {
        let Some(bound) = self.outcome.bound(stage) else { return };
        let least_fall = (self.settings.gap / 10.0).clamp(1e-5, 0.01);
        if self.announced.is_none_or(|(last_stage, last)| last_stage != stage || bound < last * (1.0 - least_fall)) {
            self.announce(stage, false);
        }
    }

    pub fn announce(&mut self, stage: Stage, new_plan: bool) {
        let bound = self.outcome.bound(stage);
        self.announced = bound.map(|bound| (stage, bound));
        self.outcome.history.push(Step { stage, c: None, lp_value: None, best_value: self.value(stage), bound });
        (self.listener)(Event::Improved { stage, new_plan, outcome: &self.outcome });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        model::Level,
        solve::{
            routing::routes,
            testing::{first_frame, network},
        },
    };

    #[test]
    fn it_takes_only_plans_for_its_own_demands_and_then_forgets_the_old_levels() {
        let checked = network(1, 20);
        let instance = Instance::new(&checked.scenario, &checked.settings);
        let halved = checked.scenario.asking(|_, demand| (demand.rate / 2.0, 0.0));
        let other = instance.asking(&halved);
        let mut incumbent = Incumbent::new(Outcome::idle(&instance), &checked.settings, &|_| {});
        incumbent.outcome.levels.push(Level {
            share: 0.0,
            bound: None,
            proof: None,
            demands: Vec::new(),
            bottlenecks: Vec::new(),
        });

        incumbent.offer_quietly(&routes::without_lp(&first_frame(&other)));
        assert!(incumbent.outcome.plan.routes.is_empty() && incumbent.outcome.levels.len() == 1);
        incumbent.offer_quietly(&routes::without_lp(&first_frame(&instance)));
        assert!(!incumbent.outcome.plan.routes.is_empty() && incumbent.outcome.levels.is_empty());
    }
}
