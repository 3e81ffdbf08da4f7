//! Routes traffic over the capacity that a frame really gives.

use super::{
    flow::FlowLp,
    lp::{Simplex, UNBOUNDED},
    routes,
};
use crate::{
    model::{Plan, Stage},
    solve::{
        problem::{ArcId, Clock, Goal, Instance, Result},
        slots::frame::Frame,
    },
};

/// With more arcs times commodities than this, routing a frame by LP takes longer than finding it did.
pub const MOST_ROUTED_FLOWS: usize = 5000;

/// A flow LP whose capacities follow a frame.
pub struct FramedLp<'a> {
    pub flow: FlowLp<'a>,
    capacities: Vec<f64>,
}

impl<'a> FramedLp<'a> {
    pub fn new(instance: &'a Instance<'a>, goal: Goal, clock: &Clock) -> Result<Self> {
        Ok(Self { flow: FlowLp::new(instance, goal, clock)?, capacities: vec![0.0; instance.arcs.len()] })
    }

    pub fn solve(&mut self, frame: &Frame) -> Result<()> {
        let mut changes = Vec::new();
        for arc in (0..self.capacities.len()).map(ArcId::from) {
            let capacity = frame.capacity(arc);
            if capacity != std::mem::replace(&mut self.capacities[arc], capacity) {
                changes.extend(self.flow.join(arc).map(|row| (row, capacity / self.flow.unit)));
            }
        }
        for (row, most) in changes {
            self.flow.lp.set_row_bounds(row, -UNBOUNDED, most)?;
        }
        self.flow.lp.solve(Simplex::Dual)
    }
}

/// Finds the best routes over one frame after another.
pub struct Router<'a> {
    lp: FramedLp<'a>,
}

impl<'a> Router<'a> {
    pub fn new(instance: &'a Instance<'a>, goal: Goal, clock: &Clock) -> Result<Self> {
        Ok(Self { lp: FramedLp::new(instance, goal, clock)? })
    }

    /// The most of the goal's quantity that `frame` allows; absent if it cannot hold the floor.
    pub fn value(&mut self, frame: &Frame) -> Result<Option<f64>> {
        self.lp.solve(frame)?;
        let goal = self.lp.flow.goal;
        if !self.lp.flow.is_coarse || goal.stage == Stage::Leximin {
            return Ok(self.lp.flow.value());
        }
        let plan = self.last_plan(frame);
        Ok((plan.holds_floors(goal.floor)).then(|| plan.value(goal.stage)))
    }

    /// The plan for the frame last passed to [`Self::value`].
    pub fn last_plan(&self, frame: &Frame) -> Plan {
        routes::plan(&self.lp.flow, frame)
    }

    /// The best plan over `frame`; absent if it cannot hold the floor.
    pub fn plan(&mut self, frame: &Frame) -> Result<Option<Plan>> {
        Ok(self.value(frame)?.map(|_| self.last_plan(frame)))
    }
}
