//! Improves a frame of whole slots toward a value that divisible time would reach.
//!
//! Two steps alternate. An LP routes the wanted value so that it lacks as little capacity as possible,
//! and [`Repair`] moves slots to where they lack. Arcs that repair finds hard become dear in the LP, so
//! traffic moves around them.

use crate::{
    model::{Indexed, Stage},
    solve::{
        best::Incumbent,
        problem::{ArcId, Clock, FlowArc, Goal, Instance, LP_NOISE, Result},
        routing::{
            lp::{Col, Row, UNBOUNDED},
            router::{FramedLp, Router},
            routes,
            service::TRAFFIC_GAIN,
        },
        slots::{frame::Frame, repair::Repair},
    },
};

const FLOOR_ATTEMPTS: usize = 4;
const MOST_ROUNDS: usize = 400;
const TRIES_PER_TARGET: usize = 4;

/// How far each target lies from the best value toward the least that seems out of reach.
const STRIDE: f64 = 0.7;

/// In slots. Repair would not move one for less.
const LEAST_NEED: f64 = 0.1;

/// How hard to try.
#[derive(Clone, Copy)]
pub struct Attempts {
    /// The attempts that may fail.
    pub failures: usize,
    /// The moves in one attempt.
    pub moves: usize,
}

/// The values to aim between.
#[derive(Clone, Copy)]
pub struct Aim {
    /// Good enough to stop at.
    pub enough: f64,
    /// What divisible time would reach.
    pub ceiling: f64,
}

pub struct Rounder<'a> {
    instance: &'a Instance<'a>,
    goal: Goal,
    clock: Clock,
    router: Router<'a>,
    /// The flow LP in which arcs may exceed their capacity, at a price.
    elastic: FramedLp<'a>,
    requirement: Row,
    excesses: Vec<Option<Col>>,
    repair: Repair<'a>,
}

impl<'a> Rounder<'a> {
    pub fn new(instance: &'a Instance<'a>, goal: Goal, clock: &Clock) -> Result<Self> {
        let mut elastic = FramedLp::new(instance, goal, clock)?;
        let requirement = elastic.flow.service.drop_objective(&mut elastic.flow.lp)?;
        let (router, excesses) = (Router::new(instance, goal, clock)?, vec![None; instance.arcs.len()]);
        let mut rounder = Self {
            instance,
            goal,
            clock: clock.clone(),
            router,
            elastic,
            requirement,
            excesses,
            repair: Repair::new(instance),
        };
        // A coarse relaxation may load fewer arcs than its value needs.
        if rounder.elastic.flow.is_coarse {
            rounder.allow(&vec![1.0; instance.arcs.len()])?;
        }
        Ok(rounder)
    }

    /// Lets the arcs that carry these loads ask for slots. Together they must be able to reach any
    /// ceiling aimed at.
    pub fn allow(&mut self, loads: &[f64]) -> Result<()> {
        let flow = &mut self.elastic.flow;
        let arcs: Vec<ArcId> = loads
            .indexed::<ArcId>()
            .filter(|&(arc, &load)| load > 0.0 && self.excesses[arc].is_none())
            .map(|it| it.0)
            .collect();
        for &arc in &arcs {
            self.excesses[arc] = flow.supply(arc, flow.unit).map(|entry| flow.lp.add_column(0.0, UNBOUNDED, [entry]));
        }
        // A little cost on all traffic leaves spare capacity where repair can take it.
        for arc in arcs {
            let cost = 1e-3 * TRAFFIC_GAIN * (flow.unit / self.instance.arcs[arc].top_rate).min(1.0);
            for (_, column) in flow.flow_columns(arc).to_vec() {
                flow.lp.set_gain(column, -cost)?;
            }
        }
        Ok(())
    }

