//! Which methods suit an island and a goal, in what order, and with how much effort and time.

use super::{
    failure::Failure,
    methods::{
        Effort::{self, Quick, Thorough},
        Method, Stop, balance,
    },
    problem::{Goal, Instance},
};
use crate::model::{Objective, Plan, Purpose, RequestedMethod, Scenario, Settings, SlotOrder, Stage, holds_floor};

/// A part of the solve that every island goes through before any goes on to the next.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Phase {
    /// Plans that take no search, so that there is something to return at once.
    Start,
    /// A plan that meets the minimum rates, if the first one does not.
    Feasibility,
    /// Any plan at all, where the sweep alone was asked for and has left someone without traffic.
    Rescue,
    /// One stage of the objective: fairness, throughput or the proportional mean.
    Maximise,
    /// Leximin's shares above the least.
    Levels,
    /// What follows the last stage.
    Finish,
    /// The order of the slots within the period, which in a replan follows the installed one.
    Order,
    /// What shortens the delays of the final routes.
    Delays,
    /// What is worked out about the plan once it no longer changes.
    Explain,
}

/// The islands that a row is for.
#[derive(Clone, Copy, PartialEq)]
enum Radios {
    Any,
    /// Radios may change channel in every slot, and routes may split.
    Hopping,
    /// There is a layout to choose: fixed channels, single paths or CSMA.
    Fixed,
}

/// The method runs if `when` holds at its turn.
pub struct Row {
    phase: Phase,
    radios: Radios,
    when: fn(&Situation) -> bool,
    pub method: Method,
    pub effort: Effort,
    /// The part of the phase's remaining time that the method may take.
    pub time_share: f64,
}

/// The rows of a phase get their turns from top to bottom.
#[rustfmt::skip]
pub const TABLE: &[Row] = {
    use {Method::*, Phase::*, Radios::*};
    &[
        //  phase        radios   runs when           method            effort    time
        row(Start,       Any,     optimises,          CrudeBound,       Quick,    1.0),
        row(Start,       Any,     replans,            KeepInstalled,    Quick,    0.4),
        row(Start,       Any,     needs_first_plan,   QuickestPaths,    Quick,    1.0),
        row(Start,       Any,     needs_first_plan,   OneSlotPaths,     Quick,    1.0),
        row(Start,       Hopping, always,             WarmStart,        Quick,    1.0),

        row(Feasibility, Hopping, misses_min_rates,   MinRates,         Thorough, 0.9),
        row(Feasibility, Fixed,   misses_min_rates,   MinRates,         Quick,    0.3),

        row(Rescue,      Any,     has_nothing,        QuickestPaths,    Quick,    1.0),
        row(Rescue,      Any,     has_nothing,        OneSlotPaths,     Quick,    1.0),

        row(Maximise,    Hopping, adjusts,            Adjusting,        Thorough, 1.0),
        row(Maximise,    Hopping, suits_balancing,    Balancing,        Thorough, 1.0),
        row(Maximise,    Hopping, needs_the_lps,      ColumnGeneration, Thorough, 1.0),
        row(Maximise,    Hopping, floors_uncovered,   ColumnGeneration, Quick,    1.0),
        row(Maximise,    Hopping, all_may_still_fit,  ServeInFull,      Thorough, 1.0),

        row(Maximise,    Fixed,   is_first_stage,     GivenLayouts,     Quick,    1.0),
        row(Maximise,    Fixed,   is_later_stage,     ResumeLayouts,    Quick,    1.0),
        row(Maximise,    Fixed,   delivers,           HoppingBound,     Quick,    0.3),
        row(Maximise,    Fixed,   accepts_wide_gap,   Annealing,        Quick,    1.0),
        row(Maximise,    Fixed,   seeks_the_best,     Annealing,        Thorough, 1.0),
        row(Maximise,    Fixed,   annealing_stalled,  BranchAndBound,   Thorough, 1.0),
        row(Maximise,    Fixed,   needs_polish,       PolishLayout,     Thorough, 1.0),

        row(Levels,      Hopping, always,             Leximin,          Thorough, 1.0),

        row(Levels,      Fixed,   always,             ResumeLayouts,    Quick,    1.0),
        row(Levels,      Fixed,   accepts_wide_gap,   Annealing,        Quick,    1.0),
        row(Levels,      Fixed,   seeks_the_best,     Annealing,        Thorough, 1.0),
        row(Levels,      Fixed,   seeks_the_best,     PolishLayout,     Thorough, 1.0),

        row(Finish,      Fixed,   delivers_a_layout,  RevertRetunes,    Quick,    0.5),
        row(Order,       Any,     planned_afresh,     Approaching,      Thorough, 0.9),
        row(Order,       Any,     replans,            RevertChanges,    Quick,    1.0),
        row(Order,       Any,     may_reshape,        FewerHops,        Quick,    1.0),
        row(Order,       Any,     may_reorder,        FewerSwitches,    Quick,    1.0),
        row(Order,       Any,     may_reshape,        ReleaseIdle,      Quick,    1.0),
        row(Delays,      Any,     orders_for_delay,   ShorterDelays,    Quick,    1.0),
        row(Delays,      Any,     is_late,            BoundDelays,      Thorough, 0.9),
        row(Explain,     Fixed,   delivers_for_csma,  OwnRoutes,        Quick,    0.5),
        row(Explain,     Any,     delivers_leximin,   LevelBounds,      Thorough, 1.0),
    ]
};

