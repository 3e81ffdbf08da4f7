//! Chooses the channels of a mesh that chooses its own routes, and predicts what its users get. Nothing is proven.
//!
//! Each island is annealed, and its changes are then ordered by what they bring. A limit on retunes goes to the
//! changes that bring most in the whole network. docs/methods.md explains the method.

mod anneal;
mod mesh;
mod moves;
mod order;
mod outcome;
mod routes;
mod score;
mod settings;
mod slots;
mod tcp;
mod traffic;

use std::rc::Rc;

use self::{
    anneal::{Allowance, anneal, work_per_sweep},
    mesh::Mesh,
    outcome::{Island, ranked_steps},
    score::{Prediction, Scorer},
    settings::SEARCH,
};
use super::{
    best::{Event, Listener, Outcome},
    failure::Failure,
    islands::split,
    problem::{WarmStart, connection::connecting_channels},
};
use crate::{
    model::{Assignment, Part, Protocol, Purpose, Scenario, Settings, Stage, holds_floor},
    solve::problem::Clock,
};

pub fn solve(
    scenario: &Scenario,
    (settings, protocol): (&Settings, Protocol),
    warm_start: Option<&WarmStart>,
    clock: &Clock,
    listener: Listener,
) -> Result<Outcome, Failure> {
    let building = tracing::info_span!("build_model").entered();
    let parts = split_freely(scenario);
    let meshes: Vec<Mesh> = parts.iter().map(|part| Mesh::new(&part.scenario, settings, protocol)).collect();
    let asked: Vec<f64> = scenario.planned_demands().map(|(_, demand)| demand.rate).collect();
    let usual_mbps = asked.iter().sum::<f64>() / asked.len() as f64;
    let island = |(part, mesh)| Island::of_today(part, Scorer::new(mesh, usual_mbps));
    let mut islands: Vec<Island> = parts.iter().zip(&meshes).map(island).collect();
    drop(building);
    listener(Event::ModelBuilt);
    if let Ok(today) = outcome::join(scenario, settings, &islands, true) {
        listener(Event::Improved { stage: Stage::Proportional, new_plan: true, outcome: today });
    }

    let _span = tracing::info_span!("choose_channels").entered();
    let start = warm_start.map(|start| &start.plan.channels);
    match scenario.operation.max_retunes {
        None => search_all(&mut islands, start, clock),
        Some(0) => {}
        // The first search is the same as without a limit, so that the limit keeps the steps which that plan shows.
        Some(most) => {
            search_all(&mut islands, start, &clock.part(1.0 - SEARCH.second_search));
            keep_to(most, &mut islands, clock);
        }
    }

    let outcome = match outcome::join(scenario, settings, &islands, clock.was_cut_short()) {
        Err(failure @ Failure::Unconnected { .. }) => {
            let channels = connecting_channels(scenario).ok_or(failure)?;
            go_on_from(&channels, &mut islands, clock);
            outcome::join(scenario, settings, &islands, clock.was_cut_short())?
        }
        result => result?,
    };
    if !holds_floor(outcome.plan.fairness, settings.min_fairness) {
        let (reached, ending) = (outcome.plan.fairness, outcome.ending);
        return Err(Failure::FairnessUnreached { reached, refutation: None, ending });
    }
    listener(Event::Improved { stage: Stage::Proportional, new_plan: true, outcome: outcome.clone() });
    Ok(outcome)
}

/// The islands as they are without a limit on retunes, which would make one of them all.
fn split_freely(scenario: &Scenario) -> Vec<Part> {
    let mut free = scenario.clone();
    free.operation.max_retunes = None;
    split(&free)
}

/// The moves for each radio that `share` of the work buys, and what one move for each radio costs on each island.
fn allowances(islands: &[&mut Island], share: f64) -> (f64, Vec<f64>) {
    let works: Vec<f64> =
        islands.iter().map(|island| if island.wants_more() { work_per_sweep(island.mesh()) } else { 0.0 }).collect();
    let is_compared = islands.iter().any(|island| island.mesh().settings.purpose == Purpose::Compare);
    let most = if is_compared { SEARCH.moves_per_radio_to_compare } else { SEARCH.moves_per_radio };
    (most.min(share * SEARCH.work / works.iter().sum::<f64>()), works)
}

