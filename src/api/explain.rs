//! Puts endings and figures into words.

use super::{
    check::Checked,
    v1,
    v1::{Limit, TerminationReason as Reason},
};
use crate::{
    model::{CLOSED_GAP, Ending, Objective, relative_gap},
    solve::{Outcome, gains_patience},
};

/// `plan` has the bounds and the gap that the verifier has confirmed.
pub fn termination(
    outcome: &Outcome,
    Checked { scenario, settings, .. }: &Checked,
    plan: &v1::Plan,
) -> v1::Termination {
    let (gap, is_within) = (plan.gap, |gap| reason_for(gap, settings.gap) != Reason::Feasible);
    let ending = match outcome.ending {
        Ending::Time => Ending::Time,
        _ if is_within(gap) => Ending::GapReached,
        Ending::GapReached => Ending::Precision,
        ending => ending,
    };
    let max_changes = scenario.operation.installed.as_ref().and_then(|installed| installed.max_changes);
    let why = match ending {
        Ending::Precision if is_within(outcome.whole_gap(settings.objective)) => {
            "the verifier could not confirm the bound at which the search ended".to_owned()
        }
        Ending::Slots if settings.objective == Objective::Leximin => {
            "what the lower levels leave unused counts towards the higher ones' bounds, and a smaller gap with more slots would narrow it".to_owned()
        }
        Ending::Slots => format!("rounding to {} slots holds the gap open, and more slots would narrow it", settings.period),
        Ending::Changes if max_changes == Some(0) => "the installed slots may not change".to_owned(),
        Ending::Changes if max_changes.is_some() => {
            "more changes to the installed plan would gain little, or exceed their limit".to_owned()
        }
        Ending::Stalled if gains_patience(scenario, settings) => {
            "the search has stalled; more time would not be used, but a smaller gap makes it search longer".to_owned()
        }
        _ => cause(ending).to_owned(),
    };
    let (reason, what) = match gap {
        Some(gap) if gap <= CLOSED_GAP => (Reason::Optimal, "Proven optimal".to_owned()),
        Some(gap) => {
            let of_fairness = plan.fairness_upper_bound.map(|bound| relative_gap(plan.fairness, bound));
            let claim = match of_fairness.filter(|_| settings.objective == Objective::Leximin) {
                Some(first) => format!(
                    "The least share is proven within {} of the optimum, and each level within {} of the best that keeps those below",
                    gap_percent(first),
                    gap_percent(gap)
                ),
                None => format!("Proven within {} of the optimum", gap_percent(gap)),
            };
            (reason_for(Some(gap), settings.gap), claim)
        }
        None if ending == Ending::SweepFinished => {
            (Reason::SweepFinished, "The sweep ran to its end; it proves no bound".to_owned())
        }
        None => (Reason::Feasible, "Valid, but without a bound on the whole objective".to_owned()),
    };
    let mut termination = termination_of(reason, &what, ending, &why, outcome.is_timing_dependent);
    if let Some(gap) = plan.unchecked_gap {
        termination.detail +=
            &format!(" The solver's own bound, whose proof is too large to check, leaves {}.", gap_percent(gap));
    }
    termination
}

/// For a mesh that routes by itself.
pub fn termination_of_prediction(outcome: &Outcome) -> v1::Termination {
    let why = match outcome.ending {
        Ending::Stalled => "the search ran to its end, and more time would not be used",
        ending => cause(ending),
    };
    let what = "These figures are predictions, and nothing is proven";
    termination_of(Reason::Feasible, what, outcome.ending, why, outcome.is_timing_dependent)
}

/// What a proven `gap` amounts to beside the `wanted` one.
pub fn reason_for(gap: Option<f64>, wanted: f64) -> Reason {
    match gap {
        Some(gap) if gap <= CLOSED_GAP => Reason::Optimal,
        Some(gap) if gap <= wanted * (1.0 + 1e-9) => Reason::GapReached,
        _ => Reason::Feasible,
    }
}

/// Why a search that ended so did not go on. Empty if it had no need to.
pub fn cause(ending: Ending) -> &'static str {
    match ending {
        Ending::GapReached | Ending::SweepFinished => "",
        Ending::Time => "the time limit cut the search short",
        Ending::Slots => "rounding to slots holds the gap open",
        Ending::Stalled => "the search has stalled, and more time would not be used",
        Ending::Changes => "more changes to the installed plan would gain little",
        Ending::Delays => "slots are reserved for the demands' delays, which the bounds leave out",
        Ending::Precision => "the search can do no better at the LP solver's precision",
    }
}

