//! How an attempt uses the answer that an earlier attempt at the job has saved.

use crate::{
    api::{check, v1},
    service::worker::{Call, Envelope},
};

/// Figures that differ by less are equal, since LPs hold a floor only to about this share.
const PRECISION: f64 = 1e-6;

pub trait Resumable: Call {
    /// Without this, the search begins anew.
    fn start_from(&mut self, _saved: &Self::Answer) {}

    /// Whether `first` is clearly better than `second`.
    fn is_better(goal: &Goal, first: &Self::Answer, second: &Self::Answer) -> bool;

    fn goal(&mut self) -> Goal {
        Goal::of(self.options())
    }
}

/// What of a request decides which answer is better.
pub struct Goal {
    objective: v1::Objective,
    gap: f64,
    seeks_least_cost: bool,
}

impl Goal {
    fn of(options: &v1::SolveOptions) -> Self {
        Self { objective: options.objective(), gap: options.gap.unwrap_or(check::DEFAULT_GAP), seeks_least_cost: false }
    }
}

/// Whether `first` is higher at the first place where they differ by more than the share `tolerance`.
fn leads(first: &[f64], second: &[f64], tolerance: f64) -> bool {
    for (&first, &second) in first.iter().zip(second) {
        if (first - second).abs() > tolerance * first.max(second) {
            return first > second;
        }
    }
    false
}

fn ascending_shares(plan: &v1::Plan) -> Vec<f64> {
    let planned = plan.demands.iter().filter(|demand| !demand.skipped && demand.asked_mbps > 0.0);
    let mut shares: Vec<_> = planned.map(|demand| demand.served_mbps / demand.asked_mbps).collect();
    shares.sort_by(f64::total_cmp);
    shares
}

impl Resumable for v1::SolveRequest {
    fn start_from(&mut self, saved: &v1::Plan) {
        self.warm_start = Some(saved.clone());
    }

    fn is_better(goal: &Goal, first: &v1::Plan, second: &v1::Plan) -> bool {
        let figures = |plan: &v1::Plan| match goal.objective {
            v1::Objective::Unspecified | v1::Objective::FairnessThenThroughput => {
                vec![plan.fairness, plan.throughput_mbps]
            }
            v1::Objective::Fairness => vec![plan.fairness],
            v1::Objective::Throughput => vec![plan.throughput_mbps],
            v1::Objective::Leximin => ascending_shares(plan),
            v1::Objective::Proportional => vec![plan.proportional_mean.unwrap_or(0.0)],
        };
        // Leximin gives up a part of the gap at each level, so that whole slots can serve the levels above.
        let tolerance = if goal.objective == v1::Objective::Leximin { PRECISION + goal.gap / 2.0 } else { PRECISION };
        leads(&figures(first), &figures(second), tolerance)
    }
}

impl Resumable for v1::ChooseUpgradesRequest {
    fn is_better(goal: &Goal, first: &v1::UpgradeAdvice, second: &v1::UpgradeAdvice) -> bool {
        if goal.seeks_least_cost {
            return leads(&[second.cost], &[first.cost], PRECISION);
        }
        leads(&[first.value], &[second.value], PRECISION)
    }

    fn goal(&mut self) -> Goal {
        Goal { seeks_least_cost: self.budget.is_none(), ..Goal::of(self.options()) }
    }
}

impl Resumable for v1::RankOutagesRequest {
    fn is_better(_: &Goal, first: &v1::OutageRanking, second: &v1::OutageRanking) -> bool {
        let replanned = |ranking: &v1::OutageRanking| ranking.outages.iter().filter(|it| it.fairness.is_some()).count();
        replanned(first) > replanned(second)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn which_plan_is_better_follows_the_objective() {
        let plan = |shares: [f64; 2]| v1::Plan {
            fairness: shares[0].min(shares[1]),
            throughput_mbps: shares[0] + shares[1],
            demands: shares
                .map(|it| v1::DemandService { asked_mbps: 1.0, served_mbps: it, ..Default::default() })
                .into(),
            ..Default::default()
        };
        let is_better = |objective, first, second| {
            let goal = Goal { objective, gap: 0.01, seeks_least_cost: false };
            v1::SolveRequest::is_better(&goal, &plan(first), &plan(second))
        };
        assert!(is_better(v1::Objective::FairnessThenThroughput, [0.5, 0.5], [0.499, 1.0]));
        assert!(is_better(v1::Objective::FairnessThenThroughput, [0.5 - 1e-9, 0.6], [0.5, 0.5]));
        assert!(!is_better(v1::Objective::Fairness, [0.5, 0.6], [0.5, 0.5]));
        assert!(is_better(v1::Objective::Throughput, [0.1, 1.0], [0.5, 0.5]));
        assert!(is_better(v1::Objective::Leximin, [1.0, 0.499], [0.5, 0.5]));
    }
}
