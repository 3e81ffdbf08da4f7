//! Shows a call's events on standard error.

use std::time::Duration;

use clap::ValueEnum;
use indicatif::{ProgressBar, ProgressStyle};
use prost::{Message, Name};

use super::print::remark;
use crate::{
    api::{
        explain::{amount, gap_percent, plain, stage_name},
        v1,
        v1::{choose_upgrades_response, rank_outages_response, solve_response},
    },
    files::{message::to_json, printable},
    present::words::advice::quantity,
};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Style {
    /// Each C with a new solution and each better result; on a terminal, a live line for the rest
    Brief,
    /// Every event
    Full,
    /// Every event, as a line of JSON
    Json,
    /// Nothing
    None,
}

type Figures = (i32, Option<f64>, f64);

/// Whether the brief style keeps a line.
pub enum News {
    Always,
    Never,
    IfNew(Figures),
    /// The sweep's lines are mixed with the others, so they are compared among themselves.
    IfNewInSweep(Figures),
}

/// A response that can be put in a line.
pub trait Told: Message + Name + Sized {
    fn elapsed_s(&self) -> f64;
    fn line(&self) -> Option<(String, News)>;
}

pub struct Progress {
    style: Style,
    /// Hidden unless standard error is a terminal.
    live: ProgressBar,
    /// The figures of the last line kept, to tell news from repetition.
    last: Option<Figures>,
    last_in_sweep: Option<Figures>,
}

impl Progress {
    pub fn new(style: Style) -> Self {
        let live = if style == Style::Brief { ProgressBar::new_spinner() } else { ProgressBar::hidden() };
        live.set_style(ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}").expect("the template is valid"));
        live.enable_steady_tick(Duration::from_millis(100));
        Self { style, live, last: None, last_in_sweep: None }
    }

    pub fn show(&mut self, response: &impl Told) {
        let Some((text, news)) = response.line().filter(|_| self.style != Style::None) else { return };
        if self.style == Style::Json {
            return remark(to_json(response).to_string());
        }
        let text = printable(&text);
        if self.is_news(news) || self.style == Style::Full {
            self.live.suspend(|| remark(format!("{:6.2}s  {text}", response.elapsed_s())));
        }
        self.live.set_message(text);
    }

    fn is_news(&mut self, news: News) -> bool {
        match news {
            News::IfNew(figures) => self.last.replace(figures) != Some(figures),
            News::IfNewInSweep(figures) => self.last_in_sweep.replace(figures) != Some(figures),
            News::Always => true,
            News::Never => false,
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.live.finish_and_clear();
    }
}

impl Told for v1::SolveResponse {
    fn elapsed_s(&self) -> f64 {
        self.elapsed_s
    }

    fn line(&self) -> Option<(String, News)> {
        use solve_response::Event;
        Some(match self.event.as_ref()? {
            Event::Queued(it) => queued(it),
            Event::ModelBuilt(it) => model_built(it),
            Event::SweepIteration(it) => {
                (iteration(it), News::IfNewInSweep((it.stage, it.lp_value, it.periods_needed)))
            }
            Event::Improvement(it) => (improvement(it), News::IfNew((it.stage, None, it.best_value))),
            Event::Refutation(_) => ("proven: there is no plan".to_owned(), News::Never),
            Event::Plan(_) => return None,
        })
    }
}

impl Told for v1::ChooseUpgradesResponse {
    fn elapsed_s(&self) -> f64 {
        self.elapsed_s
    }

    fn line(&self) -> Option<(String, News)> {
        use choose_upgrades_response::Event;
        Some(match self.event.as_ref()? {
            Event::Queued(it) => queued(it),
            Event::ModelBuilt(it) => model_built(it),
            Event::Tried(it) => {
                let value = it.value.map_or("no plan".to_owned(), |value| quantity(it.stage(), value));
                let what = format!("for {}: {}", plain(it.cost), it.descriptions.join("; "));
                let text = format!("{value} {}", if it.descriptions.is_empty() { "without upgrades" } else { &what });
                // In a later stage, today's network often has no plan only because it misses the upgrades' fairness.
                let is_baseline =
                    it.descriptions.is_empty() && (it.value.is_some() || it.stage() == v1::Stage::Fairness);
                (text, if it.is_best || is_baseline { News::Always } else { News::Never })
            }
            Event::Advice(_) => return None,
        })
    }
}

impl Told for v1::RankOutagesResponse {
    fn elapsed_s(&self) -> f64 {
        self.elapsed_s
    }

