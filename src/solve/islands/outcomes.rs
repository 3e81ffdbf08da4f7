//! Shares out work on the islands to threads, keeps the latest outcome of each, and reports on them as one.

use std::{
    sync::{Mutex, PoisonError},
    time::Instant,
};

use super::join;
use crate::{
    model::{Ending, Part, Plan, Scenario, Settings, Stage},
    solve::{
        best::{Event, Incumbent, Listener, Outcome},
        problem::{Clock, Result, quietly, threads},
    },
};

/// With several islands, at most one part in this many of the time goes into telling the listener.
const REPORTING_SHARE: u32 = 10;

/// Most islands finish early, so each may use this multiple of its proportional part of the time left.
const TIME_GENEROSITY: f64 = 3.0;

/// But even a small one gets this share of it, and a large one leaves as much for the others as it takes.
const LEAST_TIME_SHARE: f64 = 0.125;
const MOST_TIME_SHARE: f64 = 0.5;

pub struct Outcomes<'a> {
    pub scenario: &'a Scenario,
    pub settings: &'a Settings,
    pub parts: &'a [Part],
    /// The latest of each island.
    pub latest: Vec<Outcome>,
    /// What was found for the network as a whole.
    pub whole: Outcome,
    pub listener: Listener<'a>,
    /// The stage, value and bound last announced.
    announced: Option<(Stage, f64, Option<f64>)>,
    next_report: Instant,
}

/// What an island's solver has to tell: the stage that improved and whether by a new plan, if it is news at all.
type News = Option<(Stage, bool)>;

/// The work on one island, with its solver, its incumbent and its clock.
pub trait Work<Solver>: Fn(&mut Solver, &mut Incumbent, &Clock) -> Result<Ending> + Sync {}
impl<Solver, F: Fn(&mut Solver, &mut Incumbent, &Clock) -> Result<Ending> + Sync> Work<Solver> for F {}

impl<'a> Outcomes<'a> {
    pub fn new(scenario: &'a Scenario, settings: &'a Settings, parts: &'a [Part], listener: Listener<'a>) -> Self {
        let idle =
            |scenario: &Scenario| Outcome::of(Plan::empty(scenario, settings.period, scenario.operation.today.clone()));
        let latest = parts.iter().map(|part| idle(&part.scenario)).collect();
        Self {
            scenario,
            settings,
            parts,
            latest,
            whole: idle(scenario),
            listener,
            announced: None,
            next_report: Instant::now(),
        }
    }

    pub fn joined(&self) -> Outcome {
        join::outcome(self.scenario, self.settings, self.parts, &self.latest, &self.whole)
    }

    pub fn fairness(&self) -> f64 {
        self.latest.iter().map(|it| it.plan.fairness).fold(f64::INFINITY, f64::min)
    }

    /// Does `work` on each island. Those that the clock cuts short share what time the others
    /// leave. Returns each island's ending.
    pub fn each<Solver: Send>(
        &mut self,
        solvers: &mut [Solver],
        clock: &Clock,
        work: impl Work<Solver>,
    ) -> Result<Vec<Ending>> {
        let mut endings = vec![Ending::GapReached; solvers.len()];
        self.pass(solvers.iter_mut().enumerate().collect(), clock, &work, &mut endings)?;
        let hurried: Vec<_> =
            solvers.iter_mut().enumerate().filter(|&(island, _)| endings[island] == Ending::Time).collect();
        if self.parts.len() > 1 && !hurried.is_empty() && !clock.is_over() {
            self.pass(hurried, clock, &work, &mut endings)?;
        }
        Ok(endings)
    }

    fn pass<Solver: Send>(
        &mut self,
        jobs: Vec<(usize, &mut Solver)>,
        clock: &Clock,
        work: &impl Work<Solver>,
        endings: &mut [Ending],
    ) -> Result<()> {
        let (settings, is_alone) = (self.settings, self.parts.len() == 1);
        let threads = settings.threads.min(jobs.len());
        let size = |island: usize| self.parts[island].nodes.len() as f64;
        let (mut size_left, count): (f64, _) = (jobs.iter().map(|&(island, _)| size(island)).sum(), jobs.len());
        let job = |(place, (island, solver)): (usize, (usize, _))| {
            let share =
                (TIME_GENEROSITY * threads as f64 * size(island) / size_left).clamp(LEAST_TIME_SHARE, MOST_TIME_SHARE);
            size_left -= size(island);
            (island, solver, self.latest[island].clone(), if place + threads >= count { 1.0 } else { share })
        };
        let queue = Mutex::new(jobs.into_iter().enumerate().map(job).collect::<Vec<_>>().into_iter());
        let shared = Mutex::new((self, endings));
        let lock = || shared.lock().unwrap_or_else(PoisonError::into_inner);
        // Each thread takes one island after the other, so that no island waits inside the work on another.
        let serve = |_| {
            let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
            while let Some((island, solver, outcome, share)) = next() {
                let listener = |event: Event<&Outcome>| match event {
                    Event::Checkpoint(outcome) => lock().0.note(island, outcome, None),
                    Event::Improved { stage, new_plan, outcome } => {
                        lock().0.note(island, outcome, Some((stage, new_plan)))
                    }
                    Event::ModelBuilt | Event::Sweep(_) => {}
                };
                let mut incumbent = Incumbent::new(outcome, settings, &listener);
                let mut run = || work(solver, &mut incumbent, &clock.part(share));
                let result = if is_alone { run() } else { quietly(run) };
                let (outcomes, endings) = &mut *lock();
                outcomes.latest[island] = incumbent.outcome;
                endings[island] = result?;
            }
            Ok(())
        };
        threads::map(threads, serve).into_iter().collect()
    }

    /// Takes over what an island has found so far.
    fn note(&mut self, island: usize, outcome: &Outcome, news: News) {
        self.latest[island].clone_from(outcome);
        if self.parts.len() == 1 || Instant::now() >= self.next_report {
            self.report(news);
        }
    }

    /// Tells the listener what it has not heard yet of `stage`.
    pub fn catch_up(&mut self, stage: Option<Stage>) {
        if self.parts.len() > 1 {
            self.report(stage.map(|stage| (stage, true)));
        }
    }

    fn report(&mut self, news: News) {
        let (started, outcome) = (Instant::now(), self.joined());
        let state = news.map(|(stage, _)| (stage, outcome.plan.value(stage), outcome.bound(stage)));
        match news.filter(|_| self.parts.len() == 1 || state != self.announced) {
            Some((stage, new_plan)) => {
                let has_risen = state.map(|(stage, value, _)| (stage, value))
                    != self.announced.map(|(stage, value, _)| (stage, value));
                (self.listener)(Event::Improved {
                    stage,
                    new_plan: if self.parts.len() == 1 { new_plan } else { has_risen },
                    outcome,
                });
                self.announced = state;
            }
            None => (self.listener)(Event::Checkpoint(outcome)),
        }
        self.next_report = Instant::now() + REPORTING_SHARE * started.elapsed();
    }
}
