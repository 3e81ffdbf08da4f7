//! Both methods against one solve of the paper's LP as printed.

use meshplan::v1::Method;

use crate::{Suite, Verdicts, geometric_mean, measured::Measured, table};

pub fn run(suite: &Suite, verdicts: &mut Verdicts) {
    let cases = suite.cases("");
    table(&["scenario", "printed LP at C = 1, s", "whole sweep, s", "sweep, MB", "optimal to 99%, s"]);
    let (mut sweep_ratios, mut optimal_ratios, mut most_memory) = (Vec::new(), Vec::new(), 0.0_f64);
    for case in cases.iter().filter(|case| case.is_dense_or_combined()) {
        let printed = case.printed_lp_seconds();
        let sweep = Measured::solve(&case.optimal().method(Method::Sweep));
        let goal = 0.99 * case.reference("best_fairness").unwrap();
        let reached = Measured::solve(&case.optimal().gap(0.005)).seconds_to(goal);
        println!("| {} | {printed:.2} | {:.2} | {:.0} | {reached:.2} |", case.name, sweep.seconds, sweep.megabytes);
        sweep_ratios.push(sweep.seconds / printed);
        optimal_ratios.push(reached / printed);
        most_memory = most_memory.max(sweep.megabytes);
    }
    for (what, ratios) in [
        ("whole sweep against one printed LP", sweep_ratios),
        ("99% of the reference against one printed LP", optimal_ratios),
    ] {
        let ratio = geometric_mean(&ratios);
        verdicts.add(what, "≤ 1/5", format!("1/{:.0}", ratio.recip()), ratio <= 0.2);
    }
    verdicts.add("the sweep's memory", "< 500 MB", format!("{most_memory:.0} MB"), most_memory < 500.0);
}
