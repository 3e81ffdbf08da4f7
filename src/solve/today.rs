//! "Today" is the result of the same request with no retunes. Every command takes that figure from here.

use super::{best::Outcome, failure::Failure};
use crate::model::{Ending, Purpose, Scenario, Settings, Today};

/// The most of the time that today's plan may take.
pub const TIME_SHARE: f64 = 0.35;

/// The request to solve for comparison. Nothing if no radio could be retuned, or nobody will see the figure.
pub fn request(scenario: &Scenario, settings: &Settings) -> Option<(Scenario, Settings)> {
    let operation = &scenario.operation;
    let has_today = !operation.today.is_empty() && !operation.is_unbuilt;
    if settings.purpose != Purpose::Deliver || !has_today || operation.max_retunes == Some(0) {
        return None;
    }
    let mut unchanged = scenario.clone();
    (unchanged.operation.max_retunes, unchanged.operation.installed) = (Some(0), None);
    Some((unchanged, Settings { purpose: Purpose::Baseline, ..settings.clone() }))
}

/// Nothing if no fairness can be stated, as when today's channels miss the minimum rates.
pub fn figures(result: &Result<Outcome, Failure>) -> Option<Today> {
    let only = |fairness: f64, is_unfinished: bool| Today {
        fairness,
        throughput: None,
        proportional_mean: None,
        is_unfinished,
    };
    match result {
        Ok(outcome) => Some(Today::of(&outcome.plan, outcome.ending == Ending::Time)),
        Err(Failure::FairnessUnreached { reached, ending, .. }) => Some(only(*reached, *ending == Ending::Time)),
        Err(Failure::Unconnected { .. } | Failure::TooFewSlots(_)) => Some(only(0.0, false)),
        Err(_) => None,
    }
}
