//! Progressive filling: raises a common level, and takes off it the demands that cannot rise.

use super::settings::LEXIMIN;
use crate::solve::{
    problem::{Halt, Result},
    routing::{flow::FlowLp, service::Hold},
};

/// Raises the level of `lp` and settles the demands that cannot rise, until none is left. Returns each demand's
/// Mbit/s, or nothing if the floors cannot be held. If time runs out, the rest stay at the level reached.
pub fn fill<'a, Lp>(
    lp: &mut Lp,
    hold: Hold,
    flow_of: fn(&mut Lp) -> &mut FlowLp<'a>,
    mut maximise: impl FnMut(&mut Lp) -> Result<()>,
) -> Result<Option<Vec<f64>>> {
    let instance = flow_of(lp).instance;
    let (demands, mut targets) = (&instance.scenario.demands, None);
    loop {
        match maximise(lp) {
            Err(Halt::Time | Halt::Solver(_)) if targets.is_some() => return Ok(targets),
            result => result?,
        }
        let flow = flow_of(lp);
        let Some(level) = flow.value() else { return Ok(targets) };
        let (rising, served) = (flow.service.rising(&flow.lp), flow.served());
        let dearest = rising.iter().map(|&(_, cost)| cost).fold(0.0, f64::max);
        let is_full = level >= 1.0 - 1e-9 && !instance.settings.allow_oversupply;
        let (mut settled, targets) =
            (vec![None; demands.len()], targets.get_or_insert_with(|| vec![0.0; demands.len()]));
        for &(id, cost) in &rising {
            targets[id] = demands[id].floor(level).min(served[id].max(demands[id].min_rate));
            settled[id] = (is_full || cost >= LEXIMIN.blocked_cost * dearest).then_some(targets[id]);
        }
        if rising.iter().all(|&(id, _)| settled[id].is_some()) {
            return Ok(Some(targets.clone()));
        }
        flow.service.settle(&mut flow.lp, hold, |id| settled[id])?;
    }
}