/// `what` says what is proven, and `why` why the search ended.
pub fn termination_of(
    reason: Reason,
    what: &str,
    ending: Ending,
    why: &str,
    is_timing_dependent: bool,
) -> v1::Termination {
    let limit = match ending {
        Ending::GapReached | Ending::SweepFinished => Limit::Unspecified,
        Ending::Time => Limit::Time,
        Ending::Slots => Limit::Slots,
        Ending::Stalled => Limit::Stalled,
        Ending::Changes => Limit::Changes,
        Ending::Delays => Limit::Delays,
        Ending::Precision => Limit::Precision,
    };
    let mut detail = if why.is_empty() { format!("{what}.") } else { format!("{what}; {why}.") };
    if is_timing_dependent && limit != Limit::Time {
        detail += " The clock cut one step short, so another run may differ.";
    }
    v1::Termination {
        reason: reason.into(),
        limit: limit.into(),
        detail,
        timing_dependent: is_timing_dependent || limit == Limit::Time,
    }
}

/// Marks what the time limit ended as ended by `limit` instead.
pub fn blame(termination: &mut v1::Termination, limit: v1::Limit) {
    let culprit = match limit {
        _ if termination.limit() != v1::Limit::Time => return,
        v1::Limit::Deadline => "the client's deadline",
        v1::Limit::Shutdown => "a shutdown",
        v1::Limit::Cancelled => "the job's cancellation",
        v1::Limit::Interrupted => "an interruption",
        _ => return,
    };
    termination.limit = limit.into();
    termination.detail = termination.detail.replace("the time limit", culprit);
}

pub fn stage_name(stage: v1::Stage) -> &'static str {
    match stage {
        v1::Stage::Throughput => "throughput",
        v1::Stage::Leximin => "leximin",
        v1::Stage::Proportional => "mean share",
        _ => "fairness",
    }
}

/// A stage's quantity, without its unit.
pub fn amount(stage: v1::Stage, value: f64) -> String {
    significant(value, digits(stage))
}

/// The significant digits shown of a stage's quantity.
pub fn digits(stage: v1::Stage) -> i32 {
    if stage == v1::Stage::Throughput { 5 } else { 4 }
}

/// With this many significant digits, or all that come before the point.
pub fn significant(value: f64, digits: i32) -> String {
    // Rounding may carry into a further digit, as from 0.99999 to 1.000.
    let rounded = value.abs() / (1.0 - 0.5 * 10_f64.powi(-digits));
    let magnitude = if value == 0.0 { 0 } else { rounded.log10().floor() as i32 };
    format!("{value:.*}", (digits - 1).saturating_sub(magnitude).clamp(0, 15) as usize)
}

/// As typed, without the noise of sums.
pub fn plain(value: f64) -> String {
    let text = significant(value, 12);
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').to_owned() } else { text }
}

/// A bound, rounded up to this many significant digits so that it stays one.
pub fn rounded_up(bound: f64, digits: i32) -> f64 {
    let step = 10_f64.powi(bound.max(1e-15).log10().floor() as i32 + 1 - digits);
    (bound / step - 1e-4).ceil().max(0.0) * step
}

pub fn percent(share: f64) -> String {
    format!("{}%", significant(100.0 * share, 3))
}

/// Rounded up, so that it stays true.
pub fn gap_percent(gap: f64) -> String {
    format!("{:.2}%", (gap * 1e4 - 1e-6).ceil().max(0.0) / 100.0)
}

pub fn plural(count: usize) -> &'static str {
    if count == 1 { "" } else { "s" }
}

/// The first few items, and how many more there are.
pub fn listing(items: impl ExactSizeIterator<Item = String>) -> String {
    let count = if items.len() <= 4 { items.len() } else { 3 };
    let more = items.len() - count;
    let shown = items.take(count).collect::<Vec<_>>().join(", ");
    if more == 0 { shown } else { format!("{shown} and {more} more") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_keep_their_digits_when_rounding_carries() {
        assert_eq!(
            [0.99999, 0.9994, 99.996, 0.0].map(|value| significant(value, 4)),
            ["1.000", "0.9994", "100.0", "0.000"]
        );
        assert_eq!([0.1 + 0.2, 1200.0, 0.0].map(plain), ["0.3", "1200", "0"]);
    }
}
