//! Takes one island through the rows of the strategy table.

use crate::{
    model::{Part, Scenario, Stage},
    solve::{
        Ending,
        best::Incumbent,
        failure::Failure,
        methods::{
            Method, Methods, Stop, Task,
            channels::{LayoutSearch, SearchSpace},
            columns,
        },
        problem::{Clock, Goal, Instance, Result, WarmStart},
        strategy::{Phase, Situation, TABLE},
    },
};

pub struct IslandSolver<'a> {
    pub instance: &'a Instance<'a>,
    pub methods: Methods<'a>,
    /// That of the last stage that has run.
    last_goal: Option<Goal>,
    /// Why the search for a plan with the minimum rates stopped.
    feasibility: Stop,
    /// Every method that has run.
    history: Vec<Method>,
}

/// A solver for each island. Fails if no fixed channels are found that give every demand a path.
pub fn solvers<'a>(
    scenario: &Scenario,
    parts: &[Part],
    instances: &'a [Instance<'a>],
    spaces: &'a [Option<SearchSpace<'a>>],
    warm_start: Option<&WarmStart>,
    clock: &Clock,
) -> Result<Vec<IslandSolver<'a>>, Failure> {
    let mut warm_starts = warm_start.map(|whole| whole.split(scenario, parts)).unwrap_or_default().into_iter();
    let (mut solvers, mut demands, mut channels) = (Vec::new(), Vec::new(), scenario.operation.today.clone());
    for ((part, instance), space) in parts.iter().zip(instances).zip(spaces) {
        let (warm_start, mut layouts) = (warm_starts.next(), None);
        if let Some(space) = space {
            let search = LayoutSearch::new(space, warm_start.as_ref().map(|it| &it.plan), clock)?;
            let (left_out, tuned) = search.connection();
            demands.extend(left_out.into_iter().map(|id| part.demands[id]));
            channels.extend(part.whole_channels(&tuned));
            layouts = Some(search);
        }
        solvers.push(IslandSolver {
            instance,
            methods: Methods::new(warm_start, layouts),
            last_goal: None,
            feasibility: Stop::Done,
            history: Vec::new(),
        });
    }
    if demands.is_empty() { Ok(solvers) } else { Err(Failure::Unconnected { demands, channels }) }
}

impl IslandSolver<'_> {
    /// A phase that is not a stage of the objective.
    pub fn run(&mut self, phase: Phase, incumbent: &mut Incumbent, clock: &Clock) -> Result<Stop> {
        let goal = match self.last_goal {
            Some(last) if phase >= Phase::Finish => last,
            _ => Goal::first(self.instance.settings),
        };
        let stop = self.follow_table(phase, goal, incumbent, clock)?;
        if phase == Phase::Feasibility {
            self.feasibility = stop;
        }
        Ok(stop)
    }

    /// One stage of the objective.
    pub fn maximise(&mut self, goal: Goal, incumbent: &mut Incumbent, clock: &Clock) -> Result<Stop> {
        if self.is_hopeless(incumbent) {
            return Ok(self.feasibility);
        }
        incumbent.pursue(goal);
        columns::prove_crudely(self.instance, goal, incumbent);
        // The search for channels must find its own way to the warm start's layout.
        if self.methods.layouts.is_none() {
            self.offer_warm_start(incumbent);
        }
        incumbent.announce(goal.stage, true);

        let phase = if goal.stage == Stage::Leximin { Phase::Levels } else { Phase::Maximise };
        let mut stop = self.follow_table(phase, goal, incumbent, clock)?;
        if stop.ending() == Ending::Stalled && self.methods.balancer.blames_slots(goal, incumbent) {
            stop = Stop::Slots;
        }
        self.last_goal = Some(goal);
        if let Some(today) = &self.methods.today {
            incumbent.offer_quietly(today);
        }
        self.offer_warm_start(incumbent);
        if goal.stage == Stage::Fairness && self.instance.settings.objective.maximises_fairness() {
            // When the stage runs again, leximin may have given up a little of what it reached before.
            let before = incumbent.outcome.fairness_alone.unwrap_or(0.0);
            incumbent.outcome.fairness_alone = Some(before.max(incumbent.value(Stage::Fairness)));
        }
        Ok(stop)
    }

    /// Returns why the last method stopped, unless the clock cut an earlier one short.
    fn follow_table(&mut self, phase: Phase, goal: Goal, incumbent: &mut Incumbent, clock: &Clock) -> Result<Stop> {
        let (instance, is_first_stage) = (self.instance, self.last_goal.is_none());
        let mut stops = Vec::new();
        for row in TABLE {
            let (plan, gap_left) = (&incumbent.outcome.plan, incumbent.outcome.gap(goal.stage).unwrap_or(1.0));
            let (bound, may_all_fit) = (incumbent.bound(goal.stage), incumbent.full_service(goal.stage).is_some());
            let now = Situation {
                instance,
                goal,
                plan,
                bound,
                gap_left,
                may_all_fit,
                is_first_stage,
                history: &self.history,
                stops: &stops,
            };
            if !row.applies(phase, &now) {
                continue;
            }
            let own = clock.part(row.time_share);
            let stop =
                self.methods.run(row.method, Task { instance, goal, effort: row.effort, clock: &own }, incumbent)?;
            let stop = if own.was_cut_short() { Stop::Time } else { stop };
            tracing::debug!(method = ?row.method, ?stop, value = incumbent.value(goal.stage), "a method stopped");
            stops.push((row.method, stop));
            self.history.push(row.method);
        }
        let decisive = |stop: Stop| stops.iter().find(|it| it.1 == stop);
        Ok(decisive(Stop::Time).or(decisive(Stop::Restrained)).or(stops.last()).map_or(Stop::Done, |it| it.1))
    }

    fn offer_warm_start(&self, incumbent: &mut Incumbent) {
        if let Some(WarmStart { plan, is_valid: true }) = &self.methods.warm_start {
            incumbent.offer_quietly(plan);
        }
    }

    /// Whether there is nothing to improve, since the minimum rates are out of reach.
    fn is_hopeless(&self, incumbent: &Incumbent) -> bool {
        let may_choose_better = self.methods.layouts.is_some() && self.methods.refutation.is_none();
        !incumbent.outcome.plan.meets_min_rates && !may_choose_better
    }
}
