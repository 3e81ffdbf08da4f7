//! One island, intact and after each failure in it.

use std::{
    collections::BTreeMap,
    time::{Duration, Instant},
};

use crate::{
    api::{Error, Refused, bounds::BoundChecker},
    model::{
        Claim, DemandId, Difficulty, NodeId, Objective, Part, Plan, Purpose, Route, Scenario, Settings, Stage,
        holds_floor,
    },
    planning::{
        advice::{damage::Fault, settings::OUTAGES},
        warm_start::warm_start,
    },
    solve,
    solve::{Clock, Failure, Mendable, Mender, Outcome, WarmStart, quietly},
    verify,
    verify::{ProofChecker, Quantity, Rule, Steps, Violations},
};

/// What some demands get, in figures that add up across islands.
#[derive(Clone, Copy)]
pub struct Tally {
    pub fairness: f64,
    /// Infinite if there is none.
    pub bound: f64,
    demands: f64,
    shares: f64,
    /// In Mbit/s.
    asked: f64,
    served: f64,
    /// The logarithms of the shares, weighted by the rates asked.
    logarithms: f64,
    pub misses_floors: bool,
}

impl Tally {
    pub const EMPTY: Self = Self {
        fairness: f64::INFINITY,
        bound: f64::INFINITY,
        demands: 0.0,
        shares: 0.0,
        asked: 0.0,
        served: 0.0,
        logarithms: 0.0,
        misses_floors: false,
    };

    fn of(scenario: &Scenario, outcome: &Outcome, settings: &Settings) -> Self {
        let (plan, asked) = (&outcome.plan, scenario.planned_demands().map(|(_, demand)| demand.rate).sum::<f64>());

        Self {
            fairness: plan.fairness,
            bound: fairness_bound(scenario, settings, outcome).unwrap_or(f64::INFINITY),
            demands: plan.shares.len() as f64,
            shares: plan.shares.iter().sum(),
            asked,
            served: plan.throughput,
            logarithms: asked * plan.proportional_mean.ln(),
            misses_floors: !plan.meets_min_rates_of(scenario) || !holds_floor(plan.fairness, settings.min_fairness),
        }
    }

    pub fn and(self, other: Self) -> Self {
        Self {
            fairness: self.fairness.min(other.fairness),
            bound: self.bound.min(other.bound),
            demands: self.demands + other.demands,
            shares: self.shares + other.shares,
            asked: self.asked + other.asked,
            served: self.served + other.served,
            logarithms: self.logarithms + other.logarithms,
            misses_floors: self.misses_floors || other.misses_floors,
        }
    }

    /// 0 without demands.
    pub fn value(&self, stage: Stage) -> f64 {
        match stage {
            _ if self.demands == 0.0 => 0.0,
            Stage::Fairness => self.fairness,
            Stage::Throughput => self.served,
            Stage::Leximin => self.shares / self.demands,
            Stage::Proportional => (self.logarithms / self.asked).exp(),
        }
    }
}

/// The bound that the verifier confirms. A plan that was made without the minimum rates is not covered by one with them.
fn fairness_bound(scenario: &Scenario, settings: &Settings, outcome: &Outcome) -> Option<f64> {
    let relaxed = (!outcome.is_for(scenario)).then(|| scenario.asking(|_, demand| (demand.rate, 0.0)));
    let scenario = relaxed.as_ref().unwrap_or(scenario);
    if !outcome.islands.is_empty() {
        return BoundChecker::new(scenario, settings).bounds(outcome, Difficulty::Cases).whole.remove(&Claim::Fairness);
    }
    // A mended plan has one proof for all that is left, whether or not that still hangs together.
    let proof = outcome.proof(Stage::Fairness)?.proofs().first()?;
    let proven = ProofChecker::new(scenario.clone()).check(proof, &mut Steps::default());
    let proven = proven.inspect_err(|flaw| tracing::error!(%flaw, "withholding a bound")).ok()?;
    Some(proven.bound(scenario, Quantity::Fairness, settings.most_share()))
}

/// The settings that maximise only what outages are ranked by.
pub fn replanning(settings: &Settings, gap: f64) -> Settings {
    let objective =
        if settings.objective == Objective::FairnessThenThroughput { Objective::Fairness } else { settings.objective };
    Settings { objective, gap, threads: 1, purpose: Purpose::Compare, ..settings.clone() }
}

pub struct Island<'a> {
    pub part: &'a Part,
    plan: Plan,
    pub tally: Tally,
    mender: Option<Mender<'a>>,
    /// The Mbit/s that pass each node, and each pair of nodes in either direction.
    traffic: BTreeMap<Vec<NodeId>, f64>,
    pub took: Duration,
}