/// Searches every island, from today's channels or from those of `start`.
fn search_all(islands: &mut [Island], start: Option<&Assignment>, clock: &Clock) {
    let mut islands: Vec<&mut Island> = islands.iter_mut().collect();
    let (moves_per_radio, works) = allowances(&islands, 1.0);
    let mut work_left: f64 = works.iter().sum();
    for (island, work) in islands.iter_mut().zip(works).filter(|&(_, work)| work > 0.0) {
        let until = &clock.part(share_of_time(work, work_left));
        work_left -= work;
        let mut first = island.best().clone();
        if let Some(earlier) = start.map(|channels| island.predict_with(channels))
            && island.scorer.prefers(&earlier, &first)
        {
            first = Rc::new(earlier);
        }
        search(island, first, (moves_per_radio, usize::MAX), until);
    }
}

/// Keeps the changes that bring most and fit into `most` retunes. Each island that has lost some then searches again,
/// with the retunes that it has and those that are left over.
fn keep_to(most: usize, islands: &mut [Island], clock: &Clock) {
    let (mut kept, mut cut_short, mut left) = (vec![0; islands.len()], Vec::new(), most);
    for (index, stage) in ranked_steps(islands) {
        let more = islands[index].retunes_at(stage) - islands[index].retunes_at(stage - 1);
        if kept[index] + 1 == stage && more <= left {
            (kept[index], left) = (stage, left - more);
        } else if !cut_short.contains(&index) {
            cut_short.push(index);
        }
    }
    let mut by_index: Vec<Option<&mut Island>> = islands.iter_mut().map(Some).collect();
    let mut again: Vec<&mut Island> = cut_short.iter().filter_map(|&index| by_index[index].take()).collect();
    for (island, &index) in again.iter_mut().zip(&cut_short) {
        island.stages.truncate(kept[index] + 1);
    }
    let (moves_per_radio, works) = allowances(&again, SEARCH.second_search);
    let mut work_left: f64 = works.iter().sum();
    for (island, work) in again.into_iter().zip(works) {
        let (own, until) = (island.retunes() + left, &clock.part(share_of_time(work, work_left)));
        work_left -= work;
        if own > 0 {
            search(island, island.best().clone(), (moves_per_radio, own), until);
        }
        left = own - island.retunes();
    }
}

/// Searches every island again from these channels, with no more retunes than they take.
fn go_on_from(channels: &Assignment, islands: &mut [Island], clock: &Clock) {
    let mut islands: Vec<&mut Island> = islands.iter_mut().collect();
    let (moves_per_radio, _) = allowances(&islands, SEARCH.second_search);
    for island in &mut islands {
        let start = Rc::new(island.predict_with(channels));
        let retunes = island.mesh().changed(&start.channels).count();
        search(island, start, (moves_per_radio, retunes), clock);
    }
}

/// Work is only an estimate, and the smallest islands come first, so each may take several times its share.
fn share_of_time(work: f64, work_left: f64) -> f64 {
    (2.0 * work / work_left.max(1.0)).clamp(0.05, 1.0)
}

/// Anneals one island and orders its changes.
fn search(island: &mut Island, start: Rc<Prediction>, (moves_per_radio, most_retunes): (f64, usize), clock: &Clock) {
    let explores = island.mesh().settings.purpose != Purpose::Compare;
    let allowance = Allowance { moves_per_radio, most_retunes, explores };
    let mut best = anneal(&island.scorer, start, allowance, &clock.part(SEARCH.time_share));
    let narrowing = moves::narrowing(island.mesh(), &best.channels);
    if !narrowing.is_empty() {
        let narrower = island.scorer.predict(moves::made(&best.channels, [&narrowing]));
        if !island.scorer.prefers(&best, &narrower) {
            best = Rc::new(narrower);
        }
    }
    island.stages = order::stages(&island.scorer, best, clock);
}
