//! A batch's results, one row a scenario.

use serde::{Deserialize, Serialize};

use super::{inputs::Input, store::PLAN_SUFFIX};
use crate::{
    api::v1,
    formats::table::{self, Cell},
};

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Figures {
    name: String,
    fairness: f64,
    throughput_mbps: f64,
    fairness_upper_bound: Option<f64>,
    throughput_upper_bound_mbps: Option<f64>,
    gap: Option<f64>,
    termination: String,
    limit: String,
    seconds: f64,
}

impl Figures {
    pub fn new(request: &v1::SolveRequest, plan: &v1::Plan, seconds: f64) -> Self {
        let termination = plan.termination.clone().unwrap_or_default();
        let limit = Some(termination.limit()).filter(|&limit| limit != v1::Limit::Unspecified);
        Self {
            name: request.scenario.as_ref().map(|scenario| scenario.name.clone()).unwrap_or_default(),
            fairness: plan.fairness,
            throughput_mbps: plan.throughput_mbps,
            fairness_upper_bound: plan.fairness_upper_bound,
            throughput_upper_bound_mbps: plan.throughput_upper_bound_mbps,
            gap: plan.gap,
            termination: termination.reason().as_str_name().trim_start_matches("TERMINATION_REASON_").to_lowercase(),
            limit: limit
                .map(|limit| limit.as_str_name().trim_start_matches("LIMIT_").to_lowercase())
                .unwrap_or_default(),
            seconds,
        }
    }
}

pub enum Outcome {
    Solved(Figures),
    /// An earlier run had solved it.
    Unchanged(Figures),
    Failed(String),
    /// A signal ended the batch before this scenario.
    Stopped,
}

pub struct Row {
    pub input: Input,
    pub outcome: Outcome,
}

pub fn to_csv(rows: &[Row]) -> Vec<u8> {
    let header = [
        "scenario",
        "name",
        "status",
        "plan",
        "fairness",
        "throughput_mbps",
        "fairness_upper_bound",
        "throughput_upper_bound_mbps",
        "gap",
        "termination",
        "limit",
        "seconds",
        "error",
    ];
    let cells = |row: &Row| {
        let (status, figures, error) = match &row.outcome {
            Outcome::Solved(figures) => ("solved", Some(figures), ""),
            Outcome::Unchanged(figures) => ("unchanged", Some(figures), ""),
            Outcome::Failed(error) => ("failed", None, error.as_str()),
            Outcome::Stopped => ("stopped", None, ""),
        };
        let text = |field: fn(&Figures) -> &str| Cell::text(figures.map_or("", field));
        let number = |field: fn(&Figures) -> Option<f64>| Cell::optional(figures.and_then(field));
        [
            Cell::text(&row.input.path.to_string_lossy()),
            text(|it| &it.name),
            Cell::text(status),
            Cell::text(&figures.map(|_| format!("{}{PLAN_SUFFIX}", row.input.name)).unwrap_or_default()),
            number(|it| Some(it.fairness)),
            number(|it| Some(it.throughput_mbps)),
            number(|it| it.fairness_upper_bound),
            number(|it| it.throughput_upper_bound_mbps),
            number(|it| it.gap),
            text(|it| &it.termination),
            text(|it| &it.limit),
            number(|it| Some((it.seconds * 1e3).round() / 1e3)),
            Cell::text(error),
        ]
    };
    table::to_csv(header, rows.iter().map(cells))
}
