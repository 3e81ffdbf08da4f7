//! What is proven about a choice of upgrades, in figures and in words.

use crate::{
    api::{Error, Refused, explain, explain::gap_percent, v1, v1::TerminationReason as Reason},
    model::{exceeds, relative_gap},
    planning::advice::ending::ending,
    solve::Timing,
};

#[derive(Clone, Copy)]
pub enum Proof {
    /// No set within the budget delivers more.
    Value(Option<f64>),
    /// No cheaper set reaches the wanted fairness. Infinite if none does.
    Cost(Option<f64>),
    /// The mesh routes by itself, so there is none.
    Predicted,
}

impl Proof {
    /// The bounds on value and cost, and the gap.
    pub fn figures(self, value: f64, cost: f64) -> (Option<f64>, Option<f64>, Option<f64>) {
        match self {
            Self::Value(Some(bound)) if exceeds(value, bound) => {
                tracing::error!(bound, value, "withholding a bound on upgrades that lies below their plan");
                (None, None, None)
            }
            Self::Value(bound) => (bound, None, bound.map(|bound| relative_gap(value, bound))),
            Self::Predicted => (None, None, None),
            Self::Cost(bound) => {
                let bound = bound.filter(|&bound| bound <= cost);
                (None, bound, bound.map(|bound| relative_gap(bound, cost)))
            }
        }
    }
}

pub fn termination(proof: Proof, gap: Option<f64>, wanted_gap: f64, timing: Timing) -> v1::Termination {
    let reason = explain::reason_for(gap, wanted_gap);
    let what = match (proof, gap) {
        (Proof::Predicted, _) => "These figures are predictions, and other upgrades may do better".to_owned(),
        (_, None) => "It is not proven how far these upgrades are from the best".to_owned(),
        (Proof::Value(_), _) if reason == Reason::Optimal => {
            "Proven: no upgrades within the budget do better".to_owned()
        }
        (Proof::Value(_), Some(gap)) => {
            format!("Proven within {} of the best upgrades within the budget", gap_percent(gap))
        }
        (Proof::Cost(_), _) if reason == Reason::Optimal => {
            "Proven: no cheaper upgrades reach this fairness".to_owned()
        }
        (Proof::Cost(_), Some(gap)) => {
            format!("Proven: other upgrades could save at most {} of the cost", gap_percent(gap))
        }
    };
    let ending = ending(reason, timing);
    let mut termination =
        explain::termination_of(reason, &what, ending, explain::cause(ending), timing != Timing::Repeatable);
    if gap.is_some() {
        termination.detail += " That rests on the search over upgrades, which the verifier does not check.";
    }
    termination
}

/// Why no set has a plan, from why the most promising one has none. What that proves holds for it alone, so
/// `refute` is asked for a bound on all sets that is below the `wanted` fairness.
pub fn refusal(refused: Refused, wanted: f64, refute: impl FnOnce() -> Option<f64>) -> Refused {
    let preface = "with the most promising upgrades found";
    match refused.error {
        Error::FairnessUnreached { reached, .. } => {
            let upper_bound = refute();
            let verdict = if upper_bound.is_some() {
                "it is proven that no upgrades reach"
            } else {
                "no upgrades were found that reach"
            };
            let explanation =
                format!("{verdict} min_fairness {wanted}; {preface}, {reached:.4} can be; offer more, or spend more");
            Error::FairnessUnreached { reached, upper_bound, explanation }.into()
        }
        Error::MinRatesUnmet { demands, explanation, .. } => {
            Error::MinRatesUnmet { demands, upper_bound: None, explanation: format!("{preface}, {explanation}") }.into()
        }
        Error::Invalid(mut problems) => {
            for problem in &mut problems {
                problem.cause = format!("{preface}, {}", problem.cause);
            }
            Error::Invalid(problems).into()
        }
        _ => refused,
    }
}
