//! A batch's results, one row a scenario.

use serde::{Deserialize, Serialize};

use super::inputs::Input;
use crate::{
    api::v1,
    files::{table, table::Cell},
};

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Figures {
    pub name: String,
    pub fairness: f64,
    pub throughput_mbps: f64,
    pub fairness_upper_bound: Option<f64>,
    pub throughput_upper_bound_mbps: Option<f64>,
    pub gap: Option<f64>,
    pub termination: String,
    pub limit: String,
    pub seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub finding: Option<Finding>,
}

/// The upgrades to buy, or the worst outage.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Finding {
    pub today_fairness: Option<f64>,
    pub fairness: Option<f64>,
    pub cost: Option<f64>,
    pub cut_off_demands: Option<u32>,
    pub words: String,
}

impl Figures {
    pub fn completed(self, scenario: &v1::Scenario, termination: &v1::Termination, seconds: f64) -> Self {
        let limit = Some(termination.limit()).filter(|&limit| limit != v1::Limit::Unspecified);
        Self {
            name: scenario.name.clone(),
            termination: termination.reason().as_str_name().trim_start_matches("TERMINATION_REASON_").to_lowercase(),
            limit: limit
                .map(|limit| limit.as_str_name().trim_start_matches("LIMIT_").to_lowercase())
                .unwrap_or_default(),
            seconds,
            ..self
        }
    }
}

pub enum RowOutcome {
    Solved(Figures),
    /// An earlier run had solved it.
    Unchanged(Figures),
    Failed(String),
    /// Its job is not done yet.
    Queued,
    /// A signal ended the batch before this scenario.
    Stopped,
}

pub struct Row {
    pub input: Input,
    pub outcome: RowOutcome,
}

pub fn of_plans(rows: &[Row], suffix: &str) -> Vec<u8> {
    let header = ["fairness", "throughput_mbps", "fairness_upper_bound", "throughput_upper_bound_mbps"];
    to_csv(rows, ("plan", suffix), header, |it| {
        [Some(it.fairness), Some(it.throughput_mbps), it.fairness_upper_bound, it.throughput_upper_bound_mbps]
            .map(Cell::optional)
    })
}

pub fn of_advice(rows: &[Row], suffix: &str) -> Vec<u8> {
    to_csv(rows, ("result", suffix), ["today_fairness", "fairness", "cost", "cut_off_demands", "finding"], |figures| {
        let Finding { today_fairness, fairness, cost, cut_off_demands, words } =
            figures.finding.clone().unwrap_or_default();
        let [today_fairness, fairness, cost] = [today_fairness, fairness, cost].map(Cell::optional);
        [today_fairness, fairness, cost, Cell::optional(cut_off_demands), Cell::text(&words)]
    })
}

/// The task's own columns stand among those that all have. `file` heads the column of the results' names.
fn to_csv<const N: usize>(
    rows: &[Row],
    (file, suffix): (&str, &str),
    header: [&str; N],
    own: fn(&Figures) -> [Cell; N],
) -> Vec<u8> {
    let header = ["scenario", "name", "status", file].into_iter().chain(header).chain([
        "gap",
        "termination",
        "limit",
        "seconds",
        "error",
    ]);
    let cells = |row: &Row| {
        let (status, figures, error) = match &row.outcome {
            RowOutcome::Solved(figures) => ("solved", Some(figures), ""),
            RowOutcome::Unchanged(figures) => ("unchanged", Some(figures), ""),
            RowOutcome::Failed(error) => ("failed", None, error.as_str()),
            RowOutcome::Queued => ("queued", None, ""),
            RowOutcome::Stopped => ("stopped", None, ""),
        };
        let text = |field: fn(&Figures) -> &str| Cell::text(figures.map_or("", field));
        let number = |field: fn(&Figures) -> Option<f64>| Cell::optional(figures.and_then(field));
        let first = [
            Cell::text(&row.input.path.to_string_lossy()),
            text(|it| &it.name),
            Cell::text(status),
            Cell::text(&figures.map(|_| format!("{}{suffix}", row.input.name)).unwrap_or_default()),
        ];
        let last = [
            number(|it| it.gap),
            text(|it| &it.termination),
            text(|it| &it.limit),
            number(|it| Some((it.seconds * 1e3).round() / 1e3)),
            Cell::text(error),
        ];
        first.into_iter().chain(figures.map_or_else(|| std::array::from_fn(|_| Cell::text("")), own)).chain(last)
    };
    table::to_csv(header, rows.iter().map(cells))
}