const fn row(
    phase: Phase,
    radios: Radios,
    when: fn(&Situation) -> bool,
    method: Method,
    effort: Effort,
    time_share: f64,
) -> Row {
    Row { phase, radios, when, method, effort, time_share }
}

impl Row {
    pub fn applies(&self, phase: Phase, now: &Situation) -> bool {
        let radios =
            if now.instance.scenario.operation.has_discrete_choices() { Radios::Fixed } else { Radios::Hopping };
        self.phase == phase && (self.radios == Radios::Any || self.radios == radios) && (self.when)(now)
    }
}

/// What an island has come to when a row gets its turn.
pub struct Situation<'a> {
    pub instance: &'a Instance<'a>,
    pub goal: Goal,
    /// The best plan so far, the goal's tightest bound, and the gap between them.
    pub plan: &'a Plan,
    pub bound: f64,
    pub gap_left: f64,
    /// The bound allows everyone to be served in full.
    pub may_all_fit: bool,
    /// No stage of the objective has run on this island yet.
    pub is_first_stage: bool,
    /// Every method that has run on this island.
    pub history: &'a [Method],
    /// Those of this phase, and why each stopped.
    pub stops: &'a [(Method, Stop)],
}

impl Situation<'_> {
    /// Nothing if `method` has not run in this phase.
    fn stop_of(&self, method: Method) -> Option<Stop> {
        self.stops.iter().rfind(|&&(ran, _)| ran == method).map(|&(_, stop)| stop)
    }

    /// Whether balancing has stopped like this, and the LPs have not gone on from there.
    fn is_left_by_balancing(&self, stop: Stop) -> bool {
        self.stop_of(Method::Balancing) == Some(stop) && self.stop_of(Method::ColumnGeneration).is_none()
    }
}

/// The most of the time that `auto` gives the sweep.
pub const SWEEP_SHARE: f64 = 1.0 / 3.0;

/// Under `auto` the sweep may always do this much work, in estimated nanoseconds. That is enough for most of the
/// paper's networks.
const LEAST_SWEEP_WORK: u64 = 400_000_000;

/// On a large network it may do this much for each node, which is well below what the result takes.
const SWEEP_WORK_PER_NODE: u64 = 1_000_000;

/// The share of the time for the stages, where retunes are to be taken back or levels proven after them.
const STAGES_SHARE: f64 = 0.9;

/// The same where installed or reserved slots may have to be brought near their result afterwards.
const CLIMBING_SHARE: f64 = 0.6;

/// Balancing seldom closes a gap below this.
const FINE_GAP: f64 = 0.0075;

/// A thorough search for layouts gains less than this over a quick one, so whoever accepts such a gap need not wait.
const COARSE_GAP: f64 = 0.15;

/// Balancing usually comes at least this close to the gap that was asked for.
const WIDE_GAP: f64 = 0.03;

/// With more routes than this, the LPs take far longer than balancing did.
const MOST_FINISHED_ROUTES: usize = 400;

fn always(_: &Situation) -> bool {
    true
}

fn optimises(now: &Situation) -> bool {
    now.instance.settings.method != RequestedMethod::Sweep
}

fn has_nothing(now: &Situation) -> bool {
    now.plan.value(now.goal.stage) == 0.0
}

fn needs_first_plan(now: &Situation) -> bool {
    optimises(now) && has_nothing(now) && !adjusts(now)
}

fn replans(now: &Situation) -> bool {
    now.instance.scenario.operation.installed.is_some()
}

