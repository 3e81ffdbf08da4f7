//! Takes all islands through one phase after the other, and remembers how each phase ended.

use std::collections::BTreeMap;

use tracing::info_span;

use super::{outcomes::Outcomes, reroute, solver::IslandSolver, whole_sweep};
use crate::{
    model::{DemandId, Ending, Part, Scenario, Settings, Stage, holds_floor},
    solve::{
        best::{Listener, Outcome},
        failure::{self, Due, Failure},
        problem::{Clock, Goal, Result},
        strategy::Phase,
        today,
    },
};

pub struct Islands<'a, 'l> {
    outcomes: Outcomes<'l>,
    solvers: Vec<IslandSolver<'a>>,
    /// How each stage ended when it last ran, and the gap that this left on the island where it is widest.
    stage_endings: BTreeMap<Stage, (Ending, f64)>,
    /// How the sweep in place of the stages ended, and the phases that no stage goes on from.
    sweep_ending: Ending,
    phase_endings: BTreeMap<Phase, Ending>,
}

impl<'a, 'l> Islands<'a, 'l> {
    pub fn new(
        scenario: &'l Scenario,
        settings: &'l Settings,
        parts: &'l [Part],
        solvers: Vec<IslandSolver<'a>>,
        listener: Listener<'l>,
    ) -> Self {
        let outcomes = Outcomes::new(scenario, settings, parts, listener);
        Self {
            outcomes,
            solvers,
            stage_endings: BTreeMap::new(),
            sweep_ending: Ending::GapReached,
            phase_endings: BTreeMap::new(),
        }
    }

    /// Whether the plans at hand meet the minimum rates and the floor, and serve whoever is `due`.
    pub fn are_feasible(&self, due: Due) -> bool {
        let meet_min_rates = self.outcomes.latest.iter().all(|outcome| outcome.plan.meets_min_rates);
        let fairness = self.outcomes.fairness();
        meet_min_rates
            && holds_floor(fairness, self.outcomes.settings.min_fairness)
            && (due != Due::Everyone || fairness > 0.0)
    }

    /// A phase that is not a stage of the objective.
    pub fn run(&mut self, phase: Phase, clock: &Clock) -> Result<()> {
        let endings = self.outcomes.each(&mut self.solvers, clock, |solver, incumbent, clock| {
            Ok(solver.run(phase, incumbent, clock)?.ending())
        })?;
        if phase == Phase::Feasibility {
            self.outcomes.catch_up(None);
        }
        if matches!(phase, Phase::Finish | Phase::Rescue | Phase::Order | Phase::Delays | Phase::Explain) {
            self.phase_endings.insert(phase, endings.into_iter().max().unwrap_or(Ending::GapReached));
        }
        Ok(())
    }

    /// Why the widest gap was left open, unless the clock has cut anything short that counts.
    pub fn ending(&self) -> Ending {
        let of_stages = decisive(self.stage_endings.values().copied()).0;
        self.phase_endings.values().copied().fold(of_stages.max(self.sweep_ending), Ending::max)
    }

    /// One stage of the objective, unless it has already run to its end.
    pub fn maximise(&mut self, stage: Stage, clock: &Clock) -> Result<()> {
        if self.stage_endings.get(&stage).is_some_and(|&(ending, _)| ending != Ending::Time) {
            return Ok(());
        }
        let served_before: Vec<_> = self.outcomes.latest.iter().map(|it| it.plan.served.clone()).collect();
        let _span = info_span!("optimise", ?stage).entered();
        let (settings, whole_fairness) = (self.outcomes.settings, self.outcomes.fairness());
        let endings = self.outcomes.each(&mut self.solvers, clock, |solver, incumbent, clock| {
            // Leximin lets each island keep its own fairness; the other objectives hold the whole network's.
            let delivered = match stage {
                Stage::Leximin => incumbent.outcome.fairness_alone.unwrap_or(0.0),
                _ => whole_fairness,
            };
            let goal = Goal::second(settings, delivered).filter(|goal| goal.stage == stage).unwrap_or(Goal::FAIRNESS);
            Ok(solver.maximise(goal, incumbent, clock)?.ending())
        })?;
        self.outcomes.catch_up(Some(stage));
        // The later stages build on this one's plan, so they must run again if it has changed.
        if !self.outcomes.latest.iter().map(|it| &it.plan.served).eq(&served_before) {
            self.stage_endings.retain(|&other, _| other < stage);
        }

        let bound = self.outcomes.latest.iter().filter_map(|it| it.bound(stage)).fold(f64::INFINITY, f64::min);
        let mut open = Vec::new();
        for (ending, outcome) in endings.into_iter().zip(&self.outcomes.latest) {
            // An island that is fairer than the whole network's bound does not hold its gap open.
            let is_fair_enough = stage == Stage::Fairness && outcome.plan.fairness >= bound * (1.0 - settings.gap);
            if !is_fair_enough && outcome.gap(stage).is_none_or(|gap| gap > settings.gap) {
                open.push((ending, outcome.gap(stage).unwrap_or(1.0)));
            }
        }
        self.stage_endings.insert(stage, decisive(open.into_iter()));
        Ok(())
    }

