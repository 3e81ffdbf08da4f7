//! Lowers the bound of cliques by the other inequalities of stable sets, as cutting planes.

use super::{
    relaxation::LagrangianRelaxation,
    settings::TIGHTENING,
    stage::{Balancer, Balancing, Stalled},
};
use crate::solve::{
    best::Incumbent,
    bound::separation,
    methods::{Stop, Task},
    problem::Result,
};

impl<'a> Balancer<'a> {
    /// Goes on from the relaxation of the stage that has just stalled. It changes no plan.
    pub fn add_cutting_planes(&mut self, task: Task<'a, '_>, incumbent: &mut Incumbent) -> Result<Stop> {
        let Some(Stalled { mut relaxation, ceiling }) = self.stalled.take() else { return Ok(Stop::Stalled) };
        let _span = tracing::info_span!("cutting_planes").entered();
        let mut run = Balancing::new(task.instance, task.goal, incumbent, task.clock);
        let mut bounds = vec![run.bound()];
        while bounds.len() <= TIGHTENING.most_passes && run.stop().is_none() && run.cut(&mut relaxation)? {
            bounds.push(run.bound());
            let left = run.bound() - run.incumbent.value(task.goal.stage);
            let gain = bounds.iter().nth_back(TIGHTENING.patience).map(|earlier| earlier - run.bound());
            if gain.is_some_and(|gain| gain < TIGHTENING.worthwhile_gain * left) {
                break;
            }
        }
        if bounds.len() > 1 {
            relaxation = run.relax(relaxation, TIGHTENING.precision);
        }
        Ok(run.stop().unwrap_or_else(|| run.why_stalled(&relaxation, ceiling)))
    }
}

impl Balancing<'_, '_, '_> {
    /// Adds the inequalities that the relaxation violates, and lets it follow them. Returns whether there were any.
    fn cut(&mut self, relaxation: &mut LagrangianRelaxation) -> Result<bool> {
        let (instance, clock, precision) =
            (self.instance, &self.clock.clone(), TIGHTENING.precision * self.gap() / 2.0);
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
            let prices = relaxation.round(precision);
            self.prove(&prices);
        }
        Ok(true)
    }
}
