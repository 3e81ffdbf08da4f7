//! What it costs to check the bounds of a finished plan.

use meshplan::v1::Plan;
use prost::Message;

use crate::{Suite, Verdicts, measured::Measured, table, timed};

pub fn run(suite: &Suite, verdicts: &mut Verdicts) {
    table(&["scenario", "solve, s", "checking its bounds, ms", "part of the solve", "certificate, kB"]);
    let mut worst = 0.0_f64;
    for case in suite.cases("") {
        let request = case.request.certified();
        let Measured { answer: mut plan, seconds: solve, .. } = Measured::solve(&request);
        // A check takes milliseconds, so the quickest of several runs is the one that the machine disturbed least.
        let verify = |plan: &Plan| {
            (0..9).map(|_| timed(|| assert_eq!(request.violations(plan), [])).1).fold(f64::INFINITY, f64::min)
        };
        let with_proofs = verify(&plan);
        let kilobytes = plan.certificate.take().unwrap().encoded_len() as f64 / 1e3;
        let check = with_proofs - verify(&plan);
        println!(
            "| {} | {solve:.2} | {:.1} | {:.1}% | {kilobytes:.0} |",
            case.name,
            1e3 * check,
            100.0 * check / solve
        );
        worst = worst.max(check / solve);
    }
    let what = "checking a plan's bounds against its default solve, worst case";
    verdicts.add(what, "≤ 5%", format!("{:.1}%", 100.0 * worst), worst <= 0.05);
}
