//! Larger networks from the generator.

use meshplan::v1::Method;

use crate::{
    Isolated, Suite, Verdicts, geometric_mean,
    support::{Request, cli::generated},
    table,
};

fn network(nodes: u32, seed: u32, density: f64) -> Request {
    let side = (500.0 * (f64::from(nodes) / 60.0 / density).sqrt()).round();
    let flags = format!("--nodes {nodes} --area {side} --seed {seed} --interference fixed-power-protocol");
    Request::new(&generated(&flags)).method(Method::Optimal).fairness().slots(10_000)
}

pub fn run(_: &Suite, verdicts: &mut Verdicts) {
    table(&["nodes", "density", "seconds, by seed", "worst gap", "most MB"]);
    let measure = |nodes: u32, density: f64, seeds: u32| {
        let runs: Vec<_> = (1..=seeds).map(|seed| Isolated::solve(&network(nodes, seed, density))).collect();
        let worst = |figure: fn(&Isolated) -> f64| runs.iter().map(figure).fold(0.0, f64::max);
        let (seconds, gap, megabytes) = (
            runs.iter().map(|run| run.seconds).collect::<Vec<_>>(),
            worst(|it| it.plan.gap.unwrap()),
            worst(|it| it.megabytes),
        );
        let listed = seconds.iter().map(|seconds| format!("{seconds:.3}")).collect::<Vec<_>>().join(", ");
        println!("| {nodes} | {density} | {listed} | {:.2}% | {megabytes:.0} |", 100.0 * gap);
        (geometric_mean(&seconds), gap, megabytes)
    };
    // The paper's density, and that of the 600-node reference scenario.
    for (density, name) in [(1.0, "the paper's density"), (1.6, "1.6 times that density")] {
        let ((small, ..), (large, _, megabytes)) = (measure(60, density, 5), measure(600, density, 5));
        let measured = format!("{:.0} times, {megabytes:.0} MB", large / small);
        verdicts.add(
            &format!("600 nodes against 60, at {name}"),
            "≤ 30 times, < 1 GB",
            measured,
            large <= 30.0 * small && megabytes < 1e3,
        );
    }
    let (seconds, gap, megabytes) = measure(5000, 1.0, 1);
    let measured = format!("gap {:.2}% in {seconds:.1} s, {megabytes:.0} MB", 100.0 * gap);
    verdicts.add("5,000 nodes", "a plan and a bound in 60 s, < 4 GB", measured, seconds <= 61.0 && megabytes < 4e3);
}