impl<'a> Island<'a> {
    /// Starts from the island's share of the plan in force. `settings` are those for replanning.
    pub fn new(
        part: &'a Part,
        mendable: Option<&'a Mendable<'a>>,
        share: Plan,
        settings: &Settings,
        clock: &Clock,
    ) -> Result<Self, Refused> {
        let (scenario, started) = (&part.scenario, Instant::now());
        let settings = &Settings { gap: settings.gap / 2.0, ..settings.clone() };
        let start = warm_start(scenario, settings, share);
        let outcome = match solve_within_floors(scenario, settings, Some(&start), clock) {
            Err(Failure::OutOfTime) if start.is_valid => Outcome::of(start.plan),
            result => result.map_err(|failure| Refused::new(failure, scenario, settings))?,
        };
        check(scenario, &outcome.plan, settings)?;
        let mender = mendable.and_then(|mendable| mendable.mender(clock));
        let mut traffic = BTreeMap::new();
        for route in &outcome.plan.routes {
            let nodes = route.nodes(&scenario.network);
            let pairs = nodes.windows(2).map(|hop| vec![hop[0].min(hop[1]), hop[0].max(hop[1])]);
            for part in nodes.iter().map(|&node| vec![node]).chain(pairs) {
                *traffic.entry(part).or_default() += route.rate;
            }
        }
        let tally = Tally::of(scenario, &outcome, settings);
        Ok(Self { part, plan: outcome.plan, tally, mender, traffic, took: started.elapsed() })
    }

    /// The Mbit/s that use what fails. All faults here have the island's own ids.
    pub fn traffic(&self, fault: Fault) -> f64 {
        self.traffic.get(fault.nodes()).copied().unwrap_or(0.0)
    }

    /// Whether the plan stands as it is, and nothing else can get better or worse. A demand without traffic may yet lose
    /// its path, and a gateway without its backhaul may relay.
    pub fn is_idle(&self, fault: Fault) -> bool {
        self.traffic(fault) == 0.0 && self.plan.fairness > 0.0 && !matches!(fault, Fault::Backhaul(_))
    }

    pub fn cut_off(&self, fault: Fault) -> Vec<DemandId> {
        fault.strike(&mut self.part.scenario.clone())
    }

    /// The figures of the island after a failure, if a plan is found.
    pub fn replan(&self, fault: Fault, settings: &Settings, clock: &Clock) -> Result<Option<Tally>, Error> {
        let scenario = &mut self.part.scenario.clone();
        fault.strike(scenario);
        if scenario.planned_demands().next().is_none() {
            return Ok(Some(Tally::EMPTY));
        }
        let mended = self.mender.as_ref().and_then(|mender| mender.mend(scenario, &self.plan, clock));
        // Only the search for paths gains more from an earlier plan than it takes to adopt it.
        let remains = scenario.operation.has_discrete_choices().then(|| self.remains(scenario));
        let outcome = match mended.map_or_else(|| solve_within_floors(scenario, settings, remains.as_ref(), clock), Ok)
        {
            Err(Failure::OutOfMemory) => return Err(Error::OutOfMemory),
            Err(_) => return Ok(None),
            Ok(outcome) => outcome,
        };
        check(scenario, &outcome.plan, settings)?;
        // A plan that the clock cut short would make the failure look worse than it is.
        let is_telling = !clock.was_cut_short()
            || outcome.whole_gap(settings.objective).is_some_and(|gap| gap <= OUTAGES.most_hurried_gap);
        Ok(is_telling.then(|| Tally::of(scenario, &outcome, settings)))
    }

    /// The routes that a failure leaves, to start from.
    fn remains(&self, damaged: &Scenario) -> WarmStart {
        let (network, plan) = (&damaged.network, &self.plan);
        let survives = |route: &&Route| {
            let (demand, nodes) = (&damaged.demands[route.demand], route.nodes(network));
            let ends = [(demand.source, nodes[0]), (demand.target, nodes[nodes.len() - 1])];
            let has_gateway = ends.iter().all(|&(end, node)| end.is_some() || network.nodes[node].is_gateway());
            !demand.skipped && has_gateway && route.hops.iter().all(|hop| !network.links[hop.link].is_down)
        };
        let routes = plan.routes.iter().filter(survives).cloned().collect();
        WarmStart { plan: Plan::new(damaged, plan.channels.clone(), plan.schedule.clone(), routes), is_valid: false }
    }
}

/// Holds the floors if it can, and otherwise does without them.
fn solve_within_floors(
    scenario: &Scenario,
    settings: &Settings,
    start: Option<&WarmStart>,
    clock: &Clock,
) -> Result<Outcome, Failure> {
    let solve = |scenario: &Scenario, min_fairness: f64, start: Option<&WarmStart>| {
        let settings = Settings { min_fairness, ..settings.clone() };
        quietly(|| solve::solve(scenario, &settings, start, clock, &|_| {}))
    };
    match solve(scenario, settings.min_fairness, start) {
        Err(Failure::FairnessUnreached { .. } | Failure::MinRatesUnmet { .. }) => {
            solve(&scenario.asking(|_, demand| (demand.rate, 0.0)), 0.0, None)
        }
        result => result,
    }
}

/// Minimum rates are reported, not required. Delays are left out of the ranking.
fn check(scenario: &Scenario, plan: &Plan, settings: &Settings) -> Result<(), Error> {
    let mut violations = Violations::default();
    verify::verify(scenario, plan, settings.allow_oversupply, &mut violations);
    let broken = violations.0.into_iter().find(|it| !matches!(it.rule, Rule::BelowMinRate | Rule::DelayExceeded));
    broken.map_or(Ok(()), |it| {
        Err(Error::Internal(format!("the verifier rejected a plan for an outage ({}: {})", it.field, it.description)))
    })
}
