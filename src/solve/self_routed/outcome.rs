//! What the islands have come to, and the whole network's plan, comparison and order of changes.

use std::{collections::BTreeMap, rc::Rc};

use super::{
    mesh::Mesh,
    score::{Prediction, Scorer},
};
use crate::{
    model::{
        Assignment, ChangeStep, Ending, Indexed, IslandOutcome, Part, Plan, Scenario, Settings, Stage, Today,
        geometric_mean,
    },
    solve::{best::Outcome, failure::Failure},
};

pub struct Island<'a> {
    part: &'a Part,
    pub scorer: Scorer<'a>,
    /// From today's channels to the planned ones, each with the changes of the one before.
    pub stages: Vec<Rc<Prediction>>,
}

impl<'a> Island<'a> {
    pub fn of_today(part: &'a Part, scorer: Scorer<'a>) -> Self {
        let today = scorer.predict(scorer.mesh.today.clone());
        Self { part, scorer, stages: vec![Rc::new(today)] }
    }

    pub fn mesh(&self) -> &'a Mesh<'a> {
        self.scorer.mesh
    }

    pub fn best(&self) -> &Rc<Prediction> {
        &self.stages[self.stages.len() - 1]
    }

    pub fn retunes_at(&self, stage: usize) -> usize {
        self.mesh().changed(&self.stages[stage].channels).count()
    }

    pub fn retunes(&self) -> usize {
        self.retunes_at(self.stages.len() - 1)
    }

    /// Whether some demand could get more.
    pub fn wants_more(&self) -> bool {
        self.scorer.least_share(&self.best().served) < self.mesh().settings.most_share()
    }

    /// The prediction for the whole network's `channels`, as far as this island's radios have them.
    pub fn predict_with(&self, channels: &Assignment) -> Prediction {
        let mesh = self.mesh();
        let channel = |(radio, &(node, number))| {
            let given = channels.get(&(self.part.nodes[node], number)).copied();
            given.filter(|&channel| mesh.radio(radio).has(channel)).unwrap_or(mesh.today[radio])
        };
        self.scorer.predict(mesh.radios.indexed().map(channel).collect())
    }

    fn figures(&self, plan: &Plan) -> IslandOutcome {
        IslandOutcome {
            nodes: self.part.nodes.clone(),
            demands: self.part.demands.clone(),
            values: Stage::ALL.map(|stage| plan.value(stage)),
            proofs: BTreeMap::new(),
            fairness_alone: None,
            bottlenecks: Vec::new(),
            levels: Vec::new(),
        }
    }
}

/// Every island's stages after today's, as the island and the stage, by falling gain for each retune. A stage that
/// opens the way to a better one is ranked with it.
pub fn ranked_steps(islands: &[Island]) -> Vec<(usize, usize)> {
    let mut steps = Vec::new();
    for (index, island) in islands.iter().enumerate() {
        let mut from = 0;
        while from + 1 < island.stages.len() {
            let slope = |to: usize| {
                let retunes = island.retunes_at(to) - island.retunes_at(from);
                (island.stages[to].score - island.stages[from].score) / retunes as f64
            };
            let to = (from + 1..island.stages.len()).max_by(|&a, &b| slope(a).total_cmp(&slope(b))).unwrap_or(from + 1);
            // Rounding must not let a later stage of the island overtake an earlier one.
            let before = steps.last().filter(|_| from > 0).map_or(f64::INFINITY, |&(slope, _, _)| slope);
            steps.extend((from + 1..=to).map(|stage| (slope(to).min(before), index, stage)));
            from = to;
        }
    }
    steps.sort_by(|a, b| b.0.total_cmp(&a.0));
    steps.into_iter().map(|(_, index, stage)| (index, stage)).collect()
}

pub fn join(
    scenario: &Scenario,
    settings: &Settings,
    islands: &[Island],
    is_unfinished: bool,
) -> Result<Outcome, Failure> {
    let (mut plans, mut unconnected) = (Vec::new(), Vec::new());
    for island in islands {
        plans.push(island.best().plan(island.mesh()).ok_or(Failure::TooFewSlots(None))?);
        let has_path = island.best().has_path(island.mesh());
        unconnected
            .extend(island.part.demands.iter().zip(has_path).filter(|(_, has_path)| !has_path).map(|(&id, _)| id));
    }
    let plan = scenario.join_plans(settings.period, islands.iter().map(|island| island.part).zip(&plans));
    if !unconnected.is_empty() {
        unconnected.sort_unstable();
        return Err(if is_unfinished {
            Failure::OutOfTime
        } else {
            Failure::Unconnected { demands: unconnected, channels: plan.channels }
        });
    }

    let mut outcome = Outcome::of(plan);
    outcome.islands = islands.iter().zip(&plans).map(|(island, plan)| island.figures(plan)).collect();
    outcome.islands.sort_by(|a, b| a.values[Stage::Fairness as usize].total_cmp(&b.values[Stage::Fairness as usize]));
    outcome.ending = if is_unfinished {
        Ending::Time
    } else if islands.iter().any(Island::wants_more) {
        Ending::Stalled
    } else {
        Ending::GapReached
    };
    compare(scenario, islands, &mut outcome);
    Ok(outcome)
}

/// Adds today's figures, and those after each step of the changes.
fn compare(scenario: &Scenario, islands: &[Island], outcome: &mut Outcome) {
    let mut served = vec![0.0; scenario.demands.len()];
    let serve = |served: &mut Vec<f64>, island: &Island, stage: usize| {
        for (&id, &mbps) in island.part.demands.iter().zip(&island.stages[stage].served) {
            served[id] = mbps;
        }
    };
    let figures = |served: &[f64]| {
        let shares = || scenario.planned_demands().map(|(id, demand)| (served[id] / demand.rate, demand.rate));
        (shares().map(|(share, _)| share).fold(f64::INFINITY, f64::min), served.iter().sum(), geometric_mean(shares()))
    };
    for island in islands {
        serve(&mut served, island, 0);
    }
    let (fairness, throughput, mean) = figures(&served);
    let comparison = &mut outcome.comparison;
    comparison.today =
        Some(Today { fairness, throughput: Some(throughput), proportional_mean: Some(mean), is_unfinished: false });
    comparison.today_served.clone_from(&served);

    for (index, stage) in ranked_steps(islands) {
        let (island, mesh) = (&islands[index], islands[index].mesh());
        serve(&mut served, island, stage);
        let [before, after] = [stage - 1, stage].map(|stage| &island.stages[stage].channels);
        let radios = mesh.changed(after).filter(|&radio| before[radio] != after[radio]).map(|radio| mesh.radios[radio]);
        let (fairness, throughput, proportional_mean) = figures(&served);
        comparison.steps.push(ChangeStep {
            radios: radios.map(|(node, number)| (island.part.nodes[node], number)).collect(),
            fairness,
            throughput,
            proportional_mean,
        });
    }
}
