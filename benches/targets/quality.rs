//! What the plans deliver, against the reference values and their own bounds.

use meshplan::v1::{Method, Objective};

use crate::{Suite, Verdicts, measured::Measured, support::iterations, table};

pub fn run(suite: &Suite, verdicts: &mut Verdicts) {
    let cases = suite.cases("");
    table(&[
        "scenario",
        "sweep",
        "optimal",
        "bound",
        "s",
        "of reference",
        "throughput",
        "1,000 slots",
        "200 slots",
        "50 slots",
    ]);
    let mut worst = [f64::INFINITY; 4];
    let (mut gaps, mut largest_difference) = (Vec::new(), 0.0_f64);
    for case in cases {
        let (best, at_c1) = (case.reference("best_fairness").unwrap(), case.reference("sweep_c1").unwrap());
        let (swept, events) = case.optimal().method(Method::Sweep).solve_with_events();
        largest_difference = largest_difference.max((iterations(&events).pop().unwrap().lp_value() - at_c1).abs());

        let Measured { answer: plan, seconds, .. } = Measured::solve(&case.optimal().gap(0.005));
        let throughput = case
            .reference("best_throughput")
            .map(|best| case.optimal().objective(Objective::Throughput).gap(0.005).solve().throughput_mbps / best);
        let is_small = case.request.0.scenario.as_ref().unwrap().topology.as_ref().unwrap().nodes.len() <= 89;
        let short = [1000, 200, 50].map(|slots| case.optimal().slots(slots).solve().fairness / best);
        gaps.push(case.optimal().solve().gap());

        let shares =
            [Some(swept.fairness / at_c1), Some(plan.fairness / best), throughput, is_small.then_some(short[0])];
        for (worst, share) in worst.iter_mut().zip(shares) {
            *worst = worst.min(share.unwrap_or(f64::INFINITY));
        }
        let percents = [shares[1], throughput]
            .into_iter()
            .chain(short.map(Some))
            .map(|share| share.map_or(String::new(), |it| format!("{:.1}%", 100.0 * it)));
        let percents = percents.collect::<Vec<_>>().join(" | ");
        println!(
            "| {} | {:.4} | {:.4} | {:.4} | {seconds:.2} | {percents} |",
            case.name,
            swept.fairness,
            plan.fairness,
            plan.fairness_upper_bound()
        );
    }
    verdicts.add(
        "the sweep's LP at C = 1 against the reference",
        "4 digits",
        format!("within {largest_difference:.0e}"),
        largest_difference < 1e-5,
    );
    let rows = [
        ("the sweep's plan against its LP at C = 1, worst case", 98.0),
        ("fairness against the reference, 10,000 slots, gap 0.005, worst case", 99.0),
        ("the same for throughput", 99.0),
        ("fairness at 1,000 slots, up to 89 nodes, worst case", 98.0),
    ];
    for ((what, least), share) in rows.into_iter().zip(worst) {
        verdicts.add(what, &format!("≥ {least}%"), format!("{:.2}%", 100.0 * share), 100.0 * share >= least);
    }
    let (close, widest) = (gaps.iter().filter(|&&gap| gap <= 0.01).count(), gaps.iter().copied().fold(0.0, f64::max));
    let measured = format!("≤ 1% on {close} of {}, worst {:.2}%", gaps.len(), 100.0 * widest);
    verdicts.add(
        "proven gap within 60 s, 10,000 slots",
        "≤ 1% on all but two, ≤ 5% on all",
        measured,
        close + 2 >= gaps.len() && widest <= 0.05,
    );
}
