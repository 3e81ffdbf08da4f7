//! Why a call has no result.

use std::{collections::BTreeSet, fmt};

use super::{
    Phrase,
    check::Refusal,
    explain::{gap_percent, listing, plural},
    field, phrase, quote, refutation,
    v1::{self, Problem, refutation::Claim as Refuted},
};
use crate::{
    model::{DemandId, Ending, Scenario, Settings},
    solve::Failure,
    verify::least_delay,
};

/// Why a call has no result.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// The input has these problems.
    Invalid(Vec<Problem>),
    /// No plan was found that holds `min_fairness`.
    #[non_exhaustive]
    FairnessUnreached {
        /// The fairness of the best plan found.
        reached: f64,
        /// Present if it proves that no plan exists.
        upper_bound: Option<f64>,
        /// The same in words, with a remedy.
        explanation: String,
    },
    /// No schedule with this many slots was found that gives every demand something.
    TooFewSlots(u32),
    /// No plan was found that gives every demand its `min_rate_mbps`.
    #[non_exhaustive]
    MinRatesUnmet {
        /// The indices of the demands whose minimum rates compete.
        demands: Vec<u32>,
        /// Present if it proves that no plan gives them all more than this part of their minimum rates.
        upper_bound: Option<f64>,
        /// The same in words, with a remedy.
        explanation: String,
    },
    /// No plan was found that keeps every demand within its `max_delay_slots`.
    #[non_exhaustive]
    DelaysUnmet {
        /// The indices of the demands to blame.
        demands: Vec<u32>,
        /// It is proven that there is no such plan.
        is_proven: bool,
        /// The same in words, with a remedy.
        explanation: String,
    },
    /// No choice of fixed channels was found that gives every demand a path.
    #[non_exhaustive]
    Unconnected {
        /// The ids of the nodes whose demands have no path under the best choice found.
        nodes: Vec<String>,
    },
    /// The time ran out before there was any plan.
    OutOfTime,
    /// The solver could not get the memory that it needs.
    OutOfMemory,
    /// A fault in meshplan or its LP solver.
    Internal(String),
}

impl Error {
    pub(crate) fn phrase(&self) -> Phrase {
        match self {
            Self::Invalid(problems) => {
                phrase!("the input is invalid:\n  ", Phrase::joined(problems.iter().map(Problem::phrase), "\n  "))
            }
            Self::FairnessUnreached { explanation, .. }
            | Self::MinRatesUnmet { explanation, .. }
            | Self::DelaysUnmet { explanation, .. } => explanation.as_str().into(),
            Self::TooFewSlots(slots) => phrase!(
                format!("too few slots: no schedule of {slots} slots was found that serves every demand; raise "),
                field::PERIOD_SLOTS
            ),
            Self::Unconnected { nodes } => {
                unconnected(nodes, phrase!(" allow more retunes, or set ", field::SKIP_UNREACHABLE_DEMANDS))
            }
            Self::OutOfTime => {
                phrase!("the time ran out before the first plan; raise ", field::TIME_LIMIT_S, " or the deadline")
            }
            Self::OutOfMemory => {
                "the solve ran out of memory; raise pool.worker_memory_mb, or plan a smaller network".into()
            }
            Self::Internal(cause) => format!("internal error: {cause}").into(),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.phrase().with_fields())
    }
}

impl std::error::Error for Error {}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        Self::Invalid(refusal.problems)
    }
}

/// The ids of the nodes at which these demands start or end.
fn ends_of(scenario: &Scenario, demands: &[DemandId]) -> Vec<String> {
    let ends = demands.iter().flat_map(|&id| scenario.demands[id].nodes());
    BTreeSet::from_iter(ends).into_iter().map(|node| scenario.network.nodes[node].name.clone()).collect()
}

/// Quotes as many of the names as fit into a gRPC status.
fn names(nodes: &[String]) -> String {
    const MOST_BYTES: usize = 700;
    let mut bytes = 0;
    let fits = |name: &String| {
        bytes += name.len() + 2;
        bytes <= MOST_BYTES
    };
    let shown: Vec<_> = nodes.iter().map(|node| quote(node)).take_while(fits).collect();
    let more = nodes.len() - shown.len();
    shown.join(", ") + &if more > 0 { format!(" and {more} more") } else { String::new() }
}

fn unconnected(nodes: &[String], other_remedies: Phrase) -> Phrase {
    phrase!(
        format!("no choice of channels was found that connects everyone; left out: {}. ", names(nodes)),
        "Give them, or their neighbours, more radios or channels,",
        other_remedies
    )
}

/// What to try next, given why the search stopped.
fn remedy(ending: Ending) -> &'static str {
    match ending {
        Ending::SweepFinished => "the optimal method",
        Ending::Time => "more time",
        Ending::Stalled => "more slots, radios, channels or retunes",
        Ending::Changes => "more changes to the installed plan",
        _ => "more slots",
    }
}

/// An [`Error`] with a fuller message, for the service and the command line.
#[derive(Debug, Clone)]
pub struct Refused {
    pub error: Error,
    pub message: Phrase,
    /// The clock cut short the search that found no plan.
    pub is_for_lack_of_time: bool,
    /// Present if the refusal is proven.
    pub refutation: Option<Box<v1::Refutation>>,
}

impl From<Error> for Refused {
    fn from(error: Error) -> Self {
        Self { message: error.phrase(), is_for_lack_of_time: error == Error::OutOfTime, refutation: None, error }
    }
}