/// Where this quick way of replanning does not apply, the usual methods run, and the installed slots approach their plan.
fn adjusts(now: &Situation) -> bool {
    let (scenario, settings) = (now.instance.scenario, now.instance.settings);
    // Adjusting aims at its first bound, which under SINR is far out of reach.
    let is_plain = !scenario.operation.has_discrete_choices()
        && settings.objective != Objective::Leximin
        && scenario.network.sinr.is_none();
    replans(now) && is_plain && !planned_afresh(now) && balance::can_adjust(now.instance, now.goal) && holds_floors(now)
}

fn has_adjusted(now: &Situation) -> bool {
    now.stop_of(Method::Adjusting).is_some_and(|stop| !matches!(stop, Stop::FloorsUncovered | Stop::Precision))
}

fn planned_afresh(now: &Situation) -> bool {
    replans(now) && !now.history.iter().all(|method| method.heeds_installed())
}

fn may_reorder(now: &Situation) -> bool {
    !replans(now)
}

/// Under CSMA the slots only show that the airtime fits.
fn may_reshape(now: &Situation) -> bool {
    may_reorder(now) && !now.instance.scenario.operation.is_csma
}

fn misses_min_rates(now: &Situation) -> bool {
    !now.plan.meets_min_rates
}

fn is_first_stage(now: &Situation) -> bool {
    now.is_first_stage
}

fn is_later_stage(now: &Situation) -> bool {
    !now.is_first_stage
}

fn suits_balancing(now: &Situation) -> bool {
    balance::suits(now.instance, now.goal) && holds_floors(now) && !has_adjusted(now)
}

/// Balancing cannot find its way to floors that the plan at hand does not hold.
fn holds_floors(now: &Situation) -> bool {
    now.plan.holds_floors(now.goal.floor)
}

/// The LPs run in place of balancing, or after it where the last digits matter. They place those exactly.
fn needs_the_lps(now: &Situation) -> bool {
    let Some(stop) = now.stop_of(Method::Balancing) else { return !has_adjusted(now) };
    let (settings, stage) = (now.instance.settings, now.goal.stage);
    let is_open = stop == Stop::FloorsUncovered || (stop == Stop::Stalled && delivers(now));
    let wants_fine_gap = is_open && now.goal.gap(settings) < FINE_GAP && now.plan.routes.len() <= MOST_FINISHED_ROUTES;
    // A heavy minimum rate leaves the others only the last sliver of the capacity.
    let is_gap_wide = now.gap_left > now.goal.gap(settings) + WIDE_GAP;
    let min_rates_resist = is_gap_wide && stage != Stage::Throughput && now.instance.scenario.has_min_rates();
    let [is_held, may_be_held] = [now.plan.fairness, now.bound].map(|it| holds_floor(it, settings.min_fairness));
    let would_be_refused = stage == Stage::Fairness && !is_held && may_be_held;
    stop != Stop::Time && (wants_fine_gap || min_rates_resist || would_be_refused)
}

fn floors_uncovered(now: &Situation) -> bool {
    now.is_left_by_balancing(Stop::FloorsUncovered)
}

fn all_may_still_fit(now: &Situation) -> bool {
    let has_tried_fairness = now.goal.stage == Stage::Fairness || now.instance.settings.objective.maximises_fairness();
    now.is_left_by_balancing(Stop::Stalled) && now.may_all_fit && !has_tried_fairness
}

fn annealing_stalled(now: &Situation) -> bool {
    delivers(now) && now.stop_of(Method::Annealing) == Some(Stop::Stalled)
}

/// The search for layouts schedules each only briefly. That is nearly enough under a rule for pairs, but not under SINR.
fn needs_polish(now: &Situation) -> bool {
    let is_open = now.gap_left > now.goal.gap(now.instance.settings);
    now.stop_of(Method::BranchAndBound) == Some(Stop::AllLayoutsBounded)
        || (now.instance.signals.is_some() && is_open && seeks_the_best(now))
}

fn only_compares(now: &Situation) -> bool {
    now.instance.settings.purpose == Purpose::Compare
}

/// A plan that misses its floors would be refused, so it is worth a thorough search whatever the gap.
fn seeks_the_best(now: &Situation) -> bool {
    let settings = now.instance.settings;
    !only_compares(now) && (settings.gap < COARSE_GAP || !now.plan.holds_floors(settings.min_fairness))
}

fn accepts_wide_gap(now: &Situation) -> bool {
    only_compares(now) || now.instance.settings.gap >= COARSE_GAP
}

