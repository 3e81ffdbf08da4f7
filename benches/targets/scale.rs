//! Larger networks from the generator.

use meshplan::v1::Method;

use crate::{
    Suite, Verdicts,
    defaults::fairness_gap,
    geometric_mean,
    measured::Measured,
    support::{Request, generated},
    table,
};

const HEADINGS: [&str; 7] =
    ["nodes", "density", "options", "seconds, by seed", "worst gap of fairness", "of both", "most MB"];

#[derive(Clone, Copy, Debug)]
enum Options {
    Default,
    /// `--objective fairness --method optimal`
    Fairness,
    /// The same with `--slots 10000`.
    FineFairness,
}

/// The mean time, and the worst of the other figures.
struct Figures {
    seconds: f64,
    fairness_gap: f64,
    gap: f64,
    megabytes: f64,
}

fn measure(nodes: u32, density: f64, options: Options, seeds: u32) -> Figures {
    let solve = |seed: u32| {
        let side = (500.0 * (f64::from(nodes) / 60.0 / density).sqrt()).round();
        let flags = format!("--nodes {nodes} --area {side} --seed {seed} --interference fixed-power-protocol");
        let request = Request::new(&generated(&flags));
        Measured::solve(&match options {
            Options::Default => request,
            Options::Fairness => request.method(Method::Optimal).fairness(),
            Options::FineFairness => request.method(Method::Optimal).fairness().slots(10_000),
        })
    };
    let runs: Vec<_> = (1..=seeds).map(solve).collect();
    let worst = |figure: fn(&Measured) -> f64| runs.iter().map(figure).fold(0.0, f64::max);
    let seconds: Vec<f64> = runs.iter().map(|run| run.seconds).collect();
    let (fairness_gap, gap, megabytes) =
        (worst(|it| fairness_gap(&it.answer)), worst(|it| it.answer.gap()), worst(|it| it.megabytes));
    let digits = |seconds: f64| if seconds < 1.0 { 2 } else { 1 };
    let listed = seconds.iter().map(|&it| format!("{it:.*}", digits(it))).collect::<Vec<_>>().join(", ");
    let name = ["default", "fairness", "fairness, 10,000 slots"][options as usize];
    println!(
        "| {nodes} | {density} | {name} | {listed} | {:.2}% | {:.2}% | {megabytes:.0} |",
        100.0 * fairness_gap,
        100.0 * gap
    );
    Figures { seconds: geometric_mean(&seconds), fairness_gap, gap, megabytes }
}

pub fn dense(_: &Suite, verdicts: &mut Verdicts) {
    table(&HEADINGS);
    // The paper's density, and that of the 600-node reference scenario.
    for (density, options, name) in [
        (1.0, Options::FineFairness, "for fairness at the paper's density"),
        (1.6, Options::FineFairness, "for fairness at 1.6 times that density"),
        (1.6, Options::Default, "by default at 1.6 times that density"),
    ] {
        let [small, large] = [60, 600].map(|nodes| measure(nodes, density, options, 5));
        verdicts.add(
            &format!("600 nodes against 60, {name}"),
            "≤ 30 times, < 1 GB",
            format!("{:.0} times, {:.0} MB", large.seconds / small.seconds, large.megabytes),
            large.seconds <= 30.0 * small.seconds && large.megabytes < 1e3,
        );
    }
}

pub fn large(_: &Suite, verdicts: &mut Verdicts) {
    table(&HEADINGS);
    let Figures { fairness_gap, gap, megabytes, .. } = measure(5000, 1.0, Options::Default, 10);
    verdicts.add(
        "5,000 nodes by default, worst of ten seeds: gap of fairness, of both stages, memory",
        "≤ 1%, ≤ 1%, < 4 GB",
        format!("{:.2}%, {:.2}%, {megabytes:.0} MB", 100.0 * fairness_gap, 100.0 * gap),
        fairness_gap <= 0.01 && gap <= 0.01 && megabytes < 4e3,
    );
    let (large, huge) = (measure(5000, 1.0, Options::Fairness, 10), measure(50_000, 1.0, Options::Fairness, 3));
    verdicts.add(
        "fairness of 50,000 nodes: gap, time against 5,000, memory",
        "≤ 2%, ≤ 15 times, < 4 GB",
        format!("{:.1}%, {:.0} times, {:.0} MB", 100.0 * huge.gap, huge.seconds / large.seconds, huge.megabytes),
        huge.gap <= 0.02 && huge.seconds <= 15.0 * large.seconds && huge.megabytes < 4e3,
    );
}
