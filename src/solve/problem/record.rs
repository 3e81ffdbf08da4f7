//! The best plan and bounds so far, and the events that announce them.

use super::{Goal, TOLERANCE};
use crate::model::{Bottleneck, CLOSED_GAP, Ending, Objective, Outcome, Plan, Settings, Stage, Step, SweepIteration};

pub enum Event<'a> {
    ModelBuilt,
    Sweep(SweepIteration),
    /// There is a better plan to fall back on, but nothing to tell the client.
    Checkpoint(&'a Outcome),
    Improved {
        stage: Stage,
        new_plan: bool,
        outcome: &'a Outcome,
    },
}

pub struct Record<'a> {
    pub outcome: Outcome,
    settings: &'a Settings,
    /// Set once throughput is all that is left to improve.
    floor: Option<f64>,
    /// The bound last announced.
    announced: Option<(Stage, f64)>,
    /// An LP has shown that every demand can get something, given enough slots.
    pub all_servable: bool,
    listener: &'a mut dyn FnMut(Event),
}

impl<'a> Record<'a> {
    pub fn new(settings: &'a Settings, listener: &'a mut dyn FnMut(Event)) -> Self {
        let outcome = Outcome {
            plan: Plan::empty(settings.period, Default::default()),
            fairness_bound: None,
            throughput_bound: None,
            fairness_floor: 0.0,
            bottlenecks: Vec::new(),
            sweeps: Vec::new(),
            history: Vec::new(),
            ending: Ending::Time,
            comparison: Default::default(),
        };
        let floor = (settings.objective == Objective::Throughput).then_some(settings.min_fairness);
        Self { outcome, settings, floor, announced: None, all_servable: false, listener }
    }

    pub fn value(&self, stage: Stage) -> f64 {
        self.outcome.plan.value(stage)
    }

    pub fn emit(&mut self, event: Event) {
        (self.listener)(event);
    }

    /// From now on, plans that hold `floor` are ranked by throughput alone.
    pub fn hold(&mut self, floor: f64) {
        self.floor = Some(floor);
        self.outcome.fairness_floor = floor;
    }

    pub fn prefers(&self, new: &Plan) -> bool {
        let old = &self.outcome.plan;
        let holds = |plan: &Plan| self.floor.is_some_and(|floor| Goal::throughput(floor).is_held_by(plan.fairness));
        let above = |stage: Stage, one: &Plan, other: &Plan| one.value(stage) > other.value(stage) * (1.0 + TOLERANCE);
        let equally_fair = !above(Stage::Fairness, new, old) && !above(Stage::Fairness, old, new);
        if (holds(new) && holds(old)) || (equally_fair && holds(new) == holds(old)) {
            above(Stage::Throughput, new, old)
        } else {
            new.fairness > old.fairness
        }
    }

    /// Keeps `plan` if it is the best so far, without a word to the client.
    pub fn offer_quietly(&mut self, plan: &Plan) {
        if self.prefers(plan) {
            self.outcome.plan = plan.clone();
            (self.listener)(Event::Checkpoint(&self.outcome));
        }
    }

    /// Keeps and announces `plan` if it is the best so far.
    pub fn offer(&mut self, stage: Stage, plan: Plan) {
        if self.prefers(&plan) {
            self.outcome.plan = plan;
            self.announce(stage, true);
        }
    }

    /// Keeps `bound` if it is the tightest so far, and returns whether it is.
    pub fn tighten(&mut self, stage: Stage, bound: f64) -> bool {
        let best = match stage {
            Stage::Fairness => &mut self.outcome.fairness_bound,
            Stage::Throughput => &mut self.outcome.throughput_bound,
        };
        if !bound.is_finite() || best.is_some_and(|best| best <= bound) {
            return false;
        }
        *best = Some(bound);
        true
    }

    /// Replaces the bottlenecks of `stage`.
    pub fn explain(&mut self, stage: Stage, bottlenecks: Vec<Bottleneck>) {
        self.outcome.bottlenecks.retain(|bottleneck| bottleneck.stage != stage);
        self.outcome.bottlenecks.extend(bottlenecks);
    }

    pub fn bound(&self, stage: Stage) -> f64 {
        self.outcome.bound(stage).unwrap_or(f64::INFINITY)
    }

    /// The value at which a stage that aims for `gap` may stop.
    pub fn enough(&self, stage: Stage, gap: f64) -> f64 {
        let within_gap = self.bound(stage) * (1.0 - gap.max(CLOSED_GAP));
        let floor = self.settings.min_fairness * (1.0 - TOLERANCE / 2.0);
        match (stage, self.settings.objective) {
            (Stage::Fairness, Objective::Throughput) if floor <= self.bound(stage) => floor,
            (Stage::Fairness, _) if floor <= self.bound(stage) => within_gap.max(floor),
            _ => within_gap,
        }
    }

    /// Announces the bound if it has fallen by more than noise.
    pub fn announce_bound(&mut self, stage: Stage) {
        let Some(bound) = self.outcome.bound(stage) else { return };
        if self.announced.is_none_or(|(last_stage, last)| last_stage != stage || bound < last * (1.0 - 1e-5)) {
            self.announce(stage, false);
        }
    }

    pub fn announce(&mut self, stage: Stage, new_plan: bool) {
        let bound = self.outcome.bound(stage);
        self.announced = bound.map(|bound| (stage, bound));
        self.outcome.history.push(Step { stage, c: None, lp_value: None, best_value: self.value(stage), bound });
        (self.listener)(Event::Improved { stage, new_plan, outcome: &self.outcome });
    }

    pub fn holds_min_fairness(&self) -> bool {
        Goal::throughput(self.settings.min_fairness).is_held_by(self.outcome.plan.fairness)
    }
}
