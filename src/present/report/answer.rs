//! The top of the report: the result in plain words.

use super::html::{escape, in_words};
use crate::{
    api::{
        explain::{gap_percent, percent, rounded_up, significant, stage_name},
        v1,
        v1::Stage,
    },
    present::words::{
        figures::{gain, trade},
        speeds::basis,
    },
};

const BOTTLENECKS_SHOWN: usize = 3;

pub fn mbps(rate: f64) -> String {
    format!("{} Mbit/s", significant(rate, 4))
}

pub fn html(plan: &v1::Plan) -> String {
    let planned = || plan.demands.iter().filter(|demand| !demand.skipped);
    let asked = significant(planned().map(|demand| demand.asked_mbps).sum(), 4);
    let ceiling = |bound: Option<String>, who: &str| {
        bound.map(|bound| format!(" No {who} can pass {bound}.")).unwrap_or_default()
    };
    let equally_fair = if plan.fairness_floor > 0.0 { "plan this fair" } else { "plan" };

    let fairness = format!(
        "Every demand {} at least this share of what it asks.{}",
        if basis(plan).is_some() { "should get" } else { "gets" },
        ceiling(plan.fairness_upper_bound.map(|bound| percent(rounded_up(bound, 3))), "plan")
    );
    let throughput = format!(
        "The mesh {} this of the {asked} Mbit/s asked for.{}",
        if basis(plan).is_some() { "should carry" } else { "carries" },
        ceiling(plan.throughput_upper_bound_mbps.map(|bound| mbps(rounded_up(bound, 4))), equally_fair)
    );
    let quality =
        plan.termination.as_ref().map_or("The plan is valid, and says nothing about the optimum.", |it| &it.detail);
    let mean = plan.proportional_mean.map(|mean| {
        let bound =
            ceiling(plan.proportional_mean_upper_bound.map(|bound| percent(rounded_up(bound, 3))), equally_fair);
        card("Mean share", &percent(mean), &format!("The geometric mean, weighted by the rates asked.{bound}"))
    });
    let cards = [
        card("Fairness", &percent(plan.fairness), &fairness),
        mean.unwrap_or_default(),
        card("Throughput", &mbps(plan.throughput_mbps), &throughput),
        card(
            "Distance from the best",
            &plan.gap.map_or("unknown".to_owned(), |gap| format!("\u{2264} {}", gap_percent(gap))),
            quality,
        ),
    ];
    let limits =
        [Stage::Fairness, Stage::Throughput, Stage::Proportional].map(|stage| bottlenecks(plan, stage)).concat();
    let warnings: String =
        plan.warnings.iter().map(|warning| format!("<li>{}</li>", escape(&in_words(&warning.phrase())))).collect();
    let warnings = if warnings.is_empty() {
        warnings
    } else {
        format!("<details><summary>Warnings ({})</summary><ul>{warnings}</ul></details>", plan.warnings.len())
    };
    let trade = trade(plan).map(|trade| format!("<p>{}</p>", escape(&in_words(&trade)))).unwrap_or_default();
    format!("<div class=\"cards\">{}</div>{trade}<div class=\"columns\">{limits}</div>{warnings}", cards.concat())
}

fn card(title: &str, figure: &str, words: &str) -> String {
    format!("<div class=\"card\"><h2>{title}</h2><p class=\"figure\">{figure}</p><p>{}</p></div>", escape(words))
}

fn bottlenecks(plan: &v1::Plan, stage: Stage) -> String {
    let ranked: Vec<_> =
        plan.bottlenecks.iter().enumerate().filter(|(_, bottleneck)| bottleneck.stage() == stage).collect();
    if ranked.is_empty() {
        return String::new();
    }
    let item = |&(index, bottleneck): &(usize, &v1::Bottleneck)| {
        let (what, brings, share) =
            (escape(&bottleneck.description), escape(&gain(bottleneck)), 100.0 * bottleneck.share);
        format!(
            "<li><button data-bottleneck=\"{index}\">{what}</button> <span class=\"quiet\">{share:.0}% of the limit; {brings}</span></li>"
        )
    };
    let (first, rest) = ranked.split_at(ranked.len().min(BOTTLENECKS_SHOWN));
    let list = |items: &[(usize, &v1::Bottleneck)], start: usize| {
        format!("<ol start=\"{start}\">{}</ol>", items.iter().map(item).collect::<String>())
    };
    let more = if rest.is_empty() {
        String::new()
    } else {
        format!("<details><summary>{} more</summary>{}</details>", rest.len(), list(rest, first.len() + 1))
    };
    format!("<div><h3>What holds {} back</h3>{}{more}</div>", stage_name(stage), list(first, 1))
}
