//! The one way in to the methods that work on an island.

use std::sync::Arc;

use super::{
    Stop, Task, approach,
    balance::{self, Balancer},
    channels::{LayoutSearch, held_to_layout},
    columns, delay_bounds, leximin, min_rates, replan, start,
};
use crate::{
    model::{DemandId, Plan, Proof},
    solve::{
        best::Incumbent,
        delay,
        problem::{Result, WarmStart},
        routing::shortcuts,
        slots::{frame::Frame, rebook},
        switches,
    },
};

/// docs/methods.md explains each.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Method {
    /// A bound from the number of radios alone.
    CrudeBound,
    /// Greedy scheduling of each demand's quickest path.
    QuickestPaths,
    /// A randomised search for one slot on each hop.
    OneSlotPaths,
    /// The best routes over what is left of an earlier schedule.
    WarmStart,
    /// The best routes over the installed schedule.
    KeepInstalled,
    /// Balancing from the installed schedule, with a price on each change.
    Adjusting,
    /// Moves installed slots until they give nearly as much as the plan that the other methods have found.
    Approaching,
    /// Takes back needless changes of cells and next hops.
    RevertChanges,
    /// The minimum rates as a fairness problem of their own.
    MinRates,
    Balancing,
    /// Balancing for fairness, for another goal whose bound allows everyone to be served in full.
    ServeInFull,
    ColumnGeneration,
    Leximin,
    /// A conditional bound for each level of a leximin plan.
    LevelBounds,
    /// Plans today's layout and the warm start's.
    GivenLayouts,
    /// Plans the best layout so far for a new goal.
    ResumeLayouts,
    /// Plans for hopping radios, whose bound holds for every layout.
    HoppingBound,
    Annealing,
    BranchAndBound,
    /// Schedules the best layout as well as the LPs can.
    PolishLayout,
    RevertRetunes,
    /// Works out what the routers' own routes would give.
    OwnRoutes,
    /// Moves the finished routes to shorter paths where that is free.
    FewerHops,
    /// Rearranges the finished schedule.
    FewerSwitches,
    /// Gives up the slots that carry nothing.
    ReleaseIdle,
    /// Spreads the long runs of that schedule over the period.
    ShorterDelays,
    /// Reserves paths and slots for the demands that bound their delay.
    BoundDelays,
}

impl Method {
    /// Whether its plans stay close to an installed schedule. One that finds no plans in a replan counts too.
    pub fn heeds_installed(self) -> bool {
        matches!(self, Self::CrudeBound | Self::WarmStart | Self::KeepInstalled | Self::Adjusting)
    }
}

/// What the methods keep between their turns on one island.
pub struct Methods<'a> {
    pub warm_start: Option<WarmStart>,
    /// The island's plan on today's channels, if that has been solved for.
    pub today: Option<Plan>,
    /// What is left of the warm start's schedule, for hopping radios.
    earlier: Option<Frame<'a>>,
    pub balancer: Balancer,
    /// Present if there are channels or next hops to choose.
    pub layouts: Option<LayoutSearch<'a>>,
    /// Present once a bound has shown that the minimum rates do not fit.
    pub refutation: Option<Vec<Arc<Proof>>>,
    /// The demands for which no slots were found that keep their delays.
    pub unreserved: Vec<DemandId>,
}

impl<'a> Methods<'a> {
    pub fn new(warm_start: Option<WarmStart>, layouts: Option<LayoutSearch<'a>>) -> Self {
        Self {
            warm_start,
            today: None,
            earlier: None,
            balancer: Balancer::default(),
            layouts,
            refutation: None,
            unreserved: Vec::new(),
        }
    }

    /// A method that runs out of time, or whose LP solver gives up, says so and leaves `incumbent` usable.
    pub fn run(&mut self, method: Method, task: Task<'a, '_>, incumbent: &mut Incumbent) -> Result<Stop> {
        let (earlier, installed) = (self.earlier.as_ref(), task.instance.scenario.operation.installed.as_ref());
        Stop::or_halt(match (method, &mut self.layouts) {
            (Method::CrudeBound, _) => start::crude_bound(task, incumbent),
            (Method::QuickestPaths, layouts) => start::quickest_paths(task, layouts.as_ref(), incumbent),
            (Method::OneSlotPaths, layouts) => start::one_slot_paths(task, layouts.as_ref(), incumbent),
            (Method::WarmStart, _) => start::warm_start(task, self.warm_start.as_ref(), &mut self.earlier, incumbent),
            (Method::KeepInstalled, layouts) if let Some(installed) = installed => {
                replan::keep_installed(task, installed, layouts.as_mut(), incumbent)
            }
            (Method::Adjusting, _) if let Some(installed) = installed => balance::adjust(task, installed, incumbent),
            (Method::Approaching, layouts) if let Some(installed) = installed => {
                approach::approach(task, installed, layouts.as_mut(), incumbent)
            }
            (Method::RevertChanges, layouts) if let Some(installed) = installed => {
                replan::revert(task, installed, layouts.as_mut(), incumbent)
            }
            (Method::MinRates, _) => min_rates::run(task, &mut self.refutation, incumbent),
            (Method::Balancing, _) => self.balancer.maximise(task, incumbent),
            (Method::ServeInFull, _) => Balancer::serve_in_full(task, incumbent),
            (Method::ColumnGeneration, _) => columns::run(task, earlier, incumbent),
            (Method::Leximin, _) => leximin::maximise(task, incumbent),
            (Method::LevelBounds, _) => leximin::prove_levels(task, incumbent),
            (Method::FewerSwitches, _) => {
                switches::reduce(task.instance, &mut incumbent.outcome.plan);
                Ok(Stop::Done)
            }
            (Method::FewerHops, layouts) => {
                let plan = &mut incumbent.outcome.plan;
                if let Some(shorter) = shortcuts::shorten(&held_to_layout(task.instance, layouts.as_mut(), plan), plan)
                {
                    *plan = shorter;
                }
                Ok(Stop::Done)
            }
            (Method::ReleaseIdle, _) => {
                rebook::release_idle(task.instance, &mut incumbent.outcome.plan);
                Ok(Stop::Done)
            }
            (Method::ShorterDelays, _) => {
                delay::order::shorten(&task.instance.scenario.network, &mut incumbent.outcome.plan);
                Ok(Stop::Done)
            }
            (Method::BoundDelays, layouts) => {
                delay_bounds::run(task, layouts.as_mut(), &mut self.unreserved, incumbent)
            }
            (Method::GivenLayouts, Some(search)) => search.plan_given(task, self.today.as_ref(), incumbent),
            (Method::ResumeLayouts, Some(search)) => search.resume(task, incumbent),
            (Method::HoppingBound, Some(search)) => search.compare_with_hopping(task, incumbent),
            (Method::Annealing, Some(search)) => search.anneal_until_stalled(task, incumbent),
            (Method::BranchAndBound, Some(search)) => search.branch_and_bound(task, incumbent),
            (Method::PolishLayout, Some(search)) => search.polish(task, incumbent),
            (Method::RevertRetunes, Some(search)) => search.revert_needless(task, incumbent),
            (Method::OwnRoutes, Some(search)) => search.compare_own_routes(task, incumbent),
            // There is no layout or no installed plan to work on.
            _ => Ok(Stop::Done),
        })
    }
}
