//! Plans under summed interference: their fairness and gaps, their time against RTS/CTS, and a large network.

use crate::{
    Suite, Verdicts,
    defaults::fairness_gap,
    geometric_mean,
    measured::Measured,
    support::{Request, generated},
    table,
};

pub fn run(suite: &Suite, verdicts: &mut Verdicts) {
    quality(suite, verdicts);
    speed(verdicts);
}

fn quality(suite: &Suite, verdicts: &mut Verdicts) {
    table(&["scenario", "fairness", "of the reference", "gap", "seconds"]);
    let (mut least, mut widest, mut widest_where_tight) = (f64::INFINITY, 0.0_f64, 0.0_f64);
    for case in suite.cases("sinr") {
        let Measured { answer, seconds, .. } = Measured::solve(&case.optimal());
        let (reference, gap) = (case.reference("best_fairness").unwrap(), fairness_gap(&answer));
        // The references have four digits.
        assert!(answer.fairness_upper_bound() > reference - 1e-4, "{}: the bound lies below a plan", case.name);
        let part = answer.fairness / reference;
        println!(
            "| {} | {:.4} | {:.1}% | {:.1}% | {seconds:.1} |",
            case.name,
            answer.fairness,
            100.0 * part,
            100.0 * gap
        );
        (least, widest) = (least.min(part), widest.max(gap));
        if case.reference("fairness_bound").is_some() {
            widest_where_tight = widest_where_tight.max(gap);
        }
    }
    verdicts.add(
        "fairness under SINR against the reference, worst case",
        "≥ 98%",
        format!("{:.1}%", 100.0 * least),
        least >= 0.98,
    );
    verdicts.add(
        "its gap where the reference has a bound, and on all",
        "≤ 2%, ≤ 15%",
        format!("{:.1}%, {:.1}%", 100.0 * widest_where_tight, 100.0 * widest),
        widest_where_tight <= 0.02 && widest <= 0.15,
    );
}

fn speed(verdicts: &mut Verdicts) {
    table(&["nodes", "seeds", "RTS/CTS, s", "SINR, s", "worst gap of fairness", "of both", "most MB"]);
    for (nodes, seeds) in [(60, 5), (200, 5), (2000, 2)] {
        let solve = |model: &str| {
            let network = |seed| generated(&format!("--nodes {nodes} --seed {seed} --interference {model}"));
            Vec::from_iter((1..=seeds).map(|seed| Measured::solve(&Request::new(&network(seed)))))
        };
        let runs = [solve("rts-cts"), solve("sinr")];
        let [pairs, sums] =
            runs.each_ref().map(|runs| geometric_mean(&Vec::from_iter(runs.iter().map(|it| it.seconds))));
        let worst = |figure: fn(&Measured) -> f64| runs[1].iter().map(figure).fold(0.0, f64::max);
        let megabytes = worst(|it| it.megabytes);
        println!(
            "| {nodes} | {seeds} | {pairs:.2} | {sums:.2} | {:.1}% | {:.1}% | {megabytes:.0} |",
            100.0 * worst(|it| fairness_gap(&it.answer)),
            100.0 * worst(|it| it.answer.gap())
        );
        if nodes < 1000 {
            let what = format!("a default solve of {nodes} nodes under SINR against RTS/CTS");
            verdicts.add(&what, "≤ 5 times", format!("{:.1} times", sums / pairs), sums <= 5.0 * pairs);
        } else {
            let what = "2,000 nodes under SINR by default: memory for a plan";
            verdicts.add(what, "< 1 GB", format!("{megabytes:.0} MB"), megabytes < 1e3);
        }
    }
}