    fn line(&self) -> Option<(String, News)> {
        use rank_outages_response::Event;
        Some(match self.event.as_ref()? {
            Event::Queued(it) => queued(it),
            Event::ModelBuilt(it) => model_built(it),
            Event::Replanned(v1::OutageReplanned { outage, done, total }) => {
                let tenth = (10 * u64::from(*done) / u64::from(*total).max(1)) as i32;
                let text = format!("{done} of {total} replanned: {}", outage.as_ref()?.description);
                (text, News::IfNew((tenth, None, 0.0)))
            }
            Event::Ranking(_) => return None,
        })
    }
}

fn queued(queued: &v1::Queued) -> (String, News) {
    let news = if queued.requests_ahead > 0 { News::Always } else { News::Never };
    (format!("queued behind {} requests", queued.requests_ahead), news)
}

fn model_built(model: &v1::ModelBuilt) -> (String, News) {
    (format!("model: {}", super::summary::size(&model.size.unwrap_or_default())), News::Always)
}

/// Figures at different floors cannot be compared, so each line names its own.
fn stage_at(stage: v1::Stage, fairness_floor: f64) -> String {
    let floor =
        (fairness_floor > 0.0).then(|| format!(" (at fairness {})", amount(v1::Stage::Fairness, fairness_floor)));
    stage_name(stage).to_owned() + &floor.unwrap_or_default()
}

fn iteration(it: &v1::SweepIteration) -> String {
    let (stage, c) = (stage_at(it.stage(), it.fairness_floor), it.c);
    let Some(lp_value) = it.lp_value else {
        return format!("{stage} C={c:<3} the LP cannot hold the fairness floor");
    };
    let fit = if it.fitted { "fits" } else { "too long" };
    let plan = it.shrunk_value.map_or("below the floor".to_owned(), |value| amount(it.stage(), value));
    let (lp_value, best) = (amount(it.stage(), lp_value), amount(it.stage(), it.best_value));
    format!("{stage} C={c:<3} LP {lp_value}, {:.2} periods ({fit}), plan {plan}, best {best}", it.periods_needed)
}

fn improvement(it: &v1::Improvement) -> String {
    let proof = it.upper_bound.zip(it.gap);
    let proof = proof.map(|(bound, gap)| format!(", bound {}, gap {}", amount(it.stage(), bound), gap_percent(gap)));
    format!(
        "{} plan {}{}",
        stage_at(it.stage(), it.fairness_floor),
        amount(it.stage(), it.best_value),
        proof.unwrap_or_default()
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_todays_line_kept(stage: v1::Stage, value: Option<f64>) -> bool {
        let tried = v1::UpgradesTried { stage: stage.into(), value, ..Default::default() };
        let event = Some(choose_upgrades_response::Event::Tried(tried));
        matches!(v1::ChooseUpgradesResponse { event, ..Default::default() }.line(), Some((_, News::Always)))
    }

    #[test]
    fn a_repeated_line_is_no_news_though_one_of_the_other_method_came_between() {
        let (mut progress, of_sweep, of_plan) = (Progress::new(Style::None), (1, Some(0.5), 2.0), (1, None, 0.4));
        let mut round = || [News::IfNewInSweep(of_sweep), News::IfNew(of_plan)].map(|news| progress.is_news(news));
        assert_eq!([round(), round()], [[true; 2], [false; 2]]);
    }

    #[test]
    fn todays_network_is_said_to_have_no_plan_only_in_the_fairness_stage() {
        assert!(is_todays_line_kept(v1::Stage::Fairness, None));
        assert!(is_todays_line_kept(v1::Stage::Throughput, Some(50.0)));
        assert!(!is_todays_line_kept(v1::Stage::Throughput, None));
    }
}
