//! Lowers the bound of cliques by the other inequalities of stable sets, as cutting planes.

use super::{relaxation::LagrangianRelaxation, settings::TIGHTENING, stage::Balancing};
use crate::{
    model::{Purpose, relative_gap},
    solve::{
        bound::{separation, summed},
        problem::Result,
        slots::frame::Frame,
    },
};

impl Balancing<'_, '_, '_> {
    /// Whether a plan of this `value` would leave the gap wide open, and the bound is to blame, since it lies well above
    /// the `ceiling` that divisible time seems to reach.
    pub fn needs_cutting_planes(&self, ceiling: f64, value: f64) -> bool {
        self.instance.settings.purpose == Purpose::Deliver
            && self.instance.signals.is_none()
            && relative_gap(value, self.bound()) > TIGHTENING.open_gap * self.gap()
            && relative_gap(ceiling, self.bound()) > self.gap() / 2.0
    }

    /// Under SINR, sums of interference take the place of cutting planes.
    pub fn needs_summed_bound(&self, ceiling: f64) -> bool {
        self.instance.settings.purpose == Purpose::Deliver
            && self.instance.signals.is_some()
            && relative_gap(ceiling, self.bound()) > self.gap() / 2.0
    }

    /// It starts from a `frame` and `prices` at which divisible time seems to reach `ceiling`.
    pub fn bound_sums(&mut self, frame: &Frame, prices: [Vec<f64>; 2], ceiling: f64) -> Result<()> {
        let Self { instance, goal, clock, .. } = *self;
        summed::prove(frame, (goal, ceiling), prices, clock, |prices| {
            _ = self.incumbent.offer_prices(&prices, instance, goal)
        })
    }

    /// Goes on for as long as the bound falls toward `ceiling`. It changes no plan.
    pub fn add_cutting_planes(&mut self, relaxation: &mut LagrangianRelaxation, ceiling: f64) -> Result<()> {
        let _span = tracing::info_span!("cutting_planes").entered();
        let mut bounds = vec![self.bound()];
        while bounds.len() <= TIGHTENING.most_passes && !self.is_done() && self.cut(relaxation)? {
            bounds.push(self.bound());
            let left = (self.bound() - ceiling).max(self.gap() * ceiling);
            let gain = bounds.iter().nth_back(TIGHTENING.patience).map(|earlier| earlier - self.bound());
            if gain.is_some_and(|gain| gain < TIGHTENING.worthwhile_gain * left) {
                break;
            }
        }
        if bounds.len() > 1 {
            self.relax(relaxation, TIGHTENING.precision);
        }
        Ok(())
    }

    /// Adds the inequalities that the relaxation violates, and lets it follow them. Returns whether there were any.
    fn cut(&mut self, relaxation: &mut LagrangianRelaxation) -> Result<bool> {
        let (instance, clock, precision) = (self.instance, self.clock, TIGHTENING.precision * self.gap() / 2.0);
        let (shares, prices, likely) = (relaxation.shares(), &relaxation.airtime_prices, relaxation.traffic.arcs());
        let limits = separation::violated(instance, &shares, prices, &likely, clock)?;
        if limits.is_empty() {
            return Ok(false);
        }
        for limit in limits {
            relaxation.add_limit(limit);
        }
        for _ in 0..TIGHTENING.rounds_per_pass {
            clock.check()?;
            self.incumbent.offer_prices(&relaxation.round(precision), instance, self.goal);
        }
        Ok(true)
    }
}