fn delivers(now: &Situation) -> bool {
    now.instance.settings.purpose == Purpose::Deliver
}

fn delivers_a_layout(now: &Situation) -> bool {
    delivers(now) && !now.is_first_stage && now.plan.meets_min_rates
}

fn delivers_for_csma(now: &Situation) -> bool {
    delivers_a_layout(now) && now.instance.scenario.operation.is_csma
}

fn orders_for_delay(now: &Situation) -> bool {
    may_reorder(now) && now.instance.settings.order == SlotOrder::Delay
}

fn is_late(now: &Situation) -> bool {
    !now.plan.late_demands(now.instance.scenario).is_empty()
}

fn delivers_leximin(now: &Situation) -> bool {
    delivers(now) && now.instance.settings.objective == Objective::Leximin
}

/// The part of the time that the stages may take, so that some is left for the later phases if they have work.
pub fn stages_share(scenario: &Scenario, settings: &Settings) -> f64 {
    let has_finish = scenario.operation.has_discrete_choices() || settings.objective == Objective::Leximin;
    if scenario.operation.installed.is_some() || scenario.has_delay_bounds() {
        CLIMBING_SHARE
    } else if has_finish {
        STAGES_SHARE
    } else {
        1.0
    }
}

/// Whether a smaller gap would make a search that has stalled go on for longer. Below [`FINE_GAP`], the LPs do.
pub fn gains_patience(scenario: &Scenario, settings: &Settings) -> bool {
    let balances = settings.method != RequestedMethod::Sweep && !scenario.operation.has_discrete_choices();
    balances && settings.objective != Objective::Leximin && settings.gap >= FINE_GAP
}

/// What in a request the sweep cannot plan, in words.
pub fn beyond_the_sweep(scenario: &Scenario, settings: &Settings) -> Option<&'static str> {
    let reasons = [
        (scenario.operation.has_discrete_choices(), "fixed channels, single paths or CSMA"),
        (scenario.has_delay_bounds(), "bounds on delay"),
        (matches!(settings.objective, Objective::Leximin | Objective::Proportional), "leximin or proportional shares"),
    ];
    reasons.into_iter().find_map(|(applies, what)| applies.then_some(what))
}

/// Whether `auto` runs the sweep beside the stages. Its greedy schedules seldom hold minimum rates, so it would only
/// cost time there.
pub fn adds_the_sweep(scenario: &Scenario, settings: &Settings) -> bool {
    settings.method == RequestedMethod::Auto
        && beyond_the_sweep(scenario, settings).is_none()
        && !scenario.has_min_rates()
        && scenario.operation.installed.is_none()
}

/// The work that `auto` gives the sweep. It cannot follow the work on the result, since both run at once.
pub fn sweep_work(scenario: &Scenario) -> u64 {
    LEAST_SWEEP_WORK.max(SWEEP_WORK_PER_NODE * scenario.network.nodes.len() as u64)
}

/// The settings, without a floor, that might find the plan for lack of which `settings` have failed.
pub fn second_opinions(failure: &Failure, scenario: &Scenario, settings: &Settings) -> Vec<Settings> {
    let is_unproven = match failure {
        // Whoever asks for the sweep wants to know whether the sweep reaches the floor.
        Failure::FairnessUnreached { .. } if settings.method == RequestedMethod::Sweep => false,
        Failure::FairnessUnreached { refutation, .. } | Failure::MinRatesUnmet { refutation, .. } => {
            refutation.is_none()
        }
        Failure::TooFewSlots(count) => count.is_none(),
        _ => false,
    };
    let is_replan = scenario.operation.installed.is_some();
    if !is_unproven || is_replan || failure.is_for_lack_of_time() || settings.purpose != Purpose::Deliver {
        return Vec::new();
    }
    let mut objectives = Vec::new();
    let was_plain_fairness = matches!(settings.objective, Objective::Fairness | Objective::FairnessThenThroughput)
        && settings.min_fairness == 0.0
        && settings.method != RequestedMethod::Sweep;
    if !was_plain_fairness {
        objectives.push(Objective::Fairness);
    }
    // Leximin rounds from other shares, and in a short period that can end in a fairer schedule.
    if matches!(failure, Failure::FairnessUnreached { .. }) && !scenario.operation.has_discrete_choices() {
        objectives.push(Objective::Leximin);
    }
    let without_floor =
        |objective| Settings { objective, min_fairness: 0.0, method: RequestedMethod::Optimal, ..settings.clone() };
    objectives.into_iter().map(without_floor).collect()
}