impl Refused {
    /// It says "proven" only of what the verifier can work out from the failure's certificates.
    pub fn new(failure: Failure, scenario: &Scenario, settings: &Settings) -> Self {
        let refutation = refutation::of(&failure, scenario, settings).map(Box::new);
        let (proven, is_for_lack_of_time) =
            (refutation.as_ref().and_then(|it| it.claim), failure.is_for_lack_of_time());
        // Skipping demands is no remedy if that would leave none.
        let leaves_out_all = matches!(&failure, Failure::Unconnected { demands, .. } if demands.len() == scenario.planned_demands().count());
        let error = Error::from_failure(failure, proven, scenario, settings);
        let message = match (&error, proven) {
            (Error::TooFewSlots(period), Some(Refuted::SlotsNeeded(needed))) => phrase!(
                format!(
                    "too few slots: at least {needed} are needed to serve every demand, and there are {period}; raise "
                ),
                field::PERIOD_SLOTS
            ),
            (Error::TooFewSlots(period), _) => phrase!(
                format!("too few slots, it seems: no schedule of {period} slots was found that serves every demand, "),
                "but nothing is proven; raise ",
                field::PERIOD_SLOTS,
                if scenario.has_min_rates() {
                    ", or lower the minimum rates, which may take all of the time"
                } else {
                    ""
                }
            ),
            (Error::Unconnected { nodes }, _) if leaves_out_all => unconnected(nodes, " or allow more retunes".into()),
            _ => error.phrase(),
        };
        Self { error, message, is_for_lack_of_time, refutation }
    }
}

impl Error {
    fn from_failure(failure: Failure, proven: Option<Refuted>, scenario: &Scenario, settings: &Settings) -> Self {
        let proven_bound = match proven {
            Some(Refuted::FairnessUpperBound(bound) | Refuted::MinRatesUpperBound(bound)) => Some(bound),
            _ => None,
        };
        match failure {
            Failure::FairnessUnreached { reached, ending, .. } => {
                let wanted = settings.min_fairness;

                // Rounded down, so that asking for the figure shown succeeds.
                let shown = (reached * 1e6 + 1e-3).floor() / 1e6;
                let explanation = match (proven_bound, ending) {
                    (Some(bound), _) => format!(
                        "min_fairness {wanted} is infeasible: it is proven that no plan passes {:.6}; \
                         a fairness of {shown} can be reached",
                        (bound * 1e6 - 1e-2).ceil().max(0.0) / 1e6
                    ),
                    (None, ending) => {
                        let remedy = remedy(ending);
                        format!(
                            "min_fairness {wanted} was not reached: no such plan was found, and nothing is proven; a fairness of {shown} \
                             can be reached, and {remedy} may reach more"
                        )
                    }
                };
                Self::FairnessUnreached { reached, upper_bound: proven_bound, explanation }
            }
            Failure::MinRatesUnmet { demands, ending, .. } => {
                let why = match proven_bound {
                    Some(bound) => {
                        format!("are infeasible: it is proven that at most {} of them fit together", gap_percent(bound))
                    }
                    None => format!(
                        "were not met: no such plan was found, and nothing is proven; {} may meet them",
                        remedy(ending)
                    ),
                };
                let explanation = format!("the minimum rates at {} {why}", names(&ends_of(scenario, &demands)));
                let demands = demands.into_iter().map(|id| usize::from(id) as u32).collect();
                Self::MinRatesUnmet { demands, upper_bound: proven_bound, explanation }
            }
            Failure::DelaysUnmet(demands) => delays_unmet(&demands, proven, scenario),
            Failure::Unconnected { demands, .. } => Self::Unconnected { nodes: ends_of(scenario, &demands) },
            Failure::TooFewSlots(_) => Self::TooFewSlots(settings.period),
            Failure::OutOfTime => Self::OutOfTime,
            Failure::OutOfMemory => Self::OutOfMemory,
            Failure::Solver(cause) => Self::Internal(cause),
        }
    }
}

fn delays_unmet(demands: &[DemandId], proven: Option<Refuted>, scenario: &Scenario) -> Error {
    let indices: Vec<u32> = demands.iter().map(|&id| usize::from(id) as u32).collect();
    let which = format!("demand{} {}", plural(indices.len()), listing(indices.iter().map(u32::to_string)));
    let why = if let Some(Refuted::DemandWithTooManyHops(index)) = proven {
        let hops = least_delay(scenario, &scenario.demands[index as usize]);
        format!("is infeasible: it is proven that demand {index} needs at least {hops} slots, one for each radio hop")
    } else {
        let more = if scenario.operation.installed.is_some() { ", more changes" } else { "" };
        format!(
            "was not met: no such plan was found, and nothing is proven; longer delays{more} or more radios may help"
        )
    };
    let explanation = format!("the max_delay_slots of {which}, at {}, {why}", names(&ends_of(scenario, demands)));
    Error::DelaysUnmet { demands: indices, is_proven: proven.is_some(), explanation }
}

impl Problem {
    pub(crate) fn new(field: String, cause: String, remedy: Phrase) -> Self {
        let (remedy, remedy_wording) = remedy.to_proto();
        Self { field, cause, remedy, remedy_wording }
    }

    pub(crate) fn phrase(&self) -> Phrase {
        let remedy = Phrase::from_proto(&self.remedy, self.remedy_wording.as_ref());
        phrase!(format!("{}: {}; ", self.field, self.cause), remedy)
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}: {}; {}", self.field, self.cause, self.remedy)
    }
}
