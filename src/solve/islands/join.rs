//! Makes one outcome of the islands' outcomes.

use crate::{
    model::{
        Bottleneck, Comparison, IslandOutcome, IslandProofs, Level, Part, Scenario, Settings, Stage, Step, Today,
        combine, loosened,
    },
    solve::{best::Outcome, bound::Bound, problem::Goal},
};

/// The most bottlenecks of one stage for the whole network.
const MOST_BOTTLENECKS: usize = 50;

/// `earlier` holds what was found for the network as a whole: the sweep's results and history.
pub fn outcome(
    scenario: &Scenario,
    settings: &Settings,
    parts: &[Part],
    outcomes: &[Outcome],
    earlier: &Outcome,
) -> Outcome {
    let plan = scenario.join_plans(settings.period, parts.iter().zip(outcomes.iter().map(|it| &it.plan)));
    let mut islands: Vec<_> = parts.iter().zip(outcomes).map(|(part, outcome)| island(part, outcome)).collect();
    let fairness =
        |island: &IslandOutcome| [island.values[Stage::Fairness as usize], island.fairness_alone.unwrap_or(0.0)];
    islands.sort_by(|a, b| fairness(a)[1].total_cmp(&fairness(b)[1]).then(fairness(a)[0].total_cmp(&fairness(b)[0])));
    let floors = outcomes.iter().map(|it| it.fairness_floor).reduce(f64::min).unwrap_or(0.0);
    let mut whole = Outcome::of(plan);
    whole.fairness_floor = floors;
    whole.sweeps.clone_from(&earlier.sweeps);
    whole.history.clone_from(&earlier.history);
    for stage in Stage::ALL {
        let goal = Goal { stage, floor: if stage == Stage::Fairness { 0.0 } else { floors } };
        let bounds: Vec<_> = outcomes.iter().map(|it| it.proof(stage)).collect();
        if let Some(bound) = Bound::over_islands(scenario, parts, goal, &bounds) {
            whole.tighten(bound);
        }
        whole.bottlenecks.extend(bottlenecks(&islands, stage));
        whole.history.extend(history(parts, outcomes, stage));
    }
    // The island with the lowest bound on fairness proves that of the whole network.
    let bound = |outcome: &Outcome| outcome.bound(Stage::Fairness).unwrap_or(f64::INFINITY);
    if let Some((part, outcome)) = parts.iter().zip(outcomes).min_by(|a, b| bound(a.1).total_cmp(&bound(b.1)))
        && bound(outcome) < loosened(settings.min_fairness)
    {
        whole.refutation = outcome
            .proof(Stage::Fairness)
            .map(|it| IslandProofs { nodes: part.nodes.clone(), proofs: it.proofs().to_vec() });
    }
    let (today, today_served) = (earlier.comparison.today, earlier.comparison.today_served.clone());
    whole.comparison = Comparison { today, today_served, ..comparison(outcomes) };
    if scenario.operation.max_retunes == Some(0) && !scenario.operation.today.is_empty() {
        whole.comparison.today = Some(Today::of(&whole.plan, false));
        whole.comparison.today_served.clone_from(&whole.plan.served);
    }
    whole.islands = islands;
    whole
}

fn island(part: &Part, outcome: &Outcome) -> IslandOutcome {
    let whole = |bottlenecks: &[Bottleneck]| bottlenecks.iter().map(|it| part.whole_bottleneck(it)).collect();
    let level = |level: &Level| Level {
        demands: level.demands.iter().map(|&id| part.demands[id]).collect(),
        bottlenecks: whole(&level.bottlenecks),
        ..level.clone()
    };
    IslandOutcome {
        nodes: part.nodes.clone(),
        demands: part.demands.clone(),
        values: Stage::ALL.map(|stage| outcome.plan.value(stage)),
        proofs: outcome.proofs(),
        fairness_alone: outcome.fairness_alone,
        bottlenecks: whole(&outcome.bottlenecks),
        levels: outcome.levels.iter().map(level).collect(),
    }
}

/// For fairness those of the worst island; otherwise each island's, weighted by what it carries.
fn bottlenecks(islands: &[IslandOutcome], stage: Stage) -> Vec<Bottleneck> {
    let of_stage = |island: &'_ IslandOutcome| {
        island.bottlenecks.iter().filter(|it| it.stage == stage).cloned().collect::<Vec<_>>()
    };
    let limited = islands
        .iter()
        .take(if stage == Stage::Fairness { 1 } else { usize::MAX })
        .filter(|it| !of_stage(it).is_empty());
    let carried = |island: &IslandOutcome| island.values[Stage::Throughput as usize].max(f64::MIN_POSITIVE);
    let (total, whole) = (limited.clone().map(carried).sum::<f64>(), islands.iter().map(carried).sum::<f64>());
    let mut all = Vec::new();
    for island in limited {
        // An island's mean moves the whole mean by about its part of the traffic.
        let gain = if stage == Stage::Proportional { carried(island) / whole } else { 1.0 };
        let scaled = |it: Bottleneck| Bottleneck {
            share: it.share * (carried(island) / total),
            gain_per_unit: it.gain_per_unit * gain,
            ..it
        };
        all.extend(of_stage(island).into_iter().map(scaled));
    }
    all.sort_by(|a, b| b.share.total_cmp(&a.share));
    all.truncate(MOST_BOTTLENECKS);
    all
}

/// As if the islands had taken their steps side by side, which does not depend on the threads.
fn history(parts: &[Part], outcomes: &[Outcome], stage: Stage) -> Vec<Step> {
    let steps: Vec<Vec<&Step>> =
        outcomes.iter().map(|it| it.history.iter().filter(|step| step.stage == stage).collect()).collect();
    let step = |number: usize| {
        let current = || steps.iter().map(|own| own.get(number).or(own.last()));
        let values = current()
            .zip(outcomes)
            .map(|(step, outcome)| Some(step.map_or(outcome.plan.value(stage), |it| it.best_value)));
        let bound = combine(parts, stage, current().map(|step| step?.bound));
        Some(Step { stage, c: None, lp_value: None, best_value: combine(parts, stage, values)?, bound })
    };
    (0..steps.iter().map(Vec::len).max().unwrap_or(0)).filter_map(step).collect()
}

fn comparison(outcomes: &[Outcome]) -> Comparison {
    let joined = |figure_of: fn(&Comparison) -> Option<f64>, join: fn(f64, f64) -> f64| {
        outcomes.iter().map(|it| figure_of(&it.comparison)).reduce(|a, b| Some(join(a?, b?))).flatten()
    };
    let least_airtime =
        [joined(|it| Some(it.least_airtime?.0), f64::min), joined(|it| Some(it.least_airtime?.1), f64::min)];
    Comparison {
        hopping_fairness: joined(|it| it.hopping_fairness, f64::min),
        hopping_throughput: joined(|it| it.hopping_throughput, |a, b| a + b),
        least_airtime: least_airtime[0].zip(least_airtime[1]),
        ..Default::default()
    }
}