    /// Offers `incumbent` the plans that it makes from `frame`. Returns the best value reached; 0 if the
    /// frame cannot be made to hold the floor.
    pub fn improve(
        &mut self,
        mut frame: Frame<'a>,
        aim: Aim,
        attempts: Attempts,
        incumbent: &mut Incumbent,
    ) -> Result<f64> {
        let _span = tracing::info_span!("round_to_slots").entered();
        self.repair.forget();
        let Some(value) = self.restore_floor(&mut frame, attempts, incumbent)? else { return Ok(0.0) };
        let mut best = (value, frame.clone());
        let (mut out_of_reach, mut failures) = (aim.ceiling, 0);
        let mut target = None;
        for _ in 0..MOST_ROUNDS {
            let is_pinched = out_of_reach - best.0 <= 1e-4 * aim.ceiling && failures > 0;
            if best.0 >= aim.enough.min(aim.ceiling * (1.0 - 10.0 * LP_NOISE))
                || failures >= attempts.failures
                || is_pinched
            {
                break;
            }
            // Climbing from below is far quicker than mending what a failed leap leaves behind.
            let wanted =
                *target.get_or_insert((best.0 + STRIDE * (out_of_reach - best.0)).min(aim.enough * (1.0 + 1e-6)));
            let covered = self.cover(&mut frame, wanted, attempts)?;
            let value = self.route(&frame, incumbent)?.unwrap_or(0.0);
            tracing::trace!(wanted, covered, value, "rounded");
            if value > best.0 {
                best = (value, frame.clone());
            }
            if covered {
                // A target that failed from a worse frame may work from this one.
                out_of_reach = (out_of_reach + 0.5 * (out_of_reach - best.0).abs()).min(aim.ceiling);
                target = None;
                continue;
            }
            failures += 1;
            if failures.is_multiple_of(TRIES_PER_TARGET) {
                (out_of_reach, target, frame) = (wanted.max(best.0), None, best.1.clone());
                self.repair.forget();
            }
        }
        Ok(best.0)
    }

    /// Offers the frame's plan, and returns its value; absent if it cannot hold the floor.
    pub fn route(&mut self, frame: &Frame, incumbent: &mut Incumbent) -> Result<Option<f64>> {
        let value = self.router.value(frame)?;
        let to_beat = if incumbent.outcome.plan.meets_min_rates {
            incumbent.value(self.goal.stage) * (1.0 + LP_NOISE)
        } else {
            -1.0
        };
        // The LP's chords lie below the logarithm, so the plan may be better than its value.
        if value.is_some_and(|value| value > to_beat || self.goal.stage == Stage::Proportional) {
            incumbent.offer(self.goal.stage, self.router.last_plan(frame));
        }
        Ok(value)
    }

    /// Like [`Self::route`], but first restores the floor if it is lost.
    fn restore_floor(
        &mut self,
        frame: &mut Frame<'a>,
        attempts: Attempts,
        incumbent: &mut Incumbent,
    ) -> Result<Option<f64>> {
        for _ in 0..FLOOR_ATTEMPTS {
            if let Some(value) = self.route(frame, incumbent)? {
                return Ok(Some(value));
            }
            self.cover(frame, 0.0, attempts)?;
        }
        self.route(frame, incumbent)
    }

    /// Moves slots toward `target`, and returns whether it is reached. A floor that holds is not given up.
    fn cover(&mut self, frame: &mut Frame<'a>, target: f64, attempts: Attempts) -> Result<bool> {
        let holds_floor =
            self.goal.has_floors(self.instance.scenario) && target > 0.0 && self.router.value(frame)?.is_some();
        let kept = holds_floor.then(|| self.needs(frame, 0.0)).transpose()?;
        let needs = self.needs(frame, target)?;
        self.repair.cover(frame, &needs, kept.as_deref(), attempts.moves, &self.clock)
    }

    /// The Mbit/s on each arc that reach `target` and exceed the frame's capacities least.
    fn needs(&mut self, frame: &Frame, target: f64) -> Result<Vec<f64>> {
        let flow = &mut self.elastic.flow;
        flow.service.require(&mut flow.lp, self.requirement, target)?;
        for (arc, column) in self.excesses.indexed::<ArcId>().filter_map(|(arc, column)| Some((arc, (*column)?))) {
            // An idle arc would need a whole slot for its first bit.
            let idle = if frame.capacity(arc) == 0.0 { 2.0 } else { 1.0 };
            let weight = (self.repair.weights[arc] * flow.unit * idle).clamp(1e-3, 1e3);
            flow.lp.set_gain(column, -TRAFFIC_GAIN * weight)?;
        }
        self.elastic.solve(frame)?;
        if !self.elastic.flow.is_coarse {
            return Ok(self.elastic.flow.loads());
        }
        let at_least_noticed = |(arc, load): (&FlowArc, f64)| {
            let slowest =
                arc.link_channels().map(|id| self.instance.link_channels[id].rate).reduce(f64::min).unwrap_or(0.0);
            if load > 0.0 { load.max(LEAST_NEED * slowest / frame.period() as f64) } else { 0.0 }
        };
        Ok(self
            .instance
            .arcs
            .iter()
            .zip(routes::exact_loads(&self.elastic.flow, frame))
            .map(at_least_noticed)
            .collect())
    }
}
