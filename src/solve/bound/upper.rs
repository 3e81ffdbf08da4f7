//! An upper bound, with the problem that it bounds.

use std::sync::Arc;

use crate::{
    model::{Part, Proof, Scenario, Stage, combine, holds_floor, loosened},
    solve::problem::{Goal, Problem},
};

/// No plan of `problem` that holds the goal's floor has more of the goal's quantity.
///
/// Only this folder can make one, and the number is given out only for a problem that it holds for. So the bound of
/// one layout, or of other demands, cannot be taken for the user's.
#[derive(Debug, Clone)]
pub struct Bound {
    pub(super) value: f64,
    pub(super) goal: Goal,
    pub(super) problem: Problem,
    /// The first shows `value`. The others show less, but are easier to check. A bound over islands has none.
    pub(super) proofs: Vec<Arc<Proof>>,
}

impl Bound {
    pub fn stage(&self) -> Stage {
        self.goal.stage
    }

    pub fn proofs(&self) -> &[Arc<Proof>] {
        &self.proofs
    }

    /// Keeps the proofs of an older bound that are easier to check, in case the verifier gives up on this one's.
    pub fn fall_back_on(&mut self, older: &Self) {
        let easiest = self.proofs.last().map(|proof| proof.difficulty());
        self.proofs.extend(older.proofs.iter().filter(|proof| Some(proof.difficulty()) < easiest).cloned());
    }

    /// The bound on those plans of `problem` that hold the fairness `floor`, if it is one.
    pub fn value_for(&self, problem: &Problem, floor: f64) -> Option<f64> {
        let holds = self.problem.relaxes(problem) && holds_floor(floor, self.goal.floor);
        (holds && self.value.is_finite()).then_some(self.value)
    }

    /// A bound of 0 for `goal`, if this is a bound on fairness that no plan with the goal's floor stays under.
    pub fn ruling_out(&self, goal: Goal) -> Option<Self> {
        let rules_out = self.goal == Goal::FAIRNESS && self.value < loosened(goal.floor);
        rules_out.then(|| Self { value: 0.0, goal, ..self.clone() })
    }

    /// The bound for the whole of `scenario` that follows from the `bounds` of its islands, in the order of `parts`.
    pub fn over_islands(scenario: &Scenario, parts: &[Part], goal: Goal, bounds: &[Option<&Self>]) -> Option<Self> {
        let mut values = Vec::new();
        for (part, bound) in parts.iter().zip(bounds) {
            let own = bound.filter(|bound| bound.stage() == goal.stage);
            values.push(own.and_then(|bound| bound.value_for(&Problem::stated(part.scenario.rates()), goal.floor)));
        }
        let value = combine(parts, goal.stage, values.into_iter())?;
        Some(Self { value, goal, problem: Problem::stated(scenario.rates()), proofs: Vec::new() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::{
        bound::proof::Prices,
        problem::{Instance, Layout},
        testing::network,
    };

    fn crude(instance: &Instance, goal: Goal) -> Bound {
        Prices::crude(instance).bound_below(f64::INFINITY, instance, goal).unwrap().0
    }

    #[test]
    fn a_bound_has_a_value_only_for_the_problems_that_its_own_relaxes() {
        let checked = network(1, 20);
        let whole = Instance::new(&checked.scenario, &checked.settings);
        let fixed = whole.restricted(Layout::of_channels([((0.into(), 0), 0.into())].into()));
        let guaranteeing = checked.scenario.asking(|_, demand| (demand.rate, demand.rate / 100.0));
        let guaranteed = whole.asking(&guaranteeing);

        let holds = |proven: &Instance, asked: &Instance| {
            crude(proven, Goal::FAIRNESS).value_for(&asked.problem, 0.0).is_some()
        };
        assert!(holds(&whole, &whole) && holds(&whole, &fixed) && holds(&fixed, &fixed));
        assert!(!holds(&fixed, &whole) && !holds(&guaranteed, &whole));
    }

    #[test]
    fn a_bound_under_a_floor_has_no_value_under_a_lower_one() {
        let checked = network(1, 20);
        let instance = Instance::new(&checked.scenario, &checked.settings);
        let bound = crude(&instance, Goal::throughput(0.1));
        assert_eq!(
            [0.05, 0.1, 0.2].map(|floor| bound.value_for(&instance.problem, floor).is_some()),
            [false, true, true]
        );
    }
}
