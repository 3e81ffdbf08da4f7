//! A plan with all that is known about it.

use std::{collections::BTreeMap, sync::Arc};

use crate::{
    model::{
        Bottleneck, Claim, Comparison, Ending, IslandOutcome, IslandProofs, Level, Objective, Plan, Proof, Scenario,
        Stage, Step, SweepResult, relative_gap,
    },
    solve::{
        bound::Bound,
        problem::{Clock, Goal, Instance, Problem},
    },
};

#[derive(Debug, Clone)]
pub struct Outcome {
    pub plan: Plan,
    /// What `plan` is a plan of, and what the bounds hold for.
    problem: Problem,
    /// In the order of [`Stage::ALL`]. Leximin has its bounds in `levels`.
    bounds: [Option<Bound>; 4],
    /// The tightest for [`Goal::traded`].
    traded_proof: Option<Bound>,
    /// For a layout: the bounds on fairness and throughput that also hold for radios that hop.
    pub hopping_bounds: Vec<Bound>,
    /// Present if the bound on some island's fairness is below `min_fairness`.
    pub refutation: Option<IslandProofs>,
    /// The fairness held in the second stage.
    pub fairness_floor: f64,
    /// The fairness before the second stage, if it was maximised.
    pub fairness_alone: Option<f64>,
    pub bottlenecks: Vec<Bottleneck>,
    pub levels: Vec<Level>,
    pub sweeps: Vec<SweepResult>,
    pub history: Vec<Step>,
    pub ending: Ending,
    /// The clock cut some step short, so the result is not repeatable.
    pub is_timing_dependent: bool,
    pub comparison: Comparison,
    /// Empty in an island's own outcome.
    pub islands: Vec<IslandOutcome>,
}

impl Outcome {
    /// Nothing is known but `plan`, of the problem as the user states it.
    pub fn of(plan: Plan) -> Self {
        Self::of_problem(Problem::stated(plan.rates.clone()), plan)
    }

    /// No traffic yet, for whatever problem `instance` is.
    pub fn idle(instance: &Instance) -> Self {
        let channels = instance.problem.layout().channels.clone();
        Self::of_problem(instance.problem.clone(), Plan::empty(instance.scenario, instance.settings.period, channels))
    }

    fn of_problem(problem: Problem, plan: Plan) -> Self {
        Self {
            plan,
            problem,
            bounds: Default::default(),
            traded_proof: None,
            hopping_bounds: Vec::new(),
            refutation: None,
            fairness_floor: 0.0,
            fairness_alone: None,
            bottlenecks: Vec::new(),
            levels: Vec::new(),
            sweeps: Vec::new(),
            history: Vec::new(),
            ending: Ending::Time,
            is_timing_dependent: false,
            comparison: Comparison::default(),
            islands: Vec::new(),
        }
    }

    /// A whole network's outcome with another plan, which may be a little less fair. The proofs stay, since any prices
    /// bound the plans of any floor.
    pub fn with_plan(&self, scenario: &Scenario, plan: Plan) -> Self {
        let mut outcome = Self { fairness_floor: self.fairness_floor.min(plan.fairness), plan, ..self.clone() };
        for island in &mut outcome.islands {
            island.values = outcome.plan.values_for(scenario, &island.demands);
            island.levels.clear();
            island.proofs.retain(|claim, _| !matches!(claim, Claim::Level(_)));
        }
        outcome.comparison.least_airtime = None;
        // The search has not been looking for a better plan at this floor.
        outcome.ending = outcome.ending.max(Ending::Stalled);
        outcome
    }

    pub fn timed_by(self, clock: &Clock) -> Self {
        Self { is_timing_dependent: self.ending == Ending::Time || !clock.is_repeatable(), ..self }
    }

    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Whether this is an outcome of `scenario` as stated, and not of some variant that a method solved on the side.
    pub fn is_for(&self, scenario: &Scenario) -> bool {
        self.problem.relaxes(&Problem::stated(scenario.rates()))
    }