    /// Keeps the figures of today's channels for comparison, and their plan as the one to beat. Its bounds hold only
    /// without retunes, and are dropped.
    pub fn start_from_today(&mut self, result: Result<Outcome, Failure>) {
        self.outcomes.whole.comparison.today = today::figures(&result);
        let Ok(today) = result else { return };
        self.outcomes.whole.comparison.today_served.clone_from(&today.plan.served);
        let plans = self.outcomes.scenario.split_plan(self.outcomes.parts, &today.plan);
        for (solver, plan) in self.solvers.iter_mut().zip(plans) {
            solver.methods.today = Some(plan);
        }
    }

    /// Runs the sweep in place of the stages.
    pub fn sweep(&mut self, clock: &Clock) -> Result<()> {
        self.sweep_ending = whole_sweep::alone(&mut self.outcomes, clock)?;
        Ok(())
    }

    /// Keeps the plan of the sweep that ran beside the stages where it is better. Returns whether the fairness rose.
    pub fn compare_with(&mut self, swept: Outcome, clock: &Clock) -> Result<bool> {
        let before = self.outcomes.fairness();
        whole_sweep::compare(&mut self.outcomes, swept, clock)?;
        let is_fairer = !holds_floor(before, self.outcomes.fairness());
        if is_fairer {
            self.stage_endings.remove(&Stage::Throughput);
        }
        Ok(is_fairer)
    }

    /// Routes the final schedule once more, if there is time. A replan has chosen its routes to stay near the installed ones.
    pub fn reroute(&mut self, clock: &Clock) -> Result<()> {
        if self.outcomes.scenario.operation.installed.is_some() || clock.is_over() {
            Ok(())
        } else {
            reroute::run(&mut self.outcomes, &mut self.solvers, clock)
        }
    }

    /// The demands for which no slots could be reserved.
    pub fn blamed_for_delays(&self) -> Vec<DemandId> {
        let islands = self.solvers.iter().zip(self.outcomes.parts);
        islands.flat_map(|(solver, part)| solver.methods.unreserved.iter().map(|&id| part.demands[id])).collect()
    }

    /// The outcome for the whole network, unless some island misses its minimum rates.
    pub fn join(self) -> Result<Outcome, Failure> {
        let (settings, ending) = (self.outcomes.settings, self.ending());
        let refutations: Vec<_> = self.solvers.iter().map(|solver| solver.methods.refutation.as_deref()).collect();
        failure::check_min_rates(self.outcomes.parts, &self.outcomes.latest, &refutations, ending)?;
        let mut outcome = self.outcomes.joined();
        let is_proven = outcome.whole_gap(settings.objective).is_some_and(|gap| gap <= settings.gap);
        outcome.ending = if is_proven && ending != Ending::Time { Ending::GapReached } else { ending };
        Ok(outcome)
    }
}

/// Of some endings with their gaps: the one that the user can do most about.
fn decisive(endings: impl Iterator<Item = (Ending, f64)>) -> (Ending, f64) {
    let rank = |&(ending, gap): &(Ending, f64)| (ending == Ending::Time, ending != Ending::GapReached, gap.to_bits());
    endings.max_by_key(rank).unwrap_or((Ending::GapReached, 0.0))
}
