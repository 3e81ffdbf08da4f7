//! Fixed channels against the reference and an integer program, and CSMA plans in ns-3.

use std::process::Command;

use rayon::prelude::*;

use crate::{
    Case, Suite, Verdicts, geometric_mean, integer_program,
    measured::Measured,
    support::{Request, to_json},
    table,
};

const BASELINE_SECONDS: f64 = 60.0;

fn fixed(case: &Case) -> Request {
    case.request.clone().fixed().fairness().slots(10_000)
}

pub fn quality(suite: &Suite, verdicts: &mut Verdicts) {
    table(&["scenario", "common channels", "fixed", "of reference", "bound", "hopping", "s", "MB"]);
    let (mut shares, mut most_memory) = (Vec::new(), 0.0_f64);
    for case in suite.cases("fixed") {
        let Measured { answer: plan, seconds, megabytes, .. } = Measured::solve(&fixed(&case));
        let (share, known) = (plan.fairness / case.reference("best_fixed").unwrap(), plan.comparison.unwrap());
        let figures = format!("{:.4} | {:.4} | {:.1}%", known.today_fairness(), plan.fairness, 100.0 * share);
        let bounds = format!("{:.4} | {:.4}", plan.fairness_upper_bound(), known.hopping_fairness());
        println!("| {} | {figures} | {bounds} | {seconds:.1} | {megabytes:.0} |", case.name);
        shares.push(100.0 * share);
        most_memory = most_memory.max(megabytes);
    }
    let (worst, mean) = (shares.iter().copied().fold(f64::INFINITY, f64::min), geometric_mean(&shares));
    let measured = format!("{worst:.1}%, {mean:.1}%");
    verdicts.add(
        "fixed channels against the reference: worst, mean",
        "≥ 97%, ≥ 102%",
        measured,
        worst >= 97.0 && mean >= 102.0,
    );
    verdicts.add("their memory, up to 600 nodes", "< 500 MB", format!("{most_memory:.0} MB"), most_memory < 500.0);
}

pub fn speed(suite: &Suite, verdicts: &mut Verdicts) {
    table(&["scenario", "integer program's plan after 60 s", "meshplan passes it after, s"]);
    let mut slowest = 0.0_f64;
    for case in suite.cases("fixed").iter().filter(|case| case.name.starts_with("n60-")) {
        let assigned = integer_program::assign(case.request.0.scenario.as_ref().unwrap(), BASELINE_SECONDS);
        let baseline = Request::of(assigned).fairness().slots(10_000).try_solve().map_or(0.0, |plan| plan.fairness);
        let reached = Measured::solve(&fixed(case)).seconds_to(baseline * (1.0 - 1e-3));
        println!("| {} | {baseline:.4} | {reached:.2} |", case.name);
        slowest = slowest.max(reached);
    }
    let measured = format!("1/{:.0}", BASELINE_SECONDS / slowest);
    verdicts.add(
        "time to an integer program's plan, worst case",
        "≤ 1/10",
        measured,
        slowest <= BASELINE_SECONDS / 10.0,
    );
}

pub fn simulated(suite: &Suite, verdicts: &mut Verdicts) {
    table(&["scenario", "stated", "carried in ns-3", "of stated", "of reference", "of common channels"]);
    let simulate = |case: &Case| {
        let (plan, file) = (case.request.clone().csma().solve(), tempfile::NamedTempFile::new().unwrap());
        std::fs::write(&file, to_json(&plan).to_string()).unwrap();
        let output = Command::new("python3").arg(&suite.simulator).arg(&case.path).arg(file.path()).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let carried =
            String::from_utf8(output.stdout).unwrap().split([' ', ',', '\n']).nth(1).unwrap().parse::<f64>().unwrap();
        (plan.fairness, carried)
    };
    let cases: Vec<_> =
        suite.cases("fixed").into_iter().filter(|case| case.reference("simulated_fixed").is_some()).collect();
    // The first alone, since it compiles the simulator.
    let results = [vec![simulate(&cases[0])], cases[1..].par_iter().map(simulate).collect()].concat();
    let (mut truths, mut shares) = (Vec::new(), Vec::new());
    for (case, (stated, carried)) in cases.iter().zip(results) {
        let [share, gain] =
            ["simulated_fixed", "simulated_common"].map(|column| carried / case.reference(column).unwrap());
        println!("| {} | {stated:.4} | {carried:.4} | {:.2} | {share:.2} | {gain:.2} |", case.name, carried / stated);
        truths.push(carried / stated);
        shares.push(share);
    }
    truths.sort_by(f64::total_cmp);
    let (least, most, mean) = (truths[0], truths[truths.len() - 1], geometric_mean(&shares));
    verdicts.add(
        "CSMA plans in ns-3, against their stated fairness",
        "0.9 to 1.25",
        format!("{least:.2} to {most:.2}"),
        least >= 0.9 && most <= 1.25,
    );
    verdicts.add("the same against the reference's plans, mean", "≥ 1", format!("{mean:.2}"), mean >= 1.0);
}
