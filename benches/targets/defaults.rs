//! What a user gets without any flags: on the reference networks, and on large and dense ones.

use std::collections::HashMap;

use meshplan::v1::{Limit, Method, Plan, TerminationReason};

use crate::{
    Suite, Verdicts, geometric_mean,
    measured::Measured,
    support::{Request, project_path, read_csv, read_json},
    table,
};

const HARD: [&str; 4] = ["n200-unicast60", "n200-up-and-down", "n300-rtscts-r3c6-combined", "n600-fprim-dense"];

const HEADINGS: [&str; 9] =
    ["scenario", "fairness", "gap", "throughput", "gap", "switches", "s", "without the sweep, s", "MB"];

/// From this size on, the sweep is held to a part of the result's time.
pub const MANY_NODES: usize = 200;

pub fn fairness_gap(plan: &Plan) -> f64 {
    1.0 - plan.fairness / plan.fairness_upper_bound()
}

/// A solve with no flags, and the same without the sweep.
struct Pair {
    auto: Measured,
    optimal: Measured,
    nodes: usize,
}

impl Pair {
    fn solve(request: &Request) -> Self {
        let nodes = request.0.scenario.as_ref().unwrap().topology.as_ref().unwrap().nodes.len();
        Self {
            auto: Measured::solve(request),
            optimal: Measured::solve(&request.clone().method(Method::Optimal)),
            nodes,
        }
    }

    fn switches(&self) -> u32 {
        self.auto.answer.schedule.as_ref().unwrap().channel_switches
    }

    fn cells(&self, name: &str) -> String {
        let Measured { answer: plan, seconds, megabytes, .. } = &self.auto;
        let gaps =
            [fairness_gap(plan), 1.0 - plan.throughput_mbps / plan.throughput_upper_bound_mbps()].map(|it| 100.0 * it);
        format!(
            "| {name} | {:.4} | {:.2}% | {:.1} | {:.2}% | {} | {seconds:.2} | {:.2} | {megabytes:.0} |",
            plan.fairness,
            gaps[0],
            plan.throughput_mbps,
            gaps[1],
            self.switches(),
            self.optimal.seconds
        )
    }
}

fn judge_the_sweeps_share(networks: &str, pairs: &[Pair], verdicts: &mut Verdicts) {
    let large = || pairs.iter().filter(|pair| pair.nodes >= MANY_NODES);
    let worst = large().map(|pair| pair.auto.seconds / pair.optimal.seconds).fold(0.0, f64::max);
    let timed_out =
        large().filter(|pair| pair.auto.answer.termination.as_ref().unwrap().limit() == Limit::Time).count();
    verdicts.add(
        &format!("{networks}: time against that without the sweep, worst case; solves that the time limit ends"),
        "≤ 1.5 times, none",
        format!("{worst:.2} times, {timed_out}"),
        worst > 0.0 && worst <= 1.5 && timed_out == 0,
    );
}

/// What a release gave with no flags, by scenario.
fn released(version: &str) -> HashMap<String, HashMap<String, String>> {
    let rows = read_csv(project_path(&format!("benches/scenarios/release-{version}.csv")));
    rows.into_iter().map(|row| (row["scenario"].clone(), row)).collect()
}

/// The smaller of the plan's fairness and throughput, as parts of those in `row`.
fn part_of(plan: &Plan, row: &HashMap<String, String>) -> f64 {
    let figure = |column: &str| row[column].parse::<f64>().unwrap();
    f64::min(plan.fairness / figure("fairness"), plan.throughput_mbps / figure("throughput_mbps"))
}

