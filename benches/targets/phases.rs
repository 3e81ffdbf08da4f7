//! Default solves of dense networks that no setting was chosen on: their gaps, and where their time goes.

use std::collections::HashMap;

use meshplan::v1::Stage;
use opentelemetry_proto::tonic::trace::v1::Span;

use crate::{
    Suite, Verdicts,
    measured::{Measured, Program},
    median,
    support::{Request, collector::start_collector, generated},
    table,
};

const MODELS: [&str; 4] = ["rts-cts", "fixed-power-protocol", "protocol", "transmitter"];

const SEEDS: std::ops::Range<u32> = 7001..7007;

/// Each column's heading, the stage that its spans lie in, and their names.
const PHASES: [(&str, Option<&str>, &[&str]); 9] = [
    ("start", None, &["validate", "queue", "build_model", "first_plan"]),
    ("fairness: bound", Some("Fairness"), &["bound", "cutting_planes"]),
    ("schedule", Some("Fairness"), &["schedule"]),
    ("round", Some("Fairness"), &["round_to_slots"]),
    ("throughput: bound", Some("Throughput"), &["bound", "cutting_planes"]),
    ("schedule", Some("Throughput"), &["schedule"]),
    ("round", Some("Throughput"), &["round_to_slots"]),
    ("sweep", None, &["sweep"]),
    ("deliver", None, &["order_slots", "reroute", "verify"]),
];

pub fn run(_: &Suite, verdicts: &mut Verdicts) {
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let (collector, url) = runtime.block_on(async { start_collector(None) });
    let program = Program { collector: Some(url), ..Program::default() };
    table(&[&["model", "widest gap", "in all"], &PHASES.map(|phase| phase.0)[..]].concat());
    let (mut gaps, mut early, mut hurried) = (Vec::new(), 0, 0);
    for model in MODELS {
        let flags = format!("--area 300 --radios 3 --channels 3 --interference {model}");
        let requests = SEEDS.map(|seed| Request::new(&generated(&format!("{flags} --seed {seed}"))));
        let requests: Vec<Request> = requests.collect();
        let solves: Vec<Measured> = requests.iter().map(|request| Measured::solve_with(&program, request)).collect();
        let spans = std::mem::take(&mut *collector.spans.lock().unwrap());
        let mean_ms = |seconds: f64| format!("{:.0}", 1e3 * seconds / solves.len() as f64);
        let widest = solves.iter().map(|it| it.answer.gap()).fold(0.0, f64::max);
        let phases = PHASES.map(|(_, stage, names)| mean_ms(seconds_in(&spans, stage, names))).join(" | ");
        let in_all = mean_ms(solves.iter().map(|it| it.seconds).sum());
        println!("| {model} | {:.2}% | {in_all} | {phases} |", 100.0 * widest);
        gaps.extend(solves.iter().map(|it| 100.0 * it.answer.gap()));
        early += solves.iter().filter(|it| part_after_a_third(it) >= 0.9).count();
        for (request, whole) in requests.into_iter().zip(&solves) {
            let short = Measured::solve(&request.time_limit(whole.seconds / 3.0)).answer;
            let is_fair = short.fairness >= 0.9 * whole.answer.fairness;
            hurried += usize::from(is_fair && short.throughput_mbps >= 0.9 * whole.answer.throughput_mbps);
        }
    }
    let (count, widest, median) = (gaps.len(), gaps.iter().copied().fold(0.0, f64::max), median(gaps));
    verdicts.add(
        &format!("{count} new dense networks: median and widest gap"),
        "≤ 2.5%, ≤ 6%",
        format!("{median:.1}%, {widest:.1}%"),
        median <= 2.5 && widest <= 6.0,
    );
    let what = "90% of their throughput when cancelled after a third of their time";
    verdicts.add(what, "on most", format!("on {early} of {count}"), 2 * early > count);
    let what = "90% of their throughput and fairness with that third as the time limit";
    verdicts.add(what, "on most", format!("on {hurried} of {count}"), 2 * hurried > count);
}

/// The time in spans of these `names`, within the `stage` if there is one.
fn seconds_in(spans: &[Span], stage: Option<&str>, names: &[&str]) -> f64 {
    let by_id: HashMap<_, _> = spans.iter().map(|span| (&span.span_id, span)).collect();
    let lies_in = |span: &Span, stage: &str| {
        let mut outward = std::iter::successors(Some(span), |span| by_id.get(&span.parent_span_id).copied());
        outward.any(|span| span.name == "optimise" && format!("{:?}", span.attributes).contains(stage))
    };
    let counts = |span: &&Span| names.contains(&span.name.as_str()) && stage.is_none_or(|stage| lies_in(span, stage));
    spans.iter().filter(counts).map(|span| (span.end_time_unix_nano - span.start_time_unix_nano) as f64 / 1e9).sum()
}

/// The part of its final throughput that the client had heard of after a third of the solve.
fn part_after_a_third(solve: &Measured) -> f64 {
    let heard = solve.improvements.iter().filter(|(seconds, _)| *seconds <= solve.seconds / 3.0);
    let best = heard.filter(|(_, it)| it.stage() == Stage::Throughput).map(|(_, it)| it.best_value).fold(0.0, f64::max);
    best / solve.answer.throughput_mbps
}
