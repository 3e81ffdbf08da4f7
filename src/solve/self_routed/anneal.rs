//! Simulated annealing over an island's channels, with the routes and rates worked out anew after every move.

use std::rc::Rc;

use rand::{Rng, SeedableRng, seq::IndexedRandom};
use rand_pcg::Pcg64Mcg;

use super::{
    mesh::{Mesh, RadioId},
    moves::{self, Batch, Cells},
    score::{Prediction, Scorer},
    settings::SEARCH,
};
use crate::solve::problem::{Clock, Timing};

/// How much one island may search.
#[derive(Clone, Copy)]
pub struct Allowance {
    pub moves_per_radio: f64,
    pub most_retunes: usize,
    /// Otherwise it takes no move for the worse, and so stays near where it starts.
    pub explores: bool,
}

fn movable_radios(mesh: &Mesh) -> Vec<RadioId> {
    let is_movable = |&radio: &RadioId| mesh.radio(radio).channels.len() > 1 && !mesh.peers[radio].is_empty();
    (0..mesh.radios.len()).map(RadioId::from).filter(is_movable).collect()
}

pub fn batch_size(mesh: &Mesh) -> usize {
    (mesh.node_count() / SEARCH.nodes_per_move).max(1)
}

/// What one move for each of its radios costs, in the unit of `SEARCH.work`.
pub fn work_per_sweep(mesh: &Mesh) -> f64 {
    let rivals: usize = mesh.hubs.iter().flat_map(|hub| &hub.demands).map(|&(_, node)| mesh.heard[node].len()).sum();
    let evaluation = (mesh.legs.len() * mesh.hubs.len() + rivals) as f64;
    // A batch takes one evaluation to judge its moves, and one more for those that are kept.
    let evaluations = if batch_size(mesh) == 1 { 1.0 } else { 2.0 / batch_size(mesh) as f64 };
    movable_radios(mesh).len() as f64 * evaluations * evaluation
}

/// The best channels found from `start` on.
pub fn anneal(scorer: &Scorer, start: Rc<Prediction>, allowance: Allowance, clock: &Clock) -> Rc<Prediction> {
    let (mesh, time) = (scorer.mesh, clock.left());
    let (radios, mut random) = (movable_radios(mesh), Pcg64Mcg::seed_from_u64(0));
    let rounds = (allowance.moves_per_radio * radios.len() as f64 / batch_size(mesh) as f64).ceil();
    let (mut cells, mut best, mut present) = (Cells::of(mesh, &start), start.clone(), start);
    let heat = (allowance.moves_per_radio / SEARCH.moves_per_radio_to_explore).min(1.0);
    let first_temperature = SEARCH.last_temperature.max(heat * SEARCH.first_temperature);
    for round in 0..rounds as u64 {
        // A search that falls far behind the clock cools by the clock, so that it still ends cold.
        let (by_rounds, by_clock) = (round as f64 / rounds, 1.0 - 2.0 * clock.left().div_duration_f64(time));
        if by_clock > by_rounds {
            clock.note(Timing::CutShort);
        }
        if clock.is_over() {
            return best;
        }
        let cooling = (SEARCH.last_temperature / first_temperature).powf(by_rounds.max(by_clock));
        let temperature = if allowance.explores { first_temperature * cooling } else { 0.0 };

        let mut batch = Batch::new(mesh);
        for &radio in radios.choose_multiple(&mut random, batch_size(mesh)) {
            let change = moves::draw(mesh, &present.channels, &cells, radio, &mut random);
            if !change.is_empty() {
                batch.add(mesh, change).ok();
            }
        }
        if let Some(next) = step(scorer, &present, &batch, (temperature, allowance.most_retunes), &mut random) {
            (cells, present) = (Cells::of(mesh, &next), Rc::new(next));
            if scorer.prefers(&present, &best) {
                best = present.clone();
            }
        }
    }
    best
}

/// Where the moves that Metropolis's rule accepts lead, if there are any.
fn step(
    scorer: &Scorer,
    present: &Prediction,
    batch: &Batch,
    (temperature, most_retunes): (f64, usize),
    random: &mut Pcg64Mcg,
) -> Option<Prediction> {
    let mesh = scorer.mesh;
    let fits = |channels: &_| mesh.changed(channels).count() <= most_retunes;
    let channels = moves::made(&present.channels, &batch.moves);
    if batch.moves.is_empty() || (batch.moves.len() == 1 && !fits(&channels)) {
        return None;
    }
    let all = scorer.predict(channels);
    let (mut kept, mut tolerated) = (Vec::new(), 0.0);
    for (change, gain) in batch.moves.iter().zip(batch.gains(mesh, present, &all)) {
        let tolerance = -temperature * (1.0 - random.random::<f64>()).ln();
        if gain > -tolerance {
            kept.push(change);
            tolerated += tolerance;
        }
    }
    let next = match kept.len() {
        0 => return None,
        count if count == batch.moves.len() => all,
        _ => scorer.predict(moves::made(&present.channels, kept)),
    };
    // The moves of a batch may have affected each other after all.
    (next.is_allowed && fits(&next.channels) && next.score > present.score - tolerated).then_some(next)
}
