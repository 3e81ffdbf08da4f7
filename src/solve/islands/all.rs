//! Takes all islands through one phase after the other, and remembers how each phase ended.

use std::{collections::BTreeMap, time::Instant};

use tracing::info_span;

use super::{outcomes::Outcomes, solver::IslandSolver, whole_sweep};
use crate::{
    model::{Ending, Part, Purpose, Scenario, Settings, Stage},
    solve::{
        best::{Event, Outcome},
        failure::{
            Due, Failure, {self},
        },
        problem::{Goal, Result, holds_floor},
        slots::ordering,
        strategy::Phase,
    },
};

pub struct Islands<'a, 'l> {
    outcomes: Outcomes<'l>,
    solvers: Vec<IslandSolver<'a>>,
    /// How each stage ended when it last ran.
    stage_endings: BTreeMap<Stage, Ending>,
    /// The worst ending of the other work that counts.
    ending: Ending,
}

impl<'a, 'l> Islands<'a, 'l> {
    pub fn new(
        scenario: &'l Scenario,
        settings: &'l Settings,
        parts: &'l [Part],
        solvers: Vec<IslandSolver<'a>>,
        listener: &'l mut dyn FnMut(Event),
    ) -> Self {
        let outcomes = Outcomes::new(scenario, settings, parts, listener);
        Self { outcomes, solvers, stage_endings: BTreeMap::new(), ending: Ending::GapReached }
    }

    /// Whether the plans at hand reach the user's `min_fairness`.
    pub fn hold_floor(&self) -> bool {
        holds_floor(self.outcomes.fairness(), self.outcomes.settings.min_fairness)
    }

    /// Whether the plans at hand meet the minimum rates and the floor, and serve whoever is `due`.
    pub fn are_feasible(&self, due: Due) -> bool {
        let meet_min_rates = self.outcomes.latest.iter().all(|outcome| outcome.plan.meets_min_rates);
        meet_min_rates && self.hold_floor() && (due != Due::Everyone || self.outcomes.fairness() > 0.0)
    }

    /// A phase that is not a stage of the objective.
    pub fn run(&mut self, phase: Phase, deadline: Instant) -> Result<()> {
        let endings = self.outcomes.each(&mut self.solvers, deadline, |solver, incumbent, deadline| {
            Ok(solver.run(phase, incumbent, deadline)?.ending())
        })?;
        if phase == Phase::Feasibility {
            self.outcomes.catch_up(None);
        }
        for ending in endings {
            // The stages go on where the earlier phases have stalled, so of those only a lack of time counts.
            if phase == Phase::Finish || ending == Ending::Time {
                self.ending = self.ending.max(ending);
            }
        }
        Ok(())
    }

    /// One stage of the objective.
    pub fn maximise(&mut self, stage: Stage, deadline: Instant) -> Result<Ending> {
        let _span = info_span!("optimise", ?stage).entered();
        let (settings, whole_fairness) = (self.outcomes.settings, self.outcomes.fairness());
        let endings = self.outcomes.each(&mut self.solvers, deadline, |solver, incumbent, deadline| {
            // Leximin lets each island keep its own fairness; the other objectives hold the whole network's.
            let delivered = match stage {
                Stage::Leximin => incumbent.outcome.fairness_alone.unwrap_or(0.0),
                _ => whole_fairness,
            };
            let goal = Goal::second(settings, delivered).filter(|goal| goal.stage == stage).unwrap_or(Goal::FAIRNESS);
            Ok(solver.maximise(goal, incumbent, deadline)?.ending())
        })?;
        self.outcomes.catch_up(Some(stage));

        let bound = self.outcomes.latest.iter().filter_map(|it| it.bound(stage)).fold(f64::INFINITY, f64::min);
        let mut worst = Ending::GapReached;
        for (ending, outcome) in endings.into_iter().zip(&self.outcomes.latest) {
            // An island that is fairer than the whole network's bound does not hold its gap open.
            let is_fair_enough = stage == Stage::Fairness && outcome.plan.fairness >= bound * (1.0 - settings.gap);
            if ending == Ending::Time || !is_fair_enough {
                worst = worst.max(ending);
            }
        }
        self.stage_endings.insert(stage, worst);
        Ok(worst)
    }

    /// Runs the sweep in place of the stages.
    pub fn sweep(&mut self, deadline: Instant) -> Result<()> {
        self.ending = self.ending.max(whole_sweep::alone(&mut self.outcomes, deadline)?);
        Ok(())
    }

    /// Runs the sweep after the stages, and keeps its plan where it is better. Returns whether the fairness rose.
    pub fn sweep_afterwards(&mut self, deadline: Instant) -> Result<bool> {
        let before = self.outcomes.fairness();
        if whole_sweep::afterwards(&mut self.outcomes, deadline)? == Ending::Time {
            self.ending = Ending::Time;
        }
        Ok(!holds_floor(before, self.outcomes.fairness()))
    }

    /// The outcome for the whole network, unless some island misses its minimum rates.
    pub fn join(mut self) -> Result<Outcome, Failure> {
        let (settings, ending) =
            (self.outcomes.settings, self.stage_endings.into_values().fold(self.ending, Ending::max));
        let refutations: Vec<_> = self.solvers.iter().map(|solver| solver.methods.refutation.as_deref()).collect();
        failure::check_min_rates(self.outcomes.parts, &self.outcomes.latest, &refutations, ending)?;
        let ordering = info_span!("order_slots").entered();
        if settings.purpose == Purpose::Deliver {
            for (solver, outcome) in self.solvers.iter().zip(&mut self.outcomes.latest) {
                ordering::reduce_switches(solver.instance, &mut outcome.plan);
            }
        }
        drop(ordering);
        let mut outcome = self.outcomes.joined();
        let is_proven = outcome.whole_gap(settings.objective).is_some_and(|gap| gap <= settings.gap);
        outcome.ending = if is_proven && ending != Ending::Time { Ending::GapReached } else { ending };
        Ok(outcome)
    }
}