pub fn reference(suite: &Suite, verdicts: &mut Verdicts) {
    let releases = ["0.1", "0.2"].map(released);
    table(&[&HEADINGS[..], &["printed LP, s"]].concat());
    let (mut pairs, mut time_ratios, mut switch_ratios) = (Vec::new(), Vec::new(), Vec::new());
    let mut least_parts = [f64::INFINITY; 2];
    for case in suite.cases("") {
        let (pair, mut printed_cell) = (Pair::solve(&case.request), String::new());
        if case.is_dense_or_combined() {
            let printed = case.printed_lp_seconds();
            printed_cell = format!(" {printed:.2}");
            time_ratios.push(pair.auto.seconds / printed);
            for (least, release) in least_parts.iter_mut().zip(&releases) {
                if let Some(row) = release.get(&case.name) {
                    *least = least.min(part_of(&pair.auto.answer, row));
                }
            }
        }
        if let Some(row) = releases[1].get(&case.name) {
            switch_ratios.push(f64::from(pair.switches()) / row["channel_switches"].parse::<f64>().unwrap());
        }
        println!("{}{printed_cell} |", pair.cells(&case.name));
        pairs.push(pair);
    }

    let speed = geometric_mean(&time_ratios).recip();
    verdicts.add(
        "default solve of the eight dense and combined, against one printed LP",
        "≤ 1/10",
        format!("1/{speed:.1}"),
        speed >= 10.0,
    );
    verdicts.add(
        "their fairness and throughput against releases 0.1 and 0.2, worst case",
        "≥ 99%, ≥ 99.5%",
        format!("{:.2}%, {:.2}%", 100.0 * least_parts[0], 100.0 * least_parts[1]),
        least_parts[0] >= 0.99 && least_parts[1] >= 0.995 && least_parts[1].is_finite(),
    );
    let gaps: Vec<f64> = pairs.iter().map(|pair| pair.auto.answer.gap()).collect();
    let (close, widest) = (gaps.iter().filter(|&&gap| gap <= 0.02).count(), gaps.iter().copied().fold(0.0, f64::max));
    let measured = format!("≤ 2% on {close} of {}, worst {:.1}%", gaps.len(), 100.0 * widest);
    let is_met = close + 2 >= gaps.len() && widest <= 0.05;
    verdicts.add("proven gap by default", "≤ 2% on all but two, ≤ 5% on all", measured, is_met);
    let switches = geometric_mean(&switch_ratios);
    verdicts.add("channel switches against release 0.2", "≤ 1/2", format!("{switches:.2}"), switches <= 0.5);
    judge_the_sweeps_share("reference networks of 200 nodes or more", &pairs, verdicts);
}

/// The paper's method alone, with otherwise the default options.
pub fn sweep(suite: &Suite, verdicts: &mut Verdicts) {
    table(&["scenario", "fairness", "throughput", "s", "MB"]);
    let (cases, mut finished, mut slowest) = (suite.cases(""), 0, 0.0_f64);
    for case in &cases {
        let Measured { answer: plan, seconds, megabytes, .. } =
            Measured::solve(&case.request.clone().method(Method::Sweep));
        println!(
            "| {} | {:.4} | {:.1} | {seconds:.2} | {megabytes:.0} |",
            case.name, plan.fairness, plan.throughput_mbps
        );
        let has_ended = plan.termination.unwrap().reason() == TerminationReason::SweepFinished;
        finished += usize::from(has_ended && plan.sweeps.len() == 2 && plan.sweeps.iter().all(|it| !it.cut_short));
        slowest = slowest.max(seconds);
    }
    verdicts.add(
        "`--method sweep`: every C of both stages within the default time",
        "on all",
        format!("on {finished} of {}, the slowest in {slowest:.0} s", cases.len()),
        finished == cases.len(),
    );
}

pub fn hard_cases(suite: &Suite) -> [(String, Request); 4] {
    HARD.map(|name| (name.to_owned(), Request::new(&read_json(suite.folder.join(format!("hard/{name}.json"))))))
}

pub fn hard(suite: &Suite, verdicts: &mut Verdicts) {
    table(&[&HEADINGS[..], &["on one thread, s"]].concat());
    let (mut worst, mut speedups, mut pairs) = ([0.0_f64; 3], Vec::new(), Vec::new());
    for (name, request) in hard_cases(suite) {
        let pair = Pair::solve(&request);
        let alone = Measured::solve(&request.with(|it| it.threads = 1));
        assert!(pair.auto.answer.gap() <= alone.answer.gap(), "{name}: two threads stopped at a wider gap");
        println!("{} {:.2} |", pair.cells(&name), alone.seconds);
        let figures = [fairness_gap(&pair.auto.answer), pair.auto.answer.gap(), pair.auto.megabytes];
        worst = std::array::from_fn(|figure| worst[figure].max(figures[figure]));
        speedups.push(alone.seconds / pair.auto.seconds);
        pairs.push(pair);
    }
    judge_the_sweeps_share("hard networks", &pairs, verdicts);
    let [fairness, both, megabytes] = worst;
    let measured = format!("{:.1}%, {megabytes:.0} MB", 100.0 * fairness);
    verdicts.add(
        "hard networks: gap of fairness, memory",
        "≤ 3%, < 1 GB",
        measured,
        fairness <= 0.03 && megabytes < 1e3,
    );
    verdicts.add("the same for both stages", "≤ 5%", format!("{:.1}%", 100.0 * both), both <= 0.05);
    let speedup = geometric_mean(&speedups);
    verdicts.add(
        "two threads against one, to the same gap",
        "≥ 1.5 times as fast",
        format!("{speedup:.2}"),
        speedup >= 1.5,
    );
}