    /// The bound on the plans that hold [`Self::fairness_floor`].
    pub fn bound(&self, stage: Stage) -> Option<f64> {
        self.proof(stage)?.value_for(&self.problem, self.fairness_floor)
    }

    /// The same with what it is a bound on, for handing it to another outcome.
    pub fn proof(&self, stage: Stage) -> Option<&Bound> {
        self.bounds[stage as usize].as_ref()
    }

    /// Keeps `bound` if it holds for this problem and is the tightest so far. Returns whether it was kept.
    pub fn tighten(&mut self, mut bound: Bound) -> bool {
        let (stage, value) = (bound.stage(), bound.value_for(&self.problem, self.fairness_floor));
        let is_tightest = value.is_some_and(|value| self.bound(stage).is_none_or(|known| value < known));
        if is_tightest {
            if let Some(older) = self.proof(stage) {
                bound.fall_back_on(older);
            }
            self.bounds[stage as usize] = Some(bound);
        }
        is_tightest
    }

    /// Takes the bounds and bottlenecks of a copy of this outcome that has gone on to tighten them.
    pub fn take_bounds(&mut self, copy: Self) {
        (self.bounds, self.traded_proof, self.bottlenecks) = (copy.bounds, copy.traded_proof, copy.bottlenecks);
    }

    /// [`Self::tighten`] for the throughput at a floor a little below [`Self::fairness_floor`].
    pub fn tighten_trade(&mut self, mut bound: Bound) {
        let value_of = |bound: &Bound| bound.value_for(&self.problem, Goal::traded(self.fairness_floor).floor);
        if value_of(&bound)
            .is_some_and(|value| self.traded_proof.as_ref().and_then(value_of).is_none_or(|known| value < known))
        {
            if let Some(older) = &self.traded_proof {
                bound.fall_back_on(older);
            }
            self.traded_proof = Some(bound);
        }
    }

    /// For each bound of an island's own outcome: its proof, and then any weaker ones that are easier to check.
    pub fn proofs(&self) -> BTreeMap<Claim, Vec<Arc<Proof>>> {
        let of_stages = self.bounds.iter().flatten().filter_map(|bound| Some((Claim::of(bound.stage())?, bound)));
        let hopping = self.hopping_bounds.iter().map(|bound| match bound.stage() {
            Stage::Fairness => (Claim::HoppingFairness, bound),
            _ => (Claim::HoppingThroughput, bound),
        });
        let bounds =
            of_stages.chain(hopping).chain(self.traded_proof.iter().map(|bound| (Claim::TradedThroughput, bound)));
        let levels = self
            .levels
            .iter()
            .enumerate()
            .filter_map(|(place, level)| Some((Claim::Level(place), vec![level.proof.clone()?])));
        bounds.map(|(claim, bound)| (claim, bound.proofs().to_vec())).chain(levels).collect()
    }

    /// For leximin, the widest gap of any island's level.
    pub fn gap(&self, stage: Stage) -> Option<f64> {
        if stage != Stage::Leximin {
            return self.bound(stage).map(|bound| relative_gap(self.plan.value(stage), bound));
        }
        let of_levels = |levels: &[Level]| widest(levels.iter().map(|it| Some(relative_gap(it.share, it.bound?))));
        if self.islands.is_empty() {
            of_levels(&self.levels)
        } else {
            widest(self.islands.iter().map(|it| of_levels(&it.levels)))
        }
    }

    /// The widest gap of what the objective maximises.
    pub fn whole_gap(&self, objective: Objective) -> Option<f64> {
        widest(objective.stages().map(|stage| self.gap(stage)))
    }
}

/// Nothing if there are no gaps, or one is unknown.
fn widest(gaps: impl Iterator<Item = Option<f64>>) -> Option<f64> {
    gaps.reduce(|a, b| Some(a?.max(b?))).flatten()
}
