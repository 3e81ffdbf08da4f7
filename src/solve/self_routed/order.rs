//! Orders an island's changes by what they bring, and drops those that bring nothing.
//!
//! Starting from the plan, the changes that are missed least are taken back until today's channels are reached. Read
//! backwards, that is a series of plans, each with the changes of the one before, in which nobody loses a path.

use std::{collections::BTreeSet, rc::Rc};

use super::{
    anneal::batch_size,
    mesh::{Mesh, RadioId},
    moves::{self, Batch, Cells, Move},
    score::{Prediction, Scorer},
    settings::SEARCH,
};
use crate::{model::geometric_mean, solve::problem::Clock};

/// The share of the groups of radios that are taken back before all are judged anew.
const SHARE_PER_ROUND: f64 = 0.25;

/// The predictions from today's up to the best one on the way to `plan`.
pub fn stages(scorer: &Scorer, plan: Rc<Prediction>, clock: &Clock) -> Vec<Rc<Prediction>> {
    let mesh = scorer.mesh;
    let least_per_step = mesh.changed(&plan.channels).count() / SEARCH.most_steps;
    let mut stages = vec![plan];
    while let Some(last) = stages.last().filter(|last| last.channels != mesh.today).cloned() {
        let cheapest = if clock.is_over() { Vec::new() } else { cheapest_to_undo(scorer, &last, clock) };
        let (mut present, mut step) = (last.clone(), Move::new());
        for (place, undo) in cheapest.iter().enumerate() {
            // A group that has lost members to an earlier one is no longer the one that was judged.
            if undo.iter().all(|&(radio, today)| present.channels[radio] != today) {
                step.extend(undo);
            }
            if !step.is_empty() && (step.len() >= least_per_step || place + 1 == cheapest.len()) {
                let next = scorer.predict(moves::made(&present.channels, [&std::mem::take(&mut step)]));
                if next.is_allowed {
                    present = Rc::new(next);
                    stages.push(present.clone());
                }
            }
        }
        if Rc::ptr_eq(&present, &last) {
            stages.push(Rc::new(scorer.predict(mesh.today.clone())));
        }
    }
    stages.reverse();
    let best = (1..stages.len()).fold(0, |best, it| if scorer.prefers(&stages[it], &stages[best]) { it } else { best });
    stages.truncate(best + 1);
    without_setbacks(scorer, stages)
}

/// Nobody would stop at a stage that is worse than an earlier one, so its changes join those of the next.
fn without_setbacks(scorer: &Scorer, stages: Vec<Rc<Prediction>>) -> Vec<Rc<Prediction>> {
    let mean_share = |stage: &Prediction| {
        let demands = scorer.mesh.scenario.planned_demands();
        geometric_mean(demands.map(|(id, demand)| (stage.served[id] / demand.rate, demand.rate)))
    };
    let (last, mut kept) = (stages.len() - 1, Vec::<Rc<Prediction>>::new());
    for (place, stage) in stages.into_iter().enumerate() {
        let is_gain = kept.last().is_none_or(|it| stage.score > it.score && mean_share(&stage) >= mean_share(it));
        if is_gain || place == last {
            kept.push(stage);
        }
    }
    kept
}

/// The groups of changed radios whose return to today's channels loses least for each radio, the cheapest first.
fn cheapest_to_undo(scorer: &Scorer, present: &Prediction, clock: &Clock) -> Vec<Move> {
    let mesh = scorer.mesh;
    let (mut waiting, mut judged) = (groups(mesh, present), Vec::new());
    while !waiting.is_empty() && !clock.is_over() {
        let mut batch = Batch::new(mesh);
        for undo in std::mem::take(&mut waiting) {
            let left = if batch.moves.len() < batch_size(mesh) { batch.add(mesh, undo).err() } else { Some(undo) };
            waiting.extend(left);
        }
        let after = scorer.predict(moves::made(&present.channels, &batch.moves));
        let gains = batch.gains(mesh, present, &after);
        judged.extend(gains.into_iter().zip(batch.moves).map(|(gain, undo)| (-gain / undo.len() as f64, undo)));
    }
    judged.sort_by(|a, b| a.0.total_cmp(&b.0));
    let count = (SHARE_PER_ROUND * judged.len() as f64).ceil() as usize;
    judged.into_iter().take(count).map(|(_, undo)| undo).collect()
}

/// The changed radios of each cell and, on an island that is small enough to judge them all, of each branch.
fn groups(mesh: &Mesh, present: &Prediction) -> Vec<Move> {
    let (cells, mut groups) = (Cells::of(mesh, present), BTreeSet::new());
    let changed: BTreeSet<RadioId> = mesh.changed(&present.channels).collect();
    let undo = |radios: Vec<RadioId>| -> Move {
        radios.into_iter().filter(|radio| changed.contains(radio)).map(|radio| (radio, mesh.today[radio])).collect()
    };
    for &radio in &changed {
        groups.insert(undo(cells.cell(radio)));
        if changed.len() <= 2 * SEARCH.most_steps {
            groups.extend([undo(cells.branch(radio)), undo(vec![radio])]);
        }
    }
    groups.into_iter().collect()
}
