//! A conditional bound for each level of a finished plan.

use crate::{
    model::{DemandId, Level, Stage, relative_gap},
    solve::{
        best::Incumbent,
        bound::relaxation::RelaxationLp,
        methods::{Stop, Task},
        problem::{Goal, Result},
        routing::service::Hold,
        slots::frame::Frame,
    },
};

/// Sorts the demands of the incumbent's plan into levels, and proves a bound for each.
pub fn prove_levels(task: Task, incumbent: &mut Incumbent) -> Result<Stop> {
    let Task { instance, clock, .. } = task;
    let (settings, outcome) = (instance.settings, &mut incumbent.outcome);
    let share = |id: DemandId| outcome.plan.served[id] / instance.scenario.demands[id].rate;
    let mut demands: Vec<_> = instance.scenario.planned_demands().map(|(id, _)| id).collect();
    demands.sort_by(|&a, &b| share(a).total_cmp(&share(b)));
    let mut levels: Vec<Level> = Vec::new();
    for id in demands {
        match levels.last_mut().filter(|level| relative_gap(level.share, share(id)) <= settings.gap.max(1e-4)) {
            Some(level) => level.demands.push(id),
            None => {
                let bound = if levels.is_empty() {
                    outcome.bound(Stage::Fairness)
                } else {
                    (!settings.allow_oversupply).then_some(1.0)
                };
                levels.push(Level { share: share(id), bound, proof: None, demands: vec![id], bottlenecks: Vec::new() });
            }
        }
    }
    levels[0].bottlenecks = outcome.bottlenecks.clone();
    outcome.levels = levels;

    let is_open =
        |level: &Level| level.bound.is_none_or(|bound| relative_gap(level.share, bound) > settings.gap / 10.0);
    let Some(last) = outcome.levels.iter().rposition(is_open).filter(|&last| last > 0) else {
        return Ok(Stop::GapReached);
    };
    let goal = Goal { stage: Stage::Leximin, floor: 0.0 };
    let mut relaxation = RelaxationLp::new(&Frame::from_own(instance, &outcome.plan.schedule), goal, clock)?;
    let (mut settled, problem) = (vec![None; instance.scenario.demands.len()], outcome.problem().clone());
    for place in 1..=last {
        for &id in &outcome.levels[place - 1].demands {
            settled[id] = Some(outcome.plan.served[id]);
        }
        let (flow, level) = (&mut relaxation.lp.flow, &mut outcome.levels[place]);
        flow.service.settle(&mut flow.lp, Hold::Softly, |id| settled[id])?;
        let relaxed = relaxation.solve(|prices| {
            let (bound, bottlenecks) = prices.level_bound(instance, &settled);
            if let Some(value) = bound.value_for(&problem, 0.0)
                && value < level.bound.unwrap_or(f64::INFINITY)
            {
                (level.bound, level.proof, level.bottlenecks) =
                    (Some(value), bound.proofs().first().cloned(), bottlenecks);
            }
        })?;
        if !relaxed.is_final {
            return Ok(Stop::Time);
        }
    }
    Ok(Stop::GapReached)
}
