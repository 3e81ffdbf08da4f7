//! Shows a solve's events on standard error.

use std::time::Duration;

use clap::ValueEnum;
use indicatif::{ProgressBar, ProgressStyle};

use super::remark;
use crate::{
    api::{
        explain::{amount, gap_percent, stage_name},
        v1::{self, solve_response::Event},
    },
    formats::{message::to_json, printable},
};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Style {
    /// Each C with a new solution and each better plan; on a terminal, a live line for the rest
    Brief,
    /// Every event
    Full,
    /// Every event, as a line of JSON
    Json,
    /// Nothing
    None,
}

pub struct Progress {
    style: Style,
    /// Hidden unless standard error is a terminal.
    live: ProgressBar,
    /// The figures of the last line kept, to tell news from repetition.
    last: Option<(i32, Option<f64>, f64)>,
}

impl Progress {
    pub fn new(style: Style) -> Self {
        let live = if style == Style::Brief { ProgressBar::new_spinner() } else { ProgressBar::hidden() };
        live.set_style(ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}").expect("the template is valid"));
        live.enable_steady_tick(Duration::from_millis(100));
        Self { style, live, last: None }
    }

    pub fn show(&mut self, response: &v1::SolveResponse) {
        let Some(event) = response.event.as_ref().filter(|_| self.style != Style::None) else { return };
        if self.style == Style::Json {
            return remark(to_json(response).to_string());
        }
        let text = describe(event);
        if self.is_news(event) || self.style == Style::Full {
            self.live.suspend(|| remark(format!("{:6.2}s  {text}", response.elapsed_s)));
        }
        self.live.set_message(text);
    }

    fn is_news(&mut self, event: &Event) -> bool {
        let figures = match event {
            Event::Queued(queued) => return queued.requests_ahead > 0,
            Event::SweepIteration(it) => (it.stage, it.lp_value, it.periods_needed),
            Event::Improvement(it) => (it.stage, None, it.best_value),
            Event::ModelBuilt(_) | Event::Plan(_) => return true,
        };
        self.last.replace(figures) != Some(figures)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.live.finish_and_clear();
    }
}

fn describe(event: &Event) -> String {
    match event {
        Event::Queued(queued) => format!("queued behind {} requests", queued.requests_ahead),
        Event::ModelBuilt(model) => format!("model: {}", super::summary::size(&model.size.unwrap_or_default())),
        Event::SweepIteration(it) => {
            let (stage, c) = (stage_name(it.stage()), it.c);
            let Some(lp_value) = it.lp_value else {
                return format!("{stage} C={c:<3} the LP cannot hold the fairness floor");
            };
            let fit = if it.fitted { "fits" } else { "too long" };
            let plan = it.shrunk_value.map_or("below the floor".to_owned(), |value| amount(it.stage(), value));
            let (lp_value, best) = (amount(it.stage(), lp_value), amount(it.stage(), it.best_value));
            format!(
                "{stage} C={c:<3} LP {lp_value}, {:.2} periods ({fit}), plan {plan}, best {best}",
                it.periods_needed
            )
        }
        Event::Improvement(it) => {
            let proof = it
                .upper_bound
                .zip(it.gap)
                .map(|(bound, gap)| format!(", bound {}, gap {}", amount(it.stage(), bound), gap_percent(gap)));
            format!(
                "{} plan {}{}",
                stage_name(it.stage()),
                amount(it.stage(), it.best_value),
                proof.unwrap_or_default()
            )
        }
        Event::Plan(plan) => printable(&plan.termination.clone().unwrap_or_default().detail),
    }
}
